//! The BCJR algorithm for one component code, on likelihood ratios P(1) / P(0).
//!
//! A block is cut into eight stretches, one to a SIMD lane. Each starts and ends with the metrics
//! that its neighbours reached the time before, just as whole blocks do.

use fearless_simd::{f32x8, prelude::*};

use super::code::{LANES, branch};

/// Ratios stay within this factor of 1, and state metrics above the floor, so that no product leaves
/// the normal range of single precision.
pub(super) const CERTAIN: f32 = 1e7;
const FLOOR: f32 = 1e-10;

/// A value for each of four states, in each lane.
pub(super) type TrellisMetric = [[f32; LANES]; 4];

/// The ratios of the two inputs and the parity, at one step of each lane.
pub(super) type StepRatios = [[f32; LANES]; 3];

#[inline(always)]
fn load<S: Simd, const N: usize>(simd: S, values: &[[f32; LANES]; N]) -> [f32x8<S>; N] {
    let mut loaded = [f32x8::splat(simd, 0.0); N];
    for (loaded, values) in loaded.iter_mut().zip(values) {
        *loaded = f32x8::load_array_ref(simd, values);
    }
    loaded
}

#[inline(always)]
fn store<S: Simd, const N: usize>(values: [f32x8<S>; N], to: &mut [[f32; LANES]; N]) {
    for (value, to) in values.into_iter().zip(to) {
        value.store_array(to);
    }
}

#[inline(always)]
fn bounded<S: Simd>(ratio: f32x8<S>) -> f32x8<S> {
    ratio.max(1.0 / CERTAIN).min(CERTAIN)
}

#[inline(always)]
fn normalised<S: Simd>(simd: S, mut metric: [f32x8<S>; 4]) -> [f32x8<S>; 4] {
    let scale = f32x8::splat(simd, 1.0) / ((metric[0] + metric[1]) + (metric[2] + metric[3]));
    for value in &mut metric {
        *value = (*value * scale).max(FLOOR);
    }
    metric
}

/// The weight of each label a + 2 b + 4 v, of inputs a and b and parity v.
#[inline(always)]
fn weights<S: Simd>(simd: S, step: &StepRatios) -> [f32x8<S>; 8] {
    let ratios = load(simd, step);
    let one = f32x8::splat(simd, 1.0);
    let a = bounded(ratios[0]);
    let b = bounded(ratios[1]);
    let v = bounded(ratios[2]);
    [one, a, b, a * b, v, a * v, b * v, a * b * v]
}

/// Runs the body for each of the sixteen branches, written out so that every index is a constant.
macro_rules! each_branch {
    (|$state:ident, $label:ident, $next:ident| $body:block) => {
        each_branch!(|$state, $label, $next| $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    (|$state:ident, $label:ident, $next:ident| $body:block, $($number:literal)*) => {$({
        const NUMBER: usize = $number;
        let (parity, $next) = const { branch(NUMBER / 4, NUMBER % 2, NUMBER / 2 % 2) };
        let $state = NUMBER / 4;
        let $label = NUMBER % 4 + 4 * parity;
        $body
    })*};
}

/// Replaces each ratio by the extrinsic one, `alpha` by the forward metric after the last step, and
/// `beta` by the backward metric before the first. `alphas` is room for one metric a step.
#[inline(always)]
pub(super) fn run<S: Simd>(
    simd: S,
    steps: &mut [StepRatios],
    alpha: &mut TrellisMetric,
    beta: &mut TrellisMetric,
    alphas: &mut [TrellisMetric],
) {
    let zero = f32x8::splat(simd, 0.0);
    let mut metric = load(simd, alpha);
    for (step, stored) in steps.iter().zip(&mut *alphas) {
        store(metric, stored);
        let weights = weights(simd, step);
        let mut sums = [zero; 4];
        each_branch!(|state, label, next| {
            sums[next] = metric[state].mul_add(weights[label], sums[next]);
        });
        metric = normalised(simd, sums);
    }
    store(metric, alpha);

    metric = load(simd, beta);
    for (step, stored) in steps.iter_mut().zip(&*alphas).rev() {
        let weights = weights(simd, step);
        let before = load(simd, stored);
        let mut sums = [zero; 4];
        let mut labels = [zero; 8];
        each_branch!(|state, label, next| {
            sums[state] = metric[next].mul_add(weights[label], sums[state]);
            labels[label] = before[state].mul_add(metric[next], labels[label]);
        });
        metric = normalised(simd, sums);
        let ratios = [
            extrinsic::<S, 1>(&labels, &weights),
            extrinsic::<S, 2>(&labels, &weights),
            extrinsic::<S, 4>(&labels, &weights),
        ];
        store(ratios, step);
    }
    store(metric, beta);
}

/// The ratio for the bit that adds `BIT` to a label, from the weights of the other two bits alone.
#[inline(always)]
fn extrinsic<S: Simd, const BIT: usize>(
    labels: &[f32x8<S>; 8],
    weights: &[f32x8<S>; 8],
) -> f32x8<S> {
    let mut zero = labels[0];
    let mut one = labels[BIT];
    let low = if BIT == 1 { 2 } else { 1 };
    for label in [low, 7 - BIT - low, 7 - BIT] {
        zero = labels[label].mul_add(weights[label], zero);
        one = labels[label + BIT].mul_add(weights[label], one);
    }
    bounded(one / zero)
}

#[cfg(test)]
mod tests {
    use crate::simd::dispatch;

    use super::*;

    #[test]
    fn extrinsic_ratios_are_those_of_enumeration() {
        const STEPS: usize = 5;
        let ratio = |step: usize, kind: usize, lane: usize| {
            (((step * 7 + kind * 3 + lane * 5) % 11) as f32 - 5.0).exp2()
        };
        let mut steps: Vec<StepRatios> = (0..STEPS)
            .map(|step| {
                std::array::from_fn(|kind| std::array::from_fn(|lane| ratio(step, kind, lane)))
            })
            .collect();
        let mut alpha = [[1.0; LANES], [0.0; LANES], [0.0; LANES], [0.0; LANES]];
        let mut beta = [[1.0; LANES]; 4];
        dispatch!(simd => run(simd, &mut steps, &mut alpha, &mut beta, &mut [TrellisMetric::default(); STEPS]));
        for lane in 0..LANES {
            let mut sums = [[[0.0; 2]; 3]; STEPS];
            for inputs in 0..1usize << (2 * STEPS) {
                // Two zeros stand before the first step.
                let mut bits = vec![[0; 3]; 2];
                for step in 0..STEPS {
                    let a = inputs >> (2 * step) & 1;
                    let b = inputs >> (2 * step + 1) & 1;
                    bits.push([
                        a,
                        b,
                        a ^ b ^ bits[step][1] ^ bits[step + 1][2] ^ bits[step][2],
                    ]);
                }
                let bits = &bits[2..];
                let own = |step: usize, kind: usize| {
                    f64::from(ratio(step, kind, lane)).powi(bits[step][kind] as i32)
                };
                let all: f64 = (0..3 * STEPS)
                    .map(|place| own(place / 3, place % 3))
                    .product();
                for (step, sums) in sums.iter_mut().enumerate() {
                    for (kind, sums) in sums.iter_mut().enumerate() {
                        sums[bits[step][kind]] += all / own(step, kind);
                    }
                }
            }
            for (found, [zero, one]) in steps.as_flattened().iter().zip(sums.as_flattened()) {
                assert!((f64::from(found[lane]) * zero / one - 1.0).abs() < 1e-3);
            }
        }
    }
}
