//! The lattice kernel: equation (19) for eight codewords at once, one to a SIMD lane.
//!
//! Let x be what enters a row in one column, and w the row's cell in the column before. Then the cell
//! is x + insertion w, and what leaves the row is deletion x + (deletion insertion + transmission) w.
//! Neither waits for the other. Dividing each row by one more deletion weight than the row before
//! leaves two multiply-adds a cell. That *scaled* form is used whenever single precision has the
//! range for it.

use std::ops::Range;

use fearless_simd::{f32x8, i32x8, prelude::*, u32x8};

use super::lanes::{LANES, PerWord};
use crate::code::{Alphabet, MAX_N};
use crate::inner::frame::Frame;

/// Metrics never pass this. It is as far from the slow denormal numbers as they can be while alpha
/// times beta still fits.
const TOP: f64 = (1u64 << 55) as f64;
/// The scaled form is given up rather than keep metrics below this.
const LOWEST_TOP: f64 = (1u64 << 30) as f64;
/// The most that a scaled cell may be.
const CEILING: f64 = (1u128 << 122) as f64;
/// A metric whose best state falls below this in one symbol has lost too much precision.
pub(super) const BOTTOM: f32 = 1e-6;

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
pub(super) struct WordGroups<'a> {
    pub groups: &'a [[u32; LANES]],
    pub watermark: u32,
    /// The prior of each word. Their number is that of the groups.
    pub priors: &'a [PerWord],
    /// A factor for all priors, which keeps the metrics in range.
    pub gain: f32,
}

/// The columns of a backward lattice. One length for all spares the kernels their bounds checks.
#[derive(Clone, Copy)]
pub(super) struct BackwardColumns<'a> {
    /// The forward metric before the word.
    pub alpha: &'a [f32],
    /// The backward metric after it.
    pub beta: &'a [f32],
    /// The received letter that leaves each column.
    pub letters: &'a [Letter],
}

/// The branch weights of a lattice.
///
/// Received bits are weighted by 2 and sent bits by 1/2. The second factor is the same for every
/// path, and keeps a metric from ever growing, so nothing can overflow.
pub(super) struct Lattice {
    n: usize,
    alphabet: Alphabet,
    /// The value that a metric's best state is brought to before each symbol.
    pub top: f32,
    /// The multiplications in one column for one word.
    pub column_cost: usize,
    scaled: bool,
    /// The factor that undoes the scaling of the last row.
    unscale: f32,
    insertion: f32,
    deletion: f32,
    /// The weight of a transmission of the right bit and of the wrong one.
    agreement: f32,
    substitution: f32,
    /// The weight of an insertion and then a deletion, which also take one bit to one bit.
    replacement: f32,
    /// For each received letter, the weight of w in each row.
    transmission: [[PerWord; MAX_N]; 5],
}

/// Whether the registers can hold a column. SSE's cannot, so unrolling would gain it nothing.
const fn holds_a_column<S: Simd>() -> bool {
    size_of::<S::f32s>() >= size_of::<PerWord>() || cfg!(target_arch = "aarch64")
}

/// Calls a kernel for the form in use, unrolled for this n so that a column stays in registers.
///
/// Every arm is another copy to compile, so a kernel holds the loop over the columns and no more.
macro_rules! unrolled {
    ($lattice:ident.$kernel:ident $arguments:tt) => {
        unrolled!($lattice.$kernel $arguments, 4 5 6 7 8 9 10 12)
    };
    ($lattice:ident.$kernel:ident $arguments:tt, $($n:literal)*) => {
        match ($lattice.n, $lattice.scaled) {
            $(($n, true) if const { holds_a_column::<S>() } => $lattice.$kernel::<S, $n, true> $arguments,
            ($n, false) if const { holds_a_column::<S>() } => $lattice.$kernel::<S, $n, false> $arguments,)*
            (_, true) => $lattice.$kernel::<S, 0, true> $arguments,
            (_, false) => $lattice.$kernel::<S, 0, false> $arguments,
        }
    };
}

impl Lattice {
    /// `may_scale` says that the metrics can give up some range for the scaled form.
    pub fn new(frame: &Frame, may_scale: bool) -> Self {
        let channel = frame.channel;
        let n = frame.code.n();
        let alphabet = frame.code.alphabet();
        let (right, wrong) = channel.outcomes(alphabet);
        let deletion = channel.pd() / frame.weight();
        let mut transmission = channel.pt();
        let mut replacement = channel.pi();
        let mut unscale = deletion.powi(n as i32);
        let scaled = may_scale && CEILING * unscale >= LOWEST_TOP;
        if scaled {
            transmission /= deletion;
        } else {
            replacement *= deletion;
            unscale = 1.0;
        }
        Self {
            n,
            alphabet,
            top: TOP.min(CEILING * unscale) as f32,
            column_cost: n * if scaled { 2 } else { 3 } + 1,
            scaled,
            unscale: unscale as f32,
            insertion: channel.pi() as f32,
            deletion: deletion as f32,
            agreement: (transmission * right) as f32,
            substitution: (transmission * wrong) as f32,
            replacement: replacement as f32,
            transmission: Default::default(),
        }
    }

    /// Sets the weights of an unknown letter for one pass. They are the same for every word.
    pub fn set_unknown(&mut self, forward: bool) {
        let size = self.alphabet.size() as f32;
        let mean = (self.agreement + (size - 1.0) * self.substitution) / size;
        let rows = &mut self.transmission[Letter::Unknown as usize][..self.n];
        rows.fill(PerWord([mean + self.replacement; LANES]));
        if !forward {
            rows[self.n - 1].0.fill(mean);
        }
    }

