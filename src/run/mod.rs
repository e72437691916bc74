//! Search files, the pipeline from a request to a finished folder, checkpoints and shards.

pub(crate) mod artifacts;
pub(crate) mod checkpoint;
pub(crate) mod command;
pub(crate) mod folder;
pub(crate) mod forecast;
pub(crate) mod job;
pub(crate) mod largest;
pub(crate) mod merge;
pub(crate) mod pipeline;
pub(crate) mod plan;
mod recorder;
pub(crate) mod request;
mod sameness;
pub(crate) mod settings;
pub(crate) mod setup;
pub(crate) mod slurm;
pub(crate) mod sweeps;
mod tuning;

use std::sync::Arc;
use std::time::Duration;

use crate::error::Error;

/// Where a run reports what it is doing.
pub(crate) trait Observer: Sync {
    /// Starts a new piece of work.
    fn begin(&self, label: &str);
    /// Reports the share of that work done. This is called often, so `status` is built on demand.
    fn update(&self, fraction: f64, status: &dyn Fn() -> String);
    /// Passes on a remark, such as an assumption made about a file.
    fn note(&self, note: &str);
    /// Names the folder to save if the process is interrupted.
    fn guard(&self, folder: Option<Arc<folder::Folder>>);
    /// Ends the process, since further work could not be saved.
    fn abort(&self, error: Error) -> !;
}

/// Hears nothing, for work whose remarks are not about the user's codes.
pub(crate) struct Quiet;

impl Observer for Quiet {
    fn begin(&self, _: &str) {}
    fn update(&self, _: f64, _: &dyn Fn() -> String) {}
    fn note(&self, _: &str) {}
    fn guard(&self, _: Option<Arc<folder::Folder>>) {}
    fn abort(&self, _: Error) -> ! {
        std::process::abort()
    }
}

/// The pace of one piece of work, which may have been resumed part way.
#[derive(Debug, Default)]
pub(crate) struct Pace(Option<(std::time::Instant, f64)>);

impl Pace {
    /// The time that the rest will take, going by the progress since the first call.
    pub fn left(&mut self, fraction: f64) -> Option<Duration> {
        let (since, first) = *self
            .0
            .get_or_insert_with(|| (std::time::Instant::now(), fraction));
        Duration::try_from_secs_f64(
            since.elapsed().as_secs_f64() * (1.0 - fraction) / (fraction - first),
        )
        .ok()
    }
}
