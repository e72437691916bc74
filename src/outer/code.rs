//! Any outer code, and any decoder of a single block.

use std::fmt;

use super::turbo::TurboDecoder;
use super::{Field, LdpcCode, SumProduct, TurboCode};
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
}

impl OuterCode {
    /// The field of the symbols.
    pub fn field(&self) -> Field {
        match self {
            Self::Ldpc(code) => code.field(),
            Self::Turbo(code) => code.field(),
        }
    }

    /// The symbols sent for each block.
    pub fn length(&self) -> usize {
        match self {
            Self::Ldpc(code) => code.length(),
            Self::Turbo(code) => code.length(),
        }
    }

    /// The message symbols in each block.
    pub fn dimension(&self) -> usize {
        match self {
            Self::Ldpc(code) => code.dimension(),
            Self::Turbo(code) => code.dimension(),
        }
    }

    /// The code, if it is an LDPC code.
    pub fn as_ldpc(&self) -> Option<&LdpcCode> {
        if let Self::Ldpc(code) = self { Some(code) } else { None }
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

impl fmt::Display for OuterCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Ldpc(code) => code.fmt(f),
            Self::Turbo(code) => code.fmt(f),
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
        }
    }

    /// Returns whether the decoder takes its decision to be right.
    pub fn decode(&mut self, input: &Probabilities, iterations: usize) -> Result<bool> {
        match self {
            Self::Ldpc(decoder, _) => decoder.decode(input, iterations).map(|outcome| outcome.converged),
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

    /// The decided message.
    pub fn message(&self) -> Vec<u8> {
        match self {
            Self::Ldpc(decoder, code) => {
                code.message_positions().iter().map(|&place| decoder.decision()[place]).collect()
            }
            Self::Turbo(decoder) => decoder.message().to_vec(),
        }
    }
}
