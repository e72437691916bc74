//! What is found before curves are measured: where their points go, and where the limit lies.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::channel::{Link, Readout};
use crate::codec::System;
use crate::deadline::Deadline;
use crate::error::Result;
use crate::experiment::job::{Job, Part};
use crate::experiment::remembered::Remembered;
use crate::experiment::results::Limits;
use crate::experiment::run::Run;
use crate::key::Key;
use crate::measure::{
    ChannelAxis, Limit, LimitSampler, Load, Measure, Simulation, WaterfallSearch,
};

/// The name that the time for the limit is charged to.
pub(super) const LIMIT: &str = "bearings, limit";

/// The share of the time for measuring that the limit may take.
const LIMIT_SHARE: f64 = 0.25;

/// A run of fewer frames at a point is only a try, and is not worth the time for a limit.
const FEWEST_FRAMES: u64 = 100;

/// The most channels of a sweep whose limits are measured one by one.
const MOST_ANCHORS: usize = 8;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Bearings {
    /// Values of an axis.
    pub waterfalls: Remembered<Vec<f64>>,
    /// Limits at values of an axis.
    traces: Remembered<Vec<(f64, Limit)>>,
    /// Limits of single channels.
    anchors: Remembered<Limit>,
}

pub(super) fn is_only_a_try(job: &Job) -> bool {
    job.options
        .frames
        .is_some_and(|frames| frames < FEWEST_FRAMES)
}

impl Bearings {
    /// Channels on the waterfalls of `systems`, or none if the time runs out. It is charged to `work`,
    /// and saved under `subject`.
    pub fn waterfall(
        &self,
        search: &WaterfallSearch,
        systems: &[System],
        [work, subject]: [&str; 2],
        run: &Run,
    ) -> Result<Vec<Readout>> {
        let points = self.waterfalls.or_find(subject, || {
            run.begin("finding the waterfall");
            run.timed(work, || search.points(systems))
        })?;
        if points.is_none() {
            run.note(&format!(
                "warning: the time ran out before a waterfall was found; raise {}",
                Key("time")
            ));
        }
        points
            .into_iter()
            .flatten()
            .map(|value| search.axis.at(value))
            .collect()
    }

    /// The limits to draw beside the curve of `system` over `channels`, unless there will be no such
    /// page, or a share of `time` is too short.
    pub fn limits(
        &self,
        job: &Job,
        (system, measure): (&System, Measure),
        channels: &[Readout],
        time: Option<Duration>,
        run: &Run,
    ) -> Result<Option<Limits>> {
        let load = Load::of(system);
        let is_measurable = |readout: &Readout| {
            readout.recording().is_none()
                && LimitSampler::check(&system.link(readout.clone()), load.alphabet).is_ok()
        };
        let is_wanted =
            job.has_page() && !matches!(job.part, Part::Shard(_)) && !is_only_a_try(job);
        if !is_wanted || !channels.iter().all(is_measurable) {
            return Ok(None);
        }
        run.begin("limit");
        let time = time.map(|time| time.mul_f64(LIMIT_SHARE).saturating_sub(run.spent(LIMIT)));
        let simulation = Simulation::new(job.options.seed()).deadline(Deadline::after(time));
        let found = run.timed(LIMIT, || match ChannelAxis::through(channels) {
            Some(axis) if !measure.is_rate() => self.trace(&axis, system, simulation),
            _ => self.at_each(channels, system, simulation),
        })?;
        if found.is_none() {
            run.note(&format!(
                "the limit is not drawn, for lack of time; raise {}",
                Key("time")
            ));
        }
        Ok(found.map(|found| Limits::new(load.alphabet, found)))
    }

    fn trace(
        &self,
        axis: &ChannelAxis,
        system: &System,
        simulation: Simulation,
    ) -> Result<Option<Vec<(Readout, Limit)>>> {
        let load = Load::of(system);
        let subject = format!("{} of {}, {load:?}", axis.parameter, axis.rest);
        let traced = self.traces.or_find(&subject, || {
            simulation.trace_limit(axis, system.strand(), load)
        })?;
        let located = |(value, limit)| Ok((axis.at(value)?, limit));
        traced
            .map(|traced| traced.into_iter().map(located).collect())
            .transpose()
    }

    fn at_each(
        &self,
        channels: &[Readout],
        system: &System,
        simulation: Simulation,
    ) -> Result<Option<Vec<(Readout, Limit)>>> {
        let mut limits = Vec::new();
        for readout in channels
            .iter()
            .step_by(channels.len().div_ceil(MOST_ANCHORS).max(1))
        {
            let link: Link = system.link(readout.clone());
            let limit = self.anchors.or_find(&readout.to_string(), || {
                let sampler =
                    LimitSampler::with_best_input(&link, system.code().alphabet(), &simulation)?;
                simulation.anchor(&link, &sampler)
            })?;
            let Some(limit) = limit else {
                return Ok(None);
            };
            limits.push((link.readout, limit));
        }
        Ok(Some(limits))
    }
}
