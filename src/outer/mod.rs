//! LDPC outer codes over GF(2) to GF(256).
//!
//! Limits: up to [`MAX_LENGTH`] columns and as many rows, 2^27 entries in the dense matrix that the
//! encoder is derived from, and [`MAX_EDGES`] non-zero entries.

mod blocks;
mod encoder;
mod field;
mod ldpc;
mod matrix;
mod peg;
mod sum_product;

pub use field::Field;
pub use ldpc::LdpcCode;
pub(crate) use matrix::transpose;
pub use matrix::{Entry, MAX_EDGES, MAX_LENGTH, ParityCheck};
pub use peg::Recipe;
pub use sum_product::{SumProduct, SumProductOutcome};
