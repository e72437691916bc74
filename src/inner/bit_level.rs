//! The bit-level watermark decoder (Davey and MacKay, section V), in double precision.
//!
//! The forward and backward passes follow the watermark and take the words as noise. Each word's
//! likelihood is then one short forward pass between them: equation (4). As in the paper, at most I
//! insertions come before a bit. In place of its fixed limit on the drift, states are pruned.

use super::budget::{Gauge, Timer};
use super::decoded::Decoded;
use super::emission::{Densities, Emission, emissions};
use super::failure::DecodeFailure;
use super::frame::{End, Frame};
use super::metric::StateMetric;
use crate::channel::UNKNOWN;
use crate::code::Slot;
use crate::probabilities::normalise;
use crate::simd::dispatch;

/// The most insertions before one bit that are allowed for (I), as in the papers.
pub(crate) const DEFAULT_INSERTIONS: usize = 2;

/// The words whose likelihoods are computed together.
const LANES: usize = 8;

/// The forward pass keeps the states within these shares of the best one, trying each in turn.
const THRESHOLDS: [f64; 3] = [1e-14, 1e-40, 1e-130];

/// States whose posterior is below this share of the best one's add nothing to the likelihoods.
const NEGLIGIBLE: f64 = 1e-10;

pub(super) fn decode(
    frame: &Frame,
    decoded: &mut Decoded,
    insertions: usize,
) -> Result<(), DecodeFailure> {
    let mut trellis = BitTrellis {
        frame,
        slots: frame.slots().collect(),
        densities: Densities::new(frame),
        lattice: BitLattice::new(frame, insertions),
        timer: Timer::new(frame.deadline),
        rows: vec![Default::default(); frame.code.n()],
        lanes: Vec::new(),
    };
    for threshold in THRESHOLDS {
        let outcome =
            Gauge::run(|gauge| dispatch!(_ => trellis.forward(threshold, gauge, decoded)))
                .and_then(|alphas| dispatch!(_ => trellis.backward(&alphas, threshold, decoded)));
        if outcome != Err(DecodeFailure::Lost) {
            return outcome;
        }
    }
    Err(DecodeFailure::Lost)
}

struct BitTrellis<'a> {
    frame: &'a Frame<'a>,
    slots: Vec<Slot>,
    densities: Densities,
    lattice: BitLattice,
    timer: Timer,
    /// The emissions of a group of words: by bit, received letter and word.
    rows: Vec<[[f64; LANES]; 5]>,
    /// The metric of that group: by position and word.
    lanes: Vec<f64>,
}

