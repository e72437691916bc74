//! All that a search has done, in a form that can be saved at any moment and taken up again.

use std::sync::Mutex;

use serde::{Deserialize, Serialize};

use super::anneal::Annealer;
use super::anneal_state::AnnealingState;
use super::exhaustive_state::ExhaustiveState;
use super::{Candidate, Problem};
use crate::parallel::lock;

/// Each stage's result is complete before the next is entered. Fields are saved in this order, so
/// a stage that is read back never runs ahead of the results that follow it.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct SearchState {
    pub(super) stage: Mutex<SearchStage>,
    pub(super) chains: Mutex<Option<AnnealingState>>,
    pub(super) proof: Mutex<Option<ExhaustiveState>>,
    /// The annealer that last worked on this state, whose words and clock serve to conclude it.
    #[serde(skip)]
    pub(super) annealer: Mutex<Option<Annealer>>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(super) enum SearchStage {
    /// A short annealing, after which the size of the tree can be told.
    #[default]
    Scouting,
    /// A longer one, to shrink a large tree.
    Thorough,
    Exhaustive,
    Annealing,
}

impl SearchState {
    /// Whether a state that was read from a file belongs to `problem`.
    pub fn fits(&self, problem: Problem) -> bool {
        lock(&self.chains)
            .iter()
            .all(|chains| chains.fits(&problem))
            && lock(&self.proof).iter().all(|proof| proof.fits(&problem))
    }

    /// The best constituents so far, best first.
    pub fn shortlist(&self) -> Vec<Candidate> {
        if let Some(proof) = &*lock(&self.proof) {
            return proof.shortlist.candidates.clone();
        }
        match &*lock(&self.chains) {
            Some(chains) => chains.shortlist.candidates.clone(),
            None => Vec::new(),
        }
    }

    /// Takes the results of `other` in the stead of its own.
    pub fn replace(&self, other: Self) {
        *lock(&self.chains) = lock(&other.chains).take();
        *lock(&self.proof) = lock(&other.proof).take();
    }

    /// The sum of the shards' states, to be concluded but not continued. `None` is a missing shard.
    pub fn merged(shards: &[Option<&Self>]) -> Self {
        let present = shards.iter().flatten();
        let chains = present
            .filter_map(|shard| lock(&shard.chains).clone())
            .reduce(AnnealingState::merged);
        let proofs: Vec<_> = shards
            .iter()
            .map(|&shard| lock(&shard?.proof).clone())
            .collect();
        let mut proof = ExhaustiveState::merged(&proofs);
        if let Some(proof) = &mut proof
            && let Some(chains) = &chains
        {
            proof.shortlist.merge(&chains.shortlist);
        }
        Self {
            chains: chains.into(),
            proof: proof.into(),
            ..Self::default()
        }
    }
}
