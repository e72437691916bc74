//! How the first of several systems stands to another, over a whole curve.

use super::curves::{Curve, Curves, Reading};
use super::{Estimate, Measure, Verdict};
use crate::channel::Coordinates;

/// Smaller differences than these factors are not worth more frames: in error rates, and in rates.
const TELLING_ERRORS: f64 = 1.1;
const TELLING_RATES: f64 = 1.01;

/// Two systems that lose more than this share of their frames both fail.
const FAILING: f64 = 0.9;

/// How the first system stands to the other at one channel.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Meeting {
    Better,
    Worse,
    NoErrors,
    /// Both fail, or they are known to be close.
    Alike,
    /// More frames would tell.
    Open,
}

/// Two systems at one channel.
#[derive(Debug, Clone)]
pub(crate) struct Duel {
    pub channel: Coordinates,
    /// The other's measure over the first's.
    pub ratio: Estimate,
    pub meeting: Meeting,
    /// About how many frames would decide it.
    pub frames_needed: f64,
}

impl Duel {
    fn new(own: &Reading, other: &Reading, measure: Measure) -> Option<Self> {
        let [first, second] = [own.get(measure)?, other.get(measure)?];
        let ratio = match other.paired {
            Some((paired, ratio)) if paired == measure => ratio,
            _ if first.low > 0.0 && second.low > 0.0 => second.over(first),
            _ => second.between_ends(first),
        };
        let telling = if measure.is_rate() {
            TELLING_RATES
        } else {
            TELLING_ERRORS
        };
        let half_width = (ratio.high / ratio.low).ln() / 2.0;
        // At twice the frames that would just bring the interval clear of 1, it does so four times in five.
        let factor = 2.0 * (half_width / ratio.value.ln().abs().max(telling.ln())).powi(2);
        let both_fail = measure == Measure::Fer && first.value.min(second.value) > FAILING;
        let meeting = match Verdict::of(ratio, measure) {
            Verdict::Worse => Meeting::Better,
            Verdict::Better => Meeting::Worse,
            _ if first.value == 0.0 && second.value == 0.0 && !measure.is_rate() => {
                Meeting::NoErrors
            }
            _ if both_fail || ratio.high < telling && ratio.low > 1.0 / telling => Meeting::Alike,
            _ => Meeting::Open,
        };
        let factor = if factor.is_finite() {
            factor.max(2.0)
        } else {
            10.0
        };
        Some(Self {
            channel: own.channel.clone(),
            ratio,
            meeting,
            frames_needed: factor * own.frames.min(other.frames) as f64,
        })
    }

    fn is_decided(&self) -> bool {
        matches!(self.meeting, Meeting::Better | Meeting::Worse)
    }
}

/// The noise at which two systems have the same error rate.
#[derive(Debug, Clone, Copy)]
pub(crate) struct NoiseGain {
    pub level: f64,
    pub own: Estimate,
    pub other: Estimate,
}

impl NoiseGain {
    /// The first system's noise over the other's. Common events only make its interval cautious.
    pub fn ratio(self) -> Estimate {
        self.own.over(self.other)
    }

    pub fn is_decided(self) -> bool {
        !(self.ratio().low..=self.ratio().high).contains(&1.0)
    }
}

/// How the first system stands to another.
#[derive(Debug, Clone)]
pub(crate) struct Advantage {
    pub gain: Option<NoiseGain>,
    /// At each channel that both were measured at, in rising order of the parameter.
    pub duels: Vec<Duel>,
}

impl Advantage {
    pub fn over(other: &Curve, curves: &Curves) -> Self {
        let own = curves.own();
        let gain = |level| {
            Some(NoiseGain {
                level,
                own: curves.crossing(own, level)?,
                other: curves.crossing(other, level)?,
            })
        };
        let duel =
            |reading: &Reading| Duel::new(reading, other.at(&reading.channel)?, curves.measure);
        Self {
            gain: curves.level_of(&[own, other]).and_then(gain),
            duels: own.readings.iter().filter_map(duel).collect(),
        }
    }

    /// The decided duel to quote: at `focus`, or else the best measured one. The largest ratio would flatter.
    pub fn clearest(&self, focus: Option<&Coordinates>) -> Option<&Duel> {
        let decided = || self.duels.iter().filter(|duel| duel.is_decided());
        let width = |duel: &Duel| duel.ratio.high / duel.ratio.low;
        let at_focus = decided().find(|duel| Some(&duel.channel) == focus);
        at_focus.or_else(|| decided().min_by(|a, b| width(a).total_cmp(&width(b))))
    }

    /// The frames at a point that would decide the open duels, if there are any or nothing has been seen.
    pub fn frames_needed(&self) -> Option<f64> {
        let nothing_seen = self
            .duels
            .iter()
            .all(|duel| duel.meeting == Meeting::NoErrors);
        let open = self
            .duels
            .iter()
            .filter(|duel| nothing_seen || duel.meeting == Meeting::Open);
        open.map(|duel| duel.frames_needed).reduce(f64::max)
    }
}

impl Curves {
    /// The one of `rivals` that withstands the most noise, or else does best where they meet.
    pub fn strongest<'a>(&self, rivals: impl Iterator<Item = &'a Curve>) -> Option<&'a Curve> {
        rivals.reduce(|best, next| {
            if self.is_stronger(next, best) {
                next
            } else {
                best
            }
        })
    }

    fn is_stronger(&self, a: &Curve, b: &Curve) -> bool {
        if let Some(level) = self.level_of(&[a, b]) {
            let noise = |curve| self.crossing(curve, level).map(|noise| noise.value);
            return noise(a) > noise(b);
        }
        let mut lead = 0.0;
        for reading in &a.readings {
            let other = b
                .at(&reading.channel)
                .and_then(|other| other.get(self.measure));
            if let (Some(own), Some(other)) = (reading.get(self.measure), other) {
                // The upper ends are never zero.
                lead += (own.high / other.high).ln();
            }
        }
        match lead {
            0.0 => a.readings.len() > b.readings.len(),
            _ => (lead > 0.0) == self.measure.is_rate(),
        }
    }
}
