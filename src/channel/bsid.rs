//! The probabilities of the textbook channel (Briffa 2014, section 2.2).

use std::fmt;

use crate::code::Alphabet;
use crate::error::{Result, refuse};

/// A channel that meets each bit with an insertion (Pi, after which it meets the same bit again),
/// a deletion (Pd) or a transmission (Pt = 1 - Pi - Pd), and flips a share Ps of transmitted bits.
///
/// It treats DNA letters alike: an inserted one is any of the four, and a substitute any of the other three.
///
/// ```
/// use tvbforge::channel::Channel;
/// use tvbforge::code::Bits;
///
/// let sent = Bits::repeat(true, 1000);
/// let received = Channel::new(0.0, 0.1, 0.0)?.transmit(&sent, 1, 0)?;
/// assert!(received.len() < sent.len() && received.all());
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Channel {
    pi: f64,
    pd: f64,
    ps: f64,
}

impl Channel {
    /// Where a fit starts.
    pub(super) const FIRST_GUESS: Self = Self {
        pi: 0.05,
        pd: 0.05,
        ps: 0.05,
    };

    /// Checks that each value is a probability, and that Pi + Pd < 1.
    pub fn new(pi: f64, pd: f64, ps: f64) -> Result<Self> {
        for (name, value) in [("Pi", pi), ("Pd", pd), ("Ps", ps)] {
            if !(0.0..=1.0).contains(&value) {
                return refuse(
                    format!("{name} = {value} is not a probability"),
                    "choose a value from 0 to 1",
                );
            }
        }
        if pi + pd >= 1.0 {
            return refuse(
                format!("Pi + Pd must be below 1, but Pi = {pi} and Pd = {pd}"),
                "lower them; p sets both, so it must be below 0.5",
            );
        }
        // `abs` turns -0 into 0.
        Ok(Self {
            pi: pi.abs(),
            pd: pd.abs(),
            ps: ps.abs(),
        })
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
        Self::new(
            self.pi * t,
            self.pd * (1.0 - self.pi * t) / (self.pd + self.pt() * t),
            self.ps,
        )
        .ok()
    }

    /// The [weighted](Self::weighted) channel whose mean stretch is `stretch`.
    pub(crate) fn tilted(&self, stretch: f64) -> Option<Self> {
        let mut low = 1e-30f64;
        let mut high = if self.pi > 0.0 { 1.0 / self.pi } else { 1e6 };
        for _ in 0..60 {
            let middle = (low * high).sqrt();
            // At the low end Pt rounds to zero, and at the high end Pi rounds to one.
            if self
                .weighted(middle)
                .map_or(middle < 1.0, |channel| channel.stretch() < stretch)
            {
                low = middle
            } else {
                high = middle
            }
        }
        self.weighted(low)
    }
}

impl fmt::Display for Channel {
    /// A precision counts significant digits.
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let rounded = |p: f64| {
            Some(format!("{p:.*e}", f.precision()?.max(1) - 1)).and_then(|text| text.parse().ok())
        };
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
