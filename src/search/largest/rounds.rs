//! Rounds of local search, which find out as they go which symmetries suit the problem.
//!
//! Half of each round goes on from the best codes of the round before, one for each recipe. The
//! rest tries those recipes afresh, or new ones.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Mutex;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::local::Graph;
use super::{Largest, LargestState, SCOUTING_ROUNDS};
use crate::code::Word;
use crate::parallel::{Clock, lock};
use crate::random::{self, Generator, Purpose, below};
use crate::search::symmetry::Symmetry;

const ATTEMPTS: usize = 16;
const LEADERS: usize = 6;

/// The words that enter a graph between two looks at the clock.
const POLLED_WORDS: usize = 4096;

/// The work of an attempt in the first round, its growth, and its limit, which is a few seconds.
const FIRST_WORK: f64 = 2e7;
const GROWTH: f64 = 1.5;
const MOST_WORK: f64 = 1.5e10;

/// Every attempt makes a whole code, which takes about this much work for each of its words and each
/// word of the space. In a large space that outweighs the rest.
const FILLING_WORK: f64 = 3.0;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Rounds {
    pub finished: u32,
    /// The best of the last round, largest first.
    leaders: Vec<Attempt>,
    /// The attempts of the present round that have ended, by their place.
    ended: BTreeMap<usize, Attempt>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Attempt {
    recipe: Recipe,
    words: Vec<Word>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
struct Recipe {
    /// The code is a union of orbits of this group, given by the numbers of its members.
    group: Vec<usize>,
    /// Words of many runs are near many others, so those with more than this are left out.
    runs: usize,
}

fn work(round: u32) -> f64 {
    (FIRST_WORK * GROWTH.powf(f64::from(round))).min(MOST_WORK)
}

impl Largest {
    /// Runs the rounds before round `until`, of `rounds` in all.
    pub(super) fn climb(
        &self,
        words: &[Word],
        state: &Mutex<LargestState>,
        (until, rounds, clock): (u32, u32, Clock),
        observe: &(dyn Fn(usize, f64) + Sync),
    ) {
        loop {
            let LargestState {
                best,
                rounds: known,
                ..
            } = lock(state).clone();
            let reached =
                known.ended.is_empty() && self.target.is_some_and(|target| best.len() >= target);
            if known.finished >= until || reached || clock.expired() {
                return;
            }
            let round = u64::from(known.finished);
            let seed = random::hash(
                self.seed,
                Purpose::Largest,
                if known.finished < SCOUTING_ROUNDS {
                    round
                } else {
                    self.shard.item(round)
                },
            );
            (0..ATTEMPTS)
                .filter(|place| !known.ended.contains_key(place) && !clock.expired())
                .par_bridge()
                .for_each(|place| {
                    let attempt = self.attempt(
                        words,
                        &known,
                        place,
                        &mut random::generator(seed, Purpose::Largest, place as u64),
                        clock,
                    );
                    let state = &mut *lock(state);
                    state.offer(&attempt.words);
                    // An attempt that time cut short is made again if the run goes on.
                    state
                        .rounds
                        .ended
                        .extend((!clock.expired()).then_some((place, attempt)));
                    let cost = |round: u32| {
                        work(round).max(FILLING_WORK * (state.best.len() * words.len()) as f64)
                    };
                    let before = |round: u32| (0..round.min(10_000)).map(cost).sum::<f64>();
                    let done = before(known.finished)
                        + cost(known.finished) * state.rounds.ended.len() as f64 / ATTEMPTS as f64;
                    observe(
                        state.best.len(),
                        clock.fraction().max(done / before(rounds)).min(1.0),
                    );
                });
            let rounds = &mut lock(state).rounds;
            if rounds.ended.len() >= ATTEMPTS {
                let mut attempts: Vec<Attempt> = std::mem::take(&mut rounds.ended)
                    .into_values()
                    .rev()
                    .collect();
                attempts.sort_by_key(|attempt| Reverse(attempt.words.len()));
                rounds.leaders.clear();
                for attempt in attempts {
                    let fresh = rounds.leaders.len() < LEADERS
                        && rounds
                            .leaders
                            .iter()
                            .all(|leader| leader.recipe != attempt.recipe);
                    rounds.leaders.extend(fresh.then_some(attempt));
                }
                rounds.finished += 1;
            }
        }
    }

    fn attempt(
        &self,
        words: &[Word],
        known: &Rounds,
        place: usize,
        rng: &mut Generator,
        clock: Clock,
    ) -> Attempt {
        let (all, n) = (self.space.symmetries(), self.space.n());
        let members = |group: &[usize]| {
            group
                .iter()
                .filter_map(|&number| all.get(number).copied())
                .collect::<Vec<_>>()
        };
        let generated = |from: &[Symmetry], rng: &mut Generator| {
            let generators: Vec<Symmetry> = (0..[1, 1, 2, 2, 3][below(rng, 5)])
                .map(|_| from[below(rng, from.len())])
                .collect();
            let group = Symmetry::group(&generators);
            (0..all.len())
                .filter(|&number| group.contains(&all[number]))
                .collect()
        };
        let leader = known
            .leaders
            .get(place % LEADERS % known.leaders.len().max(1));
        let (recipe, start) = match (place, leader) {
            (..LEADERS, Some(leader)) => (leader.recipe.clone(), &leader.words[..]),
            // With fewer symmetries and all words, a code has more ways to grow.
            (LEADERS..8, Some(leader)) => {
                let group = generated(&Symmetry::group(&members(&leader.recipe.group)), rng);
                (
                    Recipe {
                        group: if place == LEADERS { vec![0] } else { group },
                        runs: n,
                    },
                    &leader.words[..],
                )
            }
            (12.., Some(leader)) => {
                let runs = (leader.recipe.runs + below(rng, 3))
                    .saturating_sub(1)
                    .clamp(1, n);
                (
                    Recipe {
                        runs,
                        ..leader.recipe.clone()
                    },
                    &[][..],
                )
            }
            _ => (
                Recipe {
                    group: generated(&all, rng),
                    runs: n - below(rng, 2) * below(rng, n.div_ceil(2)),
                },
                &[][..],
            ),
        };
        // Once time is up, the graph is left unfinished and is not searched.
        let in_time = words
            .chunks(POLLED_WORDS)
            .take_while(|_| !clock.expired())
            .flatten();
        let kept = in_time
            .copied()
            .filter(|word| word.runs().count() <= recipe.runs);
        let graph = Graph::new(
            kept,
            &Symmetry::group(&members(&recipe.group)),
            self.separation,
        );
        Attempt {
            words: graph.search(start, work(known.finished), rng, clock),
            recipe,
        }
    }
}
