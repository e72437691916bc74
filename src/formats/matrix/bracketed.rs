//! The rows of a matrix in brackets, as Python, JSON, MATLAB and Sage write it.

use super::rows::{DenseRow, DenseRows, lines};
use crate::error::{Result, quoted};
use crate::formats::file::{is_filler, refuse_at};

/// The rows from the first bracket on, if no more than the likes of `H = np.array(` come before it.
pub(super) fn rows(text: &str) -> Option<DenseRows<'_>> {
    let mut lines = lines(text);
    let (line, first) = lines.next()?;
    let (before, rest) = first.split_at(first.find('[')?);
    let before = before.trim_matches(is_filler);
    let opens = before.is_empty()
        || before.starts_with(char::is_alphabetic) && before.ends_with(['=', '(']);
    let mut scanner = BracketScanner {
        line,
        rest,
        depth: 0,
    };
    opens.then_some(Box::new(std::iter::from_fn(move || {
        scanner.row(&mut lines).transpose()
    })))
}

struct BracketScanner<'a> {
    line: usize,
    /// The unread part of that line.
    rest: &'a str,
    depth: usize,
}

impl<'a> BracketScanner<'a> {
    fn row(
        &mut self,
        lines: &mut dyn Iterator<Item = (usize, &'a str)>,
    ) -> Result<Option<DenseRow<'a>>> {
        let mut row = DenseRow::default();
        loop {
            let rest = self.rest.trim_start_matches(|c| is_filler(c) && c != ';');
            let cell = rest
                .split(|c| is_filler(c) || c == '[' || c == ']')
                .next()
                .unwrap_or(rest);
            // A row in brackets of its own may go on after a semicolon or in the next line.
            let mut ends_row = self.depth < 2;
            if rest.is_empty() {
                match lines.next() {
                    Some(next) => (self.line, self.rest) = next,
                    None if self.depth == 0 => return Ok(None),
                    None => return self.fault("a bracket is still open, so the file is truncated"),
                }
            } else if cell.is_empty() {
                let mark = &rest[..1];
                match mark {
                    "[" if self.depth == 2 => {
                        return self.fault("the brackets are three deep, and a matrix has two");
                    }
                    "]" if self.depth == 0 => {
                        return self.fault("a bracket closes that was never opened");
                    }
                    "[" => self.depth += 1,
                    "]" => self.depth -= 1,
                    _ => {}
                }
                ends_row |= mark != ";";
                self.rest = &rest[1..];
            } else if self.depth > 0 {
                row.push(cell, self.line)?;
                self.rest = &rest[cell.len()..];
                continue;
            } else if rest.contains(')') && !rest.contains('[') {
                // What closes `array(` may name a type, but holds no more rows.
                self.rest = "";
            } else {
                return self.fault(&format!("{} stands outside the brackets", quoted(cell)));
            }
            if ends_row && !row.cells.is_empty() {
                return row.spread().map(Some);
            }
        }
    }

    fn fault<T>(&self, cause: &str) -> Result<T> {
        refuse_at(
            self.line,
            cause,
            "write one matrix, as in [[1, 1, 0], [0, 1, 1]]",
        )
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn rows_end_where_each_language_ends_them() {
        for text in [
            "[[1, 0,\n 1], [0 1; 1]]",
            "H = [1 0 1; 0 1 1];",
            "[101]\n[011]",
            "array([1 0 1\n0 1 1], dtype=int)",
        ] {
            let rows: Vec<String> = super::rows(text)
                .unwrap()
                .map(|row| row.unwrap().cells.join(" "))
                .collect();
            assert_eq!(rows, ["1 0 1", "0 1 1"], "{text}");
        }
        assert!(super::rows("1 0 [1]").is_none());
    }
}
