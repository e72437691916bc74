//! Exact search for a larger code than the best one known: branch and bound with colouring.
//!
//! A code holds at most one word from any class of words that are all too near each other, so the
//! number of classes that cover the candidates bounds what they can add. As in the spectrum search,
//! each orbit's leading word is a root, and a task is a root and a second word.

use std::array::from_fn;
use std::collections::BTreeSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use serde::{Deserialize, Serialize};

use super::{Largest, LargestState};
use crate::code::Word;
use crate::distance::Crowd;
use crate::parallel::{Clock, lock};
use crate::search::bound::{SCATTER, Set, both, for_width, is_empty};
use crate::search::symmetry::orbit;

/// The share of the tasks that are tried to tell whether all can be done.
const SAMPLE: u64 = 300;

/// The most work for that sample, which is a few seconds.
const MOST_SAMPLED: f64 = 3e7;

/// How far an exact search has come.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Proof {
    pub nodes: u64,
    /// This shard's tasks, those handed out, and those under way.
    tasks: u64,
    begun: u64,
    running: BTreeSet<u64>,
}

impl Proof {
    pub fn is_finished(&self) -> bool {
        self.begun >= self.tasks && self.running.is_empty()
    }

    /// Adds up the shards' proofs. `None` stands for a shard that has none, and leaves a gap.
    pub fn merged(shards: &[Option<&Self>]) -> Option<Self> {
        let nodes = shards
            .iter()
            .flatten()
            .map(|proof| proof.nodes)
            .reduce(u64::saturating_add)?;
        let begun = shards
            .iter()
            .flatten()
            .filter(|proof| proof.is_finished())
            .count() as u64;
        Some(Self {
            nodes,
            tasks: shards.len() as u64,
            begun,
            running: BTreeSet::new(),
        })
    }
}

struct Tree<const W: usize> {
    words: Vec<Word>,
    /// The words too near each word, itself left out.
    conflicts: Vec<Set<W>>,
    /// Each root with the words that may follow it, and the number of tasks up to and including it.
    roots: Vec<(usize, Set<W>, u64)>,
}

fn members<const W: usize>(set: Set<W>) -> impl DoubleEndedIterator<Item = usize> {
    (0..64 * W).filter(move |member| set[member / 64] >> (member % 64) & 1 == 1)
}

fn without<const W: usize>(set: &Set<W>, other: &Set<W>) -> Set<W> {
    from_fn(|block| set[block] & !other[block])
}

fn remove<const W: usize>(set: &mut Set<W>, member: usize) {
    set[member / 64] &= !(1 << (member % 64));
}

impl<const W: usize> Tree<W> {
    fn new(search: &Largest, words: &[Word]) -> Self {
        let group = search.space.symmetries();
        let (mut words, mut tree) = (words.to_vec(), Self::of(search, words));
        // A word that is near all that a neighbour is near can give way to that neighbour. Whole
        // orbits are dropped, so that the symmetries remain.
        let mut alive = tree.all();
        for index in (0..words.len()).chain(0..words.len()) {
            let (images, near) = (
                orbit(&group, words[index]),
                both(&tree.conflicts[index], &alive),
            );
            let mut beyond = without(&alive, &near);
            remove(&mut beyond, index);
            let serves = |other: usize| {
                let others = &tree.conflicts[other];
                (0..W).all(|block| others[block] & beyond[block] == 0)
                    && !images.contains(&words[other])
            };
            if members(near).any(serves) {
                images
                    .iter()
                    .filter_map(|image| words.binary_search(image).ok())
                    .for_each(|image| remove(&mut alive, image));
            }
        }
        // The word with most conflicts among those left goes last, again and again, which keeps the classes few.
        let degree = |near: &Set<W>| {
            both(near, &alive)
                .iter()
                .map(|block| block.count_ones())
                .sum()
        };
        let mut degrees: Vec<u32> = tree.conflicts.iter().map(degree).collect();
        let mut order = Vec::new();
        while let Some(last) = members(alive).max_by_key(|&index| degrees[index]) {
            remove(&mut alive, last);
            for neighbour in members(both(&tree.conflicts[last], &alive)) {
                degrees[neighbour] -= 1;
            }
            order.push(words[last]);
        }
        words = order.into_iter().rev().collect();
        tree = Self::of(search, &words);

        let (mut left, mut tasks) = (tree.all(), 0);
        while let Some(root) = members(left).next_back() {
            remove(&mut left, root);
            let (seconds, images) = (
                without(&left, &tree.conflicts[root]),
                orbit(&group, words[root]),
            );
            tasks += members(seconds).count() as u64;
            tree.roots.push((root, seconds, tasks));
            members(left)
                .filter(|&index| images.contains(&words[index]))
                .for_each(|image| remove(&mut left, image));
        }
        tree
    }

