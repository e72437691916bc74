//! The fast decoder: single precision, SIMD, and pruning that checks itself.
//!
//! The forward pass drops states far below the best one. The backward pass knows each state's
//! posterior, so it keeps far fewer, and it tests whether a dropped state could have mattered. If
//! so, the frame is decoded again with a lower threshold, and in the end by the plain decoder.
//!
//! `carrier.rs` chooses how a pass crosses each symbol: by a lattice for each word, or for large codes by
//! two trees of halves of words.

mod alternatives;
mod attempt;
mod backward;
mod carrier;
mod decoder;
mod forward;
mod halves;
mod lanes;
mod lattice;
mod layout;
mod pairing;
mod pruning;
mod rows;
mod tree;
mod words;

pub(crate) use alternatives::Alternatives;
pub(super) use decoder::FastDecoder;
