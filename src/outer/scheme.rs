//! What a system needs of an outer code: frames in, decisions out.
//!
//! Each call here is made once for a frame or a pass, never inside a kernel.

use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::Field;
use crate::deadline::Deadline;
use crate::error::{Result, refuse};
use crate::probabilities::Probabilities;

/// The sizes of a code's blocks, in elements of `field`.
pub(crate) struct BlockFormat {
    pub field: Field,
    pub length: usize,
    pub dimension: usize,
}

/// One kind of outer code. It has a block decoder if its blocks stand alone, or else a chain decoder.
pub(crate) trait Scheme: Display {
    fn format(&self) -> BlockFormat;

    /// Encodes the next block. `memory` is the encoder's state: whatever the code carries from one
    /// block to the next. It is empty at the start of a chain.
    fn encode_next(&self, message: &[u8], memory: &mut Vec<u8>) -> Result<Vec<u8>>;

    /// Whether each block depends on those before it.
    fn is_chained(&self) -> bool {
        false
    }

    fn block_decoder(&self) -> Option<Box<dyn BlockDecoder>> {
        None
    }

    fn chain_decoder(&self) -> Option<Box<dyn ChainDecoder>> {
        None
    }
}

/// Refuses a message that `code` cannot encode.
pub(super) fn check_message(code: &dyn Scheme, message: &[u8]) -> Result<()> {
    let format = code.format();
    let largest = (format.field.size() - 1) as u8;
    if message.len() == format.dimension && message.iter().all(|&symbol| symbol <= largest) {
        return Ok(());
    }
    let cause = format!("the message does not fit the {code} code");
    let fix = format!("give {} symbols from 0 to {largest}", format.dimension);
    refuse(cause, fix)
}

/// Refuses probabilities that are not about a codeword of `code`.
pub(super) fn check_input(code: &dyn Scheme, input: &Probabilities) -> Result<()> {
    let format = code.format();
    let rows = input.positions();
    let q = input.q();
    if rows == format.length && q == format.field.size() {
        return Ok(());
    }
    let cause = format!("{rows} rows of {q} probabilities do not fit the {code} code");
    let fix = "give one row for each symbol of the codeword, with one entry for each field element";
    refuse(cause, fix)
}

/// One turn of an outer decoder at a block.
#[derive(Clone, Copy)]
pub(crate) struct Pass {
    /// The most that it may run.
    pub iterations: usize,
    /// If not, the input is a better one for the same block as before.
    pub is_first: bool,
    /// How many may follow. With many, a decoder that has stopped gaining may as well wait for one.
    pub to_come: usize,
    /// The pass fails if this passes between two iterations.
    pub deadline: Deadline,
}

impl Pass {
    /// The one pass of a decoder that is used alone.
    pub fn only(iterations: usize) -> Self {
        Self {
            iterations,
            is_first: true,
            to_come: 0,
            deadline: Deadline::NEVER,
        }
    }
}

/// The decoder of a code whose blocks stand alone. Its bounds are those of the public receivers.
pub(crate) trait BlockDecoder: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Returns whether the decoder takes its decision to be right.
    fn run(&mut self, input: &Probabilities, pass: Pass) -> Result<bool>;

    /// What the code says of each symbol, leaving out its own input.
    fn feedback(&mut self) -> &Probabilities;

    /// The decided message.
    fn decided(&self) -> Vec<u8>;

    /// Where the message stands in a codeword.
    fn message_positions(&self) -> Vec<usize>;

    fn duplicate(&self) -> Box<dyn BlockDecoder>;
}

/// The decoder of a code whose blocks depend on each other, so that its decisions lag behind.
pub(crate) trait ChainDecoder: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Adds a block. `starts_chain` says that its encoder's memory was empty.
    fn push_block(&mut self, input: &Probabilities, starts_chain: bool) -> Result<()>;

    /// Decides the oldest block, unless it must wait for more. `closed` says that none will come.
    fn next_decision(&mut self, closed: bool) -> Option<BlockDecision>;

    fn duplicate(&self) -> Box<dyn ChainDecoder>;
}

impl Clone for Box<dyn BlockDecoder> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}

impl Clone for Box<dyn ChainDecoder> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}

/// The decoder's last word on one block.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlockDecision {
    /// The message bits.
    pub message: Vec<u8>,
    /// Whether the block counts as reliable.
    pub reliable: bool,
    /// The horizontal iterations, over every size of window that was tried.
    pub iterations: usize,
    /// The last size of the window.
    pub window: usize,
    /// Whether the encoder is asked to start a new chain.
    pub resynchronise: bool,
}
