//! The checkpoint format, version 1: one object, with the keys of a job's standing and those of
//! its task's state, in an envelope with a checksum.

use std::time::SystemTime;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::job::Job;
use super::timesheet::Timesheet;
use crate::error::{Error, ErrorKind, Result, refuse, unwritable};

const VERSION: u32 = 1;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Checkpoint {
    pub job: Job,
    pub status: Status,
    /// The process that was at work when this was saved.
    #[serde(default)]
    pub worker: Option<Worker>,
    pub timesheet: Timesheet,
    /// A JSON object with the keys of the task's state. Only the task knows their types.
    #[serde(skip)]
    pub state: String,
}

/// What tells whether a process is still there.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Worker {
    pub host: u32,
    /// Whether it holds the folder's lock.
    pub locked: bool,
}

/// How far a run is.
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

#[derive(Deserialize)]
struct Envelope<'a> {
    version: u32,
    /// Of the text of `state`.
    crc32: u32,
    #[serde(borrow)]
    state: &'a RawValue,
}

pub(super) fn to_json(value: &impl Serialize) -> Result<String> {
    serde_json::to_string(value).map_err(|error| unwritable(&error))
}

/// The state of each shard that is not missing.
pub(super) fn states<T: DeserializeOwned>(shards: &[Option<Checkpoint>]) -> Result<Vec<Option<T>>> {
    shards
        .iter()
        .map(|shard| shard.as_ref().map(Checkpoint::state).transpose())
        .collect()
}

impl Checkpoint {
    pub fn state<T: DeserializeOwned>(&self) -> Result<T> {
        serde_json::from_str(&self.state).map_err(|_| Self::misfit())
    }

    pub fn misfit() -> Error {
        Error::input(
            "the checkpoint does not fit its own job",
            "start again in another folder",
        )
    }

    pub fn encode(&self) -> Result<String> {
        let standing = to_json(self)?;
        let whole = format!("{},{}", &standing[..standing.len() - 1], &self.state[1..]);
        let crc32 = crc32fast::hash(whole.as_bytes());
        Ok(format!(
            r#"{{"version":{VERSION},"crc32":{crc32},"state":{whole}}}"#
        ))
    }

    /// Damage is an error of the kind `System`. One of the kind `Input` means that a later release
    /// wrote this, so that an older checkpoint must not be used in its place.
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        let damaged = |cause: String| Error::new(ErrorKind::System, cause, "restore a copy");
        let malformed = |error: serde_json::Error| {
            damaged(
                format!("{:?} error at byte {}", error.classify(), error.column()).to_lowercase(),
            )
        };
        let Envelope {
            version,
            crc32,
            state,
        } = serde_json::from_slice(bytes).map_err(malformed)?;
        if crc32 != crc32fast::hash(state.get().as_bytes()) {
            return Err(damaged("its checksum is wrong".to_owned()));
        }
        if version > VERSION {
            let cause = format!(
                "the checkpoint has format version {version}, and this tvbforge reads up to version {VERSION}"
            );
            return refuse(cause, "use a newer tvbforge");
        }
        let state = with_flat_task(state.get());
        let standing = serde_json::from_str(&state).map_err(malformed)?;
        Ok(Self { state, ..standing })
    }
}

/// The options of `largest` may stand under the task's name. This moves them to the others.
fn with_flat_task(state: &str) -> String {
    const NESTED: &str = r#"{"job":{"task":{"largest":{"#;
    let Some((options, rest)) = state
        .strip_prefix(NESTED)
        .and_then(|rest| rest.split_once("}}"))
    else {
        return state.to_owned();
    };
    let rest = rest.replacen(r#""settings":{"#, &format!(r#""settings":{{{options},"#), 1);
    format!(r#"{{"job":{{"task":"largest"{rest}"#)
}
