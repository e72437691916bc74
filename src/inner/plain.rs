//! The forward-backward algorithm in double precision, with no pruning.
//!
//! It keeps every drift between that of the start and that of the end, and a margin on both sides
//! as wide as the state limits of section 4.3.

use std::ops::Range;

use super::budget::Timer;
use super::decoder::Decoded;
use super::frame::{Boundary, End, Failure, Frame, MAX_METRIC_BYTES, UNKNOWN};
use crate::channel::Drift;
use crate::code::{Slot, Word};

/// The Pr of the state limits.
const OUTSIDE: f64 = 1e-15;

/// A metric for each position of a range, and zero elsewhere.
#[derive(Clone)]
struct Metric {
    first: usize,
    values: Vec<f64>,
}

impl Metric {
    fn from_fn(range: Range<usize>, value: impl FnMut(usize) -> f64) -> Self {
        Self {
            first: range.start,
            values: range.map(value).collect(),
        }
    }

    fn range(&self) -> Range<usize> {
        self.first..self.first + self.values.len()
    }

    fn at(&self, position: usize) -> f64 {
        position
            .checked_sub(self.first)
            .and_then(|index| self.values.get(index))
            .map_or(0.0, |&value| value)
    }

    /// The metric times 2^(`exponent` position), scaled so that its largest value is 1.
    fn doubled(&self, exponent: f64) -> Self {
        let logarithm = |position: usize| self.at(position).log2() + exponent * position as f64;
        let largest = self.range().map(logarithm).fold(f64::MIN, f64::max);
        Self::from_fn(self.range(), |position| {
            (logarithm(position) - largest).exp2()
        })
    }

    fn narrowed(&self) -> Boundary {
        Boundary {
            first: self.first,
            weights: self.values.iter().map(|&value| value as f32).collect(),
        }
    }

    fn add(&mut self, weight: f64, other: &Self) {
        for (position, value) in self.range().zip(&mut self.values) {
            *value += weight * other.at(position);
        }
    }
}

/// Scales `values` to sum to 1, unless they are all zero. Returns the sum that they had.
fn normalise(values: &mut [f64]) -> Result<f64, Failure> {
    let sum: f64 = values.iter().sum();
    if sum > 0.0 {
        values.iter_mut().for_each(|value| *value /= sum);
        Ok(sum)
    } else {
        Err(Failure::Lost)
    }
}

struct Trellis<'a> {
    frame: &'a Frame<'a>,
    received: Vec<u8>,
    slots: Vec<Slot>,
    /// The lowest and highest drift kept.
    drifts: (i64, i64),
}

pub(super) fn decode(frame: &Frame, decoded: &mut Decoded) -> Result<(), Failure> {
    let sent = frame.steps() * frame.code.n();
    let drift = Drift::new(frame.actual, sent).map_err(|_| Failure::TooLarge)?;
    let margin = (drift
        .limits(OUTSIDE)
        .map_err(|_| Failure::TooLarge)?
        .states()
        / 2
        + 2 * frame.code.n()) as i64;
    let (first, last) = (frame.first as i64, (frame.first + frame.start.len()) as i64);
    let (least, most) = match frame.end {
        End::Known => (
            frame.length() as i64 - sent as i64,
            frame.length() as i64 - sent as i64,
        ),
        End::Open | End::Prior(_) => (first + drift.mean() as i64, last + drift.mean() as i64),
    };
    let drifts = (first.min(least) - margin, last.max(most) + margin);
    let width = ((drifts.1 - drifts.0) as usize).min(frame.length() + 1);
    if width.saturating_mul(frame.steps() + 1) > MAX_METRIC_BYTES / size_of::<f64>() {
        return Err(Failure::TooLarge);
    }
    let received = frame.letters();
    let slots = frame
        .code
        .slots(frame.position)
        .take(frame.steps())
        .collect();
    Trellis {
        frame,
        received,
        slots,
        drifts,
    }
    .run(decoded)
}

