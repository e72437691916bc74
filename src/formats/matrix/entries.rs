//! Gathering a matrix entry by entry, for the formats that do not name their field.

use super::{Coefficients, Parsed, Reader};
use crate::error::{Error, Result, quoted, refuse};
use crate::formats::Noted;
use crate::key::Key;
use crate::outer::{Entry, Field, MAX_EDGES};

/// An entry of the file's matrix, whose rows and columns count from 0.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct NonZero {
    row: usize,
    column: usize,
    line: Option<usize>,
    value: u8,
}

/// The non-zero entries so far. There are never more than [`MAX_EDGES`].
#[derive(Default)]
pub(super) struct Entries {
    reader: Reader,
    /// The shape of the file's matrix, inside which every entry must lie.
    pub rows: usize,
    pub columns: usize,
    /// The line that gives the next entries, in a format that can list one twice.
    pub line: Option<usize>,
    found: Vec<NonZero>,
}

impl Entries {
    /// For a file whose shape is known only at its end.
    pub fn new(reader: Reader) -> Self {
        Self {
            reader,
            ..Self::default()
        }
    }

    pub fn of_shape(reader: Reader, rows: usize, columns: usize) -> Result<Self> {
        reader.check_shape(rows, columns)?;
        Ok(Self {
            rows,
            columns,
            ..Self::new(reader)
        })
    }

    /// Takes an entry, unless it is zero.
    pub fn push(&mut self, row: usize, column: usize, number: f64) -> Result<()> {
        if number == 0.0 {
            return Ok(());
        }
        let value = self.element(number).map_err(blame(row, column))?;
        if self.found.len() == MAX_EDGES {
            return refuse(
                format!("the matrix has more than the limit of {MAX_EDGES} non-zero entries"),
                "use a smaller or sparser matrix",
            );
        }
        self.found.push(NonZero {
            row,
            column,
            line: self.line,
            value,
        });
        Ok(())
    }

    pub fn push_text(&mut self, row: usize, column: usize, cell: &str) -> Result<()> {
        self.push(row, column, number(cell).map_err(blame(row, column))?)
    }

    fn element(&self, number: f64) -> Result<u8> {
        let value = number as u8;
        if f64::from(value) != number {
            let fix = if number == -1.0 {
                "if these are the shifts of a quasi-cyclic code, give them as text under a line `columns rows Z`"
            } else {
                "write each entry as a whole number from 0 to q - 1, where q is at most 256"
            };
            let shown = if (1e-6..1e12).contains(&number.abs()) {
                number.to_string()
            } else {
                format!("{number:e}")
            };
            return refuse(
                format!("{shown} is not an element of any field from GF(2) to GF(256)"),
                fix,
            );
        }
        match self.reader.field {
            Some(field) if field.size() <= value.into() => refuse(
                format!("{value} is not an element of {field}"),
                format!("correct {}, or leave it out", Key("q")),
            ),
            _ => Ok(value),
        }
    }

    pub fn finish(mut self) -> Parsed {
        self.reader.check_shape(self.rows, self.columns)?;
        self.found.sort_unstable();
        let mut lists: Vec<Vec<Entry>> = vec![Vec::new(); self.rows];
        let mut largest = 0;
        for NonZero {
            row,
            column,
            line,
            value,
        } in self.found
        {
            if lists[row].last().is_some_and(|last| last.index == column) {
                let error = Error::input("the entry is listed twice", "list each entry once");
                return Err(blame(row, column)(error).at_line(line));
            }
            lists[row].push(Entry {
                index: column,
                value,
            });
            largest = largest.max(usize::from(value));
        }
        if largest == 0 {
            return refuse("every entry is zero", "check that this is the right file");
        }
        let field = self
            .reader
            .field
            .unwrap_or(Field::new((largest + 1).next_power_of_two())?);
        if field.size() > 2 && self.reader.coefficients == Some(Coefficients::Exponents) {
            return refuse(
                "only an alist can hold exponents, since 0 is the zero element in this format",
                format!(
                    "write field elements, and leave out {}",
                    Key("coefficients")
                ),
            );
        }
        let mut matrix = Noted::plain(self.reader.matrix(field, self.columns, lists)?);
        if field.size() > 2 && self.reader.field.is_none() {
            matrix.notes.push(format!(
                "the largest entry is {largest}, so the entries were taken as elements of {field}; `tvbforge ldpc {}` states another field",
                Key("q")
            ));
        }
        Ok(matrix)
    }
}

/// Says that an error is about one entry.
fn blame(row: usize, column: usize) -> impl Fn(Error) -> Error {
    move |error| error.about(format!("row {}, column {}", row + 1, column + 1))
}

/// An entry as programs and spreadsheets write it: `1`, `1.`, `1,00E+00` or `True`.
pub(super) fn number(cell: &str) -> Result<f64> {
    let fault = |cause, fix| refuse(format!("{} {cause}", quoted(cell)), fix);
    match cell.as_bytes() {
        [digit @ b'0'..=b'9'] => Ok(f64::from(digit - b'0')),
        [] => refuse("the cell is empty", "write 0 for a zero"),
        b"..." => fault(
            "stands for entries that were left out in printing",
            "save the matrix with numpy.savetxt",
        ),
        [b'0', b'0'..=b'9', ..] => fault(
            "is a word, not one entry",
            "give a matrix, with one number in each cell",
        ),
        _ if cell.eq_ignore_ascii_case("true") => Ok(1.0),
        _ if cell.eq_ignore_ascii_case("false") => Ok(0.0),
        _ => cell.replacen(',', ".", 1).parse().or_else(|_| {
            fault(
                "is not a number",
                "correct it, or start the line with # if it is a comment",
            )
        }),
    }
}

/// Refuses a file that ends after `found` of its `expected` parts, such as rows.
pub(super) fn too_few(found: usize, expected: usize, parts: &str) -> Error {
    Error::input(
        format!("the file ends after {found} of its {expected} {parts}, so it is truncated"),
        "get a complete copy of the file, or correct its sizes",
    )
}

#[cfg(test)]
mod tests {
    use super::number;

    #[test]
    fn numbers_are_read_as_programs_write_them() {
        for cell in ["1", "1.", "1,00E+00", "True", "+1"] {
            assert_eq!(number(cell), Ok(1.0), "{cell}");
        }
        for cell in ["", "01", "...", "1,0,0", "l"] {
            assert!(number(cell).is_err(), "{cell}");
        }
    }
}
