//! Progress on its way to the user, copied into the checkpoint for `status`.

use std::sync::Mutex;
use std::time::Duration;

use super::checkpoint::{Checkpoint, now};
use super::{Observer, Pace};
use crate::deadline::Deadline;
use crate::parallel::{Pulse, lock};

pub(super) struct Recorder<'a> {
    pub checkpoint: &'a Checkpoint,
    pub observer: &'a dyn Observer,
    stage: Mutex<(Pace, Pulse)>,
    /// The working time at which frames under way are given up.
    limit: Option<Duration>,
}

impl<'a> Recorder<'a> {
    pub fn new(checkpoint: &'a Checkpoint, observer: &'a dyn Observer) -> Self {
        Self {
            checkpoint,
            observer,
            stage: Mutex::new((Pace::default(), Pulse::start())),
            limit: None,
        }
    }

    /// Allows `grace` past the run's `time`, or past now if that is used up.
    pub fn limited(self, time: Option<Duration>, grace: Duration) -> Self {
        let spent = lock(&self.checkpoint.timesheet).spent("");
        Self {
            limit: time.map(|time| time.max(spent) + grace),
            ..self
        }
    }

    pub fn deadline(&self) -> Deadline {
        Deadline::after(
            self.limit
                .map(|limit| limit.saturating_sub(lock(&self.checkpoint.timesheet).spent(""))),
        )
    }

    pub fn begin(&self, label: &str) {
        self.observer.begin(label);
        lock(&self.stage).0 = Pace::default();
        let status = &mut *lock(&self.checkpoint.status);
        (
            status.stage,
            status.fraction,
            status.detail,
            status.seconds_left,
        ) = (label.to_owned(), 0.0, String::new(), None);
    }

    pub fn update(&self, fraction: f64, detail: &dyn Fn() -> String) {
        self.observer.update(fraction, detail);
        let (pace, pulse) = &mut *lock(&self.stage);
        if pulse.due() {
            let (detail, left) = (detail(), pace.left(fraction).map(|left| left.as_secs_f64()));
            let status = &mut *lock(&self.checkpoint.status);
            (status.fraction, status.detail, status.seconds_left) = (fraction, detail, left);
        }
    }

    /// Notes a new best result.
    pub fn improved(&self, best: String) {
        let status = &mut *lock(&self.checkpoint.status);
        (status.best, status.improved) = (Some(best), Some(now()));
    }
}
