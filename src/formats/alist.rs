//! Parity-check matrices, in formats that are told apart by their content.
//!
//! [`Reader`] takes MacKay's alist and two shorter dialects, AFF3CT's quasi-cyclic `.qc`, Matrix Market,
//! dense text, NumPy's `.npy` and SciPy's `.npz`, each with or without gzip. [`write()`] gives an alist.

pub use super::matrix::{Coefficients, Reader, write};
