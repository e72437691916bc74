//! Time and peak memory as the work grows. Each case runs in a process of its own.

use std::process::Command;
use std::time::Duration;

use rand::{SeedableRng, seq::index::sample};
use tvbforge::formats::alist;
use tvbforge::outer::{Entry, Field, LdpcCode, ParityCheck};
use tvbforge::search::{Method, Problem, Search};
use tvbforge::simulate::System;

use crate::{Outcome, builtin, decoder, heading, timed};

enum Case {
    /// A built-in code, the symbols of a frame, and p.
    Frames(&'static str, usize, f64),
    Staircase,
    Annealing,
}

const CASES: [Case; 8] = [
    Case::Frames("briffa-7-8-4", 666, 0.01),
    Case::Frames("briffa-7-8-4", 6660, 0.01),
    Case::Frames("briffa-7-8-4", 666, 0.1),
    Case::Frames("briffa-7-8-4", 6660, 0.1),
    Case::Frames("rebuilt-10-256-3", 499, 0.012),
    Case::Frames("rebuilt-10-256-3", 4990, 0.012),
    Case::Staircase,
    Case::Annealing,
];

pub fn run(time: Duration) -> Outcome {
    heading("Scale", &["Work", "Result", "Peak memory"]);
    for case in 0..CASES.len() {
        let status = Command::new(std::env::current_exe()?)
            .args(["--case", &case.to_string()])
            .args(["--seconds", &time.as_secs().to_string()])
            .status()?;
        if !status.success() {
            return Err("a case failed".into());
        }
    }
    Ok(())
}

pub fn run_case(case: usize, time: Duration) -> Outcome {
    let cells = match CASES[case] {
        Case::Frames(name, symbols, p) => {
            let system = System::new(builtin(name)?, symbols)?;
            let (_, speed) = decoder::measure(&system, p, 1, time / 2)?;
            let speed = speed * symbols as f64;
            format!("`{name}`, p {p}, {symbols} symbols | {speed:.2e} symbols/s")
        }
        Case::Staircase => staircase()?,
        Case::Annealing => {
            let search = Search::new(Problem::new(16, 256, 1)?)
                .method(Method::Anneal)?
                .time(time);
            let (outcome, seconds) = timed(2, || search.run())?;
            let distance = outcome.shortlist[0].spectrum.min_distance();
            format!(
                "Annealing (16,256), two threads | minimum distance {distance} in {seconds:.0} s"
            )
        }
    };
    let memory = peak_megabytes().map_or("not known here".into(), |size| format!("{size:.0} MB"));
    println!("| {cells} | {memory} |");
    Ok(())
}

/// Reads and encodes a random matrix with the shape and column weights of DVB-S2 at rate 1/2.
fn staircase() -> Outcome<String> {
    const CHECKS: usize = 32_400;
    const HEAVY_COLUMNS: usize = 12_960;
    let mut rng = rand_pcg::Pcg64Mcg::seed_from_u64(1);
    let mut rows = vec![Vec::new(); CHECKS];
    for index in 0..2 * CHECKS {
        let checks = match index {
            ..HEAVY_COLUMNS => sample(&mut rng, CHECKS, 8).into_vec(),
            HEAVY_COLUMNS..CHECKS => sample(&mut rng, CHECKS, 3).into_vec(),
            CHECKS.. => (index - CHECKS..CHECKS).take(2).collect(),
        };
        for check in checks {
            rows[check].push(Entry { index, value: 1 });
        }
    }
    let text = alist::write(&ParityCheck::new(Field::new(2)?, 2 * CHECKS, rows)?);
    let (is_codeword, seconds) = timed(1, || {
        let code = LdpcCode::new(alist::Reader::new().parse(text.as_bytes())?.value)?;
        Ok(code.matrix().accepts(&code.encode(&[1; CHECKS])?))
    })?;
    if !is_codeword {
        return Err("the encoder is wrong".into());
    }
    Ok(format!(
        "Loading and encoding 64,800 columns with DVB-S2's staircase | {seconds:.2} s"
    ))
}

/// The peak resident size, where Linux reports it.
fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let field = status.split_once("VmHWM:")?.1.split_whitespace().next()?;
    Some(field.parse::<f64>().ok()? * 1024.0 / 1e6)
}
