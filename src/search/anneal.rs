//! Simulated annealing with parallel restarts.
//!
//! Nobody knows beforehand whether a size wants many short chains or a few long ones, so chain k
//! runs (k + 1)^2 times as long as the first. A larger budget only adds chains to a smaller one's.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::time::Duration;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::chain::{Chain, Progress};
use super::fill::fill;
use super::shortlist::Shortlist;
use super::space::Listing;
use super::symmetry::Symmetry;
use super::trim::best_start;
use super::weights::Weights;
use super::{Problem, Search};
use crate::code::Word;
use crate::distance::Spectrum;
use crate::parallel::{Clock, lock};
use crate::random::{self, Purpose};
use crate::shard::Shard;

/// The steps of the first chain, for each word of the code.
const STEPS_PER_WORD: u64 = 100;

/// The number of the chain that climbs greedily from a random code to the level where the others start.
const PILOT: u64 = u64::MAX;
const PILOT_SHORTER: u64 = 10;

/// Filling the list may overrun a time limit by the first of these and a fiftieth of the limit, up to the second.
const LEAST_GRACE: Duration = Duration::from_millis(200);
const MOST_GRACE: Duration = Duration::from_secs(1);

/// All chains so far. Their results are a set, so the order in which they end does not matter.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Chains {
    /// The pilot's result, and its minimum distance.
    start: Option<(Vec<Word>, usize)>,
    /// No chain below this is left to start.
    next: u64,
    running: BTreeMap<u64, Progress>,
    pub shortlist: Shortlist,
    /// The best spectrum met, even if it is short of the minimum distance.
    pub best: Option<Spectrum>,
}

impl Chains {
    pub fn new(problem: Problem) -> Self {
        Self {
            start: None,
            next: 0,
            running: BTreeMap::new(),
            shortlist: Shortlist::new(problem),
            best: None,
        }
    }

    /// Whether chains that were read from a file belong to `problem`.
    pub fn fits(&self, problem: Problem) -> bool {
        let starts = |(words, level): &(Vec<Word>, usize)| {
            Progress::new(
                words,
                *level,
                0,
                random::generator(0, Purpose::Annealing, 0),
            )
            .fits(problem)
        };
        self.shortlist.fits(problem)
            && self.start.iter().all(starts)
            && self.running.values().all(|progress| progress.fits(problem))
    }

    /// Takes in what another shard has found.
    pub fn merge(&mut self, other: &Self) {
        self.shortlist.merge(&other.shortlist);
        self.running.extend(other.running.clone());
        self.best = self.best.take().into_iter().chain(other.best.clone()).min();
    }

    fn offer(&mut self, group: &[Symmetry], words: &[Word], spectrum: Spectrum) {
        self.shortlist.offer(group, words, &spectrum);
        self.best = self.best.take().into_iter().chain([spectrum]).min();
    }
}

#[derive(Debug)]
pub(super) struct Annealing {
    problem: Problem,
    seed: u64,
    clock: Clock,
    weights: Weights,
    group: Vec<Symmetry>,
    /// The code that the pilot starts from, unless it is to be a random one.
    given: Option<Vec<Word>>,
}

impl Annealing {
    pub fn new(search: &Search, clock: Clock) -> Self {
        let Search { problem, seed, .. } = *search;
        let given = best_start(&search.starts, problem, clock);
        let listing = Listing::new(&problem.space, seed, given.as_deref().unwrap_or_default());
        Self {
            problem,
            seed,
            clock,
            weights: Weights::new(problem, listing),
            group: problem.space.symmetries(),
            given,
        }
    }

