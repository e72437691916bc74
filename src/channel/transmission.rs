//! Letters on their way into a channel.

use crate::code::{Alphabet, Bits};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Transmission<'a> {
    pub alphabet: Alphabet,
    /// These must be aligned.
    pub sent: &'a Bits,
    /// The seed and the frame's number fix the events, so that codes can meet the same ones.
    pub seed: u64,
    pub frame: u64,
}
