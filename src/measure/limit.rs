//! The information rate of a channel, and what it leaves a code of finite length.

use std::f64::consts::SQRT_2;
use std::ops::Range;

use serde::{Deserialize, Serialize};
use statrs::function::erf::erfc_inv;

use super::interval::Ratio;
use super::sampler::{Conditions, Extent, Sampler, Sum};
use super::{Estimate, Simulation};
use crate::channel::{Channel, ChannelModel, MarkovInput, Transmission, predictions_given};
use crate::code::{Alphabet, Bits};
use crate::error::{Result, refuse};
use crate::random::{self, Purpose};

/// The letters that count in each block, and those sent before and after so that its ends do not show.
const BLOCK: usize = 5000;
const MARGIN: usize = 1000;

/// Beyond this Pi or Pd, the margin is too short.
const MOST_NOISE: f64 = 0.9;

/// The blocks on which each input is tried, and the step between two in the log-odds of a change.
const TRIAL_BLOCKS: u64 = 24;
const INPUT_STEP: f64 = 0.5;
const MOST_INPUTS: usize = 12;

/// The information rate of a channel under the best first-order Markov input: a lower bound on its capacity.
///
/// ```
/// use tvbforge::channel::Channel;
/// use tvbforge::code::Alphabet;
/// use tvbforge::simulate::Simulation;
///
/// let limit = Simulation::new(1).frames(20).limit(Channel::symmetric(0.018)?, Alphabet::Binary)?;
/// assert!((limit.rate().value - 0.77).abs() < 0.02);
/// assert!(limit.finite_rate(5000, 0.01) < limit.rate().value);
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Limit {
    alphabet: Alphabet,
    change: f64,
    information: Ratio,
}

impl Limit {
    /// The blocks of a measurement that is given no other end.
    pub(crate) const USUAL_BLOCKS: u64 = 400;

    /// The information rate, in bits for each bit or DNA letter that is sent.
    pub fn rate(&self) -> Estimate {
        self.information.mean(self.alphabet.bits() as f64)
    }

    /// The input's probability that a letter differs from the one before.
    pub fn change(&self) -> f64 {
        self.change
    }

    /// The number of independent blocks, of 5,000 letters each.
    pub fn blocks(&self) -> u64 {
        self.information.units()
    }

    /// The dispersion V: the variance of the information in a long block, over its length.
    pub fn dispersion(&self) -> f64 {
        self.information.variance_of_a_unit() * BLOCK as f64
    }

    /// The normal approximation to the best rate at a `length` and a frame error rate. It is no bound.
    pub fn finite_rate(&self, length: usize, fer: f64) -> f64 {
        let backoff = deviations(fer) * self.spread(length);
        (self.rate().value - backoff).clamp(0.0, self.alphabet.bits() as f64)
    }

    /// The standard deviation of the information rate of one frame.
    pub(crate) fn spread(&self, length: usize) -> f64 {
        (self.dispersion() / length.max(1) as f64).sqrt()
    }
}

/// The standard deviations beyond which a normal variable lies with this probability.
pub(crate) fn deviations(probability: f64) -> f64 {
    SQRT_2 * erfc_inv(2.0 * probability)
}

impl Sum for Limit {
    fn merge(&mut self, other: &Self) {
        self.information.merge(&other.information);
    }

    fn extent(&self) -> Extent {
        Extent {
            units: self.blocks(),
            frames: self.blocks(),
            frame_errors: 0,
        }
    }

    fn progress(&self) -> String {
        format!(
            "{:.4} in {} blocks",
            self.information.value(),
            self.blocks()
        )
    }
}

