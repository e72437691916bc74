//! What each kind of findings has to show.

use serde_json::Value;

use super::answer::Answer;
use super::page::Page;
use super::plot::Plot;
use super::records::Record;
use crate::error::Result;
use crate::experiment::Results;

/// A plot, and what its files are named after.
pub(super) struct Figure {
    pub name: String,
    pub plot: Plot,
}

impl Figure {
    /// The name of the figure that a page of error rates opens with.
    pub const VERDICT: &str = "verdict";

    pub fn new(name: impl ToString, plot: Plot) -> Self {
        Self {
            name: name.to_string(),
            plot,
        }
    }

    /// Whether a figure can have this name.
    pub fn is_name(name: &str) -> bool {
        match name.rsplit_once('-') {
            Some(("fidelity" | "drift" | "figure", number)) => number.parse::<usize>().is_ok(),
            Some((
                "framed" | "stream" | "outer" | "outer-stream" | "threshold",
                "ser" | "fer" | "rate" | "joint rate",
            )) => true,
            Some(("awgn", "ber" | "bler") | ("limit", "rate")) => true,
            _ => name == Self::VERDICT,
        }
    }
}

/// The contents of a page and of the files beside it.
pub(super) struct Publication {
    pub page: Page,
    pub figures: Vec<Figure>,
    pub records: Vec<Record>,
    /// Those of the limit that is drawn beside the curves.
    pub limit: Vec<Record>,
}

impl Publication {
    pub fn new(page: Page, figures: Vec<Figure>, records: Vec<Record>) -> Self {
        Self {
            page,
            figures,
            records,
            limit: Vec::new(),
        }
    }
}

/// Findings, which are part of `results`.
pub(super) trait Report {
    fn answer(&self) -> Answer;

    /// Which file to take, if the run has made one.
    fn product(&self, _results: &Results) -> Option<String> {
        None
    }

    /// Everything, as paragraphs for a terminal. Empty ones are left out.
    fn text(&self, results: &Results) -> Vec<String>;

    fn json(&self, results: &Results) -> Value;

    /// What could mislead a reader.
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }

    fn publication(&self) -> Result<Option<Publication>> {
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
