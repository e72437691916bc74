//! One sent letter against a span of one read. A vector holds the weights of the four events at a position.

use fearless_simd::{f32x4, prelude::*};

use super::transitions::{EventWeights, StepMatrices};

/// The events that use up the sent letter and a received one, and the event that uses up the sent one alone.
const TRANSMITTED: EventWeights = [1.0, 1.0, 0.0, 0.0];
const DELETED: EventWeights = [0.0, 0.0, 1.0, 0.0];

/// The weights at one position, times the matrix of its sign.
#[inline(always)]
fn times<S: Simd>(
    simd: S,
    weights: [f32; 3],
    last: f32x4<S>,
    matrix: &[EventWeights; 4],
) -> f32x4<S> {
    let row = |index: usize| f32x4::load_array_ref(simd, &matrix[index]);
    let sum = row(0) * weights[0];
    let sum = row(1).mul_add(weights[1], sum);
    let sum = row(2).mul_add(weights[2], sum);
    // An insertion leads from one position to the next within the step, so it comes last.
    row(3).mul_add(f32x4::splat(simd, last[3]), sum)
}

/// Takes the forward metric `before` over one letter. Returns the sum of `after`, weighted by `futures`.
#[inline(always)]
pub(super) fn advance<S: Simd>(
    simd: S,
    step: &StepMatrices,
    signs: &[u8],
    before: &[EventWeights],
    after: &mut [EventWeights],
    futures: &[f32],
) -> f32 {
    let transmitted = f32x4::load_array(simd, TRANSMITTED);
    let deleted = f32x4::load_array(simd, DELETED);
    let mut last = f32x4::splat(simd, 0.0);
    let mut sum = last;
    for (((&sign, before), after), &future) in signs.iter().zip(before).zip(after).zip(futures) {
        let matrix = &step.0[usize::from(sign & 7)];
        let events = times(simd, [before[0], before[1], before[2]], last, matrix);
        let cell = last.mul_add(transmitted, events * deleted);
        cell.store_array(after);
        sum = cell.mul_add(future, sum);
        last = events;
    }
    sum.reduce_sum()
}

/// Takes the backward metric `after` back over one letter. Returns the product of `before` with `forward`.
#[inline(always)]
pub(super) fn retreat<S: Simd>(
    simd: S,
    step: &StepMatrices,
    signs: &[u8],
    after: &[EventWeights],
    before: &mut [EventWeights],
    forward: &[EventWeights],
) -> f32 {
    let mut last = f32x4::splat(simd, 0.0);
    let mut sum = last;
    let mut next = &[0.0; 4];
    for (((&sign, after), before), forward) in
        signs.iter().zip(after).zip(before).zip(forward).rev()
    {
        let matrix = &step.0[usize::from(sign & 7)];
        last = times(simd, [next[0], next[1], after[2]], last, matrix);
        last.store_array(before);
        sum = last.mul_add(f32x4::load_array_ref(simd, forward), sum);
        next = after;
    }
    sum.reduce_sum()
}

#[inline(always)]
pub(super) fn add_scaled<S: Simd>(
    simd: S,
    sum: &mut [EventWeights],
    factor: f32,
    cells: &[EventWeights],
) {
    for (sum, cell) in sum.iter_mut().zip(cells) {
        let cell = f32x4::load_array_ref(simd, cell);
        cell.mul_add(factor, f32x4::load_array_ref(simd, sum))
            .store_array(sum);
    }
}
