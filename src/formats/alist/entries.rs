//! Gathering a matrix entry by entry, for the formats that do not name their field.

use super::options::{Coefficients, Options};
use crate::error::{Error, Result, quoted};
use crate::formats::Noted;
use crate::outer::{Entry, Field, MAX_EDGES, ParityCheck};

/// Where an entry stands in the file's matrix, counted from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub row: usize,
    pub column: usize,
    /// The line of a text file that gives it.
    pub line: Option<usize>,
}

impl Place {
    /// Says that `error` is about this entry.
    pub fn blame(self, error: Error) -> Error {
        error
            .about(format!("row {}, column {}", self.row + 1, self.column + 1))
            .at_line(self.line)
    }
}

struct Found {
    place: Place,
    value: u8,
}

/// The non-zero entries so far. There are never more than [`MAX_EDGES`].
pub(super) struct Entries {
    options: Options,
    found: Vec<Found>,
}

impl Entries {
    pub fn new(options: Options) -> Self {
        Self {
            options,
            found: Vec::new(),
        }
    }

    /// Takes an entry, unless it is zero.
    pub fn push(&mut self, place: Place, number: f64) -> Result<()> {
        if number == 0.0 {
            return Ok(());
        }
        let value = self.element(number).map_err(|error| place.blame(error))?;
        if self.found.len() == MAX_EDGES {
            let cause =
                format!("the matrix has more than the limit of {MAX_EDGES} non-zero entries");
            return Err(Error::input(cause, "use a smaller or sparser matrix").at_line(place.line));
        }
        self.found.push(Found { place, value });
        Ok(())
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
            return Err(Error::input(
                format!("{shown} is not an element of any field from GF(2) to GF(256)"),
                fix,
            ));
        }
        match self.options.field {
            Some(field) if usize::from(value) >= field.size() => Err(Error::input(
                format!("{value} is not an element of {field}"),
                "correct --q, or leave it out",
            )),
            _ => Ok(value),
        }
    }

    /// The matrix of a file with this shape, inside which every entry must lie.
    pub fn finish(mut self, rows: usize, columns: usize) -> Result<Noted<ParityCheck>> {
        self.options.check_shape(rows, columns)?;
        self.found.sort_unstable_by_key(|found| found.place);
        for pair in self.found.windows(2) {
            let place = pair[1].place;
            if pair[0].place.row == place.row && pair[0].place.column == place.column {
                return Err(place.blame(Error::input(
                    "the entry is listed twice",
                    "list each entry once",
                )));
            }
        }
        let Noted {
            value: field,
            notes,
        } = self.field()?;
        let transposed = self.options.transposed;
        let mut checks = vec![Vec::new(); if transposed { columns } else { rows }];
        for Found { place, value } in self.found {
            if transposed {
                checks[place.column].push(Entry {
                    index: place.row,
                    value,
                });
            } else {
                checks[place.row].push(Entry {
                    index: place.column,
                    value,
                });
            }
        }
        Ok(Noted {
            value: ParityCheck::new(field, if transposed { rows } else { columns }, checks)?,
            notes,
        })
    }

    /// The field that was stated, or the smallest that holds the entries.
    fn field(&self) -> Result<Noted<Field>> {
        let largest = self
            .found
            .iter()
            .map(|found| usize::from(found.value))
            .max();
        let largest = largest.ok_or_else(|| {
            Error::input("every entry is zero", "check that this is the right file")
        })?;
        let smallest = Field::new((largest + 1).next_power_of_two())?;
        let field = self.options.field.unwrap_or(smallest);
        if field.size() > 2 && self.options.coefficients == Some(Coefficients::Exponents) {
            return Err(Error::input(
                "only an alist can hold exponents, since 0 is the zero element in this format",
                "write field elements, and leave out --coefficients",
            ));
        }
        let mut notes = Vec::new();
        if self.options.field.is_none() && field.size() > 2 {
            notes.push(format!(
                "the largest entry is {largest}, so the entries were taken as elements of {field}; \
                 `tvbforge ldpc --q` states another field"
            ));
        }
        Ok(Noted {
            value: field,
            notes,
        })
    }
}

/// An entry as programs and spreadsheets write it: `1`, `1.`, `1,00E+00` or `True`.
pub(super) fn number(cell: &str) -> Result<f64> {
    let refuse =
        |cause: &str, fix: &str| Err(Error::input(format!("{} {cause}", quoted(cell)), fix));
    match cell.as_bytes() {
        [digit @ b'0'..=b'9'] => Ok(f64::from(digit - b'0')),
        [] => Err(Error::input("the cell is empty", "write 0 for a zero")),
        b"..." => refuse(
            "stands for entries that were left out in printing",
            "save the matrix with numpy.savetxt",
        ),
        [b'0', b'0'..=b'9', ..] => refuse(
            "is a word, not one entry",
            "give a matrix, with one number in each cell",
        ),
        _ if cell.eq_ignore_ascii_case("true") => Ok(1.0),
        _ if cell.eq_ignore_ascii_case("false") => Ok(0.0),
        _ => cell
            .parse()
            .or_else(|_| cell.replacen(',', ".", 1).parse())
            .or_else(|_| {
                refuse(
                    "is not a number",
                    "correct it, or start the line with # if it is a comment",
                )
            }),
    }
}

/// Refuses a file that ends after `found` of its `expected` parts, such as rows.
pub(super) fn truncated(found: usize, expected: usize, parts: &str) -> Error {
    Error::input(
        format!("the file ends after {found} of its {expected} {parts}, so it is truncated"),
        "get a complete copy of the file, or correct its sizes",
    )
}
