//! The concatenated system, Monte Carlo counts and their intervals.

mod bytes;
mod comparison;
mod counts;
mod fidelity;
mod interval;
mod mapping;
mod monte_carlo;
mod receiver;
mod system;
mod threshold;
mod trial;

pub(crate) use bytes::ByteFrames;
pub use comparison::{Comparison, Measure, Verdict};
pub use counts::Counts;
pub use fidelity::{Estimator, Fidelity};
pub use interval::Estimate;
pub use monte_carlo::Simulation;
pub(crate) use monte_carlo::Tally;
pub use receiver::{Received, Receiver};
pub(crate) use system::DEFAULT_SYMBOLS;
pub use system::{Framing, System};
pub(crate) use threshold::{Crossing, Threshold};
pub(crate) use trial::Trial;
