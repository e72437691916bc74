//! What the user may state about a matrix file.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::outer::{Field, ParityCheck};

/// How a file writes the non-zero entries of a q-ary matrix.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Coefficients {
    /// Field elements, 1 to q - 1.
    Elements,
    /// Powers of x, 0 to q - 2.
    Exponents,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Options {
    pub coefficients: Option<Coefficients>,
    pub field: Option<Field>,
    pub transposed: bool,
}

impl Options {
    /// Refuses a file of this shape if its matrix lies the wrong way or is past the limits.
    pub fn check_shape(self, rows: usize, columns: usize) -> Result<()> {
        let length = if self.transposed { rows } else { columns };
        let checks = if self.transposed { columns } else { rows };
        if checks > length {
            let fix = if self.transposed {
                "leave out --transpose"
            } else {
                "add --transpose"
            };
            return Err(Error::input(
                format!(
                    "the matrix has {checks} checks on only {length} symbols, so it is probably transposed"
                ),
                fix,
            ));
        }
        ParityCheck::check_size(length, checks)
    }
}
