//! What a sweep varies, or a threshold is sought in.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::channel::{Channel, Coordinates, Depth, Readout};
use crate::code::Alphabet;
use crate::error::Result;

/// One of a channel's probabilities, or something else that a curve can run over.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Parameter {
    /// Pi = Pd.
    P,
    /// The insertion probability.
    Pi,
    /// The deletion probability.
    Pd,
    /// The substitution probability.
    Ps,
    /// The factor on all errors of the channel.
    Noise,
    /// The number of reads, or their mean.
    #[value(skip)]
    #[serde(skip_deserializing)]
    Reads,
}

impl Parameter {
    /// The one that a sweep over `readouts` varies.
    pub(crate) fn varied_in<'a>(readouts: impl Iterator<Item = &'a Readout>) -> Self {
        Self::varied_among(&Vec::from_iter(readouts.map(Readout::coordinates)))
    }

    pub(crate) fn varied_among(channels: &[Coordinates]) -> Self {
        let varies = |parameter: Self| parameter.varies_among(channels);
        if varies(Self::Reads) {
            Self::Reads
        } else if channels.iter().any(|channel| channel.model.is_some()) {
            if varies(Self::Noise) {
                Self::Noise
            } else {
                Self::Reads
            }
        } else if !varies(Self::Pi) && !varies(Self::Pd) && varies(Self::Ps) {
            Self::Ps
        } else if channels
            .iter()
            .all(|channel| channel.mean.pi() == channel.mean.pd())
        {
            Self::P
        } else if varies(Self::Pi) {
            Self::Pi
        } else {
            Self::Pd
        }
    }

    fn varies_among(self, channels: &[Coordinates]) -> bool {
        channels
            .windows(2)
            .any(|pair| self.at(&pair[0]) != self.at(&pair[1]))
    }

    /// The others that vary among `channels`, apart from those that this one sets.
    pub(crate) fn companions(self, channels: &[Coordinates]) -> Vec<Self> {
        let others: &[Self] = match self {
            Self::P => &[Self::Ps],
            Self::Noise => &[],
            _ if channels.iter().any(|channel| channel.model.is_some()) => &[Self::Noise],
            _ => &[Self::Pi, Self::Pd, Self::Ps],
        };
        let others = others.iter().copied().chain([Self::Reads]);
        others
            .filter(|&other| other != self && other.varies_among(channels))
            .collect()
    }

    pub(crate) fn of(self, readout: &Readout) -> f64 {
        self.at(&readout.coordinates())
    }

    pub(crate) fn at(self, channel: &Coordinates) -> f64 {
        match self {
            Self::P | Self::Pi => channel.mean.pi(),
            Self::Pd => channel.mean.pd(),
            Self::Ps => channel.mean.ps(),
            Self::Noise => channel.noise,
            Self::Reads => channel.depth.mean(),
        }
    }

    /// The readout that has `value` for this parameter, and is `rest` otherwise.
    pub(crate) fn set(self, rest: &Readout, value: f64) -> Result<Readout> {
        let mean = rest.mean();
        let channel = match self {
            Self::P => Channel::new(value, value, mean.ps()),
            Self::Pi => Channel::new(value, mean.pd(), mean.ps()),
            Self::Pd => Channel::new(mean.pi(), value, mean.ps()),
            Self::Ps => Channel::new(mean.pi(), mean.pd(), value),
            Self::Noise => return rest.scaled(value),
            Self::Reads => return rest.clone().with_depth(Depth::Poisson(value)),
        };
        Ok(rest.through(channel?.into()))
    }

    /// The largest value worth trying.
    pub(crate) fn most(self, rest: &Readout, alphabet: Alphabet) -> f64 {
        match self {
            Self::P => 0.45,
            Self::Pi | Self::Pd => 0.9 * rest.mean().pt(),
            Self::Ps => 1.0 - 1.0 / alphabet.size() as f64,
            Self::Noise => rest.model().most_noise(),
            Self::Reads => f64::INFINITY,
        }
    }

    /// The name of its axis.
    pub(crate) fn label(self) -> String {
        match self {
            Self::P => "p = Pi = Pd".to_owned(),
            Self::Noise => "Noise, as a factor on the channel's errors".to_owned(),
            Self::Reads => "Reads".to_owned(),
            _ => self.to_string(),
        }
    }
}

impl fmt::Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(["p", "Pi", "Pd", "Ps", "noise", "reads"][*self as usize])
    }
}
