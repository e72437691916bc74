//! The forward and backward passes of the fast decoder.

use fearless_simd::{f32x8, prelude::*};

use super::alternatives::Alternatives;
use super::lattice::{LANES, Lanes, Lattice, Letter, Words, take_totals};
use super::pruning::Pruning;
use crate::code::{Alphabet, Slot};
use crate::inner::budget::{Gauge, Timer};
use crate::inner::decoder::Decoded;
use crate::inner::frame::{Boundary, End, Failure, Frame};

/// A metric whose best state falls below this in one symbol has lost too much precision.
const BOTTOM: f32 = 1e-6;

/// The forward metric before one symbol.
#[derive(Debug, Clone, Copy)]
struct Alpha {
    /// The first position kept.
    first: usize,
    /// Where its value is stored. Zeros follow the last value, as far as any lattice reads.
    offset: usize,
    /// The number of values stored from there on.
    len: usize,
    best: f32,
}

/// The memory of the fast decoder.
#[derive(Debug, Clone, Default)]
pub(super) struct Workspace {
    /// The received bits, one to a byte, between two spare ones.
    bits: Vec<Letter>,
    slots: Vec<Slot>,
    /// The words of each constituent, in groups of eight.
    words: Vec<[u32; LANES]>,
    /// Equal priors for each group, with zeros in the unused lanes.
    uniform: Vec<Lanes>,
    /// The priors of each symbol, in groups, if there are any.
    priors: Vec<Lanes>,
    alphas: Vec<Alpha>,
    alpha_values: Vec<f32>,
    /// The latest backward metric, indexed by position after a margin of zeros.
    beta: Vec<f32>,
    /// The lattice's output in each column, summed over groups. It is zero between lattices.
    sums: Vec<Lanes>,
    lambda: Vec<[f32; LANES]>,
    /// The likelihood of each word of each symbol, in groups. The look-ahead shares one spare row.
    likelihoods: Vec<Lanes>,
    drifts: Vec<Boundary>,
    /// The multiplications in all lattices of this frame.
    work: u64,
}

pub(super) fn padded<T: Copy + Default>(values: impl Iterator<Item = T>) -> [T; LANES] {
    let mut lanes = [T::default(); LANES];
    lanes
        .iter_mut()
        .zip(values)
        .for_each(|(lane, value)| *lane = value);
    lanes
}

/// The first `len` entries of a buffer that only ever grows.
#[inline(always)]
pub(super) fn room<T: Clone + Default>(buffer: &mut Vec<T>, len: usize) -> &mut [T] {
    if buffer.len() < len {
        buffer.resize(len, T::default());
    }
    &mut buffer[..len]
}

/// Room for the output of a lattice, in whole blocks.
#[inline(always)]
fn blocks_for(sums: &mut Vec<Lanes>, columns: usize) -> &mut [[Lanes; LANES]] {
    room(sums, columns.next_multiple_of(LANES))
        .as_chunks_mut()
        .0
}

impl Workspace {
    /// Lays out what does not depend on the threshold.
    pub fn load(&mut self, frame: &Frame) {
        let code = frame.code;
        self.work = 0;
        self.bits.clear();
        self.bits.push(Letter::Zero);
        for chunk in frame.received.chunks(32) {
            let word: u32 = bitvec::field::BitField::load_le(chunk);
            if code.alphabet() == Alphabet::Binary {
                self.bits.extend((0..32).map(|place| {
                    if word >> place & 1 == 1 {
                        Letter::One
                    } else {
                        Letter::Zero
                    }
                }));
            } else {
                // The high bit of a letter comes first, and so lies lower.
                let letters = [Letter::Zero, Letter::Two, Letter::One, Letter::Three];
                self.bits
                    .extend((0..16).map(|place| letters[word as usize >> (2 * place) & 3]));
            }
        }
        self.bits.push(Letter::Zero);
        for position in frame.unknown.iter_ones() {
            self.bits[position + 1] = Letter::Unknown;
        }
        self.slots.clear();
        self.slots
            .extend(code.slots(frame.position).take(frame.steps()));
        self.words.clear();
        let groups = code
            .constituents()
            .iter()
            .flat_map(|constituent| constituent.words().chunks(LANES));
        self.words
            .extend(groups.map(|group| padded(group.iter().map(|word| word.value()))));
        self.uniform.clear();
        let groups = code.constituents()[0].words().chunks(LANES);
        self.uniform
            .extend(groups.map(|group| Lanes(padded(group.iter().map(|_| 1.0 / code.q() as f32)))));
        self.priors.clear();
        let groups = frame
            .priors
            .iter()
            .flat_map(|priors| priors.rows())
            .flat_map(|row| row.chunks(LANES));
        self.priors
            .extend(groups.map(|group| Lanes(padded(group.iter().copied()))));
    }

