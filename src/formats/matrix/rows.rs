//! The text of a dense matrix as rows of cells, one row to a line.

use crate::error::Result;
use crate::formats::file::{delimited, is_filler, refuse_at, uncommented};
use crate::outer::MAX_LENGTH;

/// One row, without the empty cells at its ends.
#[derive(Default)]
pub(super) struct DenseRow<'a> {
    pub line: usize,
    /// How many empty cells come first.
    pub indent: usize,
    pub cells: Vec<&'a str>,
    /// Whether the cells are the digits of one word.
    pub run_together: bool,
}

pub(super) type DenseRows<'a> = Box<dyn Iterator<Item = Result<DenseRow<'a>>> + 'a>;

impl<'a> DenseRow<'a> {
    pub fn push(&mut self, cell: &'a str, line: usize) -> Result<()> {
        if self.cells.is_empty() {
            self.line = line;
        }
        // One cell may be a label.
        if self.cells.len() > MAX_LENGTH {
            return refuse_at(
                self.line,
                format!("the row has more than the limit of {MAX_LENGTH} entries"),
                "use a shorter code, with one row to a line",
            );
        }
        self.cells.push(cell);
        Ok(())
    }

    /// Makes each digit a cell, if the row is one run of digits.
    pub fn spread(mut self) -> Result<Self> {
        if let [digits] = self.cells[..]
            && digits.len() > 1
            && digits.chars().all(|c| c.is_ascii_digit())
        {
            self.cells.clear();
            self.run_together = true;
            for digit in digits.matches(|_| true) {
                self.push(digit, self.line)?;
            }
        }
        Ok(self)
    }
}

/// The lines that may hold entries. Excel's `sep=;` and the `H =` of a console do not.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut lines = uncommented(text)
        .filter(|(_, line)| !line.chars().all(is_filler))
        .peekable();
    lines.next_if(|(_, line)| {
        line.trim_matches(is_filler)
            .strip_suffix('=')
            .is_some_and(is_name)
    });
    lines
}

fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
        && text
            .trim_end()
            .chars()
            .all(|c| c.is_alphanumeric() || c == '_')
}

pub(super) fn rows(text: &str) -> DenseRows<'_> {
    Box::new(lines(text).map(|(number, line)| split(number, line)))
}

/// Splits a line at one kind of separator, so that a comma can also be a decimal mark.
fn split(number: usize, whole: &str) -> Result<DenseRow<'_>> {
    let mut row = DenseRow {
        line: number,
        ..DenseRow::default()
    };
    let mut line = whole.trim();
    if line.contains('\t') {
        row.indent = whole.len() - whole.trim_start_matches('\t').len();
    }
    line = line.trim_end_matches(|c| is_filler(c) && c != '"');
    // A spreadsheet quotes a whole row that was pasted into one cell.
    if let Some(rest) = line.strip_prefix('"')
        && let Some((inside, "")) = rest.split_once('"')
    {
        line = inside;
    }
    let separator = ";\t,|".chars().find(|&separator| line.contains(separator));
    for cell in delimited(line, |c| {
        separator.map_or(c.is_whitespace(), |separator| c == separator)
    }) {
        match cell.trim_matches(|c: char| c.is_whitespace() || c == '"' || c == '\'') {
            "" if separator.is_none() && cell.is_empty() => {}
            "" if row.cells.is_empty() => row.indent += 1,
            cell => row.push(cell, number)?,
        }
    }
    while row.cells.pop_if(|cell| cell.is_empty()).is_some() {}
    row.spread()
}