    /// Goes on with this shard's chains until all chains together would pass `steps`.
    /// `observe` sees the best spectrum and the share of the budget used.
    pub fn run(
        &self,
        chains: &Mutex<Option<Chains>>,
        steps: u64,
        shard: Shard,
        observe: &(dyn Fn(Option<&Spectrum>, f64) + Sync),
    ) {
        // A start that was cut down in haste is not the one that a resumed run will have.
        if self.given.is_some() && self.clock.expired() {
            return;
        }
        let Problem { q, kind, .. } = self.problem;
        let with = |change: &mut dyn FnMut(&mut Chains)| {
            let chains = &mut *lock(chains);
            let chains = chains.get_or_insert_with(|| Chains::new(self.problem));
            change(chains);
            let begun = chains
                .running
                .keys()
                .next()
                .map_or(chains.next, |&first| first.min(chains.next));
            observe(
                chains.best.as_ref(),
                self.clock
                    .fraction()
                    .max(self.before(begun) as f64 / steps as f64)
                    .min(1.0),
            );
        };
        let finish = |chain: &mut Chain, number: u64, mut progress: Progress| {
            let publish = |progress: &Progress| {
                with(&mut |chains| drop(chains.running.insert(number, progress.clone())))
            };
            chain.run(&mut progress, publish);
            if !progress.is_done() {
                return publish(&progress);
            }
            let spectrum = Spectrum::of_words(&progress.best, kind);
            with(&mut |chains| {
                chains.running.remove(&number);
                chains.offer(&self.group, &progress.best, spectrum.clone());
                chains
                    .start
                    .get_or_insert_with(|| (progress.best.clone(), spectrum.min_distance()));
            });
        };
        let known = || {
            lock(chains)
                .clone()
                .unwrap_or_else(|| Chains::new(self.problem))
        };

        if let Chains {
            start: None,
            mut running,
            ..
        } = known()
        {
            let pilot = running.remove(&PILOT).unwrap_or_else(|| {
                let mut rng = random::generator(self.seed, Purpose::Annealing, PILOT);
                let listed = &self.weights.listing.words;
                let (words, level) = match &self.given {
                    Some(words) => (
                        words.clone(),
                        Spectrum::of_words(words, kind).min_distance(),
                    ),
                    None => (
                        rand::seq::index::sample(&mut rng, listed.len(), q)
                            .iter()
                            .map(|index| listed[index])
                            .collect(),
                        1,
                    ),
                };
                Progress::new(&words, level, self.before(1) / PILOT_SHORTER, rng).greedy()
            });
            finish(
                &mut Chain::new(self.problem, &self.weights, self.clock),
                PILOT,
                pilot,
            );
        }
        let Chains {
            start: Some((start, level)),
            running,
            ..
        } = known()
        else {
            return;
        };
        let waiting = Mutex::new(running);
        let claim = || {
            let mut claimed = lock(&waiting).pop_first();
            with(&mut |chains| {
                let number = shard.item(shard.share(chains.next));
                if claimed.is_none() && self.before(number + 1) <= steps {
                    let rng = random::generator(self.seed, Purpose::Annealing, number);
                    let progress = Progress::new(
                        &start,
                        level,
                        self.before(number + 1) - self.before(number),
                        rng,
                    );
                    chains.running.insert(number, progress.clone());
                    (chains.next, claimed) = (number + 1, Some((number, progress)));
                }
            });
            claimed
        };
        rayon::broadcast(|_| {
            let mut chain = Chain::new(self.problem, &self.weights, self.clock);
            while !self.clock.expired()
                && let Some((number, progress)) = claim()
            {
                finish(&mut chain, number, progress);
            }
        });
    }

    /// The result so far, with the chains that time cut short, and a list as full as it can be made.
    pub fn conclude(&self, chains: Option<Chains>) -> Chains {
        let mut chains = chains.unwrap_or_else(|| Chains::new(self.problem));
        let unfinished = std::mem::take(&mut chains.running)
            .into_values()
            .map(|progress| progress.best);
        let mut codes: Vec<Vec<Word>> = unfinished.chain(self.given.clone()).collect();
        codes.dedup();
        let spectra: Vec<_> = codes
            .par_iter()
            .map(|words| Spectrum::of_words(words, self.problem.kind))
            .collect();
        for (words, spectrum) in codes.iter().zip(spectra) {
            chains.offer(&self.group, words, spectrum);
        }
        let grace = (LEAST_GRACE + self.clock.elapsed() / 50).min(MOST_GRACE);
        let clock = Clock::start(self.clock.left().map(|left| left.saturating_add(grace)));
        fill(&mut chains.shortlist, self.problem, &self.weights, clock);
        chains
    }

    /// About how many steps an unsharded run has made.
    pub fn steps_done(&self, chains: &Chains) -> u64 {
        let planned = self.before(1) / PILOT_SHORTER + self.before(chains.next);
        planned.saturating_sub(chains.running.values().map(Progress::steps_left).sum())
    }

    /// The steps of all chains before this one.
    fn before(&self, chain: u64) -> u64 {
        let chain = u128::from(chain.min(1 << 30));
        let steps = chain * (chain + 1) * (2 * chain + 1) / 6
            * u128::from(STEPS_PER_WORD)
            * self.problem.q as u128;
        steps.try_into().unwrap_or(u64::MAX)
    }
}