impl Trellis<'_> {
    /// The positions at which symbol `step` may start.
    fn states(&self, step: usize) -> Range<usize> {
        let clamp = |drift: i64| {
            ((step * self.frame.code.n()) as i64 + drift).clamp(0, self.received.len() as i64 + 1)
                as usize
        };
        clamp(self.drifts.0)..clamp(self.drifts.1)
    }

    /// The positions that the lattice of symbol `step` spans.
    fn columns(&self, step: usize) -> Range<usize> {
        self.states(step).start..self.states(step + 1).end
    }

    fn prior(&self, step: usize, symbol: usize) -> f64 {
        self.frame
            .prior(step)
            .map_or(1.0 / self.frame.code.q() as f64, |row| {
                f64::from(row[symbol])
            })
    }

    /// Equation (20) for the received bit at `position`, weighted by 2.
    fn transmission(&self, bit: u8, position: usize) -> f64 {
        let (frame, (right, wrong)) = (
            self.frame,
            self.frame.channel.outcomes(self.frame.code.alphabet()),
        );
        let emission = match self.received[position] {
            UNKNOWN => 1.0 / frame.weight(),
            letter if letter == bit => right,
            _ => wrong,
        };
        frame.weight() * frame.channel.pt() * emission
    }

    /// Carries a forward metric across `word`: equations (19) and (22).
    fn forward(&self, row: &mut Metric, word: Word) {
        let (pi, pd) = (self.frame.channel.pi(), self.frame.channel.pd());
        for bit in word.letters() {
            // `waiting` is the metric after the insertions that come before this bit.
            let mut waiting = 0.0;
            for (position, value) in row.range().zip(&mut row.values) {
                let sent = if position > 0 {
                    waiting * self.transmission(bit, position - 1)
                } else {
                    0.0
                };
                waiting = *value + pi * waiting;
                *value = sent + pd * waiting;
            }
        }
    }

    /// Carries a backward metric across `word`.
    fn backward(&self, row: &mut Metric, word: Word) {
        let (pi, pd) = (self.frame.channel.pi(), self.frame.channel.pd());
        for bit in word.letters().rev() {
            let (mut after, mut before) = (0.0, 0.0);
            for (position, value) in row.range().zip(&mut row.values).rev() {
                let sent = if position < self.received.len() {
                    after * self.transmission(bit, position)
                } else {
                    0.0
                };
                after = *value;
                before = pi * before + pd * after + sent;
                *value = before;
            }
        }
    }

    /// Equation (4) for every symbol, and the logarithm of the scaling of each.
    fn alphas(&self, timer: &mut Timer) -> Result<(Vec<Metric>, Vec<f64>), Failure> {
        let (frame, mut scaling) = (self.frame, Vec::new());
        let start = Metric {
            first: frame.first,
            values: frame
                .start
                .iter()
                .map(|&weight| f64::from(weight))
                .collect(),
        };
        let mut alphas = vec![Metric::from_fn(self.states(0), |position| {
            start.at(position)
        })];
        for (step, &slot) in self.slots.iter().enumerate() {
            let mut next = Metric::from_fn(self.states(step + 1), |_| 0.0);
            for symbol in 0..frame.code.q() {
                let mut row =
                    Metric::from_fn(self.columns(step), |position| alphas[step].at(position));
                self.forward(&mut row, frame.code.word(slot, symbol));
                timer.spend(row.values.len() * frame.code.n())?;
                next.add(self.prior(step, symbol), &row);
            }
            scaling.push(normalise(&mut next.values)?.ln());
            alphas.push(next);
        }
        Ok((alphas, scaling))
    }

    /// The backward metric after the last symbol.
    fn last_beta(&self) -> Metric {
        let frame = self.frame;
        let states = self.states(frame.steps());
        let lengths = match frame.end {
            End::Known => {
                return Metric::from_fn(states, |position| {
                    f64::from(u8::from(position == self.received.len()))
                });
            }
            End::Open => return Metric::from_fn(states, |_| 1.0),
            End::Prior(lengths) => lengths,
        };
        // The paper's metrics do not weight received bits by 2, so that is undone at both ends.
        let start = Metric::from_fn(0..frame.start.len(), |index| f64::from(frame.start[index]))
            .doubled(-frame.weight().log2());
        let shortest = frame.first + lengths.first;
        let weight = |position: usize, index: usize| {
            lengths
                .weights
                .get(position.checked_sub(shortest + index)?)
                .copied()
        };
        let prior = |position| {
            start
                .range()
                .map(|index| start.at(index) * f64::from(weight(position, index).unwrap_or(0.0)))
                .sum()
        };
        Metric::from_fn(states, prior).doubled(-frame.weight().log2())
    }

    /// Where the next frame starts: alpha, or under the paper's rule the posterior of equation (30).
    fn next_start(&self, alpha: &Metric, beta: &Metric) -> Boundary {
        let start = match self.frame.end {
            End::Prior(_) => Metric::from_fn(alpha.range(), |position| {
                alpha.at(position) * beta.at(position)
            })
            .doubled(self.frame.weight().log2()),
            End::Known | End::Open => alpha.doubled(0.0),
        };
        start.narrowed()
    }

    /// Equations (1) and (5).
    fn run(&self, decoded: &mut Decoded) -> Result<(), Failure> {
        let frame = self.frame;
        let mut timer = Timer::new(frame.deadline);
        let (alphas, scaling) = self.alphas(&mut timer)?;
        let best = alphas[frame.symbols]
            .values
            .iter()
            .copied()
            .fold(0.0, f64::max);
        decoded.growth = scaling[..frame.symbols].iter().sum::<f64>() + best.ln();
        decoded.evidence = (frame.end == End::Known).then(|| {
            scaling.iter().sum::<f64>() + alphas[frame.steps()].at(self.received.len()).ln()
        });
        let mut beta = self.last_beta();
        let trace = |step: usize, beta: &Metric| {
            frame.traces(step).then(|| {
                let alpha = &alphas[step];
                Metric::from_fn(alpha.range(), |position| {
                    alpha.at(position) * beta.at(position)
                })
                .doubled(0.0)
                .narrowed()
            })
        };
        decoded.drifts = trace(frame.steps(), &beta).into_iter().collect();
        for (step, &slot) in self.slots.iter().enumerate().rev() {
            if step + 1 == frame.symbols {
                decoded.end = self.next_start(&alphas[step + 1], &beta);
            }
            let alpha = &alphas[step];
            let mut previous = Metric::from_fn(self.states(step), |_| 0.0);
            let (mut extrinsic, mut posterior) = (Vec::new(), Vec::new());
            for symbol in 0..frame.code.q() {
                let mut row = Metric::from_fn(self.columns(step), |position| beta.at(position));
                self.backward(&mut row, frame.code.word(slot, symbol));
                timer.spend(row.values.len() * frame.code.n())?;
                previous.add(self.prior(step, symbol), &row);
                let likelihood: f64 = alpha
                    .range()
                    .map(|position| alpha.at(position) * row.at(position))
                    .sum();
                extrinsic.push(likelihood);
                posterior.push(likelihood * self.prior(step, symbol));
            }
            normalise(&mut previous.values)?;
            normalise(&mut posterior)?;
            normalise(&mut extrinsic)?;
            beta = previous;
            decoded.drifts.extend(trace(step, &beta));
            if step < frame.symbols {
                narrow(&posterior, decoded.posteriors.row_mut(step));
                if decoded.had_priors {
                    narrow(&extrinsic, decoded.extrinsic.row_mut(step));
                }
            }
        }
        Ok(())
    }
}

fn narrow(values: &[f64], row: &mut [f32]) {
    row.iter_mut()
        .zip(values)
        .for_each(|(entry, &value)| *entry = value as f32);
}
