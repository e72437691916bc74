//! A sweep as a title, tables, sentences and records.

use serde_json::{Value, json};

use super::numbers::{bursts, measured, ratio};
use super::records::Record;
use super::table::{Table, when};
use crate::channel::{Channel, Depth, Readout};
use crate::codec::{Framing, Streaming, System};
use crate::experiment::{Crossover, Point, Subject, Sweep};
use crate::formats::results::VERSION;
use crate::formats::values::{LookaheadText, listed, short};
use crate::inner::{BoundaryRule, DecoderKind};
use crate::key::Key;
use crate::measure::{Load, Measure, Verdict};

/// A warning names no more codes than this for their rates.
const MOST_RATES: usize = 5;

/// The setting in words.
pub(super) fn title(sweep: &Sweep) -> String {
    let shared = |describe: fn(&System) -> String| {
        let mut texts: Vec<String> = sweep.systems.iter().map(describe).collect();
        texts.dedup();
        texts.join(" or ")
    };
    let framing = match sweep.systems[0].framing() {
        Framing::Known => shared(|system| match system.strand() {
            Some(length) => format!("{} strand(s) of {length}", system.strands()),
            None => "known frame boundaries".to_owned(),
        }),
        Framing::Stream(Streaming {
            lookahead,
            rule,
            acquire,
            ..
        }) => {
            let start = when(acquire, " of unknown start");
            let rule = when(
                rule == BoundaryRule::Paper,
                " and the paper's boundary rule",
            );
            format!("a stream{start} with look-ahead {lookahead}{rule}")
        }
    };
    let bit_level = named(sweep).filter(|(_, system)| system.decoder() == DecoderKind::BitLevel);
    let bit_level: Vec<&String> = bit_level.map(|(name, _)| name).collect();
    let whose = when(
        bit_level.len() < sweep.names.len(),
        format!(" for {}", listed(&bit_level)),
    );
    let decoder = when(!bit_level.is_empty(), format!(", bit-level decoder{whose}"));
    if sweep.systems.iter().all(|system| system.outer().is_none()) {
        let symbols = shared(|system| system.symbols().to_string());
        return format!("Inner code alone, {symbols} symbols, {framing}{decoder}");
    }
    let outer = shared(|system| {
        system
            .outer()
            .map_or("no outer code".to_owned(), ToString::to_string)
    });
    let outer = if outer.matches(" or ").count() > 1 {
        "their outer codes".to_owned()
    } else {
        outer
    };
    let passes = shared(|system| match system.passes() {
        1 => "one pass".to_owned(),
        passes => format!("up to {passes} passes"),
    });
    format!("With {outer}, {passes}, {framing}{decoder}")
}

fn named(sweep: &Sweep) -> impl Iterator<Item = (&String, &System)> {
    sweep.names.iter().zip(&sweep.systems)
}

/// The error rates, and what the receiver had to do if there is a stream or more than one pass.
/// Each has one row for each point and system.
pub(super) fn tables(sweep: &Sweep) -> Vec<Table> {
    let (against, verdict) = match sweep.subject {
        Subject::Others => (format!("{} / first", sweep.measure), "this is"),
        Subject::First => (format!("first's {} / this", sweep.measure), "first is"),
    };
    let mut rates = Table::new(&[
        "channel",
        "code",
        "frames",
        "SER",
        "FER",
        "undetected",
        "rate",
        "achievable",
        "joint rate",
        &against,
        verdict,
    ]);
    let mut effort = Table::new(&[
        "channel",
        "code",
        "mean passes",
        "mean look-ahead",
        "resynchronisations",
        "error bursts",
    ]);
    let several = sweep.names.len() > 1;
    let stream = sweep.systems[0].framing() != Framing::Known;
    let passes = sweep.systems.iter().any(|system| system.passes() > 1);
    for point in &sweep.points {
        for (index, (system, counts)) in sweep.systems.iter().zip(point.counts()).enumerate() {
            let channel = when(index == 0, &point.readout);
            let name = when(several, &sweep.names[index]);
            let shown = |measure| measured(counts.measure(measure), measure);
            let rate = if several && sweep.measure != Measure::Rate {
                format!("{:.4}", counts.rate().value)
            } else {
                shown(Measure::Rate)
            };
            rates.push(&[
                &channel,
                &name,
                &counts.frames(),
                &shown(Measure::Ser),
                &shown(Measure::Fer),
                &when(system.outer().is_some(), counts.undetected_errors()),
                &rate,
                &when(
                    may_overstate_rate(system),
                    format!("{:.4}", counts.achievable_rate().value),
                ),
                &when(system.has_joint_rate(), shown(Measure::JointRate)),
                &when(
                    index > 0,
                    sweep.ratio(point, index).map(ratio).unwrap_or_default(),
                ),
                &when(index > 0, sweep.verdict(point, index)),
            ]);
            effort.push(&[
                &channel,
                &name,
                &when(passes, short(counts.mean_passes())),
                &when(stream, short(counts.mean_lookahead())),
                &when(stream, counts.resynchronisations()),
                &when(stream, bursts(counts.bursts())),
            ]);
        }
    }
    let tables = if stream || passes {
        vec![rates, effort]
    } else {
        vec![rates]
    };
    tables
        .into_iter()
        .map(Table::without_empty_columns)
        .collect()
}

