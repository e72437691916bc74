//! Choosing a whole system for a channel, a length, and a rate or a frame error rate.
//!
//! A design goes in rounds of growing effort. Each makes inner codes of the most promising sizes, fits
//! outer codes to their transfer curves, and races the systems end to end against the leaders so far.

mod brief;
mod entrant;
mod exit;
mod fitting;
mod race;
mod rounds;
mod settling;
mod sizes;
mod state;
mod transfer;

pub(crate) use brief::{Aim, Brief};
pub(crate) use entrant::Entrant;
pub(crate) use rounds::Designer;
pub(crate) use state::DesignState;