    fn of(search: &Largest, words: &[Word]) -> Self {
        let crowd = Crowd::new(words);
        let conflicts = |(index, &word): (usize, &Word)| {
            let mut near = [0; W];
            crowd.too_near(word, search.separation, |other| {
                near[other / 64] |= u64::from(other != index) << (other % 64)
            });
            near
        };
        Self {
            words: words.to_vec(),
            conflicts: words.iter().enumerate().map(conflicts).collect(),
            roots: Vec::new(),
        }
    }

    fn all(&self) -> Set<W> {
        from_fn(|block| {
            u64::MAX
                .checked_shr(64 - self.words.len().saturating_sub(64 * block).min(64) as u32)
                .unwrap_or(0)
        })
    }

    fn tasks(&self) -> u64 {
        self.roots.last().map_or(0, |&(.., tasks)| tasks)
    }
}

/// One thread's search of one task.
struct Walk<'a, const W: usize> {
    tree: &'a Tree<W>,
    /// The size to beat, and what takes a code that does.
    best: &'a AtomicUsize,
    found: &'a dyn Fn(&[Word]),
    clock: Clock,
    nodes: u64,
    most_nodes: u64,
    chosen: Vec<usize>,
    /// For each node on the path, the words to branch on, each with its class.
    branches: Vec<(u16, u16)>,
}

impl<'a, const W: usize> Walk<'a, W> {
    fn new(
        tree: &'a Tree<W>,
        best: &'a AtomicUsize,
        found: &'a dyn Fn(&[Word]),
        clock: Clock,
    ) -> Self {
        Self {
            tree,
            best,
            found,
            clock,
            nodes: 0,
            most_nodes: u64::MAX,
            chosen: Vec::new(),
            branches: Vec::new(),
        }
    }

    /// Searches the task in place `turn` of the scattered order. `None` if it was stopped.
    fn task(&mut self, turn: u64) -> Option<()> {
        let (tree, task) = (self.tree, turn * SCATTER % self.tree.tasks());
        let (root, seconds, end) = tree.roots[tree.roots.partition_point(|&(.., end)| end <= task)];
        let (mut earlier, mut before) = ([0; W], members(seconds));
        before
            .by_ref()
            .take((end - 1 - task) as usize)
            .for_each(|word| earlier[word / 64] |= 1 << (word % 64));
        let second = before.next()?;
        self.chosen = vec![root, second];
        self.expand(without(&earlier, &tree.conflicts[second]))
    }

    fn expand(&mut self, mut candidates: Set<W>) -> Option<()> {
        self.nodes += 1;
        if self.nodes > self.most_nodes || self.nodes.is_multiple_of(256) && self.clock.expired() {
            return None;
        }
        if self.best.fetch_max(self.chosen.len(), Relaxed) < self.chosen.len() {
            (self.found)(
                &self
                    .chosen
                    .iter()
                    .map(|&index| self.tree.words[index])
                    .collect::<Vec<_>>(),
            );
        }
        let base = self.branches.len();
        self.colour(candidates, self.best.load(Relaxed) - self.chosen.len());
        while self.branches.len() > base
            && let Some((word, class)) = self.branches.pop()
            && self.chosen.len() + usize::from(class) > self.best.load(Relaxed)
        {
            remove(&mut candidates, word.into());
            self.chosen.push(word.into());
            self.expand(without(
                &candidates,
                &self.tree.conflicts[usize::from(word)],
            ))?;
            self.chosen.pop();
        }
        self.branches.truncate(base);
        Some(())
    }

