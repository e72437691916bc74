//! The list of codebook formats.

use serde::{Deserialize, Serialize};

use super::{Driver, Holds, edittag, fasta, native, npy, simcommsys, source, table};
use crate::code::Alphabet;

/// A format that a codebook can be written in.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// The native format, which holds everything.
    #[value(alias = "yml")]
    Yaml,
    /// The same keys as YAML.
    Json,
    /// One column for each constituent.
    Csv,
    /// One word on each line, with a blank line between constituents.
    #[value(alias = "txt", alias = "plain")]
    Text,
    /// A NumPy array of letters with the shape (order, q, n).
    #[value(alias = "numpy")]
    Npy,
    /// A script for MATLAB and Octave.
    #[value(alias = "m", alias = "octave")]
    Matlab,
    /// A header for C and C++.
    #[value(alias = "h", alias = "header")]
    C,
    /// A table for LaTeX.
    #[value(alias = "tex")]
    Latex,
    /// A complete simulator file for SimCommSys.
    #[value(alias = "scs")]
    Simcommsys,
    /// FASTA, for DNA words.
    #[value(alias = "fa")]
    Fasta,
    /// A tag list of edittag, for DNA words.
    #[value(alias = "tags")]
    Edittag,
}

impl Format {
    pub(super) fn driver(self) -> Driver {
        match self {
            Self::Yaml => native::YAML,
            Self::Json => native::JSON,
            Self::Csv => table::CSV,
            Self::Text => table::TEXT,
            Self::Npy => npy::DRIVER,
            Self::Matlab => source::MATLAB,
            Self::C => source::C,
            Self::Latex => source::LATEX,
            Self::Simcommsys => simcommsys::DRIVER,
            Self::Fasta => fasta::DRIVER,
            Self::Edittag => edittag::DRIVER,
        }
    }

    /// The usual file name extension, without its dot.
    pub fn extension(self) -> &'static str {
        self.driver().extension
    }

    /// Whether it can hold words in `alphabet`.
    pub fn takes(self, alphabet: Alphabet) -> bool {
        alphabet == Alphabet::Dna || !matches!(self.driver().holds, Holds::DnaWords(_))
    }
}
