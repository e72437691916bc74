//! Parity-check matrices, with one file for each format.

mod bracketed;
mod dense;
mod detect;
mod entries;
mod labels;
mod lists;
mod mackay;
mod market;
mod npy;
mod npz;
mod qc;
mod reader;
mod rows;

pub use mackay::write;
pub(super) use reader::Parsed;
pub use reader::{Coefficients, Reader};
