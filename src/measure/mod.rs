//! Monte Carlo counts, their intervals, comparisons and thresholds.

mod awgn;
mod bursts;
mod comparison;
mod counts;
mod density;
mod error_rates;
mod fidelity;
mod interval;
mod limit;
mod parameter;
mod reception;
mod sampler;
mod scoring;
mod simulation;
mod threshold;
mod trial;

pub use awgn::AwgnCounts;
pub(crate) use awgn::AwgnSampler;
pub use bursts::Bursts;
pub use comparison::{Comparison, Verdict};
pub use counts::{Counts, Measure};
pub(crate) use error_rates::{ErrorRateSampler, Target};
pub(crate) use fidelity::FidelitySampler;
pub use fidelity::{Estimator, Fidelity};
pub use interval::Estimate;
pub use limit::Limit;
pub(crate) use limit::{LimitSampler, deviations};
pub use parameter::Parameter;
pub(crate) use reception::{FramePlace, Reception};
pub(crate) use sampler::{Sampler, Sum, Tally};
pub use simulation::Simulation;
pub(crate) use threshold::{Bisection, Crossing, Probe};
pub(crate) use trial::Trial;
