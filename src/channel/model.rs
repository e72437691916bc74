//! The seam between a channel and all that measures over it.

use std::fmt::{Debug, Display};
use std::sync::Arc;

use super::Channel;
use crate::code::{Alphabet, Bits};
use crate::error::Result;

/// Letters on their way into a channel.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Transmission<'a> {
    pub alphabet: Alphabet,
    /// These must be aligned.
    pub sent: &'a Bits,
    /// The seed and the frame's number fix the events, so that codes can meet the same ones.
    pub seed: u64,
    pub frame: u64,
}

/// A source of reads. It displays as tables name it, such as `p 0.01`.
pub(crate) trait ChannelModel: Debug + Display + Send + Sync {
    /// Draws one read, reusing its memory. `observe` sees each sent letter at which the drift
    /// changes, and the change.
    fn draw(
        &self,
        input: Transmission,
        read: &mut Bits,
        observe: &mut dyn FnMut(usize, i64),
    ) -> Result<()>;

    /// The probabilities that decoders weigh a read by, and that plots place the channel at.
    fn weights(&self) -> Channel;
}

/// A channel of any model.
pub(crate) type AnyChannel = Arc<dyn ChannelModel>;
