//! Parallel branch and bound over all codes of one size.
//!
//! It visits every code that is at least as good as the last one on the shortlist, so a run that
//! finishes proves the list and counts the codes that share the best spectrum.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use super::exhaustive_state::{ExhaustiveState, Optima, SubtreeState};
use super::outcome::ProgressObserver;
use super::tree::{SpectrumTree, TreeCursor};
use super::{Progress, Search};
use crate::code::Word;
use crate::distance::Spectrum;
use crate::parallel::{Clock, Pulse, lock};
use crate::search::Method;
use crate::search::symmetry::{Symmetry, images};
use crate::search::workers::on_every_thread;
use crate::shard::Shard;

/// How many nodes are visited between two looks at the budget and the clock: a power of two.
const POLL: u64 = 1024;

/// The most finished subtrees that are reported at one level.
const REPORTS: u64 = 4096;

/// Goes on with this shard's part of the search, if one is begun, until it is done or time is up.
pub(super) fn prove(
    search: &Search,
    state: &Mutex<Option<ExhaustiveState>>,
    clock: Clock,
    observe: ProgressObserver,
) {
    while !clock.expired() {
        let Some(mut known) = lock(state)
            .clone()
            .filter(|known| known.proven_optima().is_none())
        else {
            return;
        };
        // A list that outgrows its level starts the search again, and the next level prunes far more.
        let (level, budget) = known.shortlist.target();
        if level != known.level {
            known = ExhaustiveState {
                nodes: known.nodes,
                cut: if search.shard == Shard::WHOLE {
                    level
                } else {
                    known.cut
                },
                ..ExhaustiveState::new(known.shortlist)
            };
        }
        let at_level = LevelSearch {
            search,
            group: search.problem.space.symmetries(),
            tree: SpectrumTree::new(&search.problem, known.cut, level),
            state,
            clock,
            observe,
            budget: budget.into(),
            outgrown: false.into(),
        };
        at_level.run(known);
    }
}

/// What the threads share while they search at one level.
struct LevelSearch<'a> {
    search: &'a Search,
    group: Vec<Symmetry>,
    tree: SpectrumTree,
    state: &'a Mutex<Option<ExhaustiveState>>,
    clock: Clock,
    observe: ProgressObserver<'a>,
    budget: AtomicU64,
    outgrown: AtomicBool,
}

impl LevelSearch<'_> {
    fn run(&self, mut known: ExhaustiveState) {
        let subtrees = self.search.shard.share(self.tree.subtrees.count());
        known.subtrees = Some(subtrees);
        known.begun = known.begun.min(subtrees);
        known.running.retain(|&turn, _| turn < subtrees);
        let waiting = Mutex::new(known.running.clone());
        *lock(self.state) = Some(known);
        let claim = || {
            if let Some(resumed) = lock(&waiting).pop_first() {
                return Some(resumed);
            }
            let mut state = lock(self.state);
            let state = state.as_mut().filter(|state| state.begun < subtrees)?;
            let turn = state.begun;
            state.begun += 1;
            state.running.insert(turn, SubtreeState::default());
            Some((turn, SubtreeState::default()))
        };
        on_every_thread(&|| {
            let mut cursor = self.tree.cursor(0);
            let mut pulse = Pulse::start();
            while let Some((turn, subtree)) = claim()
                && let Some(optima) = self.finish(&mut cursor, &mut pulse, turn, subtree)
                && let Some(state) = &mut *lock(self.state)
            {
                state.running.remove(&turn);
                state.nodes += cursor.position.visited;
                state.optima.add(&optima);
                if turn.is_multiple_of(subtrees.div_ceil(REPORTS)) {
                    self.report(state);
                }
            }
        });
    }

    /// Searches the rest of one subtree, and returns the best codes in all of it. `None` if it was stopped.
    fn finish(
        &self,
        cursor: &mut TreeCursor,
        pulse: &mut Pulse,
        turn: u64,
        mut subtree: SubtreeState,
    ) -> Option<Optima> {
        let number = self.tree.subtrees.scattered(self.search.shard.item(turn));
        if !cursor.enter(number, &subtree.path) {
            return Some(subtree.optima);
        }
        cursor.position.budget = self.budget()?;
        loop {
            if cursor.is_at_code() || cursor.position.visited % POLL == POLL - 1 {
                let budget = self.budget();
                if budget.is_none() || pulse.due() {
                    subtree.path = cursor.path();
                    let mut state = lock(self.state);
                    let state = state.as_mut()?;
                    state.nodes += std::mem::take(&mut cursor.position.visited);
                    self.report(state);
                    state.running.insert(turn, subtree.clone());
                }
                cursor.position.budget = budget?;
            }
            if cursor.is_at_code() {
                subtree.optima.add(&Optima(self.accept(&cursor.code())));
            }
            let next_poll = (cursor.position.visited + 1) | (POLL - 1);
            if cursor.advance(next_poll).is_none() {
                return Some(subtree.optima);
            }
        }
    }

    /// The highest cost still of interest, or `None` to stop.
    fn budget(&self) -> Option<u64> {
        (!self.outgrown.load(Relaxed) && !self.clock.expired()).then(|| self.budget.load(Relaxed))
    }

    /// Offers a whole code, whose first word is its root. If it is among the best, returns its
    /// spectrum and the number of codes that it counts for.
    fn accept(&self, words: &[Word]) -> Option<(Spectrum, u64)> {
        let spectrum = Spectrum::of_words(words, self.search.problem.kind);
        if let Some(state) = &mut *lock(self.state) {
            state.shortlist.offer(&self.group, words, &spectrum);
            match state.shortlist.target() {
                (level, budget) if level == state.level => self.budget.store(budget, Relaxed),
                _ => self.outgrown.store(true, Relaxed),
            }
            if state.shortlist.best() != Some(&spectrum) {
                return None;
            }
        }
        // The search meets every image that holds the root. The first of those counts for all.
        let images = images(&self.group, words);
        let first = images.iter().find(|image| image.contains(&words[0]))?;
        let is_first = words.iter().all(|word| first.contains(word));
        is_first.then_some((spectrum, images.len() as u64))
    }

    fn report(&self, state: &ExhaustiveState) {
        (self.observe)(Progress {
            method: Method::Exhaustive,
            best: state.shortlist.best(),
            fraction: self.clock.fraction().max(state.covered()),
        });
    }
}
