//! Chooses a method, runs it, and says what came of it.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::anneal::Annealing;
use super::exhaustive::{self, Proof};
use super::shortlist::Shortlist;
use super::state::{SearchState, Stage};
use super::{Candidate, MAX_EXHAUSTIVE_WORDS, Problem};
use crate::code::{Constituent, Sequence, TvbCode, Word};
use crate::distance::Spectrum;
use crate::error::{Error, ErrorKind, Result};
use crate::parallel::{Clock, lock};
use crate::shard::Shard;

/// The largest tree that `auto` takes on without a time limit: about a minute on one core.
const AUTO_NODES: f64 = 2e8;
/// A tree of more nodes than this takes longer than a thorough annealing.
const LARGE_TREE: f64 = 2.5e7;
/// Better codes to start from do not shrink a tree by more than this factor.
const HOPELESS: f64 = 20.0;
/// A cautious speed of the exhaustive search on one thread, for weighing it against a time limit.
const NODES_PER_SECOND: f64 = 1e6;
/// The annealing before an exhaustive search, and the annealing without a budget, counted in
/// words weighed: steps times words.
const SCOUTING_WORK: u64 = 1 << 28;
const DEFAULT_WORK: u64 = 1 << 37;

/// How to search.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// Exhaustive if a sample of its tree says that it can finish, and otherwise annealing.
    #[default]
    Auto,
    /// Branch and bound, which proves its result if it finishes.
    Exhaustive,
    /// Simulated annealing.
    Anneal,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Auto => "auto",
            Self::Exhaustive => "exhaustive",
            Self::Anneal => "anneal",
        })
    }
}

/// The state of a running search.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The method at work.
    pub method: Method,
    /// The best spectrum so far.
    pub best: Option<&'a Spectrum>,
    /// The share of this method's work that is done.
    pub fraction: f64,
}

/// The result of a search.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outcome {
    /// The best M constituents, in a random sequence.
    pub code: TvbCode,
    /// The best distinct constituents, best first.
    pub shortlist: Vec<Candidate>,
    /// The method that ran: never `Auto`.
    pub method: Method,
    /// How many codes share the best spectrum, images under symmetry included. Known only if proven.
    pub optima: Option<u64>,
    /// The nodes that the exhaustive search visited.
    pub nodes: u64,
    /// The share of its tasks that the exhaustive search finished.
    pub covered: f64,
}

impl Outcome {
    /// Whether an exhaustive search finished, so that no code outside the list is better.
    pub fn proven(&self) -> bool {
        self.optima.is_some()
    }
}

/// A search and its budget. It runs on the current rayon pool.
///
/// Without a time limit, the outcome depends only on the problem, the seed and the steps.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Search {
    pub(super) problem: Problem,
    method: Method,
    pub(super) seed: u64,
    pub(super) time: Option<Duration>,
    steps: Option<u64>,
    pub(super) shard: Shard,
    /// Codes of at least q words, of which annealing starts from the best.
    pub(super) starts: Vec<Arc<[Word]>>,
}

impl Search {
    /// A search by the `Auto` method, with seed 0.
    pub fn new(problem: Problem) -> Self {
        Self {
            problem,
            method: Method::Auto,
            seed: 0,
            time: None,
            steps: None,
            shard: Shard::WHOLE,
            starts: Vec::new(),
        }
    }

    /// Chooses the method.
    pub fn method(mut self, method: Method) -> Result<Self> {
        if method == Method::Exhaustive && !self.problem.is_enumerable() {
            let space = self.problem.space;
            let cause = format!(
                "exhaustive search chooses from up to {MAX_EXHAUSTIVE_WORDS} words, but there are {} of {space}",
                space.count()
            );
            return Err(Error::input(cause, "use the method anneal"));
        }
        self.method = method;
        Ok(self)
    }

