//! Distributions over a field, as blocks of eight SIMD lanes.
//!
//! GF(2) and GF(4) fill part of one block. Their other lanes hold zeros, which convolution keeps.

use std::array::from_fn;

use fearless_simd::{f32x8, prelude::*, u8x32};

use crate::outer::Field;
use crate::simd::swap_lanes;

pub(super) type Block = [f32; 8];

#[inline(always)]
fn load<S: Simd>(simd: S, block: &Block) -> f32x8<S> {
    f32x8::load_array_ref(simd, block)
}

/// Multiplies `values` by `factors`, entry by entry.
#[inline(always)]
pub(super) fn multiply<S: Simd>(simd: S, values: &mut [Block], factors: &[Block]) {
    for (value, factor) in values.iter_mut().zip(factors) {
        (load(simd, value) * load(simd, factor)).store_array(value);
    }
}

/// Multiplies `values` by one factor, and raises them to `floor`.
#[inline(always)]
pub(super) fn scale<S: Simd>(simd: S, values: &mut [Block], factor: f32, floor: f32) {
    for value in values {
        (load(simd, value) * factor).max(floor).store_array(value);
    }
}

/// Scales `values` to sum to 1.
#[inline(always)]
pub(super) fn normalise<S: Simd>(simd: S, values: &mut [Block]) {
    let mut sum = f32x8::splat(simd, 0.0);
    for value in &*values {
        sum += load(simd, value);
    }
    scale(simd, values, 1.0 / sum.reduce_sum(), 0.0);
}

/// The Walsh-Hadamard transform, without scaling: applied twice, it multiplies by the number of lanes.
#[inline(always)]
pub(super) fn transform<S: Simd>(simd: S, values: &mut [Block]) {
    let signs = |span: usize| from_fn(|lane| if lane & span == 0 { 1.0 } else { -1.0 });
    for value in &mut *values {
        let block = load(simd, value);
        let block = block.mul_add(load(simd, &signs(1)), swap_lanes::<S, 1>(block));
        let block = block.mul_add(load(simd, &signs(2)), swap_lanes::<S, 2>(block));
        block
            .mul_add(load(simd, &signs(4)), swap_lanes::<S, 4>(block))
            .store_array(value);
    }
    let mut span = 1;
    while span < values.len() {
        for pair in values.chunks_exact_mut(2 * span) {
            let (low, high) = pair.split_at_mut(span);
            for (low, high) in low.iter_mut().zip(high) {
                let a = load(simd, low);
                let b = load(simd, high);
                (a + b).store_array(low);
                (a - b).store_array(high);
            }
        }
        span *= 2;
    }
}

/// Multiplication by each element of a field, as a permutation of lanes.
#[derive(Debug, Clone)]
pub(super) struct Multiples {
    field: Field,
    inverses: Vec<u8>,
    /// For a field of one block: where each byte comes from.
    swizzles: [[u8; 32]; 8],
}

impl Multiples {
    pub fn new(field: Field) -> Self {
        let swizzles = from_fn(|factor| {
            let sources = field.multiples((factor % field.size()) as u8);
            from_fn(|byte| {
                // The lanes beyond the field stay where they are.
                let lane = sources.get(byte / 4).map_or(byte / 4, |&lane| lane.into());
                (4 * lane + byte % 4) as u8
            })
        });
        let inverses = (0..field.size()).map(|a| field.inverse(a as u8)).collect();
        Self {
            field,
            inverses,
            swizzles,
        }
    }

    #[inline(always)]
    pub fn inverse(&self, element: u8) -> u8 {
        self.inverses[usize::from(element)]
    }

    /// Sets entry x of `to` to entry `factor` x of `from`.
    #[inline(always)]
    pub fn gather<S: Simd>(&self, simd: S, factor: u8, from: &[Block], to: &mut [Block]) {
        if let ([from], [to]) = (from, &mut *to) {
            let swizzle = u8x32::load_array_ref(simd, &self.swizzles[usize::from(factor)]);
            return load(simd, from).swizzle_dyn(swizzle).store_array(to);
        }
        let from = from.as_flattened();
        let sources = self.field.multiples(factor).as_chunks::<8>().0;
        // The mask changes nothing, but spares a bounds check.
        let mask = from.len() - 1;
        for (to, sources) in to.iter_mut().zip(sources) {
            *to = sources.map(|source| from[usize::from(source) & mask]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::dispatch;

    #[test]
    fn the_transform_is_the_signed_sum() {
        let given: [Block; 4] =
            from_fn(|block| from_fn(|lane| ((8 * block + lane).pow(2) % 13) as f32));
        let mut found = given;
        dispatch!(simd => transform(simd, &mut found));
        for (y, &found) in found.as_flattened().iter().enumerate() {
            let mut sum = 0.0;
            for (x, value) in given.as_flattened().iter().enumerate() {
                sum += value * (-1f32).powi((x & y).count_ones() as i32);
            }
            assert_eq!(found, sum);
        }
    }
}
