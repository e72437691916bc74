//! The channel itself.

use std::fmt;

use rand::RngExt;

use crate::code::{Alphabet, Bits, BitsRef, Packer};
use crate::error::{Error, Result};
use crate::random::{self, Purpose};

/// The longest output that one transmission may be expected to have, in bits.
const MAX_RECEIVED_BITS: f64 = 4e9;

/// A channel that meets each bit with an insertion (Pi, after which it meets the same bit again),
/// a deletion (Pd) or a transmission (Pt = 1 - Pi - Pd), and flips a share Ps of transmitted bits.
///
/// It treats DNA letters alike: an inserted one is any of the four, and a substitute any of the other three.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Channel {
    pi: f64,
    pd: f64,
    ps: f64,
}

impl Channel {
    /// Checks that each value is a probability, and that Pi + Pd < 1.
    pub fn new(pi: f64, pd: f64, ps: f64) -> Result<Self> {
        for (name, value) in [("Pi", pi), ("Pd", pd), ("Ps", ps)] {
            if !(0.0..=1.0).contains(&value) {
                return Err(Error::input(
                    format!("{name} = {value} is not a probability"),
                    "choose a value from 0 to 1",
                ));
            }
        }
        if pi + pd >= 1.0 {
            return Err(Error::input(
                format!("Pi + Pd must be below 1, but Pi = {pi} and Pd = {pd}"),
                "lower them; p sets both, so it must be below 0.5",
            ));
        }
        // `abs` turns -0 into 0.
        Ok(Self { pi: pi.abs(), pd: pd.abs(), ps: ps.abs() })
    }

    /// The channel with Pi = Pd = `p` and no substitutions.
    pub fn symmetric(p: f64) -> Result<Self> {
        Self::new(p, p, 0.0)
    }

    /// The insertion probability Pi.
    pub fn pi(&self) -> f64 {
        self.pi
    }

    /// The deletion probability Pd.
    pub fn pd(&self) -> f64 {
        self.pd
    }

    /// The substitution probability Ps.
    pub fn ps(&self) -> f64 {
        self.ps
    }

    /// The transmission probability Pt.
    pub fn pt(&self) -> f64 {
        1.0 - (self.pi + self.pd)
    }

    /// The probability that a transmitted letter arrives as itself, and as each other letter.
    pub(crate) fn outcomes(&self, alphabet: Alphabet) -> (f64, f64) {
        (1.0 - self.ps, self.ps / (alphabet.size() - 1) as f64)
    }

    /// The mean number of bits received per bit sent.
    pub(crate) fn stretch(&self) -> f64 {
        (1.0 - self.pd) / (1.0 - self.pi)
    }

    /// The channel under which every output of a given length is as likely as here, up to one factor:
    /// each received bit is weighted by `t`, and the result normalised.
    pub(crate) fn weighted(&self, t: f64) -> Option<Self> {
        Self::new(self.pi * t, self.pd * (1.0 - self.pi * t) / (self.pd + self.pt() * t), self.ps).ok()
    }

    /// The [weighted](Self::weighted) channel whose mean stretch is `stretch`.
    pub(crate) fn tilted(&self, stretch: f64) -> Option<Self> {
        let (mut low, mut high) = (1e-30f64, if self.pi > 0.0 { 1.0 / self.pi } else { 1e6 });
        for _ in 0..60 {
            let middle = (low * high).sqrt();
            // At the low end Pt rounds to zero, and at the high end Pi rounds to one.
            if self.weighted(middle).map_or(middle < 1.0, |channel| channel.stretch() < stretch) {
                low = middle
            } else {
                high = middle
            }
        }
        self.weighted(low)
    }

    /// Sends `sent` through the channel.
    ///
    /// The events depend only on `seed` and `frame`, never on the bits, so different codes can be
    /// compared on the same events. An output expected to pass 4e9 bits is refused.
    pub fn transmit(&self, sent: &BitsRef, seed: u64, frame: u64) -> Result<Bits> {
        self.transmit_letters(Alphabet::Binary, sent, seed, frame)
    }

    /// As [`Channel::transmit`], for the letters of any alphabet.
    pub fn transmit_letters(&self, alphabet: Alphabet, sent: &BitsRef, seed: u64, frame: u64) -> Result<Bits> {
        if !sent.len().is_multiple_of(alphabet.bits()) {
            return Err(Error::input("the bits end in the middle of a letter", "give two bits for each DNA letter"));
        }
        let (mut sent, mut received) = (sent.to_bitvec(), Bits::new());
        sent.force_align();
        self.transmit_into((alphabet, &sent), (seed, frame), &mut received, |_, _| {})?;
        Ok(received)
    }

    /// As [`Channel::transmit_letters`], reusing the memory of `received`. `sent` must be aligned.
    /// `observe` sees each letter at which the drift changes, and the change.
    #[inline]
    pub(crate) fn transmit_into(
        &self,
        (alphabet, sent): (Alphabet, &Bits),
        (seed, frame): (u64, u64),
        received: &mut Bits,
        mut observe: impl FnMut(usize, i64),
    ) -> Result<()> {
        if sent.len() as f64 * self.stretch() > MAX_RECEIVED_BITS {
            return Err(Error::input("the channel would put out more than 4e9 bits", "lower Pi or send fewer bits"));
        }
        let rng = &mut random::generator(seed, Purpose::Channel, frame);
        let event = (self.pi + self.pd + self.pt() * self.ps).min(1.0);
        // Drawing the gap to the next event is far cheaper than a draw for every bit.
        let mean_gap = -1.0 / (-event).ln_1p();
        let (mut packer, mut position) = (Packer::reusing(received), 0);
        let (bits, length) = (alphabet.bits(), sent.len() / alphabet.bits());
        loop {
            let gap = if event > 0.0 { (random::exponential(rng) * mean_gap) as usize } else { usize::MAX };
            let struck = position + gap.min(length - position);
            packer.copy(sent.as_raw_slice(), position * bits..struck * bits);
            if struck == length {
                *received = packer.finish();
                return Ok(());
            }
            let which = rng.random::<f64>() * event;
            if which < self.pi {
                (0..bits).for_each(|_| packer.push(usize::from(rng.random::<bool>()), 1));
                observe(struck, 1);
            } else if which >= self.pi + self.pd {
                let flips = if alphabet == Alphabet::Binary { 1 } else { 1 + random::below(rng, 3) };
                (0..bits).for_each(|bit| packer.push(usize::from(sent[struck * bits + bit]) ^ flips >> bit & 1, 1));
            } else {
                observe(struck, -1);
            }
            position = struck + usize::from(which >= self.pi);
        }
    }
}

impl fmt::Display for Channel {
    /// A precision counts significant digits.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rounded = |p: f64| Some(format!("{p:.*e}", f.precision()?.max(1) - 1)).and_then(|text| text.parse().ok());
        let [pi, pd, ps] = [self.pi, self.pd, self.ps].map(|p| rounded(p).unwrap_or(p));
        if self.pi == self.pd {
            write!(f, "p {pi}")?;
        } else {
            write!(f, "Pi {pi}, Pd {pd}")?;
        }
        if ps > 0.0 {
            write!(f, ", Ps {ps}")?;
        }
        Ok(())
    }
}
