//! The lattice kernel: equation (19) for eight codewords at once, one to a SIMD lane.

use fearless_simd::{f32x4, f32x8, prelude::*, u32x8};

use crate::channel::Channel;
use crate::code::MAX_N;

pub(super) const LANES: usize = 8;

/// One value for each lane, aligned so that no load straddles a cache line.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Lanes(pub [f32; LANES]);

impl Lanes {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> f32x8<S> {
        f32x8::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, value: f32x8<S>) {
        value.store_array(&mut self.0);
    }
}

/// The branch weights of a lattice for eight words.
///
/// Received bits are weighted by 2 and sent bits by 1/2. The second factor is the same for every
/// path, and keeps a metric from ever growing, so nothing can overflow.
#[derive(Debug, Clone)]
pub(super) struct Lattice {
    n: usize,
    insertion: f32,
    deletion: f32,
    agreement: f32,
    substitution: f32,
    /// For each received bit, the weight of a transmission in each row.
    transmission: [[Lanes; MAX_N]; 2],
}

impl Lattice {
    pub fn new(n: usize, channel: &Channel) -> Self {
        Self {
            n,
            insertion: channel.pi() as f32,
            deletion: (channel.pd() / 2.0) as f32,
            agreement: (channel.pt() * (1.0 - channel.ps())) as f32,
            substitution: (channel.pt() * channel.ps()) as f32,
            transmission: [[Lanes::default(); MAX_N]; 2],
        }
    }

    /// The number of rows. `N` is n where the kernel is unrolled for it, and otherwise 0.
    #[inline(always)]
    fn rows<const N: usize>(&self) -> usize {
        if N == 0 { self.n.min(MAX_N) } else { N }
    }

    /// Sets the rows to the bits of `words`, first bit first.
    #[inline(always)]
    pub fn set_words<S: Simd, const N: usize>(&mut self, simd: S, words: u32x8<S>) {
        let (agreement, substitution) = (f32x8::splat(simd, self.agreement), f32x8::splat(simd, self.substitution));
        let n = self.rows::<N>();
        for row in 0..n {
            let is_zero = (words & (1 << (n - 1 - row))).simd_eq(0);
            self.transmission[0][row].store(is_zero.select(agreement, substitution));
            self.transmission[1][row].store(is_zero.select(substitution, agreement));
        }
    }

    /// Carries alpha across the words. Column t has the metric `alpha[t]`, and is reached by the
    /// received bit `bits[t]`. The result is multiplied by `weights` and added to `sums`.
    #[inline(always)]
    pub fn forward<S: Simd, const N: usize, const FIRST: bool>(
        &self,
        simd: S,
        alpha: &[f32],
        bits: &[u8],
        weights: f32x8<S>,
        sums: &mut [Lanes],
    ) {
        let n = self.rows::<N>();
        let (insertion, deletion) = (f32x8::splat(simd, self.insertion), f32x8::splat(simd, self.deletion));
        let mut column = [f32x8::splat(simd, 0.0); MAX_N];
        for ((&input, &bit), sum) in alpha.iter().zip(bits).zip(sums) {
            let transmission = &self.transmission[usize::from(bit & 1)];
            let mut diagonal = column[0];
            let mut above = diagonal.mul_add(insertion, input);
            column[0] = above;
            for row in 1..n {
                let left = column[row];
                above = above.mul_add(deletion, diagonal.mul_add(transmission[row - 1].load(simd), left * insertion));
                column[row] = above;
                diagonal = left;
            }
            // Insertions after the last bit belong to the next symbol: equation (22).
            let output = above.mul_add(deletion, diagonal * transmission[n - 1].load(simd));
            sum.store(if FIRST { output * weights } else { output.mul_add(weights, sum.load(simd)) });
        }
    }

    /// Carries beta back across the words. Column t has the metrics `alpha[t]` and `beta[t]`, and
    /// is left by the received bit `bits[t]`. The result is multiplied by `weights` and added to
    /// `sums`. Returns each word's likelihood: the sum of alpha times its result.
    #[inline(always)]
    pub fn backward<S: Simd, const N: usize, const FIRST: bool>(
        &self,
        simd: S,
        (alpha, beta): (&[f32], &[f32]),
        bits: &[u8],
        weights: f32x8<S>,
        sums: &mut [Lanes],
    ) -> f32x8<S> {
        let n = self.rows::<N>();
        let (insertion, deletion) = (f32x8::splat(simd, self.insertion), f32x8::splat(simd, self.deletion));
        let zero = f32x8::splat(simd, 0.0);
        let (mut column, mut last_input, mut likelihood) = ([zero; MAX_N], zero, zero);
        let (alpha, beta, bits) = (&alpha[..sums.len()], &beta[..sums.len()], &bits[..sums.len()]);
        for t in (0..sums.len()).rev() {
            let transmission = &self.transmission[usize::from(bits[t] & 1)];
            let mut diagonal = last_input;
            let mut below = f32x8::splat(simd, beta[t]);
            last_input = below;
            for row in (0..n).rev() {
                let right = column[row];
                below = below.mul_add(deletion, diagonal.mul_add(transmission[row].load(simd), right * insertion));
                column[row] = below;
                diagonal = right;
            }
            likelihood = below.mul_add(alpha[t], likelihood);
            let sum = &mut sums[t];
            sum.store(if FIRST { below * weights } else { below.mul_add(weights, sum.load(simd)) });
        }
        likelihood
    }
}

/// The total of each of eight columns.
#[inline(always)]
pub(super) fn totals<S: Simd>(simd: S, columns: &[Lanes; LANES]) -> f32x8<S> {
    #[inline(always)]
    fn halves<S: Simd>(simd: S, column: &Lanes) -> f32x4<S> {
        f32x4::from_slice(simd, &column.0[..4]) + f32x4::from_slice(simd, &column.0[4..])
    }
    #[inline(always)]
    fn neighbours<S: Simd>(a: f32x4<S>, b: f32x4<S>) -> f32x4<S> {
        a.unzip_low(b) + a.unzip_high(b)
    }
    #[inline(always)]
    fn four<S: Simd>(simd: S, c: &[Lanes]) -> f32x4<S> {
        neighbours(
            neighbours(halves(simd, &c[0]), halves(simd, &c[1])),
            neighbours(halves(simd, &c[2]), halves(simd, &c[3])),
        )
    }
    four(simd, &columns[..4]).combine(four(simd, &columns[4..]))
}