impl BitTrellis<'_> {
    /// F at every word boundary.
    #[inline(always)]
    fn forward(
        &mut self,
        threshold: f64,
        gauge: &mut Gauge,
        decoded: &mut Decoded,
    ) -> Result<Vec<StateMetric>, DecodeFailure> {
        let frame = self.frame;
        let mut alpha = frame.start_metric();
        let mut alphas = vec![alpha.clone()];
        let mut total_bytes = 0;
        let mut growth = 0.0;
        for (step, &slot) in self.slots.iter().enumerate() {
            for emission in self.densities.at(slot) {
                let emission = emission.map(|probability| [probability]);
                self.lattice
                    .advance(alpha.first, frame.length(), &mut alpha.weights, &emission);
            }
            self.timer.spend(alpha.weights.len() * self.lattice.cost)?;
            growth += prune(&mut alpha, threshold, |_, weight| weight)?.ln();
            let bytes = size_of_val(&alpha.weights[..]);
            total_bytes += bytes;
            gauge.record(total_bytes, bytes, frame.steps() - step - 1)?;
            if step + 1 == frame.symbols {
                decoded.growth = growth;
                decoded.end = alpha.narrowed();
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
        &mut self,
        alphas: &[StateMetric],
        threshold: f64,
        decoded: &mut Decoded,
    ) -> Result<(), DecodeFailure> {
        let frame = self.frame;
        let last = &alphas[frame.steps()];
        let mut beta = match frame.end {
            End::Known => StateMetric {
                first: frame.length(),
                weights: vec![1.0],
            },
            End::Open => last.map(|_, _| 1.0),
            // The paper's sliding window starts the backward pass from the last forward values.
            End::Prior(_) => last.clone(),
        };
        decoded.drifts.clear();
        for (step, alpha) in alphas.iter().enumerate().rev() {
            let after = beta.clone();
            if let Some(&slot) = self.slots.get(step) {
                for emission in self.densities.at(slot).rev() {
                    self.lattice.retreat(&mut beta, emission, alpha.first);
                }
            }
            self.timer.spend(beta.weights.len() * self.lattice.cost)?;
            let posterior = |position, weight| weight * alpha.at(position);
            prune(&mut beta, NEGLIGIBLE, posterior)?;
            // A state on the forward threshold could be the likeliest, given the later bits.
            let highest = beta.map(posterior).largest();
            if threshold > 1e-5 * highest && threshold > THRESHOLDS[2] {
                return Err(DecodeFailure::Lost);
            }
            if frame.traces(step) {
                let drift = beta.map(|position, weight| weight * (alpha.at(position) / highest));
                decoded.drifts.push(drift.narrowed());
            }
            if step < frame.symbols {
                let before = beta.map(|position, _| alpha.at(position));
                let likelihoods = self.likelihoods(self.slots[step], &before, &after)?;
                write_row(
                    &likelihoods,
                    frame.prior(step),
                    decoded.posteriors.row_mut(step),
                );
                if decoded.had_priors {
                    write_row(&likelihoods, None, decoded.extrinsic.row_mut(step));
                }
            }
        }
        Ok(())
    }

    /// Equation (4) for every word of `slot`, given F before it and B after it.
    #[inline(always)]
    fn likelihoods(
        &mut self,
        slot: Slot,
        alpha: &StateMetric,
        beta: &StateMetric,
    ) -> Result<Vec<f64>, DecodeFailure> {
        let code = self.frame.code;
        let last = beta.positions().end - 1;
        let mut likelihoods = Vec::with_capacity(code.q() + LANES);
        for group in (0..code.q()).step_by(LANES) {
            for (lane, symbol) in (group..code.q()).take(LANES).enumerate() {
                let emissions = emissions(code.word(slot, symbol), self.frame.channel);
                for (row, emission) in self.rows.iter_mut().zip(emissions) {
                    for (lanes, probability) in row.iter_mut().zip(emission) {
                        lanes[lane] = probability;
                    }
                }
            }
            self.lanes.clear();
            for &weight in &alpha.weights {
                self.lanes.extend([weight; LANES]);
            }
            for row in &self.rows {
                self.lattice
                    .advance(alpha.first, last, &mut self.lanes, row);
            }
            self.timer.spend(self.lanes.len() * self.lattice.cost)?;
            let mut sums = [0.0; LANES];
            for (position, lanes) in (alpha.first..).zip(self.lanes.as_chunks::<LANES>().0) {
                add_scaled(&mut sums, beta.at(position), lanes);
            }
            likelihoods.extend(sums);
        }
        likelihoods.truncate(code.q());
        Ok(likelihoods)
    }
}

/// The channel's events at one sent bit (Table I), with each received bit weighted by 2.
struct BitLattice {
    received: Vec<u8>,
    /// The weight of 0 to I insertions.
    bursts: Vec<f64>,
    deletion: f64,
    transmission: f64,
    /// About the multiplications that it takes to carry one value across a word.
    cost: usize,
    /// The metric between the insertions and the bit.
    waiting: Vec<f64>,
}

impl BitLattice {
    fn new(frame: &Frame, insertions: usize) -> Self {
        let pi = frame.channel.pi();
        let normaliser = 1.0 / (1.0 - pi.powi(insertions as i32));
        let mut bursts = vec![1.0];
        bursts.extend((1..=insertions).map(|burst| normaliser * pi.powi(burst as i32)));
        Self {
            received: frame.letters(),
            cost: frame.code.n() * bursts.len(),
            bursts,
            deletion: frame.channel.pd(),
            transmission: frame.transmission(),
            waiting: Vec::new(),
        }
    }

    /// Carries a metric across one bit, up to position `last`: equation (5). It has `L` words side
    /// by side at each position from `first` on. `emission` is by received letter and word.
    #[inline(always)]
    fn advance<const L: usize>(
        &mut self,
        first: usize,
        last: usize,
        metric: &mut Vec<f64>,
        emission: &[[f64; L]; 5],
    ) {
        let len = (metric.len() / L + self.bursts.len()).min((last + 1).saturating_sub(first));
        self.waiting.clear();
        self.waiting.resize(len * L, 0.0);
        for (burst, &weight) in self.bursts.iter().enumerate().take(len) {
            add_scaled(&mut self.waiting[burst * L..], weight, metric);
        }
        metric.clear();
        metric.extend(self.waiting.iter().map(|waiting| self.deletion * waiting));
        let sent = self
            .waiting
            .as_chunks::<L>()
            .0
            .iter()
            .zip(&self.received[first.min(last)..]);
        for (lanes, (waiting, &letter)) in
            metric.as_chunks_mut::<L>().0.iter_mut().skip(1).zip(sent)
        {
            let emission = &emission[usize::from(letter.min(UNKNOWN))];
            *lanes = std::array::from_fn(|lane| {
                lanes[lane] + self.transmission * emission[lane] * waiting[lane]
            });
        }
    }

    /// The same step backwards, down to position `floor`.
    #[inline(always)]
    fn retreat(&mut self, beta: &mut StateMetric, emission: Emission, floor: usize) {
        let added = self.bursts.len().min(beta.first.saturating_sub(floor));
        beta.first -= added;
        self.waiting.clear();
        self.waiting.resize(added, 0.0);
        self.waiting.append(&mut beta.weights);
        let mut after = 0.0;
        for (index, weight) in self.waiting.iter_mut().enumerate().rev() {
            let letter = self.received.get(beta.first + index);
            let sent = letter.map_or(0.0, |&letter| emission[usize::from(letter.min(UNKNOWN))]);
            let here = *weight;
            *weight = self.deletion * here + self.transmission * sent * after;
            after = here;
        }
        beta.weights.resize(self.waiting.len(), 0.0);
        for (burst, &weight) in self.bursts.iter().enumerate().take(self.waiting.len()) {
            add_scaled(&mut beta.weights, weight, &self.waiting[burst..]);
        }
    }
}

#[inline(always)]
fn add_scaled(sums: &mut [f64], factor: f64, terms: &[f64]) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += factor * term;
    }
}

/// Drops the states at either end whose `worth` is under `threshold` of the highest, and scales
/// the best state to 1. Returns the weight that it had.
fn prune(
    metric: &mut StateMetric,
    threshold: f64,
    worth: impl Fn(usize, f64) -> f64,
) -> Result<f64, DecodeFailure> {
    let highest = metric.map(&worth).largest();
    if highest <= 0.0 {
        return Err(DecodeFailure::Lost);
    }
    metric.trim(|position, weight| worth(position, weight) >= threshold * highest);
    let best = metric.largest();
    for weight in &mut metric.weights {
        *weight /= best;
    }
    Ok(best)
}

/// Writes the normalised product of `likelihoods` and `prior` to `row`.
fn write_row(likelihoods: &[f64], prior: Option<&[f32]>, row: &mut [f32]) {
    let weight =
        |symbol: usize| likelihoods[symbol] * prior.map_or(1.0, |prior| f64::from(prior[symbol]));
    let sum: f64 = (0..row.len()).map(weight).sum();
    for (symbol, entry) in row.iter_mut().enumerate() {
        *entry = (weight(symbol) / sum) as f32;
    }
    // The passes know no words, so they can leave a symbol that no word fits. Its row is uniform.
    normalise(row);
}
