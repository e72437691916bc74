//! Gaussian elimination on dense rows over GF(2^k), packed as k planes of bits.

use std::array::from_fn;

use super::matrix::{BUILDING, SparseRow};
use crate::deadline::Deadline;
use crate::error::Result;
use crate::outer::Field;
use crate::simd::dispatch;

/// The bits of 256 columns, which one vector holds.
type Chunk = [u64; 4];
const CHUNK_COLUMNS: usize = 256;

/// Field elements. Each run of 256 columns is k chunks, of which chunk i has their coefficients of x^i.
#[derive(Debug, Clone)]
struct PackedRow(Vec<Chunk>);

impl PackedRow {
    fn zero(field: Field, columns: usize) -> Self {
        Self(vec![[0; 4]; columns.div_ceil(CHUNK_COLUMNS) * field.bits()])
    }

    #[inline(always)]
    fn get(&self, field: Field, column: usize) -> u8 {
        let planes = &self.0[column / CHUNK_COLUMNS * field.bits()..][..field.bits()];
        let mut value = 0;
        for (place, plane) in planes.iter().enumerate() {
            value |= ((plane[column / 64 % 4] >> (column % 64)) as u8 & 1) << place;
        }
        value
    }

    /// Sets an element that was zero.
    fn set(&mut self, field: Field, column: usize, value: u8) {
        let planes = &mut self.0[column / CHUNK_COLUMNS * field.bits()..][..field.bits()];
        for (place, plane) in planes.iter_mut().enumerate() {
            plane[column / 64 % 4] |= u64::from(value >> place & 1) << (column % 64);
        }
    }

    /// Adds a row that is no longer than this one.
    #[inline(always)]
    fn add(&mut self, other: &Self) {
        let sums = self.0.as_flattened_mut();
        for (sum, term) in sums.iter_mut().zip(other.0.as_flattened()) {
            *sum ^= term;
        }
    }

    fn multiply_by_x(&mut self, field: Field) {
        for planes in self.0.chunks_exact_mut(field.bits()) {
            planes.rotate_right(1);
            let carry = planes[0];
            for (place, plane) in planes.iter_mut().enumerate().skip(1) {
                if field.polynomial() >> place & 1 == 1 {
                    *plane = from_fn(|limb| plane[limb] ^ carry[limb]);
                }
            }
        }
    }

    /// The product with each element of the field.
    fn multiples(mut self, field: Field) -> Vec<Self> {
        let mut multiples = vec![Self(vec![[0; 4]; self.0.len()])];
        for _ in 0..field.bits() {
            for mut multiple in multiples.clone() {
                multiple.add(&self);
                multiples.push(multiple);
            }
            self.multiply_by_x(field);
        }
        multiples
    }

    /// The sum of the products with the elements of a row that is at least as long.
    fn dot(&self, field: Field, other: &Self) -> u8 {
        let bits = field.bits();
        let mut product = 0;
        for degree in (0..2 * bits - 1).rev() {
            let mut terms = [0u64; 4];
            for place in degree.saturating_sub(bits - 1)..bits.min(degree + 1) {
                for run in (0..self.0.len()).step_by(bits) {
                    let own = self.0[run + place];
                    let others = other.0[run + degree - place];
                    terms = from_fn(|limb| terms[limb] ^ own[limb] & others[limb]);
                }
            }
            let coefficient = (terms[0] ^ terms[1] ^ terms[2] ^ terms[3]).count_ones() as u8 & 1;
            product = field.times_x(product) ^ coefficient;
        }
        product
    }
}

/// A row whose last non-zero element is a 1 in `column`.
#[derive(Debug)]
pub(super) struct Pivot {
    pub column: usize,
    row: PackedRow,
}

/// Independent rows, in falling order of pivot.
#[derive(Debug)]
pub(super) struct DenseEchelon {
    field: Field,
    pub pivots: Vec<Pivot>,
}

impl DenseEchelon {
    /// Reduces the rows that end in each column, with pivots from the right.
    pub fn new(field: Field, sparse: Vec<Vec<SparseRow>>, deadline: Deadline) -> Result<Self> {
        let columns = sparse.len();
        let mut rows = Vec::new();
        for terms in sparse.into_iter().flatten() {
            deadline.check(BUILDING)?;
            let mut row = PackedRow::zero(field, columns);
            for term in terms {
                row.set(field, term.column.into(), term.value);
            }
            rows.push(row);
        }
        let mut pivots = Vec::new();
        for column in (0..columns).rev() {
            deadline.check(BUILDING)?;
            let Some(first) = rows.iter().position(|row| row.get(field, column) != 0) else {
                continue;
            };
            let mut found = rows.swap_remove(first);
            found
                .0
                .truncate((column / CHUNK_COLUMNS + 1) * field.bits());
            let inverse = field.inverse(found.get(field, column));
            let mut multiples = found.multiples(field);
            let quotients = field.multiples(inverse);
            dispatch!(_ => for row in &mut rows[first..] {
                let value = row.get(field, column);
                if value != 0 {
                    row.add(&multiples[usize::from(quotients[usize::from(value)])]);
                }
            });
            let row = multiples.swap_remove(inverse.into());
            pivots.push(Pivot { column, row });
        }
        Ok(Self { field, pivots })
    }

    /// Sets the symbols at the pivots, which must be zero, so that `word` satisfies every row.
    pub fn solve(&self, word: &mut [u8]) {
        let Some(rightmost) = self.pivots.first() else {
            return;
        };
        let mut packed = PackedRow::zero(self.field, rightmost.column + 1);
        for (column, &symbol) in word[..rightmost.column].iter().enumerate() {
            packed.set(self.field, column, symbol);
        }
        for Pivot { column, row } in self.pivots.iter().rev() {
            word[*column] = row.dot(self.field, &packed);
            packed.set(self.field, *column, word[*column]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packed_arithmetic_is_that_of_the_field() {
        for size in [2, 8, 256] {
            let field = Field::new(size).unwrap();
            let mut first = PackedRow::zero(field, 300);
            let mut second = first.clone();
            let mut dot = 0;
            for column in 0..300 {
                let b = column * column / 7 % size;
                let a = ((column / 3 + 1) % size) as u8;
                first.set(field, column, a);
                second.set(field, column, b as u8);
                dot ^= field.multiples(a)[b];
            }
            assert_eq!(first.dot(field, &second), dot);
            let products = field.multiples(first.get(field, 290));
            for (multiple, &product) in first.multiples(field).iter().zip(products) {
                assert_eq!(multiple.get(field, 290), product);
            }
        }
    }
}
