//! [`Results`](crate::experiment::Results) as text, JSON, CSV, plots and pages.

mod awgn;
mod axis;
mod canvas;
pub(crate) mod codes;
mod design;
mod evaluation;
mod fidelity;
mod files;
mod fit;
mod largest;
mod limits;
mod numbers;
mod page;
mod plot;
mod records;
mod render;
mod search;
mod subject;
mod sweep;
mod table;
mod thresholds;

pub(crate) use files::check_page;
pub use files::{check, save};
pub use fit::{fit_json, fit_page, fit_text};
pub use render::{json, text, warnings};
pub(crate) use table::{Table, paragraphs};
