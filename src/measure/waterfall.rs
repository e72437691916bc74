//! Finding where a system begins to fail, and placing points there.
//!
//! A few frames at each step of a bisection find the middle. Longer probes on the same events then walk
//! out to either side, and the line through their ends says where each error rate is to be expected.

use std::time::Duration;

use super::channel_axis::{ChannelAxis, significant};
use super::error_scale::ErrorScale;
use super::{Measure, Simulation};
use crate::channel::Readout;
use crate::codec::System;
use crate::error::Result;

/// The bisection takes this fraction of a probe's frames, and ends within this factor.
const ROUGH_SHARE: u64 = 12;
const ROUGH: f64 = 1.08;

/// Each step of the walk is so much longer than the last.
const GROWTH: f64 = 1.5;

/// The probes that a limited time is shared among.
const USUAL_PROBES: u32 = 8;

/// An inner code alone is so quick that a probe takes at least this many symbols.
const PROBE_SYMBOLS: u64 = 20_000;

/// Of several systems' points, those within this share of a step of another are left out.
const CROWDED: f64 = 0.7;

/// How closely a waterfall is looked at.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Survey {
    /// For one curve.
    Full,
    /// For one of several.
    Quick,
}

/// What is looked for on one scale.
struct Landmarks {
    /// The error rates that the bisection looks for, and that end the walks down and up.
    middle: f64,
    foot: f64,
    top: f64,
    /// The first step of a walk, in the logarithm of the noise.
    step: f64,
    /// The error rates to place points at, from clean to noisy.
    levels: &'static [f64],
}

impl Landmarks {
    fn of(scale: ErrorScale, survey: Survey) -> Self {
        match scale {
            ErrorScale::Probit => Self {
                middle: 0.4,
                foot: 0.15,
                top: 0.65,
                step: 0.04,
                levels: match survey {
                    Survey::Full => &[0.001, 0.006, 0.03, 0.12, 0.4, 0.8],
                    Survey::Quick => &[0.002, 0.025, 0.2, 0.7],
                },
            },
            ErrorScale::Logarithm => Self {
                middle: 0.04,
                foot: 0.01,
                top: 0.1,
                step: 0.3,
                levels: &[3e-4, 2e-3, 0.01, 0.05, 0.25],
            },
        }
    }
}

/// The search for the waterfalls of systems along one axis. It meets other events than `simulation` will.
pub(crate) struct WaterfallSearch<'a> {
    pub axis: &'a ChannelAxis,
    /// The measure that verdicts go by.
    pub measure: Measure,
    pub survey: Survey,
    pub simulation: Simulation,
    /// The time for one system. Within it, probes are cut short.
    pub time: Option<Duration>,
}

impl WaterfallSearch<'_> {
    /// Values of the axis that cover the waterfall of every system, in rising order.
    pub fn points(&self, systems: &[System]) -> Result<Vec<f64>> {
        let mut wanted = Vec::new();
        for system in systems {
            let places = self.places(system)?;
            let step = (places[places.len() - 1] / places[0]).ln() / (places.len() - 1) as f64;
            wanted.extend(places.into_iter().map(|place| (place, step)));
        }
        wanted.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut points: Vec<f64> = Vec::new();
        for (place, step) in wanted {
            let digits = if step > 0.2 { 2 } else { 3 };
            let point = self
                .axis
                .clamp(significant(place, digits), systems[0].code().alphabet());
            if points
                .last()
                .is_none_or(|last| (point / last).ln() > CROWDED * step)
            {
                points.push(point);
            }
        }
        Ok(points)
    }

    /// Where `system` is expected to have each of the levels.
    fn places(&self, system: &System) -> Result<Vec<f64>> {
        let (measure, scale) = if system.outer().is_some() || self.measure == Measure::Fer {
            (Measure::Fer, ErrorScale::Probit)
        } else {
            (Measure::Ser, ErrorScale::Logarithm)
        };
        let marks = Landmarks::of(scale, self.survey);
        let alphabet = system.code().alphabet();
        let frames = self.probe_frames(system);
        let error_rate = |readout, frames| self.probe(system, measure, readout, frames);
        let middle = self.axis.bisect(alphabet, ROUGH, &mut |readout| {
            Ok(error_rate(readout, frames / ROUGH_SHARE)? > marks.middle)
        })?;
        let walk = |mut step: f64, is_far_enough: &dyn Fn(f64) -> bool| -> Result<(f64, f64)> {
            let mut at = middle;
            loop {
                let before = at;
                at = self.axis.clamp(at * step.exp(), alphabet);
                let found = error_rate(self.axis.at(at)?, frames)?;
                if at == before || is_far_enough(found) {
                    return Ok((at, scale.apply(found)));
                }
                step *= GROWTH;
            }
        };
        let (foot, lowest) = walk(-marks.step, &|found| found <= marks.foot)?;
        let (top, highest) = walk(marks.step, &|found| found >= marks.top)?;
        // A system that always or never fails has no slope.
        let rise = (highest - lowest).max(scale.apply(marks.top) - scale.apply(marks.foot));
        let place = |&level: &f64| {
            let share = (scale.apply(level) - lowest) / rise;
            self.axis.clamp(foot * (top / foot).powf(share), alphabet)
        };
        Ok(marks.levels.iter().map(place).collect())
    }

    fn probe_frames(&self, system: &System) -> u64 {
        let frames = match self.survey {
            Survey::Full => 96,
            Survey::Quick => 48,
        };
        match system.outer() {
            Some(_) => frames,
            None => frames.max(PROBE_SYMBOLS / system.symbols() as u64),
        }
    }

    /// The error rate in so many frames, kept half an error from 0 and 1.
    fn probe(
        &self,
        system: &System,
        measure: Measure,
        readout: Readout,
        frames: u64,
    ) -> Result<f64> {
        let trial = self.simulation.trial(frames).stream_frames(frames / 4);
        let counts = trial
            .time(self.time.map(|time| time / USUAL_PROBES))
            .run(system, readout)?;
        let per_frame = if measure == Measure::Fer {
            1
        } else {
            system.symbols()
        };
        let half_an_error = 0.5 / (counts.frames() as f64 * per_frame as f64 + 1.0);
        Ok(counts
            .measure(measure)
            .value
            .clamp(half_an_error, 1.0 - half_an_error))
    }
}
