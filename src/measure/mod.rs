//! Monte Carlo counts, their intervals, comparisons and thresholds.

mod awgn;
mod bursts;
mod comparison;
mod counts;
mod fidelity;
mod interval;
mod monte_carlo;
mod threshold;
mod trial;

pub use awgn::AwgnCounts;
pub(crate) use awgn::check_decibels;
pub use bursts::Bursts;
pub use comparison::{Comparison, Measure, Verdict};
pub use counts::Counts;
pub use fidelity::{Estimator, Fidelity};
pub use interval::Estimate;
pub use monte_carlo::Simulation;
pub(crate) use monte_carlo::Tally;
pub(crate) use threshold::{Crossing, Threshold};
pub(crate) use trial::Trial;
