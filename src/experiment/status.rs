//! How far the runs in a folder are.

use std::path::Path;

use serde::Serialize;

use super::checkpoint::Status;
use super::{Observer, folder};
use crate::error::{Error, Result};
use crate::formats::text::display_name;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Activity {
    Running,
    Stopped,
    Finished,
}

#[derive(Debug, Serialize)]
pub(crate) struct RunStatus {
    pub folder: String,
    pub state: Activity,
    #[serde(flatten)]
    pub status: Status,
    pub seconds: f64,
    /// What is left of its time limit.
    pub budget_left: Option<f64>,
    pub command: String,
}

/// The status of every run in or below `path`.
pub(crate) fn statuses(path: &Path, observer: &dyn Observer) -> Result<Vec<RunStatus>> {
    let mut runs = Vec::new();
    for path in folder::find_runs(path) {
        let checkpoint = folder::load(&path)?.tell(|note| observer.note(note));
        let spent = checkpoint.timesheet.spent("");
        let at_rest = if checkpoint.status.finished {
            Activity::Finished
        } else {
            Activity::Stopped
        };
        runs.push(RunStatus {
            folder: display_name(&path),
            state: if folder::is_busy(&path, &checkpoint) {
                Activity::Running
            } else {
                at_rest
            },
            status: checkpoint.status,
            seconds: spent.as_secs_f64(),
            budget_left: checkpoint
                .job
                .options
                .time
                .map(|time| time.saturating_sub(spent).as_secs_f64()),
            command: checkpoint.job.command,
        });
    }
    if runs.is_empty() {
        let fix = format!(
            "give the folder that a search, or a sweep with {}, wrote to",
            folder::OUT
        );
        return Err(Error::input("there is no run here", fix).in_file(display_name(path)));
    }
    Ok(runs)
}