    /// Starts annealing from `code`, cut down to q words if it has more. Of several, the best is taken.
    pub fn starting_from(mut self, code: &Constituent) -> Result<Self> {
        let Problem { space, q, .. } = self.problem;
        if code.q() < q || !code.words().iter().all(|&word| space.contains(word)) {
            let cause = format!(
                "a ({},{}) code cannot start this search",
                code.n(),
                code.q()
            );
            return Err(Error::input(
                cause,
                format!("give one with at least {q} words, all of {space}"),
            ));
        }
        self.starts.push(code.words().into());
        Ok(self)
    }

    /// Sets the seed.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Sets a time limit. Annealing uses all of it, unless its steps run out first.
    #[must_use]
    pub fn time(mut self, time: impl Into<Option<Duration>>) -> Self {
        self.time = time.into();
        self
    }

    /// Limits the annealing steps, summed over all chains.
    #[must_use]
    pub fn steps(mut self, steps: impl Into<Option<u64>>) -> Self {
        self.steps = steps.into();
        self
    }

    /// Runs the search.
    pub fn run(&self) -> Result<Outcome> {
        self.run_observed(|_| {})
    }

    /// As [`Search::run`], showing `observe` the progress now and then.
    pub fn run_observed(&self, observe: impl Fn(Progress) + Sync) -> Result<Outcome> {
        let state = SearchState::default();
        self.resume(&state, Duration::ZERO, &observe);
        self.conclude(&state)
    }

    /// Takes only this shard's subtrees or chains.
    pub(crate) fn shard(self, shard: Shard) -> Self {
        Self { shard, ..self }
    }

    /// Without a budget, anneals only briefly: enough for codes to start tuning from.
    pub(crate) fn brief(self) -> Self {
        Self {
            steps: self.steps.or(Some(self.steps_for(DEFAULT_WORK / 32))),
            ..self
        }
    }

    pub(crate) fn problem(&self) -> Problem {
        self.problem
    }

    /// Goes on from `state`, which has taken the time `spent`, and keeps it up to date.
    pub(crate) fn resume(
        &self,
        state: &SearchState,
        spent: Duration,
        observe: &(dyn Fn(Progress) + Sync),
    ) {
        let clock = Clock::resume(self.time, spent);
        let annealing = Annealing::new(self, clock);
        let report = |method: Method| {
            move |best: Option<&Spectrum>, fraction| {
                observe(Progress {
                    method,
                    best,
                    fraction,
                })
            }
        };
        match self.decide(state, &annealing, clock, &|best, _| {
            report(Method::Anneal)(best, 0.0)
        }) {
            Stage::Exhaustive => exhaustive::prove(
                self.problem,
                &state.proof,
                self.shard,
                clock,
                &report(Method::Exhaustive),
            ),
            Stage::Annealing => annealing.run(
                &state.chains,
                self.step_budget(),
                self.shard,
                &report(Method::Anneal),
            ),
            Stage::Scouting | Stage::Thorough => {}
        }
        *lock(&state.annealing) = Some(annealing);
    }

    /// The annealing steps of all shards together.
    pub(super) fn step_budget(&self) -> u64 {
        self.steps.unwrap_or(if self.time.is_some() {
            u64::MAX - 1
        } else {
            self.steps_for(DEFAULT_WORK)
        })
    }

    /// A step costs about the same for any number of words up to 1,024.
    fn steps_for(&self, work: u64) -> u64 {
        work / self.problem.space.listed().max(1024) as u64
    }