    /// Lists the candidates that do not fit in `spare` classes, since a larger code must hold one of them.
    #[inline]
    fn colour(&mut self, mut left: Set<W>, spare: usize) {
        let mut class = 0;
        while !is_empty(&left) {
            class += 1;
            let mut open = left;
            for block in 0..W {
                while open[block] != 0 {
                    let word = 64 * block + open[block].trailing_zeros() as usize;
                    remove(&mut left, word);
                    open = both(&open, &self.tree.conflicts[word]);
                    if class > spare {
                        self.branches.push((word as u16, class as u16));
                    }
                }
            }
        }
    }
}

/// Whether a sample of the tasks says that proving `size` the largest takes no more than `work`.
pub(super) fn fits(search: &Largest, words: &[Word], size: usize, work: f64, clock: Clock) -> bool {
    fn sample<const W: usize>(
        search: &Largest,
        words: &[Word],
        size: usize,
        work: f64,
        clock: Clock,
    ) -> bool {
        let (tree, best) = (Tree::<W>::new(search, words), size.into());
        let (mut walk, turns) = (
            Walk::new(&tree, &best, &|_| {}, clock),
            tree.tasks().div_ceil(SAMPLE),
        );
        walk.most_nodes = ((work * turns as f64 / tree.tasks().max(1) as f64)
            .min(MOST_SAMPLED.max(work / 3e3))
            / W as f64) as u64;
        (0..turns).all(|turn| walk.task(turn).is_some())
    }
    for_width!(words.len(), sample(search, words, size, work, clock))
}

/// Goes on with this shard's tasks until they are done or time is up.
pub(super) fn prove(
    search: &Largest,
    words: &[Word],
    state: &Mutex<LargestState>,
    clock: Clock,
    observe: &(dyn Fn(usize, f64) + Sync),
) {
    for_width!(words.len(), run(search, words, state, clock, observe));
}

fn run<const W: usize>(
    search: &Largest,
    words: &[Word],
    state: &Mutex<LargestState>,
    clock: Clock,
    observe: &(dyn Fn(usize, f64) + Sync),
) {
    let (tree, best) = (Tree::<W>::new(search, words), lock(state).best.len().into());
    let tasks = search.shard.share(tree.tasks());
    let waiting = Mutex::new(
        lock(state)
            .proof
            .get_or_insert(Proof {
                tasks,
                ..Proof::default()
            })
            .running
            .clone(),
    );
    let claim = || {
        let state = &mut *lock(state);
        let proof = state.proof.as_mut()?;
        lock(&waiting)
            .pop_first()
            .filter(|&turn| turn < tasks)
            .or_else(|| {
                let turn = Some(proof.begun).filter(|&turn| turn < tasks && !clock.expired())?;
                proof.begun += 1;
                proof.running.insert(turn).then_some(turn)
            })
    };
    rayon::broadcast(|_| {
        let found = |words: &[Word]| lock(state).offer(words);
        let mut walk = Walk::new(&tree, &best, &found, clock);
        while let Some(turn) = claim()
            && walk.task(search.shard.item(turn)).is_some()
            && let LargestState {
                best,
                proof: Some(proof),
                ..
            } = &mut *lock(state)
        {
            proof.running.remove(&turn);
            proof.nodes += std::mem::take(&mut walk.nodes);
            observe(
                best.len(),
                clock
                    .fraction()
                    .max((proof.begun - proof.running.len() as u64) as f64 / tasks as f64),
            );
        }
    });
}
