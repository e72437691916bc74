//! Files that are a run of values separated by white space.

use std::str::FromStr;

use super::text::uncommented;
use crate::error::{Error, Result, quoted};

/// A reader of one value after another that knows which line it is on.
pub(super) struct Tokens<'a> {
    lines: Box<dyn Iterator<Item = (usize, &'a str)> + 'a>,
    /// The unread part of the line that holds the next value, and that line's number.
    rest: (usize, &'a str),
    line: usize,
    separates: fn(char) -> bool,
}

impl<'a> Tokens<'a> {
    /// Reads `text`, skipping comments and the punctuation that a spreadsheet adds.
    pub fn new(text: &'a str) -> Self {
        Self::from_lines(uncommented(text), |c| {
            c.is_whitespace() || matches!(c, ',' | ';' | '"')
        })
    }

    pub fn from_lines(
        lines: impl Iterator<Item = (usize, &'a str)> + 'a,
        separates: fn(char) -> bool,
    ) -> Self {
        let mut tokens = Self {
            lines: Box::new(lines),
            rest: (1, ""),
            line: 1,
            separates,
        };
        tokens.settle();
        tokens
    }

    /// Moves to the start of the next value.
    fn settle(&mut self) {
        loop {
            self.rest.1 = self.rest.1.trim_start_matches(self.separates);
            if !self.rest.1.is_empty() {
                return;
            }
            let Some(next) = self.lines.next() else {
                return;
            };
            self.rest = next;
        }
    }

    /// The line of the last value read.
    pub fn line(&self) -> usize {
        self.line
    }

    /// How many values are left on the line of the next one.
    pub fn on_this_line(&self) -> usize {
        self.rest
            .1
            .split(self.separates)
            .filter(|token| !token.is_empty())
            .count()
    }

    pub fn peek(&self) -> Option<&'a str> {
        self.rest
            .1
            .split(self.separates)
            .next()
            .filter(|token| !token.is_empty())
    }

    /// The next value. `place` says what is being read, for the message if the file ends here.
    pub fn word(&mut self, place: &str) -> Result<&'a str> {
        let truncated = || {
            Error::input(
                format!("the file ends in {place}, so it is truncated"),
                "get a complete copy of the file",
            )
            .at_line(self.line)
        };
        let token = self.peek().ok_or_else(truncated)?;
        (self.line, self.rest.1) = (self.rest.0, &self.rest.1[token.len()..]);
        self.settle();
        Ok(token)
    }

    pub fn number<T: FromStr>(&mut self, place: &str) -> Result<T> {
        let token = self.word(place)?;
        token.parse().map_err(|_| {
            Error::input(
                format!("{} is not a valid number in {place}", quoted(token)),
                "correct it, or start the line with # if it is a comment",
            )
            .at_line(self.line)
        })
    }
}
