//! Outer codes: LDPC codes over GF(2) to GF(256), non-binary turbo codes, and braided codes.
//!
//! Limits of a matrix: up to [`MAX_LENGTH`] columns and as many rows, and [`MAX_EDGES`] non-zero entries. Rows times
//! columns may be up to 2^27 in a recipe, and in the part of any other matrix that fills in as its encoder is derived.

mod blocks;
mod braided;
mod code;
mod dense;
mod encoder;
mod field;
mod growth;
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
