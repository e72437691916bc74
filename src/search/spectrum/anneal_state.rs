//! How far annealing has come.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Problem;
use super::chain::AnnealingChain;
use super::shortlist::Shortlist;
use crate::code::Word;
use crate::distance::Spectrum;
use crate::search::symmetry::Symmetry;

/// All chains so far. Their results are a set, so the order in which they end does not matter.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct AnnealingState {
    /// The pilot's result, and its minimum distance.
    pub start: Option<(Vec<Word>, usize)>,
    /// No chain below this is left to start.
    pub next: u64,
    pub running: BTreeMap<u64, AnnealingChain>,
    pub shortlist: Shortlist,
    /// The best spectrum met, even if it is short of the minimum distance.
    pub best: Option<Spectrum>,
}

impl AnnealingState {
    pub fn new(problem: &Problem) -> Self {
        Self {
            start: None,
            next: 0,
            running: BTreeMap::new(),
            shortlist: Shortlist::new(problem),
            best: None,
        }
    }

    /// Whether a state that was read from a file belongs to `problem`.
    pub fn fits(&self, problem: &Problem) -> bool {
        self.shortlist.fits(problem)
            && self
                .start
                .iter()
                .all(|(words, level)| problem.fits(words, *level))
            && self.running.values().all(|chain| chain.fits(problem))
    }

    /// Takes in what another shard has found.
    pub fn merged(mut self, other: Self) -> Self {
        self.shortlist.merge(&other.shortlist);
        self.running.extend(other.running);
        self.best = self.best.iter().chain(&other.best).min().cloned();
        self
    }

    /// Takes in a code, and with it its images under `group`.
    pub fn offer(&mut self, group: &[Symmetry], words: &[Word], spectrum: &Spectrum) {
        self.shortlist.offer(group, words, spectrum);
        self.best = self.best.iter().chain([spectrum]).min().cloned();
    }
}
