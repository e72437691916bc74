//! The report of information rates.

use serde_json::{Value, json};

use super::answer::Answer;
use super::curves::{unit_sent, y_axis};
use super::numbers::measured;
use super::page::Page;
use super::plot::{AxisKind, Marks, Plot, Series};
use super::records::Record;
use super::subject::{Figure, Publication, Report, merge_notice};
use super::sweep::readout_keys;
use super::table::Table;
use crate::channel::Readout;
use crate::code::Alphabet;
use crate::error::Result;
use crate::experiment::{Limits, Results};
use crate::measure::{Anchor, Limit, Measure, Parameter};

const RATE: &str = "information rate";

impl Limits {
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

    pub(super) fn records(&self) -> Vec<Record> {
        let record = |(readout, limit): (&Readout, &Limit)| {
            let channel = readout.mean();
            Record(json!({
                "pi": channel.pi(),
                "pd": channel.pd(),
                "ps": channel.ps(),
                "alphabet": self.alphabet,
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

    fn plot(&self) -> Plot {
        let mut plot = rates_plot(&[(RATE.to_owned(), self.anchors())]);
        let parameter = Parameter::varied_in(self.readouts.iter());
        let point = |(readout, limit)| Some((parameter.of(readout), self.finite_rate(limit)?));
        let mut points: Vec<_> = self.pairs().filter_map(point).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        if !points.is_empty() {
            plot.series.push(Series::exact(
                format!("approximation {}", self.finite_name()),
                points,
            ));
        }
        plot
    }

    fn setting(&self) -> String {
        let unit = self.alphabet.units().trim_end_matches('s');
        format!("Rates in bits for each {unit} sent (95% intervals)")
    }
}

/// The information rates of each list, under its name.
pub(super) fn rates_plot(lists: &[(String, Vec<Anchor>)]) -> Plot {
    let anchors = || lists.iter().flat_map(|(_, anchors)| anchors);
    let parameter = Parameter::varied_among(&Vec::from_iter(
        anchors().map(|anchor| anchor.channel.clone()),
    ));
    let series = |(name, anchors): &(String, Vec<Anchor>)| {
        let mut points = Vec::from_iter(
            anchors
                .iter()
                .map(|anchor| (parameter.at(&anchor.channel), anchor.rate)),
        );
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        Series::new(name, Marks::Measured(points))
    };
    let alphabet = anchors()
        .next()
        .map_or(Alphabet::Binary, |anchor| anchor.alphabet);
    Plot {
        x: (parameter.label(), AxisKind::Magnitude),
        y: y_axis(Measure::Rate, alphabet),
        series: lists.iter().map(series).collect(),
    }
}

/// What one channel carries, as the start of a sentence.
pub(super) fn carried(anchor: &Anchor) -> String {
    let rate = measured(anchor.rate, Measure::Rate);
    format!(
        "At {}, the information rate is {rate} bit for each {}",
        anchor.channel,
        unit_sent(anchor.alphabet)
    )
}

impl Report for Limits {
    fn answer(&self) -> Answer {
        let verdict = match self.anchors().first().zip(self.points.first()) {
            Some((anchor, (_, limit))) => {
                let finite = self
                    .finite_rate(limit)
                    .map(|rate| format!(", and about {rate:.4} {}", self.finite_name()));
                format!("{}{}.", carried(anchor), finite.unwrap_or_default())
            }
            None => "No limit was measured.".to_owned(),
        };
        Answer {
            verdict,
            remarks: self.meaning().lines().map(str::to_owned).collect(),
            setting: self.setting(),
            table: self.table(),
        }
    }

    fn text(&self, results: &Results) -> Vec<String> {
        vec![
            format!("{}\n{}", self.setting(), self.table()),
            self.meaning(),
            merge_notice(results),
        ]
    }

    fn json(&self, _: &Results) -> Value {
        json!({ "points": self.records() })
    }

    fn publication(&self) -> Result<Option<Publication>> {
        let plot = self.plot();
        let page = Page::new("Information rates", self.answer(), Some(&plot))?;
        Ok(Some(Publication::new(
            page,
            vec![Figure::new("limit-rate", plot)],
            self.records(),
        )))
    }
}
