//! The lattice kernel: equation (19) for eight codewords at once, one to a SIMD lane.
//!
//! Let x be what enters a row in one column, and w the row's cell in the column before. Then the cell
//! is x + insertion w, and what leaves the row is deletion x + (deletion insertion + transmission) w.
//! Neither waits for the other. Dividing each row by one more deletion weight than the row before
//! leaves two multiply-adds a cell. That *scaled* form is used whenever single precision has the
//! range for it.

use fearless_simd::{f32x8, prelude::*, u32x8};

use crate::channel::Channel;
use crate::code::{Alphabet, MAX_N};
use crate::simd::{run_on, swap_lanes};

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

/// A received letter, which indexes a table of five with no check. Bits are the first two.
#[derive(Debug, Clone, Copy)]
pub(super) enum Letter {
    Zero,
    One,
    Two,
    Three,
    Unknown,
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
    alphabet: Alphabet,
    /// The value that a metric's best state is brought to before each symbol.
    pub top: f32,
    /// In the scaled form, the factor that undoes the scaling of the last row.
    unscale: Option<f32>,
    insertion: f32,
    deletion: f32,
    /// The weight of a transmission of the right bit and of the wrong one.
    agreement: f32,
    substitution: f32,
    /// The weight of an insertion and then a deletion, which also take one bit to one bit.
    replacement: f32,
    /// For each received bit, the weight of w in each row.
    transmission: [[Lanes; MAX_N]; 5],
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
    pub fn new(alphabet: Alphabet, n: usize, channel: &Channel, spare: bool) -> Self {
        let (deletion, (right, wrong)) = (
            channel.pd() / alphabet.size() as f64,
            channel.outcomes(alphabet),
        );
        let unscale = Some(deletion.powi(n as i32))
            .filter(|unscale| spare && CEILING * unscale >= LOWEST_TOP);
        let transmission = channel.pt() / unscale.map_or(1.0, |_| deletion);
        Self {
            n,
            alphabet,
            top: unscale.map_or(TOP, |unscale| TOP.min(CEILING * unscale)) as f32,
            unscale: unscale.map(|unscale| unscale as f32),
            insertion: channel.pi() as f32,
            deletion: deletion as f32,
            agreement: (transmission * right) as f32,
            substitution: (transmission * wrong) as f32,
            replacement: (channel.pi() * unscale.map_or(deletion, |_| 1.0)) as f32,
            transmission: [[Lanes::default(); MAX_N]; 5],
        }
    }

    /// Sets the weights of an unknown letter for one pass. They are the same for every word.
    pub fn set_unknown(&mut self, forward: bool) {
        let size = self.alphabet.size() as f32;
        let mean = (self.agreement + (size - 1.0) * self.substitution) / size;
        let rows = &mut self.transmission[Letter::Unknown as usize][..self.n];
        rows.fill(Lanes([mean + self.replacement; LANES]));
        if !forward {
            rows[self.n - 1] = Lanes([mean; LANES]);
        }
    }

    /// The multiplications in one column for one word.
    pub fn column_cost(&self) -> usize {
        self.n * if self.unscale.is_some() { 2 } else { 3 } + 1
    }

    /// Carries alpha across the words. Column t has the metric `alpha[t]`, and is reached by the
    /// received bit `bits[t]`. The result is multiplied by the priors and added to `sums`.
    #[inline(always)]
    pub fn forward<S: Simd>(
        &mut self,
        simd: S,
        words: Words,
        alpha: &[f32],
        bits: &[Letter],
        sums: &mut [Lanes],
    ) {
        specialised!(self.forward_rows(simd, words, alpha, bits, sums));
    }

    /// Carries beta back across the words. Column t has the metrics `alpha[t]` and `beta[t]`, and
    /// is left by the received bit `bits[t]`. The result is multiplied by the priors and added to
    /// `sums`. Each word's likelihood is the sum of alpha times its result.
    #[inline(never)]
    pub fn backward<S: Simd>(
        &mut self,
        simd: S,
        words: Words,
        metrics: (&[f32], &[f32]),
        bits: &[Letter],
        outputs: (&mut [Lanes], &mut [Lanes]),
    ) {
        run_on!(simd, simd => specialised!(self.backward_rows(simd, words, metrics, bits, outputs)));
    }

    /// Sets the rows to the bits of `words`, first bit first, and returns their number.
    /// `N` is n where the kernel is unrolled for it, and otherwise 0.
    #[inline(always)]
    fn set_words<S: Simd, const N: usize, const FORWARD: bool>(
        &mut self,
        simd: S,
        words: u32x8<S>,
    ) -> usize {
        let n = if N == 0 { self.n.clamp(1, MAX_N) } else { N };
        if self.alphabet == Alphabet::Dna {
            self.set_letters(simd, words, n, FORWARD);
            return n;
        }
        for row in 0..n {
            // Going back, the last row is entered by beta, which holds its insertions already.
            let replacement = if FORWARD || row + 1 < n {
                self.replacement
            } else {
                0.0
            };
            let (right, wrong) = (
                f32x8::splat(simd, self.agreement + replacement),
                f32x8::splat(simd, self.substitution + replacement),
            );
            let is_zero = (words & (1 << (n - 1 - row))).simd_eq(0);
            self.transmission[0][row].store(is_zero.select(right, wrong));
            self.transmission[1][row].store(is_zero.select(wrong, right));
        }
        n
    }

