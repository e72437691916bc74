//! Zip archives of .npy arrays: a sparse matrix from `scipy.sparse.save_npz`, or a dense one from `numpy.savez`.

use std::fmt::Display;
use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::entries::{Entries, Place};
use super::npy;
use super::options::Options;
use crate::error::{Error, Result, quoted};
use crate::formats::npy::{Array, Numbers};
use crate::formats::{MAX_FILE_BYTES, Noted};
use crate::outer::{MAX_EDGES, ParityCheck};

/// The most that one array of a sparse matrix may unpack to. It leaves room for explicit zeros.
const MAX_SPARSE_BYTES: u64 = 32 * MAX_EDGES as u64;
/// The most directory records of an archive. A damaged one is searched again from each end record.
const MAX_RECORDS: usize = 64;

pub(super) fn read(bytes: &[u8], options: Options) -> Result<Noted<ParityCheck>> {
    let mut archive = Archive::open(bytes)?;
    match archive.names.clone().as_slice() {
        [] => Err(Error::input(
            "no parity-check matrix was found: this is a zip archive with no NumPy array in it",
            "unpack it, or save it as CSV if it is a spreadsheet",
        )),
        [only] => npy::read(&archive.unpack(only, MAX_FILE_BYTES)?, options),
        names if names.iter().any(|name| name == "format") => read_sparse(&mut archive, options),
        names => {
            let shown: Vec<String> = names.iter().take(8).map(|name| quoted(name)).collect();
            Err(Error::input(
                format!(
                    "the file holds {} arrays ({}), and no sparse matrix",
                    names.len(),
                    shown.join(", ")
                ),
                "save the parity-check matrix alone, with numpy.save or scipy.sparse.save_npz",
            ))
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Layout {
    Csr,
    Csc,
    Coo,
}

fn read_sparse(archive: &mut Archive, options: Options) -> Result<Noted<ParityCheck>> {
    let mut unpack = |name: &str| archive.unpack(name, MAX_SPARSE_BYTES);
    let layout = match Array::parse(&unpack("format")?)?.name().as_str() {
        "csr" => Layout::Csr,
        "csc" => Layout::Csc,
        "coo" => Layout::Coo,
        other => {
            let cause = format!(
                "the sparse matrix has the format {}, not csr, csc or coo",
                quoted(other)
            );
            return Err(Error::input(
                cause,
                "convert it with .tocsr() before saving",
            ));
        }
    };
    let [rows, columns] = indices(&unpack("shape")?, "shape", usize::MAX)?[..] else {
        return Err(Error::input(
            "the sparse array does not have 2 dimensions",
            "save it with the shape (checks, symbols)",
        ));
    };
    options.check_shape(rows, columns)?;

    let data = unpack("data")?;
    let data = numbers(&data)?;
    let row_of = match layout {
        Layout::Csr => expand(&unpack("indptr")?, rows, data.len())?,
        Layout::Csc => indices(&unpack("indices")?, "indices", rows)?,
        Layout::Coo => indices(&unpack("row")?, "row", rows)?,
    };
    let column_of = match layout {
        Layout::Csr => indices(&unpack("indices")?, "indices", columns)?,
        Layout::Csc => expand(&unpack("indptr")?, columns, data.len())?,
        Layout::Coo => indices(&unpack("col")?, "col", columns)?,
    };
    if row_of.len() != data.len() || column_of.len() != data.len() {
        return Err(damaged("its indices and its data differ in length"));
    }
    let mut entries = Entries::new(options);
    for (position, value) in data.iter().enumerate() {
        entries.push(
            Place {
                row: row_of[position],
                column: column_of[position],
                line: None,
            },
            value,
        )?;
    }
    entries.finish(rows, columns)
}

fn numbers(bytes: &[u8]) -> Result<Numbers<'_>> {
    let numbers = Array::parse(bytes)?.numbers()?;
    if numbers.len() > 4 * MAX_EDGES {
        return Err(Error::input(
            format!(
                "the matrix stores {} entries, and the limit is {MAX_EDGES} non-zero ones",
                numbers.len()
            ),
            "call .eliminate_zeros() before saving, or use a smaller matrix",
        ));
    }
    Ok(numbers)
}

/// An array of whole numbers below `limit`.
fn indices(bytes: &[u8], name: &str, limit: usize) -> Result<Vec<usize>> {
    let index = |number: f64| {
        let index = number as usize;
        if index as f64 != number || index >= limit {
            return Err(damaged(format!(
                "`{name}` holds {number:?}, which is out of range"
            )));
        }
        Ok(index)
    };
    numbers(bytes)?.iter().map(index).collect()
}

/// The row of each of the `stored` entries, from the positions at which the rows start. Likewise for columns.
fn expand(indptr: &[u8], rows: usize, stored: usize) -> Result<Vec<usize>> {
    let starts = indices(indptr, "indptr", stored + 1)?;
    if starts.len() != rows + 1 || starts[0] != 0 || starts[rows] != stored || !starts.is_sorted() {
        return Err(damaged(format!(
            "`indptr` does not rise from 0 to {stored} in {rows} steps"
        )));
    }
    let mut row_of = Vec::new();
    for row in 0..rows {
        row_of.resize(starts[row + 1], row);
    }
    Ok(row_of)
}

fn damaged(cause: impl Display) -> Error {
    Error::input(
        format!("the .npz file is damaged: {cause}"),
        "save it again, or get a complete copy",
    )
}

struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// The arrays, without `.npy`.
    names: Vec<String>,
}

impl<'a> Archive<'a> {
    fn open(bytes: &'a [u8]) -> Result<Self> {
        let is_record = |start: &&[u8]| {
            matches!(
                start,
                [b'P', b'K', 1, 2] | [b'P', b'K', 5, 6] | [b'P', b'K', 6, 6 | 7]
            )
        };
        if bytes.windows(4).filter(is_record).count() > MAX_RECORDS {
            return Err(Error::input(
                "no parity-check matrix was found: this zip archive has too many files to be one",
                "unpack it, or save the matrix alone",
            ));
        }
        let zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let names = zip
            .file_names()
            .flatten()
            .filter_map(|name| name.strip_suffix(".npy").map(str::to_owned))
            .collect();
        Ok(Self { zip, names })
    }

    fn unpack(&mut self, name: &str, limit: u64) -> Result<Vec<u8>> {
        let unreadable = |error: &dyn Display| damaged(format!("{}: {error}", quoted(name)));
        let file = self
            .zip
            .by_name(&format!("{name}.npy"))
            .map_err(|error| unreadable(&error))?;
        let size = file.size();
        if size > limit {
            return Err(Error::input(
                format!(
                    "the array {} unpacks to more than the limit of {} MiB",
                    quoted(name),
                    limit >> 20
                ),
                format!(
                    "save a matrix of at most {MAX_EDGES} non-zero entries with scipy.sparse.save_npz"
                ),
            ));
        }
        // The stated size may be false. Asking for one byte more also makes the reader test its checksum.
        let mut bytes = Vec::new();
        file.take(size + 1)
            .read_to_end(&mut bytes)
            .map_err(|error| unreadable(&error))?;
        if bytes.len() as u64 != size {
            return Err(unreadable(&"it is not as long as the archive says"));
        }
        Ok(bytes)
    }
}
