//! Bits and symbols as text in a pipe, read a piece at a time.
//!
//! A frame is a line of `0` and `1`, or of `ACGT` with `N` for an unknown letter. Spaces and blank
//! lines mean nothing, `#` starts a comment, and `-` alone is a frame whose every bit was deleted. A line
//! of `=` starts a group of reads.

use std::io::{BufReader, Bytes, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;

use super::text::unreadable;
use crate::code::{Alphabet, Bits, BitsRef, Symbol};
use crate::error::{Error, Result, quoted};
use crate::inner::Letters;
use crate::key::Key;

/// The line before each group of reads, as the Clustered Nanopore Reads dataset has it.
pub(crate) const SEPARATOR: &str = "===============================";

/// The most bytes in such a line.
const LONGEST_SEPARATOR: usize = 1 << 16;

/// Text in any Unicode encoding, without its comments, a byte at a time.
pub(crate) struct TextReader {
    source: Bytes<BufReader<Box<dyn Read>>>,
    name: String,
    /// The line of the last byte read.
    line: usize,
    previous: u8,
    in_comment: bool,
    /// A byte that was read and put back.
    held: Option<u8>,
    /// The alphabet of the letters. Unless it is set, the first letter tells it.
    pub alphabet: Option<Alphabet>,
}

/// What ended a run of bits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stop {
    /// The limit was reached, and the line goes on.
    Limit,
    /// A frame ended.
    Line,
    /// There is nothing more.
    End,
}

impl TextReader {
    pub fn new(source: Box<dyn Read>, name: String) -> Self {
        let decoded = DecodeReaderBytesBuilder::new()
            .utf8_passthru(true)
            .strip_bom(true)
            .build(source);
        Self {
            source: BufReader::new(Box::new(decoded) as _).bytes(),
            name,
            line: 0,
            previous: b'\n',
            in_comment: false,
            held: None,
            alphabet: None,
        }
    }

    /// The line last read, counted from 1.
    pub fn line(&self) -> usize {
        self.line.max(1)
    }

    /// Places an error at the line last read.
    pub fn locate(&self, error: Error) -> Error {
        error.at_line(self.line()).in_file(&self.name)
    }

    fn next(&mut self) -> Result<Option<u8>> {
        if self.held.is_some() {
            return Ok(self.held.take());
        }
        for byte in &mut self.source {
            let byte = byte.map_err(|error| unreadable(&error).in_file(&self.name))?;
            let previous = std::mem::replace(&mut self.previous, byte);
            self.line += usize::from(previous == b'\n' || previous == b'\r' && byte != b'\n');
            let byte = if byte == b'\r' { b'\n' } else { byte };
            self.in_comment = byte == b'#' || self.in_comment && byte != b'\n';
            if !self.in_comment {
                return Ok(Some(byte));
            }
        }
        Ok(None)
    }

    /// Replaces `bits` with the next ones, up to the end of the frame or `limit` letters.
    /// `begun` says that the last call stopped at its limit.
    pub fn bits(&mut self, bits: &mut Bits, limit: usize, begun: bool) -> Result<Stop> {
        self.read(bits, None, limit, begun)
    }

    /// As [`TextReader::bits`], for a read, in which DNA letters may be unknown.
    pub fn letters(&mut self, letters: &mut Letters, limit: usize, begun: bool) -> Result<Stop> {
        letters.unknown.clear();
        self.read(&mut letters.bits, Some(&mut letters.unknown), limit, begun)
    }

    /// At the start of a line, passes over the next one that holds anything if it is a line of `=`, and says so.
    pub fn separator(&mut self) -> Result<bool> {
        loop {
            match self.next()? {
                Some(b'\n' | b' ' | b'\t') => {}
                Some(b'=') => return self.skip_line(LONGEST_SEPARATOR),
                other => {
                    self.held = other;
                    return Ok(false);
                }
            }
        }
    }