    /// Equation (4).
    #[inline(always)]
    pub fn forward<S: Simd>(
        &mut self,
        simd: S,
        frame: &Frame,
        lattice: &mut Lattice,
        pruning: Pruning,
        gauge: &mut Gauge,
    ) -> Result<(), Failure> {
        let (n, groups, top) = (frame.code.n(), self.uniform.len(), lattice.top);
        let margin = (n + pruning.insertions + 1 + LANES).next_multiple_of(LANES);

        let mut len = frame.start.len().next_multiple_of(LANES);
        let start = room(&mut self.alpha_values, len);
        start.fill(0.0);
        start
            .iter_mut()
            .zip(frame.start)
            .for_each(|(value, weight)| *value = weight * top);
        let mut best = start.iter().copied().fold(0.0, f32::max);
        let (mut first, mut offset) = (frame.first, 0);

        let mut timer = Timer::new(frame.deadline);
        let mut dropped = 0;
        lattice.set_unknown(true);
        self.alphas.clear();
        for step in 0.. {
            if best < BOTTOM {
                return Err(Failure::Lost);
            }
            let survivors = pruning.survivors::<S, true>(
                simd,
                self.alpha_values[offset..offset + len].as_chunks().0,
                best,
            );
            let rear = survivors.rear as usize;
            let alpha = Alpha {
                first: first + rear,
                offset: offset + rear,
                len: len - rear,
                best,
            };
            self.alphas.push(alpha);
            let last = (first + survivors.reach as usize + n).min(frame.length());
            let columns = (last + 1).checked_sub(alpha.first).ok_or(Failure::Lost)?;

            let zeros = offset + len;
            (first, offset, len) = (alpha.first, zeros + margin, columns.next_multiple_of(LANES));
            let bytes = size_of::<f32>();
            gauge.record(
                (dropped + offset + len) * bytes,
                (margin + len) * bytes,
                frame.steps() - step,
            )?;
            let (known, next) = room(&mut self.alpha_values, offset + len).split_at_mut(offset);
            known[zeros..].fill(0.0);
            let Some(slot) = self.slots.get(step) else {
                break;
            };

            let (input, bits) = (
                &known[alpha.offset..][..columns],
                &self.bits[first..][..columns],
            );
            let sums = blocks_for(&mut self.sums, columns);
            let priors = self
                .priors
                .get(step * groups..(step + 1) * groups)
                .unwrap_or(&self.uniform);
            let words = Words {
                groups: &self.words[slot.constituent * groups..],
                watermark: slot.watermark as u32,
                priors,
                gain: top / best,
            };
            lattice.forward(simd, words, input, bits, sums.as_flattened_mut());
            let work = columns * frame.code.q() * lattice.column_cost();
            self.work += work as u64;
            timer.spend(work)?;
            let mut largest = f32x8::splat(simd, 0.0);
            for (block, values) in sums.iter_mut().zip(next.as_chunks_mut().0) {
                let block = take_totals(simd, block);
                block.store_array(values);
                largest = largest.max(block);
            }
            best = largest.reduce_max();
            if *gauge == Gauge::Counting {
                self.alpha_values.copy_within(offset..offset + len, 0);
                dropped += std::mem::take(&mut offset);
            }
        }
        Ok(())
    }

