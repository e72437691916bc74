//! The fast decoder: single precision, SIMD, and pruning that checks itself.
//!
//! The forward pass drops states far below the best one. The backward pass knows each state's
//! posterior, so it keeps far fewer, and it tests whether a dropped state could have mattered. If
//! so, the frame is decoded again with a lower threshold, and in the end by the plain decoder.

mod alternatives;
mod attempt;
mod backward;
mod decoder;
mod forward;
mod lanes;
mod lattice;
mod layout;
mod pruning;

pub(crate) use alternatives::Alternatives;
pub(super) use decoder::FastDecoder;
