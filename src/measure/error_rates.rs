//! The error rates of systems that meet the same channel events.

use std::ops::Range;

use super::counts::Sample;
use super::sampler::{Conditions, Sampler};
use super::trial::{Trial, run_unit};
use super::{Comparison, Counts, Measure, Simulation};
use crate::channel::Readout;
use crate::codec::{Framing, System};
use crate::error::{Result, refuse};

/// Before this many units, no measure is taken to be clear of its target.
const FEWEST_UNITS: u64 = 20;

impl Simulation {
    /// Simulates `system` over `channel`: a [`Channel`](crate::channel::Channel), or any other [`Readout`].
    pub fn run(&self, system: &System, channel: impl Into<Readout>) -> Result<Counts> {
        Ok(self
            .compare(std::slice::from_ref(system), channel)?
            .counts()[0]
            .clone())
    }

    /// Simulates every system on the same channel events. A limit on errors waits for all of them.
    ///
    /// There must be at least one system, and either all or none must decode streams.
    pub fn compare(&self, systems: &[System], channel: impl Into<Readout>) -> Result<Comparison> {
        self.compare_observed(systems, channel, |_, _| {})
    }

    /// As [`Simulation::compare`], showing `observe` the counts so far and the share of the work done.
    pub fn compare_observed(
        &self,
        systems: &[System],
        channel: impl Into<Readout>,
        mut observe: impl FnMut(&Comparison, f64) + Send,
    ) -> Result<Comparison> {
        let sampler = ErrorRateSampler::new(systems, channel.into())?;
        self.sample(&sampler, None, &mut |tally, done| {
            observe(tally.counted(), done)
        })
    }
}

/// A value that a measure is to reach.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Target {
    pub measure: Measure,
    pub value: f64,
}

impl Target {
    /// Whether `counts` are clearly better than the target, or clearly worse.
    pub fn is_met(self, counts: &Counts) -> Option<bool> {
        let found = counts.measure(self.measure);
        let below = found.high < self.value;
        (below || found.low > self.value).then_some(below != self.measure.is_rate())
    }
}

pub(crate) struct ErrorRateSampler<'a> {
    systems: &'a [System],
    readout: Readout,
    /// Ends the measurement as soon as the first system is clearly on one side of this.
    pub until_clear_of: Option<Target>,
}

impl<'a> ErrorRateSampler<'a> {
    pub fn new(systems: &'a [System], readout: Readout) -> Result<Self> {
        for system in systems {
            system.check_readout(&readout)?;
        }
        let framed = systems
            .iter()
            .filter(|system| system.framing() == Framing::Known)
            .count();
        if systems.is_empty() || (1..systems.len()).contains(&framed) {
            return refuse(
                "these systems cannot be compared",
                "give at least one, and make all or none of them streams",
            );
        }
        Ok(Self {
            systems,
            readout,
            until_clear_of: None,
        })
    }
}

impl Sampler for ErrorRateSampler<'_> {
    type Counts = Comparison;
    type Unit = Vec<Sample>;

    fn has_streams(&self) -> bool {
        self.systems[0].framing() != Framing::Known
    }

    fn empty(&self) -> Comparison {
        Comparison::new(self.systems)
    }

    fn worker(&self, conditions: Conditions) -> impl FnMut(Range<u64>) -> Result<Vec<Sample>> {
        let mut trials = Vec::new();
        for system in self.systems {
            trials.push(Trial::new(
                system,
                self.readout.clone(),
                conditions.seed,
                conditions.deadline,
            ));
        }
        move |frames| run_unit(&mut trials, frames, conditions.clock)
    }

    fn add(comparison: &mut Comparison, samples: Vec<Sample>) {
        comparison.add(&samples);
    }

    fn fits(&self, comparison: &Comparison) -> bool {
        let mut pairs = self.systems.iter().zip(comparison.counts());
        comparison.is_of(self.systems.len())
            && pairs.all(|(system, counts)| !system.has_joint_rate() || counts.has_joint_rate())
    }

    fn is_settled(&self, comparison: &Comparison) -> bool {
        let counts = &comparison.counts()[0];
        // An interval costs more than a short frame, so look only as the count doubles.
        let due = counts.units() >= FEWEST_UNITS && counts.units().is_power_of_two();
        self.until_clear_of
            .is_some_and(|target| due && target.is_met(counts).is_some())
    }
}
