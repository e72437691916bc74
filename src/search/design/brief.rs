//! What a design is asked for, and the harder setting in which its systems are told apart.

use serde::{Deserialize, Serialize};

use crate::channel::Channel;
use crate::code::Alphabet;
use crate::error::Result;
use crate::measure::{Limit, deviations};

/// Systems are raced where the best of them loses this share of its frames.
const RACE_FER: f64 = 0.1;

/// A good system needs about so much more information rate than the normal approximation says.
const USUAL_GAP: f64 = 1.07;

/// Noise is never scaled up past this Pi + Pd, or this Ps.
const MOST_DRIFT: f64 = 0.8;
const MOST_SUBSTITUTION: f64 = 0.45;

/// What is given. The other is made as good as it can be.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Aim {
    Rate(f64),
    Fer(f64),
}

#[derive(Debug, Clone)]
pub(crate) struct Brief {
    pub channel: Channel,
    pub alphabet: Alphabet,
    /// The most letters in a frame.
    pub length: usize,
    pub aim: Aim,
    pub passes: usize,
    pub stream: bool,
    pub limit: Limit,
}

/// Where systems are raced. If the rate is given the noise is varied, and otherwise the rate.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Handicap {
    /// The factor on the channel's probabilities.
    pub noise: f64,
    pub rate: f64,
}

impl Brief {
    /// A guess at where a good system loses a tenth of its frames.
    pub(super) fn first_handicap(&self) -> Handicap {
        let information = self.limit.rate().value;
        let margin = deviations(RACE_FER) * self.spread();
        match self.aim {
            Aim::Rate(rate) => Handicap {
                noise: self.noise_at(USUAL_GAP * rate + margin),
                rate,
            },
            Aim::Fer(_) => Handicap {
                noise: 1.0,
                rate: (information - margin).max(information / 4.0) / USUAL_GAP,
            },
        }
    }

    /// The handicap for the next race, after one whose winner had this frame error rate.
    pub(super) fn next_handicap(&self, handicap: Handicap, fer: f64) -> Handicap {
        let slack = self.slack(fer, RACE_FER);
        match self.aim {
            Aim::Rate(_) => Handicap {
                noise: self.noise_at(self.information_at(handicap.noise) - slack),
                ..handicap
            },
            Aim::Fer(_) => handicap.faster_by(slack),
        }
    }

    /// By the normal approximation, the rate that takes a system from `fer` to `wanted`.
    pub(super) fn slack(&self, fer: f64, wanted: f64) -> f64 {
        self.spread() * (deviations(fer) - deviations(wanted))
    }

    fn spread(&self) -> f64 {
        self.limit.spread(self.length).max(1e-3)
    }

    /// The information rate as a share of a clean channel's, kept clear of 0 and 1.
    fn share(&self, information: f64) -> f64 {
        (information / self.alphabet.bits() as f64).clamp(1e-3, 1.0 - 1e-4)
    }

    /// A guess at the information rate under more or less `noise`: its logarithm is about proportional.
    pub(super) fn information_at(&self, noise: f64) -> f64 {
        self.alphabet.bits() as f64 * self.share(self.limit.rate().value).powf(noise)
    }

    /// The inverse of that.
    fn noise_at(&self, information: f64) -> f64 {
        self.share(information).ln() / self.share(self.limit.rate().value).ln()
    }

    pub(super) fn channel_at(&self, handicap: Handicap) -> Result<Channel> {
        scaled(self.channel, handicap.noise)
    }
}

impl Handicap {
    pub(super) fn faster_by(self, slack: f64) -> Self {
        Self {
            rate: (self.rate + slack).max(self.rate / 2.0),
            ..self
        }
    }
}

/// `channel` with each probability times `factor`, or as near that as leaves it a channel worth coding for.
pub(crate) fn scaled(channel: Channel, factor: f64) -> Result<Channel> {
    let most = (MOST_DRIFT / (channel.pi() + channel.pd())).min(MOST_SUBSTITUTION / channel.ps());
    let factor = factor.min(most.max(1.0));
    // Twelve digits hide the rounding of the product from tables.
    let times = |p: f64| (p * factor * 1e12).round() / 1e12;
    Channel::new(
        times(channel.pi()),
        times(channel.pd()),
        times(channel.ps()),
    )
}