/// Whether the posteriors can be surer than they should be: the bit-level decoder's, or those of a
/// stream that can slip by a period.
fn may_overstate_rate(system: &System) -> bool {
    let can_slip = system.framing() != Framing::Known && system.code().short_period().is_some();
    can_slip || system.decoder() == DecoderKind::BitLevel
}

/// One sentence for each system after the first, and one for each crossing.
pub(super) fn verdicts(sweep: &Sweep) -> Vec<String> {
    let parameter = sweep.parameter();
    let first = &sweep.names[0];
    let mut sentences = Vec::new();
    for (index, name) in sweep.names.iter().enumerate().skip(1) {
        let mut clauses = Vec::new();
        for verdict in [Verdict::Better, Verdict::Worse, Verdict::CannotTell] {
            let mut points = sweep.sorted();
            points.retain(|(_, point)| sweep.verdict(point, index) == verdict);
            if !points.is_empty() {
                clauses.push(format!(
                    "{verdict} at {parameter} {}",
                    listed(points.iter().map(|(at, _)| at))
                ));
            }
        }
        let pair = match sweep.subject {
            Subject::First => format!("{first} against {name}"),
            Subject::Others => format!("{name} against {first}"),
        };
        sentences.push(format!(
            "{pair}, by {}: {}.",
            sweep.measure,
            clauses.join("; ")
        ));
        sentences.extend(crossings(sweep, index));
    }
    sentences
}

/// One sentence for each crossing of system `index` with the first.
pub(super) fn crossings(sweep: &Sweep, index: usize) -> Vec<String> {
    let [name, first] = [&sweep.names[index], &sweep.names[0]];
    let parameter = sweep.parameter();
    let sentence = |Crossover { low, high, near }| {
        format!(
            "The curves of {name} and {first} cross between {parameter} {low} and {high}, near {}.",
            short(near)
        )
    };
    sweep.crossovers(index).into_iter().map(sentence).collect()
}

/// What could mislead a reader of this sweep.
pub(super) fn warnings(sweep: &Sweep) -> Vec<String> {
    let loads =
        Vec::from_iter(named(sweep).map(|(name, system)| (name.as_str(), Load::of(system))));
    let mut warnings = unlike_loads(&loads);
    warnings.extend(reused_recording(sweep));
    let streamed = sweep
        .points
        .iter()
        .map(|point| &point.counts()[0])
        .filter(|counts| counts.units() < counts.frames());
    if let Some(streams @ ..10) = streamed.map(|counts| counts.units()).min() {
        warnings.push(format!(
            "An interval rests on only {streams} independent stream(s), so it is wide. \
             Raise {} or lower {}.",
            Key("frames"),
            Key("stream_frames")
        ));
    }
    warnings
}

/// What makes codes, each with its name, hard to compare.
pub(super) fn unlike_loads(loads: &[(&str, Load)]) -> Vec<String> {
    let (first_name, first) = loads[0];
    let mut warnings = Vec::new();
    let mut rates: Vec<String> = Vec::new();
    for (name, load) in loads {
        if (load.code_rate / first.code_rate - 1.0).abs() > 1e-3 {
            rates.push(format!("{name} has {:.4}", load.code_rate));
        }
    }
    if rates.len() > MOST_RATES {
        rates = vec![format!("{} codes have others", rates.len())];
    }
    if !rates.is_empty() {
        rates.push(format!("{first_name} has {:.4}", first.code_rate));
        warnings.push(format!(
            "The code rates differ: {}. A lower rate makes fewer errors easier.",
            listed(rates)
        ));
    }
    if loads
        .iter()
        .any(|(_, load)| load.alphabet != first.alphabet)
    {
        let warning = "The channels differ: a binary code meets its errors per bit and a DNA code per \
                       letter, so their results and rates cannot be compared directly.";
        warnings.push(warning.to_owned());
    }
    warnings
}

