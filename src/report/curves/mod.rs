//! Curves of error rates as a verdict, a table and a plot.

mod phrases;
mod plot;
mod table;
mod verdict;

pub(super) use phrases::{noise_gain, unit_sent};
pub(super) use plot::{notes, plot, y_axis};
pub(super) use table::all_readings;
pub(super) use verdict::{against_each, answer, weakness};
