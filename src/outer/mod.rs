//! Outer codes: LDPC codes over GF(2) to GF(256), non-binary turbo codes, and braided codes.
//!
//! Limits of a matrix: up to [`MAX_LENGTH`] columns and as many rows, 2^27 entries in the dense matrix that the
//! encoder is derived from, and [`MAX_EDGES`] non-zero entries.

mod blocks;
mod braided;
mod code;
mod encoder;
mod field;
mod ldpc;
mod matrix;
mod peg;
mod recipe;
mod sum_product;
mod turbo;

pub use braided::{BlockDecision, BraidedCode, BraidedEncoder, WindowDecoder, WindowSettings};
pub(crate) use code::BlockDecoder;
pub use code::OuterCode;
pub use field::Field;
pub use ldpc::LdpcCode;
pub(crate) use matrix::transpose;
pub use matrix::{Entry, MAX_EDGES, MAX_LENGTH, ParityCheck};
pub use peg::Recipe;
pub(crate) use recipe::OuterRecipe;
pub use sum_product::{SumProduct, SumProductOutcome};
pub use turbo::{TurboCode, TurboDecoder};
