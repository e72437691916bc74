//! Encoding a chain of blocks.

use super::code::branch;
use super::{BraidedCode, WindowDecoder};
use crate::error::{Result, refuse};
use crate::outer::Field;
use crate::outer::scheme::{BlockFormat, ChainDecoder, Scheme};

/// The encoder of one chain of blocks.
#[derive(Debug, Clone)]
pub struct BraidedEncoder {
    code: BraidedCode,
    memory: Vec<u8>,
}

impl BraidedEncoder {
    /// Starts a chain: the registers and the parity inputs are zero.
    pub fn new(code: &BraidedCode) -> Self {
        Self {
            code: code.clone(),
            memory: Vec::new(),
        }
    }

    /// Encodes the next block of T bits. The result is the message, and then each encoder's parity.
    pub fn encode(&mut self, message: &[u8]) -> Result<Vec<u8>> {
        self.code.encode_next(message, &mut self.memory)
    }
}

impl Scheme for BraidedCode {
    fn format(&self) -> BlockFormat {
        BlockFormat {
            field: Field::BINARY,
            length: self.length(),
            dimension: self.dimension(),
        }
    }

    /// The memory is the state of each encoder, and then the block before.
    fn encode_next(&self, message: &[u8], memory: &mut Vec<u8>) -> Result<Vec<u8>> {
        let size = self.dimension();
        if message.len() != size || message.iter().any(|&bit| bit > 1) {
            let cause = format!("the message does not fit the {self} code");
            return refuse(cause, format!("give {size} bits"));
        }
        memory.resize(2 + self.length(), 0);
        let (states, previous) = memory.split_at_mut(2);
        let mut sent = message.to_vec();
        for (encoder, stored) in states.iter_mut().enumerate() {
            let incoming = &previous[(2 - encoder) * size..];
            let mut state = usize::from(*stored);
            sent.extend((0..size).map(|step| {
                let [own, other] = self.sources(encoder, step);
                let (parity, next) = branch(state, message[own].into(), incoming[other].into());
                state = next;
                parity as u8
            }));
            *stored = state as u8;
        }
        previous.copy_from_slice(&sent);
        Ok(sent)
    }

    fn is_chained(&self) -> bool {
        true
    }

    fn chain_decoder(&self) -> Option<Box<dyn ChainDecoder>> {
        Some(Box::new(WindowDecoder::new(self)))
    }
}
