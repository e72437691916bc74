//! The Levenshtein distance between words, and the distance spectra of constituents.

mod levenshtein;
mod row;
mod spectrum;

pub use levenshtein::{Alignments, alignments, levenshtein};
pub(crate) use row::Row;
pub use spectrum::{Spectrum, SpectrumKind};
