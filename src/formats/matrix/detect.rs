//! Telling the format of a matrix from its content.
//!
//! Alist, `.qc` and dense files are all bare numbers, and a small file can be valid in two of them. So each
//! is tried, and a note names a second reading. The look of the first lines only decides whose fault to report.

use std::path::Path;

use super::dense::{self, NotDense};
use super::{Parsed, Reader, mackay, market, npy, npz, qc};
use crate::error::{Error, Result, refuse};
use crate::formats::file::{MAGIC, decode, uncommented, values, with_advice};
use crate::formats::{Import, MAX_FILE_BYTES, Noted, text};
use crate::outer::ParityCheck;

const FORMATS: &str = "give an alist, .qc, Matrix Market, .npy or .npz file, or rows of numbers";
const AS_DENSE: &str = "put its rows in brackets if it is a dense matrix";

/// A longer file is not read again just to learn whether it is a codebook.
const MAX_CODEBOOK_BYTES: usize = 1 << 20;

impl Reader {
    /// Reads a file, or standard input for `-`.
    pub fn load(&self, path: &Path) -> Result<Noted<ParityCheck>> {
        text::about_file(path, self.parse(&text::read(path)?))
    }

    /// Reads the content of a file.
    pub fn parse(&self, bytes: &[u8]) -> Result<Noted<ParityCheck>> {
        let bytes = &text::unzipped(bytes.into(), MAX_FILE_BYTES)?;
        if bytes.starts_with(MAGIC) {
            return npy::read(bytes, *self);
        }
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06") {
            return npz::read(bytes, *self);
        }
        let mut notes = Vec::new();
        let text = decode(bytes, &mut notes).map_err(|error| no_matrix(&error, ""))?;
        let matrix =
            market::read(&text, *self).unwrap_or_else(|| read_numbers(&text, *self, &mut notes))?;
        Ok(matrix.after(notes))
    }
}

fn read_numbers(text: &str, reader: Reader, notes: &mut Vec<String>) -> Parsed {
    let alist = mackay::read(text, reader);
    let quasi_cyclic = qc::read(text, reader);
    let dense = dense::read(text, reader);
    let alist_error = match alist {
        Ok(matrix) => {
            if quasi_cyclic.is_ok() {
                notes.push(
                    "the file is valid as an alist and as a .qc file, and the first was assumed"
                        .to_owned(),
                );
            } else if dense.is_ok() {
                notes.push(or_dense("an alist"));
            }
            return Ok(matrix);
        }
        Err(error) => error,
    };
    if quasi_cyclic.is_ok() {
        if dense.is_ok() {
            notes.push(or_dense("a .qc file"));
        }
        return quasi_cyclic;
    }
    let outline = Outline::of(text);
    match dense {
        Ok(_) if outline.is_bare_header() => {
            Err(with_advice(&alist_error, &format!(", or {AS_DENSE}")))
        }
        Ok(matrix) => {
            if outline.sizes.is_some() && outline.is_grid() {
                notes.push(
                    "the file was read as a dense matrix, since it is no valid alist or .qc file"
                        .to_owned(),
                );
            }
            Ok(matrix)
        }
        _ if outline.suggests_qc() => quasi_cyclic,
        _ if outline.suggests_alist() => Err(alist_error),
        Err(NotDense::Faulty(error)) => Err(error),
        _ if text.len() <= MAX_CODEBOOK_BYTES && Import::is_codebook(text) => refuse(
            "this is a codebook, not a parity-check matrix",
            format!("{FORMATS}; `tvbforge inspect` reads codebooks"),
        ),
        Err(NotDense::NoMatrix(error)) => Err(no_matrix(&error, "; start a comment with #")),
    }
}

fn or_dense(format: &str) -> String {
    format!(
        "the file is valid as {format} and as a dense matrix, and the first was assumed; {AS_DENSE}"
    )
}

fn no_matrix(error: &Error, advice: &str) -> Error {
    Error::input(error.cause(), FORMATS.to_owned() + advice)
        .about("no parity-check matrix was found")
        .at_line(error.line())
}

/// The look of the first three lines of a file.
#[derive(Default)]
struct Outline {
    /// The columns and rows, if the first line could start an alist or a `.qc` file.
    sizes: Option<(usize, usize)>,
    /// How many values each line has.
    widths: Vec<usize>,
    /// Whether a line after the first has a -1, as only a `.qc` file may.
    has_empty_block: bool,
    /// Whether the second line is a header, under a first that is no number.
    has_title: bool,
}

impl Outline {
    fn of(text: &str) -> Self {
        let filled = uncommented(text)
            .map(|(_, line)| line.trim())
            .filter(|line| values(line).next().is_some());
        let lines: Vec<&str> = filled.take(3).collect();
        let Some((first, rest)) = lines.split_first() else {
            return Self::default();
        };
        Self {
            sizes: sizes(first),
            widths: lines.iter().map(|line| values(line).count()).collect(),
            has_empty_block: rest
                .iter()
                .any(|line| values(line).any(|value| value == "-1")),
            has_title: first.starts_with(char::is_alphabetic)
                && rest.first().is_some_and(|line| sizes(line).is_some()),
        }
    }

    /// Whether the file ends where an alist's weights would start.
    fn is_bare_header(&self) -> bool {
        self.sizes.is_some() && matches!(self.widths[..], [_] | [_, 2])
    }

    fn is_grid(&self) -> bool {
        self.widths.iter().all(|&width| width == self.widths[0])
    }

    fn suggests_qc(&self) -> bool {
        self.sizes
            .is_some_and(|(columns, rows)| match self.widths[..] {
                [3, ..] if self.has_empty_block => true,
                // An alist without column lists goes on with one weight for each row.
                [3, second, third] => {
                    second == columns && (third == columns || third != rows) && columns != 3
                }
                [3, second] => second == columns,
                _ => false,
            })
    }

    fn suggests_alist(&self) -> bool {
        self.sizes
            .map_or(self.has_title, |(columns, rows)| match self.widths[..] {
                [_, 2, _] => true,
                [2, second, third] if second == third && (second == columns || second == rows) => {
                    false
                }
                [_, _, _] => !self.is_grid(),
                _ => true,
            })
    }
}

fn sizes(line: &str) -> Option<(usize, usize)> {
    let mut sizes = Vec::new();
    for value in values(line).take(4) {
        sizes.push(value.parse().ok().filter(|_| !value.starts_with('0'))?);
    }
    match sizes[..] {
        [columns, rows] | [columns, rows, _] if columns >= 2 => Some((columns, rows)),
        _ => None,
    }
}
