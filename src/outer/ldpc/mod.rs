//! Low-density parity-check codes over GF(2) to GF(256).

mod blocks;
mod check_graph;
mod code;
mod cycles;
mod dense;
mod encoder;
mod matrix;
mod messages;
mod profile;
mod recipe;
mod stall;
mod sum_product;
mod tanner;

pub use code::LdpcCode;
pub(crate) use matrix::transpose;
pub use matrix::{Entry, MAX_EDGES, MAX_LENGTH, ParityCheck};
pub use profile::Profile;
pub use recipe::LdpcRecipe;
pub use sum_product::{SumProduct, SumProductOutcome};
