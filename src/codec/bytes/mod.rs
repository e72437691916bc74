//! A file's bytes as the messages of frames.
//!
//! Version 1 of the format: a frame holds data, one byte with the version in its top four bits and
//! "last frame" in its lowest, and a CRC-32 of both (little-endian). The last frame's data ends
//! with 0x80 and zeros. All of it is added to a random stream that depends on the frame's number,
//! so that long runs of one byte synchronise as well as random data. The bits, lowest first, are
//! then written in the base of the message alphabet, in groups that fit 32 bits.

mod gap;
mod ledger;
mod locator;
mod offsets;
mod reassembler;

use bitvec::field::BitField;
use bitvec::order::Lsb0;
use bitvec::view::BitView;

use super::System;
use crate::code::Symbol;
use crate::error::{Error, Result};
use crate::random::{self, Purpose};
pub(super) use gap::GapSearch;
pub(crate) use ledger::{Damage, Event, Leftover, Runs};
pub(crate) use locator::Piece;
pub(crate) use reassembler::Reassembler;

const VERSION: u8 = 1;
const OVERHEAD: usize = 5;
const END_MARK: u8 = 0x80;

/// The data of one decoded frame.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Payload {
    pub data: Vec<u8>,
    /// Whether the checksum holds. If not, `data` is the decoder's best guess.
    pub intact: bool,
    pub last: bool,
}

/// Packs bytes into messages, and back.
#[derive(Debug, Clone)]
pub(crate) struct ByteFrames {
    alphabet: u64,
    /// The symbols and the bits of each group.
    groups: Vec<(usize, usize)>,
    bytes: usize,
}

impl ByteFrames {
    pub fn new(system: &System) -> Result<Self> {
        let (alphabet, length) = (system.message_alphabet() as u64, system.message_length());
        let most = (1u64 << 32).ilog(alphabet) as usize;
        let sizes = (0..length)
            .step_by(most)
            .map(|start| most.min(length - start));
        let groups: Vec<_> = sizes
            .map(|size| (size, alphabet.pow(size as u32).ilog2() as usize))
            .collect();
        let bytes = groups.iter().map(|&(_, bits)| bits).sum::<usize>() / 8;
        if bytes <= OVERHEAD {
            return Err(Error::input(
                format!("a frame holds {bytes} bytes, and its flags and checksum take {OVERHEAD}"),
                "use more symbols in a frame",
            ));
        }
        Ok(Self {
            alphabet,
            groups,
            bytes,
        })
    }

    /// The data bytes in a frame. A frame with fewer is the last.
    pub fn capacity(&self) -> usize {
        self.bytes - OVERHEAD
    }

    /// The message of frame number `frame`, for at most `capacity` bytes.
    pub fn pack(&self, data: &[u8], frame: u64) -> Vec<Symbol> {
        let last = data.len() < self.capacity();
        let mut bytes = data.to_vec();
        bytes.push(END_MARK);
        bytes.resize(self.capacity(), 0);
        bytes.push(VERSION << 4 | u8::from(last));
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes.push(0);
        whiten(&mut bytes, frame);
        let mut bits = bytes.view_bits::<Lsb0>();
        let mut message = Vec::new();
        for &(size, width) in &self.groups {
            let value: u64 = bits[..width].load_le();
            bits = &bits[width..];
            message.extend(
                (0..size as u32)
                    .map(|digit| (value / self.alphabet.pow(digit) % self.alphabet) as Symbol),
            );
        }
        message
    }

    /// The data in the decoded message of frame number `frame`.
    pub fn unpack(&self, mut message: &[Symbol], frame: u64) -> Result<Payload> {
        let mut bytes = vec![0u8; self.bytes + 1];
        let mut start = 0;
        for &(size, width) in &self.groups {
            let value = message[..size]
                .iter()
                .rev()
                .fold(0, |value, &digit| value * self.alphabet + u64::from(digit));
            bytes.view_bits_mut::<Lsb0>()[start..start + width].store_le(value);
            (message, start) = (&message[size..], start + width);
        }
        whiten(&mut bytes, frame);
        let (covered, checksum) = bytes[..self.bytes].split_at(self.capacity() + 1);
        let intact = crc32fast::hash(covered).to_le_bytes() == checksum;
        let flags = bytes[self.capacity()];
        if intact && flags >> 4 != VERSION {
            return Err(Error::input(
                format!("the bytes are in format version {}", flags >> 4),
                "use a newer tvbforge",
            ));
        }
        let last = intact && flags & 1 == 1;
        bytes.truncate(self.capacity());
        if last {
            bytes.truncate(
                bytes
                    .iter()
                    .rposition(|&byte| byte == END_MARK)
                    .unwrap_or(0),
            );
        }
        Ok(Payload {
            data: bytes,
            intact,
            last,
        })
    }
}

fn whiten(bytes: &mut [u8], frame: u64) {
    for (index, byte) in bytes.iter_mut().enumerate() {
        *byte ^= random::hash(frame, Purpose::Whitening, index as u64) as u8;
    }
}
