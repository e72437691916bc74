//! The report of braided codes over a Gaussian channel.

use serde_json::{Value, json};

use super::Table;
use super::answer::Answer;
use super::numbers::{bursts, measured};
use super::page::{Block, Page};
use super::plot::{AxisKind, Marks, Plot, Series};
use super::records::Record;
use super::subject::{Figure, Publication, Report, merge_notice};
use crate::error::Result;
use crate::experiment::{AwgnPoint, Results};
use crate::measure::{AwgnCounts, Estimate, Measure};

const SETTING: &str = "BPSK over a Gaussian channel";

/// A code's name, the Eb/N0, and an error rate there.
pub(super) type GaussianReading = (String, f64, Estimate);

pub(super) const BER: &str = "Bit error rate";

fn readings(points: &[AwgnPoint], rate: fn(&AwgnCounts) -> Estimate) -> Vec<GaussianReading> {
    points
        .iter()
        .map(|point| (point.recipe.clone(), point.decibels, rate(&point.counts)))
        .collect()
}

/// The answer for these bit error rates: that of the first code where it is lowest.
pub(super) fn answer(readings: &[GaussianReading]) -> Answer {
    let mut table = Table::new(&["Eb/N0", "code", "BER"]);
    for (name, decibels, ber) in readings {
        table.push(&[
            &format!("{decibels} dB"),
            name,
            &measured(*ber, Measure::Ser),
        ]);
    }
    let own = readings.iter().filter(|reading| reading.0 == readings[0].0);
    let verdict = match own.max_by(|a, b| a.1.total_cmp(&b.1)) {
        Some((name, decibels, ber)) => format!(
            "At {decibels} dB, the BER of {name} is {}.",
            measured(*ber, Measure::Ser)
        ),
        None => "No error rates were measured.".to_owned(),
    };
    Answer {
        verdict,
        remarks: Vec::new(),
        setting: format!("{SETTING} (95% intervals, with the stream as their unit)"),
        table,
    }
}

impl Report for Vec<AwgnPoint> {
    fn answer(&self) -> Answer {
        answer(&readings(self, AwgnCounts::ber))
    }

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

    fn publication(&self) -> Result<Option<Publication>> {
        let bits = plot(&readings(self, AwgnCounts::ber), BER);
        let blocks = plot(&readings(self, AwgnCounts::bler), "Block error rate");
        let mut page = Page::new("Error rates of braided codes", self.answer(), Some(&bits))?;
        page.add(
            "Blocks and effort",
            vec![Block::plots([&blocks])?, Block::Numbers(table(self))],
        );
        let figures = vec![
            Figure::new("awgn-ber", bits),
            Figure::new("awgn-bler", blocks),
        ];
        Ok(Some(Publication::new(
            page,
            figures,
            self.iter().map(record).collect(),
        )))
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

pub(super) fn plot(readings: &[GaussianReading], y_label: &str) -> Plot {
    let mut series: Vec<Series> = Vec::new();
    for (name, ..) in readings {
        if series.iter().all(|series| series.name != *name) {
            let own = readings.iter().filter(|reading| reading.0 == *name);
            let mut points = Vec::from_iter(own.map(|&(_, decibels, rate)| (decibels, rate)));
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            series.push(Series::new(name, Marks::Measured(points)));
        }
    }
    Plot::new(
        ("Eb/N0 (dB)", AxisKind::Linear),
        (y_label, AxisKind::ErrorRate),
        series,
    )
}
