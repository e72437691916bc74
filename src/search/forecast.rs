//! How long a search will take, and how much memory, from a short trial of it.

use std::time::Duration;

use super::anneal::Annealing;
use super::exhaustive;
use super::state::{SearchState, Stage};
use super::weights::TABULATED;
use super::{Method, Problem, Search};
use crate::parallel::{Clock, lock};
use crate::shard::Shard;

/// The time for scouting, and for measuring the speed.
const SCOUTING: Duration = Duration::from_secs(3);
const TRIAL: Duration = Duration::from_millis(300);

impl Search {
    /// The method that would run, its seconds on the current pool, and its bytes of memory.
    pub(crate) fn forecast(&self) -> (Method, f64, f64) {
        let (problem @ Problem { n, q, .. }, state) = (self.problem, SearchState::default());
        let (clock, quiet) = (Clock::start(Some(SCOUTING)), &|_: Option<&_>, _| {});
        let stage = self.decide(&state, &Annealing::new(self, clock), clock, quiet);
        let (scouting, clock) = (clock.elapsed().as_secs_f64(), Clock::start(Some(TRIAL)));
        let (method, work, done) = if stage == Stage::Exhaustive {
            exhaustive::prove(problem, &state.proof, self.shard, clock, quiet);
            let proof = lock(&state.proof).clone();
            let nodes = proof.as_ref().map_or(0.0, |proof| {
                exhaustive::estimate(problem, &proof.shortlist, 1e30, Clock::start(None))
            });
            (
                Method::Exhaustive,
                nodes,
                proof.map_or(0, |proof| proof.nodes),
            )
        } else {
            let (annealing, chains) = (Annealing::new(self, clock), Default::default());
            annealing.run(&chains, self.step_budget(), Shard::WHOLE, quiet);
            (
                Method::Anneal,
                self.step_budget() as f64,
                lock(&chains)
                    .as_ref()
                    .map_or(0, |chains| annealing.steps_done(chains)),
            )
        };
        let trial = clock.elapsed().min(TRIAL).as_secs_f64();
        let rest = if trial < TRIAL.as_secs_f64() {
            trial
        } else {
            trial * work / self.shard.count() as f64 / done.max(1) as f64
        };
        let seconds =
            (scouting + rest).min(self.time.map_or(f64::INFINITY, |time| time.as_secs_f64()));
        // Tables of all pairs for a few levels, where they are kept; and each thread's rows or nodes.
        let words = problem.space.listed();
        let tables = if words <= TABULATED {
            4 * words * words
        } else {
            0
        };
        (
            method,
            seconds,
            tables as f64 + (rayon::current_num_threads() * (q + 4 * n + 8) * words) as f64,
        )
    }
}
