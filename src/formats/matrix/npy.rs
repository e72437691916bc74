//! A dense matrix in NumPy's .npy format.

use super::entries::Entries;
use super::{Parsed, Reader};
use crate::error::refuse;
use crate::formats::file::NpyArray;

pub(super) fn read(bytes: &[u8], reader: Reader) -> Parsed {
    let array = NpyArray::parse(bytes)?;
    let [rows, columns] = array.shape[..] else {
        // A sparse matrix that was given to numpy.save has no shape, and its type says why.
        array.count()?;
        let cause = match array.shape[..] {
            [order, q, n] => format!(
                "the array has the shape ({order}, {q}, {n}), so it is a codebook or no matrix"
            ),
            _ => format!(
                "the array has {} dimension(s), and a matrix has 2",
                array.shape.len()
            ),
        };
        return refuse(
            cause,
            "save the parity-check matrix with the shape (checks, symbols)",
        );
    };
    let mut entries = Entries::of_shape(reader, rows, columns)?;
    array.count()?;
    for row in 0..rows {
        for column in 0..columns {
            entries.push(row, column, array.at(&[row, column]))?;
        }
    }
    entries.finish()
}
