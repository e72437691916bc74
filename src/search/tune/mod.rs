//! Tuning a code with the decoder in the loop.
//!
//! A small population climbs in generations of growing length. After each, all are scored on common
//! fresh events. The better half goes on; the rest give way to kicked copies of it and to a fresh start.

mod climb;
mod gains;
mod generations;
mod moves;
mod objective;
mod population;
mod scorer;
mod settings;

pub use objective::{Goal, Objective};
pub(crate) use population::Population;
pub use settings::Tuner;
