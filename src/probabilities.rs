//! The soft information that decoders exchange.

use fearless_simd::{f32x8, i32x8, prelude::*};

use crate::code::Symbol;
use crate::error::{Result, refuse};
use crate::simd::dispatch;

/// One probability distribution over the q symbols for each position of a block.
///
/// ```
/// use tvbforge::Probabilities;
///
/// let table = Probabilities::from_rows(&[[1.0, 3.0], [2.0, 0.0]])?;
/// assert_eq!(table.rows().next(), Some(&[0.25, 0.75][..]));
/// assert!(table.decisions().eq([1, 0]));
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Probabilities {
    q: usize,
    values: Vec<f32>,
}

impl Default for Probabilities {
    fn default() -> Self {
        Self {
            q: 1,
            values: Vec::new(),
        }
    }
}

impl Probabilities {
    /// Builds a table from one row of weights per position, scaling each row to sum to 1.
    ///
    /// Weights may be zero, but not negative, and not all zero within a row.
    pub fn from_rows<R: AsRef<[f64]>>(rows: &[R]) -> Result<Self> {
        let q = rows.first().map_or(1, |row| row.as_ref().len());
        let mut values = Vec::new();
        for (position, row) in rows.iter().enumerate() {
            let row = row.as_ref();
            let sum: f64 = row.iter().sum();
            if row.len() != q
                || row.iter().any(|&weight| weight < 0.0)
                || !sum.is_finite()
                || sum <= 0.0
            {
                return refuse(
                    format!("row {position} is not a distribution over {q} symbols"),
                    "give every row the same length, no negative weight, and a positive sum",
                );
            }
            values.extend(row.iter().map(|weight| (weight / sum) as f32));
        }
        Ok(Self { q, values })
    }

    /// The number of symbols that each row ranges over.
    pub fn q(&self) -> usize {
        self.q
    }

    /// The number of rows.
    pub fn positions(&self) -> usize {
        self.values.len() / self.q
    }

    /// The rows, in order of position.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[f32]> {
        self.values.chunks_exact(self.q)
    }

    /// The likeliest symbol at each position.
    pub fn decisions(&self) -> impl Iterator<Item = Symbol> {
        self.rows().map(|row| likeliest(row) as Symbol)
    }

    #[inline]
    pub(crate) fn row(&self, position: usize) -> Option<&[f32]> {
        self.values.get(position * self.q..(position + 1) * self.q)
    }

    #[inline]
    pub(crate) fn row_mut(&mut self, position: usize) -> &mut [f32] {
        &mut self.values[position * self.q..(position + 1) * self.q]
    }

    /// All rows, end to end.
    pub(crate) fn values(&self) -> &[f32] {
        &self.values
    }

    pub(crate) fn rows_mut(&mut self) -> impl ExactSizeIterator<Item = &mut [f32]> {
        self.values.chunks_exact_mut(self.q)
    }

    /// Makes every row uniform, keeping the allocation.
    pub(crate) fn reset(&mut self, positions: usize, q: usize) {
        self.reshape(positions, q);
        self.values.fill(1.0 / q as f32);
    }

    /// Certainty of each of `symbols`.
    pub(crate) fn certain(symbols: &[Symbol], q: usize) -> Self {
        let mut values = vec![0.0; symbols.len() * q];
        for (row, &symbol) in values.chunks_exact_mut(q).zip(symbols) {
            row[usize::from(symbol)] = 1.0;
        }
        Self { q, values }
    }

    /// Sets the size, for a caller that goes on to write every row.
    pub(crate) fn reshape(&mut self, positions: usize, q: usize) {
        self.q = q;
        self.values.resize(positions * q, 0.0);
    }

    /// Replaces `decisions` with the likeliest symbols. Returns the sum of the other symbols'
    /// probabilities, which keeps the small values that 1 - max would round away.
    pub(crate) fn decide(&self, decisions: &mut Vec<Symbol>) -> f64 {
        decisions.resize(self.positions(), 0);
        if self.q.is_multiple_of(8) {
            return dispatch!(simd => decide_in_blocks(simd, self, decisions));
        }
        let mut doubt = 0.0;
        for (row, decision) in self.rows().zip(decisions) {
            let best = likeliest(row);
            *decision = best as Symbol;
            let others: f32 = row[..best].iter().chain(&row[best + 1..]).sum();
            doubt += f64::from(others);
        }
        doubt
    }

    /// The sum of the rows' entropies, in bits.
    pub(crate) fn entropy(&self) -> f64 {
        dispatch!(simd => entropy(simd, &self.values))
    }
}

/// The index of the first largest entry.
#[inline(always)]
pub(crate) fn likeliest(row: &[f32]) -> usize {
    // Non-negative floats order as their bits do, and integer maxima need no branches.
    // The index is inverted, so that the first of equal entries wins.
    let mut best = u64::from(u32::MAX);
    for (index, value) in row.iter().enumerate() {
        best = best.max(u64::from(value.abs().to_bits()) << 32 | u64::from(!(index as u32)));
    }
    !(best as u32) as usize
}

