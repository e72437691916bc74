//! What the user may state about a matrix file.

use serde::{Deserialize, Serialize};

use crate::error::{Result, refuse};
use crate::formats::Noted;
use crate::key::Key;
use crate::outer::{Entry, Field, ParityCheck, transpose};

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

/// How to read a matrix.
///
/// ```
/// use tvbforge::formats::alist::Reader;
/// use tvbforge::outer::Field;
///
/// let matrix = Reader::new().field(Field::new(8)?).parse(b"1,2,0,3\n0,1,1,2\n")?.value;
/// assert_eq!((matrix.length(), matrix.rows().len(), matrix.field().size()), (4, 2, 8));
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Reader {
    pub(super) coefficients: Option<Coefficients>,
    pub(super) field: Option<Field>,
    pub(super) transposed: bool,
}

impl Reader {
    /// Reads files as they are, telling the field and the form of the coefficients from their range.
    pub fn new() -> Self {
        Self::default()
    }

    /// States the form of the coefficients.
    #[must_use]
    pub fn coefficients(mut self, coefficients: impl Into<Option<Coefficients>>) -> Self {
        self.coefficients = coefficients.into();
        self
    }

    /// States the field, which is otherwise the smallest that holds the entries. An alist keeps the
    /// field of its header.
    #[must_use]
    pub fn field(mut self, field: impl Into<Option<Field>>) -> Self {
        self.field = field.into();
        self
    }

    /// States that the file's columns are the checks.
    #[must_use]
    pub fn transposed(self, transposed: bool) -> Self {
        Self { transposed, ..self }
    }

    /// Refuses a file of this shape if its matrix lies the wrong way or is past the limits.
    pub(super) fn check_shape(self, rows: usize, columns: usize) -> Result<()> {
        let length = if self.transposed { rows } else { columns };
        let checks = if self.transposed { columns } else { rows };
        if checks > length {
            let change = if self.transposed { "leave out" } else { "add" };
            return refuse(
                format!(
                    "the matrix has {checks} checks on only {length} symbols, so it is probably transposed"
                ),
                format!("{change} {}", Key("transpose")),
            );
        }
        ParityCheck::check_size(length, checks)
    }

    /// The matrix of a file with these rows.
    pub(super) fn matrix(
        self,
        field: Field,
        columns: usize,
        rows: Vec<Vec<Entry>>,
    ) -> Result<ParityCheck> {
        if self.transposed {
            ParityCheck::new(field, rows.len(), transpose(&rows, columns))
        } else {
            ParityCheck::new(field, columns, rows)
        }
    }
}

/// What the reader of each format gives.
pub(crate) type Parsed = Result<Noted<ParityCheck>>;
