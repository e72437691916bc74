//! Parallel branch and bound over all codes of one size.
//!
//! It visits every code that is at least as good as the last one on the shortlist, so a run that
//! finishes proves the list and counts the codes that share the best spectrum.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use serde::{Deserialize, Serialize};

use super::Problem;
use super::bound::{SCATTER, for_width};
use super::shortlist::Shortlist;
use super::symmetry::{Symmetry, images};
use super::tree::{Judge, Path, Tree};
use crate::code::Word;
use crate::distance::Spectrum;
use crate::parallel::{Clock, lock};
use crate::random::{self, Purpose};
use crate::shard::Shard;

/// How far an exhaustive search has come.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Proof {
    pub shortlist: Shortlist,
    pub nodes: u64,
    /// The level whose tasks are shared out, and the level searched.
    cut: usize,
    level: usize,
    /// This shard's tasks, once the tree is built; those handed out; and those under way.
    tasks: Option<u64>,
    begun: u64,
    running: BTreeMap<u64, Place>,
    /// Those met in finished tasks.
    optima: Optima,
}

/// Where a task stands.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
struct Place {
    path: Path,
    /// Those met before `path`. Kept with it, they are counted once however often the task is resumed.
    optima: Optima,
}

/// The best spectrum met, and how many codes have it.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
struct Optima(Option<(Spectrum, u64)>);

impl Optima {
    fn add(&mut self, other: Self) {
        match (&mut self.0, other.0) {
            (Some((best, count)), Some((spectrum, more))) if spectrum == *best => *count += more,
            (best, other) => *best = best.take().into_iter().chain(other).min(),
        }
    }
}

impl Proof {
    /// A search of every code, starting from the codes already on `shortlist`.
    pub fn new(problem: Problem, shortlist: Shortlist) -> Self {
        let (level, _) = target(problem, &shortlist);
        let (running, optima) = Default::default();
        Self {
            shortlist,
            nodes: 0,
            cut: level,
            level,
            tasks: None,
            begun: 0,
            running,
            optima,
        }
    }

    /// Whether a proof that was read from a file belongs to `problem`.
    pub fn fits(&self, problem: Problem) -> bool {
        let within = |Place { path, .. }: &Place| {
            path.len() + 2 <= problem.q
                && path.iter().all(|(word, _)| *word < problem.space.count())
        };
        self.shortlist.fits(problem)
            && problem.is_enumerable()
            && (1..=self.level).contains(&self.cut)
            && self.running.values().all(within)
            && self.running.keys().all(|&turn| turn < self.begun)
    }

    fn finished(&self) -> u64 {
        self.begun.saturating_sub(self.running.len() as u64)
    }

    /// The number of codes with the best spectrum, if the search has finished.
    pub fn optima(&self) -> Option<u64> {
        let best = self
            .optima
            .0
            .as_ref()
            .filter(|(spectrum, _)| Some(spectrum) == self.shortlist.best());
        (self.tasks == Some(self.finished())).then(|| best.map_or(0, |&(_, count)| count))
    }

    /// The share of the tasks that are finished.
    pub fn covered(&self) -> f64 {
        self.tasks.map_or(0.0, |tasks| {
            if tasks == 0 {
                1.0
            } else {
                self.finished() as f64 / tasks as f64
            }
        })
    }

    /// Adds up the shards' proofs. `None` stands for a shard that has none, and leaves a gap.
    pub fn merged(shards: &[Option<&Self>]) -> Option<Self> {
        let first = *shards.iter().flatten().next()?;
        let (running, optima) = Default::default();
        let mut sum = Self {
            nodes: 0,
            tasks: Some(0),
            begun: 0,
            running,
            optima,
            ..first.clone()
        };
        for shard in shards {
            // Another cut shares out the codes differently, so it proves nothing here.
            let part = shard.filter(|shard| shard.cut == first.cut);
            let tasks = part
                .and_then(|part| part.tasks)
                .unwrap_or(first.tasks.unwrap_or(0).max(1));
            sum.tasks = sum.tasks.map(|sum| sum + tasks);
            sum.begun += part.map_or(0, Self::finished);
            if let Some(shard) = shard {
                sum.shortlist.merge(&shard.shortlist);
                sum.optima.add(shard.optima.clone());
                sum.nodes += shard.nodes;
            }
        }
        Some(sum)
    }
}

/// Sees the best spectrum so far and the share of the work done.
pub(super) type Observer<'a> = &'a (dyn Fn(Option<&Spectrum>, f64) + Sync);

/// The level at which to search, and the highest count there that could enter the list.
fn target(problem: Problem, shortlist: &Shortlist) -> (usize, u64) {
    shortlist
        .cutoff()
        .map_or((problem.min_distance, u64::MAX), |cutoff| {
            (
                cutoff.min_distance(),
                cutoff.counts()[cutoff.min_distance() - 1],
            )
        })
}

/// Estimates the nodes that a proof of `shortlist` takes, or any number above `enough`.
/// The estimate means nothing if time runs out.
pub(super) fn estimate(problem: Problem, shortlist: &Shortlist, enough: f64, clock: Clock) -> f64 {
    fn probe<const W: usize>(
        problem: Problem,
        (level, budget): (usize, u64),
        enough: f64,
        clock: Clock,
    ) -> f64 {
        Tree::<W>::new(problem, level, level).estimate(
            budget,
            enough,
            &mut random::generator(0, Purpose::Probing, 0),
            clock,
        )
    }
    for_width!(
        problem.space.count(),
        probe(problem, target(problem, shortlist), enough, clock)
    )
}

