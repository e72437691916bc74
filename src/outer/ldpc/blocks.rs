//! Distributions over a field, as blocks of eight SIMD lanes.
//!
//! GF(2) and GF(4) fill part of one block. Their other lanes hold zeros, which convolution keeps.

use std::array::from_fn;

use fearless_simd::{f32x8, prelude::*, u8x32};

use crate::outer::Field;
use crate::simd::{Octet, swap_lanes};

/// Room for one distribution, which any element indexes with no check.
#[derive(Debug, Clone)]
#[repr(align(32))]
pub(super) struct Scratch(pub [f32; 256]);

impl Scratch {
    #[inline(always)]
    pub fn blocks(&mut self, count: usize) -> &mut [[f32; 8]] {
        &mut self.0.as_chunks_mut().0[..count]
    }
}

/// Scales `values` to sum to 1.
#[inline(always)]
pub(super) fn normalise<S: Simd>(simd: S, values: &mut [[f32; 8]]) {
    let mut sum = f32x8::splat(simd, 0.0);
    for value in &*values {
        sum += f32x8::load_array_ref(simd, value);
    }
    let factor = 1.0 / sum.reduce_sum();
    for value in values {
        (f32x8::load_array_ref(simd, value) * factor).store_array(value);
    }
}

/// The Walsh-Hadamard transform, without scaling: applied twice, it multiplies by the number of lanes.
#[inline(always)]
pub(super) fn transform<S: Simd, const N: usize>(blocks: &mut [f32x8<S>; N]) {
    const SIGNS: [[f32; 8]; 3] = [
        [1.0, -1.0, 1.0, -1.0, 1.0, -1.0, 1.0, -1.0],
        [1.0, 1.0, -1.0, -1.0, 1.0, 1.0, -1.0, -1.0],
        [1.0, 1.0, 1.0, 1.0, -1.0, -1.0, -1.0, -1.0],
    ];
    for block in &mut *blocks {
        let simd = block.simd;
        *block = block.mul_add(
            f32x8::load_array(simd, SIGNS[0]),
            swap_lanes::<S, 1>(*block),
        );
        *block = block.mul_add(
            f32x8::load_array(simd, SIGNS[1]),
            swap_lanes::<S, 2>(*block),
        );
        *block = block.mul_add(
            f32x8::load_array(simd, SIGNS[2]),
            swap_lanes::<S, 4>(*block),
        );
    }
    transform_across(blocks);
}

/// The same in each lane, across up to eight blocks.
#[inline(always)]
pub(super) fn transform_across<S: Simd, const N: usize>(blocks: &mut [f32x8<S>; N]) {
    butterflies(blocks, 1);
    butterflies(blocks, 2);
    butterflies(blocks, 4);
}

#[inline(always)]
fn butterflies<S: Simd, const N: usize>(blocks: &mut [f32x8<S>; N], span: usize) {
    for high in 0..N {
        if high & span != 0 {
            let low = high - span;
            let sum = blocks[low] + blocks[high];
            blocks[high] = blocks[low] - blocks[high];
            blocks[low] = sum;
        }
    }
}

/// Multiplication by each element of a field, as a permutation of lanes.
#[derive(Debug, Clone)]
pub(super) struct Multiples {
    /// The multiplication table, row by row.
    products: &'static [[u8; 8]],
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
        let products = field.products().as_chunks().0;
        Self { products, swizzles }
    }

    /// Sets entry x of `to` to entry `factor` x of `from`, or to `floor` if that is more.
    #[inline(always)]
    pub fn gather<S: Simd>(
        &self,
        simd: S,
        factor: u8,
        from: &Scratch,
        floor: f32,
        to: &mut [Octet],
    ) {
        let from = &from.0;
        if let [to] = to {
            let swizzle = u8x32::load_array_ref(simd, &self.swizzles[usize::from(factor)]);
            return to.store(
                f32x8::from_slice(simd, &from[..8])
                    .swizzle_dyn(swizzle)
                    .max(floor),
            );
        }
        if factor == 1 {
            for (to, from) in to.iter_mut().zip(from.as_chunks().0) {
                to.store(f32x8::load_array_ref(simd, from).max(floor));
            }
            return;
        }
        let sources = &self.products[usize::from(factor) * to.len()..];
        let at = |source: u8| from[usize::from(source)];
        for (to, &[a, b, c, d, e, f, g, h]) in to.iter_mut().zip(sources) {
            let entries = [at(a), at(b), at(c), at(d), at(e), at(f), at(g), at(h)];
            to.store(f32x8::load_array(simd, entries).max(floor));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{SimdLevel, dispatch};

    #[test]
    fn the_transform_is_the_signed_sum() {
        let given: [[f32; 8]; 8] =
            from_fn(|block| from_fn(|lane| ((8 * block + lane).pow(2) % 13) as f32));
        for level in SimdLevel::available() {
            let found: [[f32; 8]; 8] = dispatch!(at level.level(), simd => {
                let mut blocks = given.map(|block| f32x8::load_array(simd, block));
                transform(&mut blocks);
                blocks.map(Into::into)
            });
            for (y, &found) in found.as_flattened().iter().enumerate() {
                let mut sum = 0.0;
                for (x, value) in given.as_flattened().iter().enumerate() {
                    sum += value * (-1f32).powi((x & y).count_ones() as i32);
                }
                assert_eq!(found, sum);
            }
        }
    }
}
