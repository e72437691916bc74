//! The checkpoint format, version 1: a job and all that has been done of it.
//!
//! Each stage keeps its part up to date under its own lock, so it can be saved at any moment.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::time::{Duration, Instant, SystemTime};

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::job::Job;
use crate::error::{Error, Result, unwritable};
use crate::measure::Tally;
use crate::parallel::lock;
use crate::report::Improvement;
use crate::search::{LargestState, Population, SearchState};

const VERSION: u32 = 1;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Checkpoint {
    pub job: Job,
    pub status: Mutex<Status>,
    /// The process that was at work when this was saved.
    #[serde(default)]
    pub worker: Mutex<Option<Worker>>,
    pub timesheet: Mutex<Timesheet>,
    pub search: SearchState,
    pub history: Mutex<Vec<Improvement>>,
    pub population: Mutex<Population>,
    #[serde(default)]
    pub largest: Mutex<LargestState>,
    /// The measurements, by the name of their round.
    pub rounds: Mutex<BTreeMap<String, Round>>,
}

/// What `status` needs to tell whether a process is still there.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Worker {
    pub host: u32,
    /// Whether it holds the folder's lock.
    pub locked: bool,
}

/// The measurements of one list of codes.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Round {
    /// The codes' fingerprint. When a longer search changes them, the counts are dropped.
    pub codes: String,
    pub points: BTreeMap<usize, Tally>,
}

/// What `status` shows.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Status {
    pub stage: String,
    pub fraction: f64,
    pub detail: String,
    pub best: Option<String>,
    /// The seconds that this stage still needs.
    pub seconds_left: Option<f64>,
    /// When the best last improved, and when this was saved, in seconds since 1970.
    pub improved: Option<u64>,
    pub saved: u64,
    pub finished: bool,
}

/// Seconds since 1970.
pub(crate) fn now() -> u64 {
    SystemTime::UNIX_EPOCH
        .elapsed()
        .map_or(0, |since| since.as_secs())
}

/// The working time of each piece of work, over every process that has run the job.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Timesheet {
    spent: BTreeMap<String, Duration>,
    #[serde(skip)]
    current: Option<(String, Instant)>,
}

impl Timesheet {
    /// Charges time to `work` from now on, or to nothing.
    pub fn switch(&mut self, work: Option<String>) {
        if let Some((work, since)) = self.current.take() {
            let spent = self.spent.entry(work).or_default();
            *spent = spent.saturating_add(since.elapsed());
        }
        self.current = work.map(|work| (work, Instant::now()));
    }

    /// Brings the sums up to date.
    pub fn settle(&mut self) {
        self.switch(self.current.as_ref().map(|(work, _)| work.clone()));
    }

    /// The time charged to all work whose name starts with `prefix`.
    pub fn spent(&mut self, prefix: &str) -> Duration {
        self.settle();
        let matching = self
            .spent
            .iter()
            .filter(|(work, _)| work.starts_with(prefix));
        matching.fold(Duration::ZERO, |sum, (_, &spent)| sum.saturating_add(spent))
    }

    /// Takes over the times of `other`, for the work that it names.
    pub fn adopt(&mut self, other: &Self) {
        self.spent.extend(other.spent.clone());
    }

    /// Takes back the time of work that is to be done again.
    pub fn forget(&mut self, prefix: &str) {
        self.spent.retain(|work, _| !work.starts_with(prefix));
    }
}

#[derive(Serialize, Deserialize)]
struct Envelope<'a> {
    version: u32,
    /// Of the text of `state`.
    crc32: u32,
    #[serde(borrow)]
    state: &'a RawValue,
}

/// Why a checkpoint cannot be used.
pub(crate) enum Unusable {
    Damaged(String),
    /// A later release wrote it, so an older one must not be used in its place.
    Newer(Error),
}

impl Checkpoint {
    pub fn new(job: Job) -> Self {
        let (status, timesheet, search, history, population, largest, rounds) = Default::default();
        Self {
            job,
            status,
            worker: Mutex::default(),
            timesheet,
            search,
            history,
            population,
            largest,
            rounds,
        }
    }

    pub fn encode(&self) -> Result<String> {
        lock(&self.timesheet).settle();
        lock(&self.status).saved = now();
        let state = serde_json::value::to_raw_value(self).map_err(|error| unwritable(&error))?;
        let envelope = Envelope {
            version: VERSION,
            crc32: crc32fast::hash(state.get().as_bytes()),
            state: &state,
        };
        serde_json::to_string(&envelope).map_err(|error| unwritable(&error))
    }

    pub fn decode(bytes: &[u8]) -> Result<Self, Unusable> {
        let damaged = |error: serde_json::Error| {
            Unusable::Damaged(
                format!("{:?} error at byte {}", error.classify(), error.column()).to_lowercase(),
            )
        };
        let Envelope {
            version,
            crc32,
            state,
        } = serde_json::from_slice(bytes).map_err(damaged)?;
        if crc32 != crc32fast::hash(state.get().as_bytes()) {
            return Err(Unusable::Damaged("its checksum is wrong".to_owned()));
        }
        if version > VERSION {
            let cause = format!(
                "the checkpoint has format version {version}, and this tvbforge reads up to version {VERSION}"
            );
            return Err(Unusable::Newer(Error::input(cause, "use a newer tvbforge")));
        }
        serde_json::from_str(state.get()).map_err(damaged)
    }
}
