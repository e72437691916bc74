//! Distributions over a field, as blocks of eight SIMD lanes.
//!
//! GF(2) and GF(4) fill part of one block. Their other lanes hold zeros, which convolution keeps.

use fearless_simd::{f32x8, prelude::*, u8x32};

use super::Field;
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
    let signs = |span: usize| std::array::from_fn(|lane| if lane & span == 0 { 1.0 } else { -1.0 });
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
                let (a, b) = (load(simd, low), load(simd, high));
                (a + b).store_array(low);
                (a - b).store_array(high);
            }
        }
        span *= 2;
    }
}

/// Multiplication by each element of a field, as a permutation of lanes.
#[derive(Debug)]
pub(super) struct Multiples {
    field: Field,
    /// For a field of one block: where each byte comes from.
    swizzles: Vec<[u8; 32]>,
}

impl Multiples {
    pub fn new(field: Field) -> Self {
        let swizzle = |factor: usize| {
            let lane = |lane: usize| {
                field
                    .multiples(factor as u8)
                    .get(lane)
                    .copied()
                    .unwrap_or(lane as u8)
            };
            std::array::from_fn(|byte| 4 * lane(byte / 4) + byte as u8 % 4)
        };
        Self {
            field,
            swizzles: (0..field.size())
                .filter(|_| field.size() <= 8)
                .map(swizzle)
                .collect(),
        }
    }

    /// Sets entry x of `to` to entry `factor` x of `from`.
    #[inline(always)]
    pub fn gather<S: Simd>(&self, simd: S, factor: u8, from: &[Block], to: &mut [Block]) {
        if let ([from], [to]) = (from, &mut *to) {
            return load(simd, from)
                .swizzle_dyn(u8x32::load_array_ref(
                    simd,
                    &self.swizzles[usize::from(factor)],
                ))
                .store_array(to);
        }
        let (from, sources) = (
            from.as_flattened(),
            self.field.multiples(factor).as_chunks::<8>().0,
        );
        // The mask changes nothing, but spares a bounds check.
        let Some(mask) = from.len().checked_sub(1) else {
            return;
        };
        for (to, sources) in to.iter_mut().zip(sources) {
            *to = sources.map(|source| from[usize::from(source) & mask]);
        }
    }
}
