//! The report of thresholds.

use serde_json::{Value, json};

use super::numbers::{measured, ratio};
use super::page::{Figure, MeasurementPage, html};
use super::plot::Curve;
use super::records::{Record, interval};
use super::subject::{Publication, Report, merge_notice};
use super::sweep;
use super::table::{Table, when};
use crate::error::Result;
use crate::experiment::{Results, Thresholds};
use crate::measure::{Measure, Probe, Target};

impl Thresholds {
    fn table(&self) -> Table {
        let Target { measure, value } = self.target;
        let parameter = self.parameter;
        let mut table = Table::new(&[
            "code",
            &format!("{parameter} at {measure} {value}"),
            &format!("{parameter} / first"),
        ]);
        for (index, (name, crossing)) in self.crossings.iter().enumerate() {
            let against = ratio(crossing.estimate.over(self.crossings[0].1.estimate));
            table.push(&[
                name,
                &measured(crossing.estimate, Measure::Ser),
                &when(index > 0, against),
            ]);
        }
        table.without_empty_columns()
    }
}

impl Report for Thresholds {
    fn text(&self, results: &Results) -> Vec<String> {
        vec![
            format!(
                "{} (95% intervals)\n{}",
                sweep::title(&self.sweep),
                self.table()
            ),
            merge_notice(results),
        ]
    }

    fn json(&self, _: &Results) -> Value {
        let measure = self.target.measure;
        let point = |Probe { at, counts }: &Probe| {
            Record(json!({ "at": at, "frames": counts.frames() }))
                .with(interval(counts.measure(measure)))
        };
        let mut thresholds = Vec::new();
        for (name, crossing) in &self.crossings {
            let record = Record(json!({ "code": name })).with(interval(crossing.estimate));
            thresholds
                .push(record.with(json!({ "bracket": crossing.bracket.each_ref().map(point) })));
        }
        json!({
            "measure": measure,
            "target": self.target.value,
            "parameter": self.parameter,
            "thresholds": thresholds,
        })
    }

    fn warnings(&self) -> Vec<String> {
        sweep::warnings(&self.sweep)
    }

    fn publication(&self, results: &Results) -> Result<Option<Publication>> {
        let Target { measure, value } = self.target;
        let mut records = Vec::new();
        let mut curves = Vec::new();
        for (name, crossing) in &self.crossings {
            let record = Record(
                json!({ "code": name, "measure": measure, "target": value, "parameter": self.parameter }),
            );
            records.push(record.with(interval(crossing.estimate)));
            let points = crossing
                .bracket
                .iter()
                .map(|probe| (probe.at, probe.counts.measure(measure)));
            curves.push(Curve {
                name,
                points: points.collect(),
            });
        }
        let svg = sweep::plot_of(&self.sweep, self.parameter, measure, curves)?;
        let figures = vec![Figure {
            name: format!("threshold-{measure}"),
            svg,
        }];
        let page = MeasurementPage {
            title: format!("Thresholds at {measure} {value}"),
            command: &results.job.command,
            setting: &sweep::title(&self.sweep),
            warnings: self.warnings(),
            verdict: None,
            tables: vec![self.table()],
            figures: &figures,
            note: "Intervals are 95%. Each threshold lies between the two measurements that are drawn.",
        };
        Ok(Some(Publication {
            html: html(&page)?,
            records,
            figures,
        }))
    }
}
