//! `drift`: the exact drift distribution, the state limits, and the work that they imply.

use serde::Serialize;
use serde_json::json;

use super::console::Console;
use super::flags::{Flags, flags};
use super::inputs::mean_channel;
use super::output::{CliResult, print_blocks, print_json};
use crate::channel::{Channel, Drift, DriftLimits};
use crate::code::{Alphabet, MAX_N};
use crate::error::{Result, check_range};
use crate::experiment::Group;
use crate::formats::values::{Count, short};
use crate::inner::MAX_SYMBOLS;
use crate::report::Table;

#[derive(Debug, clap::Args)]
#[command(args = flags(&[Group::Channel]))]
pub(super) struct Args {
    /// The number of bits sent, T
    #[arg(
        long,
        value_name = "T",
        required_unless_present = "n",
        conflicts_with = "n"
    )]
    bits: Option<Count>,
    /// The codeword length; with --symbols, gives the limits for a frame, a word and a bit
    #[arg(long, requires = "symbols")]
    n: Option<usize>,
    /// The block length N
    #[arg(long, value_name = "N", requires = "n")]
    symbols: Option<usize>,
    /// The number of symbols, to count the operations of decoding one frame
    #[arg(long, requires = "n")]
    q: Option<usize>,
    /// The chance allowed for a drift outside the limits
    #[arg(long, default_value = "1e-10")]
    pr: f64,
    /// Show the probability of these drifts only [default: all within the limits]
    #[arg(
        long,
        value_name = "M",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    at: Vec<i64>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: Flags,
}

#[derive(Debug, Serialize)]
struct DriftSpan {
    bits: usize,
    pr: f64,
    mean: f64,
    deviation: f64,
    #[serde(flatten)]
    exact: StateLimits,
    gaussian: StateLimits,
}

#[derive(Debug, Serialize)]
struct StateLimits {
    lower: i64,
    upper: i64,
    states: usize,
    outside: f64,
}

impl From<DriftLimits> for StateLimits {
    fn from(limits: DriftLimits) -> Self {
        Self {
            lower: limits.lower,
            upper: limits.upper,
            states: limits.states(),
            outside: limits.outside,
        }
    }
}

/// One row of Briffa 2014, Table 2.
#[derive(Debug, Serialize)]
struct Cost {
    algorithm: &'static str,
    /// The value of the table's expression.
    operations: f64,
    /// The same with three for each node of a lattice, as in Figure 3.
    multiplications: f64,
}

/// The table for `q` symbols, from the limits for a frame, a word and a bit.
fn costs(q: usize, frame: &DriftSpan, word: &DriftSpan, bit: &DriftSpan) -> Vec<Cost> {
    let m_tau = frame.exact.states as f64;
    let m_n = word.exact.states as f64;
    let m_1 = bit.exact.states as f64;
    let n = word.bits as f64;
    let lower = word.exact.lower as f64;
    let upper = word.exact.upper as f64;
    let cost = |algorithm, each: f64, factor: f64| {
        let operations = (frame.bits / word.bits * q) as f64 * m_tau * each;
        Cost {
            algorithm,
            operations,
            multiplications: factor * operations,
        }
    };
    vec![
        cost("A, original", n * m_n * m_n * m_1, 1.0),
        cost("B, batch computation", n * m_n * m_1, 1.0),
        cost("C, lattice receiver", n * (n + upper), 3.0),
        cost(
            "D, corridor constraint",
            n * m_n - (lower * lower - lower) / 2.0,
            3.0,
        ),
    ]
}

impl DriftSpan {
    /// The limits for a span of `bits` that occurs `repeats` times in a frame (section 4.4).
    fn new(channel: Channel, bits: usize, repeats: usize, frame_pr: f64) -> Result<Self> {
        let pr = if repeats == 1 {
            frame_pr
        } else {
            -((-frame_pr).ln_1p() / repeats as f64).exp_m1()
        };
        let drift = Drift::new(channel, bits)?;
        Ok(Self {
            bits,
            pr,
            mean: drift.mean(),
            deviation: drift.deviation(),
            exact: drift.limits(pr)?.into(),
            gaussian: drift.gaussian_limits(pr)?.into(),
        })
    }
}

pub(super) fn run(args: &Args, console: &Console) -> CliResult {
    let channel = mean_channel(&args.options, console)?;
    let span = |bits, repeats| DriftSpan::new(channel, bits, repeats, args.pr);
    let spans = if let Some((n, symbols)) = args.n.zip(args.symbols) {
        check_range("n", n, 1..=MAX_N)?;
        check_range("symbols", symbols, 1..=MAX_SYMBOLS)?;
        if let Some(q) = args.q {
            Alphabet::Binary.check_size(n, q, 1)?;
        }
        vec![
            span(n * symbols, 1)?,
            span(n, symbols)?,
            span(1, n * symbols)?,
        ]
    } else {
        vec![span(
            args.bits
                .map_or(0, |bits| usize::try_from(bits.0).unwrap_or(usize::MAX)),
            1,
        )?]
    };
    let whole = &spans[0];
    let drift = Drift::new(channel, whole.bits)?;
    let drifts = if args.at.is_empty() {
        (whole.exact.lower..=whole.exact.upper).collect()
    } else {
        args.at.clone()
    };
    let costs = match (args.q, &spans[..]) {
        (Some(q), [frame, word, bit]) => costs(q, frame, word, bit),
        _ => Vec::new(),
    };
    if args.json {
        let distribution = drifts
            .iter()
            .map(|&m| json!({ "drift": m, "probability": drift.probability(m) }));
        return print_json(json!({
            "pi": channel.pi(),
            "pd": channel.pd(),
            "limits": spans,
            "complexity": costs,
            "distribution": Vec::from_iter(distribution),
        }));
    }
    let mut distribution = Table::new(&["drift", "probability"]);
    for m in drifts {
        distribution.push(&[&m, &format!("{:.6e}", drift.probability(m))]);
    }
    let mut limits = Table::new(&[
        "bits",
        "mean",
        "deviation",
        "Pr",
        "limits",
        "lower",
        "upper",
        "states",
        "outside",
    ]);
    for span in &spans {
        for (kind, found) in [("exact", &span.exact), ("Gaussian", &span.gaussian)] {
            limits.push(&[
                &span.bits,
                &short(span.mean),
                &short(span.deviation),
                &short(span.pr),
                &kind,
                &found.lower,
                &found.upper,
                &found.states,
                &short(found.outside),
            ]);
        }
    }
    let mut work = Table::new(&["algorithm", "operations a frame", "multiplications"]);
    for cost in costs {
        work.push(&[
            &cost.algorithm,
            &short(cost.operations),
            &short(cost.multiplications),
        ]);
    }
    let mut tables = vec![distribution, limits, work];
    tables.retain(|table| !table.rows.is_empty());
    print_blocks(&tables)
}
