//! `awgn`: braided codes alone, with BPSK over a Gaussian channel.

use serde_json::{Value, json};

use super::Outcome;
use super::console::Console;
use super::output::{print_blocks, print_json};
use crate::deadline::{Deadline, GRACE};
use crate::error::Result;
use crate::formats::text::one_line;
use crate::formats::values::{Count, Time};
use crate::measure::{AwgnCounts, Measure, Simulation, check_decibels};
use crate::outer::BraidedCode;
use crate::parallel::Clock;
use crate::report::Table;
use crate::report::numbers::{bursts, measured};
use crate::run::Observer;

#[derive(Debug, clap::Args)]
#[command(after_help = "With no limit given, each point stops at 200 wrong blocks or 1e5 blocks.")]
pub(super) struct Args {
    /// Recipes, such as braided:8000,extend=6,resync=1,stop=1e-7
    #[arg(value_name = "CODE", required = true)]
    codes: Vec<String>,
    /// Eb/N0 in dB; a comma list makes a sweep
    #[arg(
        long,
        required = true,
        value_name = "DB",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    ebn0: Vec<f64>,
    /// The most blocks at each point
    #[arg(long)]
    blocks: Option<Count>,
    /// The blocks in each independent stream, L
    #[arg(long, default_value = "100", value_name = "L")]
    stream_blocks: Count,
    /// Stop each point at this many wrong blocks
    #[arg(long)]
    errors: Option<Count>,
    /// The time for all points together, such as 90s or 8h
    #[arg(long)]
    time: Option<Time>,
    /// The seed of the messages and the noise
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: &Args, console: &Console) -> Outcome {
    let codes = args
        .codes
        .iter()
        .map(|recipe| recipe.parse())
        .collect::<Result<Vec<BraidedCode>>>()?;
    args.ebn0.iter().copied().try_for_each(check_decibels)?;
    let simulation = Simulation::new(args.seed)
        .frames(args.blocks.map(|blocks| blocks.0))
        .errors(args.errors.map(|errors| errors.0))
        .stream_frames(args.stream_blocks.0)
        .deadline(Deadline::after(args.time.map(|time| time.0 + GRACE)));
    let (clock, total) = (
        Clock::start(args.time.map(|time| time.0)),
        args.ebn0.len() * codes.len(),
    );
    let mut points: Vec<(f64, String, AwgnCounts)> = Vec::new();
    console.begin("simulate, Gaussian channel");
    for &decibels in &args.ebn0 {
        for (recipe, code) in args.codes.iter().zip(&codes) {
            let done = points.len();
            let observe = |counts: &AwgnCounts, share: f64| {
                let detail = || {
                    format!(
                        "{decibels} dB: {} of {} blocks wrong",
                        counts.block_errors(),
                        counts.blocks()
                    )
                };
                console.update((done as f64 + share) / total as f64, &detail);
            };
            let simulation = simulation.time(clock.share(1.0 / (total - done) as f64).left());
            points.push((
                decibels,
                one_line(recipe),
                simulation.run_awgn_observed(code, decibels, observe)?,
            ));
        }
    }
    console.clear();
    if args.json {
        return print_json(&json!({ "points": points.iter().map(point).collect::<Vec<_>>() }));
    }
    let mut table = Table::new([
        "Eb/N0",
        "code",
        "blocks",
        "BER",
        "BLER",
        "iterations",
        "window",
        "resynchronisations",
        "error bursts",
    ]);
    for (decibels, recipe, counts) in points {
        let [ber, bler, iterations] = [counts.ber(), counts.bler(), counts.iterations()]
            .map(|value| measured(value, Measure::Ser));
        let (window, restarts) = (
            format!("{:.4}", counts.mean_window()),
            counts.resynchronisations().to_string(),
        );
        let blocks = counts.blocks().to_string();
        table.push([
            format!("{decibels} dB"),
            recipe,
            blocks,
            ber,
            bler,
            iterations,
            window,
            restarts,
            bursts(counts.bursts()),
        ]);
    }
    print_blocks([format!(
        "BPSK over a Gaussian channel (95% intervals, with the stream as their unit)\n{table}"
    )])
}

fn point((decibels, recipe, counts): &(f64, String, AwgnCounts)) -> Value {
    let mut point = json!({
        "code": recipe, "ebn0": decibels, "blocks": counts.blocks(), "streams": counts.streams(),
        "block_errors": counts.block_errors(), "mean_window": counts.mean_window(),
        "resynchronisations": counts.resynchronisations(), "burst_lengths": counts.bursts(),
    });
    for (key, estimate) in [
        ("ber", counts.ber()),
        ("bler", counts.bler()),
        ("iterations", counts.iterations()),
    ] {
        for (ending, value) in [
            ("", estimate.value),
            ("_low", estimate.low),
            ("_high", estimate.high),
        ] {
            point[format!("{key}{ending}")] = value.into();
        }
    }
    point
}
