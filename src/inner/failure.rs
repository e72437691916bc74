//! Why a decoder gave up, and how the user is told.

use super::frame::Frame;
use crate::deadline::Deadline;
use crate::error::{Error, ErrorKind};

#[derive(Debug, PartialEq)]
pub(super) enum DecodeFailure {
    /// No path is left, or pruning may have dropped one that matters.
    Lost,
    /// The forward metrics passed their memory limit.
    TooLarge,
    /// The deadline passed.
    OutOfTime,
}

impl DecodeFailure {
    pub fn explain(self, frame: &Frame) -> Error {
        let received = frame.length();
        let steps = frame.steps();
        let channel = frame.actual;
        let units = frame.code.alphabet().units();
        match self {
            Self::TooLarge if frame.reads.is_some() => Error::input(
                format!("decoding the reads of a strand at {channel:.3} would take over 1 GiB"),
                "use shorter strands, or fewer reads",
            ),
            Self::Lost => Error::new(
                ErrorKind::Undecodable,
                format!(
                    "{received} received {units} cannot have come from {steps} symbols of this code ({} {units}) at {channel}",
                    frame.sent()
                ),
                "check the codebook, the seed, the number of symbols and the channel",
            ),
            Self::TooLarge => Error::input(
                format!(
                    "decoding {steps} symbols from {received} {units} at {channel} would take over 1 GiB"
                ),
                "check the number of symbols, or use shorter frames",
            ),
            Self::OutOfTime => Deadline::error("decoding a frame"),
        }
    }
}
