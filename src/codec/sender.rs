//! From messages to bits, one frame after another.

use super::System;
use crate::code::{Bits, Symbol};
use crate::error::{Error, Result};
use crate::outer::{BraidedEncoder, OuterCode};

/// The encoders of a [`System`].
#[derive(Debug, Clone)]
pub struct Sender {
    system: System,
    /// A braided code's encoder, once its chain has begun.
    chain: Option<BraidedEncoder>,
    frames: u64,
}

impl Sender {
    /// A sender at the start of a stream.
    pub fn new(system: &System) -> Self {
        Self {
            system: system.clone(),
            chain: None,
            frames: 0,
        }
    }

    /// The system that it encodes for.
    pub fn system(&self) -> &System {
        &self.system
    }

    /// The frames encoded so far.
    pub fn frames(&self) -> u64 {
        self.frames
    }

    /// Encodes the message of the next frame.
    pub fn encode(&mut self, message: &[Symbol]) -> Result<Bits> {
        let block = self.block(message)?;
        self.frames += 1;
        self.system
            .code()
            .encode(&block, self.system.position(self.frames - 1))
    }

    /// Makes the next frame the start of a new chain, if the outer code is braided.
    pub(crate) fn restart(&mut self) {
        self.chain = None;
    }

    /// The inner symbols for the next message.
    pub(crate) fn block(&mut self, message: &[Symbol]) -> Result<Vec<Symbol>> {
        let (length, alphabet) = (self.system.message_length(), self.system.message_alphabet());
        if message.len() != length
            || message
                .iter()
                .any(|&symbol| usize::from(symbol) >= alphabet)
        {
            return Err(Error::input(
                "the message does not fit the frame",
                format!("give {length} symbols from 0 to {}", alphabet - 1),
            ));
        }
        let Some((outer, mapping)) = self.system.outer().zip(self.system.mapping()) else {
            return Ok(message.to_vec());
        };
        let elements: Vec<u8> = message.iter().map(|&symbol| symbol as u8).collect();
        Ok(mapping.join(&match outer {
            OuterCode::Ldpc(code) => code.encode(&elements)?,
            OuterCode::Turbo(code) => code.encode(&elements)?,
            OuterCode::Braided(code) => self
                .chain
                .get_or_insert_with(|| BraidedEncoder::new(code))
                .encode(&elements)?,
        }))
    }
}
