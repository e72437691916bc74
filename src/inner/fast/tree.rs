//! The lattices of all halves of words at once, as a tree in which they share their outer bits.
//!
//! The three bits nearest the word's end choose the lane. Each further bit doubles the vectors, up to
//! `G` of them at the middle of the word. Node 1 is the root, and node k has children 2k and 2k + 1.
//! Rows have the scaled form of `lattice.rs`, and each backward kernel is the transpose of a forward one.

use fearless_simd::{f32x8, prelude::*};

use super::lanes::LANES;
use super::rows::{Branches, Letter};
use crate::simd::Octet;

/// The bits that choose the lane.
pub(super) const LANE_BITS: usize = 3;

/// The longest half, and the nodes of its tree.
pub(super) const MAX_HALF: usize = 6;
const NODES: usize = 2 << (MAX_HALF - LANE_BITS);

/// The metric of every half, in one column.
pub(super) type HalfMetrics<const G: usize> = [Octet; G];

/// The weight of w in each row, for one received letter.
#[derive(Debug, Clone, Copy, Default)]
struct RowWeights {
    in_lanes: [Octet; LANE_BITS],
    /// For each further bit, if it is 0 and if it is 1.
    in_tree: [[Octet; 2]; MAX_HALF - LANE_BITS],
}

impl RowWeights {
    /// That of the bit which leads to `node`.
    #[inline(always)]
    fn to<S: Simd>(&self, simd: S, node: usize) -> f32x8<S> {
        self.in_tree[node.ilog2() as usize - 1][node % 2].load(simd)
    }
}

#[derive(Debug, Clone)]
pub(super) struct HalfTree {
    branches: Branches,
    /// The factor that undoes the scaling of all rows.
    pub unscale: f32,
    /// The watermark that the weights are for, with the outermost bit lowest.
    mark: u32,
    weights: [RowWeights; 5],
}

impl HalfTree {
    /// For halves of so many `bits`, given the scaled `branches`.
    pub fn new(branches: Branches, bits: usize) -> Self {
        let mut tree = Self {
            branches,
            unscale: branches.deletion.powi(bits as i32),
            mark: 0,
            weights: Default::default(),
        };
        let unknown = Octet([branches.unknown + branches.replacement; LANES]);
        tree.weights[Letter::Unknown as usize] = RowWeights {
            in_lanes: [unknown; _],
            in_tree: [[unknown; 2]; _],
        };
        tree.set_weights();
        tree
    }

    /// Puts a watermark on the halves, with its outermost bit lowest.
    #[inline(always)]
    pub fn set_mark(&mut self, mark: u32) {
        if self.mark != mark {
            self.mark = mark;
            self.set_weights();
        }
    }

    #[inline(always)]
    fn set_weights(&mut self) {
        let right = self.branches.agreement + self.branches.replacement;
        let wrong = self.branches.substitution + self.branches.replacement;
        for (letter, weights) in self.weights[..2].iter_mut().enumerate() {
            let weight = |depth: usize, bit: usize| {
                let agrees = (self.mark as usize >> depth ^ bit) % 2 == letter;
                if agrees { right } else { wrong }
            };
            for (depth, row) in weights.in_lanes.iter_mut().enumerate() {
                for (lane, value) in row.0.iter_mut().enumerate() {
                    *value = weight(depth, lane >> (LANE_BITS - 1 - depth));
                }
            }
            for (depth, row) in (LANE_BITS..).zip(&mut weights.in_tree) {
                *row = [
                    Octet([weight(depth, 0); LANES]),
                    Octet([weight(depth, 1); LANES]),
                ];
            }
        }
    }

    /// Carries alpha across every first half. Column t is reached by `letters[t]`.
    #[inline(always)]
    pub fn branch_forward<S: Simd, const G: usize>(
        &self,
        simd: S,
        alpha: &[f32],
        letters: &[Letter],
        middle: &mut [HalfMetrics<G>],
    ) {
        let insertion = self.branches.insertion;
        let zero = f32x8::splat(simd, 0.0);
        let mut lane_cells = [zero; LANE_BITS];
        let mut cells = [zero; NODES];
        for ((&input, &letter), output) in alpha.iter().zip(letters).zip(middle) {
            let weights = &self.weights[letter as usize];
            let mut x = [f32x8::splat(simd, input * self.unscale); NODES];
            for (w, weight) in lane_cells.iter_mut().zip(&weights.in_lanes) {
                let next = weight.load(simd).mul_add(*w, x[1]);
                *w = w.mul_add(insertion, x[1]);
                x[1] = next;
            }
            for node in 1..G {
                for child in 2 * node..2 * node + 2 {
                    x[child] = weights.to(simd, child).mul_add(cells[node], x[node]);
                }
                cells[node] = cells[node].mul_add(insertion, x[node]);
            }
            for leaf in 0..G {
                output[leaf].store(x[G + leaf]);
            }
        }
    }

