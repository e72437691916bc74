//! The Levenshtein distance between words, and the distance spectra of constituents.

mod levenshtein;
mod pool;
mod row;
mod separation;
mod spectrum;

pub use levenshtein::{Alignments, alignments, deletion_distance, levenshtein};
pub(crate) use pool::Pool;
pub(crate) use row::Row;
pub(crate) use separation::Crowd;
pub use separation::Separation;
pub use spectrum::{Spectrum, SpectrumKind};
