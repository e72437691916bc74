//! [`Results`](crate::experiment::Results) as text, JSON, CSV, plots and pages.

mod answer;
mod awgn;
pub(crate) mod codes;
mod curves;
mod design;
mod earlier;
mod evaluation;
mod fidelity;
mod files;
mod fit;
mod largest;
mod limits;
mod numbers;
mod page;
mod places;
mod plot;
mod records;
mod render;
mod screen;
mod search;
mod subject;
mod sweep;
mod table;
mod thresholds;

pub use earlier::Overview;
pub use files::{check, html, save};
pub use fit::{fit_json, fit_page, fit_text, save_fit};
pub(crate) use places::check_page;
pub use render::{json, summary, text, warnings};
pub(crate) use screen::{labelled, wrapped};
pub(crate) use table::{Table, paragraphs};
