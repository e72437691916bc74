//! Several systems on the same channel events, each set against the first.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::counts::Sample;
use super::interval::Pairing;
use super::{Counts, Estimate};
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
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Ser => "SER",
            Self::Fer => "FER",
            Self::Rate => "rate",
            Self::JointRate => "joint rate",
        })
    }
}

/// How a system stands to the first one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// The whole interval of the ratio is on the better side of 1.
    Better,
    /// The whole interval is on the worse side.
    Worse,
    /// The interval holds 1.
    #[serde(rename = "cannot tell yet")]
    CannotTell,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Better => "better",
            Self::Worse => "worse",
            Self::CannotTell => "cannot tell yet",
        })
    }
}

/// The counts of several systems at one channel.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Comparison {
    counts: Vec<Counts>,
    /// Each system with the first, for each measure.
    pairings: Vec<[Pairing; 4]>,
}

impl Comparison {
    pub(super) fn new(systems: &[System]) -> Self {
        Self {
            counts: systems.iter().map(Counts::new).collect(),
            pairings: vec![Default::default(); systems.len()],
        }
    }

    pub(super) fn add(&mut self, samples: &[Sample]) {
        let first = Measure::ALL.map(|measure| self.counts[0].amount(&samples[0], measure));
        for ((counts, pairings), sample) in
            self.counts.iter_mut().zip(&mut self.pairings).zip(samples)
        {
            counts.add(sample);
            for measure in Measure::ALL {
                pairings[measure as usize]
                    .add(counts.amount(sample, measure), first[measure as usize]);
            }
        }
    }

    /// Whether these are the counts of so many systems.
    pub(crate) fn is_of(&self, systems: usize) -> bool {
        self.counts.len() == systems && self.pairings.len() == systems
    }

    /// Adds the counts of other frames of the same systems.
    pub(crate) fn merge(&mut self, other: &Self) {
        self.counts
            .iter_mut()
            .zip(&other.counts)
            .for_each(|(counts, other)| counts.merge(other));
        let pairs = self
            .pairings
            .iter_mut()
            .flatten()
            .zip(other.pairings.iter().flatten());
        pairs.for_each(|(pairing, other)| pairing.merge(other));
    }

    /// The counts, in the order of the systems.
    pub fn counts(&self) -> &[Counts] {
        &self.counts
    }

    /// The measure of system `index` divided by that of the first, if there is such a system.
    ///
    /// The interval is paired. Where errors are too few for that, it spans the ends of the two
    /// separate intervals and may be unbounded. The value is NaN if both measures are zero.
    pub fn ratio(&self, index: usize, measure: Measure) -> Option<Estimate> {
        let (counts, first) = (self.counts.get(index)?, &self.counts[0]);
        let paired = self.pairings[index][measure as usize]
            .quotient(counts.sums(measure), first.sums(measure));
        Some(paired.unwrap_or_else(|| {
            let (x, y) = (counts.measure(measure), first.measure(measure));
            Estimate {
                value: x.value / y.value,
                low: x.low / y.high,
                high: x.high / y.low,
            }
        }))
    }

    /// Whether system `index` is better than the first, at 95% confidence.
    pub fn verdict(&self, index: usize, measure: Measure) -> Verdict {
        let (lower, higher) = if measure.is_rate() {
            (Verdict::Worse, Verdict::Better)
        } else {
            (Verdict::Better, Verdict::Worse)
        };
        // Rates that differ by no more than the decoder's rounding are not told apart.
        const ROUNDING: f64 = 1e-6;
        match self.ratio(index, measure) {
            Some(ratio) if ratio.high < 1.0 - ROUNDING => lower,
            Some(ratio) if ratio.low > 1.0 + ROUNDING => higher,
            _ => Verdict::CannotTell,
        }
    }
}
