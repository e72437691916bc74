//! Tuning a code with the decoder in the loop.
//!
//! A small population climbs in generations of growing length. After each, all are scored on common
//! fresh events. The better half goes on; the rest give way to kicked copies of it and to a fresh start.

mod climb;
mod gains;
mod generations;
mod membership;
mod moves;
mod objective;
mod polish;
mod population;
mod probe;
mod scorer;
mod settings;
mod shaping;

pub(super) use generations::unless_out_of_time;
pub(super) use moves::skipping;
pub use objective::{Goal, Objective};
pub(super) use polish::polished;
pub(crate) use population::Population;
pub(super) use probe::SymbolProbe;
pub use settings::Tuner;
pub(super) use shaping::{MAX_SHAPED_BITS, Shaping};
