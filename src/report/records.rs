//! Results for other programs: JSON and CSV share one record.

use serde::Serialize;
use serde_json::{Value, json};

use super::{Contender, Stage, Sweep, verdicts};
use crate::code::{Alphabet, Constituent, Word};
use crate::codec::Framing;
use crate::distance::{Spectra, deletions_corrected};
use crate::error::{Result, unwritable};
use crate::formats::values::LookaheadText;
use crate::inner::{BoundaryRule, DecoderKind};
use crate::measure::{Counts, Measure, Verdict};

/// The version of the results format.
pub(crate) const VERSION: u32 = 1;

/// How the CSV starts, with records and without.
pub(crate) const CSV_SIGNATURES: [&str; 2] =
    ["version,stage,code,n,q,order,symbols,outer,", "version\n"];

/// One system at one channel.
#[derive(Debug, Clone, Serialize)]
struct Record {
    version: u32,
    stage: Stage,
    code: String,
    n: usize,
    q: usize,
    order: usize,
    symbols: usize,
    outer: Option<String>,
    passes: usize,
    lookahead: Option<LookaheadText>,
    boundary: Option<BoundaryRule>,
    code_rate: f64,
    seed: u64,
    pi: f64,
    pd: f64,
    ps: f64,
    frames: u64,
    units: u64,
    symbol_errors: u64,
    frame_errors: u64,
    undetected_errors: u64,
    ser: f64,
    ser_low: f64,
    ser_high: f64,
    fer: f64,
    fer_low: f64,
    fer_high: f64,
    rate: f64,
    rate_low: f64,
    rate_high: f64,
    inner_ser: f64,
    expected_ser: f64,
    mean_passes: f64,
    measure: Measure,
    ratio: Option<f64>,
    ratio_low: Option<f64>,
    ratio_high: Option<f64>,
    verdict: Option<Verdict>,
    joint_rate: Option<f64>,
    joint_rate_low: Option<f64>,
    joint_rate_high: Option<f64>,
    decoder: DecoderKind,
    achievable_rate: f64,
    achievable_rate_low: f64,
    achievable_rate_high: f64,
    mean_lookahead: Option<f64>,
    resynchronisations: Option<u64>,
    bursts: Option<u64>,
    mean_burst: Option<f64>,
    longest_burst: Option<u64>,
    alphabet: Alphabet,
}

/// The records of a sweep, point by point.
fn records(sweep: &Sweep) -> Vec<Record> {
    let mut records = Vec::new();
    for (channel, comparison) in &sweep.points {
        for (index, (system, counts)) in sweep.systems.iter().zip(comparison.counts()).enumerate() {
            let (code, ser, fer, rate) = (system.code(), counts.ser(), counts.fer(), counts.rate());
            let ratio = comparison.ratio(index, sweep.measure).filter(|_| index > 0);
            let joint = system
                .has_joint_rate()
                .then(|| counts.measure(Measure::JointRate));
            let achievable = counts.achievable_rate();
            let finite = |value: Option<f64>| value.filter(|value| value.is_finite());
            let (lookahead, boundary) = match system.framing() {
                Framing::Known => (None, None),
                Framing::Stream(streaming) => (
                    Some(LookaheadText(streaming.lookahead)),
                    Some(streaming.rule),
                ),
            };
            records.push(Record {
                version: VERSION,
                stage: sweep.stage(),
                code: sweep.names[index].clone(),
                n: code.n(),
                q: code.q(),
                order: code.order(),
                symbols: system.symbols(),
                outer: system.outer().map(ToString::to_string),
                passes: system.passes(),
                lookahead,
                boundary,
                code_rate: system.code_rate(),
                seed: sweep.seed,
                pi: channel.pi(),
                pd: channel.pd(),
                ps: channel.ps(),
                frames: counts.frames(),
                units: counts.units(),
                symbol_errors: counts.symbol_errors(),
                frame_errors: counts.frame_errors(),
                undetected_errors: counts.undetected_errors(),
                ser: ser.value,
                ser_low: ser.low,
                ser_high: ser.high,
                fer: fer.value,
                fer_low: fer.low,
                fer_high: fer.high,
                rate: rate.value,
                rate_low: rate.low,
                rate_high: rate.high,
                inner_ser: counts.inner_ser().value,
                expected_ser: counts.expected_ser().value,
                mean_passes: counts.mean_passes(),
                measure: sweep.measure,
                ratio: finite(ratio.map(|ratio| ratio.value)),
                ratio_low: finite(ratio.map(|ratio| ratio.low)),
                ratio_high: finite(ratio.map(|ratio| ratio.high)),
                verdict: ratio.map(|_| comparison.verdict(index, sweep.measure)),
                joint_rate: joint.map(|joint| joint.value),
                joint_rate_low: joint.map(|joint| joint.low),
                joint_rate_high: joint.map(|joint| joint.high),
                decoder: system.decoder(),
                achievable_rate: achievable.value,
                achievable_rate_low: achievable.low,
                achievable_rate_high: achievable.high,
                mean_lookahead: lookahead.map(|_| counts.mean_lookahead()),
                resynchronisations: lookahead.map(|_| counts.resynchronisations()),
                bursts: lookahead.map(|_| counts.bursts().count()),
                mean_burst: lookahead.map(|_| counts.bursts().mean()),
                longest_burst: lookahead.map(|_| counts.bursts().longest()),
                alphabet: code.alphabet(),
            });
        }
    }
    records
}