    /// Carries alpha across the words. Column t has the metric `alpha[t]`, and is reached by
    /// `letters[t]`. The result is multiplied by the priors and added to `sums`.
    #[inline(always)]
    pub fn forward<S: Simd>(
        &mut self,
        simd: S,
        words: WordGroups,
        alpha: &[f32],
        letters: &[Letter],
        sums: &mut [PerWord],
    ) {
        let n = self.rows::<0>();
        let gain = words.gain * self.unscale;
        for (group, priors) in words.groups.iter().zip(words.priors) {
            let sent = u32x8::load_array_ref(simd, group) ^ words.watermark;
            self.set_rows(sent, 0..n, self.replacement);
            let priors = priors.load(simd) * gain;
            unrolled!(self.forward_columns(priors, alpha, letters, sums));
        }
    }

    /// Carries beta back across the words. The result is multiplied by the priors and added to
    /// `sums`. Each word's likelihood is the sum of alpha times its result.
    #[inline(always)]
    pub fn backward<S: Simd>(
        &mut self,
        simd: S,
        words: WordGroups,
        columns: BackwardColumns,
        sums: &mut [PerWord],
        likelihoods: &mut [PerWord],
    ) {
        let n = self.rows::<0>();
        for ((group, priors), likelihood) in words.groups.iter().zip(words.priors).zip(likelihoods)
        {
            let sent = u32x8::load_array_ref(simd, group) ^ words.watermark;
            self.set_rows(sent, 0..n, self.replacement);
            // The last row is entered by beta, which holds its insertions already.
            self.set_rows(sent, n - 1..n, 0.0);
            let priors = priors.load(simd) * words.gain;
            likelihood.store(unrolled!(self.backward_columns(priors, columns, sums)));
        }
    }

    /// Sets `rows` to as many of the last letters of `words`.
    #[inline(always)]
    fn set_rows<S: Simd>(&mut self, mut words: u32x8<S>, rows: Range<usize>, replacement: f32) {
        let right = f32x8::splat(words.simd, self.agreement + replacement);
        let wrong = f32x8::splat(words.simd, self.substitution + replacement);
        if self.alphabet == Alphabet::Dna {
            for row in rows.rev() {
                for (letter, weights) in (0..4).zip(&mut self.transmission) {
                    weights[row].store((words & 3).simd_eq(letter).select(right, wrong));
                }
                words >>= 2;
            }
        } else {
            // Each bit in turn becomes the sign, which selects with no further instruction.
            let mut bits: i32x8<S> = (words << (32 - rows.len() as u32)).bitcast();
            for row in rows {
                let is_one = bits.simd_lt(0);
                self.transmission[0][row].store(is_one.select(wrong, right));
                self.transmission[1][row].store(is_one.select(right, wrong));
                bits <<= 1;
            }
        }
    }

    /// The number of rows. `N` is n where a kernel is unrolled for it, and otherwise 0.
    #[inline(always)]
    fn rows<const N: usize>(&self) -> usize {
        if N == 0 { self.n.clamp(1, MAX_N) } else { N }
    }

    #[inline(always)]
    fn forward_columns<S: Simd, const N: usize, const SCALED: bool>(
        &self,
        priors: f32x8<S>,
        alpha: &[f32],
        letters: &[Letter],
        sums: &mut [PerWord],
    ) {
        let simd = priors.simd;
        let Self {
            insertion,
            deletion,
            ..
        } = *self;
        let n = self.rows::<N>();
        let mut column = [f32x8::splat(simd, 0.0); MAX_N];
        for ((&input, &letter), sum) in alpha.iter().zip(letters).zip(sums) {
            let transmission = &self.transmission[letter as usize];
            let mut x = f32x8::splat(simd, input);
            for row in 0..n {
                let next = leaving::<S, SCALED>(x, column[row], &transmission[row], deletion);
                column[row] = column[row].mul_add(insertion, x);
                x = next;
            }
            sum.store(x.mul_add(priors, sum.load(simd)));
        }
    }

    /// Returns the likelihood of each word.
    #[inline(always)]
    fn backward_columns<S: Simd, const N: usize, const SCALED: bool>(
        &self,
        priors: f32x8<S>,
        columns: BackwardColumns,
        sums: &mut [PerWord],
    ) -> f32x8<S> {
        let simd = priors.simd;
        let Self {
            insertion,
            deletion,
            unscale,
            ..
        } = *self;
        let n = self.rows::<N>();
        let zero = f32x8::splat(simd, 0.0);
        let mut column = [zero; MAX_N];
        let mut last_input = zero;
        let mut likelihood = zero;
        for t in (0..sums.len()).rev() {
            let transmission = &self.transmission[columns.letters[t] as usize];
            let input = f32x8::splat(simd, columns.beta[t]);
            let mut x = leaving::<S, SCALED>(input, last_input, &transmission[n - 1], deletion);
            last_input = input;
            for row in (1..n).rev() {
                let next = leaving::<S, SCALED>(x, column[row], &transmission[row - 1], deletion);
                column[row] = column[row].mul_add(insertion, x);
                x = next;
            }
            column[0] = column[0].mul_add(insertion, x);
            let output = if SCALED {
                column[0] * unscale
            } else {
                column[0]
            };
            likelihood = output.mul_add(columns.alpha[t], likelihood);
            let sum = &mut sums[t];
            sum.store(output.mul_add(priors, sum.load(simd)));
        }
        likelihood
    }
}

/// What leaves a row.
#[inline(always)]
fn leaving<S: Simd, const SCALED: bool>(
    x: f32x8<S>,
    w: f32x8<S>,
    weight: &PerWord,
    deletion: f32,
) -> f32x8<S> {
    weight
        .load(x.simd)
        .mul_add(w, if SCALED { x } else { x * deletion })
}
