//! From messages to bits, one frame after another.

use super::System;
use crate::code::{Bits, Symbol};
use crate::error::{Result, refuse};

/// The encoders of a [`System`].
#[derive(Debug, Clone)]
pub struct Sender {
    system: System,
    /// What the outer encoder carries from one block to the next.
    memory: Vec<u8>,
    frames: u64,
}

impl Sender {
    /// A sender at the start of a stream.
    pub fn new(system: &System) -> Self {
        Self {
            system: system.clone(),
            memory: Vec::new(),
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

    /// Encodes the message of the next frame. Its strands follow each other.
    pub fn encode(&mut self, message: &[Symbol]) -> Result<Bits> {
        let block = self.block(message)?;
        let position = self.system.position(self.frames);
        self.frames += 1;
        let layout = self.system.layout();
        let mut frame = Bits::new();
        let mut bits = Bits::new();
        for strand in 0..layout.strands() {
            layout.encode(self.system.code(), &block, strand, position, &mut bits)?;
            frame.extend_from_bitslice(&bits);
        }
        Ok(frame)
    }

    /// Makes the next frame the start of a new chain, if the outer code has chains.
    pub(crate) fn restart(&mut self) {
        self.memory.clear();
    }

    /// The inner symbols for the next message.
    pub(crate) fn block(&mut self, message: &[Symbol]) -> Result<Vec<Symbol>> {
        let length = self.system.message_length();
        let largest = (self.system.message_alphabet() - 1) as Symbol;
        if message.len() != length || message.iter().any(|&symbol| symbol > largest) {
            let fix = format!("give {length} symbols from 0 to {largest}");
            return refuse("the message does not fit the frame", fix);
        }
        let Some(outer) = self.system.outer() else {
            return Ok(message.to_vec());
        };
        let elements: Vec<_> = message.iter().map(|&symbol| symbol as u8).collect();
        let codeword = outer.scheme().encode_next(&elements, &mut self.memory)?;
        Ok(self.system.mapping.map(&codeword))
    }
}
