//! Outer codes: LDPC codes over GF(2) to GF(256), non-binary turbo codes, and braided codes.
//!
//! Limits of a matrix: up to [`MAX_LENGTH`] columns and as many rows, and [`MAX_EDGES`] non-zero
//! entries. Rows times columns may be up to 2^27 in a recipe, and in the part of any other matrix
//! that fills in as its encoder is derived.

mod braided;
mod code;
mod decoder;
mod field;
mod ldpc;
mod parameters;
mod recipe;
mod scheme;
mod turbo;

pub use braided::{BraidedCode, BraidedEncoder, WindowDecoder, WindowSettings};
pub use code::OuterCode;
pub use decoder::OuterDecoder;
pub use field::Field;
pub(crate) use ldpc::transpose;
pub use ldpc::{
    Entry, LdpcCode, LdpcRecipe as Recipe, MAX_EDGES, MAX_LENGTH, ParityCheck, Profile, SumProduct,
    SumProductOutcome,
};
pub(crate) use recipe::OuterRecipe;
pub use scheme::BlockDecision;
pub(crate) use scheme::{BlockDecoder, ChainDecoder, Pass};
pub use turbo::{TurboCode, TurboDecoder};
