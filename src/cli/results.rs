//! Printing what a run found.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::Outcome;
use super::console::Console;
use super::output::{print_blocks, print_json};
use crate::report::{
    SearchSummary, Study, Sweep, Tracking, TuningSummary, letters, records, tables, tracking,
    verdicts,
};
use crate::run::{Observer, artifacts};

/// A run that has ended.
pub(super) struct Finished {
    study: Study,
    folder: Option<PathBuf>,
    /// Further keys for its JSON document.
    pub extra: Value,
}

/// Prints the runs. With several, the JSON document is the first one's, with all of them under `runs`.
pub(super) fn print(runs: Vec<Finished>, json: bool, console: &Console) -> Outcome {
    console.clear();
    runs.iter()
        .flat_map(|run| run.study.warnings())
        .for_each(|warning| console.note(&warning));
    if !json {
        return print_blocks(runs.iter().flat_map(Finished::blocks));
    }
    let documents: Vec<Value> = runs.iter().map(Finished::document).collect();
    let mut first = documents.first().cloned().unwrap_or_default();
    if documents.len() > 1 {
        first["runs"] = documents.into();
    }
    print_json(&first)
}

impl Finished {
    pub fn new(study: Study, folder: Option<PathBuf>) -> Self {
        Self {
            study,
            folder,
            extra: Value::Null,
        }
    }

    fn document(&self) -> Value {
        let (study, sweeps) = (&self.study, || self.study.sweeps.iter());
        let mut document = study
            .search
            .as_ref()
            .map_or_else(|| json!({}), |search| self.search_keys(search));
        document["version"] = records::VERSION.into();
        document["points"] = sweeps().flat_map(records::points).collect();
        if study.contenders.len() > 1 && !study.sweeps.is_empty() {
            document["codes"] = study.contenders.iter().map(records::contender).collect();
            document["crossovers"] = sweeps().flat_map(records::crossovers).collect();
            document["verdicts"] = sweeps().flat_map(verdicts::sweep).collect();
            document["warnings"] = study.warnings().into();
        }
        if !study.tracking.is_empty() {
            document["fidelity"] = study.tracking.iter().map(Tracking::json).collect();
        }
        self.extra
            .as_object()
            .into_iter()
            .flatten()
            .for_each(|(key, value)| document[key] = value.clone());
        document
    }

    fn search_keys(&self, search: &SearchSummary) -> Value {
        let SearchSummary {
            outcome, seconds, ..
        } = search;
        let tuning = |tuning: &TuningSummary| json!({ "goal": tuning.objective.goal(), "frames": tuning.frames, "seconds": tuning.seconds });
        let shortlist = outcome.shortlist.iter().map(
            |candidate| json!({ "spectrum": candidate.spectrum, "words": candidate.constituent }),
        );
        json!({
            "best": self.folder.as_ref().map(|folder| artifacts::best(folder).display().to_string()),
            "proven": search.optima().is_some(),
            "optima": search.optima(),
            "tuning": search.tuning.as_ref().map(tuning),
            "letters": letters::json(&self.study.contenders[0].code),
            "method": outcome.method,
            "spectrum": outcome.shortlist[0].spectrum,
            "min_distance": outcome.shortlist[0].spectrum.min_distance(),
            "nodes": outcome.nodes,
            "seconds": seconds,
            "shortlist": shortlist.collect::<Vec<_>>(),
        })
    }

    fn blocks(&self) -> Vec<String> {
        let (study, mut blocks) = (&self.study, Vec::new());
        if let Some(search) = &study.search {
            blocks.extend([
                format!("{}\n{}", study.title, verdicts::search(search)),
                if search.tuning.is_some() {
                    tables::words(&study.contenders[0].code)
                } else {
                    tables::shortlist(search)
                }
                .to_string(),
                letters::sentence(&study.contenders[0].code),
            ]);
        }
        if study.search.is_none() || study.contenders.len() > 1 {
            blocks.extend(describe_contenders(study));
        }
        blocks.extend(study.sweeps.iter().map(describe_sweep));
        if !study.tracking.is_empty() {
            blocks.push(format!(
                "{}\n{}",
                tracking::TITLE,
                tracking::table(&study.tracking)
            ));
        }
        let files = if study.search.is_some() {
            "best.yaml, report.html, results.csv and export/"
        } else {
            "report.html and results.csv"
        };
        blocks.extend(
            self.folder
                .as_ref()
                .map(|folder| format!("Wrote {files} to {}", folder.display())),
        );
        blocks.push(verdicts::gains(study).join("\n"));
        blocks
    }
}

/// The setting, the table and the verdicts.
fn describe_sweep(sweep: &Sweep) -> String {
    let mut lines = vec![
        format!("{} (95% intervals)", sweep.title()),
        tables::sweep(sweep).to_string(),
    ];
    lines.extend(tables::effort(sweep).map(|table| table.to_string()));
    lines.extend(verdicts::sweep(sweep));
    lines.join("\n")
}

/// What each code is, and if there are several, their spectra side by side.
fn describe_contenders(study: &Study) -> [String; 2] {
    let lines: Vec<String> = study
        .contenders
        .iter()
        .map(|contender| format!("{}: {}", contender.name, contender.description()))
        .collect();
    [
        lines.join("\n"),
        if lines.len() > 1 {
            tables::spectra(&study.contenders).to_string()
        } else {
            String::new()
        },
    ]
}