/// Scales a row to sum to 1, or makes it uniform if it holds nothing.
#[inline(always)]
pub(crate) fn normalise(row: &mut [f32]) {
    let sum: f32 = row.iter().sum();
    if sum.is_normal() {
        for value in row {
            *value /= sum;
        }
    } else {
        row.fill(1.0 / row.len() as f32);
    }
}

/// The index of the first largest entry of a row of whole vectors.
#[inline(always)]
pub(crate) fn likeliest_of_blocks<S: Simd>(simd: S, blocks: &[[f32; 8]]) -> usize {
    let mut largest = f32x8::splat(simd, 0.0);
    for block in blocks {
        largest = largest.max(f32x8::load_array_ref(simd, block));
    }
    let largest = largest.reduce_max();
    let mut best = 0;
    for (index, block) in blocks.iter().enumerate().rev() {
        let found = f32x8::load_array_ref(simd, block)
            .simd_eq(largest)
            .to_bitmask();
        if found != 0 {
            best = 8 * index + found.trailing_zeros() as usize;
        }
    }
    best
}

/// [`Probabilities::decide`] for rows of whole vectors.
#[inline(always)]
fn decide_in_blocks<S: Simd>(simd: S, table: &Probabilities, decisions: &mut [Symbol]) -> f64 {
    let lanes = i32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]);
    let zero = f32x8::splat(simd, 0.0);
    let mut doubt = 0.0;
    for (row, decision) in table.rows().zip(decisions) {
        let blocks = row.as_chunks().0;
        let mut others = zero;
        let best = likeliest_of_blocks(simd, blocks);
        for (index, block) in blocks.iter().enumerate() {
            others += lanes
                .simd_eq(best as i32 - 8 * index as i32)
                .select(zero, f32x8::load_array_ref(simd, block));
        }
        *decision = best as Symbol;
        doubt += f64::from(others.reduce_sum());
    }
    doubt
}

#[inline(always)]
fn entropy<S: Simd>(simd: S, values: &[f32]) -> f64 {
    let (blocks, rest) = values.as_chunks::<8>();
    let mut total: f64 = rest
        .iter()
        .filter(|&&p| p > 0.0)
        .map(|&p| f64::from(p * p.log2()))
        .sum();
    // Short runs keep the single-precision sums accurate.
    for run in blocks.chunks(32) {
        let mut sum = f32x8::splat(simd, 0.0);
        for block in run {
            let p = f32x8::from_slice(simd, block).max(1e-30);
            sum = p.mul_add(log2(p), sum);
        }
        total += f64::from(sum.reduce_sum());
    }
    -total
}

/// The logarithm of positive normal numbers: the exponent, plus the series for 2 atanh on a
/// mantissa between 1/sqrt(2) and sqrt(2).
#[inline(always)]
pub(crate) fn log2<S: Simd>(x: f32x8<S>) -> f32x8<S> {
    let bits: i32x8<S> = x.bitcast();
    let exponent = (bits - std::f32::consts::FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let mantissa: f32x8<S> = (bits - (exponent << 23)).bitcast();
    let t = (mantissa - 1.0) / (mantissa + 1.0);
    let square = t * t;
    let series = square
        .mul_add(1.0 / 7.0, 0.2)
        .mul_add(square, 1.0 / 3.0)
        .mul_add(square, 1.0);
    (t * series).mul_add(
        2.0 * std::f32::consts::LOG2_E,
        exponent.to_float::<f32x8<S>>(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entropy_matches_the_library_logarithm() {
        let rows: Vec<Vec<f64>> = (0..101)
            .map(|i| {
                (0..7)
                    .map(|d| if d == 3 { 0.0 } else { 0.8f64.powi(i * d) })
                    .collect()
            })
            .collect();
        let table = Probabilities::from_rows(&rows).unwrap();
        let exact: f64 = table
            .values
            .iter()
            .map(|&p| f64::from(p))
            .filter(|&p| p > 0.0)
            .map(|p| -p * p.log2())
            .sum();
        assert!((table.entropy() - exact).abs() < 1e-6 * exact);
    }

    #[test]
    fn decisions_take_the_first_of_the_likeliest() {
        for q in [3, 8, 24] {
            let rows: Vec<Vec<f64>> = (1..50)
                .map(|i| (0..q).map(|d| f64::from(1 + (i * d + i / 5) % 7)).collect())
                .collect();
            let table = Probabilities::from_rows(&rows).unwrap();
            let mut decisions = Vec::new();
            let doubt = table.decide(&mut decisions);
            let largest = |row: &[f32]| row.iter().copied().fold(0.0, f32::max);
            let first = table
                .rows()
                .map(|row| row.iter().position(|&p| p == largest(row)).unwrap() as Symbol);
            assert_eq!(decisions, first.collect::<Vec<_>>());
            let expected: f64 = table.rows().map(|row| f64::from(1.0 - largest(row))).sum();
            assert!((doubt - expected).abs() < 1e-4);
        }
    }

    #[test]
    fn rows_that_are_no_distribution_are_refused() {
        for row in [
            vec![0.0, 0.0],
            vec![-1.0, 2.0],
            vec![f64::NAN, 1.0],
            vec![1.0],
        ] {
            assert!(Probabilities::from_rows(&[vec![1.0, 1.0], row]).is_err());
        }
    }
}
