//! The lattice kernel: equation (19) for eight codewords at once, one to a SIMD lane.
//!
//! A cell is its left neighbour times the insertion weight, plus its diagonal one times the
//! transmission weight, plus the one above times the deletion weight. Dividing each row by one more
//! deletion weight than the row before makes that last factor 1, which leaves two multiply-adds a
//! cell. That *scaled* form is used whenever single precision has the range for it.

use fearless_simd::{f32x4, f32x8, prelude::*, u32x8};

use crate::channel::Channel;
use crate::code::MAX_N;

pub(super) const LANES: usize = 8;

/// Metrics never pass this. It is as far from the slow denormal numbers as they can be while alpha
/// times beta still fits.
const TOP: f64 = (1u64 << 55) as f64;
/// The scaled form is given up rather than keep metrics below this.
const LOWEST_TOP: f64 = (1u64 << 30) as f64;
/// The most that a scaled cell may be.
const CEILING: f64 = (1u128 << 122) as f64;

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

/// The words of one position, in groups of eight.
#[derive(Clone, Copy)]
pub(super) struct Words<'a> {
    pub groups: &'a [[u32; LANES]],
    pub watermark: u32,
    /// The prior of each word. Their number is that of the groups.
    pub priors: &'a [Lanes],
    /// A factor for all priors, which keeps the metrics in range.
    pub gain: f32,
}

/// The branch weights of a lattice.
///
/// Received bits are weighted by 2 and sent bits by 1/2. The second factor is the same for every
/// path, and keeps a metric from ever growing, so nothing can overflow.
#[derive(Debug, Clone)]
pub(super) struct Lattice {
    n: usize,
    /// The value that a metric's best state is brought to before each symbol.
    pub top: f32,
    /// In the scaled form, the factor that undoes the scaling of the last row.
    unscale: Option<f32>,
    insertion: f32,
    deletion: f32,
    agreement: f32,
    substitution: f32,
    /// For each received bit, the weight of a transmission in each row.
    transmission: [[Lanes; MAX_N]; 2],
}

/// Whether the registers can hold a column. SSE's cannot, so unrolling would gain it nothing.
const fn holds_a_column<S: Simd>() -> bool {
    size_of::<S::f32s>() >= size_of::<Lanes>() || cfg!(target_arch = "aarch64")
}

/// Calls a kernel unrolled for this n, which keeps a column in registers, and for the form in use.
macro_rules! specialised {
    ($lattice:ident.$kernel:ident $arguments:tt) => {
        specialised!($lattice.$kernel $arguments, 4 5 6 7 8 9 10 12)
    };
    ($lattice:ident.$kernel:ident $arguments:tt, $($n:literal)*) => {
        match ($lattice.n, $lattice.unscale.is_some()) {
            $(($n, true) if const { holds_a_column::<S>() } => $lattice.$kernel::<S, $n, true> $arguments,
            ($n, false) if const { holds_a_column::<S>() } => $lattice.$kernel::<S, $n, false> $arguments,)*
            (_, true) => $lattice.$kernel::<S, 0, true> $arguments,
            (_, false) => $lattice.$kernel::<S, 0, false> $arguments,
        }
    };
}

impl Lattice {
    /// `spare` says that the metrics can give up some range for the scaled form.
    pub fn new(n: usize, channel: &Channel, spare: bool) -> Self {
        let deletion = channel.pd() / 2.0;
        let unscale = Some(deletion.powi(n as i32)).filter(|unscale| spare && CEILING * unscale >= LOWEST_TOP);
        let transmission = channel.pt() / unscale.map_or(1.0, |_| deletion);
        Self {
            n,
            top: unscale.map_or(TOP, |unscale| TOP.min(CEILING * unscale)) as f32,
            unscale: unscale.map(|unscale| unscale as f32),
            insertion: channel.pi() as f32,
            deletion: deletion as f32,
            agreement: (transmission * (1.0 - channel.ps())) as f32,
            substitution: (transmission * channel.ps()) as f32,
            transmission: [[Lanes::default(); MAX_N]; 2],
        }
    }

    /// The multiplications in one column for one word.
    pub fn column_cost(&self) -> usize {
        self.n * if self.unscale.is_some() { 2 } else { 3 } + 1
    }

    /// Carries alpha across the words. Column t has the metric `alpha[t]`, and is reached by the
    /// received bit `bits[t]`. The result is multiplied by the priors and added to `sums`.
    #[inline(always)]
    pub fn forward<S: Simd>(&mut self, simd: S, words: Words, alpha: &[f32], bits: &[u8], sums: &mut [Lanes]) {
        specialised!(self.forward_rows(simd, words, alpha, bits, sums));
    }

    /// Carries beta back across the words. Column t has the metrics `alpha[t]` and `beta[t]`, and
    /// is left by the received bit `bits[t]`. The result is multiplied by the priors and added to
    /// `sums`. Each word's likelihood is the sum of alpha times its result.
    #[inline(always)]
    pub fn backward<S: Simd>(
        &mut self,
        simd: S,
        words: Words,
        metrics: (&[f32], &[f32]),
        bits: &[u8],
        outputs: (&mut [Lanes], &mut [Lanes]),
    ) {
        specialised!(self.backward_rows(simd, words, metrics, bits, outputs));
    }

