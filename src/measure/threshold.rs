//! The channel at which a system reaches a given error rate or rate.
//!
//! Quick probes, which stop as soon as they fall clearly on one side, close in on the place. Two
//! fresh measurements that bracket it then give the answer, by interpolating their values and the
//! ends of their intervals. The measure is assumed to worsen as the channel does.

use super::interval::TAIL;
use super::{Counts, Estimate, Target};
use crate::error::{Error, ErrorKind, Result};
use crate::key::Key;

const START: f64 = 0.03;
const LEAST: f64 = 1e-9;
/// The factor between probes until the target is bracketed, and the bracket that is narrow enough.
const STRIDE: f64 = 2.5;
const NARROW: f64 = 1.001;

/// The errors that pin an error rate down to about a fifth.
const AMPLE_ERRORS: f64 = 100.0;

/// The counts at one value of the parameter.
#[derive(Debug, Clone)]
pub(crate) struct Probe {
    pub at: f64,
    pub counts: Counts,
}

/// The parameter at the threshold, and the measurements on its good and its bad side.
#[derive(Debug, Clone)]
pub(crate) struct Crossing {
    pub estimate: Estimate,
    pub bracket: [Probe; 2],
}

/// A search for one threshold.
pub(crate) struct Bisection<'a> {
    pub target: Target,
    /// The end of the parameter's range.
    pub most: f64,
    /// Measures at a value, on fresh events. Given a target, it may stop once it is clear of that.
    pub measure: &'a mut dyn FnMut(f64, Option<Target>) -> Result<Counts>,
}

impl Bisection<'_> {
    pub fn find(mut self) -> Result<Crossing> {
        let mut at = START.min(self.most);
        let mut good = None;
        let mut bad = None;
        let centre = loop {
            let counts = (self.measure)(at, Some(self.target))?;
            let found = counts.measure(self.target.measure);
            match self.target.is_met(&counts) {
                Some(true) => good = Some((at, found.high)),
                Some(false) => bad = Some((at, found.high)),
                None => break found,
            }
            at = match (good, bad) {
                (Some((good, _)), Some((bad, _))) if bad / good < NARROW => break found,
                (Some((good, _)), Some((bad, _))) => (good * bad).sqrt(),
                (Some(_), None) => self.step(at, STRIDE)?,
                _ => self.step(at, 1.0 / STRIDE)?,
            };
        };
        let slope = match good.zip(bad) {
            Some(((from, good), (to, bad))) => ((bad / good).ln() / (to / from).ln()).abs(),
            None => 2.0,
        };
        // The two final points go about two intervals' widths to either side.
        let width = (centre.high / self.target.value.max(centre.value)).ln();
        let reach = (2.0 * width / slope).max(NARROW.ln()).min(0.3);
        let bracket = [self.clear_point(at, -reach)?, self.clear_point(at, reach)?];
        Ok(Crossing {
            estimate: self.interpolate(&bracket),
            bracket,
        })
    }

    /// A full measurement that is clear of the target, at least `reach` from `centre` in logarithm.
    fn clear_point(&mut self, centre: f64, mut reach: f64) -> Result<Probe> {
        loop {
            let at = self.step(centre, reach.exp())?;
            let counts = (self.measure)(at, None)?;
            if self.target.is_met(&counts) == Some(reach < 0.0) {
                return Ok(Probe { at, counts });
            }
            if let Err(error) = self.step(at, reach.exp()) {
                return Err(self.too_few_frames(&counts).unwrap_or(error));
            }
            reach *= 2.0;
        }
    }

    /// `at` times `factor`, within the range of the parameter. It fails at the end of that range.
    fn step(&self, at: f64, factor: f64) -> Result<f64> {
        let next = (at * factor).clamp(LEAST, self.most);
        if next != at {
            return Ok(next);
        }
        let Target { measure, value } = self.target;
        Err(Error::new(
            ErrorKind::NotFound,
            format!(
                "the {measure} was not seen to pass {value} anywhere from {LEAST:e} to {:.3}",
                self.most
            ),
            "choose a target that the code can reach, or allow more frames and time",
        ))
    }

    /// The error for `counts` that have no error, and are too few to show even so that the target is met.
    fn too_few_frames(&self, counts: &Counts) -> Option<Error> {
        let Target { measure, value } = self.target;
        let found = counts.measure(measure);
        if measure.is_rate() || found.value > 0.0 || found.high < value {
            return None;
        }
        let frames = counts.frames();
        let frames_per_unit = frames as f64 / counts.units() as f64;
        let least = (frames_per_unit * TAIL.ln() / (-value).ln_1p()).ceil();
        let ample = (frames_per_unit * AMPLE_ERRORS / value).ceil();
        let cause = format!(
            "{frames} frames at a point are too few to show that the {measure} is below {value}, \
             which needs at least {least}"
        );
        let fix = format!(
            "raise {} or {}; about {ample} frames give a narrow interval",
            Key("frames"),
            Key("time")
        );
        Some(Error::new(ErrorKind::NotFound, cause, fix))
    }

    fn interpolate(&self, [from, to]: &[Probe; 2]) -> Estimate {
        let crossing = |good: f64, bad: f64| {
            let share = (self.target.value / good).ln() / (bad / good).ln();
            // A zero puts the crossing at the far end, which is the cautious choice.
            from.at * (to.at / from.at).powf(if share.is_nan() { 1.0 } else { share })
        };
        let good = from.counts.measure(self.target.measure);
        let bad = to.counts.measure(self.target.measure);
        let of_lows = crossing(good.low, bad.low);
        let of_highs = crossing(good.high, bad.high);
        Estimate {
            value: if good.value > 0.0 {
                crossing(good.value, bad.value)
            } else {
                (of_lows * of_highs).sqrt()
            },
            low: of_lows.min(of_highs),
            high: of_lows.max(of_highs),
        }
    }
}
