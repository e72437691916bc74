//! The alignments of one word with each word of a list, for searches among only some words.

use super::SpectrumKind;
use crate::code::{MAX_N, Word};
use crate::simd::dispatch_wide;

const LANES: usize = 64;

/// Words of one length, letter by letter in groups.
#[derive(Debug, Clone)]
pub(crate) struct Pool {
    n: usize,
    letters: Vec<[u8; LANES]>,
}

impl Pool {
    pub fn new(words: &[Word], n: usize) -> Self {
        let mut letters = vec![[0; LANES]; words.len().div_ceil(LANES) * n];
        for (index, word) in words.iter().enumerate() {
            word.letters().enumerate().for_each(|(place, letter)| {
                letters[index / LANES * n + place][index % LANES] = letter
            });
        }
        Self { n, letters }
    }

    /// Replaces the distance to each word, and the number of minimal alignments, which stops at 255.
    /// Entries past the last word mean nothing.
    pub fn measure(&self, word: Word, distances: &mut Vec<u8>, counts: &mut Vec<u8>) {
        distances.clear();
        counts.clear();
        let mut row = [([0; LANES], [0; LANES]); MAX_N + 1];
        dispatch_wide!(_ => for group in self.letters.chunks_exact(self.n) {
            (0..=self.n).for_each(|column| row[column] = ([column as u8; LANES], [1; LANES]));
            for (done, letter) in (1..).zip(word.letters()) {
                let mut diagonal = std::mem::replace(&mut row[0], ([done; LANES], [1; LANES]));
                for (column, others) in group.iter().enumerate() {
                    let cell = extend(others, letter, [&diagonal, &row[column], &row[column + 1]]);
                    diagonal = std::mem::replace(&mut row[column + 1], cell);
                }
            }
            distances.extend(row[self.n].0);
            counts.extend(row[self.n].1);
        });
    }
}

/// What one word after another adds to a spectrum with each word of a list.
pub(crate) struct Shares<'a> {
    words: &'a [Word],
    kind: SpectrumKind,
    pool: Pool,
    distances: Vec<u8>,
    counts: Vec<u8>,
}

impl<'a> Shares<'a> {
    pub fn new(words: &'a [Word], kind: SpectrumKind) -> Self {
        Self {
            words,
            kind,
            pool: Pool::new(words, words[0].n()),
            distances: Vec::new(),
            counts: Vec::new(),
        }
    }

    /// [`SpectrumKind::measure`] of `word` with each word of the list.
    pub fn of(&mut self, word: Word) -> impl Iterator<Item = (usize, u64)> {
        self.pool
            .measure(word, &mut self.distances, &mut self.counts);
        let kind = self.kind;
        let measured = self.words.iter().zip(&self.distances).zip(&self.counts);
        measured.map(move |((&other, &distance), &count)| match kind {
            SpectrumKind::Pairs => (distance.into(), 1),
            SpectrumKind::Paths if count == u8::MAX => kind.measure(word, other),
            SpectrumKind::Paths => (distance.into(), count.into()),
        })
    }
}

type Cell = ([u8; LANES], [u8; LANES]);

#[inline(always)]
fn extend(others: &[u8; LANES], letter: u8, [diagonal, left, above]: [&Cell; 3]) -> Cell {
    let mut cell = ([0; LANES], [0; LANES]);
    for (lane, &other) in others.iter().enumerate() {
        let ways = [(diagonal, u8::from(other != letter)), (left, 1), (above, 1)];
        (cell.0[lane], cell.1[lane]) = super::row::cheapest([0, 1, 2].map(|way| {
            (
                ways[way].0.0[lane].wrapping_add(ways[way].1),
                ways[way].0.1[lane],
            )
        }));
    }
    cell
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::code::Alphabet;
    use crate::distance::alignments;

    #[test]
    fn agrees_with_single_alignments() {
        let words: Vec<Word> = (0..150u64)
            .map(|i| Word::masked(Alphabet::Dna, i.wrapping_mul(2_654_435_761), 12))
            .collect();
        let (pool, mut distances, mut counts) = (Pool::new(&words, 12), Vec::new(), Vec::new());
        pool.measure(words[70], &mut distances, &mut counts);
        for (index, &other) in words.iter().enumerate() {
            let single = alignments(words[70], other);
            assert_eq!(
                (usize::from(distances[index]), u64::from(counts[index])),
                (single.distance, single.count.min(255))
            );
        }
    }
}
