//! The curves of several systems, whether just measured or read back from results.

use super::error_scale::ErrorScale;
use super::limit_curve::{Anchor, LimitCurve, Load};
use super::{Estimate, Measure, Parameter};
use crate::channel::Coordinates;

/// The error rates at which the noise that systems withstand is compared.
const LEVELS: [f64; 7] = [0.5, 0.1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6];

/// One system at one channel.
#[derive(Debug, Clone)]
pub(crate) struct Reading {
    pub channel: Coordinates,
    pub frames: u64,
    pub ser: Estimate,
    pub fer: Estimate,
    pub rate: Estimate,
    pub joint_rate: Option<Estimate>,
    /// A measure, and its ratio to the first system's on the same events.
    pub paired: Option<(Measure, Estimate)>,
}

impl Reading {
    pub fn get(&self, measure: Measure) -> Option<Estimate> {
        match measure {
            Measure::Ser => Some(self.ser),
            Measure::Fer => Some(self.fer),
            Measure::Rate => Some(self.rate),
            Measure::JointRate => self.joint_rate,
        }
    }
}

/// One system over its channels.
#[derive(Debug, Clone)]
pub(crate) struct Curve {
    pub name: String,
    /// What goes with the name, such as that the code is a rebuild.
    pub remark: Option<String>,
    pub load: Load,
    pub readings: Vec<Reading>,
}

impl Curve {
    pub fn at(&self, channel: &Coordinates) -> Option<&Reading> {
        self.readings
            .iter()
            .find(|reading| reading.channel == *channel)
    }

    /// Adds a reading. Of two at one channel, that of more frames stays.
    pub fn add(&mut self, reading: Reading) {
        match self
            .readings
            .iter_mut()
            .find(|known| known.channel == reading.channel)
        {
            Some(known) if known.frames < reading.frames => *known = reading,
            Some(_) => {}
            None => self.readings.push(reading),
        }
    }

    pub fn channels(&self) -> Vec<Coordinates> {
        self.readings
            .iter()
            .map(|reading| reading.channel.clone())
            .collect()
    }
}

/// Systems on one pair of axes. There is at least one, and the first is the one that verdicts are about.
#[derive(Debug, Clone)]
pub(crate) struct Curves {
    pub parameter: Parameter,
    pub measure: Measure,
    /// Each has a reading, and they are in rising order of the parameter.
    pub systems: Vec<Curve>,
    pub limit: Vec<Anchor>,
    /// The channel that the first system was made for.
    pub focus: Option<Coordinates>,
}

impl Curves {
    /// None if the first system was not measured. Other such systems are left out.
    pub fn new(measure: Measure, mut systems: Vec<Curve>) -> Option<Self> {
        systems.first()?.readings.first()?;
        systems.retain(|curve| !curve.readings.is_empty());
        let channels: Vec<Coordinates> = systems.iter().flat_map(Curve::channels).collect();
        let parameter = Parameter::varied_among(&channels);
        for curve in &mut systems {
            curve.readings.sort_by(|a, b| {
                parameter
                    .at(&a.channel)
                    .total_cmp(&parameter.at(&b.channel))
            });
        }
        Some(Self {
            parameter,
            measure,
            systems,
            limit: Vec::new(),
            focus: None,
        })
    }

    pub fn own(&self) -> &Curve {
        &self.systems[0]
    }

    pub fn channels(&self) -> Vec<Coordinates> {
        self.systems.iter().flat_map(Curve::channels).collect()
    }

    pub fn points(&self, curve: &Curve, measure: Measure) -> Vec<(f64, Estimate)> {
        let point =
            |reading: &Reading| Some((self.parameter.at(&reading.channel), reading.get(measure)?));
        curve.readings.iter().filter_map(point).collect()
    }

    /// The noise at which `curve` last rises through the error rate `level`.
    pub fn crossing(&self, curve: &Curve, level: f64) -> Option<Estimate> {
        let scale = ErrorScale::of(self.measure).filter(|_| self.parameter != Parameter::Reads)?;
        let points = self.points(curve, self.measure);
        points
            .windows(2)
            .rev()
            .find_map(|pair| scale.crossing([pair[0], pair[1]], level))
    }

    /// The error rate that all of `curves` cross, and that is nearest to the first system's at the
    /// focus, or else to the one that is usually quoted.
    pub fn level_of(&self, curves: &[&Curve]) -> Option<f64> {
        let usual = if self.measure == Measure::Fer {
            1e-2
        } else {
            1e-3
        };
        let at_focus = self
            .focus
            .as_ref()
            .and_then(|focus| self.own().at(focus)?.get(self.measure));
        let wanted = at_focus
            .map(|found| found.value)
            .filter(|&value| value > 0.0)
            .unwrap_or(usual);
        let distance = |level: f64| (level / wanted).ln().abs();
        let crossed = |&level: &f64| {
            curves
                .iter()
                .all(|curve| self.crossing(curve, level).is_some())
        };
        LEVELS
            .into_iter()
            .filter(crossed)
            .min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
    }

    /// The normal approximation at the first system's rate and length.
    pub fn limit_curve(&self) -> LimitCurve {
        LimitCurve::new(&self.limit, self.parameter, self.own().load)
    }
}
