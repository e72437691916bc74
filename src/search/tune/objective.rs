//! What tuning maximises.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::channel::{Channel, Link};
use crate::code::TvbCode;
use crate::error::{Result, refuse};
use crate::measure::{Counts, Measure};

/// Longer frames would make each comparison coarse. Finalists are ranked at the real length.
const MOST_SYMBOLS: usize = 2000;

/// The measure that a code is tuned for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Goal {
    /// The expected symbol error rate.
    Ser,
    /// The symbol-wise rate, for one pass of an outer code.
    Rate,
    /// The information between the whole message and the received frame, for several passes.
    JointRate,
}

impl Goal {
    /// The same measure, as simulations report it.
    pub fn measure(self) -> Measure {
        match self {
            Self::Ser => Measure::Ser,
            Self::Rate => Measure::Rate,
            Self::JointRate => Measure::JointRate,
        }
    }
}

impl fmt::Display for Goal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.measure().fmt(f)
    }
}

/// A goal, as a weighted mean over channels.
#[derive(Debug, Clone, PartialEq)]
pub struct Objective {
    goal: Goal,
    /// The weights sum to 1.
    channels: Vec<(Channel, f64)>,
    /// What each of those is the mean of.
    links: Vec<Link>,
    symbols: usize,
    /// The share of the symbols that the decoder is told.
    pub(in crate::search) known: f64,
}

impl Objective {
    /// The goal for frames of `symbols` symbols, over channels with positive weights.
    pub fn new(goal: Goal, channels: &[(Channel, f64)], symbols: usize) -> Result<Self> {
        let links = channels
            .iter()
            .map(|&(channel, weight)| (channel.into(), weight));
        Self::over(goal, links.collect(), symbols)
    }

    /// The same for any channels, numbers of reads and strands.
    pub(crate) fn over(goal: Goal, links: Vec<(Link, f64)>, symbols: usize) -> Result<Self> {
        let channels: Vec<_> = links
            .iter()
            .map(|(link, weight)| (link.readout.mean(), *weight))
            .collect();
        let total: f64 = channels.iter().map(|&(_, weight)| weight).sum();
        if !total.is_normal() || channels.iter().any(|&(_, weight)| weight <= 0.0) {
            return refuse(
                "the weights of the channels are not all positive",
                "give each channel a weight above 0",
            );
        }
        if channels
            .iter()
            .all(|(channel, _)| channel.pt() == 1.0 && channel.ps() == 0.0)
        {
            return refuse(
                "every code is perfect on a channel without errors",
                "tune at a p above 0",
            );
        }
        Ok(Self {
            goal,
            channels: channels
                .iter()
                .map(|&(channel, weight)| (channel, weight / total))
                .collect(),
            links: links.into_iter().map(|(link, _)| link).collect(),
            symbols,
            known: 0.0,
        })
    }

    /// The goal.
    pub fn goal(&self) -> Goal {
        self.goal
    }

    /// The channels, with weights that sum to 1.
    pub fn channels(&self) -> &[(Channel, f64)] {
        &self.channels
    }

    pub(crate) fn links(&self) -> &[Link] {
        &self.links
    }

    /// The score that these counts give, higher being better. They are one for each channel.
    pub(crate) fn score<'a>(&self, counts: impl Iterator<Item = &'a Counts>) -> f64 {
        let value = |counts: &Counts| match self.goal {
            Goal::Ser => -counts.expected_ser().value,
            goal => counts.measure(goal.measure()).value,
        };
        counts
            .zip(&self.channels)
            .map(|(counts, (_, weight))| weight * value(counts))
            .sum()
    }

    /// As [`Objective::score`] for streams. One that has slipped is sure of the wrong symbols, so this goes by
    /// what was sent. `framed` are the counts with known boundaries, which only the joint rate needs.
    pub(crate) fn stream_score(&self, streamed: &[&Counts], framed: &[&Counts]) -> f64 {
        let value = |point: usize| match self.goal {
            Goal::Ser => -streamed[point].inner_ser().value,
            Goal::Rate => streamed[point].achievable_rate().value,
            Goal::JointRate => {
                let lost = framed[point].rate().value - streamed[point].achievable_rate().value;
                framed[point].measure(Measure::JointRate).value - lost
            }
        };
        self.channels
            .iter()
            .enumerate()
            .map(|(point, (_, weight))| weight * value(point))
            .sum()
    }

    /// The length of the frames that are tuned on.
    pub(crate) fn symbols(&self) -> usize {
        self.symbols.min(MOST_SYMBOLS)
    }

    /// Roughly the seconds that scoring one frame takes on one core. Budgets go by this and not by
    /// the clock, so that they are reproducible.
    pub(super) fn nominal_seconds(&self, code: &TvbCode) -> f64 {
        let mut columns = 0.0;
        let mut in_beams = 0.0;
        for (link, (channel, _)) in self.links.iter().zip(&self.channels) {
            match link.beam_seconds() {
                Some(seconds) => in_beams += seconds * (self.symbols() * code.n()) as f64,
                None => columns += 25.0 + 500.0 * (channel.pi() + channel.pd()),
            }
        }
        in_beams + 7e-10 * columns * (self.symbols() * code.n() * code.q().div_ceil(8)) as f64
    }
}
