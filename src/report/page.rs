//! Pages that need no network and run no script.

use askama::Template;

use super::Table;
use crate::error::{Result, unwritable};

/// How a page starts.
pub(super) const SIGNATURE: &str = "<!DOCTYPE html>\n<!-- A report of tvbforge -->";

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// A plot, and what its file is named after.
pub(super) struct Figure {
    pub name: String,
    pub svg: String,
}

/// Whether a figure's file can have this name.
pub(super) fn is_plot_name(name: &str) -> bool {
    match name
        .strip_suffix(".svg")
        .and_then(|stem| stem.rsplit_once('-'))
    {
        Some(("fidelity" | "drift", number)) => number.parse::<usize>().is_ok(),
        Some((
            "framed" | "stream" | "outer" | "outer-stream" | "threshold",
            "ser" | "fer" | "rate" | "joint rate",
        )) => true,
        parts => matches!(parts, Some(("awgn", "ber" | "bler") | ("limit", "rate"))),
    }
}

/// Codes side by side, with their verdicts, curves, spectra and words.
#[derive(Template)]
#[template(path = "codes.html")]
pub(super) struct CodesPage<'a> {
    pub title: String,
    pub command: &'a str,
    pub search: Option<SearchSection>,
    pub sweeps: Vec<Section>,
    pub fidelity: Table,
    /// The title and the plots of each row of that table.
    pub tracking: Vec<(String, [String; 2])>,
    pub gains: Vec<String>,
    pub warnings: Vec<String>,
    pub spectra: Table,
    pub codes: Vec<CodeSection<'a>>,
}

pub(super) struct SearchSection {
    pub verdict: String,
    pub plot: Option<String>,
    pub history: Table,
    pub shortlist: Table,
}

pub(super) struct Section {
    pub title: String,
    pub verdicts: Vec<String>,
    pub plots: Vec<String>,
    pub tables: Vec<Table>,
}

pub(super) struct CodeSection<'a> {
    pub name: &'a str,
    pub description: String,
    pub words: Table,
    pub letters: String,
    pub open: bool,
}

/// Tables and their plots.
#[derive(Template)]
#[template(path = "measurement.html")]
pub(super) struct MeasurementPage<'a> {
    pub title: String,
    pub command: &'a str,
    pub setting: &'a str,
    pub verdict: Option<String>,
    pub warnings: Vec<String>,
    pub tables: Vec<Table>,
    pub figures: &'a [Figure],
    pub note: &'a str,
}

pub(super) fn html(page: &impl Template) -> Result<String> {
    page.render().map_err(|error| unwritable(&error))
}
