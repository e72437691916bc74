//! Joint decoding of several reads, of strands, and of channels with memory.
//!
//! Given the letters that were sent, the reads are independent. So a beam follows the likely runs of sent
//! letters, and each of its nodes has one forward metric for each read: the cost is linear in the reads.
//! A node is weighed by its metrics and by the chance of the lengths that are left.
//!
//! Runs that end in the same letters merge, and each read's metric becomes the mean of theirs. A
//! backward pass over the resulting graph does likewise, and gives the posteriors. With one read this
//! loses nothing; with several it forgets how their drifts went together before those last letters.

mod decoder;
mod graph;
mod kernel;
mod lengths;
#[cfg(test)]
mod oracle_tests;
mod prefixes;
mod selection;
mod strand;
mod track;
mod transitions;

pub(super) use decoder::BeamDecoder;
pub(super) use selection::Breadth;
