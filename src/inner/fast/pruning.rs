//! Which states to keep, and how far the next lattice must reach.

use fearless_simd::{f32x8, i32x8, prelude::*};

use super::lanes::LANES;

/// A pruning threshold, with the reach that goes with it.
pub(super) struct Pruning {
    /// States below this share of the best one are dropped.
    threshold: f32,
    /// The most insertions within one word that are followed from any state.
    pub insertions: usize,
    /// Insertions followed per unit of a state's height above the threshold, measured in the bit
    /// pattern of the float, which is a logarithm accurate enough for this.
    slope: f32,
}

/// The states that survive pruning, as indices into the metric.
pub(super) struct KeptStates {
    /// The first one in the direction of travel.
    pub rear: usize,
    /// The farthest index that insertions can take any of them to, before the word's own n bits.
    pub reach: isize,
}

impl Pruning {
    /// For words of `n` letters, and the insertion probability `pi`.
    pub fn new(threshold: f64, n: usize, pi: f64) -> Self {
        // The insertions within n bits are negative binomial. Follow them until they are both
        // past their peak and less likely than the threshold.
        let mut insertions = 0;
        let mut ln_next = n as f64 * (-pi).ln_1p();
        while insertions < 1 << 20 {
            let ratio = pi * (n + insertions) as f64 / (insertions + 1) as f64;
            ln_next += ratio.ln();
            if ratio < 1.0 && ln_next < threshold.ln() {
                break;
            }
            insertions += 1;
        }
        Self {
            threshold: threshold as f32,
            insertions,
            slope: (insertions as f64 / (-threshold.log2() * f64::from(1 << 23))) as f32,
        }
    }

    /// Prunes `metric`, a whole number of vectors whose largest value is `best`.
    #[inline(always)]
    pub fn keep<S: Simd, const FORWARD: bool>(
        &self,
        simd: S,
        metric: &[f32],
        best: f32,
    ) -> KeptStates {
        let cut = (best * self.threshold).max(f32::MIN_POSITIVE);
        // Going back the indices are negated, so that the farthest is always the largest.
        let direction = if FORWARD { 1 } else { -1 };
        let mut index =
            f32x8::load_array(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]) * direction as f32;
        let nowhere = f32x8::splat(simd, -1e9);
        let mut rear = nowhere;
        let mut reach = nowhere;
        for block in metric.as_chunks().0 {
            let values = f32x8::load_array_ref(simd, block);
            let kept = values.simd_ge(cut);
            let height: f32x8<S> = (values.bitcast::<i32x8<S>>() - cut.to_bits() as i32).to_float();
            rear = rear.max(kept.select(-index, nowhere));
            reach = reach.max(kept.select(height.mul_add(self.slope, index), nowhere));
            index += (direction * LANES as isize) as f32;
        }
        // Truncation rounds a negative reach up already.
        if FORWARD {
            reach += 0.999;
        }
        KeptStates {
            rear: rear.to_int::<i32x8<S>>().reduce_max().unsigned_abs() as usize,
            reach: direction * reach.to_int::<i32x8<S>>().reduce_max() as isize,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{SimdLevel, dispatch};

    #[test]
    fn insertions_are_followed_down_to_the_threshold() {
        // Before one bit, k insertions have probability 0.9 * 0.1^k.
        assert_eq!(Pruning::new(1e-4, 1, 0.1).insertions, 3);
        assert_eq!(Pruning::new(1e-4, 7, 0.0).insertions, 0);
    }

    #[test]
    fn likelier_states_reach_farther() {
        let pruning = Pruning::new(1e-4, 1, 0.1);
        let mut metric = [1e-5; 16];
        metric[7..10].copy_from_slice(&[2e-4, 0.5, 2e-4]);
        for level in SimdLevel::available() {
            let level = level.level();
            // State 8 is nearly three insertions above the cut, and its neighbours are under one.
            let forward = dispatch!(at level, simd => pruning.keep::<_, true>(simd, &metric, 1.0));
            assert_eq!((forward.rear, forward.reach), (7, 11));
            let backward =
                dispatch!(at level, simd => pruning.keep::<_, false>(simd, &metric, 1.0));
            assert_eq!((backward.rear, backward.reach), (9, 5));
        }
    }
}