/// The records of a sweep as JSON, which also has room for the number of bursts of each length.
pub(crate) fn points(sweep: &Sweep) -> Vec<Value> {
    let counts = sweep
        .points
        .iter()
        .flat_map(|(_, comparison)| comparison.counts());
    let point = |(record, counts): (Record, &Counts)| {
        let mut point = json!(record);
        point["burst_lengths"] = json!(record.bursts.map(|_| counts.bursts()));
        point
    };
    records(sweep).into_iter().zip(counts).map(point).collect()
}

/// A constituent's words and spectra.
pub(crate) fn constituent(constituent: &Constituent) -> Value {
    let Spectra { pairs, paths } = Spectra::of(constituent);
    json!({
        "words": constituent.words().iter().map(Word::to_string).collect::<Vec<_>>(),
        "min_distance": pairs.min_distance(),
        "deletions": deletions_corrected(constituent),
        "pairs": pairs,
        "paths": paths,
    })
}

/// A code under comparison.
pub(crate) fn contender(Contender { name, code, .. }: &Contender) -> Value {
    let constituents: Vec<Value> = code.constituents().iter().map(constituent).collect();
    json!({ "name": name, "n": code.n(), "q": code.q(), "order": code.order(), "constituents": constituents })
}

/// The crossings of each system with the first.
pub(crate) fn crossovers(sweep: &Sweep) -> Vec<Value> {
    let mut found = Vec::new();
    for (index, name) in sweep.names.iter().enumerate().skip(1) {
        for verdicts::Crossover { low, high, near } in verdicts::crossovers(sweep, index) {
            found.push(
                json!({ "code": name, "parameter": sweep.parameter().0, "near": near, "low": low, "high": high }),
            );
        }
    }
    found
}

/// Every record, under a header line. With no records, only the version column's name.
pub(crate) fn csv(sweeps: &[Sweep]) -> Result<Vec<u8>> {
    if sweeps.is_empty() {
        return Ok(b"version\n".to_vec());
    }
    let mut writer = csv::Writer::from_writer(Vec::new());
    for mut record in sweeps.iter().flat_map(records) {
        // A spreadsheet would run a name that starts like a formula.
        if record.code.starts_with(['=', '+', '-', '@']) {
            record.code.insert(0, '\'');
        }
        writer
            .serialize(record)
            .map_err(|error| unwritable(&error))?;
    }
    writer.into_inner().map_err(|error| unwritable(&error))
}
