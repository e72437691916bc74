//! A node of the exhaustive search, and the lower bound that prunes it.
//!
//! Only the spectrum's first non-zero entry, the *level*, is bounded. Two words closer than the
//! level *conflict*, and a code holds at most one word from any class of mutually conflicting
//! words. So if the candidates that cost at most t against the words already chosen fit in k
//! classes, all but k of the words still to come cost more than t. Summing over t gives the bound.

use std::array::from_fn;

use fearless_simd::{prelude::*, u8x64};

use super::weights::BLOCK;

/// A prime above any number of tasks. Stepping by it scatters the large tasks through the run, so
/// that the share of tasks done tells the time left.
pub(super) const SCATTER: u64 = 2_654_435_761;

/// Calls a function with the number of 64-word blocks that so many words need as a constant.
macro_rules! for_width {
    ($words:expr, $function:ident $arguments:tt) => {
        match $words {
            ..=64 => $function::<1> $arguments,
            65..=128 => $function::<2> $arguments,
            129..=256 => $function::<4> $arguments,
            257..=512 => $function::<8> $arguments,
            513..=1024 => $function::<16> $arguments,
            _ => $function::<64> $arguments,
        }
    };
}
pub(super) use for_width;

/// A set of words, `W` blocks long.
pub(super) type Set<const W: usize> = [u64; W];

/// A cost for each word. Costs stop at 255, which can only weaken a bound.
pub(super) type Costs<const W: usize> = [[u8; BLOCK]; W];

#[inline(always)]
pub(super) fn both<const W: usize>(a: &Set<W>, b: &Set<W>) -> Set<W> {
    from_fn(|block| a[block] & b[block])
}

#[inline(always)]
pub(super) fn is_empty<const W: usize>(set: &Set<W>) -> bool {
    set.iter().fold(0, |any, block| any | block) == 0
}

/// A partial code.
#[derive(Debug, Clone, Copy)]
pub(super) struct Node<const W: usize> {
    /// What each word would add to the cost.
    pub loads: Costs<W>,
    /// The words that may still be added.
    pub candidates: Set<W>,
    pub cost: u64,
}

impl<const W: usize> Node<W> {
    /// Becomes `parent` with `word` added, given that word's costs and conflicts.
    #[inline(always)]
    pub fn extend(&mut self, parent: &Self, word: usize, costs: &Costs<W>, conflicts: &Set<W>) {
        for ((loads, before), costs) in self.loads.iter_mut().zip(&parent.loads).zip(costs) {
            *loads = from_fn(|i| before[i].saturating_add(costs[i]));
        }
        self.candidates = from_fn(|block| parent.candidates[block] & !conflicts[block]);
        self.cost = parent.cost + u64::from(parent.loads[word / BLOCK][word % BLOCK]);
    }

    #[inline(always)]
    pub fn exclude(&mut self, word: usize) {
        self.candidates[word / BLOCK] &= !(1 << (word % BLOCK));
    }

    /// The candidates that would add exactly `load`.
    #[inline(always)]
    fn costing<S: Simd>(&self, simd: S, load: u8) -> Set<W> {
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
    /// `conflicts` leaves each word out of its own set. `classes` is room for `missing` classes,
    /// each held as the words that conflict with all its members.
    #[inline(always)]
    pub fn branch<S: Simd>(
        &self,
        simd: S,
        missing: usize,
        budget: u64,
        conflicts: &[Set<W>],
        classes: &mut [Set<W>],
    ) -> Option<usize> {
        let mut slack = budget.checked_sub(self.cost)?;
        let (mut opened, mut choice) = (0, None);
        let mut unseen: u32 = self.candidates.iter().map(|block| block.count_ones()).sum();
        for load in 0..=u8::MAX {
            if (unseen as usize) < missing - opened {
                return None;
            }
            let mut left = self.costing(simd, load);
            unseen -= left.iter().map(|block| block.count_ones()).sum::<u32>();
            let (mut class, cheapest) = (0, choice.is_none());
            while !is_empty(&left) {
                if class == opened {
                    classes[class] = [u64::MAX; W];
                    opened += 1;
                }
                let (mut accepts, mut member) = (classes[class], None);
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
