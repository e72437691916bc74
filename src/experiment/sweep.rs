//! Systems measured over a list of channels.

use crate::channel::{Channel, Readout};
use crate::codec::System;
use crate::formats::OriginKind;
use crate::measure::{
    Comparison, Counts, Curve, Estimate, Load, Measure, Parameter, Reading, Stage, Verdict,
};

/// Whom ratios and verdicts are about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Subject {
    /// Each later system, against the first.
    Others,
    /// The first system, against each of the others: a search's winner.
    First,
}

/// The counts of every system of a sweep at one channel.
#[derive(Debug, Clone)]
pub struct Point {
    pub(crate) readout: Readout,
    pub(crate) comparison: Comparison,
}

impl Point {
    /// The channel's probabilities, or their means if it has memory.
    pub fn channel(&self) -> Channel {
        self.readout.mean()
    }

    /// The channel in full, with the number of reads.
    pub fn readout(&self) -> &Readout {
        &self.readout
    }

    /// The counts, in the order of the systems.
    pub fn counts(&self) -> &[Counts] {
        self.comparison.counts()
    }

    /// How each system stands to the first.
    pub fn comparison(&self) -> &Comparison {
        &self.comparison
    }
}

/// Where two curves cross.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Crossover {
    /// The last point with one verdict, and the first with the opposite one.
    pub low: f64,
    pub high: f64,
    /// Where the ratio passes 1, by interpolation.
    pub near: f64,
}

/// One or more systems, measured on the same events over a list of channels.
#[derive(Debug, Clone)]
pub struct Sweep {
    pub(crate) names: Vec<String>,
    pub(crate) systems: Vec<System>,
    pub(crate) origins: Vec<Option<OriginKind>>,
    /// The measure that verdicts go by.
    pub(crate) measure: Measure,
    pub(crate) subject: Subject,
    pub(crate) seed: u64,
    pub(crate) points: Vec<Point>,
}

impl Sweep {
    /// The name of each system's codebook.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The systems. A search's winner is the first.
    pub fn systems(&self) -> &[System] {
        &self.systems
    }

    /// The channels at which there was time for a frame, in the order given.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    pub(crate) fn stage(&self) -> Stage {
        Stage::of(&self.systems[0])
    }

    /// The subject's measure over the other's, for the pair of system `index` and the first.
    pub(crate) fn ratio(&self, point: &Point, index: usize) -> Option<Estimate> {
        let ratio = point.comparison.ratio(index, self.measure)?;
        Some(if self.subject == Subject::First {
            ratio.inverse()
        } else {
            ratio
        })
    }

    /// How the subject stands to the other of that pair.
    pub(crate) fn verdict(&self, point: &Point, index: usize) -> Verdict {
        let verdict = point.comparison.verdict(index, self.measure);
        if self.subject == Subject::First {
            verdict.opposite()
        } else {
            verdict
        }
    }

    /// Adds the readings of each system to the curve of its name.
    pub(crate) fn add_to(&self, curves: &mut Vec<Curve>) {
        for (index, name) in self.names.iter().enumerate() {
            let place = curves
                .iter()
                .position(|curve| curve.name == *name)
                .unwrap_or(curves.len());
            if place == curves.len() {
                curves.push(Curve {
                    name: name.clone(),
                    remark: self.origins[index].and_then(OriginKind::remark),
                    load: Load::of(&self.systems[index]),
                    readings: Vec::new(),
                });
            }
            for point in &self.points {
                curves[place].add(self.reading(point, index));
            }
        }
    }

    fn reading(&self, point: &Point, index: usize) -> Reading {
        let counts = &point.counts()[index];
        let ratio = point
            .comparison
            .ratio(index, self.measure)
            .filter(|_| index > 0);
        Reading {
            channel: point.readout.coordinates(),
            frames: counts.frames(),
            ser: counts.ser(),
            fer: counts.fer(),
            rate: counts.rate(),
            joint_rate: self.systems[index]
                .has_joint_rate()
                .then(|| counts.measure(Measure::JointRate)),
            paired: ratio.map(|ratio| (self.measure, ratio)),
        }
    }

    /// What the sweep varies.
    pub(crate) fn parameter(&self) -> Parameter {
        Parameter::varied_in(self.points.iter().map(Point::readout))
    }

    /// Each point with its value of the parameter, in rising order.
    pub(crate) fn sorted(&self) -> Vec<(f64, &Point)> {
        let parameter = self.parameter();
        let mut points: Vec<_> = self
            .points
            .iter()
            .map(|point| (parameter.of(&point.readout), point))
            .collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points
    }

    /// The crossings of system `index` with the first.
    pub(crate) fn crossovers(&self, index: usize) -> Vec<Crossover> {
        let points = self.sorted();
        let verdict = |place: usize| self.verdict(points[place].1, index);
        let decided: Vec<usize> = (0..points.len())
            .filter(|&place| verdict(place) != Verdict::CannotTell)
            .collect();
        let mut crossovers = Vec::new();
        for pair in decided
            .windows(2)
            .filter(|pair| verdict(pair[0]) != verdict(pair[1]))
        {
            let low = points[pair[0]].0;
            let high = points[pair[1]].0;
            let near = points[pair[0]..=pair[1]]
                .windows(2)
                .find_map(|pair| self.parity_within(pair, index));
            crossovers.push(Crossover {
                low,
                high,
                near: near.unwrap_or((low + high) / 2.0),
            });
        }
        crossovers
    }

    /// Where the ratio of system `index` passes 1 between two neighbouring points, if it does.
    fn parity_within(&self, pair: &[(f64, &Point)], index: usize) -> Option<f64> {
        let &[(from, first), (to, second)] = pair else {
            return None;
        };
        let before = first.comparison.ratio(index, self.measure)?.value.ln();
        let after = second.comparison.ratio(index, self.measure)?.value.ln();
        let share = before / (before - after);
        let place = if from > 0.0 {
            from * (to / from).powf(share)
        } else {
            to * share
        };
        (after.is_finite() && (0.0..=1.0).contains(&share)).then_some(place)
    }
}
