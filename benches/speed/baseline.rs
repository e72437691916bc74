//! This build's binary against an earlier one, in turn and on one thread.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use serde_json::Value;

use crate::{Outcome, heading};

/// Each side's best of so many turns counts, since other users of a machine only ever slow a run.
const TURNS: usize = 7;

/// The frames on which the two frame error rates are compared, as a multiple of those timed.
const ERROR_FRAMES: u64 = 10;

/// What the earlier binary is given for tuning, and the shares of that which this one is tried with.
const TUNING_SECONDS: f64 = 50.0;
const TUNING_GAINS: [f64; 6] = [12.0, 6.0, 4.0, 3.0, 2.0, 1.0];
const TUNING_SEEDS: [u64; 3] = [1, 2, 3];

/// The arguments of `simulate`, and the frames that are timed.
const SIMULATIONS: [(&str, u64); 5] = [
    ("briffa-7-8-4 --symbols 666 --p 0.01", 5000),
    ("briffa-7-8-4 --symbols 666 --p 0.1", 1500),
    ("rebuilt-10-256-3 --symbols 499 --p 0.012", 300),
    ("rebuilt-10-256-3 --outer ldpc:499,444 --p 0.01", 150),
    (
        "tuned-7-64-4.yaml --outer ldpc:713,592,weight=2.3 --passes 10 --p 0.015",
        100,
    ),
];

const COMMANDS: [&str; 3] = [
    "ldpc ldpc:6000,3000 --output grown.alist",
    "ldpc grown.alist",
    "inspect sparse:16,4096",
];

/// A binary, and the folder that it runs in.
#[derive(Clone, Copy)]
struct Program<'a> {
    binary: &'a Path,
    folder: &'a Path,
}

impl Program<'_> {
    fn output(self, line: &str) -> Outcome<Vec<u8>> {
        let output = Command::new(self.binary)
            .args(line.split(' '))
            .env("RAYON_NUM_THREADS", "1")
            .current_dir(self.folder)
            .output()?;
        if !output.status.success() {
            return Err(String::from_utf8_lossy(&output.stderr).into());
        }
        Ok(output.stdout)
    }

    /// A key of the first point of a simulation.
    fn simulated(self, arguments: &str, key: &str) -> Outcome<f64> {
        let results: Value =
            serde_json::from_slice(&self.output(&format!("simulate {arguments} --json"))?)?;
        Ok(results["points"][0][key]
            .as_f64()
            .ok_or("a key is missing")?)
    }
}

/// The shortest time of `line` for each program.
fn seconds(programs: [Program; 2], line: &str) -> Outcome<[f64; 2]> {
    let mut shortest = [f64::INFINITY; 2];
    for _ in 0..TURNS {
        for (program, shortest) in programs.into_iter().zip(&mut shortest) {
            let start = Instant::now();
            program.output(line)?;
            *shortest = shortest.min(start.elapsed().as_secs_f64());
        }
    }
    Ok(shortest)
}

/// `work` gets the earlier program and this one.
fn with_programs(baseline: &Path, work: fn([Program; 2]) -> Outcome) -> Outcome {
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    std::fs::write(
        folder.join("tuned-7-64-4.yaml"),
        include_str!("tuned-7-64-4.yaml"),
    )?;
    let binaries = [
        &baseline.canonicalize()?,
        Path::new(env!("CARGO_BIN_EXE_tvbforge")),
    ];
    work(binaries.map(|binary| Program { binary, folder }))
}

pub fn gains(baseline: &Path) -> Outcome {
    with_programs(baseline, |programs| {
        let columns = [
            "`simulate`",
            "Frames/s",
            "Gain",
            "Frame errors, then and now",
        ];
        heading("Against the baseline, one thread", &columns);
        for (arguments, frames) in SIMULATIONS {
            // A run of one frame shows the time that goes into starting, such as building a matrix.
            let line = |frames| format!("simulate {arguments} --frames {frames} --threads 1");
            let start = seconds(programs, &line(1))?;
            let whole = seconds(programs, &line(frames + 1))?;
            let [then, now] = [0, 1].map(|side| whole[side] - start[side]);
            let errors = frame_errors(programs, arguments, ERROR_FRAMES * frames)?;
            println!(
                "| `{arguments}` | {:.0} | {:.2} | {errors} |",
                frames as f64 / now,
                then / now
            );
        }
        heading(
            "Against the baseline, one thread",
            &["Command", "Seconds", "Gain"],
        );
        for line in COMMANDS {
            let [then, now] = seconds(programs, line)?;
            println!("| `{line}` | {now:.3} | {:.1} |", then / now);
        }
        Ok(())
    })
}

/// Those of both programs, if there is an outer code.
fn frame_errors(programs: [Program; 2], arguments: &str, frames: u64) -> Outcome<String> {
    if !arguments.contains("--outer") {
        return Ok(String::new());
    }
    let arguments = format!("{arguments} --frames {frames} --threads 2");
    let then = programs[0].simulated(&arguments, "frame_errors")?;
    let now = programs[1].simulated(&arguments, "frame_errors")?;
    Ok(format!("{then} and {now} in {frames}"))
}

/// How much less time this build needs to tune as good a code, on average over a few seeds.
pub fn tuning(baseline: &Path) -> Outcome {
    with_programs(baseline, |[then, now]| {
        let mean_rate = |tuner: Program, seconds: f64| -> Outcome<f64> {
            let mut sum = 0.0;
            for seed in TUNING_SEEDS {
                let out = tempfile::tempdir_in(tuner.folder)?;
                let name = out.path().file_name().unwrap_or_default().display();
                tuner.output(&format!(
                    "search --n 7 --q 64 --order 4 --tune rate --p 0.016 --no-validate --threads 1 \
                     --time {:.0}ms --seed {seed} --out {name}",
                    1e3 * seconds
                ))?;
                let judged =
                    format!("{name}/best.yaml --p 0.016 --symbols 700 --frames 4000 --seed 99");
                sum += now.simulated(&judged, "rate")?;
            }
            Ok(sum / TUNING_SEEDS.len() as f64)
        };
        heading(
            "Tuning (7,64,4) for the rate at p 0.016, one thread",
            &["Binary", "Seconds", "Gain", "Mean rate"],
        );
        let goal = mean_rate(then, TUNING_SECONDS)?;
        println!("| Baseline | {TUNING_SECONDS} | | {goal:.4} |");
        for gain in TUNING_GAINS {
            let seconds = TUNING_SECONDS / gain;
            let rate = mean_rate(now, seconds)?;
            println!("| This one | {seconds:.1} | {gain} | {rate:.4} |");
            if rate >= goal {
                break;
            }
        }
        Ok(())
    })
}
