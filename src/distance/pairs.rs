//! What all the pairs of a list of distinct words add up to.

use std::ops::Range;

use rayon::prelude::*;

use super::batch::{BATCH, Batch};
use super::{Crowd, Spectrum};
use crate::code::{Constituent, MAX_N, Word};

/// A shorter list is not worth sharing out among threads.
const SHARED_FROM: usize = 512;

/// Where the pairs are measured.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Threads {
    /// For callers that keep the pool busy themselves, or hold a lock.
    Current,
    Pool,
}

/// Measures each batch of `len` words, given by its places, and combines the results in any order.
fn over_batches<T: Send>(
    len: usize,
    threads: Threads,
    measure: &(dyn Fn(Range<usize>) -> T + Sync),
    combine: fn(T, T) -> T,
) -> Option<T> {
    let batch = |number: usize| measure(number * BATCH..len.min((number + 1) * BATCH));
    let numbers = 0..len.div_ceil(BATCH);
    if threads == Threads::Pool && len >= SHARED_FROM {
        numbers
            .into_par_iter()
            .with_max_len(1)
            .map(batch)
            .reduce_with(combine)
    } else {
        numbers.map(batch).reduce(combine)
    }
}

/// The pairs and the paths at each distance from 0.
struct Tally {
    pairs: [u64; MAX_N + 1],
    paths: [u64; MAX_N + 1],
}

impl Tally {
    const EMPTY: Self = Self {
        pairs: [0; MAX_N + 1],
        paths: [0; MAX_N + 1],
    };

    fn plus(self, other: Self) -> Self {
        Self {
            pairs: std::array::from_fn(|distance| self.pairs[distance] + other.pairs[distance]),
            paths: std::array::from_fn(|distance| {
                self.paths[distance].saturating_add(other.paths[distance])
            }),
        }
    }
}

/// Both spectra of a constituent, which together cost no more than that of the paths.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Spectra {
    pub pairs: Spectrum,
    pub paths: Spectrum,
}

impl Spectra {
    /// A large constituent is measured on the rayon pool.
    pub fn of(constituent: &Constituent) -> Self {
        Self::of_words(constituent.words(), Threads::Pool)
    }

    pub(super) fn of_words(words: &[Word], threads: Threads) -> Self {
        let mut words = words.to_vec();
        words.sort_unstable();
        let measure = |places: Range<usize>| {
            let mut batch = Batch::new(&words[places.clone()]);
            let mut tally = Tally::EMPTY;
            for (place, &word) in words.iter().enumerate().skip(places.start + 1) {
                for found in batch.align(word).take(place - places.start) {
                    tally.pairs[found.distance] += 1;
                    tally.paths[found.distance] =
                        tally.paths[found.distance].saturating_add(found.count);
                }
            }
            tally
        };
        let tally =
            over_batches(words.len(), threads, &measure, Tally::plus).unwrap_or(Tally::EMPTY);
        let distances = 1..=words[0].n();
        Self {
            pairs: Spectrum(tally.pairs[distances.clone()].into()),
            paths: Spectrum(tally.paths[distances].into()),
        }
    }
}

/// The spectrum of pairs alone, which the bit-parallel algorithm gives sooner than the table.
pub(super) fn pair_spectrum(words: &[Word], threads: Threads) -> Spectrum {
    let crowd = Crowd::new(words);
    let measure = |places: Range<usize>| {
        let mut tally = Tally::EMPTY;
        for place in places {
            crowd.count_distances(words[place], place, &mut tally.pairs);
        }
        tally
    };
    let tally = over_batches(words.len(), threads, &measure, Tally::plus).unwrap_or(Tally::EMPTY);
    Spectrum(tally.pairs[1..=words[0].n()].into())
}

/// The deletions within a word that a constituent corrects. A large one is measured on the rayon pool.
pub(crate) fn deletions_corrected(constituent: &Constituent) -> usize {
    let words = constituent.words();
    let crowd = Crowd::new(words);
    let measure = |places: Range<usize>| {
        places
            .map(|place| crowd.least_deletion_distance(words[place], place))
            .min()
            .unwrap_or(usize::MAX)
    };
    over_batches(words.len(), Threads::Pool, &measure, usize::min).map_or(0, |least| least - 1)
}

/// Whether every two of `words` are at least `distance` apart, by the textbook table, on the rayon pool.
pub(super) fn are_apart(words: &[Word], distance: usize) -> bool {
    let measure = |places: Range<usize>| {
        let mut batch = Batch::new(&words[places.clone()]);
        let mut later = words.iter().enumerate().skip(places.start + 1);
        later.all(|(place, &word)| {
            batch
                .align(word)
                .take(place - places.start)
                .all(|found| found.distance >= distance)
        })
    };
    over_batches(words.len(), Threads::Pool, &measure, |a, b| a && b).unwrap_or(true)
}
