//! The time and memory that a plan needs, from a short trial of each stage.

use std::time::{Duration, Instant};

use super::plan::Plan;
use super::{Observer, setup, sweeps};
use crate::channel::{Channel, Drift};
use crate::codec::System;
use crate::error::Result;

/// The trial at each point. At least one frame is decoded, however long that takes.
const TRIAL: Duration = Duration::from_millis(40);

/// What the program takes before any work.
const BASE_BYTES: f64 = 8e6;

/// The needs of one stage, on this machine and this many threads.
#[derive(Debug, Clone, serde::Serialize)]
pub(crate) struct Need {
    pub stage: String,
    pub seconds: f64,
    pub bytes: f64,
}

pub(crate) fn forecast(plan: &Plan, observer: &dyn Observer) -> Result<Vec<Need>> {
    let mut needs = Vec::new();
    let mut books = plan.books.clone();
    if let Some(search) = &plan.search {
        let (method, seconds, bytes) = search.forecast();
        needs.push(Need {
            stage: format!("search, {method}"),
            seconds,
            bytes: BASE_BYTES + bytes,
        });
        books.insert(0, Plan::stand_in(&plan.job.settings)?);
    }
    if let Some(tuning) = &plan.tuning {
        let system = System::new(books[0].code().clone(), tuning.objective.symbols())?;
        let decoders: f64 = tuning
            .objective
            .channels()
            .iter()
            .map(|&(channel, _)| receiver_bytes(&system, channel))
            .sum();
        let surveys = 4096.0
            * (system.symbols() + 8 * system.code().q() * plan.job.settings.order.unwrap_or(1))
                as f64;
        let bytes = BASE_BYTES + (decoders + surveys) * rayon::current_num_threads() as f64;
        needs.push(Need {
            stage: format!("tune, {}", tuning.objective.goal()),
            seconds: tuning.forecast(&plan.job)?,
            bytes,
        });
        books.push(books[0].clone());
    }
    let Some(validation) = &plan.validation else {
        return Ok(needs);
    };
    for stage in &validation.stages {
        let sweep = sweeps::prepare(
            &setup::contenders(&books),
            stage,
            &plan.job.settings,
            observer,
        )?;
        let mut need = Need {
            stage: format!("simulate, {}", sweep.stage()),
            seconds: 0.0,
            bytes: 0.0,
        };
        for &channel in &validation.channels {
            let start = Instant::now();
            let trial = validation
                .simulation
                .stream_frames(2)
                .time(TRIAL)
                .compare(&sweep.systems, channel)?;
            let frames = trial.counts()[0].frames().max(1) as f64;
            let fer = trial
                .counts()
                .iter()
                .map(|counts| counts.fer().value)
                .fold(1.0, f64::min);
            let expected = validation
                .simulation
                .time(plan.time)
                .expected_frames(&sweep.systems, fer)?;
            need.seconds += start.elapsed().as_secs_f64() * expected / frames;
            let each: f64 = sweep
                .systems
                .iter()
                .map(|system| receiver_bytes(system, channel))
                .sum();
            need.bytes = need
                .bytes
                .max(BASE_BYTES + each * rayon::current_num_threads() as f64);
        }
        let before: f64 = needs.iter().map(|need| need.seconds).sum();
        need.seconds = need.seconds.min(
            plan.time
                .map_or(f64::INFINITY, |time| (time.as_secs_f64() - before).max(0.0)),
        );
        needs.push(need);
    }
    Ok(needs)
}

/// A generous figure: forward metrics over twelve deviations of the drift, and a few tables of probabilities.
fn receiver_bytes(system: &System, channel: Channel) -> f64 {
    let states = Drift::new(channel, system.frame_length())
        .map_or(0.0, |drift| 12.0 * drift.deviation())
        + 100.0;
    4.0 * system.symbols() as f64 * (states + 12.0 * system.code().q() as f64)
}
