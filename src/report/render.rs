//! Results as text and as JSON.

use serde_json::{Value, json};

use super::paragraphs;
use super::places::places;
use super::screen::screen;
use super::subject::Report;
use crate::error::Result;
use crate::experiment::{Findings, Results};
use crate::formats::keyed::to_json;
use crate::formats::values::listed;

pub(super) fn report_of(results: &Results) -> &dyn Report {
    match &results.findings {
        Findings::Evaluation(found) => found.as_ref(),
        Findings::Largest(found) => found.as_ref(),
        Findings::Thresholds(found) => found,
        Findings::Awgn(found) => found,
        Findings::Limits(found) => found,
        Findings::Design(found) => found.as_ref(),
    }
}

/// What the command line prints for these runs: the verdict, one table, and the files. With its
/// warnings, that of one run fits 25 lines of 100 columns. Several runs have no tables.
pub fn summary(runs: &[Results]) -> String {
    let of_run = |run: &Results| {
        let report = report_of(run);
        let mut answer = report.answer();
        if runs.len() > 1 {
            answer.table.rows.clear();
        }
        let mut files = Vec::from_iter(report.product(run));
        let pages = Vec::from_iter(
            places(&run.job)
                .iter()
                .map(|files| files.page.display().to_string()),
        );
        if !pages.is_empty() {
            files.push(format!(
                "The page, with its CSV and plots beside it: {}",
                listed(pages)
            ));
        }
        screen(&answer, &files, &report.warnings())
    };
    Vec::from_iter(runs.iter().map(of_run)).join("\n")
}

/// All that these runs have found, as text.
pub fn text(runs: &[Results]) -> String {
    paragraphs(
        runs.iter()
            .flat_map(|run| report_of(run).text(run))
            .collect(),
    )
}

/// One JSON document. With several runs it is the first one's, with all of them under `runs`.
pub fn json(runs: &[Results]) -> Result<String> {
    let mut documents = Vec::new();
    for run in runs {
        let mut document = report_of(run).json(run);
        document["summary"] = report_of(run).answer().sentences().into();
        if let Value::Object(shards) = json!(run.merged) {
            for (key, value) in shards {
                document[key] = value;
            }
        }
        documents.push(document);
    }
    let mut first = documents.first().cloned().unwrap_or_default();
    if documents.len() > 1 {
        first["runs"] = documents.into();
    }
    to_json(&first)
}

/// What could mislead a reader of these results, such as codes of different rates.
pub fn warnings(results: &Results) -> Vec<String> {
    report_of(results).warnings()
}
