//! The model in which every error is independent of the letters and of the other errors.

use rand::RngExt;

use super::{Channel, Transmission};
use crate::code::{Alphabet, Bits, BitsRef, Packer};
use crate::error::{Result, refuse};
use crate::random::{self, Purpose};

/// The longest output that one transmission may be expected to have, in bits.
const MAX_RECEIVED_BITS: f64 = 4e9;

impl Channel {
    /// Sends `sent` through the channel.
    ///
    /// The events depend only on `seed` and `frame`, never on the bits, so different codes can be
    /// compared on the same events. An output expected to pass 4e9 bits is refused.
    pub fn transmit(&self, sent: &BitsRef, seed: u64, frame: u64) -> Result<Bits> {
        self.transmit_letters(Alphabet::Binary, sent, seed, frame)
    }

    /// As [`Channel::transmit`], for the letters of any alphabet.
    pub fn transmit_letters(
        &self,
        alphabet: Alphabet,
        sent: &BitsRef,
        seed: u64,
        frame: u64,
    ) -> Result<Bits> {
        let sent = &alphabet.whole_letters(sent)?;
        self.check_output(sent.len())?;
        let input = Transmission {
            alphabet,
            sent,
            seed,
            frame,
        };
        let mut read = Bits::new();
        self.draw(input, &mut read, &mut |_, _| {});
        Ok(read)
    }

    /// Refuses to send so many `bits` if the output would be too long.
    pub(super) fn check_output(&self, bits: usize) -> Result<()> {
        if bits as f64 * self.stretch() > MAX_RECEIVED_BITS {
            return refuse(
                "the channel would put out more than 4e9 bits",
                "lower Pi or send fewer bits",
            );
        }
        Ok(())
    }

    pub(super) fn draw(
        &self,
        input: Transmission,
        read: &mut Bits,
        observe: &mut dyn FnMut(usize, i64),
    ) {
        let sent = input.sent;
        let rng = &mut random::generator(input.seed, Purpose::Channel, input.frame);
        let event = (self.pi() + self.pd() + self.pt() * self.ps()).min(1.0);
        // Drawing the gap to the next event is far cheaper than a draw for every bit.
        let mean_gap = -1.0 / (-event).ln_1p();
        let bits = input.alphabet.bits();
        let length = sent.len() / bits;
        let mut packer = Packer::reusing(read);
        let mut position = 0;
        loop {
            let gap = if event > 0.0 {
                (random::exponential(rng) * mean_gap) as usize
            } else {
                usize::MAX
            };
            let struck = position + gap.min(length - position);
            packer.copy(sent.as_raw_slice(), position * bits..struck * bits);
            if struck == length {
                *read = packer.finish();
                return;
            }
            position = struck + 1;
            let which = rng.random::<f64>() * event;
            if which < self.pi() {
                for _ in 0..bits {
                    packer.push(usize::from(rng.random::<bool>()), 1);
                }
                observe(struck, 1);
                position = struck;
            } else if which < self.pi() + self.pd() {
                observe(struck, -1);
            } else {
                let flips = if bits == 1 {
                    1
                } else {
                    1 + random::below(rng, 3)
                };
                for bit in 0..bits {
                    packer.push(
                        usize::from(sent[struck * bits + bit]) ^ (flips >> bit & 1),
                        1,
                    );
                }
            }
        }
    }
}
