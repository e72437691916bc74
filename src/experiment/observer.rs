//! Where a run reports what it is doing.

use std::time::{Duration, Instant};

use crate::error::Error;

/// Hears of a run's progress, and can stop it. Every method does nothing by default.
#[allow(unused_variables)]
pub trait Observer: Sync {
    /// A new piece of work starts.
    fn begin(&self, label: &str) {}

    /// This share of that work is done. It is called often, so `detail` is made on demand.
    fn update(&self, fraction: f64, detail: &dyn Fn() -> String) {}

    /// A remark, such as an assumption made about a file. A warning starts with `warning: `.
    fn note(&self, note: &str) {}

    /// Whether to save and stop. It is asked every 50 ms, on the thread that called the runner.
    fn interrupted(&self) -> bool {
        false
    }

    /// The run will end with `error`, and all that can be saved is. The runner goes on to wait for
    /// the frames under way, which a program that is about to exit need not do.
    fn stopping(&self, error: &Error) {}
}

/// Hears nothing.
impl Observer for () {}

/// The pace of one piece of work, which may have been resumed part way.
#[derive(Debug, Default)]
pub(crate) struct Pace(Option<(Instant, f64)>);

impl Pace {
    /// The time that the rest will take, going by the progress since the first call.
    pub fn left(&mut self, fraction: f64) -> Option<Duration> {
        let (since, first) = *self.0.get_or_insert_with(|| (Instant::now(), fraction));
        Duration::try_from_secs_f64(
            since.elapsed().as_secs_f64() * (1.0 - fraction) / (fraction - first),
        )
        .ok()
    }
}