    /// Scouts until the method is clear, or `clock` runs out. Every shard does the same, and so
    /// comes to the same method and the same tasks.
    pub(super) fn decide(
        &self,
        state: &SearchState,
        annealing: &Annealing,
        clock: Clock,
        observe: exhaustive::Observer,
    ) -> Stage {
        let problem = self.problem;
        let cores = if self.shard == Shard::WHOLE {
            rayon::current_num_threads() as u64
        } else {
            self.shard.count()
        };
        let affordable = self.time.map_or(AUTO_NODES, |time| {
            time.as_secs_f64() * NODES_PER_SECOND * cores as f64
        });
        let affordable = if self.method == Method::Exhaustive {
            f64::INFINITY
        } else {
            affordable
        };
        loop {
            let stage = *lock(&state.stage);
            let work = match stage {
                Stage::Exhaustive | Stage::Annealing => return stage,
                _ if self.method == Method::Anneal || !problem.is_enumerable() => {
                    return Stage::Annealing;
                }
                Stage::Scouting => SCOUTING_WORK,
                Stage::Thorough => 32 * SCOUTING_WORK,
            };
            annealing.run(&state.chains, self.steps_for(work), Shard::WHOLE, observe);
            if clock.expired() {
                return stage;
            }
            let chains = lock(&state.chains).clone();
            let shortlist = annealing.conclude(chains).shortlist;
            let nodes = exhaustive::estimate(
                problem,
                &shortlist,
                (HOPELESS * affordable).min(1e30),
                clock,
            );
            if clock.expired() {
                return stage;
            }
            // Good codes known from the start make the bound bite from the start, so a large tree
            // is worth a longer annealing.
            *lock(&state.stage) = if stage == Stage::Scouting
                && nodes > LARGE_TREE
                && nodes < HOPELESS * affordable
            {
                Stage::Thorough
            } else if nodes <= affordable {
                lock(&state.proof).get_or_insert_with(|| Proof::new(problem, shortlist));
                Stage::Exhaustive
            } else {
                *lock(&state.proof) = None;
                Stage::Annealing
            };
        }
    }

    /// What `state` amounts to.
    pub(crate) fn conclude(&self, state: &SearchState) -> Result<Outcome> {
        let annealing = lock(&state.annealing).take();
        let proof = lock(&state.proof).clone();
        if let Some(proof) = proof {
            let optima = proof.optima().filter(|_| self.shard.count() == 1);
            let outcome = self.outcome(&proof.shortlist, Method::Exhaustive, optima, None)?;
            return Ok(Outcome {
                nodes: proof.nodes,
                covered: proof.covered() / self.shard.count() as f64,
                ..outcome
            });
        }
        let chains = lock(&state.chains).clone();
        let chains = annealing
            .unwrap_or_else(|| Annealing::new(self, Clock::start(None)))
            .conclude(chains);
        let method = if self.method == Method::Exhaustive {
            Method::Exhaustive
        } else {
            Method::Anneal
        };
        self.outcome(&chains.shortlist, method, None, chains.best.as_ref())
    }

    fn outcome(
        &self,
        shortlist: &Shortlist,
        method: Method,
        optima: Option<u64>,
        best: Option<&Spectrum>,
    ) -> Result<Outcome> {
        let Problem {
            space,
            q,
            order,
            min_distance,
            ..
        } = self.problem;
        let shortlist: Vec<Candidate> = shortlist.candidates().cloned().collect();
        let found = shortlist.len();
        if found >= order {
            let constituents = shortlist[..order]
                .iter()
                .map(|candidate| candidate.constituent.clone())
                .collect();
            let code = TvbCode::new(constituents, Sequence::Random)?;
            return Ok(Outcome {
                code,
                shortlist,
                method,
                optima,
                nodes: 0,
                covered: 0.0,
            });
        }
        let wanted = format!("{q} words of {space} at minimum distance {min_distance}");
        Err(match (optima, found) {
            (Some(_), 0) => Error::new(
                ErrorKind::Impossible,
                format!(
                    "the minimum distance is impossible: exhaustive search proved that no code has {wanted}"
                ),
                "lower the minimum distance or q, or raise n",
            ),
            (Some(_), _) => Error::new(
                ErrorKind::Impossible,
                format!(
                    "order {order} is impossible: too few codes, as exhaustive search proved that only {found} have {wanted}"
                ),
                format!("lower the order to {found}, or lower the minimum distance"),
            ),
            (None, _) => {
                let best = best.map_or_else(String::new, |best| {
                    format!(" (its best has minimum distance {})", best.min_distance())
                });
                Error::new(
                    ErrorKind::NotFound,
                    format!(
                        "the search found {found} of the {order} codes asked for with {wanted}{best}, which does not prove that there are no more"
                    ),
                    "give it more time, or lower the minimum distance",
                )
            }
        })
    }
}
