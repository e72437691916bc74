//! Learning a channel from known strands and their reads, by expectation-maximisation over alignments.

mod alignment;
mod counts;
mod profile;
mod selection;

pub(crate) use alignment::{Alignment, first_guess};
pub(crate) use counts::EventCounts;
pub(crate) use selection::Fitted;
