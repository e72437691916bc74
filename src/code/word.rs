//! A single codeword.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::MAX_N;
use crate::error::{Error, Result, check_range, quoted};

/// A binary word of 1 to [`MAX_N`] bits, written in the order it is sent.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Word {
    n: u8,
    value: u32,
}

impl Word {
    /// The word of `n` bits that reads as `value` in binary: its top bit is sent first.
    pub fn new(value: u32, n: usize) -> Result<Self> {
        check_range("n", n, 1..=MAX_N)?;
        if value & !ones(n) != 0 {
            return Err(Error::input(format!("{value} does not fit in {n} bits"), "raise n"));
        }
        Ok(Self::masked(value, n))
    }

    /// The low `n` bits of `value`, for an `n` that is already checked.
    pub(crate) fn masked(value: u32, n: usize) -> Self {
        Self { n: n as u8, value: value & ones(n) }
    }

    /// The length in bits.
    pub fn n(self) -> usize {
        usize::from(self.n)
    }

    /// The word read as a binary number.
    pub fn value(self) -> u32 {
        self.value
    }

    /// The bits, in the order they are sent.
    pub fn bits(self) -> impl DoubleEndedIterator<Item = bool> + ExactSizeIterator {
        (0..self.n).rev().map(move |place| self.value >> place & 1 == 1)
    }

    /// The word with every bit flipped.
    #[must_use]
    pub fn complement(self) -> Self {
        Self::masked(!self.value, self.n())
    }

    /// The word read backwards.
    #[must_use]
    pub fn reversal(self) -> Self {
        Self::masked(self.value.reverse_bits() >> (32 - self.n), self.n())
    }
}

fn ones(n: usize) -> u32 {
    u32::MAX >> (32 - n)
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:0width$b}", self.value, width = self.n())
    }
}

impl FromStr for Word {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.is_empty() || !text.bytes().all(|byte| matches!(byte, b'0' | b'1')) {
            return Err(Error::input(
                format!("{} is not a binary word", quoted(text)),
                "write words with 0 and 1 only",
            ));
        }
        check_range("the word length", text.len(), 1..=MAX_N)?;
        let value = text.bytes().fold(0, |value, byte| value << 1 | u32::from(byte - b'0'));
        Ok(Self::masked(value, text.len()))
    }
}

impl TryFrom<String> for Word {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Word> for String {
    fn from(word: Word) -> Self {
        word.to_string()
    }
}
