//! Branch and bound with colouring, within one subtree.
//!
//! A code holds at most one word from any class of words that are all too near each other, so the
//! number of classes that cover the candidates bounds what they can add.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::parallel::Clock;
use crate::search::subtrees::Subtrees;
use crate::search::word_set::{BLOCK, WordSet, both, for_width, is_empty, remove, without};

/// How many nodes are visited between two looks at the clock.
const POLL: u64 = 256;

/// One thread's search. Words go by their numbers.
pub(super) struct ColouringSearch<'a> {
    /// For each word, a row of `width` blocks with the words too near it, itself left out.
    pub conflicts: &'a [u64],
    pub width: usize,
    /// The size to beat, and what takes a code that does.
    pub best: &'a AtomicUsize,
    pub found: &'a dyn Fn(&[usize]),
    pub clock: Clock,
    pub nodes: u64,
    pub most_nodes: u64,
    pub chosen: Vec<usize>,
    /// For each node on the path, the words to branch on, each with its class.
    pub branches: Vec<(u16, u16)>,
}

impl ColouringSearch<'_> {
    /// Searches the subtree of this turn. `None` if it was stopped.
    pub fn run(&mut self, subtrees: &Subtrees, turn: u64) -> Option<()> {
        let mut candidates = vec![0; self.width];
        self.chosen = subtrees
            .open(subtrees.scattered(turn), &mut candidates)
            .into();
        let second = self.chosen[1];
        remove(&mut candidates, second);
        for_width!(self.width, W => {
            let conflicts = self.conflicts.as_chunks::<W>().0;
            self.expand(without(candidates.first_chunk()?, &conflicts[second]))
        })
    }

    #[inline(never)]
    fn expand<const W: usize>(&mut self, mut candidates: WordSet<W>) -> Option<()> {
        self.nodes += 1;
        if self.nodes > self.most_nodes || self.nodes.is_multiple_of(POLL) && self.clock.expired() {
            return None;
        }
        if self.best.fetch_max(self.chosen.len(), Relaxed) < self.chosen.len() {
            (self.found)(&self.chosen);
        }
        let conflicts = self.conflicts.as_chunks().0;
        let base = self.branches.len();
        self.colour(
            conflicts,
            candidates,
            self.best.load(Relaxed) - self.chosen.len(),
        );
        while self.branches.len() > base
            && let Some((word, class)) = self.branches.pop()
            && self.chosen.len() + usize::from(class) > self.best.load(Relaxed)
        {
            let word = usize::from(word);
            remove(&mut candidates, word);
            self.chosen.push(word);
            self.expand(without(&candidates, &conflicts[word]))?;
            self.chosen.pop();
        }
        self.branches.truncate(base);
        Some(())
    }

    /// Lists the candidates that do not fit in `spare` classes, since a larger code must hold one of them.
    #[inline(always)]
    fn colour<const W: usize>(
        &mut self,
        conflicts: &[WordSet<W>],
        mut left: WordSet<W>,
        spare: usize,
    ) {
        let mut class = 0;
        while !is_empty(&left) {
            class += 1;
            let mut open = left;
            for block in 0..W {
                while open[block] != 0 {
                    let bit = open[block].trailing_zeros() as usize;
                    let word = BLOCK * block + bit;
                    left[block] ^= 1 << bit;
                    open = both(&open, &conflicts[word]);
                    if class > spare {
                        self.branches.push((word as u16, class as u16));
                    }
                }
            }
        }
    }
}
