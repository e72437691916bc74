//! The page and the answer for earlier runs.

use std::path::Path;

use serde_json::json;

use super::runs::{self, EarlierRun, Panel};
use crate::error::{Result, refuse};
use crate::formats::Noted;
use crate::formats::destination::check_apart;
use crate::formats::keyed::to_json;
use crate::formats::results::VERSION;
use crate::formats::values::listed;
use crate::measure::Measure;
use crate::report::answer::Answer;
use crate::report::numbers::measured;
use crate::report::page::{Block, Page};
use crate::report::places::ReportFiles;
use crate::report::plot::Plot;
use crate::report::screen::screen;
use crate::report::subject::{Figure, Publication};
use crate::report::table::Table;
use crate::report::{awgn, curves, limits, sweep};

/// The results of earlier runs, side by side. Nothing is measured again. Verdicts are about the first
/// code of the first run.
#[derive(Debug)]
pub struct Overview {
    runs: Vec<EarlierRun>,
    /// There is at least one, and the page opens with it.
    exhibits: Vec<Exhibit>,
}

/// Results of one kind.
#[derive(Debug)]
struct Exhibit {
    title: String,
    answer: Answer,
    plot: Option<Plot>,
    notes: Vec<String>,
    warnings: Vec<String>,
    /// Every number, if the answer's table has only some.
    readings: Option<Table>,
}

impl Exhibit {
    fn new(title: &str, answer: Answer, plot: Option<Plot>) -> Self {
        Self {
            title: title.to_owned(),
            answer,
            plot,
            notes: Vec::new(),
            warnings: Vec::new(),
            readings: None,
        }
    }

    fn of_panel(
        Panel {
            title,
            curves,
            mut warnings,
        }: Panel,
    ) -> Self {
        let loads = Vec::from_iter(
            curves
                .systems
                .iter()
                .map(|curve| (curve.name.as_str(), curve.load)),
        );
        warnings.extend(sweep::unlike_loads(&loads));
        Self {
            notes: curves::notes(&curves),
            warnings,
            readings: Some(curves::all_readings(&curves)),
            ..Self::new(
                &title,
                curves::answer(&curves, &title),
                Some(curves::plot(&curves, curves.measure)),
            )
        }
    }

    fn of_limits(runs: &[EarlierRun]) -> Option<Self> {
        let mut lists = Vec::from_iter(
            runs.iter()
                .map(|run| (run.name.clone(), run.results.limits.clone())),
        );
        lists.retain(|(_, anchors)| !anchors.is_empty());
        let mut table = Table::new(&["run", "channel", "information rate"]);
        for (name, anchors) in &lists {
            for anchor in anchors {
                table.push(&[name, &anchor.channel, &measured(anchor.rate, Measure::Rate)]);
            }
        }
        let answer = Answer {
            verdict: format!("{}.", limits::carried(lists.first()?.1.first()?)),
            remarks: Vec::new(),
            setting: "Lower bounds on capacity (95% intervals)".to_owned(),
            table,
        };
        Some(Self::new(
            "Information rates",
            answer,
            Some(limits::rates_plot(&lists)),
        ))
    }

    fn of_thresholds(runs: &[EarlierRun]) -> Option<Self> {
        let mut table = Table::new(&["code", "threshold", "value", "run"]);
        for run in runs {
            for (name, target, found) in &run.results.thresholds {
                table.push(&[name, target, &measured(*found, Measure::Ser), &run.name]);
            }
        }
        let first = table.rows.first()?;
        let verdict = format!("For {}, {} is {}.", first[0], first[1], first[2]);
        let answer = Answer {
            verdict,
            remarks: Vec::new(),
            setting: "Thresholds (95% intervals)".to_owned(),
            table,
        };
        Some(Self::new("Thresholds", answer, None))
    }

    fn of_awgn(runs: &[EarlierRun]) -> Option<Self> {
        let readings = Vec::from_iter(runs.iter().flat_map(|run| run.results.awgn.clone()));
        let plot = awgn::plot(&readings, awgn::BER);
        (!readings.is_empty())
            .then(|| Self::new("A Gaussian channel", awgn::answer(&readings), Some(plot)))
    }
}

