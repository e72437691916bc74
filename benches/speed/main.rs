//! The speed benchmark. docs/performance.md has its method and its latest figures.

#![allow(clippy::print_stdout, clippy::print_stderr)]

mod baseline;
mod decoder;
mod kernel;
mod peer;
mod scale;
mod search;
mod streams;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::{Parser, ValueEnum};
use tvbforge::code::TvbCode;
use tvbforge::formats::Codebook;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

#[derive(Debug, Parser)]
struct Args {
    /// The parts to run [default: all]
    parts: Vec<Part>,
    /// SimCommSys's quicksimulation binary; without it, only tvbforge is measured
    #[arg(long, value_name = "PATH")]
    peer: Option<PathBuf>,
    /// An earlier tvbforge binary, which the parts `gains` and `tuning` need
    #[arg(long, value_name = "PATH")]
    baseline: Option<PathBuf>,
    /// The seconds for each measurement of tvbforge; SimCommSys gets four times as long
    #[arg(long, default_value_t = 5)]
    seconds: u64,
    /// Runs one case of the scale part, so that its memory is measured alone
    #[arg(long, hide = true)]
    case: Option<usize>,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Part {
    Gains,
    Tuning,
    Decoder,
    Kernel,
    Threads,
    Search,
    Scale,
    Streams,
    Braided,
}

fn main() -> Outcome {
    let args = Args::parse();
    let time = Duration::from_secs(args.seconds);
    if let Some(case) = args.case {
        return scale::run_case(case, time);
    }
    for part in Part::value_variants()
        .iter()
        .filter(|part| args.parts.is_empty() || args.parts.contains(part))
    {
        match part {
            Part::Gains | Part::Tuning => match &args.baseline {
                Some(binary) if *part == Part::Gains => baseline::gains(binary)?,
                Some(binary) => baseline::tuning(binary)?,
                None => eprintln!("{part:?} is left out, since it needs --baseline"),
            },
            Part::Decoder => decoder::run(args.peer.as_deref(), time)?,
            Part::Kernel => kernel::run()?,
            Part::Threads => decoder::threads(time)?,
            Part::Search => search::run()?,
            Part::Streams => streams::lookahead()?,
            Part::Braided => streams::braided()?,
            Part::Scale => scale::run(time)?,
        }
    }
    Ok(())
}

fn builtin(name: &str) -> Outcome<TvbCode> {
    Ok(Codebook::load(name)?.value.code().clone())
}

/// Runs `work` on a pool of its own. Returns its result and the seconds that it took.
fn timed<T: Send>(
    threads: usize,
    work: impl FnOnce() -> tvbforge::Result<T> + Send,
) -> Outcome<(T, f64)> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()?;
    let start = Instant::now();
    Ok((pool.install(work)?, start.elapsed().as_secs_f64()))
}

/// Starts a Markdown table.
fn heading(title: &str, columns: &[&str]) {
    println!(
        "\n{title}\n\n| {} |\n|{}",
        columns.join(" | "),
        "---|".repeat(columns.len())
    );
}
