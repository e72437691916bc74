//! Runs local search and then exact search, and says what came of them.

use std::sync::Mutex;
use std::time::Duration;

use super::construction::varshamov_tenengolts;
use super::exact::ConflictGraph;
use super::rounds::{LocalSearch, SCOUTING_ROUNDS};
use super::{Largest, LargestState};
use crate::code::Word;
use crate::error::{Error, ErrorKind, Result};
use crate::parallel::{Clock, lock};
use crate::search::Method;
use crate::search::workers::cores;

/// The work that `auto` gives an exact search without a time limit, and a cautious figure for one
/// thread's work in a second. Work is counted in nodes times the 64-word blocks of a set.
const AUTO_WORK: f64 = 2e9;
const WORK_PER_SECOND: f64 = 4e6;

/// The result of a search for the largest code.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct LargestCode {
    /// The words, in order. Every pair has been checked again, apart from the search.
    pub words: Vec<Word>,
    /// Whether an exact search finished, so that no code is larger.
    pub proven: bool,
    /// Whether it is the Varshamov-Tenengolts code, which a search for one deletion has to beat.
    pub constructed: bool,
    /// The nodes that the exact search visited.
    pub nodes: u64,
    /// The rounds of local search that were finished.
    pub rounds: u32,
}

impl Largest {
    /// Runs the search.
    pub fn run(&self) -> Result<LargestCode> {
        let state = Mutex::default();
        self.resume(&state, Duration::ZERO, &|_, _, _| {});
        self.conclude(&lock(&state))
    }

    /// Goes on from `state`, which has taken the time `spent`, and keeps it up to date. `observe` sees
    /// the method at work, the best size and the share of that method's work that is done.
    pub(crate) fn resume(
        &self,
        state: &Mutex<LargestState>,
        spent: Duration,
        observe: &(dyn Fn(Method, usize, f64) + Sync),
    ) {
        let clock = Clock::resume(self.time, spent);
        let words: Vec<Word> = self.space.words().collect();
        let constructed = varshamov_tenengolts(&self.space, self.separation);
        lock(state).offer(&constructed);
        let local = LocalSearch {
            search: self,
            words: &words,
            state,
            clock,
            observe,
        };
        local.run_until(self.round_budget().min(SCOUTING_ROUNDS));
        let size = lock(state).best.len();
        if clock.expired() || self.is_content_with(size) {
            return;
        }
        // Every shard has scouted alike, and so comes to the same method.
        let must_prove = lock(state).proof.is_some() || self.method == Method::Exhaustive;
        if self.space.is_enumerable() && (must_prove || self.method == Method::Auto) {
            let affordable = self.time.map_or(AUTO_WORK, |time| {
                time.as_secs_f64() * WORK_PER_SECOND * cores(self.shard)
            });
            let graph = ConflictGraph::new(&words, &self.space.symmetries(), self.separation);
            if must_prove || graph.can_prove(size, affordable.min(1e12), clock) {
                return graph.prove(state, self.shard, clock, observe);
            }
        }
        local.run_until(self.round_budget());
    }

    /// What `state` amounts to, once every word and every pair of its best code has been checked.
    pub(crate) fn conclude(&self, state: &LargestState) -> Result<LargestCode> {
        let mut words = state.best.clone();
        if words.is_empty() {
            words.extend(self.space.words().next());
        }
        if !words.iter().all(|&word| self.space.contains(word)) || !self.separation.confirms(&words)
        {
            return Err(Error::new(
                ErrorKind::NotFound,
                format!("the code that was found does not have {}", self.separation),
                "start again in another folder, and report this as a bug",
            ));
        }
        let proof = state.proof.as_ref();
        Ok(LargestCode {
            constructed: words == varshamov_tenengolts(&self.space, self.separation),
            words,
            proven: self.shard.count() == 1 && proof.is_some_and(|proof| proof.is_finished()),
            nodes: proof.map_or(0, |proof| proof.nodes),
            rounds: state.rounds.finished,
        })
    }
}
