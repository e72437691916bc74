//! `--dry-run`: what a run would need.

use std::time::Duration;

use indicatif::{DecimalBytes, HumanDuration};
use serde_json::json;

use super::console::Console;
use super::output::{CliResult, print_blocks, print_json};
use crate::experiment::Experiment;
use crate::report::Table;

pub(super) fn run(experiments: &[Experiment], json: bool, console: &Console) -> CliResult {
    let mut table = Table::new(&["run", "stage", "time", "memory"]);
    let mut needs = Vec::new();
    let mut threads = 0;
    for experiment in experiments {
        let forecast = console.runner().forecast(experiment)?;
        threads = forecast.threads;
        let run = experiment.job.run.clone().unwrap_or_default();
        for need in forecast.needs {
            table.push(&[
                &run,
                &need.stage,
                &rough(need.seconds),
                &DecimalBytes(need.bytes as u64),
            ]);
            needs.push(need);
        }
    }
    let seconds = needs.iter().map(|need| need.seconds).reduce(|a, b| a + b);
    let bytes = needs.iter().map(|need| need.bytes).reduce(f64::max);
    if json {
        return print_json(
            json!({ "seconds": seconds, "bytes": bytes, "threads": threads, "stages": needs }),
        );
    }
    let Some((seconds, bytes)) = seconds.zip(bytes) else {
        return print_blocks(&["The request is valid."]);
    };
    let verdict = format!(
        "The request is valid. From the start, on {threads} thread(s), \
         its estimated time is {} and its memory {}.",
        rough(seconds),
        DecimalBytes(bytes as u64)
    );
    print_blocks(&[table.without_empty_columns().to_string(), verdict])
}

fn rough(seconds: f64) -> String {
    match seconds {
        ..1.0 => "under a second".to_owned(),
        ..3e9 => HumanDuration(Duration::from_secs_f64(seconds)).to_string(),
        _ => "over a century".to_owned(),
    }
}
