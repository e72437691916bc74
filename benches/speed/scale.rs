//! Time and peak memory as the work grows. Each case runs in a process of its own.

use std::process::Command;
use std::time::Duration;

use tvbforge::search::{Method, Problem, Search};
use tvbforge::simulate::System;

use crate::{Outcome, builtin, decoder, heading, timed};

const BLOCKS: [(usize, f64); 4] = [(666, 0.01), (6660, 0.01), (666, 0.1), (6660, 0.1)];

pub fn run(time: Duration) -> Outcome {
    heading("Scale", &["Work", "Result", "Peak memory"]);
    for case in 0..=BLOCKS.len() {
        let arguments = [
            "--case",
            &case.to_string(),
            "--seconds",
            &time.as_secs().to_string(),
        ];
        if !Command::new(std::env::current_exe()?)
            .args(arguments)
            .status()?
            .success()
        {
            return Err("a case failed".into());
        }
    }
    Ok(())
}

pub fn run_case(case: usize, time: Duration) -> Outcome {
    let cells = if let Some(&(symbols, p)) = BLOCKS.get(case) {
        let (_, speed) = decoder::measure(
            &System::new(builtin("briffa-7-8-4")?, symbols)?,
            p,
            1,
            time / 2,
        )?;
        format!(
            "Table 1, {symbols} symbols, p {p}, one thread | {:.2e} symbols/s",
            speed * symbols as f64
        )
    } else {
        let search = Search::new(Problem::new(16, 256, 1)?)
            .method(Method::Anneal)?
            .time(time);
        let (outcome, seconds) = timed(2, || search.run())?;
        let distance = outcome.shortlist[0].spectrum.min_distance();
        format!("Annealing (16,256), two threads | minimum distance {distance} in {seconds:.0} s")
    };
    println!(
        "| {cells} | {} |",
        peak_megabytes().map_or("not known here".to_owned(), |size| format!("{size:.0} MB"))
    );
    Ok(())
}

/// The peak resident size, where Linux reports it.
fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(
        status
            .split_once("VmHWM:")?
            .1
            .split_whitespace()
            .next()?
            .parse::<f64>()
            .ok()?
            * 1024.0
            / 1e6,
    )
}