    /// Sets the rows to the bits of `words`, first bit first, and returns their number.
    /// `N` is n where the kernel is unrolled for it, and otherwise 0.
    #[inline(always)]
    fn set_words<S: Simd, const N: usize>(&mut self, simd: S, words: u32x8<S>) -> usize {
        let (agreement, substitution) = (f32x8::splat(simd, self.agreement), f32x8::splat(simd, self.substitution));
        let n = if N == 0 { self.n.clamp(1, MAX_N) } else { N };
        for row in 0..n {
            let is_zero = (words & (1 << (n - 1 - row))).simd_eq(0);
            self.transmission[0][row].store(is_zero.select(agreement, substitution));
            self.transmission[1][row].store(is_zero.select(substitution, agreement));
        }
        n
    }

    /// One cell, from the cell of the row before, the diagonal one with its weight, and its neighbour.
    #[inline(always)]
    fn cell<S: Simd, const SCALED: bool>(
        (insertion, deletion): (f32x8<S>, f32x8<S>),
        before: f32x8<S>,
        (diagonal, transmission): (f32x8<S>, f32x8<S>),
        beside: f32x8<S>,
    ) -> f32x8<S> {
        if SCALED {
            beside.mul_add(insertion, diagonal.mul_add(transmission, before))
        } else {
            before.mul_add(deletion, diagonal.mul_add(transmission, beside * insertion))
        }
    }

    #[inline(always)]
    fn forward_rows<S: Simd, const N: usize, const SCALED: bool>(
        &mut self,
        simd: S,
        words: Words,
        alpha: &[f32],
        bits: &[u8],
        sums: &mut [Lanes],
    ) {
        let events = (f32x8::splat(simd, self.insertion), f32x8::splat(simd, self.deletion));
        let gain = words.gain * self.unscale.unwrap_or(1.0);
        for (group, priors) in words.groups.iter().zip(words.priors) {
            let n = self.set_words::<S, N>(simd, u32x8::load_array_ref(simd, group) ^ words.watermark);
            let weights = priors.load(simd) * gain;
            let mut column = [f32x8::splat(simd, 0.0); MAX_N];
            for ((&input, &bit), sum) in alpha.iter().zip(bits).zip(&mut *sums) {
                let transmission = &self.transmission[usize::from(bit & 1)];
                let mut diagonal = column[0];
                let mut above = diagonal.mul_add(events.0, input);
                column[0] = above;
                for row in 1..n {
                    let left = column[row];
                    above = Self::cell::<S, SCALED>(events, above, (diagonal, transmission[row - 1].load(simd)), left);
                    (column[row], diagonal) = (above, left);
                }
                // Insertions after the last bit belong to the next symbol: equation (22).
                let output =
                    diagonal.mul_add(transmission[n - 1].load(simd), if SCALED { above } else { above * events.1 });
                sum.store(output.mul_add(weights, sum.load(simd)));
            }
        }
    }

    #[inline(always)]
    fn backward_rows<S: Simd, const N: usize, const SCALED: bool>(
        &mut self,
        simd: S,
        words: Words,
        (alpha, beta): (&[f32], &[f32]),
        bits: &[u8],
        (sums, likelihoods): (&mut [Lanes], &mut [Lanes]),
    ) {
        let events = (f32x8::splat(simd, self.insertion), f32x8::splat(simd, self.deletion));
        let (zero, unscale) = (f32x8::splat(simd, 0.0), f32x8::splat(simd, self.unscale.unwrap_or(1.0)));
        let (alpha, beta, bits) = (&alpha[..sums.len()], &beta[..sums.len()], &bits[..sums.len()]);
        for ((group, priors), likelihoods) in words.groups.iter().zip(words.priors).zip(likelihoods) {
            let n = self.set_words::<S, N>(simd, u32x8::load_array_ref(simd, group) ^ words.watermark);
            let weights = priors.load(simd) * words.gain;
            let (mut column, mut last_input, mut likelihood) = ([zero; MAX_N], zero, zero);
            for t in (0..sums.len()).rev() {
                let transmission = &self.transmission[usize::from(bits[t] & 1)];
                let mut diagonal = last_input;
                let mut below = f32x8::splat(simd, beta[t]);
                last_input = below;
                for row in (0..n).rev() {
                    let right = column[row];
                    below = Self::cell::<S, SCALED>(events, below, (diagonal, transmission[row].load(simd)), right);
                    (column[row], diagonal) = (below, right);
                }
                let output = if SCALED { below * unscale } else { below };
                likelihood = output.mul_add(alpha[t], likelihood);
                let sum = &mut sums[t];
                sum.store(output.mul_add(weights, sum.load(simd)));
            }
            likelihoods.store(likelihood);
        }
    }
}

/// The total of each of eight columns, which are left zero for the next lattice.
#[inline(always)]
pub(super) fn take_totals<S: Simd>(simd: S, columns: &mut [Lanes; LANES]) -> f32x8<S> {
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
    let totals = four(simd, &columns[..4]).combine(four(simd, &columns[4..]));
    *columns = Default::default();
    totals
}