impl Overview {
    /// Reads each of `paths`: the folder of a run, a folder of such folders, or the CSV beside a page.
    pub fn load(paths: &[impl AsRef<Path>]) -> Result<Noted<Self>> {
        let mut notes = Vec::new();
        let mut runs: Vec<EarlierRun> = Vec::new();
        for path in paths {
            let found = runs::load(path.as_ref())?;
            notes.extend(found.notes);
            for run in found.value {
                if run.results.is_empty() {
                    notes.push(format!("{} holds no measurement", run.name));
                } else if runs
                    .iter()
                    .any(|other| same_file::is_same_file(&other.file, &run.file).unwrap_or(false))
                {
                    notes.push(format!("{} is given twice, and is drawn once", run.name));
                } else {
                    runs.push(run);
                }
            }
        }
        let mut exhibits = Vec::from_iter(runs::panels(&runs).into_iter().map(Exhibit::of_panel));
        exhibits.extend(
            [Exhibit::of_limits, Exhibit::of_thresholds, Exhibit::of_awgn]
                .iter()
                .filter_map(|of| of(&runs)),
        );
        if exhibits.is_empty() {
            return refuse(
                "these runs hold no measurement",
                "give a run that measured error rates or limits",
            );
        }
        Ok(Noted {
            value: Self { runs, exhibits },
            notes,
        })
    }

    /// What could mislead a reader, such as runs over different channels.
    pub fn warnings(&self) -> &[String] {
        &self.exhibits[0].warnings
    }

    /// The verdict and one table for a terminal, and where the `page` is.
    pub fn summary(&self, page: &Path) -> String {
        let files = [format!(
            "The page, with its plots beside it: {}",
            page.display()
        )];
        screen(&self.exhibits[0].answer, &files, self.warnings())
    }

    /// The same as one JSON document.
    pub fn json(&self, page: &Path) -> Result<String> {
        to_json(&json!({
            "version": VERSION,
            "summary": self.exhibits[0].answer.sentences(),
            "warnings": self.warnings(),
            "runs": Vec::from_iter(self.runs.iter().map(|run| &run.name)),
            "page": page.display().to_string(),
        }))
    }

    /// Writes the page, which names `command` as its source, and beside it the plots.
    pub fn save(&self, page: &Path, command: &str) -> Result<()> {
        check_apart(self.runs.iter().map(|run| run.file.as_path()), page)?;
        let files = ReportFiles::beside(page, None);
        files.check()?;
        files.save(self.publication()?, command)
    }

    fn publication(&self) -> Result<Publication> {
        let first = &self.exhibits[0];
        let title = format!(
            "The results of {}",
            listed(self.runs.iter().map(|run| &run.name))
        );
        let mut page = Page::new(title, first.answer.clone(), first.plot.as_ref())?;
        page.notes.clone_from(&first.notes);
        page.warnings.clone_from(&first.warnings);
        let mut figures = Vec::new();
        for (number, exhibit) in self.exhibits.iter().enumerate() {
            let name = if number == 0 {
                Figure::VERDICT.to_owned()
            } else {
                format!("figure-{number}")
            };
            figures.extend(exhibit.plot.clone().map(|plot| Figure::new(name, plot)));
            let mut blocks = Vec::new();
            if number > 0 {
                blocks.push(Block::Text(exhibit.answer.sentences()));
                blocks.extend(exhibit.warnings.iter().cloned().map(Block::Note));
                blocks.push(Block::plots(&exhibit.plot)?);
            }
            blocks.push(Block::Numbers(
                exhibit
                    .readings
                    .as_ref()
                    .unwrap_or(&exhibit.answer.table)
                    .clone(),
            ));
            page.add(&exhibit.title, blocks);
        }
        Ok(Publication::new(page, figures, Vec::new()))
    }
}
