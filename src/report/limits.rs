//! The report of information rates.

use serde_json::{Value, json};

use super::numbers::measured;
use super::page::{Figure, MeasurementPage, html};
use super::plot::{Curve, Plot};
use super::records::Record;
use super::subject::{Publication, Report, merge_notice};
use super::sweep::readout_keys;
use super::table::Table;
use crate::channel::Readout;
use crate::error::Result;
use crate::experiment::{Limits, Results};
use crate::measure::{Estimate, Limit, Measure, Parameter};

const RATE: &str = "information rate";

impl Limits {
    fn pairs(&self) -> impl Iterator<Item = (&Readout, &Limit)> {
        self.readouts
            .iter()
            .zip(self.points.iter().map(|(_, limit)| limit))
    }

    fn finite_rate(&self, limit: &Limit) -> Option<f64> {
        let (length, fer) = self.finite.filter(|_| limit.blocks() > 1)?;
        Some(limit.finite_rate(length, fer))
    }

    fn finite_name(&self) -> String {
        let name = |(length, fer)| format!("at length {length}, FER {fer}");
        self.finite.map(name).unwrap_or_default()
    }

    fn table(&self) -> Table {
        let finite = self.finite_name();
        let mut table = Table::new(&["channel", RATE, &finite, "input's change", "blocks"]);
        for (channel, limit) in self.pairs() {
            let finite = self.finite_rate(limit).map(|rate| format!("{rate:.4}"));
            table.push(&[
                channel,
                &measured(limit.rate(), Measure::Rate),
                &finite.unwrap_or_default(),
                &format!("{:.2}", limit.change()),
                &limit.blocks(),
            ]);
        }
        table.without_empty_columns()
    }

    /// What the figures are, and are not.
    fn meaning(&self) -> String {
        let mut text = "The information rate is that of a first-order Markov input: a lower bound on capacity.".to_owned();
        if let Some(strand) = self.pairs().find_map(|(_, limit)| limit.strand()) {
            text = format!(
                "The information rate is the joint decoder's estimate for uniform letters in strands of {strand}."
            );
        }
        if self.finite.is_some() {
            text += "\nThe rate at a length is the normal approximation, and no bound.";
        }
        text
    }

    fn records(&self, results: &Results) -> Vec<Record> {
        let record = |(readout, limit): (&Readout, &Limit)| {
            let channel = readout.mean();
            Record(json!({
                "pi": channel.pi(),
                "pd": channel.pd(),
                "ps": channel.ps(),
                "alphabet": results.job.options.alphabet(),
                "blocks": limit.blocks(),
                "change": limit.change(),
            }))
            .with_interval("information_rate", limit.rate())
            .with(json!({
                "dispersion": (limit.blocks() > 1).then(|| limit.dispersion()),
                "length": self.finite.map(|(length, _)| length),
                "fer": self.finite.map(|(_, fer)| fer),
                "finite_rate": self.finite_rate(limit),
            }))
            .with(readout_keys(readout, limit.strand()))
        };
        self.pairs().map(record).collect()
    }

    fn plot(&self) -> Result<String> {
        let parameter = Parameter::varied_in(self.readouts.iter());
        let curve = |name, rate: &dyn Fn(&Limit) -> Option<Estimate>| {
            let point = |(readout, limit)| Some((parameter.of(readout), rate(limit)?));
            let mut points: Vec<_> = self.pairs().filter_map(point).collect();
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            Curve { name, points }
        };
        let finite = format!("normal approximation {}", self.finite_name());
        let mut curves = vec![
            curve(RATE, &|limit| Some(limit.rate())),
            curve(&finite, &|limit| {
                self.finite_rate(limit).map(Estimate::exact)
            }),
        ];
        curves.retain(|curve| !curve.points.is_empty());
        let plot = Plot {
            x_label: &parameter.to_string(),
            y_label: "Rate",
            logarithmic: false,
            curves,
        };
        plot.svg()
    }
}

fn setting(results: &Results) -> String {
    let unit = results.job.options.alphabet().units().trim_end_matches('s');
    format!("Rates in bits for each {unit} sent (95% intervals)")
}

impl Report for Limits {
    fn text(&self, results: &Results) -> Vec<String> {
        vec![
            format!("{}\n{}", setting(results), self.table()),
            self.meaning(),
            merge_notice(results),
        ]
    }

    fn json(&self, results: &Results) -> Value {
        json!({ "points": self.records(results) })
    }

    fn publication(&self, results: &Results) -> Result<Option<Publication>> {
        let figures = vec![Figure {
            name: "limit-rate".to_owned(),
            svg: self.plot()?,
        }];
        let page = MeasurementPage {
            title: "Information rates".to_owned(),
            command: &results.job.command,
            setting: &setting(results),
            warnings: Vec::new(),
            verdict: None,
            tables: vec![self.table()],
            figures: &figures,
            note: &self.meaning(),
        };
        Ok(Some(Publication {
            html: html(&page)?,
            records: self.records(results),
            figures,
        }))
    }
}
