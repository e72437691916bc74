//! The forward pass of the fast decoder: equation (4).

use fearless_simd::{f32x8, prelude::*};

use super::attempt::PrunedAttempt;
use super::lanes::{LANES, grown, take_totals};
use super::lattice::{BOTTOM, ForwardColumns};
use super::pruning::Pruning;
use crate::inner::budget::Gauge;
use crate::inner::failure::DecodeFailure;
use crate::simd::Octet;

/// The forward metric before one symbol.
#[derive(Debug, Clone, Copy)]
pub(super) struct Alpha {
    /// The first position kept.
    pub first: usize,
    /// Where its value is stored. Zeros follow the last value, as far as any lattice reads.
    offset: usize,
    /// The number of values stored from there on.
    pub len: usize,
    pub best: f32,
}

/// The forward metrics of a frame.
#[derive(Debug, Clone, Default)]
pub(super) struct ForwardPass {
    /// One for each word boundary.
    pub alphas: Vec<Alpha>,
    values: Vec<f32>,
    /// The lattice's output in each column, summed over groups. It is zero between lattices.
    sums: Vec<Octet>,
}

impl ForwardPass {
    #[inline(always)]
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        attempt: &mut PrunedAttempt,
        gauge: &mut Gauge,
    ) -> Result<(), DecodeFailure> {
        let frame = attempt.frame;
        let carrier = &mut attempt.carrier;
        let top = carrier.whole.top;
        let n = frame.code.n();
        let length = frame.length();
        let pruning = Pruning::new(attempt.thresholds.forward, n, frame.channel.pi());
        let margin = (n + pruning.insertions + 1 + LANES).next_multiple_of(LANES);
        // The values that were only counted, and not stored.
        let mut dropped = 0;
        let mut unpruned = self.start(frame.first, frame.start, top);

        for step in 0.. {
            if unpruned.best < BOTTOM {
                return Err(DecodeFailure::Lost);
            }
            let zeros = unpruned.offset + unpruned.len;
            let kept =
                pruning.keep::<S, true>(simd, &self.values[unpruned.offset..zeros], unpruned.best);
            let alpha = Alpha {
                first: unpruned.first + kept.rear,
                offset: unpruned.offset + kept.rear,
                len: unpruned.len - kept.rear,
                best: unpruned.best,
            };
            self.alphas.push(alpha);
            let last = unpruned.first + kept.reach as usize + n;
            let columns = (last.min(length) + 1)
                .checked_sub(alpha.first)
                .ok_or(DecodeFailure::Lost)?;

            // The next metric is stored after a margin of zeros.
            let mut offset = zeros + margin;
            let len = columns.next_multiple_of(LANES);
            gauge.record(
                (dropped + offset + len) * size_of::<f32>(),
                (margin + len) * size_of::<f32>(),
                frame.steps() - step,
            )?;
            let (known, next) = grown(&mut self.values, offset + len).split_at_mut(offset);
            known[zeros..].fill(0.0);
            if step == frame.steps() {
                break;
            }

            let sums = grown(&mut self.sums, len);
            let inputs = ForwardColumns {
                alpha: &known[alpha.offset..][..columns],
                letters: &attempt.layout.letters[alpha.first..][..columns],
                reach: last + 1 - alpha.first,
                negligible: alpha.best * attempt.thresholds.forward as f32,
            };
            let words = attempt.layout.symbol(step, top / alpha.best);
            let work = carrier.forward(simd, words, inputs, &mut sums[..columns]);
            attempt.timer.spend(work)?;
            let mut largest = f32x8::splat(simd, 0.0);
            for (block, values) in sums
                .as_chunks_mut()
                .0
                .iter_mut()
                .zip(next.as_chunks_mut().0)
            {
                let totals = take_totals(simd, block);
                totals.store_array(values);
                largest = largest.max(totals);
            }
            let best = largest.reduce_max();
            if *gauge == Gauge::Counting {
                self.values.copy_within(offset..offset + len, 0);
                dropped += offset;
                offset = 0;
            }
            unpruned = Alpha {
                first: alpha.first,
                offset,
                len,
                best,
            };
        }
        Ok(())
    }

    /// Forgets the last pass, and stores the metric before the first symbol.
    fn start(&mut self, first: usize, weights: &[f32], top: f32) -> Alpha {
        self.alphas.clear();
        let len = weights.len().next_multiple_of(LANES);
        let values = grown(&mut self.values, len);
        values.fill(0.0);
        for (value, weight) in values.iter_mut().zip(weights) {
            *value = weight * top;
        }
        let best = values.iter().copied().fold(0.0, f32::max);
        Alpha {
            first,
            offset: 0,
            len,
            best,
        }
    }

    /// The values of `alpha` from `position` on.
    #[inline(always)]
    pub fn values(&self, alpha: Alpha, position: usize) -> &[f32] {
        &self.values[alpha.offset + position - alpha.first..]
    }

    /// The logarithm of the best forward metric after `steps` symbols, with the gains undone.
    pub fn growth(&self, attempt: &PrunedAttempt, steps: usize) -> f64 {
        let mut growth = 0.0;
        // No factor is below 1e-23, so eight can share a logarithm.
        for alphas in self.alphas[..=steps].chunks(8) {
            let factors = alphas
                .iter()
                .map(|alpha| f64::from(alpha.best / attempt.carrier.whole.top));
            growth += factors.product::<f64>().ln();
        }
        // The lattice weights every sent bit by 1/2.
        growth + (steps * attempt.frame.code.n()) as f64 * attempt.frame.weight().ln()
    }
}
