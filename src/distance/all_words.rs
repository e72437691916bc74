//! The alignments of one word with every word of its length, for searches (up to 2^16 words).

use crate::code::{Alphabet, Word};
use crate::simd::dispatch_wide;

/// One column of the edit table, for many other words at once.
#[derive(Clone)]
struct TableCells {
    distances: Vec<u8>,
    counts: Vec<u8>,
}

/// Distances and path counts from one word to all others, indexed by their value.
///
/// Words that end alike share the start of their edit table, so the table grows one letter at a time
/// for all words together: about 2n cells a word instead of n squared.
pub(crate) struct AllWordsAligner {
    n: usize,
    current: Vec<TableCells>,
    next: Vec<TableCells>,
}

impl AllWordsAligner {
    pub fn new(alphabet: Alphabet, n: usize) -> Self {
        let words = 1 << (n * alphabet.bits());
        let table = vec![
            TableCells {
                distances: vec![0; words],
                counts: vec![0; words]
            };
            n + 1
        ];
        Self {
            n,
            current: table.clone(),
            next: table,
        }
    }

    #[inline(always)]
    fn fill(&mut self, word: Word) {
        for (row, cells) in self.current.iter_mut().enumerate() {
            cells.distances[0] = row as u8;
            cells.counts[0] = 1;
        }
        let bits = word.alphabet().bits();
        let size = word.alphabet().size();
        for known in 0..self.n {
            let width = 1 << (known * bits);
            self.next[0].distances[..size * width].fill(known as u8 + 1);
            self.next[0].counts[..size * width].fill(1);
            for row in 1..=self.n {
                let (before, after) = self.next.split_at_mut(row);
                for letter in 0..size {
                    let mismatch =
                        u8::from((word.value() >> ((row - 1) * bits)) as usize % size != letter);
                    let diagonal = self.current[row - 1].part(0, width);
                    let left = self.current[row].part(0, width);
                    let above = before[row - 1].part(letter * width, width);
                    let distances = &mut after[0].distances[letter * width..][..width];
                    let counts = &mut after[0].counts[letter * width..][..width];
                    extend(distances, counts, mismatch, diagonal, left, above);
                }
            }
            std::mem::swap(&mut self.current, &mut self.next);
        }
    }
}

impl Aligner for AllWordsAligner {
    fn measure(&mut self, word: Word) -> CellSlices<'_> {
        dispatch_wide!(_ => self.fill(word));
        let last = &self.current[self.n];
        (&last.distances, &last.counts)
    }
}

/// Aligns one word after another with each of many.
pub(crate) trait Aligner {
    /// The distance to each, and the number of minimal alignments, which stops at 255.
    fn measure(&mut self, word: Word) -> CellSlices<'_>;
}

/// Distances, and the counts that go with them.
type CellSlices<'a> = (&'a [u8], &'a [u8]);

impl TableCells {
    #[inline(always)]
    fn part(&self, start: usize, width: usize) -> CellSlices<'_> {
        (
            &self.distances[start..][..width],
            &self.counts[start..][..width],
        )
    }
}

#[inline(always)]
fn extend(
    distances: &mut [u8],
    counts: &mut [u8],
    mismatch: u8,
    diagonal: CellSlices,
    left: CellSlices,
    above: CellSlices,
) {
    for i in 0..distances.len() {
        (distances[i], counts[i]) = cheapest([
            (diagonal.0[i].wrapping_add(mismatch), diagonal.1[i]),
            (left.0[i].wrapping_add(1), left.1[i]),
            (above.0[i].wrapping_add(1), above.1[i]),
        ]);
    }
}

/// The least cost of three ways into a cell, each a (cost, count), and the sum of the counts of
/// those that have it.
#[inline(always)]
pub(super) fn cheapest([a, b, c]: [(u8, u8); 3]) -> (u8, u8) {
    let least = a.0.min(b.0).min(c.0);
    let ways = |(cost, count): (u8, u8)| count & u8::from(cost == least).wrapping_neg();
    (
        least,
        ways(a).saturating_add(ways(b)).saturating_add(ways(c)),
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::distance::alignments;

    #[test]
    fn agrees_with_single_alignments() {
        for word in [
            "1",
            "01101",
            "000000000",
            "101001110001",
            "0000111111110011",
            "G",
            "TTACGAG",
        ] {
            let word: Word = word.parse().unwrap();
            let mut row = AllWordsAligner::new(word.alphabet(), word.n());
            let (distances, counts) = row.measure(word);
            for other in 0..1 << (word.n() * word.alphabet().bits()) {
                let single = alignments(word, word.with_value(other as u64));
                assert_eq!(
                    (usize::from(distances[other]), u64::from(counts[other])),
                    (single.distance, single.count.min(255))
                );
            }
        }
    }
}
