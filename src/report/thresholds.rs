//! The report of thresholds.

use serde_json::{Value, json};

use super::answer::Answer;
use super::curves::{noise_gain, y_axis};
use super::numbers::{measured, ratio};
use super::page::Page;
use super::plot::{AxisKind, Marks, Plot, Series};
use super::records::{Record, interval};
use super::subject::{Figure, Publication, Report, merge_notice};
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

    /// How the first code stands to the one of the others that withstands the most.
    fn verdict(&self) -> String {
        let Target { measure, value } = self.target;
        let Some(((name, own), others)) = self.crossings.split_first() else {
            return "No threshold was found.".to_owned();
        };
        let place = measured(own.estimate, Measure::Ser);
        let reach = format!(
            "{name} reaches {measure} {value} at {} {place}",
            self.parameter
        );
        let Some((rival, best)) = others
            .iter()
            .max_by(|a, b| a.1.estimate.value.total_cmp(&b.1.estimate.value))
        else {
            return format!("{reach}.");
        };
        let ratio = own.estimate.over(best.estimate);
        if (ratio.low..=ratio.high).contains(&1.0) {
            format!("{reach}, and cannot be told from {rival}.")
        } else {
            format!("{reach}, and so {}.", noise_gain(ratio, rival))
        }
    }
}

impl Report for Thresholds {
    fn answer(&self) -> Answer {
        Answer {
            verdict: self.verdict(),
            remarks: Vec::new(),
            setting: format!("{} (95% intervals)", sweep::title(&self.sweep)),
            table: self.table(),
        }
    }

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

    fn publication(&self) -> Result<Option<Publication>> {
        let Target { measure, value } = self.target;
        let mut records = Vec::new();
        let mut series = Vec::new();
        for (name, crossing) in &self.crossings {
            let record = Record(
                json!({ "code": name, "measure": measure, "target": value, "parameter": self.parameter }),
            );
            records.push(record.with(interval(crossing.estimate)));
            let points = crossing
                .bracket
                .iter()
                .map(|probe| (probe.at, probe.counts.measure(measure)));
            series.push(Series::new(name, Marks::Measured(points.collect())));
        }
        let plot = Plot {
            x: (self.parameter.label(), AxisKind::Magnitude),
            y: y_axis(measure, self.sweep.systems[0].code().alphabet()),
            series,
        };
        let mut page = Page::new(
            format!("Thresholds at {measure} {value}"),
            self.answer(),
            Some(&plot),
        )?;
        page.notes
            .push("Each threshold lies between the two measurements that are drawn.".to_owned());
        let figures = vec![Figure::new(format!("threshold-{measure}"), plot)];
        Ok(Some(Publication::new(page, figures, records)))
    }
}
