//! Words as pairs of halves: where each stands in a table of all pairs, and products with such tables.

use fearless_simd::{f32x8, prelude::*};

use super::lanes::{LANES, grouped};
use super::tree::{HalfMetrics, LANE_BITS, MAX_HALF};
use crate::code::{Alphabet, Word};
use crate::simd::Octet;

/// The bits in the first half of a word of `n`.
pub(super) const fn prefix_length(n: usize) -> usize {
    n.div_ceil(2)
}

/// A table with a row for each half of one kind, and a lane for each half of the other.
#[derive(Debug, Clone)]
pub(super) struct PairTable {
    /// The place of each word, counted in lanes.
    places: Vec<u16>,
    /// The table of equal priors.
    pub equal: Vec<Octet>,
}

impl PairTable {
    fn new(n: usize, places: Vec<u16>) -> Self {
        let mut equal = vec![Octet::default(); (1 << n) / LANES];
        for &place in &places {
            equal[usize::from(place) / LANES].0[usize::from(place) % LANES] =
                1.0 / places.len() as f32;
        }
        Self { places, equal }
    }

    /// Fills `table` from one value for each word.
    #[inline(always)]
    pub fn scatter(&self, values: &[Octet], table: &mut [Octet]) {
        table.fill(Octet::default());
        for (places, values) in self.places.chunks(LANES).zip(values) {
            for (&place, &value) in places.iter().zip(&values.0) {
                let place = usize::from(place) % (table.len() * LANES);
                table[place / LANES].0[place % LANES] = value;
            }
        }
    }

    /// Reads the value of each word from `table`. Unused lanes get zeros.
    #[inline(always)]
    pub fn gather<S: Simd>(&self, simd: S, table: &[Octet], values: &mut [Octet]) {
        // The remainder changes nothing, but spares a bounds check.
        let at = |place: u16| {
            let place = usize::from(place) % (table.len() * LANES);
            table[place / LANES].0[place % LANES]
        };
        let (whole, rest) = self.places.as_chunks::<LANES>();
        for (&[a, b, c, d, e, f, g, h], values) in whole.iter().zip(&mut *values) {
            let found = [at(a), at(b), at(c), at(d), at(e), at(f), at(g), at(h)];
            values.store(f32x8::load_array(simd, found));
        }
        if let Some(last) = grouped(rest, at).next() {
            values[whole.len()] = Octet(last);
        }
    }
}

/// The words of a constituent as pairs of halves.
#[derive(Debug, Clone)]
pub(super) struct HalfPairs {
    /// With a row for each first half.
    pub onward: PairTable,
    /// With a row for each second half.
    pub back: PairTable,
    pub words: usize,
}

impl HalfPairs {
    /// That of `words`, if their halves are quicker to cross than they are.
    pub fn if_quicker(words: &[Word]) -> Option<Self> {
        let first = words.first()?;
        let n = first.n();
        if first.alphabet() != Alphabet::Binary || !(2 * LANE_BITS..=2 * MAX_HALF).contains(&n) {
            return None;
        }
        let prefix = prefix_length(n);
        let suffix = n - prefix;
        // The time of one column, in multiply-adds of a lattice. Products with tables run twice as fast.
        let in_halves = ((1 << prefix) + (1 << suffix)) / 2 + (1 << n) / LANES / 2 + 12;
        if in_halves >= words.len().div_ceil(LANES) * (2 * n + 1) {
            return None;
        }
        let mut onward = Vec::new();
        let mut back = Vec::new();
        for &word in words {
            let front = leaf_lane(word.value() >> suffix, prefix);
            let rear = leaf_lane(word.reversal().value() >> prefix, suffix);
            onward.push(front << suffix | rear);
            back.push(rear << prefix | front);
        }
        Some(Self {
            onward: PairTable::new(n, onward),
            back: PairTable::new(n, back),
            words: words.len(),
        })
    }
}

