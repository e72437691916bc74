//! The work behind each kind of experiment.

mod awgn;
mod bearings;
mod brief;
mod design;
mod examination;
mod forecast;
mod largest;
mod limit;
mod plan;
mod search;
mod simulate;
mod threshold;
mod tuning;
mod validation;

pub(super) use largest::usual_largest_folder;
pub(super) use plan::plan;
