//! Bits and symbols as text in a pipe, read a piece at a time.
//!
//! A frame is a line of `0` and `1`, or of `ACGT` with `N` for an unknown letter. Spaces and blank
//! lines mean nothing, `#` starts a comment, and `-` alone is a frame whose every bit was deleted.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;

use super::text::unreadable;
use crate::code::{Alphabet, Bits, BitsRef, Symbol};
use crate::error::{Error, Result, quoted};
use crate::inner::Letters;

/// Text in any Unicode encoding, without its comments, a byte at a time.
pub(crate) struct TextReader {
    source: BufReader<Box<dyn Read>>,
    name: String,
    /// The line of the last byte read.
    line: usize,
    previous: u8,
    in_comment: bool,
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
            source: BufReader::new(Box::new(decoded)),
            name,
            line: 0,
            previous: b'\n',
            in_comment: false,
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
        loop {
            let byte = match self.source.fill_buf() {
                Ok(&[byte, ..]) => byte,
                Ok(_) => return Ok(None),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Err(unreadable(&error).in_file(&self.name)),
            };
            self.source.consume(1);
            let previous = std::mem::replace(&mut self.previous, byte);
            self.line += usize::from(previous == b'\n' || previous == b'\r' && byte != b'\n');
            let byte = if byte == b'\r' { b'\n' } else { byte };
            self.in_comment = byte == b'#' || self.in_comment && byte != b'\n';
            if !self.in_comment {
                return Ok(Some(byte));
            }
        }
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
                    let dna = self.alphabet != Some(Alphabet::Binary);
                    if let Some(unknown) = unknown
                        .as_mut()
                        .filter(|_| dna && matches!(sign, b'N' | b'n'))
                    {
                        unknown.resize(bits.len() / Alphabet::Dna.bits(), false);
                        unknown.push(true);
                        sign = b'A';
                    }
                    let found = Alphabet::of_sign(sign)
                        .filter(|found| found.0 == *self.alphabet.get_or_insert(found.0));
                    let (alphabet, letter) = found.ok_or_else(|| self.stray(sign))?;
                    bits.extend(
                        (0..alphabet.bits())
                            .rev()
                            .map(|place| letter >> place & 1 == 1),
                    );
                    begun = true;
                }
            }
        }
        Ok(Stop::Limit)
    }

    fn stray(&self, sign: u8) -> Error {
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
                "give numbers separated by spaces, or add --bytes to encode any file",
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
