//! The BCJR algorithm for one component code, on likelihood ratios P(1) / P(0).
//!
//! A block is cut into eight stretches, one to a SIMD lane. Each starts and ends with the metrics
//! that its neighbours reached the time before, just as whole blocks do.

use fearless_simd::{f32x8, prelude::*};

use super::branch;

pub(super) const LANES: usize = 8;

/// Ratios stay within this factor of 1, and state metrics above the floor, so that no product leaves
/// the normal range of single precision.
pub(super) const CERTAIN: f32 = 1e7;
const FLOOR: f32 = 1e-10;

/// A value for each of four states, in each lane.
pub(super) type Metric = [[f32; LANES]; 4];

/// The ratios of the two inputs and the parity, at one step of each lane.
pub(super) type Step = [[f32; LANES]; 3];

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
fn normalised<S: Simd>(simd: S, [a, b, c, d]: [f32x8<S>; 4]) -> [f32x8<S>; 4] {
    let scale = f32x8::splat(simd, 1.0) / ((a + b) + (c + d));
    [
        (a * scale).max(FLOOR),
        (b * scale).max(FLOOR),
        (c * scale).max(FLOOR),
        (d * scale).max(FLOOR),
    ]
}

/// The weight of each label a + 2 b + 4 parity.
#[inline(always)]
fn weights<S: Simd>(simd: S, step: &Step) -> [f32x8<S>; 8] {
    let [a, b, parity] = load(simd, step);
    let (a, b, parity) = (bounded(a), bounded(b), bounded(parity));
    [
        f32x8::splat(simd, 1.0),
        a,
        b,
        a * b,
        parity,
        a * parity,
        b * parity,
        a * b * parity,
    ]
}

/// Runs the body for each of the sixteen branches, written out so that every index is a constant.
macro_rules! each_branch {
    (|$state:ident, $label:ident, $next:ident| $body:block) => {
        each_branch!(|$state, $label, $next| $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    (|$state:ident, $label:ident, $next:ident| $body:block, $($number:literal)*) => {$({
        const NUMBER: usize = $number;
        let (parity, $next) = const { branch(NUMBER / 4, NUMBER % 2, NUMBER / 2 % 2) };
        let ($state, $label) = (NUMBER / 4, NUMBER % 4 + 4 * parity);
        $body
    })*};
}

/// Replaces each ratio by the extrinsic one, `alpha` by the forward metric after the last step, and
/// `beta` by the backward metric before the first. `alphas` is room for one metric a step.
#[inline(always)]
pub(super) fn run<S: Simd>(
    simd: S,
    steps: &mut [Step],
    alpha: &mut Metric,
    beta: &mut Metric,
    alphas: &mut [Metric],
) {
    let (zero, mut metric) = (f32x8::splat(simd, 0.0), load(simd, alpha));
    for (step, stored) in steps.iter().zip(&mut *alphas) {
        store(metric, stored);
        let (weights, mut sums) = (weights(simd, step), [zero; 4]);
        each_branch!(|state, label, next| {
            sums[next] = metric[state].mul_add(weights[label], sums[next]);
        });
        metric = normalised(simd, sums);
    }
    store(metric, alpha);

    metric = load(simd, beta);
    for (step, stored) in steps.iter_mut().zip(&*alphas).rev() {
        let (weights, before) = (weights(simd, step), load(simd, stored));
        let (mut sums, mut labels) = ([zero; 4], [zero; 8]);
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
    let (mut zero, mut one) = (labels[0], labels[BIT]);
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
        let mut steps: Vec<Step> = (0..STEPS)
            .map(|step| {
                std::array::from_fn(|kind| std::array::from_fn(|lane| ratio(step, kind, lane)))
            })
            .collect();
        let (mut alpha, mut beta) = (
            [[1.0; LANES], [0.0; LANES], [0.0; LANES], [0.0; LANES]],
            [[1.0; LANES]; 4],
        );
        dispatch!(simd => run(simd, &mut steps, &mut alpha, &mut beta, &mut [Metric::default(); STEPS]));
        for lane in 0..LANES {
            let mut sums = [[[0.0; 2]; 3]; STEPS];
            for inputs in 0..1usize << (2 * STEPS) {
                // Two zeros stand before the first step.
                let mut bits = vec![[0; 3]; 2];
                for step in 0..STEPS {
                    let (a, b) = (inputs >> (2 * step) & 1, inputs >> (2 * step + 1) & 1);
                    bits.push([
                        a,
                        b,
                        a ^ b ^ bits[step][1] ^ bits[step + 1][2] ^ bits[step][2],
                    ]);
                }
                let places = || (0..STEPS).flat_map(|step| (0..3).map(move |kind| (step, kind)));
                let own = |(step, kind): (usize, usize)| {
                    f64::from(ratio(step, kind, lane)).powi(bits[step + 2][kind] as i32)
                };
                let all: f64 = places().map(own).product();
                places().for_each(|(step, kind)| {
                    sums[step][kind][bits[step + 2][kind]] += all / own((step, kind))
                });
            }
            for (found, [zero, one]) in steps.as_flattened().iter().zip(sums.as_flattened()) {
                assert!((f64::from(found[lane]) * zero / one - 1.0).abs() < 1e-3);
            }
        }
    }
}
