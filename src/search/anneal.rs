//! Simulated annealing with parallel restarts.
//!
//! Nobody knows beforehand whether a size wants many short chains or a few long ones, so chain k
//! runs (k + 1)^2 times as long as the first. A larger budget only adds chains to a smaller one's.

use std::collections::HashSet;
use std::ops::ControlFlow;

use super::Problem;
use super::chain::Chain;
use super::shortlist::Shortlist;
use super::weights::Weights;
use crate::code::Word;
use crate::distance::Spectrum;
use crate::parallel::{Clock, fold_in_order};
use crate::random::{self, Purpose};

/// The steps of the first chain, for each word of the code.
const STEPS_PER_WORD: u64 = 100;

pub(super) struct Annealing {
    pub problem: Problem,
    pub seed: u64,
    pub steps: u64,
    pub clock: Clock,
}

impl Annealing {
    /// Returns the list, and the best spectrum met even if it is short of the minimum distance.
    /// `observe` sees that spectrum and the share of the budget used.
    pub fn run(&self, mut observe: impl FnMut(&Spectrum, f64) + Send) -> (Shortlist, Spectrum) {
        let Problem { n, q, kind, .. } = self.problem;
        let weights = Weights::new(self.problem);
        let mut shortlist = Shortlist::new(self.problem);

        // A first chain climbs from a random code to the level where the others start.
        let rng = &mut random::generator(self.seed, Purpose::Annealing, u64::MAX);
        let drawn: Vec<Word> =
            rand::seq::index::sample(rng, 1 << n, q).iter().map(|value| Word::masked(value as u32, n)).collect();
        let start = Chain::new(self.problem, &weights, self.clock).run(&drawn, 1, self.before(1).min(self.steps), rng);
        let mut best = Spectrum::of_words(&start, kind);
        let level = best.min_distance();
        shortlist.offer(&start, &best);

        let worker = || {
            let (mut chain, start) = (Chain::new(self.problem, &weights, self.clock), &start);
            move |number: u64| {
                let spent = self.before(number + 1);
                (spent <= self.steps && !self.clock.expired()).then(|| {
                    let rng = &mut random::generator(self.seed, Purpose::Annealing, number);
                    let words = chain.run(start, level, spent - self.before(number), rng);
                    (Spectrum::of_words(&words, kind), words, spent)
                })
            }
        };
        fold_in_order(worker, |(spectrum, words, spent)| {
            shortlist.offer(&words, &spectrum);
            best = spectrum.min(best.clone());
            observe(&best, self.clock.fraction().max(spent as f64 / self.steps as f64));
            ControlFlow::Continue(())
        });
        self.fill(&mut shortlist, &weights);
        (shortlist, best)
    }

    /// The steps of all chains before this one.
    fn before(&self, chain: u64) -> u64 {
        (chain * (chain + 1) * (2 * chain + 1) / 6).saturating_mul(STEPS_PER_WORD * self.problem.q as u64)
    }

    /// Fills a short list with the best codes one swap away from those on it. Chains that all
    /// reach the same optimum leave it short.
    fn fill(&self, shortlist: &mut Shortlist, weights: &Weights) {
        let mut chain = Chain::new(self.problem, weights, self.clock);
        let mut expanded = HashSet::new();
        while shortlist.cutoff().is_none() {
            let fresh = shortlist.candidates().find(|candidate| expanded.insert(candidate.constituent.clone()));
            let Some(origin) = fresh.cloned() else { return };
            for words in chain.neighbours(origin.constituent.words(), origin.spectrum.min_distance(), self.problem.keep)
            {
                shortlist.offer(&words, &Spectrum::of_words(&words, self.problem.kind));
            }
        }
    }
}
