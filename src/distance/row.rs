//! The alignments of one word with every word of its length, for searches (n up to 16).

use fearless_simd::{Level, dispatch};

use crate::code::Word;

/// One column of the edit table, for many other words at once.
#[derive(Debug, Clone, Default)]
struct Cells {
    distances: Vec<u8>,
    counts: Vec<u8>,
}

/// Distances and path counts from one word to all others, indexed by their value.
///
/// Words that end alike share the start of their edit table, so the table grows one bit at a time
/// for all words together: about 2n cells a word instead of n squared.
#[derive(Debug, Clone)]
pub(crate) struct Row {
    n: usize,
    current: Vec<Cells>,
    next: Vec<Cells>,
}

impl Row {
    pub fn new(n: usize) -> Self {
        let table = vec![Cells { distances: vec![0; 1 << n], counts: vec![0; 1 << n] }; n + 1];
        Self { n, current: table.clone(), next: table }
    }

    /// The distance to each word, and the number of minimal alignments, which stops at 255.
    pub fn measure(&mut self, word: Word) -> (&[u8], &[u8]) {
        dispatch!(Level::new(), _ => self.fill(word));
        let last = &self.current[self.n];
        (&last.distances, &last.counts)
    }

    #[inline(always)]
    fn fill(&mut self, word: Word) {
        for (row, cells) in self.current.iter_mut().enumerate() {
            (cells.distances[0], cells.counts[0]) = (row as u8, 1);
        }
        for known in 0..self.n {
            let width = 1 << known;
            self.next[0].distances[..2 * width].fill(known as u8 + 1);
            self.next[0].counts[..2 * width].fill(1);
            for row in 1..=self.n {
                let (before, after) = self.next.split_at_mut(row);
                for bit in 0..2 {
                    let mismatch = u8::from((word.value() >> (row - 1) & 1) as usize != bit);
                    let (diagonal, left) = (self.current[row - 1].part(0, width), self.current[row].part(0, width));
                    let above = before[row - 1].part(bit * width, width);
                    let distances = &mut after[0].distances[bit * width..][..width];
                    let counts = &mut after[0].counts[bit * width..][..width];
                    extend(distances, counts, mismatch, diagonal, left, above);
                }
            }
            std::mem::swap(&mut self.current, &mut self.next);
        }
    }
}

type Part<'a> = (&'a [u8], &'a [u8]);

impl Cells {
    #[inline(always)]
    fn part(&self, start: usize, width: usize) -> Part<'_> {
        (&self.distances[start..][..width], &self.counts[start..][..width])
    }
}

#[inline(always)]
fn extend(distances: &mut [u8], counts: &mut [u8], mismatch: u8, diagonal: Part, left: Part, above: Part) {
    for i in 0..distances.len() {
        let costs = [diagonal.0[i].wrapping_add(mismatch), left.0[i].wrapping_add(1), above.0[i].wrapping_add(1)];
        let least = costs[0].min(costs[1]).min(costs[2]);
        let ways = |cost: u8, count: u8| count & u8::from(cost == least).wrapping_neg();
        distances[i] = least;
        counts[i] = ways(costs[0], diagonal.1[i])
            .saturating_add(ways(costs[1], left.1[i]))
            .saturating_add(ways(costs[2], above.1[i]));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::distance::alignments;

    #[test]
    fn agrees_with_single_alignments() {
        for (n, value) in [(1, 1), (5, 0b01101), (9, 0), (12, 0xa71), (16, 0x0ff3)] {
            let word = Word::masked(value, n);
            let mut row = Row::new(n);
            let (distances, counts) = row.measure(word);
            for other in 0..1 << n {
                let single = alignments(word, Word::masked(other as u32, n));
                assert_eq!(
                    (usize::from(distances[other]), u64::from(counts[other])),
                    (single.distance, single.count.min(255))
                );
            }
        }
    }
}
