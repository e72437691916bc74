//! Which states to keep, and how far the next lattice must reach.

use fearless_simd::{f32x8, i32x8, prelude::*};

use super::lattice::LANES;
use crate::channel::Channel;

/// A pruning threshold, with the reach that goes with it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Pruning {
    /// States below this share of the best one are dropped.
    pub threshold: f32,
    /// The most posterior probability that a state on the threshold may turn out to have.
    pub tolerance: f32,
    /// The most insertions within one word that are followed from any state.
    pub insertions: usize,
    /// Insertions followed per unit of a state's height above the threshold, measured in the bit
    /// pattern of the float, which is a logarithm accurate enough for this.
    slope: f32,
}

/// The states that survive pruning, as indices into the metric.
#[derive(Debug, Clone, Copy)]
pub(super) struct Survivors {
    /// The first one in the direction of travel.
    pub rear: isize,
    /// The farthest index that insertions can take any of them to, before the word's own n bits.
    pub reach: isize,
}

impl Pruning {
    pub fn new(threshold: f64, tolerance: f32, n: usize, channel: &Channel) -> Self {
        // The insertions within n bits are negative binomial. Follow them until they are both
        // past their peak and less likely than the threshold.
        let pi = channel.pi();
        let (mut insertions, mut ln_next) = (0, n as f64 * (-pi).ln_1p());
        loop {
            let ratio = pi * (n + insertions) as f64 / (insertions + 1) as f64;
            ln_next += ratio.ln();
            if ratio < 1.0 && ln_next < threshold.ln() || insertions >= 1 << 20 {
                break;
            }
            insertions += 1;
        }
        let slope = insertions as f64 / (-threshold.log2() * f64::from(1 << 23));
        Self {
            threshold: threshold as f32,
            tolerance,
            insertions,
            slope: slope as f32,
        }
    }

    /// Prunes `metric`, whose largest value is `best`.
    #[inline(always)]
    pub fn survivors<S: Simd, const FORWARD: bool>(
        &self,
        simd: S,
        metric: &[[f32; LANES]],
        best: f32,
    ) -> Survivors {
        let cut = (best * self.threshold).max(f32::MIN_POSITIVE);
        let direction = if FORWARD { 1.0 } else { -1.0 };
        let nowhere = f32x8::splat(simd, -1e9);
        let mut index =
            f32x8::load_array(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]) * direction;
        let (mut rear, mut reach) = (nowhere, nowhere);
        for block in metric {
            let values = f32x8::load_array_ref(simd, block);
            let kept = values.simd_ge(cut);
            let height =
                (values.bitcast::<i32x8<S>>() - cut.to_bits() as i32).to_float::<f32x8<S>>();
            rear = rear.max(kept.select(-index, nowhere));
            reach = reach.max(kept.select(height.mul_add(self.slope, index), nowhere));
            index += direction * LANES as f32;
        }
        // Truncation rounds a negative reach up already.
        let reach = (reach.reduce_max() + if FORWARD { 0.999 } else { 0.0 }) as isize;
        let rear = -(rear.reduce_max() as isize);
        if FORWARD {
            Survivors { rear, reach }
        } else {
            Survivors {
                rear: -rear,
                reach: -reach,
            }
        }
    }
}
