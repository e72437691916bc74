//! The backward pass of the fast decoder: equation (5), and the sums of equation (1).

use fearless_simd::{f32x8, prelude::*};

use super::alternatives::Alternatives;
use super::attempt::PrunedAttempt;
use super::forward::ForwardPass;
use super::lanes::{LANES, grown, take_totals};
use super::lattice::{BOTTOM, BackwardColumns, ForwardColumns};
use super::pruning::Pruning;
use crate::inner::failure::DecodeFailure;
use crate::inner::frame::End;
use crate::inner::metric::Boundary;
use crate::simd::Octet;

/// The latest backward metric, and the likelihoods that the pass has found.
#[derive(Debug, Clone, Default)]
pub(super) struct BackwardPass {
    /// Indexed by position, after a margin of zeros.
    beta: Vec<f32>,
    /// Alpha times beta: the posterior of each state, up to a factor.
    lambda: Vec<f32>,
    /// The lattice's output in each column, summed over groups. It is zero between lattices.
    sums: Vec<Octet>,
    /// The likelihood of each word of each symbol, in groups. The look-ahead shares one spare row.
    pub likelihoods: Vec<Octet>,
}

impl BackwardPass {
    /// Also fills `drifts`, last boundary first.
    #[inline(always)]
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        attempt: &mut PrunedAttempt,
        forward: &ForwardPass,
        drifts: &mut Vec<Boundary>,
        mut alternatives: Option<&mut Alternatives>,
    ) -> Result<(), DecodeFailure> {
        let PrunedAttempt {
            frame,
            layout,
            thresholds,
            ..
        } = *attempt;
        let carrier = &mut attempt.carrier;
        let top = carrier.whole.top;
        let n = frame.code.n();
        let pruning = Pruning::new(thresholds.backward, n, frame.channel.pi());
        let margin = (n + pruning.insertions + 1).next_multiple_of(LANES);
        grown(&mut self.likelihoods, (frame.symbols + 1) * layout.groups);
        grown(&mut self.beta, margin + frame.length() + 2 * LANES);
        drifts.clear();

        // The latest lattice has `columns` positions from `first` on. One is made up for the end.
        let mut step = frame.steps();
        let mut alpha = forward.alphas[step];
        let mut first = alpha.first;
        let mut columns = alpha.len.min(frame.length() + 1 - first);
        if frame.end == End::Known {
            if first + columns <= frame.length() {
                return Err(DecodeFailure::Lost);
            }
            first = frame.length();
            columns = 1;
        }
        let mut sums = grown(&mut self.sums, columns.next_multiple_of(LANES));
        sums[..columns].fill(Octet([top / LANES as f32; LANES]));
        let mut expected_total = None;

        loop {
            let len = sums.len();
            let (zeros, beta) = self.beta[first..first + margin + len].split_at_mut(margin);
            zeros.fill(0.0);
            let lambda = grown(&mut self.lambda, len);
            let (best, total) = take_beta(
                simd,
                sums,
                &forward.values(alpha, first)[..len],
                beta,
                lambda,
            );

            // The later bits may make a state on the forward threshold likely.
            let pruned_too_hard =
                alpha.best * thresholds.forward as f32 * best > thresholds.tolerance * total;
            // One pass may have reached probability across the last word that the other has not.
            let passes_differ = expected_total.is_some_and(|expected: f32| {
                (total - expected).abs() > thresholds.tolerance * expected
            });
            if pruned_too_hard || passes_differ || best < BOTTOM || total < 1e-20 {
                return Err(DecodeFailure::Lost);
            }
            if frame.traces(step) {
                let end = (first + len).min(frame.length() + 1);
                drifts.push(Boundary::divided(first, &lambda[..end - first], total));
            }
            if step == 0 {
                return Ok(());
            }
            step -= 1;
            alpha = forward.alphas[step];
            expected_total = Some(total / best * alpha.best);

            let kept = pruning.keep::<S, false>(simd, lambda, total);
            let last = first + kept.rear;
            let farthest = first as isize + kept.reach - n as isize;
            first = farthest.max(alpha.first as isize) as usize;
            columns = (last + 1).checked_sub(first).ok_or(DecodeFailure::Lost)?;

            let inputs = BackwardColumns {
                forward: ForwardColumns {
                    alpha: &forward.values(alpha, first)[..columns],
                    letters: &layout.letters[first..][..columns],
                    reach: (last as isize + 1 - farthest) as usize,
                    negligible: 0.0,
                },
                beta: &self.beta[margin + first..][..columns],
                letters: &layout.letters[first + 1..][..columns],
                negligible: total * (alpha.best / top) * thresholds.backward as f32,
            };
            sums = grown(&mut self.sums, columns.next_multiple_of(LANES));
            let mut words = layout.symbol(step, top / best);
            let mut likelihoods = &mut self.likelihoods[step.min(frame.symbols) * layout.groups..];
            let mut untried = alternatives.as_deref_mut();
            // The code's words, and then any alternatives. A second call in place of this loop
            // would be a second copy of the kernels to compile.
            loop {
                let work = carrier.backward(simd, words, inputs, &mut sums[..columns], likelihoods);
                attempt.timer.spend(work)?;
                let Some(others) = untried.take() else { break };
                likelihoods = others.replace(&mut words, step);
            }
        }
    }
}

/// Totals the columns of a lattice into `beta`, and multiplies that by `alpha` into `lambda`.
/// Returns the largest beta and the sum of lambda.
#[inline(always)]
fn take_beta<S: Simd>(
    simd: S,
    sums: &mut [Octet],
    alpha: &[f32],
    beta: &mut [f32],
    lambda: &mut [f32],
) -> (f32, f32) {
    let mut largest = f32x8::splat(simd, 0.0);
    let mut sum = largest;
    let inputs = sums.as_chunks_mut().0.iter_mut().zip(alpha.as_chunks().0);
    let outputs = beta
        .as_chunks_mut()
        .0
        .iter_mut()
        .zip(lambda.as_chunks_mut().0);
    for ((block, alpha), (beta, lambda)) in inputs.zip(outputs) {
        let totals = take_totals(simd, block);
        let product = totals * f32x8::load_array_ref(simd, alpha);
        totals.store_array(beta);
        product.store_array(lambda);
        largest = largest.max(totals);
        sum += product;
    }
    (largest.reduce_max(), sum.reduce_sum())
}
