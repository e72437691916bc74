//! Several systems on the same channel events, each set against the first.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::counts::Sample;
use super::interval::Pairing;
use super::sampler::{Extent, Sum};
use super::{Counts, Estimate, Measure};
use crate::codec::System;

/// Rates that differ by no more than the decoder's rounding are not told apart.
const ROUNDING: f64 = 1e-6;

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

impl Verdict {
    /// That on a system whose `measure` is `ratio` times the first one's.
    pub(super) fn of(ratio: Estimate, measure: Measure) -> Self {
        let lower = if measure.is_rate() {
            Self::Worse
        } else {
            Self::Better
        };
        if ratio.high < 1.0 - ROUNDING {
            lower
        } else if ratio.low > 1.0 + ROUNDING {
            lower.opposite()
        } else {
            Self::CannotTell
        }
    }

    /// How the first system stands to this one.
    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::Better => Self::Worse,
            Self::Worse => Self::Better,
            Self::CannotTell => self,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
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
    pub(super) fn is_of(&self, systems: usize) -> bool {
        self.counts.len() == systems && self.pairings.len() == systems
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
        let counts = self.counts.get(index)?;
        let first = &self.counts[0];
        let paired = self.pairings[index][measure as usize]
            .quotient(counts.sums(measure), first.sums(measure));
        paired.or_else(|| Some(counts.measure(measure).between_ends(first.measure(measure))))
    }

    /// Whether system `index` is better than the first, at 95% confidence.
    pub fn verdict(&self, index: usize, measure: Measure) -> Verdict {
        let ratio = self.ratio(index, measure);
        ratio.map_or(Verdict::CannotTell, |ratio| Verdict::of(ratio, measure))
    }
}

impl Sum for Comparison {
    fn merge(&mut self, other: &Self) {
        for (counts, other) in self.counts.iter_mut().zip(&other.counts) {
            counts.merge(other);
        }
        for (pairing, other) in self
            .pairings
            .iter_mut()
            .flatten()
            .zip(other.pairings.as_flattened())
        {
            pairing.merge(other);
        }
    }

    /// The errors are those of the system with the fewest.
    fn extent(&self) -> Extent {
        Extent {
            units: self.counts.first().map_or(0, Counts::units),
            frames: self.counts.first().map_or(0, Counts::frames),
            frame_errors: self
                .counts
                .iter()
                .map(Counts::frame_errors)
                .min()
                .unwrap_or(0),
        }
    }
}
