//! What a simulation counted, and the rates derived from it.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Bursts;
use super::interval::{Amount, Estimate, Ratio};
use crate::codec::System;

/// A figure of merit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Measure {
    /// The symbol error rate: lower is better.
    Ser,
    /// The frame error rate: lower is better.
    Fer,
    /// The information per channel bit in the inner posteriors: higher is better.
    Rate,
    /// The information per channel bit between the whole message and the received frame: what
    /// many passes can approach. Higher is better.
    #[serde(rename = "joint-rate")]
    JointRate,
}

impl Measure {
    pub(crate) const ALL: [Self; 4] = [Self::Ser, Self::Fer, Self::Rate, Self::JointRate];

    /// Whether higher is better.
    pub(crate) fn is_rate(self) -> bool {
        matches!(self, Self::Rate | Self::JointRate)
    }
}

impl fmt::Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Ser => "SER",
            Self::Fer => "FER",
            Self::Rate => "rate",
            Self::JointRate => "joint rate",
        })
    }
}

/// The counts of one independent unit: a frame, or a whole stream.
#[derive(Debug, Clone, Default)]
pub(crate) struct Sample {
    pub frames: u64,
    pub frame_errors: u64,
    pub symbol_errors: u64,
    pub undetected: u64,
    pub passes: u64,
    pub inner_errors: u64,
    pub recovery: Recovery,
    /// The sum of 1 - max posterior.
    pub doubt: f64,
    /// The sum of log2 q less the posterior's entropy.
    pub information: f64,
    /// The sum of log2 q and the log2 of the sent symbol's posterior, where that differs in the mean.
    pub achieved: Option<f64>,
    /// log2 of the frame's probability given the message, over its probability.
    pub joint: Option<f64>,
}

/// What the receiver of a stream did to stay in step.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Recovery {
    pub lookahead: u64,
    pub resynchronisations: u64,
    pub bursts: Bursts,
}

impl Recovery {
    fn merge(&mut self, other: &Self) {
        self.lookahead += other.lookahead;
        self.resynchronisations += other.resynchronisations;
        self.bursts.merge(&other.bursts);
    }
}

/// The counts of a simulation. All intervals are 95%.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Counts {
    message_length: f64,
    symbols: f64,
    frame_bits: f64,
    inner_rate: f64,
    units: u64,
    frames: u64,
    undetected: u64,
    passes: u64,
    symbol_errors: Ratio,
    frame_errors: Ratio,
    inner_errors: Ratio,
    doubt: Ratio,
    information: Ratio,
    joint: Ratio,
    #[serde(default)]
    achieved: Ratio,
    #[serde(default)]
    recovery: Recovery,
}

impl Counts {
    pub(super) fn new(system: &System) -> Self {
        Self {
            message_length: system.message_length() as f64,
            symbols: system.symbols() as f64,
            frame_bits: system.frame_length() as f64,
            inner_rate: system.code().rate(),
            ..Self::default()
        }
    }

    pub(super) fn add(&mut self, sample: &Sample) {
        let frames = sample.frames as f64;
        let symbols = frames * self.symbols;
        let bits = frames * self.frame_bits;
        self.units += 1;
        self.frames += sample.frames;
        self.undetected += sample.undetected;
        self.passes += sample.passes;
        self.recovery.merge(&sample.recovery);
        self.symbol_errors
            .add(sample.symbol_errors as f64, frames * self.message_length);
        self.frame_errors.add(sample.frame_errors as f64, frames);
        self.inner_errors.add(sample.inner_errors as f64, symbols);
        self.doubt.add(sample.doubt, symbols);
        self.information.add(sample.information, bits);
        if let Some(achieved) = sample.achieved {
            self.achieved.add(achieved, bits);
        }
        if let Some(joint) = sample.joint {
            self.joint.add(joint, bits);
        }
    }

    /// Adds the counts of other frames of the same system.
    pub(super) fn merge(&mut self, other: &Self) {
        self.units += other.units;
        self.frames += other.frames;
        self.undetected += other.undetected;
        self.passes += other.passes;
        self.recovery.merge(&other.recovery);
        self.symbol_errors.merge(&other.symbol_errors);
        self.frame_errors.merge(&other.frame_errors);
        self.inner_errors.merge(&other.inner_errors);
        self.doubt.merge(&other.doubt);
        self.information.merge(&other.information);
        self.joint.merge(&other.joint);
        self.achieved.merge(&other.achieved);
    }