fn reused_recording(sweep: &Sweep) -> Option<String> {
    let recorded = sweep.points.first()?.readout.recording()?.strands.len() as u64;
    let frames = sweep
        .points
        .iter()
        .map(|point| point.counts()[0].frames())
        .max()?;
    let strands = sweep.systems.iter().map(System::strands).max()? as u64;
    (frames.saturating_mul(strands) > recorded).then(|| {
        format!("The {recorded} recorded strands are played more than once, so the intervals hold for this recording alone.")
    })
}

/// One record for each point and system.
pub(super) fn records(sweep: &Sweep) -> Vec<Record> {
    let systems = 0..sweep.systems.len();
    sweep
        .points
        .iter()
        .flat_map(|point| systems.clone().map(|index| record(sweep, point, index)))
        .collect()
}

fn record(sweep: &Sweep, point: &Point, index: usize) -> Record {
    let system = &sweep.systems[index];
    let code = system.code();
    let counts = &point.counts()[index];
    let ratio = point
        .comparison
        .ratio(index, sweep.measure)
        .filter(|_| index > 0);
    let stream = if let Framing::Stream(streaming) = system.framing() {
        Some(streaming)
    } else {
        None
    };
    let bursts = stream.map(|_| counts.bursts());
    Record(json!({
        "version": VERSION,
        "stage": sweep.stage().to_string(),
        "code": sweep.names[index],
        "n": code.n(),
        "q": code.q(),
        "order": code.order(),
        "symbols": system.symbols(),
        "outer": system.outer().map(ToString::to_string),
        "passes": system.passes(),
        "lookahead": stream.map(|stream| LookaheadText(stream.lookahead)),
        "boundary": stream.map(|stream| stream.rule),
        "code_rate": system.code_rate(),
        "seed": sweep.seed,
    }))
    .with(channel_keys(point.channel()))
    .with(json!({
        "frames": counts.frames(),
        "units": counts.units(),
        "symbol_errors": counts.symbol_errors(),
        "frame_errors": counts.frame_errors(),
        "undetected_errors": counts.undetected_errors(),
    }))
    .with_interval("ser", counts.ser())
    .with_interval("fer", counts.fer())
    .with_interval("rate", counts.rate())
    .with(json!({
        "inner_ser": counts.inner_ser().value,
        "expected_ser": counts.expected_ser().value,
        "mean_passes": counts.mean_passes(),
        "measure": sweep.measure,
    }))
    .with_interval("ratio", ratio)
    .with(json!({ "verdict": ratio.map(|_| point.comparison.verdict(index, sweep.measure)) }))
    .with_interval(
        "joint_rate",
        system
            .has_joint_rate()
            .then(|| counts.measure(Measure::JointRate)),
    )
    .with(json!({ "decoder": system.decoder() }))
    .with_interval("achievable_rate", counts.achievable_rate())
    .with(json!({
        "mean_lookahead": stream.map(|_| counts.mean_lookahead()),
        "resynchronisations": stream.map(|_| counts.resynchronisations()),
        "bursts": bursts.map(|bursts| bursts.count()),
        "mean_burst": bursts.map(|bursts| bursts.mean()),
        "longest_burst": bursts.map(|bursts| bursts.longest()),
        "alphabet": code.alphabet(),
        "burst_lengths": bursts,
    }))
    .with(readout_keys(&point.readout, system.strand()))
    .with(json!({ "length": system.frame_length(), "origin": sweep.origins[index] }))
}

/// What the channel's probabilities leave out.
pub(super) fn readout_keys(readout: &Readout, strand: Option<usize>) -> Value {
    let (reads, coverage) = match readout.depth() {
        Depth::Fixed(reads) => (Some(reads), None),
        Depth::Poisson(mean) => (None, Some(mean)),
    };
    json!({
        "channel": readout.model().memory().map(|channel| channel.name()),
        "noise": readout.noise(),
        "reads": reads,
        "coverage": coverage,
        "loss": readout.loss(),
        "strand": strand,
        "replayed": readout.recording().is_some(),
    })
}

pub(super) fn channel_keys(channel: Channel) -> Value {
    json!({ "pi": channel.pi(), "pd": channel.pd(), "ps": channel.ps() })
}

/// The crossings of each system with the first.
pub(super) fn crossovers(sweep: &Sweep) -> Vec<Value> {
    let parameter = sweep.parameter().to_string();
    let mut found = Vec::new();
    for (index, name) in sweep.names.iter().enumerate().skip(1) {
        for Crossover { low, high, near } in sweep.crossovers(index) {
            found.push(json!({ "code": name, "parameter": parameter, "near": near, "low": low, "high": high }));
        }
    }
    found
}
