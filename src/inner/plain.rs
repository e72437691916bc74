//! The forward-backward algorithm in double precision, with no pruning.
//!
//! It keeps every drift between that of the start and that of the end, and a margin on both sides
//! as wide as the state limits of section 4.3. It is the fast decoder's oracle, so the two share
//! none of their arithmetic.

use std::ops::Range;

use super::budget::{MAX_METRIC_BYTES, Timer};
use super::decoded::Decoded;
use super::emission::emissions;
use super::failure::DecodeFailure;
use super::frame::{End, Frame};
use super::metric::StateMetric;
use crate::channel::Drift;
use crate::code::{Slot, Word};

/// The Pr of the state limits.
const OUTSIDE: f64 = 1e-15;

pub(super) fn decode(frame: &Frame, decoded: &mut Decoded) -> Result<(), DecodeFailure> {
    let mut trellis = FullTrellis {
        frame,
        drifts: drifts_kept(frame).ok_or(DecodeFailure::TooLarge)?,
        received: frame.letters(),
        slots: frame.slots().collect(),
        timer: Timer::new(frame.deadline),
    };
    let alphas = trellis.forward(decoded)?;
    trellis.backward(&alphas, decoded)
}

/// The drifts to keep, unless their metrics would take too much memory.
fn drifts_kept(frame: &Frame) -> Option<Range<i64>> {
    let drift = Drift::new(frame.actual, frame.sent()).ok()?;
    let margin = (drift.limits(OUTSIDE).ok()?.states() / 2 + 2 * frame.code.n()) as i64;
    let mut lowest = frame.first as i64;
    let mut highest = lowest + frame.start.len() as i64;
    if frame.end == End::Known {
        let end = frame.length() as i64 - frame.sent() as i64;
        lowest = lowest.min(end);
        highest = highest.max(end);
    } else {
        let mean = drift.mean() as i64;
        lowest += mean.min(0);
        highest += mean.max(0);
    }
    let drifts = lowest - margin..highest + margin;
    let width = ((drifts.end - drifts.start) as usize).min(frame.length() + 1);
    let values = width.saturating_mul(frame.steps() + 1);
    (values <= MAX_METRIC_BYTES / size_of::<f64>()).then_some(drifts)
}

struct FullTrellis<'a> {
    frame: &'a Frame<'a>,
    drifts: Range<i64>,
    received: Vec<u8>,
    slots: Vec<Slot>,
    timer: Timer,
}

