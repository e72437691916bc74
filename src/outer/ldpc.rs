//! An LDPC code, ready to encode and decode.

use std::fmt;
use std::sync::Arc;

use super::encoder::Encoder;
use super::sum_product::Graph;
use super::{Field, ParityCheck};
use crate::deadline::Deadline;
use crate::error::{Error, Result};

/// What a deadline interrupts here.
pub(super) const BUILDING: &str = "building the LDPC code";

/// A parity-check matrix with its systematic encoder. Cloning one is cheap.
#[derive(Debug, Clone)]
pub struct LdpcCode(Arc<Parts>);

#[derive(Debug)]
struct Parts {
    matrix: ParityCheck,
    encoder: Encoder,
    graph: Graph,
}

impl LdpcCode {
    /// Derives the encoder. Dependent rows are allowed; a matrix that leaves no message is not.
    ///
    /// Nor is one in which elimination fills in a part of more than 2^27 rows times columns.
    pub fn new(matrix: ParityCheck) -> Result<Self> {
        Self::new_by(matrix, Deadline::NEVER)
    }

    /// As [`LdpcCode::new`], but gives up at `deadline`.
    pub(crate) fn new_by(matrix: ParityCheck, deadline: Deadline) -> Result<Self> {
        let encoder = Encoder::new(&matrix, deadline)?;
        if encoder.message_positions.is_empty() {
            return Err(Error::input(
                format!(
                    "the {} checks on {} symbols leave no room for a message",
                    matrix.rows().len(),
                    matrix.length()
                ),
                "check that the matrix is not transposed",
            ));
        }
        Ok(Self(Arc::new(Parts {
            graph: Graph::new(&matrix),
            matrix,
            encoder,
        })))
    }

    /// The parity-check matrix.
    pub fn matrix(&self) -> &ParityCheck {
        &self.0.matrix
    }

    /// The field of the symbols.
    pub fn field(&self) -> Field {
        self.0.matrix.field()
    }

    /// The codeword length.
    pub fn length(&self) -> usize {
        self.0.matrix.length()
    }

    /// The true message length: the codeword length less the rank of the matrix.
    pub fn dimension(&self) -> usize {
        self.message_positions().len()
    }

    /// The number of rows that are combinations of others.
    pub fn dependent_rows(&self) -> usize {
        self.0.matrix.rows().len() + self.dimension() - self.length()
    }

    /// Where the message stands in a codeword, in rising order. These are the first positions
    /// only if the other columns have full rank.
    pub fn message_positions(&self) -> &[usize] {
        &self.0.encoder.message_positions
    }

    /// The codeword for a message of [`dimension`](Self::dimension) field elements.
    pub fn encode(&self, message: &[u8]) -> Result<Vec<u8>> {
        if message.len() != self.dimension()
            || message
                .iter()
                .any(|&symbol| usize::from(symbol) >= self.field().size())
        {
            let fix = format!(
                "give {} symbols from 0 to {}",
                self.dimension(),
                self.field().size() - 1
            );
            return Err(Error::input(
                format!("the message does not fit the {self} code"),
                fix,
            ));
        }
        Ok(self.0.encoder.encode(message))
    }

    pub(super) fn graph(&self) -> &Graph {
        &self.0.graph
    }
}

impl fmt::Display for LdpcCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "LDPC ({},{}) over {}",
            self.length(),
            self.dimension(),
            self.field()
        )
    }
}
