//! A text as rows of cells.

use super::cell::{any_length, is_number, label, rough_length};
use super::separator::{Separator, commented};
use crate::code::MAX_LISTED_WORDS;
use crate::error::Result;
use crate::formats::codebook::assemble;
use crate::formats::file::{counts_from, refuse_at};

/// The rows for titles and labels, beyond the most words that a code can have.
const SPARE_ROWS: usize = 1 << 14;
const MAX_COLUMNS: usize = 2 * MAX_LISTED_WORDS;
const MAX_CELLS: usize = 1 << 24;
/// The comments that are searched for a header, and for rows that were put aside.
const MAX_COMMENTS: usize = 1 << 12;

/// A line that holds something.
pub(super) struct SheetRow<'a> {
    pub line: usize,
    pub text: &'a str,
    /// Without the empty cells at the end.
    pub cells: Vec<&'a str>,
    /// The blank lines between it and the row before.
    pub gap: usize,
    /// The constituents that it names, if all of its cells but one at most are such labels.
    pub labels: Vec<usize>,
}

impl<'a> SheetRow<'a> {
    /// A cell, which is empty past the end of the row.
    pub fn cell(&self, column: usize) -> &'a str {
        self.cells.get(column).unwrap_or(&"")
    }

    pub fn width(&self) -> usize {
        self.cells.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &'a str> {
        self.cells.iter().copied()
    }

    /// Whether a cell passes `test`.
    pub fn has(&self, test: impl Fn(&str) -> bool) -> bool {
        self.iter().any(test)
    }

    pub fn is_label(&self) -> bool {
        !self.labels.is_empty()
    }
}

/// The rows of a text.
#[derive(Default)]
pub(super) struct Sheet<'a> {
    pub separator: Separator,
    pub rows: Vec<SheetRow<'a>>,
    /// Lines that are all comment, without their marks.
    pub comments: Vec<SheetRow<'a>>,
    /// The column that the user asked for.
    pub only: Option<usize>,
    /// The blank lines since the last row.
    pub gap: usize,
    cells: usize,
}

impl<'a> Sheet<'a> {
    /// Splits `text`, whose first line has the number `line`.
    pub fn split(mut text: &'a str, mut line: usize, separator: Separator) -> Result<Self> {
        let mut sheet = Self {
            separator,
            ..Self::default()
        };
        while !text.is_empty() {
            let (record, after) = text.split_at(separator.record_length(text));
            let comment = commented(record);
            let mut cells: Vec<&str> = separator
                .cells(comment.unwrap_or(record))
                .take(MAX_COLUMNS + 1)
                .collect();
            if cells.len() > MAX_COLUMNS && comment.is_none() {
                return refuse_at(
                    line,
                    format!("this line has more than the limit of {MAX_COLUMNS} cells"),
                    "write one word on each line",
                );
            }
            while cells.pop_if(|cell| cell.is_empty()).is_some() {}
            cells.shrink_to_fit();
            if comment.is_some() {
                if sheet.comments.len() < MAX_COMMENTS {
                    let row = sheet.row(line, record, cells)?;
                    sheet.comments.push(row);
                }
            } else if cells.is_empty() {
                sheet.gap += 1;
            } else if !is_rule(record, &cells) {
                sheet.push(line, record, cells)?;
            }
            line += 1 + record.matches('\n').count();
            text = after.get(1..).unwrap_or_default();
        }
        Ok(sheet)
    }

    pub fn push(&mut self, line: usize, text: &'a str, cells: Vec<&'a str>) -> Result<()> {
        let row = self.row(line, text, cells)?;
        self.rows.push(row);
        self.gap = 0;
        assemble::check_count(self.rows.len().saturating_sub(SPARE_ROWS), line)
    }

    fn row(&mut self, line: usize, text: &'a str, cells: Vec<&'a str>) -> Result<SheetRow<'a>> {
        self.cells += cells.len();
        if self.cells > MAX_CELLS {
            return refuse_at(
                line,
                format!("the table has more than the limit of {MAX_CELLS} cells"),
                "keep only the column of words",
            );
        }
        let mut labels: Vec<usize> = cells.iter().copied().filter_map(label).collect();
        let mut others = cells
            .iter()
            .filter(|cell| !cell.is_empty() && label(cell).is_none());
        if others.next().is_some_and(|cell| rough_length(cell) > 0) || others.next().is_some() {
            labels.clear();
        }
        Ok(SheetRow {
            line,
            text: text.trim(),
            cells,
            gap: self.gap,
            labels,
        })
    }

    /// The cells of a row that are in question: all, or the one in the column that was asked for.
    pub fn considered(&self, row: &SheetRow<'a>) -> impl Iterator<Item = &'a str> {
        row.iter()
            .skip(self.only.unwrap_or(0))
            .take(self.only.map_or(usize::MAX, |_| 1))
    }

    /// The same of all rows.
    pub fn candidates(&self) -> impl Iterator<Item = &'a str> {
        self.rows.iter().flat_map(|row| self.considered(row))
    }
}

/// Whether a column's plain numbers go up by one from row to row.
pub(super) fn counts_up<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let is_plain = |cell: &str| is_number(cell) && (cell == "0" || !cell.starts_with('0'));
    counts_from(cells.map(|cell| if is_plain(cell) { cell } else { "" })).is_some()
}

/// Whether a line only draws a rule, or is a command of LaTeX.
fn is_rule(line: &str, cells: &[&str]) -> bool {
    let is_command = line
        .trim()
        .strip_prefix('\\')
        .is_some_and(|name| name.starts_with(char::is_alphabetic));
    let is_row = line.contains('&')
        && cells
            .iter()
            .any(|cell| any_length(cell) > 0 || label(cell).is_some());
    is_command && !is_row || !line.contains(|c: char| c.is_alphanumeric() || c == '?')
}