    /// The same for words of four letters.
    #[inline(always)]
    fn set_letters<S: Simd>(&mut self, simd: S, words: u32x8<S>, n: usize, forward: bool) {
        let mut rest = words;
        // Counting to the stored length keeps this loop rolled, and the kernels small.
        for row in (0..self.n.min(n)).rev() {
            let replacement = f32x8::splat(
                simd,
                if forward || row + 1 < n {
                    self.replacement
                } else {
                    0.0
                },
            );
            let (right, wrong) = (
                replacement + self.agreement,
                replacement + self.substitution,
            );
            for (letter, weights) in (0..4).zip(&mut self.transmission) {
                weights[row].store((rest & 3).simd_eq(letter).select(right, wrong));
            }
            rest >>= 2;
        }
    }

    /// What leaves a row.
    #[inline(always)]
    fn leaving<S: Simd, const SCALED: bool>(
        x: f32x8<S>,
        w: f32x8<S>,
        weight: f32x8<S>,
        deletion: f32x8<S>,
    ) -> f32x8<S> {
        weight.mul_add(w, if SCALED { x } else { x * deletion })
    }

    #[inline(always)]
    fn forward_rows<S: Simd, const N: usize, const SCALED: bool>(
        &mut self,
        simd: S,
        words: Words,
        alpha: &[f32],
        bits: &[Letter],
        sums: &mut [Lanes],
    ) {
        let (insertion, deletion) = (
            f32x8::splat(simd, self.insertion),
            f32x8::splat(simd, self.deletion),
        );
        let gain = words.gain * self.unscale.unwrap_or(1.0);
        for (group, priors) in words.groups.iter().zip(words.priors) {
            let n = self.set_words::<S, N, true>(
                simd,
                u32x8::load_array_ref(simd, group) ^ words.watermark,
            );
            let weights = priors.load(simd) * gain;
            let mut column = [f32x8::splat(simd, 0.0); MAX_N];
            for ((&input, &bit), sum) in alpha.iter().zip(bits).zip(&mut *sums) {
                let transmission = &self.transmission[bit as usize];
                let mut x = f32x8::splat(simd, input);
                for row in 0..n {
                    let leaving = Self::leaving::<S, SCALED>(
                        x,
                        column[row],
                        transmission[row].load(simd),
                        deletion,
                    );
                    column[row] = column[row].mul_add(insertion, x);
                    x = leaving;
                }
                sum.store(x.mul_add(weights, sum.load(simd)));
            }
        }
    }

    #[inline(always)]
    fn backward_rows<S: Simd, const N: usize, const SCALED: bool>(
        &mut self,
        simd: S,
        words: Words,
        (alpha, beta): (&[f32], &[f32]),
        bits: &[Letter],
        (sums, likelihoods): (&mut [Lanes], &mut [Lanes]),
    ) {
        let (insertion, deletion) = (
            f32x8::splat(simd, self.insertion),
            f32x8::splat(simd, self.deletion),
        );
        let (zero, unscale) = (
            f32x8::splat(simd, 0.0),
            f32x8::splat(simd, self.unscale.unwrap_or(1.0)),
        );
        let (alpha, beta, bits) = (
            &alpha[..sums.len()],
            &beta[..sums.len()],
            &bits[..sums.len()],
        );
        for ((group, priors), likelihoods) in words.groups.iter().zip(words.priors).zip(likelihoods)
        {
            let n = self.set_words::<S, N, false>(
                simd,
                u32x8::load_array_ref(simd, group) ^ words.watermark,
            );
            let weights = priors.load(simd) * words.gain;
            let (mut column, mut last_input, mut likelihood) = ([zero; MAX_N], zero, zero);
            for t in (0..sums.len()).rev() {
                let transmission = &self.transmission[bits[t] as usize];
                let input = f32x8::splat(simd, beta[t]);
                let mut x = Self::leaving::<S, SCALED>(
                    input,
                    last_input,
                    transmission[n - 1].load(simd),
                    deletion,
                );
                last_input = input;
                for row in (1..n).rev() {
                    let leaving = Self::leaving::<S, SCALED>(
                        x,
                        column[row],
                        transmission[row - 1].load(simd),
                        deletion,
                    );
                    column[row] = column[row].mul_add(insertion, x);
                    x = leaving;
                }
                column[0] = column[0].mul_add(insertion, x);
                let output = if SCALED {
                    column[0] * unscale
                } else {
                    column[0]
                };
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
    /// Adds each lane to its partner `SPAN` away: those of `a` in the lower places, of `b` in the upper.
    #[inline(always)]
    fn fold<S: Simd, const SPAN: usize>(simd: S, a: f32x8<S>, b: f32x8<S>) -> f32x8<S> {
        let lower = (u32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]) & SPAN as u32).simd_eq(0);
        lower.select(a, b) + swap_lanes::<S, SPAN>(lower.select(b, a))
    }
    #[inline(always)]
    fn four<S: Simd>(simd: S, c: &[Lanes]) -> f32x8<S> {
        let (first, second) = (
            fold::<S, 1>(simd, c[0].load(simd), c[1].load(simd)),
            fold::<S, 1>(simd, c[2].load(simd), c[3].load(simd)),
        );
        fold::<S, 2>(simd, first, second)
    }
    let totals = fold::<S, 4>(simd, four(simd, &columns[..4]), four(simd, &columns[4..]));
    *columns = Default::default();
    totals
}
