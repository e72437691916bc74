//! Results as text and as JSON.

use serde_json::{Value, json};

use super::paragraphs;
use super::subject::Report;
use crate::error::Result;
use crate::experiment::{Findings, Results};
use crate::formats::keyed::to_json;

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

/// What the command line prints for these runs.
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
