//! Results as tables, plots, pages, CSV and JSON.

mod axis;
pub(crate) mod letters;
pub(crate) mod numbers;
pub(crate) mod page;
pub(crate) mod plot;
pub(crate) mod records;
mod study;
mod table;
pub(crate) mod tables;
pub(crate) mod tracking;
pub(crate) mod verdicts;

pub(crate) use study::{
    Contender, Improvement, SearchSummary, Stage, Study, Subject, Sweep, TuningSummary,
};
pub(crate) use table::Table;
pub(crate) use tracking::Tracking;
