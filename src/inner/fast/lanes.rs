//! Buffers that hold eight words side by side, one to a SIMD lane.

use fearless_simd::{f32x8, prelude::*, u32x8};

use crate::simd::{Octet, swap_lanes};

pub(super) const LANES: usize = 8;

/// `items` in groups of eight, with zeros in the unused lanes.
pub(super) fn grouped<T: Copy, U: Default>(
    items: &[T],
    value: impl Fn(T) -> U,
) -> impl Iterator<Item = [U; LANES]> {
    items.chunks(LANES).map(move |group| {
        std::array::from_fn(|lane| group.get(lane).map_or(U::default(), |&item| value(item)))
    })
}

/// The first `len` entries of a buffer that only ever grows.
#[inline(always)]
pub(super) fn grown<T: Clone + Default>(buffer: &mut Vec<T>, len: usize) -> &mut [T] {
    if buffer.len() < len {
        buffer.resize(len, T::default());
    }
    &mut buffer[..len]
}

/// The total of each of eight columns, which are left zero for the next lattice.
#[inline(always)]
pub(super) fn take_totals<S: Simd>(simd: S, columns: &mut [Octet; LANES]) -> f32x8<S> {
    let totals = fold::<S, 4>(
        fold_four(simd, &columns[..4]),
        fold_four(simd, &columns[4..]),
    );
    *columns = Default::default();
    totals
}

#[inline(always)]
fn fold_four<S: Simd>(simd: S, columns: &[Octet]) -> f32x8<S> {
    fold::<S, 2>(
        fold::<S, 1>(columns[0].load(simd), columns[1].load(simd)),
        fold::<S, 1>(columns[2].load(simd), columns[3].load(simd)),
    )
}

/// Adds each lane to its partner `SPAN` away: those of `a` in the lower places, of `b` in the upper.
#[inline(always)]
fn fold<S: Simd, const SPAN: usize>(a: f32x8<S>, b: f32x8<S>) -> f32x8<S> {
    let lower = (u32x8::load_array(a.simd, [0, 1, 2, 3, 4, 5, 6, 7]) & SPAN as u32).simd_eq(0);
    lower.select(a, b) + swap_lanes::<S, SPAN>(lower.select(b, a))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{SimdLevel, dispatch};

    #[test]
    fn the_last_group_is_padded_with_zeros() {
        let groups: Vec<_> = grouped(&[1; 9], |item| 2 * item).collect();
        assert_eq!(groups, [[2; 8], [2, 0, 0, 0, 0, 0, 0, 0]]);
    }

    #[test]
    fn each_column_is_totalled_and_cleared() {
        for level in SimdLevel::available() {
            let values: Vec<u8> = (0..64).collect();
            let mut columns: Vec<_> = grouped(&values, f32::from).map(Octet).collect();
            let block = columns.first_chunk_mut().unwrap();
            let mut totals = Octet::default();
            dispatch!(at level.level(), simd => totals.store(take_totals(simd, block)));
            assert_eq!(
                totals.0,
                [28.0, 92.0, 156.0, 220.0, 284.0, 348.0, 412.0, 476.0]
            );
            assert!(columns.iter().all(|column| column.0 == [0.0; 8]));
        }
    }
}
