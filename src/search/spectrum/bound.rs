//! The nodes of the exhaustive search, and the lower bound that prunes them.
//!
//! Only the spectrum's first non-zero entry, the *level*, is bounded. Two words closer than the
//! level *conflict*, and a code holds at most one word from any class of mutually conflicting
//! words. So if the candidates that cost at most t against the words already chosen fit in k
//! classes, all but k of the words still to come cost more than t. Summing over t gives the bound.
//!
//! This is the only part of the search that is compiled for each width of a set.

use fearless_simd::{prelude::*, u8x64};

use crate::search::word_set::{BLOCK, WordSet, both, for_width, is_empty, remove, without};
use crate::simd::dispatch_wide;

/// A cost for each word. Costs stop at 255, which can only weaken a bound.
type WordCosts<const W: usize> = [[u8; BLOCK]; W];

/// For each word, a row of `width` blocks with its cost against every word, and one with its conflicts.
pub(super) struct PairTables {
    pub width: usize,
    pub costs: Vec<u8>,
    /// No word conflicts with itself.
    pub conflicts: Vec<u64>,
}

impl PairTables {
    /// Room for `nodes` nodes, each of which starts as a code of no words and no candidates.
    pub fn stack(&self, nodes: usize) -> Box<dyn NodeStack + '_> {
        for_width!(self.width, W => Box::new(SizedStack::<W> {
            costs: self.costs.as_chunks().0.as_chunks().0,
            conflicts: self.conflicts.as_chunks().0,
            nodes: vec![PartialCode::EMPTY; nodes],
            classes: vec![[0; W]; nodes],
        }))
    }
}

/// Where a depth-first search stands in a [`NodeStack`].
#[derive(Default)]
pub(super) struct TreePosition {
    /// The node at hand, the one at the top of the subtree, and the one that is a whole code.
    pub depth: usize,
    pub top: usize,
    pub leaf: usize,
    /// The word added to each node above the one at hand.
    pub chosen: Vec<usize>,
    /// The highest cost still of interest.
    pub budget: u64,
    pub visited: u64,
}

/// Numbered nodes, of any width.
pub(super) trait NodeStack {
    /// The words that may still be added to a node.
    fn candidates(&mut self, node: usize) -> &mut [u64];

    fn cost(&self, node: usize) -> u64;

    /// Makes `child` the node `parent` with `word` added. The parent will not offer it again.
    fn extend(&mut self, parent: usize, word: usize, child: usize);

    /// Searches on until the next word would complete a code, or the count of visited nodes reaches
    /// `until`. Returns that word, not yet added, or `None` at the end of the subtree.
    fn advance(&mut self, position: &mut TreePosition, until: u64) -> Option<usize>;
}

struct SizedStack<'a, const W: usize> {
    costs: &'a [WordCosts<W>],
    conflicts: &'a [WordSet<W>],
    nodes: Vec<PartialCode<W>>,
    classes: Vec<WordSet<W>>,
}

impl<const W: usize> NodeStack for SizedStack<'_, W> {
    fn candidates(&mut self, node: usize) -> &mut [u64] {
        &mut self.nodes[node].candidates
    }

    fn cost(&self, node: usize) -> u64 {
        self.nodes[node].cost
    }

    #[inline(always)]
    fn extend(&mut self, parent: usize, word: usize, child: usize) {
        let Ok([parent, child]) = self.nodes.get_disjoint_mut([parent, child]) else {
            unreachable!("a parent and its child are two nodes of the stack");
        };
        remove(&mut parent.candidates, word);
        for ((loads, before), costs) in child
            .loads
            .iter_mut()
            .zip(&parent.loads)
            .zip(&self.costs[word])
        {
            *loads = std::array::from_fn(|lane| before[lane].saturating_add(costs[lane]));
        }
        child.candidates = without(&parent.candidates, &self.conflicts[word]);
        child.cost = parent.cost + u64::from(parent.loads.as_flattened()[word]);
    }

    fn advance(&mut self, position: &mut TreePosition, until: u64) -> Option<usize> {
        dispatch_wide!(simd => self.search(simd, position, until))
    }
}

impl<const W: usize> SizedStack<'_, W> {
    #[inline(always)]
    fn search<S: Simd>(
        &mut self,
        simd: S,
        position: &mut TreePosition,
        until: u64,
    ) -> Option<usize> {
        let TreePosition {
            mut depth,
            top,
            leaf,
            budget,
            ..
        } = *position;
        loop {
            position.visited += 1;
            let word = loop {
                if depth < leaf
                    && let Some(word) = self.nodes[depth].branch(
                        simd,
                        leaf - depth,
                        budget,
                        self.conflicts,
                        &mut self.classes,
                    )
                {
                    break word;
                }
                if depth == top {
                    return None;
                }
                depth -= 1;
            };
            if depth + 1 == leaf || position.visited == until {
                position.depth = depth;
                return Some(word);
            }
            self.extend(depth, word, depth + 1);
            position.chosen[depth] = word;
            depth += 1;
        }
    }
}

/// A node of the tree.
#[derive(Clone, Copy)]
struct PartialCode<const W: usize> {
    /// What each word would add to the cost.
    loads: WordCosts<W>,
    candidates: WordSet<W>,
    cost: u64,
}

impl<const W: usize> PartialCode<W> {
    const EMPTY: Self = Self {
        loads: [[0; BLOCK]; W],
        candidates: [0; W],
        cost: 0,
    };

    /// The candidates that would add exactly `load`.
    #[inline(always)]
    fn costing<S: Simd>(&self, simd: S, load: u8) -> WordSet<W> {
        let mut set = self.candidates;
        for (block, loads) in set.iter_mut().zip(&self.loads) {
            *block &= u8x64::load_array_ref(simd, loads)
                .simd_eq(load)
                .to_bitmask();
        }
        set
    }

    /// The word to branch on, or `None` if `missing` more words cannot be added within `budget`.
    ///
    /// `classes` is room for `missing` classes, each held as the words that conflict with all its members.
    #[inline(always)]
    fn branch<S: Simd>(
        &self,
        simd: S,
        missing: usize,
        budget: u64,
        conflicts: &[WordSet<W>],
        classes: &mut [WordSet<W>],
    ) -> Option<usize> {
        let mut slack = budget.checked_sub(self.cost)?;
        let mut opened = 0;
        let mut choice = None;
        let mut unseen = size(&self.candidates);
        for load in 0..=u8::MAX {
            if (unseen as usize) < missing - opened {
                return None;
            }
            let mut left = self.costing(simd, load);
            unseen -= size(&left);
            let cheapest = choice.is_none();
            let mut class = 0;
            while !is_empty(&left) {
                if class == opened {
                    classes[class] = [u64::MAX; W];
                    opened += 1;
                }
                let mut accepts = classes[class];
                let mut member = None;
                for block in 0..W {
                    while left[block] & accepts[block] != 0 {
                        let bit = (left[block] & accepts[block]).trailing_zeros() as usize;
                        left[block] ^= 1 << bit;
                        member = Some(block * BLOCK + bit);
                        accepts = both(&accepts, &conflicts[block * BLOCK + bit]);
                    }
                }
                classes[class] = accepts;
                class += 1;
                // The last class is the smallest, so excluding its words soonest raises the bound.
                if cheapest {
                    choice = member;
                }
                if opened == missing {
                    return choice;
                }
            }
            slack = slack.checked_sub((missing - opened) as u64)?;
        }
        None
    }
}

#[inline(always)]
fn size(set: &[u64]) -> u32 {
    set.iter().map(|block| block.count_ones()).sum()
}
