//! Telling the format of a matrix from its content.
//!
//! Alist, `.qc` and dense files are all bare numbers, and a small file can be valid in two of them. So each
//! is tried, and a note names a second reading. The look of the first lines only decides whose fault to report.

use super::dense::{self, Refusal};
use super::options::Options;
use super::{mackay, market, npy, npz, qc};
use crate::error::{Error, Result};
use crate::formats::npy::MAGIC;
use crate::formats::text::{parse_bytes, uncommented};
use crate::formats::{Import, Noted};
use crate::outer::ParityCheck;

const FORMATS: &str = "give an alist, .qc, Matrix Market, .npy or .npz file, or rows of numbers";
const AS_DENSE: &str = "put its rows in brackets if it is a dense matrix";

/// A longer file is not read again just to learn whether it is a codebook.
const MAX_CODEBOOK_BYTES: usize = 1 << 20;

pub(super) fn read(bytes: &[u8], options: Options) -> Result<Noted<ParityCheck>> {
    if bytes.starts_with(MAGIC) {
        return npy::read(bytes, options);
    }
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06") {
        return npz::read(bytes, options);
    }
    let mut is_text = false;
    let matrix = parse_bytes(bytes, |text| {
        is_text = true;
        if market::has_banner(text) {
            market::read(text, options)
        } else {
            read_numbers(text, options)
        }
    });
    matrix.map_err(|error| {
        if is_text {
            error
        } else {
            no_matrix(error.cause(), FORMATS)
        }
    })
}

fn read_numbers(text: &str, options: Options) -> Result<Noted<ParityCheck>> {
    let alist = mackay::read(text, options);
    let quasi_cyclic = qc::read(text, options);
    let dense = dense::read(text, options);
    let outline = Outline::of(text);
    let or_dense = |format: &str| {
        format!(
            "the file is valid as {format} and as a dense matrix, and the first was assumed; {AS_DENSE}"
        )
    };
    match (alist, quasi_cyclic, dense) {
        (Ok(matrix), Ok(_), _) => Ok(noted(
            matrix,
            "the file is valid as an alist and as a .qc file, and the first was assumed".to_owned(),
        )),
        (Ok(matrix), _, Ok(_)) => Ok(noted(matrix, or_dense("an alist"))),
        (_, Ok(matrix), Ok(_)) => Ok(noted(matrix, or_dense("a .qc file"))),
        (Ok(matrix), ..) | (_, Ok(matrix), _) => Ok(matrix),
        (Err(error), _, Ok(_)) if outline.is_bare_header() => Err(Error::input(
            error.cause(),
            format!("{}, or {AS_DENSE}", error.fix()),
        )
        .at_line(error.line())),
        (.., Ok(matrix)) if outline.header.is_some() && outline.is_grid() => {
            let note =
                "the file was read as a dense matrix, since it is no valid alist or .qc file";
            Ok(noted(matrix, note.to_owned()))
        }
        (.., Ok(matrix)) => Ok(matrix),
        (_, Err(error), _) if outline.suggests_qc() => Err(error),
        (Err(error), ..) if outline.suggests_alist() => Err(error),
        (.., Err(Refusal::Faulty(error))) => Err(error),
        (.., Err(Refusal::NoMatrix(_))) if is_codebook(text) => Err(Error::input(
            "this is a codebook, not a parity-check matrix",
            format!("{FORMATS}; `tvbforge inspect` reads codebooks"),
        )),
        (.., Err(Refusal::NoMatrix(error))) => Err(no_matrix(
            error.cause(),
            &format!("{FORMATS}; start a comment with #"),
        )
        .at_line(error.line())),
    }
}

fn noted(mut matrix: Noted<ParityCheck>, note: String) -> Noted<ParityCheck> {
    matrix.notes.insert(0, note);
    matrix
}

fn no_matrix(cause: &str, fix: &str) -> Error {
    Error::input(format!("no parity-check matrix was found: {cause}"), fix)
}

fn is_codebook(text: &str) -> bool {
    text.len() <= MAX_CODEBOOK_BYTES && Import::is_codebook(text)
}

/// The sizes that start an alist or a `.qc` file.
#[derive(Debug, Clone, Copy)]
struct Header {
    columns: usize,
    rows: usize,
}

/// The look of the first three lines of a file.
struct Outline {
    header: Option<Header>,
    /// How many values each line has.
    widths: Vec<usize>,
    /// Whether a line after the first has a -1, as only a `.qc` file may.
    has_empty_block: bool,
    /// Whether the second line is a header, under a first that is no number.
    has_title: bool,
}

impl Outline {
    fn of(text: &str) -> Self {
        let lines = uncommented(text)
            .map(|(_, line)| line)
            .filter(|line| values(line).next().is_some());
        let lines: Vec<&str> = lines.take(3).collect();
        let header_at = |index: usize| lines.get(index).and_then(|line| header(line));
        Self {
            header: header_at(0),
            widths: lines.iter().map(|line| values(line).count()).collect(),
            has_empty_block: lines
                .iter()
                .skip(1)
                .any(|line| values(line).any(|value| value == "-1")),
            has_title: header_at(1).is_some() && lines[0].starts_with(char::is_alphabetic),
        }
    }

    /// Whether the file ends where an alist's weights would start.
    fn is_bare_header(&self) -> bool {
        self.header.is_some() && matches!(self.widths[..], [_] | [_, 2])
    }

    fn is_grid(&self) -> bool {
        self.widths.windows(2).all(|pair| pair[0] == pair[1])
    }

    fn suggests_qc(&self) -> bool {
        let Some(Header { columns, rows }) = self.header else {
            return false;
        };
        match self.widths[..] {
            [3, ..] if self.has_empty_block => true,
            // An alist without column lists goes on with one weight for each row.
            [3, second, third] => {
                second == columns && (third == columns || third != rows) && columns != 3
            }
            [3, second] => second == columns,
            _ => false,
        }
    }

    fn suggests_alist(&self) -> bool {
        let Some(Header { columns, rows }) = self.header else {
            return self.has_title;
        };
        match self.widths[..] {
            [_, 2, _] => true,
            [2, second, third] if second == third && (second == columns || second == rows) => false,
            [_, _, _] => !self.is_grid(),
            _ => true,
        }
    }
}

fn values(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| c.is_whitespace() || matches!(c, ',' | ';' | '"'))
        .filter(|value| !value.is_empty())
}

fn header(line: &str) -> Option<Header> {
    let size = |value: &str| {
        value
            .parse::<usize>()
            .ok()
            .filter(|_| !value.starts_with('0'))
    };
    match values(line).take(4).map(size).collect::<Option<Vec<_>>>()?[..] {
        [columns, rows] | [columns, rows, _] if columns >= 2 => Some(Header { columns, rows }),
        _ => None,
    }
}
