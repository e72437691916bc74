//! The cost of each pair of words, as the annealer sees it.
//!
//! Spectra compare from distance 1 upward, so only the first non-zero entry, the *level*, steers
//! the annealer: a pair at that distance costs its count, a closer pair a heavy penalty, and a more
//! distant one nothing. Ties are settled afterwards on the whole spectrum.

use std::sync::OnceLock;

use super::Problem;
use super::word_list::WordList;
use crate::code::Word;
use crate::distance::Aligner;
use crate::search::word_set::BLOCK;

/// For up to this many words every row is kept, in 16 MiB a level. Beyond it rows are computed as needed.
pub(super) const TABULATED: usize = 4096;

#[derive(Debug)]
pub(super) struct PairCosts {
    pub problem: Problem,
    pub list: WordList,
    /// The length of a row: the number of words, in whole blocks.
    pub width: usize,
    /// All rows, for each level that has been used.
    tables: Vec<OnceLock<Vec<u8>>>,
}

impl PairCosts {
    pub fn new(problem: Problem, list: WordList) -> Self {
        Self {
            problem,
            width: list.words.len().next_multiple_of(BLOCK),
            list,
            tables: vec![OnceLock::new(); problem.n + 1],
        }
    }

    /// Writes the cost of `word` with every word to `row`.
    pub fn fill(&self, level: usize, word: Word, aligner: &mut dyn Aligner, row: &mut [u8]) {
        if self.width > TABULATED {
            return self.compute(level, word, aligner, row);
        }
        let table = self.tables[level].get_or_init(|| {
            let mut table = vec![0; self.width * self.list.words.len()];
            for (&word, row) in self
                .list
                .words
                .iter()
                .zip(table.chunks_exact_mut(self.width))
            {
                self.compute(level, word, aligner, row);
            }
            table
        });
        row.copy_from_slice(&table[self.list.index(word) * self.width..][..self.width]);
    }

    fn compute(&self, level: usize, word: Word, aligner: &mut dyn Aligner, row: &mut [u8]) {
        let level = level as u8;
        // The costs of q words must add up within 16 bits.
        let penalty = u8::try_from(usize::from(u16::MAX) / self.problem.q).unwrap_or(u8::MAX);
        let most = self.problem.most_per_pair().min(penalty);
        let (distances, counts) = aligner.measure(word);
        for ((cost, &distance), &count) in row.iter_mut().zip(distances).zip(counts) {
            *cost = if distance < level {
                penalty
            } else if distance == level {
                count.min(most)
            } else {
                0
            };
        }
        row[self.list.index(word)] = 0;
    }
}
