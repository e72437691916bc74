//! The channel at which a system reaches a given error rate or rate.
//!
//! Quick probes, which stop as soon as they fall clearly on one side, close in on the place. Two
//! fresh measurements that bracket it then give the answer, by interpolating their values and the
//! ends of their intervals. The measure is assumed to worsen as the channel does.

use std::ops::ControlFlow;

use super::interval::TAIL;
use super::{Counts, Estimate, Measure, Simulation};
use crate::channel::Channel;
use crate::codec::System;
use crate::error::{Error, ErrorKind, Result};
use crate::parallel::Clock;

const START: f64 = 0.03;
const LEAST: f64 = 1e-9;
/// The factor between probes until the target is bracketed, and the bracket that is narrow enough.
const STRIDE: f64 = 2.5;
const NARROW: f64 = 1.001;
/// A probe has at least this many units.
const FEWEST_UNITS: u64 = 20;

/// The errors that pin an error rate down to about a fifth.
const AMPLE_ERRORS: f64 = 100.0;

/// A search for one threshold.
pub(crate) struct Threshold<'a> {
    pub simulation: Simulation,
    pub system: &'a System,
    pub measure: Measure,
    pub target: f64,
    /// The channel for each value of the parameter, up to `most`.
    pub channel: &'a dyn Fn(f64) -> Result<Channel>,
    pub most: f64,
    pub clock: Clock,
    /// Sees each channel with its counts so far.
    pub observe: &'a (dyn Fn(Channel, &Counts) + Sync),
}

/// The parameter at the threshold, and the two measurements that it rests on.
#[derive(Debug, Clone)]
pub(crate) struct Crossing {
    pub estimate: Estimate,
    pub bracket: [(f64, Counts); 2],
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Side {
    Good,
    Bad,
    Unsure,
}

fn side(counts: &Counts, measure: Measure, target: f64) -> Side {
    let found = counts.measure(measure);
    match (found.high < target, found.low > target) {
        (false, false) => Side::Unsure,
        (below, _) if below == measure.is_rate() => Side::Bad,
        _ => Side::Good,
    }
}

impl Threshold<'_> {
    pub fn find(&self) -> Result<Crossing> {
        let mut draws = 0..;
        let mut measure =
            |x: f64, quick: bool| self.measure_at(x, quick, draws.next().unwrap_or(0));
        let (mut x, mut good, mut bad) = (START.min(self.most), None, None);
        let centre = loop {
            let counts = measure(x, true)?;
            let found = counts.measure(self.measure);
            match side(&counts, self.measure, self.target) {
                Side::Good => good = Some((x, found.high)),
                Side::Bad => bad = Some((x, found.high)),
                Side::Unsure => break found,
            }
            x = match (good, bad) {
                (Some((good, _)), Some((bad, _))) if bad / good < NARROW => break found,
                (Some((good, _)), Some((bad, _))) => (good * bad).sqrt(),
                (Some(_), None) => self.step(x, STRIDE)?,
                _ => self.step(x, 1.0 / STRIDE)?,
            };
        };
        // The two final points go about two intervals' widths to either side.
        let slope = good.zip(bad).map_or(2.0, |(good, bad)| {
            ((bad.1 / good.1).ln() / (bad.0 / good.0).ln()).abs()
        });
        let reach = (2.0 * (centre.high / self.target.max(centre.value)).ln() / slope)
            .max(NARROW.ln())
            .min(0.3);
        let mut end = |wanted: Side, mut reach: f64| loop {
            let x = self.step(x, reach.exp())?;
            let counts = measure(x, false)?;
            if side(&counts, self.measure, self.target) == wanted {
                return Ok((x, counts));
            }
            self.step(x, reach.exp())
                .map_err(|error| self.too_few_frames(&counts).unwrap_or(error))?;
            reach *= 2.0;
        };
        let bracket = [end(Side::Good, -reach)?, end(Side::Bad, reach)?];
        Ok(Crossing {
            estimate: self.interpolate(&bracket),
            bracket,
        })
    }

    /// `x` times `factor`, within the range of the parameter. It fails at the end of that range.
    fn step(&self, x: f64, factor: f64) -> Result<f64> {
        let next = (x * factor).clamp(LEAST, self.most);
        if next != x {
            return Ok(next);
        }
        let (measure, target, most) = (self.measure, self.target, self.most);
        Err(Error::new(
            ErrorKind::NotFound,
            format!(
                "the {measure} was not seen to pass {target} anywhere from {LEAST:e} to {most:.3}"
            ),
            "choose a target that the code can reach, or allow more frames and time",
        ))
    }

    /// The error for `counts` that have no error, and are too few to show even so that the target is met.
    fn too_few_frames(&self, counts: &Counts) -> Option<Error> {
        let (measure, target) = (self.measure, self.target);
        if measure.is_rate()
            || counts.measure(measure).value > 0.0
            || counts.measure(measure).high < target
        {
            return None;
        }
        let frames_per_unit = counts.frames() as f64 / counts.units() as f64;
        let least = (frames_per_unit * TAIL.ln() / (-target).ln_1p()).ceil();
        let ample = (frames_per_unit * AMPLE_ERRORS / target).ceil();
        Some(Error::new(
            ErrorKind::NotFound,
            format!(
                "{} frames at a point are too few to show that the {measure} is below {target}, which needs at least {least}",
                counts.frames()
            ),
            format!("raise --frames or --time; about {ample} frames give a narrow interval"),
        ))
    }

    fn measure_at(&self, x: f64, quick: bool, draw: u64) -> Result<Counts> {
        let (channel, observe, measure, target) =
            ((self.channel)(x)?, self.observe, self.measure, self.target);
        let simulation = self
            .simulation
            .redrawn(draw)
            .time(self.clock.left().map(|left| left / 4));
        let comparison = simulation.resume(
            std::slice::from_ref(self.system),
            channel,
            None,
            |tally, _| {
                let counts = &tally.counted().counts()[0];
                observe(channel, counts);
                // An interval costs more than a short frame, so look only as the count doubles.
                let due =
                    quick && counts.units() >= FEWEST_UNITS && counts.units().is_power_of_two();
                if due && side(counts, measure, target) != Side::Unsure {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            },
        )?;
        Ok(comparison.counts()[0].clone())
    }

    fn interpolate(&self, [(from, good), (to, bad)]: &[(f64, Counts); 2]) -> Estimate {
        let (good, bad) = (good.measure(self.measure), bad.measure(self.measure));
        let crossing = |good: f64, bad: f64| {
            let share = (self.target / good).ln() / (bad / good).ln();
            // A zero puts the crossing at the far end, which is the cautious choice.
            from * (to / from).powf(if share.is_nan() { 1.0 } else { share })
        };
        let ends = [crossing(good.low, bad.low), crossing(good.high, bad.high)];
        let (low, high) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
        let value = if good.value > 0.0 {
            crossing(good.value, bad.value)
        } else {
            (low * high).sqrt()
        };
        Estimate { value, low, high }
    }
}
