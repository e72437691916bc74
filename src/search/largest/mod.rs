//! The largest code whose words are all far enough apart: a largest independent set in the graph
//! of words that are too near each other.
//!
//! Local search comes first. Exact search then takes over, if a sample of its tree says that it can finish.

mod construction;
mod exact;
mod local;
mod rounds;

use std::sync::Mutex;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{MAX_EXHAUSTIVE_WORDS, Method, WordSpace};
use crate::code::Word;
use crate::distance::Separation;
use crate::error::{Error, ErrorKind, Result, check_range};
use crate::parallel::{Clock, lock};
use crate::shard::Shard;
use construction::varshamov_tenengolts;
use exact::Proof;
use rounds::Rounds;

const MAX_WORDS: usize = 1 << 20;

/// The rounds of local search before the method is chosen, and in all when there is no budget.
const SCOUTING_ROUNDS: u32 = 5;
const DEFAULT_ROUNDS: u32 = 13;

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

/// All that such a search has done, in a form that can be saved at any moment and taken up again.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct LargestState {
    pub best: Vec<Word>,
    rounds: Rounds,
    proof: Option<Proof>,
}

impl LargestState {
    /// Of two codes of one size the earlier in order is kept, so that timing does not decide.
    fn offer(&mut self, words: &[Word]) {
        let mut words = words.to_vec();
        words.sort_unstable();
        if words.len() > self.best.len() || words.len() == self.best.len() && words < self.best {
            self.best = words;
        }
    }

    /// The sum of the shards' states, to be concluded but not continued. `None` is a missing shard.
    pub fn merged(shards: &[Option<Self>]) -> Self {
        let mut sum = shards
            .iter()
            .flatten()
            .max_by_key(|shard| shard.rounds.finished)
            .cloned()
            .unwrap_or_default();
        shards
            .iter()
            .flatten()
            .for_each(|shard| sum.offer(&shard.best));
        sum.proof = Proof::merged(
            &shards
                .iter()
                .map(|shard| shard.as_ref()?.proof.as_ref())
                .collect::<Vec<_>>(),
        );
        sum
    }
}

/// A search for the largest code, and its budget. It runs on the current rayon pool.
///
/// Without a time limit, the size found depends only on its settings.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Largest {
    space: WordSpace,
    separation: Separation,
    method: Method,
    seed: u64,
    time: Option<Duration>,
    rounds: Option<u32>,
    target: Option<usize>,
    shard: Shard,
}

impl Largest {
    /// A search among the words of `space`, of which there can be up to 2^20, by the `Auto` method.
    pub fn new(space: WordSpace, separation: Separation) -> Result<Self> {
        match separation {
            Separation::Distance(distance) => {
                check_range("distance", distance, 2..=space.n().max(2))?
            }
            Separation::Deletions(count) => {
                check_range("deletions", count, 1..=(space.n() - 1).max(1))?
            }
        }
        if space.count() > MAX_WORDS {
            let cause = format!(
                "there are {} words of {space}, past the limit of {MAX_WORDS}",
                space.count()
            );
            return Err(Error::input(cause, "lower n, or add constraints"));
        }
        Ok(Self {
            space,
            separation,
            method: Method::Auto,
            seed: 0,
            time: None,
            rounds: None,
            target: None,
            shard: Shard::WHOLE,
        })
    }

    /// Chooses the method. `Anneal` stands for local search alone.
    pub fn method(mut self, method: Method) -> Result<Self> {
        if method == Method::Exhaustive && self.space.count() > MAX_EXHAUSTIVE_WORDS {
            let cause = format!(
                "exhaustive search chooses from up to {MAX_EXHAUSTIVE_WORDS} words, but there are {}",
                self.space.count()
            );
            return Err(Error::input(cause, "use the method auto"));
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

    /// Sets a time limit. Local search uses all of it, unless its rounds run out first.
    #[must_use]
    pub fn time(mut self, time: impl Into<Option<Duration>>) -> Self {
        self.time = time.into();
        self
    }

    /// Limits the rounds of local search. Each is longer than the one before, up to about a minute of one core.
    #[must_use]
    pub fn rounds(mut self, rounds: impl Into<Option<u32>>) -> Self {
        self.rounds = rounds.into();
        self
    }

    /// Stops after the round that reaches this size, and tries no proof.
    #[must_use]
    pub fn target(mut self, size: impl Into<Option<usize>>) -> Self {
        self.target = size.into();
        self
    }

    /// Takes only this shard's subtrees, or gives its local search a seed of its own.
    pub(crate) fn shard(self, shard: Shard) -> Self {
        Self { shard, ..self }
    }

    pub(crate) fn space(&self) -> &WordSpace {
        &self.space
    }

    pub(crate) fn separation(&self) -> Separation {
        self.separation
    }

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
        let rounds = self
            .rounds
            .unwrap_or(if self.time.is_some() {
                u32::MAX
            } else {
                DEFAULT_ROUNDS
            })
            .max(1);
        let words: Vec<Word> = self.space.words().collect();
        let constructed = varshamov_tenengolts(&self.space, self.separation);
        lock(state).offer(&constructed);
        let local = |until: u32| {
            self.climb(&words, state, (until, rounds, clock), &|size, share| {
                observe(Method::Anneal, size, share)
            })
        };
        local(rounds.min(SCOUTING_ROUNDS));
        let size = lock(state).best.len();
        if clock.expired() || self.target.is_some_and(|target| size >= target) {
            return;
        }
        // Every shard has scouted alike, and so comes to the same method.
        let cores = if self.shard == Shard::WHOLE {
            rayon::current_num_threads() as u64
        } else {
            self.shard.count()
        };
        let affordable = self.time.map_or(AUTO_WORK, |time| {
            time.as_secs_f64() * WORK_PER_SECOND * cores as f64
        });
        let begun = lock(state).proof.is_some();
        let exact = begun
            || match self.method {
                Method::Exhaustive => true,
                Method::Auto => {
                    words.len() <= MAX_EXHAUSTIVE_WORDS
                        && exact::fits(self, &words, size, affordable.min(1e12), clock)
                }
                Method::Anneal => false,
            };
        if exact {
            exact::prove(self, &words, state, clock, &|size, share| {
                observe(Method::Exhaustive, size, share)
            });
        } else {
            local(rounds);
        }
    }

    /// What `state` amounts to, once every word and every pair of its best code has been checked.
    pub(crate) fn conclude(&self, state: &LargestState) -> Result<LargestCode> {
        let words = if state.best.is_empty() {
            self.space.words().take(1).collect()
        } else {
            state.best.clone()
        };
        if !words.iter().all(|&word| self.space.contains(word)) || !self.separation.confirms(&words)
        {
            let cause = format!("the code that was found does not have {}", self.separation);
            return Err(Error::new(
                ErrorKind::NotFound,
                cause,
                "start again in another folder, and report this as a bug",
            ));
        }
        let proven =
            self.shard.count() == 1 && state.proof.as_ref().is_some_and(Proof::is_finished);
        Ok(LargestCode {
            constructed: words == varshamov_tenengolts(&self.space, self.separation),
            words,
            proven,
            nodes: state.proof.as_ref().map_or(0, |proof| proof.nodes),
            rounds: state.rounds.finished,
        })
    }
}
