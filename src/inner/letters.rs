//! The letters of a read, some of which may be unknown.

use super::frame::Frame;
use crate::channel::{Channel, ChannelModel, Transmission, UNKNOWN};
use crate::code::{Alphabet, Bits, TvbCode};
use crate::error::Result;

#[derive(Debug, Clone, Default)]
pub(crate) struct Letters {
    /// The letters, with any one in the place of each that is unknown.
    pub bits: Bits,
    /// Which letters are unknown. Those beyond its end are known.
    pub unknown: Bits,
}

impl Letters {
    /// The number of letters.
    pub fn count(&self, alphabet: Alphabet) -> usize {
        self.bits.len() / alphabet.bits()
    }

    /// Keeps the first `count` letters, and returns the rest.
    pub fn split_off(&mut self, alphabet: Alphabet, count: usize) -> Self {
        let bits = self
            .bits
            .split_off(self.bits.len().min(count * alphabet.bits()));
        let unknown = self.unknown.split_off(self.unknown.len().min(count));
        Self { bits, unknown }
    }

    /// The number of each letter.
    pub fn numbers(&self, alphabet: Alphabet) -> Vec<u8> {
        let mut letters = alphabet.letters(&self.bits);
        for position in self.unknown.iter_ones() {
            letters[position] = UNKNOWN;
        }
        letters
    }

    /// These letters as what was received of a frame.
    pub fn frame<'a>(
        &'a self,
        code: &'a TvbCode,
        channel: Channel,
        symbols: usize,
    ) -> Result<Frame<'a>> {
        Frame::new(code, channel, symbols, &self.bits)?.with_unknown(&self.unknown)
    }

    /// As [`Channel::transmit_letters`], on the same events. An unknown letter stays so unless it is deleted.
    pub fn transmit(
        &self,
        channel: &ChannelModel,
        alphabet: Alphabet,
        seed: u64,
        frame: u64,
    ) -> Result<Self> {
        let mut sent = self.bits.clone();
        sent.force_align();
        let input = Transmission {
            alphabet,
            sent: &sent,
            seed,
            frame,
        };
        let mut bits = Bits::new();
        let mut unknown = Bits::new();
        // The marks before this one have been copied or deleted.
        let mut passed = 0;
        channel.draw(input, &mut bits, &mut |position, change| {
            if position >= self.unknown.len() {
                return;
            }
            unknown.extend_from_bitslice(&self.unknown[passed..position]);
            passed = position;
            if change > 0 {
                unknown.push(false);
            } else {
                passed += 1;
            }
        })?;
        unknown.extend_from_bitslice(&self.unknown[passed..]);
        Ok(Self { bits, unknown })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_follow_their_letters_through_deletions() {
        // Just the ones are marked.
        let bits: Bits = (0..200).map(|place| place % 3 == 0).collect();
        let sent = Letters {
            unknown: bits.clone(),
            bits,
        };
        let channel = Channel::new(0.0, 0.2, 0.0).unwrap();
        let received = sent
            .transmit(&channel.into(), Alphabet::Binary, 1, 0)
            .unwrap();
        assert!(received.count(Alphabet::Binary) < 200);
        assert_eq!(received.unknown, received.bits);
    }
}