impl Simulation {
    /// Measures the limit of `channel`. A block counts as a frame, and there are 400 unless frames are set.
    pub fn limit(&self, channel: Channel, alphabet: Alphabet) -> Result<Limit> {
        let sampler = LimitSampler::with_best_input(channel, alphabet, self)?;
        self.or_frames_within(Limit::USUAL_BLOCKS, None)
            .sample(&sampler, None, &mut |_, _| {})
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct LimitSampler {
    channel: Channel,
    input: MarkovInput,
}

impl LimitSampler {
    pub fn check(channel: Channel) -> Result<()> {
        if channel.pi().max(channel.pd()) > MOST_NOISE {
            let cause = format!("the limit cannot be measured at {channel}");
            return refuse(cause, format!("keep Pi and Pd to at most {MOST_NOISE}"));
        }
        Ok(())
    }

    /// Finds the input on other events than `simulation` will meet. It lengthens the runs until the
    /// rate falls, and takes the top of the parabola through the last three.
    pub fn with_best_input(
        channel: Channel,
        alphabet: Alphabet,
        simulation: &Simulation,
    ) -> Result<Self> {
        Self::check(channel)?;
        let uniform = MarkovInput::uniform(alphabet);
        let sampler = |change| Self {
            channel,
            input: MarkovInput { alphabet, change },
        };
        if channel.pt() == 1.0 {
            return Ok(sampler(uniform.change));
        }
        let trial = simulation.trial(TRIAL_BLOCKS);
        let first = (uniform.change / (1.0 - uniform.change)).ln() + INPUT_STEP;
        let at = |place: f64| sampler(1.0 / (1.0 + (place * INPUT_STEP - first).exp()));
        let mut rates = Vec::new();
        for place in 0..MOST_INPUTS {
            let found = trial.sample(&at(place as f64), None, &mut |_, _| {})?;
            rates.push(found.information.value());
            if let [.., before, best, after] = rates[..]
                && after < best
            {
                let curvature = (2.0 * best - before - after).max(f64::MIN_POSITIVE);
                let offset = ((after - before) / (2.0 * curvature)).clamp(-1.0, 1.0);
                return Ok(at(place as f64 - 1.0 + offset));
            }
        }
        Ok(at(MOST_INPUTS as f64 - 1.0))
    }

    /// The information density of one block, in bits.
    fn block(&self, number: u64, conditions: Conditions) -> Result<f64> {
        conditions.deadline.check("measuring a block")?;
        let alphabet = self.input.alphabet;
        let rng = &mut random::generator(conditions.seed, Purpose::Message, number);
        let letters = self.input.draw(BLOCK + 2 * MARGIN, rng);
        let mut sent = Bits::new();
        for letter in &letters {
            sent.extend((0..alphabet.bits()).rev().map(|bit| letter >> bit & 1 == 1));
        }
        let input = Transmission {
            alphabet,
            sent: &sent,
            seed: conditions.seed,
            frame: number,
        };
        // Where the two ends of the block fall in the read.
        let ends = [MARGIN, MARGIN + BLOCK];
        let mut places = ends;
        let mut read = Bits::new();
        self.channel
            .draw(input, &mut read, &mut |position, change| {
                for (place, end) in places.iter_mut().zip(ends) {
                    if position < end {
                        *place = place.saturating_add_signed(change as isize);
                    }
                }
            })?;
        let read = &alphabet.letters(&read)[..places[1]];
        let given = predictions_given(self.channel, alphabet, &letters, read);
        let alone = self.input.predictions(self.channel, read);
        let pairs = given.iter().zip(alone).skip(places[0]);
        Ok(pairs.map(|(given, alone)| (given / alone).log2()).sum())
    }
}

impl Sampler for LimitSampler {
    type Counts = Limit;
    type Unit = f64;

    fn has_streams(&self) -> bool {
        false
    }

    fn empty(&self) -> Limit {
        Limit {
            alphabet: self.input.alphabet,
            change: self.input.change,
            information: Ratio::default(),
        }
    }

    fn worker(&self, conditions: Conditions) -> impl FnMut(Range<u64>) -> Result<f64> {
        move |blocks| self.block(blocks.start, conditions)
    }

    fn add(limit: &mut Limit, information: f64) {
        limit.information.add(information, BLOCK as f64);
    }
}
