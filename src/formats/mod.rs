//! Reading and writing codebooks, parity-check matrices and bit streams.
//!
//! Files of more than [`MAX_FILE_BYTES`] are refused before they are read. Every reader takes
//! gzip, and the limit then applies to the unpacked size.

pub mod alist;
mod assemble;
pub(crate) mod bits;
mod codebook;
pub(crate) mod destination;
pub(crate) mod document;
mod export;
mod gzip;
mod import;
pub(crate) mod keyed;
mod npy;
mod plain;
pub(crate) mod save;
mod simcommsys;
mod source;
mod table;
mod tags;
pub(crate) mod text;
mod tokens;
pub(crate) mod values;
pub(crate) mod watermark;

pub use crate::catalogue;
pub use codebook::Codebook;
pub(crate) use codebook::{Origin, OriginKind, Preset, SearchRecord};
pub use export::{Export, Format};
pub use import::Import;
pub use text::MAX_FILE_BYTES;

/// A result, with remarks for the user: what was assumed in reading, or lost in writing.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Noted<T> {
    /// The result.
    pub value: T,
    /// The remarks, each a sentence.
    pub notes: Vec<String>,
}

impl<T> Noted<T> {
    pub(crate) fn plain(value: T) -> Self {
        Self {
            value,
            notes: Vec::new(),
        }
    }

    pub(crate) fn map<U>(self, change: impl FnOnce(T) -> U) -> Noted<U> {
        Noted {
            value: change(self.value),
            notes: self.notes,
        }
    }

    /// Hands each remark to `tell`, and returns the result.
    pub fn tell(self, tell: impl Fn(&str)) -> T {
        self.notes.iter().for_each(|note| tell(note));
        self.value
    }

    /// Says which file the remarks are about.
    pub(crate) fn in_file(mut self, file: &str) -> Self {
        self.notes
            .iter_mut()
            .for_each(|note| *note = format!("{file}: {note}"));
        self
    }
}
