//! The information rate of a channel, and what it leaves a code of finite length.

use std::f64::consts::SQRT_2;
use std::ops::Range;

use serde::{Deserialize, Serialize};
use statrs::function::erf::{erfc, erfc_inv};

use super::density::{self, BLOCK};
use super::interval::Ratio;
use super::sampler::{Conditions, Extent, Sampler, Sum};
use super::{Estimate, Simulation};
use crate::channel::{Link, MarkovInput, Readout};
use crate::code::Alphabet;
use crate::error::{Result, check_range, refuse};

/// The strands that several reads are taken to be of, unless their length is given, and the longest.
const USUAL_STRAND: usize = 200;
const LONGEST_STRAND: usize = 5000;

/// A block of strands has at least so many letters.
const STRANDS_BLOCK: usize = 1000;

/// Beyond this Pi or Pd, the margin is too short.
const MOST_NOISE: f64 = 0.9;

/// The blocks on which each input is tried, and the step between two in the log-odds of a change.
const TRIAL_BLOCKS: u64 = 24;
const INPUT_STEP: f64 = 0.5;
const MOST_INPUTS: usize = 12;

/// The information rate of a channel under the best first-order Markov input: a lower bound on its capacity.
///
/// For strands, or several reads, it is that of uniform letters, as the joint decoder estimates it.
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
    /// The length of the strands that it holds for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    strand: Option<usize>,
}

impl Limit {
    /// The information rate, in bits for each bit or DNA letter that is sent.
    pub fn rate(&self) -> Estimate {
        self.information.mean(self.alphabet.bits() as f64)
    }

    /// The input's probability that a letter differs from the one before.
    pub fn change(&self) -> f64 {
        self.change
    }

    /// The length of the strands that it holds for, whose ends the receiver knows.
    pub fn strand(&self) -> Option<usize> {
        self.strand
    }

    /// The letters in a block.
    fn block(&self) -> usize {
        self.strand
            .map_or(BLOCK, |strand| STRANDS_BLOCK.next_multiple_of(strand))
    }

    /// The number of independent blocks, of 5,000 letters each, or of strands of about 1,000 in all.
    pub fn blocks(&self) -> u64 {
        self.information.units()
    }

    /// The dispersion V: the variance of the information in a long block, over its length.
    pub fn dispersion(&self) -> f64 {
        self.information.variance_of_a_unit() * self.block() as f64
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

/// The probability that a normal variable lies beyond so many standard deviations.
pub(super) fn tail(deviations: f64) -> f64 {
    erfc(deviations / SQRT_2) / 2.0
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
    /// Measures the limit of `channel`. A block counts as a frame, and there are 400 unless frames are
    /// set, or 100 for a channel with memory. Several reads are taken to be of strands of 200 letters.
    pub fn limit(&self, channel: impl Into<Readout>, alphabet: Alphabet) -> Result<Limit> {
        let link = Link {
            readout: channel.into(),
            strand: None,
        };
        self.limit_of(&link, alphabet)
    }

    pub(crate) fn limit_of(&self, link: &Link, alphabet: Alphabet) -> Result<Limit> {
        let sampler = LimitSampler::with_best_input(link, alphabet, self)?;
        self.or_frames_within(LimitSampler::usual_blocks(link), None)
            .sample(&sampler, None, &mut |_, _| {})
    }
}

#[derive(Debug, Clone)]
pub(crate) struct LimitSampler {
    link: Link,
    input: MarkovInput,
}

impl LimitSampler {
    pub fn check(link: &Link, alphabet: Alphabet) -> Result<()> {
        let channel = link.readout.mean();
        if channel.pi().max(channel.pd()) > MOST_NOISE {
            let cause = format!("the limit cannot be measured at {channel}");
            return refuse(cause, format!("keep Pi and Pd to at most {MOST_NOISE}"));
        }
        check_range("strand", link.strand.unwrap_or(1), 1..=LONGEST_STRAND)?;
        link.readout.model().check(alphabet)
    }

    /// The blocks of a measurement that is given no other end.
    pub fn usual_blocks(link: &Link) -> u64 {
        let is_slow = link.readout.model().memory().is_some()
            && link.readout.is_single()
            && link.strand.is_none();
        if is_slow { 100 } else { 400 }
    }

    /// With letters that are independent and equally likely.
    pub fn with_uniform_input(link: &Link, alphabet: Alphabet) -> Result<Self> {
        Self::check(link, alphabet)?;
        let strand = link
            .strand
            .or((!link.readout.is_single()).then_some(USUAL_STRAND));
        Ok(Self {
            link: Link {
                strand,
                ..link.clone()
            },
            input: MarkovInput::uniform(alphabet),
        })
    }

    /// The same input into another channel.
    pub fn over(&self, readout: Readout) -> Self {
        Self {
            link: Link {
                readout,
                ..self.link.clone()
            },
            ..self.clone()
        }
    }

    /// Finds the input on other events than `simulation` will meet. It lengthens the runs until the
    /// rate falls, and takes the top of the parabola through the last three.
    pub fn with_best_input(
        link: &Link,
        alphabet: Alphabet,
        simulation: &Simulation,
    ) -> Result<Self> {
        let Self {
            link,
            input: uniform,
        } = Self::with_uniform_input(link, alphabet)?;
        let sampler = |change| Self {
            link: link.clone(),
            input: MarkovInput { alphabet, change },
        };
        if link.strand.is_some() || link.is_textbook() && link.readout.mean().pt() == 1.0 {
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
        if self.link.strand.is_some() {
            density::of_strands(
                &self.link,
                self.input.alphabet,
                self.empty().block(),
                number,
                conditions,
            )
        } else {
            density::of_one_read(
                self.link.readout.model(),
                self.input,
                number,
                conditions.seed,
            )
        }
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
            strand: self.link.strand,
        }
    }

    fn worker(&self, conditions: Conditions) -> impl FnMut(Range<u64>) -> Result<f64> {
        move |blocks| self.block(blocks.start, conditions)
    }

    fn add(limit: &mut Limit, information: f64) {
        limit.information.add(information, limit.block() as f64);
    }
}
