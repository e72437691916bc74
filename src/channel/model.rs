//! The seam between the errors of a channel and all that draws or weighs reads.

use std::fmt;

use super::information::{MarkovInput, predictions_given};
use super::{Channel, MemoryChannel, Transmission, memory_information};
use crate::code::{Alphabet, Bits};
use crate::error::{Result, refuse};

/// Noise is never scaled up past this Pi + Pd, or this Ps.
const MOST_DRIFT: f64 = 0.8;
const MOST_SUBSTITUTION: f64 = 0.45;

/// How errors arise in one read. Cloning one is cheap.
///
/// ```
/// use tvbforge::channel::ChannelModel;
///
/// let nanopore = ChannelModel::load("nanopore")?.value;
/// assert_eq!(nanopore.memory().map(|channel| channel.context()), Some(4));
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum ChannelModel {
    /// The textbook channel, whose errors are independent of the letters and of each other.
    Independent(Channel),
    /// Errors that depend on the last few letters and on the event before.
    Memory(MemoryChannel),
}

impl From<Channel> for ChannelModel {
    fn from(channel: Channel) -> Self {
        Self::Independent(channel)
    }
}

impl ChannelModel {
    /// The textbook channel with as many errors of each kind.
    pub fn mean(&self) -> Channel {
        match self {
            Self::Independent(channel) => *channel,
            Self::Memory(channel) => channel.mean(),
        }
    }

    /// The model, if it has memory.
    pub fn memory(&self) -> Option<&MemoryChannel> {
        match self {
            Self::Independent(_) => None,
            Self::Memory(channel) => Some(channel),
        }
    }

    /// The model as tables, for letters that it [can carry](Self::check).
    pub(crate) fn tabulated(&self, alphabet: Alphabet) -> MemoryChannel {
        match self {
            Self::Independent(channel) => MemoryChannel::independent(*channel, alphabet),
            Self::Memory(channel) => channel.clone(),
        }
    }

    /// Refuses letters other than those that it was fitted to.
    pub(crate) fn check(&self, alphabet: Alphabet) -> Result<()> {
        match self.memory() {
            Some(channel) if channel.alphabet() != alphabet => refuse(
                format!(
                    "the channel {self} is for {} letters, but these are {alphabet}",
                    channel.alphabet()
                ),
                "use a code and a channel of one alphabet",
            ),
            _ => Ok(()),
        }
    }

    /// With errors `factor` times as common, or as near that as leaves a channel worth coding for.
    pub(crate) fn scaled(&self, factor: f64) -> Result<Self> {
        let factor = factor.min(self.most_noise().max(1.0));
        // Twelve digits hide the rounding of the product from tables.
        let times = |p: f64| (p * factor * 1e12).round() / 1e12;
        Ok(match self {
            _ if factor == 1.0 => self.clone(),
            Self::Independent(channel) => {
                let [pi, pd, ps] = [channel.pi(), channel.pd(), channel.ps()].map(times);
                Channel::new(pi, pd, ps)?.into()
            }
            Self::Memory(channel) => Self::Memory(channel.scaled(factor)?),
        })
    }

    /// The largest factor that it is scaled by.
    pub(crate) fn most_noise(&self) -> f64 {
        let mean = self.mean();
        (MOST_DRIFT / (mean.pi() + mean.pd())).min(MOST_SUBSTITUTION / mean.ps())
    }

    /// Draws one read, reusing its memory. `observe` sees each sent letter at which the drift
    /// changes, and the change.
    pub(crate) fn draw(
        &self,
        input: Transmission,
        read: &mut Bits,
        observe: &mut dyn FnMut(usize, i64),
    ) -> Result<()> {
        self.check(input.alphabet)?;
        self.mean().check_output(input.sent.len())?;
        match self {
            Self::Independent(channel) => channel.draw(input, read, observe),
            Self::Memory(channel) => channel.draw(input, read, observe),
        }
        Ok(())
    }

    /// For each letter of `read`, the bits that it holds about `sent`, which `input` drew and which goes
    /// on well past the end of the read.
    pub(crate) fn information(&self, input: MarkovInput, sent: &[u8], read: &[u8]) -> Vec<f64> {
        let (given, alone) = match self {
            Self::Independent(channel) => (
                predictions_given(*channel, input.alphabet, sent, read),
                input.predictions(*channel, read),
            ),
            Self::Memory(channel) => (
                memory_information::predictions_given(channel, sent, read),
                memory_information::predictions(channel, input, read),
            ),
        };
        let pairs = given.into_iter().zip(alone);
        pairs.map(|(given, alone)| (given / alone).log2()).collect()
    }
}

impl fmt::Display for ChannelModel {
    /// As tables name it, such as `p 0.01` or `nanopore`.
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Independent(channel) => channel.fmt(f),
            Self::Memory(channel) => f.write_str(channel.name()),
        }
    }
}
