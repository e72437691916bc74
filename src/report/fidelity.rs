//! How well the drift is tracked: the table, the JSON and the plots of fidelity.

use plotters::prelude::*;
use serde_json::json;

use super::Table;
use super::axis::Axis;
use super::canvas::{COLOURS, Canvas, Drawn, render};
use super::numbers::measured;
use super::records::{Record, interval};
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

/// The fidelity by position, and the drift posterior at the end of one frame.
pub(super) fn plots(fidelity: &Fidelity) -> Result<[String; 2]> {
    Ok([
        render(3, &|canvas| draw_fidelity(fidelity, canvas))?,
        render(3, &|canvas| draw_posterior(fidelity, canvas))?,
    ])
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

fn draw_fidelity(fidelity: &Fidelity, canvas: &Canvas) -> Drawn {
    let curves = Estimator::ALL.map(|estimator| smoothed(&fidelity.by_position(estimator)));
    let (xs, ys): (Vec<f64>, Vec<f64>) = curves.iter().flatten().copied().unzip();
    let mut chart = canvas.chart(
        Axis::spanning(POSITION, &xs, false),
        Axis::spanning("Fidelity", &ys, false),
    )?;
    for (line, curve) in curves.into_iter().enumerate() {
        let style = COLOURS[line].stroke_width(if line == 2 { 1 } else { 2 });
        chart.draw_series(LineSeries::new(curve, style))?;
        canvas.key(line, style, NAMES[line])?;
    }
    Ok(())
}

fn draw_posterior(fidelity: &Fidelity, canvas: &Canvas) -> Drawn {
    let mut cells = Vec::new();
    let mut viterbi = Vec::new();
    let mut truth = Vec::new();
    let mut drifts = Vec::new();
    for boundary in &fidelity.example {
        let x = boundary.index as f64;
        viterbi.push((x, boundary.viterbi as f64));
        truth.push((x, boundary.truth as f64));
        drifts.extend([boundary.viterbi, boundary.truth]);
        for &(drift, share) in &boundary.posterior {
            let corners = [-0.5, 0.5].map(|shift| (x + shift, drift as f64 + shift));
            cells.push(Rectangle::new(
                corners,
                COLOURS[0].mix(f64::from(share).sqrt()).filled(),
            ));
            drifts.push(drift);
        }
    }
    let xs: Vec<f64> = truth.iter().map(|&(x, _)| x).collect();
    let ys: Vec<f64> = drifts
        .iter()
        .flat_map(|&drift| [drift as f64 - 1.0, drift as f64 + 1.0])
        .collect();
    let mut chart = canvas.chart(
        Axis::spanning(POSITION, &xs, false),
        Axis::spanning("Drift", &ys, false),
    )?;
    chart.draw_series(cells)?;
    canvas.key(
        0,
        COLOURS[0].mix(0.7).stroke_width(8),
        "posterior: darker is likelier",
    )?;
    let thick = COLOURS[4].stroke_width(2);
    let thin = BLACK.stroke_width(1);
    chart.draw_series(LineSeries::new(viterbi, thick))?;
    chart.draw_series(LineSeries::new(truth, thin))?;
    canvas.key(1, thick, "Viterbi path")?;
    canvas.key(2, thin, "true path")
}
