//! A text as rows of cells.

use super::cell::{Signs, any_length, is_nearly_word, is_number, label};
use super::split::{Separator, commented};
use crate::code::{MAX_LISTED_WORDS, MAX_WORDS};
use crate::error::{Error, Result};
use crate::formats::assemble::too_many_words;

/// Room for the most words that a code can have, with titles and labels.
const MAX_ROWS: usize = MAX_WORDS + (1 << 14);
const MAX_COLUMNS: usize = 2 * MAX_LISTED_WORDS;
const MAX_CELLS: usize = 1 << 24;
/// The comments that are searched for a header, and for rows that were put aside.
const MAX_COMMENTS: usize = 1 << 12;

/// A line that holds something.
#[derive(Debug)]
pub(super) struct Row<'a> {
    pub line: usize,
    pub text: &'a str,
    /// Without the empty cells at the end.
    pub cells: Vec<&'a str>,
    /// The blank lines between it and the row before.
    pub gap: usize,
}

impl<'a> Row<'a> {
    /// A cell, which is empty past the end of the row.
    pub fn cell(&self, column: usize) -> &'a str {
        self.cells.get(column).copied().unwrap_or_default()
    }

    /// The constituents that the row names, if all of its cells but one at most are such labels.
    pub fn labels(&self) -> Option<Vec<usize>> {
        let labels: Vec<usize> = self.cells.iter().filter_map(|cell| label(cell)).collect();
        let mut others = self
            .cells
            .iter()
            .filter(|cell| !cell.is_empty() && label(cell).is_none());
        let holds_word = others
            .next()
            .is_some_and(|cell| any_length(cell) > 0 || is_nearly_word(cell));
        (!labels.is_empty() && !holds_word && others.next().is_none()).then_some(labels)
    }
}

/// The rows of a text.
#[derive(Debug)]
pub(super) struct Sheet<'a> {
    pub separator: Separator,
    pub rows: Vec<Row<'a>>,
    /// Lines that are all comment, without their marks.
    pub comments: Vec<Row<'a>>,
    cells: usize,
}

impl<'a> Sheet<'a> {
    pub fn new(separator: Separator) -> Self {
        Self {
            separator,
            rows: Vec::new(),
            comments: Vec::new(),
            cells: 0,
        }
    }

    /// Splits `text`, whose first line has the number `line`.
    pub fn split(text: &'a str, mut line: usize, separator: Separator) -> Result<Self> {
        let mut sheet = Self::new(separator);
        let mut rest = text;
        let mut gap = 0;
        while !rest.is_empty() {
            let (record, after) = rest.split_at(separator.record_length(rest));
            let comment = commented(record);
            let cells = separator
                .cells(comment.unwrap_or(record))
                .take(MAX_COLUMNS + 1);
            let mut row = Row {
                line,
                text: record.trim(),
                cells: cells.collect(),
                gap,
            };
            if row.cells.len() > MAX_COLUMNS && comment.is_none() {
                let cause = format!("this line has more than the limit of {MAX_COLUMNS} cells");
                return Err(Error::input(cause, "write one word on each line").at_line(line));
            }
            row.cells.truncate(
                row.cells
                    .iter()
                    .rposition(|cell| !cell.is_empty())
                    .map_or(0, |last| last + 1),
            );
            row.cells.shrink_to_fit();
            if comment.is_some() {
                if sheet.comments.len() < MAX_COMMENTS {
                    sheet.count(&row)?;
                    sheet.comments.push(row);
                }
            } else if row.cells.is_empty() {
                gap += 1;
            } else if !is_rule(&row) {
                sheet.push(row)?;
                gap = 0;
            }
            line += 1 + record.matches('\n').count();
            rest = after.strip_prefix('\n').unwrap_or(after);
        }
        Ok(sheet)
    }

    pub fn push(&mut self, row: Row<'a>) -> Result<()> {
        self.count(&row)?;
        if self.rows.len() == MAX_ROWS {
            return Err(too_many_words().at_line(row.line));
        }
        self.rows.push(row);
        Ok(())
    }

    fn count(&mut self, row: &Row) -> Result<()> {
        self.cells += row.cells.len();
        if self.cells > MAX_CELLS {
            let cause = format!("the table has more than the limit of {MAX_CELLS} cells");
            return Err(Error::input(cause, "keep only the column of words").at_line(row.line));
        }
        Ok(())
    }

    /// Makes one cell of a name with spaces, in rows whose words line up only from the right.
    pub fn join_names(&mut self, signs: Signs, n: usize) {
        let first_word = |row: &Row| {
            row.cells
                .iter()
                .position(|cell| signs.length(cell) == Some(n))
        };
        let Some(least) = self
            .rows
            .iter()
            .filter_map(first_word)
            .min()
            .filter(|&least| least > 0)
        else {
            return;
        };
        let Some(usual) = self.rows.iter().find(|row| first_word(row) == Some(least)) else {
            return;
        };
        let after = usual.cells.len() - least;
        for row in &mut self.rows {
            if let Some(first) = first_word(row).filter(|first| row.cells.len() - first == after) {
                row.cells.drain(least..first);
            }
        }
    }
}

/// Whether a column's numbers go up by one from row to row. Two rows are too few to tell.
pub(super) fn counts_up<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let mut previous = None;
    let mut rows = 0;
    for cell in cells {
        let plain = is_number(cell) && (cell == "0" || !cell.starts_with('0'));
        let Some(number) = cell.parse::<u32>().ok().filter(|_| plain).map(u64::from) else {
            return false;
        };
        if previous
            .replace(number)
            .is_some_and(|previous| previous + 1 != number)
        {
            return false;
        }
        rows += 1;
    }
    rows > 2
}

/// Whether a row only draws a line, or is a command of LaTeX.
fn is_rule(row: &Row) -> bool {
    let is_command = row
        .text
        .strip_prefix('\\')
        .is_some_and(|name| name.starts_with(char::is_alphabetic));
    let is_row = row.text.contains('&')
        && row
            .cells
            .iter()
            .any(|cell| any_length(cell) > 0 || label(cell).is_some());
    is_command && !is_row || !row.text.contains(|c: char| c.is_alphanumeric() || c == '?')
}
