//! How well the drift is tracked: the table, the JSON and the plots of fidelity.

use serde_json::json;

use super::Table;
use super::numbers::measured;
use super::page::Block;
use super::plot::{AxisKind, Marks, Plot, Series};
use super::records::{Record, interval};
use super::subject::Figure;
use super::sweep::channel_keys;
use crate::error::Result;
use crate::experiment::Tracking;
use crate::measure::{Estimator, Fidelity, Measure};

/// The most points on a curve. Beyond that, neighbouring positions are averaged.
const POINTS: usize = 100;

const POSITION: &str = "Symbols from the start";

/// Each estimator's name in tables, and its key in JSON.
const NAMES: [&str; 3] = ["sum-product", "Viterbi", "with long look-ahead"];
const KEYS: [&str; 3] = ["sum_product", "viterbi", "with_lookahead"];

pub(super) const TITLE: &str =
    "Fidelity: the share of drifts found exactly, at word boundaries, with the frame's end unknown";

pub(super) fn table(rows: &[Tracking]) -> Table {
    let mut table = Table::new(
        &[
            &["channel", "code", "frames"],
            &NAMES[..],
            &["suggested look-ahead"],
        ]
        .concat(),
    );
    for Tracking {
        name,
        channel,
        fidelity,
    } in rows
    {
        let [alone, viterbi, ample] =
            Estimator::ALL.map(|estimator| measured(fidelity.overall(estimator), Measure::Rate));
        let suggestion = fidelity
            .suggested_lookahead()
            .map_or("over half the frame".to_owned(), |symbols| {
                symbols.to_string()
            });
        table.push(&[
            channel,
            name,
            &fidelity.frames(),
            &alone,
            &viterbi,
            &ample,
            &suggestion,
        ]);
    }
    table
}

pub(super) fn record(row: &Tracking) -> Record {
    let fidelity = &row.fidelity;
    let mut record = Record(json!({ "code": row.name }))
        .with(channel_keys(row.channel))
        .with(json!({ "frames": fidelity.frames(), "suggested_lookahead": fidelity.suggested_lookahead() }));
    for (estimator, key) in Estimator::ALL.into_iter().zip(KEYS) {
        record.0[key] = interval(fidelity.overall(estimator));
        record.0[key]["by_position"] = fidelity.by_position(estimator).into();
    }
    record
}

/// The table, and the plots of each of its rows.
pub(super) fn blocks(rows: &[Tracking]) -> Result<Vec<Block>> {
    let note = "The share of word boundaries at which the drift is found exactly, when the frame's end is unknown. \
                The second plot of each pair is the end of one frame.";
    let mut blocks = vec![Block::Note(note.to_owned()), Block::Numbers(table(rows))];
    for row in rows {
        blocks.push(Block::Heading(format!("{} at {}", row.name, row.channel)));
        blocks.push(Block::plots(&[
            by_position(&row.fidelity),
            posterior(&row.fidelity),
        ])?);
    }
    Ok(blocks)
}

pub(super) fn figures(rows: &[Tracking]) -> Vec<Figure> {
    let mut figures = Vec::new();
    for (number, row) in (1..).zip(rows) {
        figures.push(Figure::new(
            format!("fidelity-{number}"),
            by_position(&row.fidelity),
        ));
        figures.push(Figure::new(
            format!("drift-{number}"),
            posterior(&row.fidelity),
        ));
    }
    figures
}

/// Means of neighbouring values, counted from the end, where the curves change fastest.
fn smoothed(values: &[f64]) -> Vec<(f64, f64)> {
    let size = values.len().div_ceil(POINTS);
    let mut points = Vec::new();
    for (number, chunk) in values.rchunks(size).enumerate() {
        let centre = (values.len() - number * size) as f64 - (chunk.len() - 1) as f64 / 2.0;
        points.push((centre, chunk.iter().sum::<f64>() / chunk.len() as f64));
    }
    points
}

fn by_position(fidelity: &Fidelity) -> Plot {
    let line = |(estimator, name)| {
        Series::new(
            name,
            Marks::Line(smoothed(&fidelity.by_position(estimator))),
        )
    };
    let series = Estimator::ALL.into_iter().zip(NAMES).map(line).collect();
    Plot::new(
        (POSITION, AxisKind::Linear),
        ("Fidelity", AxisKind::Linear),
        series,
    )
}

/// The drift's posterior at the end of one frame.
fn posterior(fidelity: &Fidelity) -> Plot {
    let mut cells = Vec::new();
    let mut viterbi = Vec::new();
    let mut truth = Vec::new();
    for boundary in &fidelity.example {
        let x = boundary.index as f64;
        viterbi.push((x, boundary.viterbi as f64));
        truth.push((x, boundary.truth as f64));
        for &(drift, share) in &boundary.posterior {
            cells.push(((x, drift as f64), f64::from(share)));
        }
    }
    let series = vec![
        Series::new("posterior: darker is likelier", Marks::Cells(cells)),
        Series::new("Viterbi path", Marks::Line(viterbi)),
        Series::new("true path", Marks::Reference(truth)),
    ];
    Plot::new(
        (POSITION, AxisKind::Linear),
        ("Drift", AxisKind::Linear),
        series,
    )
}
