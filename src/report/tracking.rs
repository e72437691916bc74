//! How well the drift is tracked: the table, the JSON and the plots of fidelity.

use plotters::prelude::*;
use serde_json::{Value, json};

use super::Table;
use super::axis::Axis;
use super::numbers::measured;
use super::plot::{COLOURS, Canvas, Drawn, render};
use crate::channel::Channel;
use crate::error::Result;
use crate::measure::{Estimator, Fidelity, Measure};

/// The most points on a curve. Beyond that, neighbouring positions are averaged.
const POINTS: usize = 100;

/// The fidelity of one code over one channel.
#[derive(Debug, Clone)]
pub(crate) struct Tracking {
    pub name: String,
    pub channel: Channel,
    pub fidelity: Fidelity,
}

pub(crate) const TITLE: &str =
    "Fidelity: the share of drifts found exactly, at word boundaries, with the frame's end unknown";

/// Its name in tables, and its key in JSON.
fn names(estimator: Estimator) -> (&'static str, &'static str) {
    match estimator {
        Estimator::SumProduct => ("sum-product", "sum_product"),
        Estimator::Viterbi => ("Viterbi", "viterbi"),
        Estimator::LookAhead => ("with long look-ahead", "with_lookahead"),
    }
}

pub(crate) fn table(all: &[Tracking]) -> Table {
    let estimators = Estimator::ALL.map(|estimator| names(estimator).0);
    let mut table = Table::new(
        ["channel", "code", "frames"]
            .into_iter()
            .chain(estimators)
            .chain(["suggested look-ahead"]),
    );
    for Tracking {
        name,
        channel,
        fidelity,
    } in all
    {
        let values =
            Estimator::ALL.map(|estimator| measured(fidelity.overall(estimator), Measure::Rate));
        let suggestion = fidelity
            .suggested_lookahead()
            .map_or("over half the frame".to_owned(), |symbols| {
                symbols.to_string()
            });
        table.push(
            [
                channel.to_string(),
                name.clone(),
                fidelity.frames().to_string(),
            ]
            .into_iter()
            .chain(values)
            .chain([suggestion]),
        );
    }
    table
}

impl Tracking {
    pub fn json(&self) -> Value {
        let Self {
            name,
            channel,
            fidelity,
        } = self;
        let mut document = json!({
            "code": name, "pi": channel.pi(), "pd": channel.pd(), "ps": channel.ps(),
            "frames": fidelity.frames(), "suggested_lookahead": fidelity.suggested_lookahead(),
        });
        for estimator in Estimator::ALL {
            let (overall, by_position) =
                (fidelity.overall(estimator), fidelity.by_position(estimator));
            document[names(estimator).1] = json!({ "value": overall.value, "low": overall.low, "high": overall.high, "by_position": by_position });
        }
        document
    }

    /// The fidelity by position, and the drift posterior at the end of one frame.
    pub fn plots(&self) -> Result<[String; 2]> {
        Ok([
            render(3, |canvas| self.draw_fidelity(canvas))?,
            render(3, |canvas| self.draw_posterior(canvas))?,
        ])
    }

    fn draw_fidelity(&self, canvas: &Canvas) -> Drawn {
        let curves = Estimator::ALL.map(|estimator| {
            let values = self.fidelity.by_position(estimator);
            // Counted from the end, where the curves change fastest.
            let size = values.len().div_ceil(POINTS);
            let mean = |(number, chunk): (usize, &[f64])| {
                let centre = (values.len() - number * size) as f64 - (chunk.len() - 1) as f64 / 2.0;
                (centre, chunk.iter().sum::<f64>() / chunk.len() as f64)
            };
            values
                .rchunks(size)
                .enumerate()
                .map(mean)
                .collect::<Vec<_>>()
        });
        let axis =
            |pick: fn(&(f64, f64)) -> f64| Axis::spanning(curves.iter().flatten().map(pick), false);
        let mut chart = canvas.chart(
            (axis(|point| point.0), "Symbols from the start"),
            (axis(|point| point.1), "Fidelity"),
        )?;
        for (line, (curve, estimator)) in curves.iter().zip(Estimator::ALL).enumerate() {
            let style = COLOURS[line].stroke_width(if line == 2 { 1 } else { 2 });
            chart.draw_series(LineSeries::new(curve.iter().copied(), style))?;
            canvas.key(line, style, names(estimator).0)?;
        }
        Ok(())
    }

    fn draw_posterior(&self, canvas: &Canvas) -> Drawn {
        let example = &self.fidelity.example;
        let drifts = example.iter().flat_map(|at| {
            at.posterior
                .iter()
                .map(|cell| cell.0)
                .chain([at.truth, at.viterbi])
        });
        let y_axis = Axis::spanning(
            drifts.flat_map(|drift| [drift as f64 - 1.0, drift as f64 + 1.0]),
            false,
        );
        let x_axis = Axis::spanning(example.iter().map(|at| at.index as f64), false);
        let mut chart = canvas.chart((x_axis, "Symbols from the start"), (y_axis, "Drift"))?;
        for at in example {
            chart.draw_series(at.posterior.iter().map(|&(drift, share)| {
                let corner = |shift: f64| (at.index as f64 + shift, drift as f64 + shift);
                Rectangle::new(
                    [corner(-0.5), corner(0.5)],
                    COLOURS[0].mix(f64::from(share).sqrt()).filled(),
                )
            }))?;
        }
        canvas.key(
            0,
            COLOURS[0].mix(0.7).stroke_width(8),
            "posterior: darker is likelier",
        )?;
        let (viterbi, truth) = (COLOURS[4].stroke_width(2), BLACK.stroke_width(1));
        chart.draw_series(LineSeries::new(
            example
                .iter()
                .map(|at| (at.index as f64, at.viterbi as f64)),
            viterbi,
        ))?;
        chart.draw_series(LineSeries::new(
            example.iter().map(|at| (at.index as f64, at.truth as f64)),
            truth,
        ))?;
        canvas.key(1, viterbi, "Viterbi path")?;
        canvas.key(2, truth, "true path")
    }
}