    /// Equation (5), and the sums of equation (1).
    #[inline(always)]
    pub fn backward<S: Simd>(
        &mut self,
        simd: S,
        frame: &Frame,
        lattice: &mut Lattice,
        (forward, pruning): (Pruning, Pruning),
        mut survey: Option<&mut Alternatives>,
    ) -> Result<(), Failure> {
        let (n, groups, top) = (frame.code.n(), self.uniform.len(), lattice.top);
        let margin = (n + pruning.insertions + 1).next_multiple_of(LANES);
        room(&mut self.likelihoods, (frame.symbols + 1) * groups);
        room(&mut self.beta, margin + frame.length() + 2 * LANES);

        let end = self.alphas[frame.steps()];
        let (mut first, mut len) = match frame.end {
            End::Known if (end.first..end.first + end.len).contains(&frame.length()) => {
                (frame.length(), 1)
            }
            End::Known => return Err(Failure::Lost),
            End::Open | End::Prior(_) => (end.first, end.len.min(frame.length() + 1 - end.first)),
        };
        blocks_for(&mut self.sums, len).as_flattened_mut()[..len]
            .fill(Lanes([top / LANES as f32; LANES]));
        let mut expected = 0.0;
        let mut timer = Timer::new(frame.deadline);
        lattice.set_unknown(false);
        self.drifts.clear();

        for step in (0..=frame.steps()).rev() {
            // Total the columns of the last lattice into beta, and find the state posteriors.
            let alpha = self.alphas[step];
            len = len.next_multiple_of(LANES);
            let (zeros, beta) = self.beta[first..first + margin + len].split_at_mut(margin);
            zeros.fill(0.0);
            let alphas = &self.alpha_values[alpha.offset + first - alpha.first..][..len];
            let lambda = room(&mut self.lambda, len / LANES);
            let (mut largest, mut sum) = (f32x8::splat(simd, 0.0), f32x8::splat(simd, 0.0));
            let outputs = beta.as_chunks_mut().0.iter_mut().zip(lambda.iter_mut());
            for ((block, alpha), (beta, lambda)) in blocks_for(&mut self.sums, len)
                .iter_mut()
                .zip(alphas.as_chunks().0)
                .zip(outputs)
            {
                let block = take_totals(simd, block);
                let product = block * f32x8::load_array_ref(simd, alpha);
                block.store_array(beta);
                product.store_array(lambda);
                largest = largest.max(block);
                sum += product;
            }
            let (best, total) = (largest.reduce_max(), sum.reduce_sum());

            // The first test finds a state on the threshold that the later bits make likely. The
            // second finds probability that the last lattice did not reach back to.
            let doubtful = alpha.best * forward.threshold * best > forward.tolerance * total;
            if doubtful
                || total < expected * (1.0 - forward.tolerance)
                || best < BOTTOM
                || total < 1e-20
            {
                return Err(Failure::Lost);
            }
            if frame.traces(step) {
                let weights = lambda
                    .as_flattened()
                    .iter()
                    .take(frame.length() + 1 - first)
                    .map(|value| value / total);
                self.drifts.push(Boundary {
                    first,
                    weights: weights.collect(),
                });
            }
            let Some(step) = step.checked_sub(1) else {
                break;
            };
            let (alpha, slot) = (self.alphas[step], self.slots[step]);
            expected = total / best * alpha.best;

            let survivors = pruning.survivors::<S, false>(simd, lambda, total);
            let last = first + survivors.rear as usize;
            first =
                (first as isize + survivors.reach - n as isize).max(alpha.first as isize) as usize;
            len = (last + 1).checked_sub(first).ok_or(Failure::Lost)?;

            let metrics = (
                &self.alpha_values[alpha.offset + first - alpha.first..],
                &self.beta[margin + first..],
            );
            let bits = &self.bits[first + 1..];
            let sums = &mut blocks_for(&mut self.sums, len).as_flattened_mut()[..len];
            let priors = self
                .priors
                .get(step * groups..(step + 1) * groups)
                .unwrap_or(&self.uniform);
            let words = Words {
                groups: &self.words[slot.constituent * groups..],
                watermark: slot.watermark as u32,
                priors,
                gain: top / best,
            };
            let likelihoods = &mut self.likelihoods[step.min(frame.symbols) * groups..];
            lattice.backward(simd, words, metrics, bits, (sums, likelihoods));
            if let Some(survey) = survey.as_deref_mut().filter(|_| step < frame.symbols) {
                let (groups, priors, outputs) = survey.room(step, len);
                timer.spend(len * groups.len() * LANES * lattice.column_cost())?;
                lattice.backward(
                    simd,
                    Words {
                        groups,
                        priors,
                        ..words
                    },
                    metrics,
                    bits,
                    outputs,
                );
            }
            let work = len * frame.code.q() * lattice.column_cost();
            self.work += work as u64;
            timer.spend(work)?;
        }
        Ok(())
    }