/// Goes on with this shard's part of the proof, if there is one, until it is done or time is up.
pub(super) fn prove(
    problem: Problem,
    proof: &Mutex<Option<Proof>>,
    shard: Shard,
    clock: Clock,
    observe: Observer,
) {
    while !clock.expired() {
        let before = match &mut *lock(proof) {
            Some(proof) if proof.optima().is_none() => {
                // A list that outgrows its level starts the search again, and the next level prunes far more.
                let (level, _) = target(problem, &proof.shortlist);
                if level != proof.level {
                    let cut = if shard == Shard::WHOLE {
                        level
                    } else {
                        proof.cut
                    };
                    *proof = Proof {
                        nodes: proof.nodes,
                        cut,
                        ..Proof::new(problem, proof.shortlist.clone())
                    };
                }
                proof.clone()
            }
            _ => return,
        };
        let budget = target(problem, &before.shortlist).1.into();
        let pass = Pass {
            problem,
            group: problem.space.symmetries(),
            proof,
            shard,
            clock,
            observe,
            budget,
            outgrown: false.into(),
        };
        for_width!(problem.space.count(), run(&pass, before));
    }
}

/// The search at one level.
struct Pass<'a> {
    problem: Problem,
    group: Vec<Symmetry>,
    proof: &'a Mutex<Option<Proof>>,
    shard: Shard,
    clock: Clock,
    observe: Observer<'a>,
    budget: AtomicU64,
    outgrown: AtomicBool,
}

impl Pass<'_> {
    fn with<T>(&self, change: impl FnOnce(&mut Proof) -> Option<T>) -> Option<T> {
        lock(self.proof).as_mut().and_then(change)
    }

    fn report(&self, proof: &Proof) {
        (self.observe)(
            proof.shortlist.best(),
            self.clock.fraction().max(proof.covered()),
        );
    }
}

fn run<const W: usize>(pass: &Pass, before: Proof) {
    let tree = Tree::<W>::new(pass.problem, before.cut, before.level);
    let tasks = pass.shard.share(tree.tasks());
    pass.with(|proof| {
        proof.begun = proof.begun.min(tasks);
        proof.running.retain(|&turn, _| turn < tasks);
        proof.tasks.replace(tasks)
    });
    let waiting = Mutex::new(before.running.into_iter().filter(|&(turn, _)| turn < tasks));
    let fresh = |proof: &mut Proof| {
        let turn = Some(proof.begun).filter(|&turn| turn < tasks)?;
        proof.begun += 1;
        proof.running.insert(turn, Place::default());
        Some((turn, Place::default()))
    };
    rayon::broadcast(|_| {
        let mut walk = tree.walk();
        loop {
            let resumed = lock(&waiting).next();
            let Some((turn, Place { path, optima })) = resumed.or_else(|| pass.with(fresh)) else {
                return;
            };
            let mut task = Task { pass, turn, optima };
            let number = pass.shard.item(turn) * SCATTER % tree.tasks();
            let Some(visited) = tree.search(number, &path, &mut walk, &mut task) else {
                return;
            };
            pass.with(|proof| {
                proof.running.remove(&turn);
                proof.nodes += visited;
                proof.optima.add(task.optima);
                turn.is_multiple_of(tasks.div_ceil(4096))
                    .then(|| pass.report(proof))
            });
        }
    });
}

/// One thread's work on one task.
struct Task<'a> {
    pass: &'a Pass<'a>,
    turn: u64,
    optima: Optima,
}

impl Judge for Task<'_> {
    fn budget(&self) -> Option<u64> {
        let pass = self.pass;
        (!pass.outgrown.load(Relaxed) && !pass.clock.expired()).then(|| pass.budget.load(Relaxed))
    }

    fn accept(&mut self, words: &[Word]) {
        let (pass, spectrum) = (self.pass, Spectrum::of_words(words, self.pass.problem.kind));
        let is_best = pass.with(|proof| {
            proof.shortlist.offer(&pass.group, words, &spectrum);
            match target(pass.problem, &proof.shortlist) {
                (level, budget) if level == proof.level => pass.budget.store(budget, Relaxed),
                _ => pass.outgrown.store(true, Relaxed),
            }
            Some(proof.shortlist.best() == Some(&spectrum))
        });
        if is_best == Some(true) {
            // The search meets every image that holds the root. The first of those counts for all.
            let images = images(&pass.group, words);
            let first = images.iter().find(|image| image.contains(&words[0]));
            if first.is_some_and(|first| words.iter().all(|word| first.contains(word))) {
                self.optima
                    .add(Optima(Some((spectrum, images.len() as u64))));
            }
        }
    }

    fn publish(&mut self, path: Path, visited: u64) {
        self.pass.with(|proof| {
            proof.nodes += visited;
            self.pass.report(proof);
            proof.running.insert(
                self.turn,
                Place {
                    path,
                    optima: self.optima.clone(),
                },
            )
        });
    }
}
