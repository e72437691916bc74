//! All that a search has done, in a form that can be saved at any moment and taken up again.

use std::sync::Mutex;

use serde::{Deserialize, Serialize};

use super::anneal::{Annealing, Chains};
use super::exhaustive::Proof;
use super::{Candidate, Problem};
use crate::parallel::lock;

/// Each stage's result is complete before the next is entered. Fields are saved in this order, so
/// a stage that is read back never runs ahead of the results that follow it.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct SearchState {
    pub(super) stage: Mutex<Stage>,
    pub(super) chains: Mutex<Option<Chains>>,
    pub(super) proof: Mutex<Option<Proof>>,
    /// The annealer that last worked on this state, whose words and clock serve to conclude it.
    #[serde(skip)]
    pub(super) annealing: Mutex<Option<Annealing>>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Stage {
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
        lock(&self.chains).iter().all(|chains| chains.fits(problem))
            && lock(&self.proof).iter().all(|proof| proof.fits(problem))
    }

    /// The best constituents so far, best first.
    pub fn shortlist(&self) -> Vec<Candidate> {
        let proved = lock(&self.proof)
            .as_ref()
            .map(|proof| proof.shortlist.clone());
        let shortlist = proved.or_else(|| {
            lock(&self.chains)
                .as_ref()
                .map(|chains| chains.shortlist.clone())
        });
        shortlist.map_or_else(Vec::new, |shortlist| {
            shortlist.candidates().cloned().collect()
        })
    }

    pub fn replace(&self, other: Self) {
        *lock(&self.chains) = lock(&other.chains).take();
        *lock(&self.proof) = lock(&other.proof).take();
    }

    /// The sum of the shards' states, to be concluded but not continued. `None` is a missing shard.
    pub fn merged(shards: &[Option<&Self>]) -> Self {
        let all = shards
            .iter()
            .flatten()
            .filter_map(|shard| lock(&shard.chains).clone());
        let chains = all.reduce(|mut sum, chains| {
            sum.merge(&chains);
            sum
        });
        let proofs: Vec<Option<Proof>> = shards
            .iter()
            .map(|shard| lock(&shard.as_ref()?.proof).clone())
            .collect();
        let mut proof = Proof::merged(&proofs.iter().map(Option::as_ref).collect::<Vec<_>>());
        if let (Some(proof), Some(chains)) = (&mut proof, &chains) {
            proof.shortlist.merge(&chains.shortlist);
        }
        Self {
            chains: chains.into(),
            proof: proof.into(),
            ..Self::default()
        }
    }
}
