//! Parallel branch and bound over all codes of one size.
//!
//! It visits every code that is at least as good as the last one on the shortlist, so a run that
//! finishes proves the list and counts the codes that share the best spectrum.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use super::Problem;
use super::shortlist::Shortlist;
use super::symmetry::images;
use super::tree::{Judge, Tree};
use crate::code::Word;
use crate::distance::Spectrum;
use crate::parallel::{Clock, lock};
use crate::random::{self, Purpose};

/// A prime above any number of tasks. Stepping by it scatters the large tasks through the run, so
/// that the share of tasks done tells the time left.
const SCATTER: u64 = 2_654_435_761;

/// Calls a function with the number of 64-word blocks as a constant.
macro_rules! for_width {
    ($n:expr, $function:ident $arguments:tt) => {
        match $n {
            ..=6 => $function::<1> $arguments,
            7 => $function::<2> $arguments,
            8 => $function::<4> $arguments,
            9 => $function::<8> $arguments,
            10 => $function::<16> $arguments,
            _ => $function::<64> $arguments,
        }
    };
}

/// How far an exhaustive search came.
pub(super) struct Proof {
    pub shortlist: Shortlist,
    /// The number of codes with the best spectrum, if the search finished.
    pub optima: Option<u64>,
    pub nodes: u64,
    /// The share of the tasks that were finished.
    pub covered: f64,
}

/// Sees the best spectrum so far and the share of the work done.
pub(super) type Observer<'a> = &'a (dyn Fn(Option<&Spectrum>, f64) + Sync);

/// The level at which to search, and the highest count there that could enter the list.
fn target(problem: Problem, shortlist: &Shortlist) -> (usize, u64) {
    shortlist.cutoff().map_or((problem.min_distance, u64::MAX), |cutoff| {
        (cutoff.min_distance(), cutoff.counts()[cutoff.min_distance() - 1])
    })
}

/// Estimates the nodes that a proof of `shortlist` takes, or any number above `enough`.
pub(super) fn estimate(problem: Problem, shortlist: &Shortlist, enough: f64) -> f64 {
    fn probe<const W: usize>(problem: Problem, (level, budget): (usize, u64), enough: f64) -> f64 {
        Tree::<W>::new(problem, level).estimate(budget, enough, &mut random::generator(0, Purpose::Probing, 0))
    }
    for_width!(problem.n, probe(problem, target(problem, shortlist), enough))
}

/// Searches every code, starting from the codes already on `shortlist`.
pub(super) fn prove(problem: Problem, shortlist: Shortlist, clock: Clock, observe: Observer) -> Proof {
    let mut proof = Proof { shortlist, optima: None, nodes: 0, covered: 0.0 };
    // A list that outgrows its level ends the pass, and the next level prunes far more.
    while proof.optima.is_none() && !clock.expired() {
        proof = for_width!(problem.n, pass(problem, proof, clock, observe));
    }
    proof
}

struct Pass {
    problem: Problem,
    level: usize,
    clock: Clock,
    budget: AtomicU64,
    outgrown: AtomicBool,
    /// The list, and the codes met in this pass that share its best spectrum.
    found: Mutex<(Shortlist, u64)>,
}

fn pass<const W: usize>(problem: Problem, before: Proof, clock: Clock, observe: Observer) -> Proof {
    let (level, budget) = target(problem, &before.shortlist);
    let tree = Tree::<W>::new(problem, level);
    let pass = Pass {
        problem,
        level,
        clock,
        budget: budget.into(),
        outgrown: false.into(),
        found: Mutex::new((before.shortlist, 0)),
    };
    let (tasks, next, finished) = (tree.tasks(), AtomicU64::new(0), AtomicU64::new(0));
    let visited = rayon::broadcast(|_| {
        let mut walk = tree.walk();
        loop {
            let turn = next.fetch_add(1, Relaxed);
            if turn >= tasks || !tree.search(turn * SCATTER % tasks, &mut walk, &pass) {
                return walk.visited;
            }
            let done = finished.fetch_add(1, Relaxed) + 1;
            if done.is_multiple_of(tasks.div_ceil(4096)) {
                observe(lock(&pass.found).0.best(), clock.fraction().max(done as f64 / tasks as f64));
            }
        }
    });
    let (shortlist, optima) = lock(&pass.found).clone();
    let finished = finished.into_inner();
    Proof {
        shortlist,
        optima: (finished == tasks).then_some(optima),
        nodes: before.nodes + visited.iter().sum::<u64>(),
        covered: if finished == tasks { 1.0 } else { finished as f64 / tasks as f64 },
    }
}

impl Judge for Pass {
    fn budget(&self) -> Option<u64> {
        (!self.outgrown.load(Relaxed) && !self.clock.expired()).then(|| self.budget.load(Relaxed))
    }

    fn accept(&self, words: &[Word]) {
        let spectrum = Spectrum::of_words(words, self.problem.kind);
        let (shortlist, optima) = &mut *lock(&self.found);
        if !shortlist.admits(&spectrum) {
            return;
        }
        if shortlist.best().is_none_or(|best| spectrum < *best) {
            *optima = 0;
        }
        shortlist.offer(words, &spectrum);
        if shortlist.best() == Some(&spectrum) {
            // The search meets every image that holds the root. The first of those counts for all.
            let images = images(words);
            let first = images.iter().find(|image| image.contains(&words[0]));
            if first.is_some_and(|first| words.iter().all(|word| first.contains(word))) {
                *optima += images.len() as u64;
            }
        }
        match target(self.problem, shortlist) {
            (level, budget) if level == self.level => self.budget.store(budget, Relaxed),
            _ => self.outgrown.store(true, Relaxed),
        }
    }
}
