//! `drift`: the exact drift distribution and the state limits.

use serde::Serialize;
use serde_json::json;

use super::Outcome;
use super::args::Channels;
use super::output::{print_blocks, print_json};
use crate::channel::{Channel, Drift};
use crate::code::MAX_N;
use crate::error::{Result, check_range};
use crate::formats::values::Count;
use crate::inner::MAX_SYMBOLS;
use crate::report::Table;
use crate::report::numbers::short;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The number of bits sent, T
    #[arg(long, value_name = "T", required_unless_present = "n", conflicts_with = "n")]
    bits: Option<Count>,
    /// The codeword length; with --symbols, gives the limits for a frame, a word and a bit
    #[arg(long, requires = "symbols")]
    n: Option<usize>,
    /// The block length N
    #[arg(long, value_name = "N", requires = "n")]
    symbols: Option<usize>,
    /// The chance allowed for a drift outside the limits
    #[arg(long, default_value = "1e-10")]
    pr: f64,
    /// Show the probability of these drifts only [default: all within the limits]
    #[arg(long, value_name = "M", value_delimiter = ',', allow_hyphen_values = true)]
    at: Vec<i64>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    channels: Channels,
}

#[derive(Debug, Serialize)]
struct Span {
    bits: usize,
    pr: f64,
    mean: f64,
    deviation: f64,
    lower: i64,
    upper: i64,
    states: usize,
    outside: f64,
}

impl Span {
    /// The limits for a span of `bits` that occurs `repeats` times in a frame (section 4.4).
    fn new(channel: Channel, bits: usize, repeats: usize, frame_pr: f64) -> Result<Self> {
        let pr = if repeats == 1 { frame_pr } else { -((-frame_pr).ln_1p() / repeats as f64).exp_m1() };
        let drift = Drift::new(channel, bits)?;
        let limits = drift.limits(pr)?;
        let (lower, upper, states, outside) = (limits.lower, limits.upper, limits.states(), limits.outside);
        Ok(Self { bits, pr, mean: drift.mean(), deviation: drift.deviation(), lower, upper, states, outside })
    }
}

pub(super) fn run(args: &Args) -> Outcome {
    let channel = args.channels.single()?;
    let sizes = match (args.n, args.symbols) {
        (Some(n), Some(symbols)) => {
            check_range("n", n, 1..=MAX_N)?;
            check_range("symbols", symbols, 1..=MAX_SYMBOLS)?;
            vec![(n * symbols, 1), (n, symbols), (1, n * symbols)]
        }
        _ => vec![(args.bits.map_or(0, |bits| usize::try_from(bits.0).unwrap_or(usize::MAX)), 1)],
    };
    let spans = sizes
        .into_iter()
        .map(|(bits, repeats)| Span::new(channel, bits, repeats, args.pr))
        .collect::<Result<Vec<_>>>()?;
    let drift = Drift::new(channel, spans[0].bits)?;
    let drifts = if args.at.is_empty() { (spans[0].lower..=spans[0].upper).collect() } else { args.at.clone() };
    if args.json {
        let distribution: Vec<_> =
            drifts.iter().map(|&m| json!({ "drift": m, "probability": drift.probability(m) })).collect();
        return print_json(
            &json!({ "pi": channel.pi(), "pd": channel.pd(), "limits": spans, "distribution": distribution }),
        );
    }
    let mut distribution = Table::new(["drift", "probability"]);
    drifts.iter().for_each(|&m| distribution.push([m.to_string(), format!("{:.6e}", drift.probability(m))]));
    let mut limits = Table::new(["bits", "mean", "deviation", "Pr", "lower", "upper", "states", "outside"]);
    for span in &spans {
        let (lower, upper, states) = (span.lower.to_string(), span.upper.to_string(), span.states.to_string());
        limits.push([
            span.bits.to_string(),
            short(span.mean),
            short(span.deviation),
            short(span.pr),
            lower,
            upper,
            states,
            short(span.outside),
        ]);
    }
    print_blocks([distribution, limits])
}
