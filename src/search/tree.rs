//! The tree of the exhaustive search at one level, cut into independent tasks.
//!
//! The orbits of words under the symmetries are put in order. Some image of any code
//! holds the leading word of its earliest orbit, so the tree has one root for each orbit: its
//! leading word, with all earlier orbits excluded. A task is a root and a second word.

use super::Problem;
use super::bound::{Costs, Node, Set};
use super::space::{Listing, Scratch};
use super::symmetry::orbit;
use super::weights::BLOCK;
use crate::code::Word;
use crate::distance::SpectrumKind;
use crate::parallel::{Clock, Pulse};
use crate::random::{self, Generator};
use crate::simd::dispatch_wide;

/// How many nodes are visited between two looks at the budget and the clock.
const POLL: u64 = 1024;

/// The nodes kept at each depth when the size of the tree is estimated.
const PROBES: usize = 256;

/// What the search reports to, and is steered by.
pub(super) trait Judge {
    /// The highest cost still of interest, or `None` to stop.
    fn budget(&self) -> Option<u64>;
    /// Takes a complete code, whose first word is its root.
    fn accept(&mut self, words: &[Word]);
    /// Sees where the search stands, now and then and when it is stopped.
    fn publish(&mut self, path: Path, visited: u64);
}

/// A place within a task: for each word after the first two, its index and the candidates that were
/// left beside it.
pub(super) type Path = Vec<(usize, Vec<u64>)>;

pub(super) struct Tree<const W: usize> {
    problem: Problem,
    /// The word that each index of a set stands for.
    words: Vec<Word>,
    costs: Vec<Costs<W>>,
    conflicts: Vec<Set<W>>,
    /// Each root, with the words that may come second, cheapest first.
    roots: Vec<(usize, Vec<u16>)>,
    /// The number of tasks up to and including each root.
    task_ends: Vec<u64>,
}

/// One thread's path through the tree.
pub(super) struct Walk<const W: usize> {
    nodes: Vec<Node<W>>,
    chosen: Vec<usize>,
    classes: Vec<Set<W>>,
    pulse: Pulse,
}

impl<const W: usize> Tree<W> {
    const EMPTY: Node<W> = Node {
        loads: [[0; BLOCK]; W],
        candidates: [0; W],
        cost: 0,
    };

    /// The tree at `level`, cut into the tasks that it has at the level `cut`, which is no higher.
    /// Shards that have reached different levels so still share out the same codes.
    pub fn new(problem: Problem, cut: usize, level: usize) -> Self {
        let (listing, group, mut scratch) = (
            Listing::new(&problem.space, 0, &[]),
            problem.space.symmetries(),
            Scratch::default(),
        );
        let mut words = listing.words.clone();
        // Colouring needs fewer classes when the words with few conflicts pick first.
        words.sort_by_cached_key(|&word| {
            listing
                .measure(word, &mut scratch)
                .0
                .iter()
                .filter(|&&distance| usize::from(distance) < cut)
                .count()
        });
        let (costs, conflicts) = Self::tables(problem, &listing, &words, cut);

        // The first roots have the most words left to choose from, so let them rule out the most.
        let mut remaining: Vec<usize> = (0..words.len()).rev().collect();
        let (mut roots, mut task_ends) = (Vec::new(), Vec::new());
        while let Some(&root) = remaining.first() {
            let allowed =
                |&&other: &&usize| conflicts[root][other / BLOCK] >> (other % BLOCK) & 1 == 0;
            let mut seconds: Vec<u16> = remaining[1..]
                .iter()
                .filter(allowed)
                .map(|&other| other as u16)
                .collect();
            seconds.sort_by_key(|&other| costs[root].as_flattened()[usize::from(other)]);
            task_ends.push(task_ends.last().unwrap_or(&0) + seconds.len() as u64);
            roots.push((root, seconds));
            let images = orbit(&group, words[root]);
            remaining.retain(|&index| !images.contains(&words[index]));
        }
        let (costs, conflicts) = if level == cut {
            (costs, conflicts)
        } else {
            Self::tables(problem, &listing, &words, level)
        };
        Self {
            problem,
            words,
            costs,
            conflicts,
            roots,
            task_ends,
        }
    }

    /// Each word's costs and conflicts at `level`.
    fn tables(
        problem: Problem,
        listing: &Listing,
        words: &[Word],
        level: usize,
    ) -> (Vec<Costs<W>>, Vec<Set<W>>) {
        let (mut scratch, most) = (
            Scratch::default(),
            if problem.kind == SpectrumKind::Pairs {
                1
            } else {
                u8::MAX
            },
        );
        let (mut costs, mut conflicts) = (
            vec![[[0; BLOCK]; W]; words.len()],
            vec![[0; W]; words.len()],
        );
        let numbers: Vec<usize> = words.iter().map(|&word| listing.index(word)).collect();
        for (index, &word) in words.iter().enumerate() {
            let (distances, counts) = listing.measure(word, &mut scratch);
            for (other, &value) in numbers.iter().enumerate() {
                let distance = usize::from(distances[value]);
                costs[index][other / BLOCK][other % BLOCK] = if distance == level {
                    counts[value].min(most)
                } else {
                    0
                };
                conflicts[index][other / BLOCK] |=
                    u64::from((1..level).contains(&distance)) << (other % BLOCK);
            }
        }
        (costs, conflicts)
    }

