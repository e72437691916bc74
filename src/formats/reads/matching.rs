//! Finding the reference of a read that no cluster places.

use std::collections::{BTreeMap, HashMap};

use super::sequences::NamedSequence;
use crate::channel::{Alignment, MemoryChannel, first_guess};
use crate::code::Alphabet;

/// A seed is a run of letters of this many bits. The index has those at every `STRIDE`th place.
const SEED_BITS: usize = 24;
const STRIDE: usize = 4;

/// A seed that is in more places says nothing.
const MOST_HITS: usize = 200;

/// The references with the most seeds in common that are aligned with a read.
const CANDIDATES: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SeedPlace {
    seed: u32,
    reference: u32,
    place: u32,
}

pub(super) struct ReferenceFinder<'a> {
    references: &'a [NamedSequence],
    by_name: HashMap<&'a str, usize>,
    /// Sorted, and made only once it is needed.
    seeds: Option<Vec<SeedPlace>>,
    channel: MemoryChannel,
    alignment: Alignment,
}

impl<'a> ReferenceFinder<'a> {
    pub fn new(references: &'a [NamedSequence], alphabet: Alphabet) -> Self {
        let named = |(index, reference): (usize, &'a NamedSequence)| {
            Some((reference.name.as_deref()?, index))
        };
        Self {
            references,
            by_name: references.iter().enumerate().filter_map(named).collect(),
            seeds: None,
            channel: first_guess(alphabet),
            alignment: Alignment::default(),
        }
    }

    /// The reference that read `number` is named after, if it resembles that; or else the one that it resembles most.
    pub fn find(&mut self, read: &NamedSequence, number: usize) -> Option<usize> {
        let named = self.named_in(read.name.as_deref().unwrap_or_default());
        if named.is_some_and(|named| self.bits(named, read).is_some()) {
            return named;
        }
        let mut candidates = self.sharing_seeds(&read.letters);
        // Files with one read of each strand are mostly in one order, and short strands have no seeds.
        candidates.extend(Some(number).filter(|&number| number < self.references.len()));
        let scored = candidates
            .into_iter()
            .filter_map(|index| Some((self.bits(index, read)?, index)));
        let best = scored.min_by(|a, b| a.0.total_cmp(&b.0));
        best.map(|(_, index)| index).or(named)
    }

    fn bits(&mut self, reference: usize, read: &NamedSequence) -> Option<f64> {
        self.alignment.bits(
            &self.channel,
            &self.references[reference].letters,
            &read.letters,
        )
    }

    /// The reference whose name is `name`, or is followed in it by a mark and more, as `s7` is in `s7_read2`.
    fn named_in(&self, name: &str) -> Option<usize> {
        let marks = name.rmatch_indices(|sign: char| !sign.is_alphanumeric());
        let mut starts = [name].into_iter().chain(marks.map(|(end, _)| &name[..end]));
        starts.find_map(|start| self.by_name.get(start).copied())
    }

    /// The references that have most of the seeds of `read`, at about the same places.
    fn sharing_seeds(&mut self, read: &[u8]) -> Vec<usize> {
        let alphabet = self.channel.alphabet();
        let index = self
            .seeds
            .get_or_insert_with(|| index_of(self.references, alphabet));
        let mut votes = BTreeMap::<usize, f64>::new();
        for (place, seed) in seeds(read, alphabet) {
            let later = &index[index.partition_point(|known| known.seed < seed)..];
            let hits = &later[..later.partition_point(|known| known.seed == seed)];
            for hit in hits.iter().filter(|_| hits.len() <= MOST_HITS) {
                *votes.entry(hit.reference as usize).or_default() +=
                    1.0 / f64::from(2 + hit.place.abs_diff(place));
            }
        }
        let mut ranked: Vec<(usize, f64)> = votes.into_iter().collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        ranked
            .into_iter()
            .take(CANDIDATES)
            .map(|(reference, _)| reference)
            .collect()
    }
}

fn index_of(references: &[NamedSequence], alphabet: Alphabet) -> Vec<SeedPlace> {
    let mut index = Vec::new();
    for (reference, sequence) in (0..).zip(references) {
        let own = seeds(&sequence.letters, alphabet).step_by(STRIDE);
        index.extend(own.map(|(place, seed)| SeedPlace {
            seed,
            reference,
            place,
        }));
    }
    index.sort_unstable();
    index
}

/// Each seed of `letters`, with the place where it ends.
fn seeds(letters: &[u8], alphabet: Alphabet) -> impl Iterator<Item = (u32, u32)> {
    let mut seed = 0;
    let all = letters.iter().map(move |&letter| {
        seed = (seed << alphabet.bits() | u32::from(letter % 4)) % (1 << SEED_BITS);
        seed
    });
    (0..).zip(all).skip(SEED_BITS / alphabet.bits() - 1)
}