    /// Passes over the rest of the line. Returns false if it goes on for over `limit` bytes.
    pub fn skip_line(&mut self, limit: usize) -> Result<bool> {
        for _ in 0..limit {
            if matches!(self.next()?, Some(b'\n') | None) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn read(
        &mut self,
        bits: &mut Bits,
        mut unknown: Option<&mut Bits>,
        limit: usize,
        mut begun: bool,
    ) -> Result<Stop> {
        bits.clear();
        while bits.len() < limit * self.alphabet.unwrap_or_default().bits() {
            match self.next()? {
                Some(b'-') if !begun => begun = true,
                Some(b'\n') | None if begun => return Ok(Stop::Line),
                None => return Ok(Stop::End),
                Some(b'\n' | b' ' | b'\t' | b',') => {}
                Some(mut sign) => {
                    if let Some(unknown) = &mut unknown
                        && self.alphabet != Some(Alphabet::Binary)
                        && matches!(sign, b'N' | b'n')
                    {
                        unknown.resize(bits.len() / Alphabet::Dna.bits(), false);
                        unknown.push(true);
                        sign = b'A';
                    }
                    let (alphabet, letter) =
                        Alphabet::of_sign(sign).ok_or_else(|| self.stray(sign))?;
                    if alphabet != *self.alphabet.get_or_insert(alphabet) {
                        return Err(self.stray(sign));
                    }
                    for place in (0..alphabet.bits()).rev() {
                        bits.push(letter >> place & 1 == 1);
                    }
                    begun = true;
                }
            }
        }
        Ok(Stop::Limit)
    }

    fn stray(&self, sign: u8) -> Error {
        if sign == b'=' {
            let fix = format!("decode such groups with {}", Key("clusters"));
            return self.locate(Error::input("`=` starts a group of reads", fix));
        }
        let sign = quoted(&sign.escape_ascii().to_string());
        self.locate(match self.alphabet {
            Some(Alphabet::Dna) => Error::input(
                format!("{sign} is not a DNA letter"),
                "give A, C, G and T, one frame on each line",
            ),
            _ => Error::input(
                format!("{sign} is not a bit"),
                "give the bits as 0 and 1, one frame on each line",
            ),
        })
    }

    /// The next symbol: a decimal number below `alphabet`.
    pub fn symbol(&mut self, alphabet: usize) -> Result<Option<Symbol>> {
        let mut token = Vec::new();
        while let Some(byte) = self.next()? {
            if !byte.is_ascii_whitespace() && !b",;[]".contains(&byte) {
                token.push(byte);
            } else if !token.is_empty() {
                break;
            }
            if token.len() > 40 {
                break;
            }
        }
        let token = String::from_utf8_lossy(&token);
        match token.parse::<Symbol>() {
            _ if token.is_empty() => Ok(None),
            Ok(symbol) if usize::from(symbol) < alphabet => Ok(Some(symbol)),
            _ => Err(self.locate(Error::input(
                format!(
                    "{} is not a symbol from 0 to {}",
                    quoted(&token),
                    alphabet - 1
                ),
                format!(
                    "give numbers separated by spaces, or add {} to encode any file",
                    Key("bytes")
                ),
            ))),
        }
    }
}

/// The letters in `bits`, as they are written.
pub(crate) fn digits(alphabet: Alphabet, bits: &BitsRef) -> Vec<u8> {
    alphabet
        .letters(bits)
        .into_iter()
        .map(|letter| alphabet.signs()[usize::from(letter)])
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn frames_end_at_their_lines_or_at_the_limit() {
        let text = b"01 1 # a remark\r\n\r\n-\r0x";
        let mut reader = TextReader::new(Box::new(&text[..]), "pipe".to_owned());
        let mut bits = Bits::new();
        for (begun, stop, expected) in [
            (false, Stop::Limit, "01"),
            (true, Stop::Line, "1"),
            (false, Stop::Line, ""),
        ] {
            assert_eq!(reader.bits(&mut bits, 2, begun), Ok(stop));
            assert_eq!(digits(Alphabet::Binary, &bits), expected.as_bytes());
        }
        assert_eq!(
            reader.bits(&mut bits, 2, false).unwrap_err().line(),
            Some(4)
        );
    }
}