    /// The logarithm of the forward metric at the last received bit, with the gains undone.
    pub fn evidence(&self, frame: &Frame, top: f32) -> f64 {
        let end = self.alphas[frame.steps()];
        let last = self.alpha_values[end.offset + frame.length() - end.first];
        self.growth(frame, frame.steps(), top) + f64::from(last / end.best).ln()
    }

    /// The logarithm of the best forward metric after `steps` symbols, with the gains undone.
    pub fn growth(&self, frame: &Frame, steps: usize, top: f32) -> f64 {
        // No factor is below 1e-23, so eight can share a logarithm.
        let product = |alphas: &[Alpha]| {
            alphas
                .iter()
                .map(|alpha| f64::from(alpha.best / top))
                .product::<f64>()
                .ln()
        };
        let halves = (steps * frame.code.n()) as f64 * frame.weight().ln();
        self.alphas[..=steps].chunks(8).map(product).sum::<f64>() + halves
    }

    /// The likelihood of each word of symbol `step`, in groups.
    pub fn likelihoods(&self, step: usize) -> &[Lanes] {
        &self.likelihoods[step * self.uniform.len()..][..self.uniform.len()]
    }

    /// Turns the likelihoods into the decoder's output.
    #[inline(always)]
    pub fn finish<S: Simd>(&self, simd: S, frame: &Frame, decoded: &mut Decoded) {
        let groups = self.uniform.len();
        for (step, likelihoods) in self
            .likelihoods
            .chunks_exact(groups)
            .take(frame.symbols)
            .enumerate()
        {
            let priors = self
                .priors
                .get(step * groups..(step + 1) * groups)
                .unwrap_or(&self.uniform);
            weigh(simd, likelihoods, priors, decoded.posteriors.row_mut(step));
            if decoded.had_priors {
                weigh(
                    simd,
                    likelihoods,
                    &self.uniform,
                    decoded.extrinsic.row_mut(step),
                );
            }
        }
        let end = self.alphas[frame.symbols];
        decoded.work = self.work;
        decoded.drifts.clone_from(&self.drifts);
        decoded.end.first = end.first;
        decoded.end.weights.clear();
        decoded.end.weights.extend(
            self.alpha_values[end.offset..][..end.len]
                .iter()
                .map(|value| value / end.best),
        );
    }
}

/// Writes the normalised product of `likelihoods` and `priors` to `row`.
#[inline(always)]
fn weigh<S: Simd>(simd: S, likelihoods: &[Lanes], priors: &[Lanes], row: &mut [f32]) {
    let mut sum = f32x8::splat(simd, 0.0);
    for (likelihood, prior) in likelihoods.iter().zip(priors) {
        sum += likelihood.load(simd) * prior.load(simd);
    }
    let sum = sum.reduce_sum();
    for ((likelihood, prior), group) in likelihoods.iter().zip(priors).zip(row.chunks_mut(LANES)) {
        let values = likelihood.load(simd) * prior.load(simd) / sum;
        match group.first_chunk_mut::<LANES>() {
            Some(whole) => values.store_array(whole),
            None => group.copy_from_slice(&values.as_slice()[..group.len()]),
        }
    }
}
