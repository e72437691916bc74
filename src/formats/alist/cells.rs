//! Splitting the text of a dense matrix into rows and cells.

use crate::error::{Error, Result, quoted};
use crate::formats::text::uncommented;
use crate::outer::MAX_LENGTH;

/// One row, without the empty cells at its ends.
#[derive(Debug, Default)]
pub(super) struct Row<'a> {
    pub line: usize,
    /// How many empty cells come first.
    pub indent: usize,
    pub cells: Vec<&'a str>,
    /// Whether the cells are the digits of one word.
    pub run_together: bool,
}

impl<'a> Row<'a> {
    fn push(&mut self, cell: &'a str) -> Result<()> {
        // One cell may be a label.
        if self.cells.len() > MAX_LENGTH {
            let cause = format!("the row has more than the limit of {MAX_LENGTH} entries");
            return Err(
                Error::input(cause, "use a shorter code, with one row to a line")
                    .at_line(self.line),
            );
        }
        self.cells.push(cell);
        Ok(())
    }

    /// Makes each digit a cell, if the row is one run of digits.
    fn spread(mut self) -> Result<Self> {
        let [digits] = self.cells[..] else {
            return Ok(self);
        };
        if digits.len() > 1 && digits.bytes().all(|byte| byte.is_ascii_digit()) {
            self.cells.clear();
            self.run_together = true;
            for place in 0..digits.len() {
                self.push(&digits[place..=place])?;
            }
        }
        Ok(self)
    }
}

/// The lines that may hold entries. Excel's `sep=;` and the `H =` of a console do not.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut lines = uncommented(text)
        .filter(|(_, line)| !line.trim_matches(is_filler).is_empty())
        .peekable();
    lines.next_if(|(_, line)| {
        line.trim_matches(is_filler)
            .strip_suffix('=')
            .is_some_and(is_name)
    });
    lines
}

fn is_filler(c: char) -> bool {
    c.is_whitespace() || matches!(c, ',' | ';' | '"')
}

fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
        && text
            .trim_end()
            .chars()
            .all(|c| c.is_alphanumeric() || c == '_')
}

/// The rows of a table, one to a line.
pub(super) fn table(text: &str) -> impl Iterator<Item = Result<Row<'_>>> {
    // `uncommented` trims the tabs that stand for empty cells at the start of a line.
    let mut whole_lines = (1..).zip(text.lines());
    lines(text).map(move |(number, line)| {
        let whole = whole_lines
            .find(|&(other, _)| other == number)
            .map_or(line, |(_, whole)| whole);
        let mut row = split(number, line)?;
        if line.contains('\t') {
            row.indent += whole.bytes().take_while(|&byte| byte == b'\t').count();
        }
        row.spread()
    })
}

/// Splits a line at one kind of separator, so that a comma can also be a decimal mark.
fn split(number: usize, line: &str) -> Result<Row<'_>> {
    let mut line = line.trim_end_matches(|c| is_filler(c) && c != '"');
    if let Some(inside) = line
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
    {
        line = if inside.contains('"') { line } else { inside };
    }
    let separator = [';', '\t', ',', '|']
        .into_iter()
        .find(|&separator| line.contains(separator));
    let mut in_quotes = false;
    let separates = |c: char| {
        in_quotes ^= c == '"';
        !in_quotes && separator.map_or(c.is_whitespace(), |separator| c == separator)
    };
    let mut row = Row {
        line: number,
        ..Row::default()
    };
    for cell in line.split(separates) {
        match cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '"' | '\'')) {
            "" if separator.is_none() && cell.is_empty() => {}
            "" if row.cells.is_empty() => row.indent += 1,
            cell => row.push(cell)?,
        }
    }
    while row.cells.pop_if(|cell| cell.is_empty()).is_some() {}
    Ok(row)
}

/// The rows of a matrix in brackets, as Python, JSON, MATLAB and Sage write it.
pub(super) struct Bracketed<'a> {
    lines: Box<dyn Iterator<Item = (usize, &'a str)> + 'a>,
    line: usize,
    /// The unread part of that line.
    rest: &'a str,
    depth: usize,
}

impl<'a> Bracketed<'a> {
    /// Starts at the first bracket, if no more than the likes of `H = np.array(` come before it.
    pub fn new(text: &'a str) -> Option<Self> {
        let mut lines = lines(text);
        let (line, first) = lines.next()?;
        let (before, rest) = first.split_at(first.find('[')?);
        let before = before.trim_matches(is_filler);
        let opens = before.is_empty()
            || before.starts_with(char::is_alphabetic) && before.ends_with(['=', '(']);
        opens.then(|| Self {
            lines: Box::new(lines),
            line,
            rest,
            depth: 0,
        })
    }

    fn row(&mut self) -> Result<Option<Row<'a>>> {
        let mut row = Row::default();
        loop {
            self.rest = self.rest.trim_start_matches(|c| is_filler(c) && c != ';');
            let ends_row = match self.rest.chars().next() {
                Some(mark @ ('[' | ']' | ';')) => self.pass(mark)?,
                // What closes `array(` may name a type, but holds no more rows.
                Some(_)
                    if self.depth == 0 && self.rest.contains(')') && !self.rest.contains('[') =>
                {
                    self.rest = "";
                    false
                }
                Some(_) => {
                    let end = self
                        .rest
                        .find(|c| is_filler(c) || c == '[' || c == ']')
                        .unwrap_or(self.rest.len());
                    let (cell, rest) = self.rest.split_at(end);
                    if self.depth == 0 {
                        return Err(
                            self.fault(&format!("{} stands outside the brackets", quoted(cell)))
                        );
                    }
                    self.rest = rest;
                    row.line = if row.cells.is_empty() {
                        self.line
                    } else {
                        row.line
                    };
                    row.push(cell)?;
                    false
                }
                None => match self.lines.next() {
                    Some(next) => {
                        (self.line, self.rest) = next;
                        // A row in brackets of its own may go on in the next line.
                        self.depth < 2
                    }
                    None if self.depth > 0 => {
                        return Err(self.fault("a bracket is still open, so the file is truncated"));
                    }
                    None => return Ok(None),
                },
            };
            if ends_row && !row.cells.is_empty() {
                return row.spread().map(Some);
            }
        }
    }

    /// Moves past a bracket or a semicolon, and says whether it ends a row.
    fn pass(&mut self, mark: char) -> Result<bool> {
        self.rest = &self.rest[1..];
        match mark {
            '[' if self.depth == 2 => {
                return Err(self.fault("the brackets are three deep, and a matrix has two"));
            }
            ']' if self.depth == 0 => {
                return Err(self.fault("a bracket closes that was never opened"));
            }
            '[' => self.depth += 1,
            ']' => self.depth -= 1,
            _ => return Ok(self.depth < 2),
        }
        Ok(true)
    }

    fn fault(&self, cause: &str) -> Error {
        Error::input(cause, "write one matrix, as in [[1, 1, 0], [0, 1, 1]]").at_line(self.line)
    }
}

impl<'a> Iterator for Bracketed<'a> {
    type Item = Result<Row<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        self.row().transpose()
    }
}
