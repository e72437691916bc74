//! Zip archives of .npy arrays: a sparse matrix from `scipy.sparse.save_npz`, or a dense one from `numpy.savez`.

use std::fmt::Display;
use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::entries::Entries;
use super::{Parsed, Reader, npy};
use crate::error::{Error, Result, quoted, refuse};
use crate::formats::MAX_FILE_BYTES;
use crate::formats::file::NpyArray;
use crate::formats::values::joined;
use crate::outer::MAX_EDGES;

/// The most that one array of a sparse matrix may unpack to. It leaves room for explicit zeros.
const MAX_SPARSE_BYTES: u64 = 32 * MAX_EDGES as u64;
/// The most directory records of an archive. A damaged one is searched again from each end record.
const MAX_RECORDS: usize = 64;

pub(super) fn read(bytes: &[u8], reader: Reader) -> Parsed {
    let is_record = |start: &&[u8]| {
        matches!(
            *start,
            b"PK\x01\x02" | b"PK\x05\x06" | b"PK\x06\x06" | b"PK\x06\x07"
        )
    };
    if bytes.windows(4).filter(is_record).count() > MAX_RECORDS {
        return refuse(
            "no parity-check matrix was found: this zip archive has too many files to be one",
            "unpack it, or save the matrix alone",
        );
    }
    let zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let names: Vec<String> = zip
        .file_names()
        .filter_map(|name| name.strip_suffix(".npy").map(str::to_owned))
        .collect();
    let mut archive = NpzArchive(zip);
    match &names[..] {
        [] => refuse(
            "no parity-check matrix was found: this is a zip archive with no NumPy array in it",
            "unpack it, or save it as CSV if it is a spreadsheet",
        ),
        [only] => npy::read(&archive.unpack(only, MAX_FILE_BYTES)?, reader),
        _ if names.iter().any(|name| name == "format") => archive.sparse_matrix(reader),
        _ => {
            let shown = joined(names.iter().take(8).map(|name| quoted(name)), ", ");
            refuse(
                format!(
                    "the file holds {} arrays ({shown}), and no sparse matrix",
                    names.len()
                ),
                "save the parity-check matrix alone, with numpy.save or scipy.sparse.save_npz",
            )
        }
    }
}

struct NpzArchive<'a>(ZipArchive<Cursor<&'a [u8]>>);

impl NpzArchive<'_> {
    fn sparse_matrix(&mut self, reader: Reader) -> Parsed {
        // The format's name is stored as bytes or as UTF-32.
        let mut format = NpyArray::parse(&self.unpack("format", MAX_SPARSE_BYTES)?)?
            .data
            .to_vec();
        format.retain(|&byte| byte != 0);
        let (row_array, column_array) = match &*String::from_utf8_lossy(&format) {
            "csr" => ("indptr", "indices"),
            "csc" => ("indices", "indptr"),
            "coo" => ("row", "col"),
            other => {
                return refuse(
                    format!(
                        "the sparse matrix has the format {}, not csr, csc or coo",
                        quoted(other)
                    ),
                    "convert it with .tocsr() before saving",
                );
            }
        };
        let [rows, columns] = self.indices("shape", usize::MAX)?[..] else {
            return refuse(
                "the sparse array does not have 2 dimensions",
                "save it with the shape (checks, symbols)",
            );
        };
        let mut entries = Entries::of_shape(reader, rows, columns)?;

        let data = self.numbers("data")?;
        let stored = data.len();
        let row_of = self.coordinates(row_array, rows, stored)?;
        let column_of = self.coordinates(column_array, columns, stored)?;
        if row_of.len() != stored || column_of.len() != stored {
            return Err(damaged("its indices and its data differ in length"));
        }
        for position in 0..stored {
            entries.push(row_of[position], column_of[position], data[position])?;
        }
        entries.finish()
    }

    /// The row of each of the `stored` entries, where there are `size` rows. Likewise for columns.
    fn coordinates(&mut self, name: &str, size: usize, stored: usize) -> Result<Vec<usize>> {
        if name != "indptr" {
            return self.indices(name, size);
        }
        let starts = self.indices(name, stored + 1)?;
        if starts.len() != size + 1
            || starts[0] != 0
            || starts[size] != stored
            || !starts.is_sorted()
        {
            return Err(damaged(format!(
                "`indptr` does not rise from 0 to {stored} in {size} steps"
            )));
        }
        let mut row_of = Vec::new();
        for row in 0..size {
            row_of.resize(starts[row + 1], row);
        }
        Ok(row_of)
    }

    /// An array of whole numbers below `limit`.
    fn indices(&mut self, name: &str, limit: usize) -> Result<Vec<usize>> {
        let mut indices = Vec::new();
        for number in self.numbers(name)? {
            let index = number as usize;
            if index as f64 != number || index >= limit {
                return Err(damaged(format!(
                    "`{name}` holds {number:?}, which is out of range"
                )));
            }
            indices.push(index);
        }
        Ok(indices)
    }

    fn numbers(&mut self, name: &str) -> Result<Vec<f64>> {
        let bytes = self.unpack(name, MAX_SPARSE_BYTES)?;
        let array = NpyArray::parse(&bytes)?;
        let count = array.count()?;
        if count > 4 * MAX_EDGES {
            return refuse(
                format!(
                    "the matrix stores {count} entries, and the limit is {MAX_EDGES} non-zero ones"
                ),
                "call .eliminate_zeros() before saving, or use a smaller matrix",
            );
        }
        Ok((0..count).map(|position| array.stored(position)).collect())
    }

    fn unpack(&mut self, name: &str, limit: u64) -> Result<Vec<u8>> {
        let shown = quoted(name);
        let unreadable = |error: &dyn Display| damaged(format!("{shown}: {error}"));
        let file = self
            .0
            .by_name(&format!("{name}.npy"))
            .map_err(|error| unreadable(&error))?;
        let size = file.size();
        if size > limit {
            return refuse(
                format!(
                    "the array {shown} unpacks to more than the limit of {} MiB",
                    limit >> 20
                ),
                format!(
                    "save a matrix of at most {MAX_EDGES} non-zero entries with scipy.sparse.save_npz"
                ),
            );
        }
        // The stated size may be false. Asking for one byte more also makes the reader test its checksum.
        let mut bytes = Vec::new();
        match file.take(size + 1).read_to_end(&mut bytes) {
            Ok(length) if length as u64 == size => Ok(bytes),
            Ok(_) => Err(unreadable(&"it is not as long as the archive says")),
            Err(error) => Err(unreadable(&error)),
        }
    }
}

fn damaged(cause: impl Display) -> Error {
    Error::input(
        format!("the .npz file is damaged: {cause}"),
        "save it again, or get a complete copy",
    )
}
