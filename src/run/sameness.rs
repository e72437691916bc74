//! Whether two jobs that are spelt differently ask for the same run.

use super::job::{Job, Task};
use super::plan::Plan;
use crate::error::Result;

/// Keys whose default depends on other keys, or whose value can be written in several ways. All that
/// they decide is in [`meaning`].
const RESOLVED_KEYS: [&str; 19] = [
    "name",
    "keep",
    "gc",
    "p",
    "pi",
    "pd",
    "ps",
    "weights",
    "symbols",
    "lookahead",
    "reach",
    "outer",
    "decoder",
    "passes",
    "iterations",
    "compare",
    "system",
    "systems",
    "stream",
];

/// How `now` is another problem than `saved`, one phrase for each key. Budgets and shards do not count.
pub(crate) fn differences(saved: &Job, now: &Job) -> Result<Vec<String>> {
    let differences = saved.differences(now)?;
    let resolved = !differences.is_empty()
        && !matches!(now.task, Task::Largest(_))
        && differences
            .iter()
            .all(|difference| RESOLVED_KEYS.contains(&difference.key.as_str()));
    if resolved && meaning(saved).is_ok_and(|saved| meaning(now).is_ok_and(|now| saved == now)) {
        return Ok(Vec::new());
    }
    Ok(differences.iter().map(ToString::to_string).collect())
}

/// What a job comes to once its defaults are filled in, as a text that is only for comparing.
fn meaning(job: &Job) -> Result<String> {
    let plan = Plan::new(job.clone().in_full(), &|_, error| error)?;
    let problem = plan.search.as_ref().map(|search| search.problem());
    let objective = plan.tuning.as_ref().map(|tuning| &tuning.objective);
    let mut meaning = format!("{} {problem:?} {objective:?}", job.settings.name());
    let mut books = plan.books.clone();
    if problem.is_some() {
        books.push(Plan::stand_in(&job.settings)?);
    }
    if let Some(validation) = &plan.validation {
        meaning += &format!("{:?}", validation.channels);
        for stage in &validation.stages {
            for book in &books {
                meaning += &format!(
                    "{:?}",
                    stage
                        .system(book.code(), book.preset())?
                        .value
                        .with_reach_stated()
                );
            }
        }
    }
    Ok(meaning)
}
