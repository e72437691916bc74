//! Parity-check matrices, in formats that are told apart by their content.
//!
//! [`Reader`] takes MacKay's alist and two shorter dialects, AFF3CT's quasi-cyclic `.qc`, Matrix Market,
//! dense text, NumPy's `.npy` and SciPy's `.npz`, each with or without gzip. [`write()`] gives an alist.

mod cells;
mod dense;
mod detect;
mod entries;
mod lists;
mod mackay;
mod market;
mod npy;
mod npz;
mod options;
mod qc;

use std::path::Path;

use super::{Noted, text};
use crate::error::Result;
use crate::outer::{Field, ParityCheck};
pub use mackay::write;
pub use options::Coefficients;
use options::Options;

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
    options: Options,
}

impl Reader {
    /// Reads files as they are, telling the field and the form of the coefficients from their range.
    pub fn new() -> Self {
        Self::default()
    }

    /// States the form of the coefficients.
    #[must_use]
    pub fn coefficients(mut self, coefficients: impl Into<Option<Coefficients>>) -> Self {
        self.options.coefficients = coefficients.into();
        self
    }

    /// States the field, which is otherwise the smallest that holds the entries. An alist keeps the
    /// field of its header.
    #[must_use]
    pub fn field(mut self, field: impl Into<Option<Field>>) -> Self {
        self.options.field = field.into();
        self
    }

    /// States that the file's columns are the checks.
    #[must_use]
    pub fn transposed(mut self, transposed: bool) -> Self {
        self.options.transposed = transposed;
        self
    }

    /// Reads a file, or standard input for `-`.
    pub fn load(&self, path: &Path) -> Result<Noted<ParityCheck>> {
        let name = text::display_name(path);
        self.parse(&text::read(path)?)
            .map(|matrix| matrix.in_file(&name))
            .map_err(|error| error.in_file(&name))
    }

    /// Reads the content of a file.
    pub fn parse(&self, bytes: &[u8]) -> Result<Noted<ParityCheck>> {
        detect::read(&text::unzipped(bytes)?, self.options)
    }
}
