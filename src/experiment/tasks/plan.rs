//! The task of each kind of job.

use super::awgn::AwgnTask;
use super::design::DesignTask;
use super::largest::LargestTask;
use super::limit::LimitTask;
use super::search::SearchTask;
use super::simulate::SimulateTask;
use super::threshold::ThresholdTask;
use crate::error::Result;
use crate::experiment::job::{Job, TaskKind};
use crate::experiment::task::Task;

/// Checks `job` in full.
pub(in crate::experiment) fn plan(job: &Job) -> Result<Box<dyn Task>> {
    Ok(match job.kind {
        TaskKind::Search => Box::new(SearchTask::new(job)?),
        TaskKind::Simulate => Box::new(SimulateTask::new(job)?),
        TaskKind::Threshold => Box::new(ThresholdTask::new(job)?),
        TaskKind::Awgn => Box::new(AwgnTask::new(job)?),
        TaskKind::Largest => Box::new(LargestTask::new(job)?),
        TaskKind::Limit => Box::new(LimitTask::new(job)?),
        TaskKind::Design => Box::new(DesignTask::new(job)?),
    })
}
