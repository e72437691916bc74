//! The bit-level watermark decoder (Davey and MacKay, section V), in double precision.
//!
//! The forward and backward passes follow the watermark and take the words as noise. Each word's
//! likelihood is then one short forward pass between them: equation (4). As in the paper, at most I
//! insertions come before a bit. In place of its fixed limit on the drift, states are pruned.

use super::budget::{Gauge, Timer};
use super::decoder::Decoded;
use super::frame::{Boundary, End, Failure, Frame, UNKNOWN};
use super::model::{self, Densities, Emission};
use crate::code::Slot;
use crate::probabilities::normalise;
use crate::simd::dispatch;

/// The words whose likelihoods are computed together.
const LANES: usize = 8;

/// The forward pass keeps the states within these shares of the best one, trying each in turn.
const THRESHOLDS: [f64; 3] = [1e-14, 1e-40, 1e-130];

/// States whose posterior is below this share of the best one's add nothing to the likelihoods.
const NEGLIGIBLE: f64 = 1e-10;

/// A metric for `L` words at once, at each position from `first` on.
#[derive(Debug, Clone, Default)]
struct Metric<const L: usize> {
    first: usize,
    values: Vec<[f64; L]>,
}

/// The buffers for the likelihoods of one symbol.
#[derive(Debug, Default)]
struct Room {
    metric: Metric<LANES>,
    waiting: Vec<[f64; LANES]>,
    rows: Vec<[[f64; LANES]; 5]>,
}

impl Metric<1> {
    fn at(&self, position: usize) -> f64 {
        self.values
            .get(position.wrapping_sub(self.first))
            .map_or(0.0, |&[value]| value)
    }

    /// Scales the best state to 1, and drops those at either end whose `worth` is under `threshold`
    /// of the highest. Returns the value that the best state had.
    fn prune(&mut self, threshold: f64, worth: impl Fn(usize, f64) -> f64) -> Result<f64, Failure> {
        let worths = || {
            (self.first..)
                .zip(&self.values)
                .map(|(position, &[value])| worth(position, value))
        };
        let highest = Some(worths().fold(0.0, f64::max))
            .filter(|&highest| highest > 0.0)
            .ok_or(Failure::Lost)?;
        let kept = || {
            worths()
                .enumerate()
                .filter(|&(_, worth)| worth >= threshold * highest)
        };
        let ((from, _), (to, _)) = kept().next().zip(kept().last()).ok_or(Failure::Lost)?;
        self.values.truncate(to + 1);
        self.values.drain(..from);
        self.first += from;
        let best = self
            .values
            .iter()
            .fold(0.0, |best, &[value]| value.max(best));
        self.values.iter_mut().for_each(|[value]| *value /= best);
        Ok(best)
    }

    fn boundary(&self, weight: impl Fn(usize) -> f64) -> Boundary {
        let weights = (self.first..)
            .zip(&self.values)
            .map(|(position, [value])| (value * weight(position)) as f32);
        Boundary {
            first: self.first,
            weights: weights.collect(),
        }
    }
}

struct Trellis<'a> {
    frame: &'a Frame<'a>,
    received: Vec<u8>,
    slots: Vec<Slot>,
    densities: Densities,
    /// The weight of 0 to I insertions (Table I), with each received bit weighted by 2.
    bursts: Vec<f64>,
    deletion: f64,
    transmission: f64,
}

pub(super) fn decode(
    frame: &Frame,
    insertions: usize,
    decoded: &mut Decoded,
) -> Result<(), Failure> {
    let (pi, channel) = (frame.channel.pi(), &frame.channel);
    let normaliser = 1.0 / (1.0 - pi.powi(insertions as i32));
    let trellis = Trellis {
        frame,
        received: frame.letters(),
        slots: frame
            .code
            .slots(frame.position)
            .take(frame.steps())
            .collect(),
        densities: Densities::new(frame.code, channel),
        bursts: (0..=insertions)
            .map(|burst| {
                if burst == 0 {
                    1.0
                } else {
                    normaliser * pi.powi(burst as i32)
                }
            })
            .collect(),
        deletion: channel.pd(),
        transmission: frame.weight() * channel.pt(),
    };
    let mut outcomes = THRESHOLDS.into_iter().map(|threshold| {
        let alphas =
            Gauge::run(|gauge| dispatch!(_ => trellis.forward(threshold, gauge, decoded)))?;
        dispatch!(_ => trellis.backward(&alphas, threshold, decoded))
    });
    outcomes
        .find(|outcome| *outcome != Err(Failure::Lost))
        .unwrap_or(Err(Failure::Lost))
}

