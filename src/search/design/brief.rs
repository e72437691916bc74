//! What a design is asked for, and the harder setting in which its systems are told apart.

use serde::{Deserialize, Serialize};

use crate::channel::Link;
use crate::code::{Alphabet, Constraints};
use crate::error::Result;
use crate::measure::{Limit, deviations};

/// Systems are raced where the best of them loses this share of its frames.
const RACE_FER: f64 = 0.1;

/// A good system needs about so much more information rate than the normal approximation says.
const USUAL_GAP: f64 = 1.07;

/// What is given. The other is made as good as it can be.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Aim {
    Rate(f64),
    Fer(f64),
}

#[derive(Debug, Clone)]
pub(crate) struct Brief {
    pub link: Link,
    pub alphabet: Alphabet,
    pub constraints: Constraints,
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

/// The letters that a frame may take.
#[derive(Debug, Clone, Copy)]
pub(super) struct FrameSpace {
    pub length: usize,
    pub strand: Option<usize>,
}

impl FrameSpace {
    /// The most words of `n` letters that fit.
    pub fn words(self, n: usize) -> usize {
        let strand = self.strand.unwrap_or(self.length);
        self.length / strand * (strand / n)
    }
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

    /// The information rate with no errors, which only lost strands take from.
    fn clean_rate(&self) -> f64 {
        self.alphabet.bits() as f64 * self.link.readout.survival()
    }

    /// The information rate as a share of a clean channel's, kept clear of 0 and 1.
    fn share(&self, information: f64) -> f64 {
        (information / self.clean_rate()).clamp(1e-3, 1.0 - 1e-4)
    }

    /// A guess at the information rate under more or less `noise`: its logarithm is about proportional.
    pub(super) fn information_at(&self, noise: f64) -> f64 {
        self.clean_rate() * self.share(self.limit.rate().value).powf(noise)
    }

    /// The inverse of that.
    fn noise_at(&self, information: f64) -> f64 {
        self.share(information).ln() / self.share(self.limit.rate().value).ln()
    }

    pub(super) fn link_at(&self, handicap: Handicap) -> Result<Link> {
        self.link.scaled(handicap.noise)
    }

    pub(super) fn space(&self) -> FrameSpace {
        FrameSpace {
            length: self.length,
            strand: self.link.strand,
        }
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
