//! Any outer code, and any decoder of a single block.

use std::fmt;

use super::turbo::TurboDecoder;
use super::{BraidedCode, Field, LdpcCode, SumProduct, TurboCode};
use crate::deadline::Deadline;
use crate::error::Result;
use crate::probabilities::Probabilities;

/// An outer code of any kind. Cloning one is cheap.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum OuterCode {
    /// A low-density parity-check code.
    Ldpc(LdpcCode),
    /// A non-binary turbo code.
    Turbo(TurboCode),
    /// A braided convolutional code, whose blocks depend on those before them.
    Braided(BraidedCode),
}

impl OuterCode {
    /// The field of the symbols.
    pub fn field(&self) -> Field {
        match self {
            Self::Ldpc(code) => code.field(),
            Self::Turbo(code) => code.field(),
            Self::Braided(_) => Field::BINARY,
        }
    }

    /// The symbols sent for each block.
    pub fn length(&self) -> usize {
        match self {
            Self::Ldpc(code) => code.length(),
            Self::Turbo(code) => code.length(),
            Self::Braided(code) => code.length(),
        }
    }

    /// The message symbols in each block.
    pub fn dimension(&self) -> usize {
        match self {
            Self::Ldpc(code) => code.dimension(),
            Self::Turbo(code) => code.dimension(),
            Self::Braided(code) => code.dimension(),
        }
    }

    /// The code, if it is an LDPC code.
    pub fn as_ldpc(&self) -> Option<&LdpcCode> {
        if let Self::Ldpc(code) = self {
            Some(code)
        } else {
            None
        }
    }
}

impl From<LdpcCode> for OuterCode {
    fn from(code: LdpcCode) -> Self {
        Self::Ldpc(code)
    }
}

impl From<TurboCode> for OuterCode {
    fn from(code: TurboCode) -> Self {
        Self::Turbo(code)
    }
}

impl From<BraidedCode> for OuterCode {
    fn from(code: BraidedCode) -> Self {
        Self::Braided(code)
    }
}

impl fmt::Display for OuterCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Ldpc(code) => code.fmt(f),
            Self::Turbo(code) => code.fmt(f),
            Self::Braided(code) => code.fmt(f),
        }
    }
}

/// The decoder of a code whose blocks stand alone.
#[derive(Debug, Clone)]
pub(crate) enum BlockDecoder {
    Ldpc(SumProduct, LdpcCode),
    Turbo(TurboDecoder),
}

impl BlockDecoder {
    pub fn new(code: &OuterCode) -> Option<Self> {
        match code {
            OuterCode::Ldpc(code) => Some(Self::Ldpc(SumProduct::new(code), code.clone())),
            OuterCode::Turbo(code) => Some(Self::Turbo(TurboDecoder::new(code))),
            OuterCode::Braided(_) => None,
        }
    }

    /// Makes decoding fail if `deadline` passes between two iterations.
    #[must_use]
    pub fn with_deadline(mut self, deadline: Deadline) -> Self {
        match &mut self {
            Self::Ldpc(decoder, _) => decoder.deadline = deadline,
            Self::Turbo(decoder) => decoder.deadline = deadline,
        }
        self
    }

    /// Returns whether the decoder takes its decision to be right.
    pub fn decode(&mut self, input: &Probabilities, iterations: usize) -> Result<bool> {
        match self {
            Self::Ldpc(decoder, _) => decoder
                .decode(input, iterations)
                .map(|outcome| outcome.converged),
            Self::Turbo(decoder) => decoder.decode(input, iterations),
        }
    }

    /// What the code says of each symbol, leaving out its own input.
    pub fn extrinsic(&mut self) -> &Probabilities {
        match self {
            Self::Ldpc(decoder, _) => decoder.extrinsic(),
            Self::Turbo(decoder) => decoder.extrinsic(),
        }
    }

    /// The share of wrong message symbols to be expected, after decoding `input`.
    pub fn estimated_error_rate(&mut self, input: &Probabilities) -> f64 {
        let places: Vec<usize> = match self {
            Self::Ldpc(_, code) => code.message_positions().to_vec(),
            Self::Turbo(decoder) => (0..decoder.message().len()).collect(),
        };
        let extrinsic = self.extrinsic();
        let doubt = |(own, others): (&[f32], &[f32])| {
            let posterior = own
                .iter()
                .zip(others)
                .map(|(&own, &others)| f64::from(own) * f64::from(others));
            1.0 - posterior.clone().fold(0.0, f64::max)
                / posterior.sum::<f64>().max(f64::MIN_POSITIVE)
        };
        places
            .iter()
            .filter_map(|&place| input.row(place).zip(extrinsic.row(place)))
            .map(doubt)
            .sum::<f64>()
            / places.len() as f64
    }

    /// The decided message.
    pub fn message(&self) -> Vec<u8> {
        match self {
            Self::Ldpc(decoder, code) => code
                .message_positions()
                .iter()
                .map(|&place| decoder.decision()[place])
                .collect(),
            Self::Turbo(decoder) => decoder.message().to_vec(),
        }
    }
}
