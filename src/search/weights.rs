//! The cost of each pair of words, as the annealer sees it.
//!
//! Spectra compare from distance 1 upward, so only the first non-zero entry, the *level*, steers
//! the annealer: a pair at that distance costs its count, a closer pair a heavy penalty, and a more
//! distant one nothing. Ties are settled afterwards on the whole spectrum.

use std::sync::OnceLock;

use super::Problem;
use super::space::{Listing, Scratch};
use crate::code::Word;
use crate::distance::SpectrumKind;

/// Words are handled in blocks of this many, the bits of one mask.
pub(super) const BLOCK: usize = 64;

/// For up to this many words every row is kept, in 16 MiB a level. Beyond it rows are computed as needed.
pub(super) const TABULATED: usize = 4096;

#[derive(Debug)]
pub(super) struct Weights {
    problem: Problem,
    pub listing: Listing,
    tables: Vec<OnceLock<Vec<u8>>>,
}

impl Weights {
    pub fn new(problem: Problem, listing: Listing) -> Self {
        Self {
            problem,
            listing,
            tables: vec![OnceLock::new(); problem.n + 1],
        }
    }

    /// The length of a row: the number of words, in whole blocks.
    pub fn width(&self) -> usize {
        self.listing.words.len().next_multiple_of(BLOCK)
    }

    /// The cost of a pair closer than the level. The costs of q words must add up within 16 bits.
    fn penalty(&self) -> u8 {
        (usize::from(u16::MAX) / self.problem.q).min(usize::from(u8::MAX)) as u8
    }

    /// Writes the cost of `word` with every word to `costs`.
    pub fn fill(&self, level: usize, word: Word, scratch: &mut Scratch, costs: &mut [u8]) {
        if self.width() > TABULATED {
            return self.compute(level, word, scratch, costs);
        }
        let table = self.tables[level].get_or_init(|| {
            let mut table = vec![0; self.width() * self.listing.words.len()];
            for (&word, row) in self
                .listing
                .words
                .iter()
                .zip(table.chunks_exact_mut(self.width()))
            {
                self.compute(level, word, scratch, row);
            }
            table
        });
        costs.copy_from_slice(&table[self.listing.index(word) * self.width()..][..self.width()]);
    }

    fn compute(&self, level: usize, word: Word, scratch: &mut Scratch, costs: &mut [u8]) {
        let (level, penalty) = (level as u8, self.penalty());
        let most = if self.problem.kind == SpectrumKind::Pairs {
            1
        } else {
            penalty
        };
        let (distances, counts) = self.listing.measure(word, scratch);
        for ((cost, &distance), &count) in costs.iter_mut().zip(distances).zip(counts) {
            *cost = if distance < level {
                penalty
            } else if distance == level {
                count.min(most)
            } else {
                0
            };
        }
        costs[self.listing.index(word)] = 0;
    }
}
