//! What each kind of findings has to show.

use serde_json::Value;

use super::page::Figure;
use super::records::Record;
use crate::error::Result;
use crate::experiment::Results;

/// The contents of a page and of the files beside it.
pub(super) struct Publication {
    pub html: String,
    pub records: Vec<Record>,
    pub figures: Vec<Figure>,
}

/// Findings, which are part of `results`.
pub(super) trait Report {
    /// The paragraphs for a terminal. Empty ones are left out.
    fn text(&self, results: &Results) -> Vec<String>;

    fn json(&self, results: &Results) -> Value;

    /// What could mislead a reader.
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }

    fn publication(&self, _results: &Results) -> Result<Option<Publication>> {
        Ok(None)
    }
}

/// Says where a merge has put its page.
pub(super) fn merge_notice(results: &Results) -> String {
    match results.folder().filter(|_| results.merged.is_some()) {
        Some(folder) => format!("Wrote report.html and results.csv to {}", folder.display()),
        None => String::new(),
    }
}
