//! Rounds of local search, which find out as they go which symmetries suit the problem.
//!
//! Half of each round goes on from the best codes of the round before, one for each restriction. The
//! rest tries those restrictions afresh, or new ones.

use std::sync::Mutex;

use super::state::{LEADERS, Restriction, TabuAttempt};
use super::tabu::TabuSearch;
use super::{Largest, LargestState};
use crate::code::Word;
use crate::parallel::{Clock, lock};
use crate::random::{self, Generator, Purpose, below};
use crate::search::Method;
use crate::search::symmetry::Symmetry;
use crate::search::workers::for_each_place;

/// The rounds before the method is chosen, which all shards run alike.
pub(super) const SCOUTING_ROUNDS: u32 = 5;

/// The attempts of a round.
const ATTEMPTS: usize = 16;

/// The words that enter a graph between two looks at the clock.
const POLLED_WORDS: usize = 4096;

/// The work of an attempt in the first round, its growth, and its limit, which is a few seconds.
const FIRST_WORK: f64 = 2e7;
const GROWTH: f64 = 1.5;
const MOST_WORK: f64 = 1.5e10;

/// Every attempt makes a whole code, which takes about this much work for each of its words and each
/// word of the space. In a large space that outweighs the rest.
const FILLING_WORK: f64 = 3.0;

fn work(round: u32) -> f64 {
    (FIRST_WORK * GROWTH.powf(f64::from(round))).min(MOST_WORK)
}

pub(super) struct LocalSearch<'a> {
    pub search: &'a Largest,
    /// All the words of its space.
    pub words: &'a [Word],
    pub state: &'a Mutex<LargestState>,
    pub clock: Clock,
    pub observe: &'a (dyn Fn(Method, usize, f64) + Sync),
}

impl LocalSearch<'_> {
    /// Runs the rounds before round `until`.
    pub fn run_until(&self, until: u32) {
        loop {
            let LargestState {
                best,
                rounds: known,
                ..
            } = lock(self.state).clone();
            let reached = known.ended.is_empty() && self.search.is_content_with(best.len());
            if known.finished >= until || reached || self.clock.expired() {
                return;
            }
            let mut number = u64::from(known.finished);
            if known.finished >= SCOUTING_ROUNDS {
                number = self.search.shard.item(number);
            }
            let seed = random::hash(self.search.seed, Purpose::Largest, number);
            for_each_place(ATTEMPTS, &|place| {
                if known.ended.contains_key(&place) || self.clock.expired() {
                    return;
                }
                let rng = &mut random::generator(seed, Purpose::Largest, place as u64);
                let mut attempt = self.start(&known.leaders, place, rng);
                let tabu = self.tabu_search(&attempt.restriction);
                attempt.words = tabu.run(&attempt.words, work(known.finished), rng, self.clock);
                self.record(place, attempt);
            });
            let rounds = &mut lock(self.state).rounds;
            if rounds.ended.len() >= ATTEMPTS {
                rounds.finish_round();
            }
        }
    }

    /// The restriction of the attempt in `place`, and the words that it starts from.
    fn start(&self, leaders: &[TabuAttempt], place: usize, rng: &mut Generator) -> TabuAttempt {
        let all = self.search.space.symmetries();
        let n = self.search.space.n();
        let any_subgroup = |of: &[Symmetry], rng: &mut Generator| {
            let count = [1, 1, 2, 2, 3][below(rng, 5)];
            let generators: Vec<_> = (0..count).map(|_| of[below(rng, of.len())]).collect();
            let group = Symmetry::group(&generators);
            (0..all.len())
                .filter(|&number| group.contains(&all[number]))
                .collect()
        };
        let leader = leaders.get(place % LEADERS % leaders.len().max(1)).cloned();
        let restriction = match (place, leader) {
            (..LEADERS, Some(leader)) => return leader,
            // With fewer symmetries and all words, a code has more ways to grow.
            (LEADERS..8, Some(mut leader)) => {
                let subgroup = any_subgroup(&self.group(&leader.restriction), rng);
                let group = if place == LEADERS { vec![0] } else { subgroup };
                leader.restriction = Restriction { group, runs: n };
                return leader;
            }
            (12.., Some(leader)) => Restriction {
                runs: (leader.restriction.runs + below(rng, 3))
                    .saturating_sub(1)
                    .clamp(1, n),
                ..leader.restriction
            },
            _ => Restriction {
                group: any_subgroup(&all, rng),
                runs: n - below(rng, 2) * below(rng, n.div_ceil(2)),
            },
        };
        TabuAttempt {
            restriction,
            words: Vec::new(),
        }
    }

    fn group(&self, restriction: &Restriction) -> Vec<Symmetry> {
        let all = self.search.space.symmetries();
        let members = restriction
            .group
            .iter()
            .filter_map(|&number| all.get(number));
        Symmetry::group(&members.copied().collect::<Vec<_>>())
    }

    /// Once time is up, its graph is left unfinished, and is not searched.
    fn tabu_search(&self, restriction: &Restriction) -> TabuSearch {
        let chunks = self.words.chunks(POLLED_WORDS);
        let in_time = chunks.take_while(|_| !self.clock.expired()).flatten();
        let kept = in_time.filter(|word| word.runs().count() <= restriction.runs);
        TabuSearch::new(
            kept.copied(),
            &self.group(restriction),
            self.search.separation,
        )
    }

    fn record(&self, place: usize, attempt: TabuAttempt) {
        let state = &mut *lock(self.state);
        state.offer(&attempt.words);
        // An attempt that time cut short is made again if the run goes on.
        if !self.clock.expired() {
            state.rounds.ended.insert(place, attempt);
        }
        let filling = FILLING_WORK * (state.best.len() * self.words.len()) as f64;
        let cost = |round| work(round).max(filling);
        let before = |round: u32| (0..round.min(10_000)).map(cost).sum::<f64>();
        let round = state.rounds.finished;
        let done = before(round) + cost(round) * state.rounds.ended.len() as f64 / ATTEMPTS as f64;
        let share = self
            .clock
            .fraction()
            .max(done / before(self.search.round_budget()));
        (self.observe)(Method::Anneal, state.best.len(), share.min(1.0));
    }
}