    pub fn tasks(&self) -> u64 {
        self.task_ends.last().copied().unwrap_or(0)
    }

    pub fn walk(&self) -> Walk<W> {
        let q = self.problem.q;
        Walk {
            nodes: vec![Self::EMPTY; q + 1],
            chosen: vec![0; q],
            classes: vec![[0; W]; q],
            pulse: Pulse::start(),
        }
    }

    /// The node of a task, and its two words, unless those conflict.
    fn task(&self, task: u64) -> Option<(Node<W>, [usize; 2])> {
        let number = self.task_ends.partition_point(|&end| end <= task);
        let (root, seconds) = &self.roots[number];
        let later = &seconds[seconds.len() - (self.task_ends[number] - task) as usize..];
        let allowed = |word: &usize| self.conflicts[*root][word / BLOCK] >> (word % BLOCK) & 1 == 0;
        let second = Some(usize::from(later[0])).filter(allowed)?;
        let mut parent = Node {
            loads: self.costs[*root],
            ..Self::EMPTY
        };
        let others = later[1..]
            .iter()
            .map(|&word| usize::from(word))
            .filter(allowed);
        others.for_each(|word| parent.candidates[word / BLOCK] |= 1 << (word % BLOCK));
        let mut node = Self::EMPTY;
        node.extend(
            &parent,
            second,
            &self.costs[second],
            &self.conflicts[second],
        );
        Some((node, [*root, second]))
    }

    /// Adds `word` to the node at `depth`, which will not offer it again.
    #[inline(always)]
    fn descend(&self, walk: &mut Walk<W>, depth: usize, word: usize) {
        let (above, below) = walk.nodes.split_at_mut(depth + 1);
        above[depth].exclude(word);
        below[0].extend(
            &above[depth],
            word,
            &self.costs[word],
            &self.conflicts[word],
        );
        walk.chosen[depth] = word;
    }

    /// Searches one task depth first, from `path` on. Returns the nodes visited since the judge last
    /// saw the path, or `None` if the judge stopped the search.
    pub fn search(
        &self,
        task: u64,
        path: &Path,
        walk: &mut Walk<W>,
        judge: &mut dyn Judge,
    ) -> Option<u64> {
        let Some((node, words)) = self.task(task) else {
            return Some(0);
        };
        walk.nodes[2] = node;
        walk.chosen[..2].copy_from_slice(&words);
        for (depth, (word, left)) in (2..).zip(path) {
            walk.nodes[depth]
                .candidates
                .iter_mut()
                .zip(left)
                .for_each(|(block, left)| *block &= left);
            self.descend(walk, depth, *word);
        }
        let (q, mut depth, mut visited) = (self.problem.q, 2 + path.len(), 0u64);
        let mut budget = judge.budget()?;
        dispatch_wide!(simd => {
            loop {
                // A node is met here once, as it is entered, so a path always names an untouched node.
                if depth == q && walk.nodes[q].cost <= budget || visited % POLL == POLL - 1 {
                    let latest = judge.budget();
                    if latest.is_none() || walk.pulse.due() {
                        let path = (2..depth).map(|depth| (walk.chosen[depth], walk.nodes[depth].candidates.to_vec()));
                        judge.publish(path.collect(), std::mem::take(&mut visited));
                    }
                    budget = latest?;
                }
                visited += 1;
                if depth == q && walk.nodes[q].cost <= budget {
                    judge.accept(&walk.chosen.iter().map(|&index| self.words[index]).collect::<Vec<_>>());
                }
                let word = loop {
                    if depth < q && let Some(word) = walk.nodes[depth].branch(simd, q - depth, budget, &self.conflicts, &mut walk.classes) {
                        break word;
                    }
                    if depth == 2 {
                        return Some(visited);
                    }
                    depth -= 1;
                };
                self.descend(walk, depth, word);
                depth += 1;
            }
        })
    }

    /// Estimates the nodes of the whole tree, by following a random sample of the
    /// nodes at each depth. It stops once the estimate passes `enough`, or time is up.
    pub fn estimate(&self, budget: u64, enough: f64, rng: &mut Generator, clock: Clock) -> f64 {
        let mut width = self.tasks() as f64;
        let mut total = width;
        let probes = PROBES.min(self.tasks() as usize);
        let mut sample: Vec<Node<W>> = (0..probes as u64)
            .filter_map(|probe| Some(self.task(probe * self.tasks() / probes as u64)?.0))
            .collect();
        let mut classes = vec![[0; W]; self.problem.q];
        for missing in (1..self.problem.q - 1).rev() {
            if sample.is_empty() || total > enough {
                break;
            }
            let (mut next, mut children) = (Vec::new(), 0);
            for node in &mut sample {
                if clock.expired() {
                    return f64::INFINITY;
                }
                while let Some(word) = dispatch_wide!(simd => node.branch(simd, missing, budget, &self.conflicts, &mut classes))
                {
                    node.exclude(word);
                    children += 1;
                    let place = if children <= PROBES {
                        children - 1
                    } else {
                        random::below(rng, children)
                    };
                    next.resize(children.min(PROBES), Self::EMPTY);
                    if let Some(child) = next.get_mut(place) {
                        child.extend(node, word, &self.costs[word], &self.conflicts[word]);
                    }
                }
            }
            width *= children as f64 / sample.len() as f64;
            total += width;
            sample = next;
        }
        total
    }
}
