//! What the runner gives a task while it works: time, progress and a folder.

use std::sync::Mutex;
use std::time::Duration;

use super::checkpoint::{Status, now};
use super::folder::Folder;
use super::observer::{Observer, Pace};
use super::timesheet::Timesheet;
use crate::deadline::{Deadline, GRACE};
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::parallel::{Pulse, lock};

/// The name that the time of a search is charged to.
pub(super) const SEARCH: &str = "search";

/// The share of a time limit that is kept for checking and writing the results, and the most.
const WRITING_SHARE: f64 = 0.02;
const WRITING: Duration = Duration::from_secs(5);

#[derive(Debug, Clone, Copy)]
pub(super) struct TimeLimit {
    /// The time for the work, over every process that does it.
    pub working: Duration,
    /// How long after that the frames under way are given up.
    grace: Duration,
}

impl TimeLimit {
    /// What is left of `time` after `preparing`.
    pub fn new(time: Duration, preparing: Duration) -> Self {
        let writing = time.mul_f64(WRITING_SHARE).min(WRITING);
        Self {
            working: time.saturating_sub(writing + preparing),
            grace: GRACE.saturating_sub(preparing.saturating_sub(time)),
        }
    }
}

pub(super) struct Run<'a> {
    /// The time for the work, over every process that does it.
    pub time: Option<Duration>,
    /// When work under way is given up.
    pub deadline: Deadline,
    pub observer: &'a dyn Observer,
    pub folder: Option<Mutex<Folder>>,
    pub status: Mutex<Status>,
    pub timesheet: Mutex<Timesheet>,
    pace: Mutex<(Pace, Pulse)>,
}

impl<'a> Run<'a> {
    pub fn new(
        observer: &'a dyn Observer,
        folder: Option<Folder>,
        status: Status,
        timesheet: Timesheet,
        limit: Option<TimeLimit>,
    ) -> Self {
        let left =
            limit.map(|limit| limit.working.saturating_sub(timesheet.spent("")) + limit.grace);
        Self {
            time: limit.map(|limit| limit.working),
            deadline: Deadline::after(left),
            observer,
            folder: folder.map(Mutex::new),
            status: Mutex::new(status),
            timesheet: Mutex::new(timesheet),
            pace: Mutex::new((Pace::default(), Pulse::start())),
        }
    }

    /// Starts a new piece of work, unless it is the one under way.
    pub fn begin(&self, label: &str) {
        let mut pace = lock(&self.pace);
        let mut status = lock(&self.status);
        if status.stage != label {
            self.observer.begin(label);
            pace.0 = Pace::default();
            *status = Status {
                stage: label.to_owned(),
                best: status.best.take(),
                improved: status.improved,
                ..Status::default()
            };
        }
    }

    pub fn update(&self, fraction: f64, detail: &dyn Fn() -> String) {
        self.observer.update(fraction, detail);
        let (pace, pulse) = &mut *lock(&self.pace);
        if pulse.due() {
            let mut status = lock(&self.status);
            status.fraction = fraction;
            status.detail = detail();
            status.seconds_left = pace.left(fraction).map(|left| left.as_secs_f64());
        }
    }

    /// Notes a new best result.
    pub fn improved(&self, best: String) {
        let mut status = lock(&self.status);
        status.best = Some(best);
        status.improved = Some(now());
    }

    pub fn note(&self, note: &str) {
        if !Interrupt::is_raised() {
            self.observer.note(note);
        }
    }

    /// Does something, and charges its time to `work`.
    pub fn timed<T>(&self, work: &str, something: impl FnOnce() -> T) -> T {
        lock(&self.timesheet).switch(Some(work));
        let result = something();
        lock(&self.timesheet).switch(None);
        result
    }

    /// The time charged to all work whose name starts with `prefix`.
    pub fn spent(&self, prefix: &str) -> Duration {
        lock(&self.timesheet).spent(prefix)
    }

    /// Writes to the folder, if there is one. What an interrupt has cut short is no result.
    pub fn write(&self, write: impl FnOnce(&mut Folder) -> Result<()>) -> Result<()> {
        match &self.folder {
            Some(folder) if !Interrupt::is_raised() => write(&mut lock(folder)),
            _ => Ok(()),
        }
    }
}