    /// Carries a metric for each second half across it, and sets `sums` to the result times `gain`.
    /// The metrics must be multiplied by [`Self::unscale`] already.
    #[inline(always)]
    pub fn join_forward<S: Simd, const G: usize>(
        &self,
        simd: S,
        middle: &[HalfMetrics<G>],
        letters: &[Letter],
        gain: f32,
        sums: &mut [Octet],
    ) {
        let insertion = self.branches.insertion;
        let zero = f32x8::splat(simd, 0.0);
        let mut lane_cells = [zero; LANE_BITS];
        let mut cells = [zero; NODES];
        for ((input, &letter), sum) in middle.iter().zip(letters).zip(sums) {
            let weights = &self.weights[letter as usize];
            let mut x = leaves(simd, input);
            for node in (1..G).rev() {
                x[node] = x[2 * node] + x[2 * node + 1];
                for child in 2 * node..2 * node + 2 {
                    x[node] = weights.to(simd, child).mul_add(cells[child], x[node]);
                    cells[child] = cells[child].mul_add(insertion, x[child]);
                }
            }
            for (w, weight) in lane_cells.iter_mut().zip(&weights.in_lanes).rev() {
                let next = weight.load(simd).mul_add(*w, x[1]);
                *w = w.mul_add(insertion, x[1]);
                x[1] = next;
            }
            sum.store(x[1] * gain);
        }
    }

    /// Carries beta back across every second half.
    #[inline(always)]
    pub fn branch_backward<S: Simd, const G: usize>(
        &self,
        simd: S,
        beta: &[f32],
        letters: &[Letter],
        middle: &mut [HalfMetrics<G>],
    ) {
        let insertion = self.branches.insertion;
        let zero = f32x8::splat(simd, 0.0);
        let mut lane_cells = [zero; LANE_BITS];
        let mut cells = [zero; NODES];
        let beta = &beta[..middle.len()];
        let letters = &letters[..middle.len()];
        for t in (0..middle.len()).rev() {
            let weights = &self.weights[letters[t] as usize];
            let mut x = [f32x8::splat(simd, beta[t] * self.unscale); NODES];
            for (w, weight) in lane_cells.iter_mut().zip(&weights.in_lanes) {
                let next = x[1] + *w;
                *w = w.mul_add(insertion, weight.load(simd) * x[1]);
                x[1] = next;
            }
            for child in 2..2 * G {
                x[child] = x[child / 2] + cells[child];
                cells[child] =
                    cells[child].mul_add(insertion, weights.to(simd, child) * x[child / 2]);
            }
            for leaf in 0..G {
                middle[t][leaf].store(x[G + leaf]);
            }
        }
    }

    /// As [`Self::join_forward`], back across the first halves.
    #[inline(always)]
    pub fn join_backward<S: Simd, const G: usize>(
        &self,
        simd: S,
        middle: &[HalfMetrics<G>],
        letters: &[Letter],
        gain: f32,
        sums: &mut [Octet],
    ) {
        let insertion = self.branches.insertion;
        let zero = f32x8::splat(simd, 0.0);
        let mut lane_cells = [zero; LANE_BITS];
        let mut cells = [zero; NODES];
        let sums = &mut sums[..middle.len()];
        let letters = &letters[..middle.len()];
        for t in (0..middle.len()).rev() {
            let weights = &self.weights[letters[t] as usize];
            let mut x = leaves(simd, &middle[t]);
            for node in (1..G).rev() {
                x[node] = x[2 * node] + x[2 * node + 1] + cells[node];
                let by_zero = weights.to(simd, 2 * node) * x[2 * node];
                let by_either = weights
                    .to(simd, 2 * node + 1)
                    .mul_add(x[2 * node + 1], by_zero);
                cells[node] = cells[node].mul_add(insertion, by_either);
            }
            for (w, weight) in lane_cells.iter_mut().zip(&weights.in_lanes).rev() {
                let next = x[1] + *w;
                *w = w.mul_add(insertion, weight.load(simd) * x[1]);
                x[1] = next;
            }
            sums[t].store(x[1] * gain);
        }
    }
}

/// The nodes of a tree, with `metrics` at its leaves.
#[inline(always)]
fn leaves<S: Simd, const G: usize>(simd: S, metrics: &HalfMetrics<G>) -> [f32x8<S>; NODES] {
    let mut nodes = [f32x8::splat(simd, 0.0); NODES];
    for leaf in 0..G {
        nodes[G + leaf] = metrics[leaf].load(simd);
    }
    nodes
}