impl FullTrellis<'_> {
    /// Equation (4): alpha at every word boundary.
    fn forward(&mut self, decoded: &mut Decoded) -> Result<Vec<StateMetric>, DecodeFailure> {
        let frame = self.frame;
        let start = frame.start_metric();
        let mut alphas = vec![StateMetric::from_fn(self.states(0), |position| {
            start.at(position)
        })];
        // The logarithm of what the metrics have been divided by so far.
        let mut scaling = 0.0;
        for step in 0..frame.steps() {
            let mut next = StateMetric::from_fn(self.states(step + 1), |_| 0.0);
            for symbol in 0..frame.code.q() {
                let mut row = self.first_row(step, &alphas[step])?;
                self.advance(&mut row, frame.code.word(self.slots[step], symbol));
                let prior = self.prior(step, symbol);
                next = next.map(|position, sum| sum + prior * row.at(position));
            }
            scaling += normalise(&mut next.weights)?.ln();
            if step + 1 == frame.symbols {
                decoded.growth = scaling + next.largest().ln();
            }
            alphas.push(next);
        }
        if frame.end == End::Known {
            decoded.evidence = Some(scaling + alphas[frame.steps()].at(frame.length()).ln());
        }
        Ok(alphas)
    }

    /// Equations (5) and (1): beta at every word boundary, and the posteriors between them.
    fn backward(
        &mut self,
        alphas: &[StateMetric],
        decoded: &mut Decoded,
    ) -> Result<(), DecodeFailure> {
        let frame = self.frame;
        let mut beta = self.last_beta();
        decoded.drifts.clear();
        for (step, alpha) in alphas.iter().enumerate().rev() {
            if step < frame.steps() {
                beta = self.step_back(step, alpha, &beta, decoded)?;
            }
            if frame.traces(step) {
                decoded
                    .drifts
                    .push(tilted(&product(alpha, &beta), 0.0).narrowed());
            }
            if step == frame.symbols {
                // The next frame starts from alpha, or under the paper's rule from equation (30).
                let end = match frame.end {
                    End::Prior(_) => tilted(&product(alpha, &beta), frame.weight().log2()),
                    _ => tilted(alpha, 0.0),
                };
                decoded.end = end.narrowed();
            }
        }
        Ok(())
    }

    /// Writes the output for symbol `step`, given `beta` after it, and returns beta before it.
    fn step_back(
        &mut self,
        step: usize,
        alpha: &StateMetric,
        beta: &StateMetric,
        decoded: &mut Decoded,
    ) -> Result<StateMetric, DecodeFailure> {
        let code = self.frame.code;
        let mut previous = alpha.map(|_, _| 0.0);
        let mut extrinsic = Vec::new();
        let mut posterior = Vec::new();
        for symbol in 0..code.q() {
            let prior = self.prior(step, symbol);
            let mut row = self.first_row(step, beta)?;
            self.retreat(&mut row, code.word(self.slots[step], symbol));
            previous = previous.map(|position, sum| sum + prior * row.at(position));
            let likelihood: f64 = product(alpha, &row).weights.iter().sum();
            extrinsic.push(likelihood);
            posterior.push(likelihood * prior);
        }
        normalise(&mut previous.weights)?;
        normalise(&mut posterior)?;
        normalise(&mut extrinsic)?;
        if step < self.frame.symbols {
            narrow(&posterior, decoded.posteriors.row_mut(step));
            if decoded.had_priors {
                narrow(&extrinsic, decoded.extrinsic.row_mut(step));
            }
        }
        Ok(previous)
    }

    /// The positions at which symbol `step` may start.
    fn states(&self, step: usize) -> Range<usize> {
        let sent = (step * self.frame.code.n()) as i64;
        let position =
            |drift: i64| (sent + drift).clamp(0, self.received.len() as i64 + 1) as usize;
        position(self.drifts.start)..position(self.drifts.end)
    }

    /// `metric` as the first row of a lattice of symbol `step`, whose work is counted here.
    fn first_row(
        &mut self,
        step: usize,
        metric: &StateMetric,
    ) -> Result<StateMetric, DecodeFailure> {
        let columns = self.states(step).start..self.states(step + 1).end;
        self.timer.spend(columns.len() * self.frame.code.n())?;
        Ok(StateMetric::from_fn(columns, |position| {
            metric.at(position)
        }))
    }

    fn prior(&self, step: usize, symbol: usize) -> f64 {
        match self.frame.prior(step) {
            Some(row) => f64::from(row[symbol]),
            None => 1.0 / self.frame.code.q() as f64,
        }
    }

    /// Equation (20) for the received letter at `position`, weighted by 2. It is 0 if there is none.
    fn transmission(&self, emission: &[f64], position: usize) -> f64 {
        self.received.get(position).map_or(0.0, |&letter| {
            self.frame.transmission() * emission[usize::from(letter)]
        })
    }

    /// Carries a forward metric across `word`: equations (19) and (22).
    fn advance(&self, row: &mut StateMetric, word: Word) {
        let channel = self.frame.channel;
        for emission in emissions(word, channel) {
            // The metric after the insertions that come before this bit.
            let mut waiting = 0.0;
            for (position, weight) in row.positions().zip(&mut row.weights) {
                let sent = waiting * self.transmission(&emission, position.wrapping_sub(1));
                waiting = *weight + channel.pi() * waiting;
                *weight = sent + channel.pd() * waiting;
            }
        }
    }

    /// Carries a backward metric across `word`.
    fn retreat(&self, row: &mut StateMetric, word: Word) {
        let channel = self.frame.channel;
        for emission in emissions(word, channel).rev() {
            // The metric after this bit and before it, one position on.
            let mut after = 0.0;
            let mut before = 0.0;
            for (position, weight) in row.positions().zip(&mut row.weights).rev() {
                let sent = after * self.transmission(&emission, position);
                after = *weight;
                before = channel.pi() * before + channel.pd() * after + sent;
                *weight = before;
            }
        }
    }

    /// The backward metric after the last symbol.
    fn last_beta(&self) -> StateMetric {
        let frame = self.frame;
        let states = self.states(frame.steps());
        match frame.end {
            End::Known => StateMetric::from_fn(states, |end| f64::from(end == frame.length())),
            End::Open => StateMetric::from_fn(states, |_| 1.0),
            End::Prior(lengths) => {
                // The paper's metrics do not weight received bits by 2, so that is undone at both ends.
                let exponent = -frame.weight().log2();
                let starts = tilted(&frame.start_metric(), exponent);
                let ends = StateMetric::from_fn(states, |end| {
                    let mut prior = 0.0;
                    for (start, weight) in starts.iter() {
                        prior += weight * f64::from(lengths.at(end.wrapping_sub(start)));
                    }
                    prior
                });
                tilted(&ends, exponent)
            }
        }
    }
}

fn product(alpha: &StateMetric, beta: &StateMetric) -> StateMetric {
    alpha.map(|position, weight| weight * beta.at(position))
}

/// `metric` times 2^(`exponent` position), scaled so that its largest value is 1.
fn tilted(metric: &StateMetric, exponent: f64) -> StateMetric {
    let logarithms = metric.map(|position, weight| weight.log2() + exponent * position as f64);
    let largest = logarithms.largest();
    logarithms.map(|_, logarithm| (logarithm - largest).exp2())
}

/// Scales `values` to sum to 1, unless they are all zero. Returns the sum that they had.
fn normalise(values: &mut [f64]) -> Result<f64, DecodeFailure> {
    let sum: f64 = values.iter().sum();
    if sum > 0.0 {
        for value in values {
            *value /= sum;
        }
        Ok(sum)
    } else {
        Err(DecodeFailure::Lost)
    }
}

fn narrow(values: &[f64], row: &mut [f32]) {
    for (entry, &value) in row.iter_mut().zip(values) {
        *entry = value as f32;
    }
}