    pub(super) fn amount(&self, sample: &Sample, measure: Measure) -> Amount {
        let (value, per_frame) = match measure {
            Measure::Ser => (sample.symbol_errors as f64, self.message_length),
            Measure::Fer => (sample.frame_errors as f64, 1.0),
            Measure::Rate => (sample.information, self.frame_bits),
            Measure::JointRate => (sample.joint.unwrap_or(0.0), self.frame_bits),
        };
        Amount {
            value,
            size: sample.frames as f64 * per_frame,
        }
    }

    pub(super) fn sums(&self, measure: Measure) -> &Ratio {
        match measure {
            Measure::Ser => &self.symbol_errors,
            Measure::Fer => &self.frame_errors,
            Measure::Rate => &self.information,
            Measure::JointRate => &self.joint,
        }
    }

    /// The value of a measure. Unless the system asked for it, the joint rate is 0 with an interval
    /// that spans every rate.
    pub fn measure(&self, measure: Measure) -> Estimate {
        match measure {
            Measure::Ser => self.ser(),
            Measure::Fer => self.fer(),
            Measure::Rate => self.rate(),
            Measure::JointRate => self.joint.mean(self.inner_rate),
        }
    }

    /// Whether every unit has had its joint rate measured.
    pub(super) fn has_joint_rate(&self) -> bool {
        self.joint.units() == self.units
    }

    /// The number of frames.
    pub fn frames(&self) -> u64 {
        self.frames
    }

    /// The number of independent units behind the intervals: frames, or whole streams.
    pub fn units(&self) -> u64 {
        self.units
    }

    /// The number of frames whose message was wrong.
    pub fn frame_errors(&self) -> u64 {
        self.frame_errors.total() as u64
    }

    /// The number of wrong message symbols.
    pub fn symbol_errors(&self) -> u64 {
        self.symbol_errors.total() as u64
    }

    /// The frame errors in which the outer decoder found a codeword, but the wrong one.
    pub fn undetected_errors(&self) -> u64 {
        self.undetected
    }

    /// The symbol error rate of the message, after any outer decoding.
    pub fn ser(&self) -> Estimate {
        self.symbol_errors.proportion()
    }

    /// The frame error rate of the message, after any outer decoding.
    pub fn fer(&self) -> Estimate {
        self.frame_errors.proportion()
    }

    /// The symbol error rate of the inner decoder's first pass.
    pub fn inner_ser(&self) -> Estimate {
        self.inner_errors.proportion()
    }

    /// The mean of 1 - max posterior in the first pass: the inner decoder's own estimate of
    /// [`inner_ser`](Self::inner_ser), unbiased and less noisy.
    pub fn expected_ser(&self) -> Estimate {
        self.doubt.mean(1.0)
    }

    /// The mean of log2 q less the entropy of the first pass's posteriors, per channel bit.
    pub fn rate(&self) -> Estimate {
        self.information.mean(self.inner_rate)
    }

    /// A rate that an outer code can reach from the first pass's posteriors, per channel bit.
    ///
    /// For a symbol-level decoder with known boundaries this is [`rate`](Self::rate). The posteriors of
    /// the bit-level decoder and of a stream are not exact, so in place of their entropy this counts
    /// how much they are surprised by what was sent.
    pub fn achievable_rate(&self) -> Estimate {
        if self.achieved == Ratio::default() {
            self.rate()
        } else {
            self.achieved.mean(self.inner_rate)
        }
    }

    /// The mean look-ahead of a stream's frames, in symbols.
    pub fn mean_lookahead(&self) -> f64 {
        self.recovery.lookahead as f64 / self.frames.max(1) as f64
    }

    /// How often a stream's boundary was looked for afresh, or a braided code's chain begun anew.
    pub fn resynchronisations(&self) -> u64 {
        self.recovery.resynchronisations
    }

    /// The runs of wrong frames within streams.
    pub fn bursts(&self) -> &Bursts {
        &self.recovery.bursts
    }

    /// The mean number of passes per frame.
    pub fn mean_passes(&self) -> f64 {
        self.passes as f64 / self.frames.max(1) as f64
    }
}
