//! The time and memory that measuring needs, from a short trial of each point.

use std::time::{Duration, Instant};

use super::validation::Validation;
use crate::channel::{Channel, Drift};
use crate::codec::System;
use crate::error::Result;
use crate::experiment::task::Need;
use crate::formats::Codebook;
use crate::measure::{ErrorRateSampler, Sampler};

/// The trial at each point. At least one frame is decoded, however long that takes.
const TRIAL: Duration = Duration::from_millis(40);

/// The time for a rough idea of where one system's points will go.
const WATERFALL_TRIAL: Duration = Duration::from_millis(500);

/// What the program takes before any work.
pub(super) const BASE_BYTES: f64 = 8e6;

/// Adds the needs of each stage to those of the work before it, with which it shares `time`.
pub(super) fn forecast_validation(
    validation: &Validation,
    books: &[Codebook],
    time: Option<Duration>,
    mut needs: Vec<Need>,
) -> Result<Vec<Need>> {
    for sweep in validation.sweeps(books)? {
        let systems = &sweep.value.systems;
        let simulation = validation.simulation_of(&sweep.value, time).time(time);
        let mut channels = validation.channels.clone();
        if let Some(mut search) = validation.waterfall_search(&sweep.value) {
            search.time = Some(WATERFALL_TRIAL);
            for value in search.points(systems)? {
                channels.push(search.axis.at(value)?);
            }
        }
        let mut need = Need {
            stage: format!("simulate, {}", sweep.value.stage()),
            seconds: 0.0,
            bytes: 0.0,
        };
        for channel in &channels {
            let sampler = ErrorRateSampler::new(systems, channel.clone())?;
            let start = Instant::now();
            let trial =
                simulation
                    .stream_frames(2)
                    .time(TRIAL)
                    .sample(&sampler, None, &mut |_, _| {})?;
            let per_frame =
                start.elapsed().as_secs_f64() / trial.counts()[0].frames().max(1) as f64;
            let fer = trial
                .counts()
                .iter()
                .map(|counts| counts.fer().value)
                .fold(1.0, f64::min);
            need.seconds += per_frame * simulation.expected_frames(sampler.has_streams(), fer);
            let receivers = systems
                .iter()
                .map(|system| receiver_bytes(system, channel.mean()))
                .sum();
            need.bytes = need.bytes.max(on_every_thread(receivers));
        }
        if let Some(time) = time {
            let before: f64 = needs.iter().map(|need| need.seconds).sum();
            need.seconds = need.seconds.min((time.as_secs_f64() - before).max(0.0));
        }
        needs.push(need);
    }
    Ok(needs)
}

pub(super) fn on_every_thread(bytes: f64) -> f64 {
    BASE_BYTES + bytes * rayon::current_num_threads() as f64
}

/// A generous figure: forward metrics over twelve deviations of the drift, and a few tables of probabilities.
pub(super) fn receiver_bytes(system: &System, channel: Channel) -> f64 {
    let states = Drift::new(channel, system.frame_length())
        .map_or(0.0, |drift| 12.0 * drift.deviation())
        + 100.0;
    4.0 * system.symbols() as f64 * (states + 12.0 * system.code().q() as f64)
}
