//! The Levenshtein distance between words, and the distance spectra of constituents.

mod batch;
mod confirm;
mod levenshtein;
mod pairs;
mod pool;
mod row;
mod separation;
mod spectrum;

pub use levenshtein::{Alignments, alignments, deletion_distance, levenshtein};
pub(crate) use pairs::{Spectra, deletions_corrected};
pub(crate) use pool::{Pool, Shares};
pub(crate) use row::Row;
pub(crate) use separation::Crowd;
pub use separation::Separation;
pub use spectrum::{Spectrum, SpectrumKind};
