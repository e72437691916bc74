//! Chooses a method, runs it, and says what came of it.

use std::fmt;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::anneal::Annealing;
use super::exhaustive;
use super::shortlist::Shortlist;
use super::{Candidate, MAX_EXHAUSTIVE_N, Problem};
use crate::code::{Sequence, TvbCode};
use crate::distance::Spectrum;
use crate::error::{Error, ErrorKind, Result};
use crate::parallel::Clock;

/// The largest tree that `auto` takes on without a time limit: about a minute on one core.
const AUTO_NODES: f64 = 4e8;
/// A tree of more nodes than this takes longer than a thorough annealing.
const LARGE_TREE: f64 = 5e7;
/// Better codes to start from do not shrink a tree by more than this factor.
const HOPELESS: f64 = 20.0;
/// A cautious speed of the exhaustive search on one thread, for weighing it against a time limit.
const NODES_PER_SECOND: f64 = 2e6;
/// The annealing before an exhaustive search, and the annealing without a budget, counted in
/// words weighed: steps times 2^n.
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
    /// How many codes share the best spectrum, mirror images included. Known only if proven.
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
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Search {
    problem: Problem,
    method: Method,
    seed: u64,
    time: Option<Duration>,
    steps: Option<u64>,
}

impl Search {
    /// A search by the `Auto` method, with seed 0.
    pub fn new(problem: Problem) -> Self {
        Self { problem, method: Method::Auto, seed: 0, time: None, steps: None }
    }

    /// Chooses the method.
    pub fn method(mut self, method: Method) -> Result<Self> {
        if method == Method::Exhaustive && self.problem.n > MAX_EXHAUSTIVE_N {
            let cause = format!("exhaustive search takes n up to {MAX_EXHAUSTIVE_N}, but n is {}", self.problem.n);
            return Err(Error::input(cause, "use the method anneal"));
        }
        self.method = method;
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
        let (problem, clock) = (self.problem, Clock::start(self.time));
        // A step costs about the same for every n up to 10.
        let steps_for = |work: u64| work >> problem.n.max(10);
        let anneal = |steps: u64, weight: f64| {
            let annealing = Annealing { problem, seed: self.seed, steps, clock };
            annealing.run(|best, done| {
                observe(Progress { method: Method::Anneal, best: Some(best), fraction: weight * done })
            })
        };
        if self.method != Method::Anneal && problem.n <= MAX_EXHAUSTIVE_N {
            let threads = rayon::current_num_threads() as f64;
            let affordable = clock.left().map_or(AUTO_NODES, |left| left.as_secs_f64() * NODES_PER_SECOND * threads);
            // Good codes known from the start make the bound bite from the start, so a large tree
            // is worth a longer annealing.
            let (mut shortlist, _) = anneal(steps_for(SCOUTING_WORK), 0.0);
            let mut nodes = exhaustive::estimate(problem, &shortlist, HOPELESS * affordable);
            if nodes > LARGE_TREE && (nodes < HOPELESS * affordable || self.method == Method::Exhaustive) {
                (shortlist, _) = anneal(steps_for(32 * SCOUTING_WORK), 0.0);
                nodes = exhaustive::estimate(problem, &shortlist, affordable);
            }
            if nodes <= affordable || self.method == Method::Exhaustive {
                let report = |best: Option<&Spectrum>, fraction| {
                    observe(Progress { method: Method::Exhaustive, best, fraction })
                };
                let proof = exhaustive::prove(problem, shortlist, clock, &report);
                let outcome = self.conclude(&proof.shortlist, Method::Exhaustive, proof.optima, None)?;
                return Ok(Outcome { nodes: proof.nodes, covered: proof.covered, ..outcome });
            }
        }
        let steps = self.steps.unwrap_or(if self.time.is_some() { u64::MAX } else { steps_for(DEFAULT_WORK) });
        let (shortlist, best) = anneal(steps, 1.0);
        self.conclude(&shortlist, Method::Anneal, None, Some(&best))
    }

    fn conclude(
        &self,
        shortlist: &Shortlist,
        method: Method,
        optima: Option<u64>,
        best: Option<&Spectrum>,
    ) -> Result<Outcome> {
        let Problem { n, q, order, min_distance, .. } = self.problem;
        let shortlist: Vec<Candidate> = shortlist.candidates().cloned().collect();
        let found = shortlist.len();
        if found >= order {
            let constituents = shortlist[..order].iter().map(|candidate| candidate.constituent.clone()).collect();
            let code = TvbCode::new(constituents, Sequence::Random)?;
            return Ok(Outcome { code, shortlist, method, optima, nodes: 0, covered: 0.0 });
        }
        let wanted = format!("{q} words of {n} bits at minimum distance {min_distance}");
        Err(match (optima, found) {
            (Some(_), 0) => Error::new(
                ErrorKind::Impossible,
                format!("the minimum distance is impossible: exhaustive search proved that no code has {wanted}"),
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
