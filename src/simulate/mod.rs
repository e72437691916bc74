//! The concatenated system, Monte Carlo counts and their intervals.

mod awgn;
mod bursts;
mod bytes;
mod calibration;
mod comparison;
mod counts;
mod fidelity;
mod framing;
mod interval;
mod mapping;
mod monte_carlo;
mod receiver;
mod sender;
mod stream_receiver;
mod system;
mod threshold;
mod trial;
mod watchdog;

pub use awgn::AwgnCounts;
pub(crate) use awgn::check_decibels;
pub use bursts::Bursts;
pub(crate) use bytes::{ByteFrames, Damage, Event, Leftover, Piece, Reassembler, Runs};
pub use comparison::{Comparison, Measure, Verdict};
pub use counts::Counts;
pub use fidelity::{Estimator, Fidelity};
pub use framing::{Framing, Streaming};
pub use interval::Estimate;
pub use monte_carlo::Simulation;
pub(crate) use monte_carlo::Tally;
pub use receiver::{Received, Receiver};
pub use sender::Sender;
pub use stream_receiver::{Delivery, StreamReceiver};
pub(crate) use system::DEFAULT_SYMBOLS;
pub use system::System;
pub(crate) use threshold::{Crossing, Threshold};
pub(crate) use trial::Trial;
