//! A dense matrix as text: rows of numbers.

use super::entries::{Entries, number};
use super::labels::{DenseLabels, Heading, is_named};
use super::rows::{DenseRow, DenseRows, rows};
use super::{Parsed, Reader, bracketed};
use crate::error::{Error, Result, refuse};
use crate::formats::Noted;
use crate::formats::file::refuse_at;
use crate::key::Key;
use crate::outer::ParityCheck;

/// Why a text is not a dense matrix.
pub(super) enum NotDense {
    /// It does not even start with a row of numbers.
    NoMatrix(Error),
    Faulty(Error),
}

pub(super) fn read(text: &str, reader: Reader) -> Result<Noted<ParityCheck>, NotDense> {
    let (mut rows, labels) = match bracketed::rows(text) {
        Some(rows) => (rows, DenseLabels::default()),
        None => (rows(text), DenseLabels::of(text).map_err(NotDense::Faulty)?),
    };
    if labels.heading != Heading::None {
        rows.next();
    }
    let first = labels.first_row(&mut rows).map_err(NotDense::NoMatrix)?;
    labels
        .gather(&first, rows, reader)
        .map_err(NotDense::Faulty)
}

impl DenseLabels {
    fn entries_of<'a>(&self, row: &'a DenseRow) -> &'a [&'a str] {
        row.cells.get(self.indexed.into()..).unwrap_or_default()
    }

    fn first_row<'a>(&self, rows: &mut DenseRows<'a>) -> Result<DenseRow<'a>> {
        let first = rows
            .next()
            .ok_or(Error::input("the file holds no numbers", ""))??;
        let cells = self.entries_of(&first);
        if let Some(cell) = cells.first() {
            number(cell).map_err(|error| error.at_line(first.line))?;
        }
        if cells.len() < 2 {
            return refuse_at(first.line, "the row has fewer than 2 entries", "");
        }
        Ok(first)
    }

    fn gather(&self, first: &DenseRow, others: DenseRows, reader: Reader) -> Parsed {
        let mut entries = Entries::new(reader);
        let columns = self.entries_of(first).len();
        entries.columns = columns;
        self.take(first, first, &mut entries)?;
        for row in others {
            self.take(&row?, first, &mut entries)?;
        }
        let rows = entries.rows;

        let line = self.heading_line;
        let mut notes = Vec::new();
        match self.heading {
            Heading::Sizes { rows: stated } if stated != rows => {
                return refuse_at(
                    line,
                    format!(
                        "the sizes call for {stated} rows of {columns} entries, but there are {rows}"
                    ),
                    "get a complete copy of the file, or correct its sizes",
                );
            }
            Heading::Labels => notes.push(format!(
                "line {line} was taken as the labels of the columns"
            )),
            _ => {}
        }
        if self.indexed {
            notes.push("the first column was taken as the labels of the rows".to_owned());
        }
        if let Some(last) = notes.last_mut() {
            *last += "; rows in brackets are read without labels";
        }
        if first.run_together {
            if rows > columns && !reader.transposed {
                return refuse(
                    format!(
                        "the file has {rows} words of {columns} digits, so it is a codebook or a transposed matrix"
                    ),
                    format!("give a parity-check matrix, or add {}", Key("transpose")),
                );
            }
            notes.push("each digit was read as one entry of a matrix, though a codebook would look the same".to_owned());
        }
        Ok(entries.finish()?.after(notes))
    }

    /// Takes the entries of a row, which must be laid out as the first is.
    fn take(&self, row: &DenseRow, first: &DenseRow, entries: &mut Entries) -> Result<()> {
        let cells = self.entries_of(row);
        let line = first.line;
        let cause = if cells.len() != entries.columns {
            format!(
                "the row has {} entries, but the one on line {line} has {}",
                cells.len(),
                entries.columns
            )
        } else if row.indent != first.indent {
            format!("the row starts in another column than the one on line {line}")
        } else if self.named && !is_named(row) {
            format!("the row starts with a number, but the one on line {line} with a name")
        } else {
            for (column, cell) in cells.iter().enumerate() {
                entries
                    .push_text(entries.rows, column, cell)
                    .map_err(|error| error.at_line(row.line))?;
            }
            entries.rows += 1;
            return Ok(());
        };
        refuse_at(
            row.line,
            cause,
            "give every row in full, with its zeros, and start a comment with #",
        )
    }
}
