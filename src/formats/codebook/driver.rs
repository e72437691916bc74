//! What a codebook format must supply.

use super::{Choices, Codebook, Import};
use crate::channel::Channel;
use crate::code::TvbCode;
use crate::codec::System;
use crate::error::Result;

/// One format.
pub(crate) struct Driver {
    /// The usual one, without its dot.
    pub extension: &'static str,
    pub holds: Holds,
    pub choices: Choices,
    /// Whether a file is meant to be in this format, however faulty it is.
    pub claims: fn(&Incoming) -> bool,
    /// Gives at least one codebook.
    pub read: fn(&mut Incoming) -> Result<Vec<Codebook>>,
    pub write: fn(&mut Outgoing) -> Result<Vec<u8>>,
}

/// How much of a codebook a format has room for. The strings are what remarks call the format.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Holds {
    Everything,
    /// The code with its sequence, watermark and seed, but not its system.
    Code,
    /// A system whose sequence is random or cyclic, and whose watermark is random.
    Rules(&'static str),
    Words(&'static str),
    DnaWords(&'static str),
}

/// A file that is being read.
pub(crate) struct Incoming<'a> {
    pub bytes: &'a [u8],
    /// Empty for a file that was claimed by its bytes.
    pub text: &'a str,
    /// What a codebook is called unless it names itself.
    pub name: &'a str,
    pub import: &'a Import,
    /// Whether the caller can take several codebooks.
    pub several: bool,
    pub notes: Vec<String>,
}

impl Incoming<'_> {
    /// The codebooks of a file that holds only `code`.
    pub fn only(&self, code: TvbCode) -> Result<Vec<Codebook>> {
        Ok(vec![Codebook::new(self.name, code)])
    }
}

/// A codebook that is being written, already cut down to what the format holds.
pub(crate) struct Outgoing<'a> {
    pub book: &'a Codebook,
    /// The code of `book`.
    pub code: &'a TvbCode,
    pub system: Option<&'a System>,
    pub channel: Option<Channel>,
    pub notes: Vec<String>,
}
