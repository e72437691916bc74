//! The seam between the runner and the work that it does.

use std::time::Duration;

use serde::Serialize;

use super::checkpoint::Checkpoint;
use super::results::Findings;
use super::run::Run;
use crate::error::Result;
use crate::formats::Codebook;

/// What one stage needs, on this machine and this many threads.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Need {
    pub stage: String,
    pub seconds: f64,
    pub bytes: f64,
}

/// A job that has been checked in full, with a state that saves, merges and can go on.
pub(super) trait Task: Send + Sync {
    /// Goes on from the state, and keeps that fit to be saved at any moment.
    fn run(&self, run: &Run) -> Result<Findings>;

    /// The state, as a JSON object with at least one key.
    fn save(&self) -> Result<String>;

    fn restore(&mut self, saved: &Checkpoint) -> Result<()>;

    /// Takes over the work of the shards, of which `None` is a missing one. What was done after an
    /// earlier merge stays.
    fn merge(&mut self, shards: &[Option<Checkpoint>]) -> Result<()>;

    /// What the resolved options come to, as a text that is only for comparing.
    fn meaning(&self) -> Result<String>;

    /// Why it cannot go on from a checkpoint of the same problem.
    fn conflict(&self, _saved: &Checkpoint) -> Option<&'static str> {
        None
    }

    fn best_so_far(&self) -> Option<Codebook> {
        None
    }

    /// What its stages would need within `time`, as far as it can tell from a short trial.
    fn forecast(&self, _time: Option<Duration>) -> Result<Vec<Need>> {
        Ok(Vec::new())
    }
}
