//! Writing a codebook for other tools.

mod tables;

use serde::{Deserialize, Serialize};

use super::document::Document;
use super::keyed::to_json;
use super::{Codebook, Noted};
use crate::code::{Sequence, TvbCode, Watermark};
use crate::error::Result;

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
}

impl Format {
    /// The usual file name extension, without its dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Yaml => "yaml",
            Self::Json => "json",
            Self::Csv => "csv",
            Self::Text => "txt",
        }
    }
}

/// A codebook on its way out.
#[derive(Debug, Clone, Copy)]
pub struct Export<'a> {
    book: &'a Codebook,
}

impl<'a> Export<'a> {
    /// Exports `book`.
    pub fn new(book: &'a Codebook) -> Self {
        Self { book }
    }

    /// The content of the file, with a remark for each thing that the format cannot hold.
    pub fn write(&self, format: Format) -> Result<Noted<Vec<u8>>> {
        let code = self.book.code();
        let (text, notes) = match format {
            Format::Yaml => (Document::of(self.book).into_yaml()?, Vec::new()),
            Format::Json => (to_json(&Document::of(self.book))?, Vec::new()),
            Format::Csv => (tables::csv(code), words_only(code, "CSV")),
            Format::Text => (tables::text(code), words_only(code, "plain text")),
        };
        Ok(Noted { value: text.into_bytes(), notes })
    }
}

/// What a format loses if it holds only the words, which read back in a random sequence.
fn words_only(code: &TvbCode, format: &str) -> Vec<String> {
    let varies = code.order() > 1;
    let lost = [
        (varies && *code.sequence() != Sequence::Random).then(|| format!("the {} sequence", code.sequence())),
        (*code.watermark() != Watermark::None).then(|| "the watermark".to_owned()),
        (varies && *code.sequence() == Sequence::Random && code.seed() != 0)
            .then(|| "the seed of the random sequence".to_owned()),
    ];
    lost.into_iter().flatten().map(|what| format!("{format} cannot hold {what}; YAML and JSON can")).collect()
}
