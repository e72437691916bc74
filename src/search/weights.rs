//! The cost of each pair of words, as the annealer sees it.
//!
//! Spectra compare from distance 1 upward, so only the first non-zero entry, the *level*, steers
//! the annealer: a pair at that distance costs its count, a closer pair a heavy penalty, and a more
//! distant one nothing. Ties are settled afterwards on the whole spectrum.

use std::sync::OnceLock;

use super::Problem;
use crate::code::Word;
use crate::distance::{Row, SpectrumKind};

/// Words are handled in blocks of this many, the bits of one mask.
pub(super) const BLOCK: usize = 64;

/// Up to this length every row is kept, in 16 MiB a level. Beyond it rows are computed as needed.
const TABULATED_N: usize = 12;

#[derive(Debug)]
pub(super) struct Weights {
    problem: Problem,
    tables: Vec<OnceLock<Vec<u8>>>,
}

impl Weights {
    pub fn new(problem: Problem) -> Self {
        Self { problem, tables: vec![OnceLock::new(); problem.n + 1] }
    }

    /// The length of a row: 2^n, and at least one block.
    pub fn width(&self) -> usize {
        BLOCK.max(1 << self.problem.n)
    }

    /// The cost of a pair closer than the level. The costs of q words must add up within 16 bits.
    fn penalty(&self) -> u8 {
        (usize::from(u16::MAX) / self.problem.q).min(usize::from(u8::MAX)) as u8
    }

    /// Writes the cost of `word` with every word to `costs`.
    pub fn fill(&self, level: usize, word: Word, scratch: &mut Row, costs: &mut [u8]) {
        if self.problem.n > TABULATED_N {
            return self.compute(level, word, scratch, costs);
        }
        let table = self.tables[level].get_or_init(|| {
            let mut table = vec![0; self.width() << self.problem.n];
            for (value, row) in table.chunks_exact_mut(self.width()).enumerate() {
                self.compute(level, Word::masked(value as u32, self.problem.n), scratch, row);
            }
            table
        });
        costs.copy_from_slice(&table[word.value() as usize * self.width()..][..self.width()]);
    }

    fn compute(&self, level: usize, word: Word, scratch: &mut Row, costs: &mut [u8]) {
        let (level, penalty) = (level as u8, self.penalty());
        let most = if self.problem.kind == SpectrumKind::Pairs { 1 } else { penalty };
        let (distances, counts) = scratch.measure(word);
        for ((cost, &distance), &count) in costs.iter_mut().zip(distances).zip(counts) {
            *cost = if distance < level {
                penalty
            } else if distance == level {
                count.min(most)
            } else {
                0
            };
        }
        costs[word.value() as usize] = 0;
    }
}
