//! How bytes are packed into the message of a frame.
//!
//! Version 1 of the format: a frame holds data, one byte with the version in its top four bits and
//! "last frame" in its lowest, and a CRC-32 of both (little-endian). The last frame's data ends
//! with 0x80 and zeros. All of it is added to a random stream that depends on the frame's number,
//! so that long runs of one byte synchronise as well as random data. The bits, lowest first, are
//! then written in the base of the message alphabet, in groups that fit 32 bits.

use bitvec::prelude::*;

use crate::code::Symbol;
use crate::codec::System;
use crate::error::{Result, refuse};
use crate::random::{self, Purpose};

const VERSION: u8 = 1;
/// The bytes of the flags and the checksum.
const OVERHEAD: usize = 5;
const END_MARK: u8 = 0x80;

/// The data of one decoded frame.
#[derive(Debug, Default)]
pub(super) struct Payload {
    /// The number that the frame was taken to have.
    pub frame: u64,
    pub data: Vec<u8>,
    /// Whether the checksum holds. If not, `data` is the decoder's best guess.
    pub intact: bool,
    pub last: bool,
}

/// Packs bytes into messages, and back.
#[derive(Debug, Clone)]
pub(crate) struct ByteFrames {
    alphabet: u64,
    /// The symbols in a message, and in each of its groups but the last.
    length: usize,
    group: usize,
    capacity: usize,
}

/// The bits that so many symbols carry.
fn width(alphabet: u64, symbols: usize) -> usize {
    alphabet.pow(symbols as u32).ilog2() as usize
}

impl ByteFrames {
    pub fn new(system: &System) -> Result<Self> {
        let alphabet = system.message_alphabet() as u64;
        let length = system.message_length();
        let group = (1u64 << 32).ilog(alphabet) as usize;
        let bytes = (length / group * width(alphabet, group) + width(alphabet, length % group)) / 8;
        if bytes <= OVERHEAD {
            let cause =
                format!("a frame holds {bytes} bytes, and its flags and checksum take {OVERHEAD}");
            return refuse(cause, "use more symbols in a frame");
        }
        Ok(Self {
            alphabet,
            length,
            group,
            capacity: bytes - OVERHEAD,
        })
    }

    /// The data bytes in a frame. A frame with fewer is the last.
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// The message of frame number `frame`, for at most `capacity` bytes.
    pub fn pack(&self, data: &[u8], frame: u64) -> Vec<Symbol> {
        let last = data.len() < self.capacity;
        let mut bytes = data.to_vec();
        bytes.push(END_MARK);
        bytes.resize(self.capacity, 0);
        bytes.push(VERSION << 4 | u8::from(last));
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        // The last group may reach into one more byte.
        bytes.push(0);
        whiten(&mut bytes, frame);
        let mut message = vec![0; self.length];
        let bits = bytes
            .view_bits::<Lsb0>()
            .chunks(width(self.alphabet, self.group));
        for (group, bits) in message.chunks_mut(self.group).zip(bits) {
            let mut value: u64 = bits[..width(self.alphabet, group.len())].load_le();
            for digit in group {
                *digit = (value % self.alphabet) as Symbol;
                value /= self.alphabet;
            }
        }
        message
    }

    /// The data in the decoded message of frame number `frame`.
    pub(super) fn unpack(&self, message: &[Symbol], frame: u64) -> Result<Payload> {
        let mut data = vec![0u8; self.capacity + OVERHEAD + 1];
        let bits = data
            .view_bits_mut::<Lsb0>()
            .chunks_mut(width(self.alphabet, self.group));
        for (group, bits) in message.chunks(self.group).zip(bits) {
            let mut value = 0;
            for &digit in group.iter().rev() {
                value = value * self.alphabet + u64::from(digit);
            }
            bits[..width(self.alphabet, group.len())].store_le(value);
        }
        whiten(&mut data, frame);
        let (covered, checksum) = data.split_at(self.capacity + 1);
        let intact = checksum.starts_with(&crc32fast::hash(covered).to_le_bytes());
        let flags = data[self.capacity];
        if intact && flags >> 4 != VERSION {
            let cause = format!("the bytes are in format version {}", flags >> 4);
            return refuse(cause, "use a newer tvbforge");
        }
        let last = intact && flags & 1 == 1;
        data.truncate(self.capacity);
        if last {
            let end = data.iter().rposition(|&byte| byte == END_MARK);
            data.truncate(end.unwrap_or(0));
        }
        Ok(Payload {
            frame,
            data,
            intact,
            last,
        })
    }
}

fn whiten(bytes: &mut [u8], frame: u64) {
    for (byte, index) in bytes.iter_mut().zip(0..) {
        *byte ^= random::hash(frame, Purpose::Whitening, index) as u8;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frame_is_intact_only_unchanged_and_under_its_own_number() {
        // 11^9 holds 31 bits, so 40 symbols are four groups of 31 bits and one of 13.
        let format = ByteFrames {
            alphabet: 11,
            length: 40,
            group: 9,
            capacity: 12,
        };
        for data in [&[END_MARK; 12][..], &[7, END_MARK, 0], &[]] {
            let mut message = format.pack(data, 3);
            assert!(message.iter().all(|&symbol| symbol < 11));
            let payload = format.unpack(&message, 3).unwrap();
            assert!(payload.intact);
            assert_eq!(payload.data, data);
            assert_eq!(payload.last, data.len() < 12);
            assert!(!format.unpack(&message, 4).unwrap().intact);
            message[20] = (message[20] + 1) % 11;
            assert!(!format.unpack(&message, 3).unwrap().intact);
        }
    }
}
