//! A dense matrix in NumPy's .npy format.

use super::entries::{Entries, Place};
use super::options::Options;
use crate::error::{Error, Result};
use crate::formats::Noted;
use crate::formats::npy::Array;
use crate::outer::ParityCheck;

pub(super) fn read(bytes: &[u8], options: Options) -> Result<Noted<ParityCheck>> {
    let array = Array::parse(bytes)?;
    let &[rows, columns] = array.shape() else {
        // A sparse matrix that was given to numpy.save has no shape, and its type says why.
        array.numbers()?;
        let cause = match array.shape() {
            [order, q, n] => format!(
                "the array has the shape ({order}, {q}, {n}), so it is a codebook or no matrix"
            ),
            shape => format!(
                "the array has {} dimension(s), and a matrix has 2",
                shape.len()
            ),
        };
        return Err(Error::input(
            cause,
            "save the parity-check matrix with the shape (checks, symbols)",
        ));
    };
    options.check_shape(rows, columns)?;
    let numbers = array.numbers()?;
    let mut entries = Entries::new(options);
    for row in 0..rows {
        for column in 0..columns {
            entries.push(
                Place {
                    row,
                    column,
                    line: None,
                },
                numbers.get(array.position(&[row, column])),
            )?;
        }
    }
    entries.finish(rows, columns)
}
