//! The report of braided codes over a Gaussian channel.

use serde_json::{Value, json};

use super::Table;
use super::numbers::{bursts, measured};
use super::page::{Figure, MeasurementPage, html};
use super::plot::{Curve, DECIBELS, Plot};
use super::records::Record;
use super::subject::{Publication, Report, merge_notice};
use crate::error::Result;
use crate::experiment::{AwgnPoint, Results};
use crate::measure::{AwgnCounts, Estimate, Measure};

const SETTING: &str = "BPSK over a Gaussian channel";

impl Report for Vec<AwgnPoint> {
    fn text(&self, results: &Results) -> Vec<String> {
        vec![
            format!(
                "{SETTING} (95% intervals, with the stream as their unit)\n{}",
                table(self)
            ),
            merge_notice(results),
        ]
    }

    fn json(&self, _: &Results) -> Value {
        json!({ "points": Vec::from_iter(self.iter().map(record)) })
    }

    fn publication(&self, results: &Results) -> Result<Option<Publication>> {
        let figures = vec![
            Figure {
                name: "awgn-ber".to_owned(),
                svg: plot(self, "Bit error rate", AwgnCounts::ber)?,
            },
            Figure {
                name: "awgn-bler".to_owned(),
                svg: plot(self, "Block error rate", AwgnCounts::bler)?,
            },
        ];
        let page = MeasurementPage {
            title: "Error rates of braided codes".to_owned(),
            command: &results.job.command,
            setting: SETTING,
            warnings: Vec::new(),
            verdict: None,
            tables: vec![table(self)],
            figures: &figures,
            note: "Intervals are 95%, with the stream as the independent unit.",
        };
        Ok(Some(Publication {
            html: html(&page)?,
            records: self.iter().map(record).collect(),
            figures,
        }))
    }
}

fn table(points: &[AwgnPoint]) -> Table {
    let mut table = Table::new(&[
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
    for AwgnPoint {
        recipe,
        decibels,
        counts,
    } in points
    {
        table.push(&[
            &format!("{decibels} dB"),
            recipe,
            &counts.blocks(),
            &measured(counts.ber(), Measure::Ser),
            &measured(counts.bler(), Measure::Ser),
            &measured(counts.iterations(), Measure::Ser),
            &format!("{:.4}", counts.mean_window()),
            &counts.resynchronisations(),
            &bursts(counts.bursts()),
        ]);
    }
    table
}

fn record(point: &AwgnPoint) -> Record {
    let counts = &point.counts;
    Record(json!({
        "code": point.recipe,
        "ebn0": point.decibels,
        "blocks": counts.blocks(),
        "streams": counts.streams(),
        "block_errors": counts.block_errors(),
        "mean_window": counts.mean_window(),
        "resynchronisations": counts.resynchronisations(),
        "burst_lengths": counts.bursts(),
    }))
    .with_interval("ber", counts.ber())
    .with_interval("bler", counts.bler())
    .with_interval("iterations", counts.iterations())
}

fn plot(points: &[AwgnPoint], y_label: &str, rate: fn(&AwgnCounts) -> Estimate) -> Result<String> {
    let mut curves: Vec<Curve> = Vec::new();
    for AwgnPoint { recipe: name, .. } in points {
        if curves.iter().all(|curve| curve.name != name) {
            let own = points.iter().filter(|point| point.recipe == *name);
            let mut points: Vec<_> = own
                .map(|point| (point.decibels, rate(&point.counts)))
                .collect();
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            curves.push(Curve { name, points });
        }
    }
    Plot {
        x_label: DECIBELS,
        y_label,
        logarithmic: true,
        curves,
    }
    .svg()
}