impl Trellis<'_> {
    /// Carries `metric` across one bit, up to position `last`: equation (5). `emission` is by received bit.
    #[inline(always)]
    fn advance<const L: usize>(
        &self,
        metric: &mut Metric<L>,
        emission: &[[f64; L]; 5],
        last: usize,
        waiting: &mut Vec<[f64; L]>,
    ) {
        let len =
            (metric.values.len() + self.bursts.len()).min((last + 1).saturating_sub(metric.first));
        waiting.clear();
        waiting.resize(len, [0.0; L]);
        for (burst, weight) in self.bursts.iter().enumerate().take(len) {
            let sums = waiting[burst..]
                .as_flattened_mut()
                .iter_mut()
                .zip(metric.values.as_flattened());
            sums.for_each(|(sum, value)| *sum += weight * value);
        }
        metric.values.clear();
        metric.values.extend(
            waiting
                .iter()
                .map(|waiting| waiting.map(|value| self.deletion * value)),
        );
        let sent = waiting.iter().zip(&self.received[metric.first.min(last)..]);
        for (value, (waiting, &bit)) in metric.values.iter_mut().skip(1).zip(sent) {
            let emission = &emission[usize::from(bit.min(UNKNOWN))];
            *value = std::array::from_fn(|lane| {
                value[lane] + self.transmission * emission[lane] * waiting[lane]
            });
        }
    }

    /// The same step backwards, down to position `floor`.
    #[inline(always)]
    fn retreat(
        &self,
        metric: &mut Metric<1>,
        emission: Emission,
        floor: usize,
        waiting: &mut Vec<[f64; 1]>,
    ) {
        let first = metric
            .first
            .saturating_sub(self.bursts.len())
            .max(floor)
            .min(metric.first);
        waiting.clear();
        waiting.resize(metric.first - first, [0.0]);
        waiting.extend_from_slice(&metric.values);
        let (waiting, mut after) = (waiting.as_flattened_mut(), 0.0);
        for (index, value) in waiting.iter_mut().enumerate().rev() {
            let sent = self
                .received
                .get(first + index)
                .map_or(0.0, |&bit| emission[usize::from(bit.min(UNKNOWN))]);
            let here = *value;
            (*value, after) = (
                self.deletion * here + self.transmission * sent * after,
                here,
            );
        }
        metric.first = first;
        metric.values.clear();
        metric.values.resize(waiting.len(), [0.0]);
        for (burst, weight) in self.bursts.iter().enumerate().take(waiting.len()) {
            let sums = metric
                .values
                .as_flattened_mut()
                .iter_mut()
                .zip(&waiting[burst..]);
            sums.for_each(|(sum, value)| *sum += weight * value);
        }
    }

    /// About the multiplications that it took to carry `metric` across a word.
    fn cost<const L: usize>(&self, metric: &Metric<L>) -> usize {
        metric.values.len() * L * self.frame.code.n() * self.bursts.len()
    }

    /// F at every word boundary.
    #[inline(always)]
    fn forward(
        &self,
        threshold: f64,
        gauge: &mut Gauge,
        decoded: &mut Decoded,
    ) -> Result<Vec<Metric<1>>, Failure> {
        let (frame, mut waiting, mut stored) = (self.frame, Vec::new(), 0);
        let mut alpha = Metric {
            first: frame.first,
            values: frame.start.iter().map(|&weight| [weight.into()]).collect(),
        };
        let mut alphas = vec![alpha.clone()];
        let mut timer = Timer::new(frame.deadline);
        decoded.growth = 0.0;
        for (step, &slot) in self.slots.iter().enumerate() {
            for emission in self.densities.at(slot) {
                self.advance(
                    &mut alpha,
                    &emission.map(|weight| [weight]),
                    self.received.len(),
                    &mut waiting,
                );
            }
            timer.spend(self.cost(&alpha))?;
            let best = alpha.prune(threshold, |_, value| value)?;
            decoded.growth += if step < frame.symbols { best.ln() } else { 0.0 };
            stored += size_of_val(&alpha.values[..]);
            gauge.record(
                stored,
                size_of_val(&alpha.values[..]),
                frame.steps() - step - 1,
            )?;
            if step + 1 == frame.symbols {
                decoded.end = alpha.boundary(|_| 1.0);
            }
            if *gauge != Gauge::Counting {
                alphas.push(alpha.clone());
            }
        }
        Ok(alphas)
    }

    /// B at every word boundary, and the likelihoods between them.
    #[inline(always)]
    fn backward(
        &self,
        alphas: &[Metric<1>],
        threshold: f64,
        decoded: &mut Decoded,
    ) -> Result<(), Failure> {
        decoded.drifts.clear();
        let (frame, last) = (self.frame, &alphas[self.slots.len()]);
        let mut beta = match frame.end {
            End::Known => Metric {
                first: self.received.len(),
                values: vec![[1.0]],
            },
            End::Open => Metric {
                first: last.first,
                values: vec![[1.0]; last.values.len()],
            },
            // The paper's sliding window starts the backward pass from the last forward values.
            End::Prior(_) => last.clone(),
        };
        let (mut waiting, mut after, mut room) = (Vec::new(), Metric::default(), Room::default());
        let mut timer = Timer::new(frame.deadline);
        for (step, alpha) in alphas.iter().enumerate().rev() {
            for emission in self
                .slots
                .get(step)
                .into_iter()
                .flat_map(|&slot| self.densities.at(slot).rev())
            {
                self.retreat(&mut beta, emission, alpha.first, &mut waiting);
            }
            timer.spend(self.cost(&beta))?;
            beta.prune(NEGLIGIBLE, |position, value| value * alpha.at(position))?;
            // A state on the forward threshold could be the likeliest, given the later bits.
            let highest = (beta.first..)
                .zip(&beta.values)
                .fold(0.0, |highest, (at, [value])| {
                    (value * alpha.at(at)).max(highest)
                });
            if threshold > 1e-5 * highest && threshold > THRESHOLDS[2] {
                return Err(Failure::Lost);
            }
            if frame.traces(step) {
                decoded
                    .drifts
                    .push(beta.boundary(|position| alpha.at(position) / highest));
            }
            if step < frame.symbols {
                self.weigh(step, alpha, (&beta, &after), &mut room, &mut timer, decoded)?;
            }
            after.clone_from(&beta);
        }
        Ok(())
    }

    /// Equation (4) for every word of symbol `step`, given B before and after it.
    #[inline(always)]
    fn weigh(
        &self,
        step: usize,
        alpha: &Metric<1>,
        (before, after): (&Metric<1>, &Metric<1>),
        Room {
            metric,
            waiting,
            rows,
        }: &mut Room,
        timer: &mut Timer,
        decoded: &mut Decoded,
    ) -> Result<(), Failure> {
        let (code, mut likelihoods) = (
            self.frame.code,
            Vec::with_capacity(self.frame.code.q() + LANES),
        );
        rows.resize(code.n(), Default::default());
        for group in (0..code.q()).step_by(LANES) {
            for (lane, symbol) in (group..code.q().min(group + LANES)).enumerate() {
                for (row, emission) in rows.iter_mut().zip(model::known(
                    code.word(self.slots[step], symbol),
                    &self.frame.channel,
                )) {
                    row.iter_mut()
                        .zip(emission)
                        .for_each(|(lanes, weight)| lanes[lane] = weight);
                }
            }
            metric.first = before.first;
            metric.values.clear();
            metric.values.extend(
                (before.first..)
                    .take(before.values.len())
                    .map(|position| [alpha.at(position); LANES]),
            );
            for row in &*rows {
                self.advance(metric, row, after.first + after.values.len() - 1, waiting);
            }
            timer.spend(self.cost(metric))?;
            let mut sums = [0.0; LANES];
            for (position, values) in (metric.first..).zip(&metric.values) {
                sums = std::array::from_fn(|lane| sums[lane] + values[lane] * after.at(position));
            }
            likelihoods.extend(sums);
        }
        likelihoods.truncate(code.q());
        // The passes know no words, so they can leave a symbol that no word fits. Its row is uniform.
        let write = |row: &mut [f32], prior: Option<&[f32]>| {
            let weight = |symbol: usize| {
                likelihoods[symbol] * prior.map_or(1.0, |prior| f64::from(prior[symbol]))
            };
            let sum: f64 = (0..code.q()).map(weight).sum();
            row.iter_mut()
                .enumerate()
                .for_each(|(symbol, entry)| *entry = (weight(symbol) / sum) as f32);
            normalise(row);
        };
        write(decoded.posteriors.row_mut(step), self.frame.prior(step));
        if decoded.had_priors {
            write(decoded.extrinsic.row_mut(step), None);
        }
        Ok(())
    }
}
