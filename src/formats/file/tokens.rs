//! Files that are a run of values separated by white space.

use std::str::FromStr;

use super::faults::truncated;
use super::lines::{is_filler, uncommented};
use crate::error::{Error, Result, quoted};

/// A reader of one value after another that knows which line it is on.
pub(crate) struct Tokens<'a> {
    lines: Box<dyn Iterator<Item = (usize, &'a str)> + 'a>,
    separates: fn(char) -> bool,
    /// The unread part of the line that holds the next value.
    rest: &'a str,
    rest_line: usize,
    /// The line of the last value read.
    pub line: usize,
}

impl<'a> Tokens<'a> {
    /// Reads `text`, skipping comments and the punctuation that a spreadsheet adds.
    pub fn new(text: &'a str) -> Self {
        Self::from_lines(Box::new(uncommented(text)), is_filler)
    }

    pub fn from_lines(
        lines: Box<dyn Iterator<Item = (usize, &'a str)> + 'a>,
        separates: fn(char) -> bool,
    ) -> Self {
        let mut tokens = Self {
            lines,
            separates,
            rest: "",
            rest_line: 1,
            line: 1,
        };
        tokens.pass(0);
        tokens
    }

    /// Moves past `bytes` bytes, to the start of the next value.
    fn pass(&mut self, bytes: usize) {
        self.rest = self.rest[bytes..].trim_start_matches(self.separates);
        while self.rest.is_empty()
            && let Some((number, line)) = self.lines.next()
        {
            self.rest_line = number;
            self.rest = line.trim_start_matches(self.separates);
        }
    }

    /// Runs `read`, and places its error at the line where it stopped.
    pub fn located<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        read(self).map_err(|error| error.at_line(self.line))
    }

    /// The values that are left on the line of the next one.
    fn left(&self) -> impl Iterator<Item = &'a str> {
        self.rest
            .split(self.separates)
            .filter(|token| !token.is_empty())
    }

    pub fn on_this_line(&self) -> usize {
        self.left().count()
    }

    pub fn peek(&self) -> Option<&'a str> {
        self.left().next()
    }

    /// The next value. `place` says what is being read, for the message if the file ends here.
    pub fn word(&mut self, place: &str) -> Result<&'a str> {
        self.next()
            .ok_or_else(|| truncated(&format!("the file ends in {place}")))
    }

    pub fn number<T: FromStr>(&mut self, place: &str) -> Result<T> {
        let token = self.word(place)?;
        token.parse().map_err(|_| {
            Error::input(
                format!("{} is not a valid number in {place}", quoted(token)),
                "correct it, or start the line with # if it is a comment",
            )
        })
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let token = self.peek()?;
        self.line = self.rest_line;
        self.pass(token.len());
        Some(token)
    }
}

#[cfg(test)]
mod tests {
    use super::Tokens;

    #[test]
    fn an_error_is_placed_at_the_last_value_read() {
        let mut tokens = Tokens::new("# title\n1,\"2\" % 7\n\nx 4");
        assert_eq!(tokens.on_this_line(), 2);
        assert_eq!(tokens.number("a"), Ok(1));
        assert_eq!(tokens.number("a"), Ok(2));
        assert_eq!(tokens.line, 2);
        let error = tokens
            .located(|tokens| tokens.number::<u8>("the rows"))
            .unwrap_err();
        assert_eq!(error.line(), Some(4));
        assert_eq!(error.cause(), "`x` is not a valid number in the rows");
    }
}
