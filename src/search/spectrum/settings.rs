//! What a spectrum search is asked to do.

use std::sync::Arc;
use std::time::Duration;

use super::Problem;
use super::word_list::WordList;
use crate::code::{Constituent, Word};
use crate::error::{Result, refuse};
use crate::search::{MAX_EXHAUSTIVE_WORDS, Method};
use crate::shard::Shard;

/// The annealing without a budget, counted in words weighed: steps times words.
const DEFAULT_WORK: u64 = 1 << 37;

/// A search and its budget. It runs on the current rayon pool.
///
/// Without a time limit, the outcome depends only on the problem, the seed and the steps.
///
/// ```
/// use tvbforge::search::{Method, Problem, Search};
///
/// let outcome = Search::new(Problem::new(5, 4, 2)?).method(Method::Exhaustive)?.run()?;
/// assert_eq!(outcome.shortlist[0].spectrum.counts(), [0, 0, 12, 16, 0]);
/// assert_eq!(outcome.optima, Some(4));
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Search {
    pub(super) problem: Problem,
    pub(super) method: Method,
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
        if method == Method::Exhaustive && !self.problem.space.is_enumerable() {
            let space = self.problem.space;
            let cause = format!(
                "exhaustive search chooses from up to {MAX_EXHAUSTIVE_WORDS} words, but there are {} of {space}",
                space.count()
            );
            return refuse(cause, "use the method anneal");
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
            return refuse(
                cause,
                format!("give one with at least {q} words, all of {space}"),
            );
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

    /// The annealing steps of all shards together.
    pub(super) fn step_budget(&self) -> u64 {
        match (self.steps, self.time) {
            (Some(steps), _) => steps,
            (None, Some(_)) => u64::MAX - 1,
            (None, None) => self.steps_for(DEFAULT_WORK),
        }
    }

    /// The steps that weigh so many words. A step costs about the same for any number of words up to 1,024.
    pub(super) fn steps_for(&self, work: u64) -> u64 {
        work / WordList::size(&self.problem.space).max(1024) as u64
    }
}
