//! Whether two jobs that are spelt differently ask for the same run.

use serde_json::Value;

use super::job::{Job, Part};
use super::options::{OPTIONS, Role};
use super::tasks;
use crate::error::Result;

/// How `now` is another problem than `saved`, one phrase for each key. Budgets and shards do not count.
pub(super) fn differences(saved: &Job, now: &Job) -> Result<Vec<String>> {
    let before = saved.identity()?;
    let after = now.identity()?;
    let added = after.keys().filter(|key| !before.contains_key(*key));
    let mut keys: Vec<&String> = before.keys().chain(added).collect();
    keys.retain(|&key| before.get(key) != after.get(key));
    if keys.iter().any(|key| is_resolved(key))
        && meaning(saved).is_ok_and(|saved| meaning(now) == Ok(saved))
    {
        keys.retain(|key| !is_resolved(key));
    }
    let phrase = |key: &String| {
        format!(
            "{key} ({}, now {})",
            shown(before.get(key)),
            shown(after.get(key))
        )
    };
    Ok(keys.into_iter().map(phrase).collect())
}

fn is_resolved(key: &str) -> bool {
    key == "systems"
        || OPTIONS
            .iter()
            .any(|option| option.key == key && option.role == Role::Resolved)
}

/// What the job comes to when one process does all of it, with no time limit.
fn meaning(job: &Job) -> Result<String> {
    let mut job = Job {
        part: Part::Whole,
        ..job.clone()
    };
    job.options.validate = None;
    job.options.time = None;
    tasks::plan(&job)?.meaning()
}

fn shown(value: Option<&Value>) -> String {
    value.map_or("not given".to_owned(), |value| {
        value.to_string().chars().take(80).collect()
    })
}