/// Where a half of so many `bits`, the outermost highest, stands among the lanes of a tree's leaves.
fn leaf_lane(half: u32, bits: usize) -> u16 {
    let leaves = 1 << (bits - LANE_BITS);
    (half % leaves * LANES as u32 + half / leaves) as u16
}

/// Sets each column of `mixed` to the sum over the halves of their metric times their row of `priors`,
/// and times `factor`.
#[inline(always)]
pub(super) fn mix<S: Simd, const FROM: usize, const TO: usize>(
    simd: S,
    priors: &[Octet],
    metrics: &[HalfMetrics<FROM>],
    factor: f32,
    mixed: &mut [HalfMetrics<TO>],
) {
    let squares = &priors.as_chunks::<TO>().0.as_chunks::<LANES>().0[..FROM];
    // Two columns share each load, and each has enough chains of additions to keep the processor busy.
    let chains = TO.max(4);
    let mixed = &mut mixed[..metrics.len()];
    for left in (0..metrics.len()).step_by(2) {
        let right = (left + 1).min(metrics.len() - 1);
        let mut sums = [[f32x8::splat(simd, 0.0); 8]; 2];
        for ((square, of_left), of_right) in squares.iter().zip(&metrics[left]).zip(&metrics[right])
        {
            for (lane, row) in square.iter().enumerate() {
                for (group, priors) in row.iter().enumerate() {
                    let chain = (lane * TO + group) % chains;
                    sums[0][chain] = priors.load(simd).mul_add(of_left.0[lane], sums[0][chain]);
                    sums[1][chain] = priors.load(simd).mul_add(of_right.0[lane], sums[1][chain]);
                }
            }
        }
        for chain in TO..chains {
            sums[0][chain % TO] += sums[0][chain];
            sums[1][chain % TO] += sums[1][chain];
        }
        for group in 0..TO {
            mixed[left][group].store(sums[0][group] * factor);
            mixed[right][group].store(sums[1][group] * factor);
        }
    }
}

/// Fills `table`, with a row for each second half, with the dot products of the two metrics.
#[inline(always)]
pub(super) fn weigh_pairs<S: Simd, const P: usize, const Q: usize>(
    simd: S,
    after_prefixes: &[HalfMetrics<P>],
    before_suffixes: &[HalfMetrics<Q>],
    table: &mut [Octet],
) {
    let squares = &mut table.as_chunks_mut::<P>().0.as_chunks_mut::<LANES>().0[..Q];
    for (rear, square) in squares.iter_mut().enumerate() {
        for front in 0..P {
            let mut sums = [f32x8::splat(simd, 0.0); LANES];
            for (after, before) in after_prefixes.iter().zip(before_suffixes) {
                let after = after[front].load(simd);
                for (sum, &before) in sums.iter_mut().zip(&before[rear].0) {
                    *sum = after.mul_add(before, *sum);
                }
            }
            for (row, sum) in square.iter_mut().zip(&sums) {
                row[front].store(*sum);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::code::TvbCode;
    use crate::simd::dispatch;

    fn pairing(n: usize, q: usize) -> Option<HalfPairs> {
        HalfPairs::if_quicker(TvbCode::sparse(n, q).unwrap().constituents()[0].words())
    }

    #[test]
    fn only_dense_codes_are_cut() {
        assert!(pairing(7, 64).is_some() && pairing(10, 256).is_some());
        assert!(pairing(7, 8).is_none() && pairing(12, 64).is_none());
    }

    #[test]
    fn what_is_scattered_is_gathered() {
        let pairing = pairing(7, 61).unwrap();
        let numbers: Vec<u8> = (1..=61).collect();
        let values: Vec<Octet> = grouped(&numbers, f32::from).map(Octet).collect();
        for pairs in [&pairing.onward, &pairing.back] {
            let mut table = pairs.equal.clone();
            let mut gathered = vec![Octet([-1.0; LANES]); values.len()];
            pairs.scatter(&values, &mut table);
            dispatch!(simd => pairs.gather(simd, &table, &mut gathered));
            assert!(gathered.iter().zip(&values).all(|(a, b)| a.0 == b.0));
        }
    }
}
