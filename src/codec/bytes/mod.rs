//! A file's bytes as the messages of frames, and the file again from whatever arrives of them.

mod format;
mod gap;
mod ledger;
mod locator;
mod offsets;
mod reassembler;

pub(crate) use format::ByteFrames;
pub(super) use gap::GapSearch;
pub(crate) use ledger::{Damage, Event, Leftover, Runs};
pub(crate) use locator::Piece;
pub(crate) use reassembler::Reassembler;
