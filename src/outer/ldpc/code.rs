//! An LDPC code, ready to encode and decode.

use std::fmt;
use std::sync::Arc;

use super::ParityCheck;
use super::encoder::SystematicEncoder;
use super::tanner::TannerGraph;
use crate::deadline::Deadline;
use crate::error::{Result, refuse};
use crate::outer::Field;
use crate::outer::scheme::check_message;

/// A parity-check matrix with its systematic encoder. Cloning one is cheap.
///
/// ```
/// use tvbforge::outer::Recipe;
///
/// let code = "ldpc:24,12,field=8".parse::<Recipe>()?.build()?;
/// let word = code.encode(&[5; 12])?;
/// assert!(code.matrix().accepts(&word));
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct LdpcCode(Arc<LdpcParts>);

#[derive(Debug)]
struct LdpcParts {
    matrix: ParityCheck,
    encoder: SystematicEncoder,
    graph: TannerGraph,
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
        let encoder = SystematicEncoder::new(&matrix, deadline)?;
        if encoder.message_positions.is_empty() {
            let cause = format!(
                "the {} checks on {} symbols leave no room for a message",
                matrix.rows().len(),
                matrix.length()
            );
            let fix = "check that the matrix is not transposed";
            return refuse(cause, fix);
        }
        let graph = TannerGraph::new(&matrix);
        Ok(Self(Arc::new(LdpcParts {
            matrix,
            encoder,
            graph,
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
        check_message(self, message)?;
        Ok(self.0.encoder.encode(self.matrix(), message))
    }

    pub(super) fn graph(&self) -> &TannerGraph {
        &self.0.graph
    }
}

impl fmt::Display for LdpcCode {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "LDPC ({},{}) over {}",
            self.length(),
            self.dimension(),
            self.field()
        )
    }
}
