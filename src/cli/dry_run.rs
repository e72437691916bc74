//! `--dry-run`: what a run would need.

use std::path::PathBuf;
use std::time::Duration;

use indicatif::{DecimalBytes, HumanDuration};
use serde_json::json;

use super::Outcome;
use super::console::Console;
use super::output::{print_blocks, print_json};
use crate::report::Table;
use crate::run::folder;
use crate::run::forecast::forecast;
use crate::run::plan::Plan;

/// Each plan comes with the folder that it would write.
pub(super) fn run(plans: &[(Plan, Option<PathBuf>)], json: bool, console: &Console) -> Outcome {
    let (mut needs, mut table) = (Vec::new(), Table::new(["run", "stage", "time", "memory"]));
    for (plan, path) in plans {
        path.as_ref()
            .map(|path| folder::examine(path, &plan.job, console))
            .transpose()?;
        for need in forecast(plan, console)? {
            let run = plan.job.run.clone().unwrap_or_default();
            table.push([
                run,
                need.stage.clone(),
                rough(need.seconds),
                DecimalBytes(need.bytes as u64).to_string(),
            ]);
            needs.push(need);
        }
    }
    let (seconds, bytes) = needs.iter().fold((0.0, 0.0f64), |(seconds, bytes), need| {
        (seconds + need.seconds, bytes.max(need.bytes))
    });
    let threads = rayon::current_num_threads();
    if json {
        return print_json(
            &json!({ "seconds": seconds, "bytes": bytes, "threads": threads, "stages": needs }),
        );
    }
    let (time, memory) = (rough(seconds), DecimalBytes(bytes as u64));
    let verdict = format!(
        "The request is valid. From the start, on {threads} thread(s), its estimated time is {time} and its memory {memory}."
    );
    print_blocks([table.without_empty_columns().to_string(), verdict])
}

fn rough(seconds: f64) -> String {
    match seconds {
        ..1.0 => "under a second".to_owned(),
        ..3e9 => HumanDuration(Duration::from_secs_f64(seconds)).to_string(),
        _ => "over a century".to_owned(),
    }
}
