//! One constituent encoding.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::{Alphabet, Word};
use crate::error::{Error, Result};

/// A constituent encoding C_i: q distinct words of one length, where symbol D is sent as word D.
///
/// ```
/// use tvbforge::code::Constituent;
///
/// let constituent = Constituent::new(vec!["000".parse()?, "111".parse()?])?;
/// assert_eq!((constituent.n(), constituent.q()), (3, 2));
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "Vec<Word>", into = "Vec<Word>")]
pub struct Constituent {
    words: Vec<Word>,
}

impl Constituent {
    /// Checks that there are at least two words, of one length, and none repeated.
    pub fn new(words: Vec<Word>) -> Result<Self> {
        Self::located(words, |_| None)
    }

    /// As [`Constituent::new`], where `line_of` gives the line that a word was read from.
    pub(crate) fn located(
        words: Vec<Word>,
        line_of: impl Fn(usize) -> Option<usize>,
    ) -> Result<Self> {
        check_words(&words, &line_of)?;
        Ok(Self { words })
    }

    /// The codeword length n.
    pub fn n(&self) -> usize {
        self.words[0].n()
    }

    /// The alphabet of the words.
    pub fn alphabet(&self) -> Alphabet {
        self.words[0].alphabet()
    }

    /// The number of symbols q.
    pub fn q(&self) -> usize {
        self.words.len()
    }

    /// The words, in order of symbol.
    pub fn words(&self) -> &[Word] {
        &self.words
    }
}

fn check_words(words: &[Word], line_of: &dyn Fn(usize) -> Option<usize>) -> Result<()> {
    let [first, _, ..] = words[..] else {
        return Err(Error::input(
            "a constituent needs at least two words",
            "list one word for each symbol",
        )
        .at_line(line_of(0)));
    };
    let mut seen = HashMap::new();
    for (symbol, &word) in words.iter().enumerate() {
        let fault = if word.alphabet() != first.alphabet() {
            Error::input(
                format!("{word} and {first} are in different alphabets"),
                "write every word in the same one",
            )
        } else if word.n() != first.n() {
            Error::input(
                format!(
                    "ragged word lengths: {word} has {} {}, but {first} has {}",
                    word.n(),
                    word.alphabet().units(),
                    first.n()
                ),
                "give every word the same length, leading zeros included",
            )
        } else if let Some(earlier) = seen.insert(word, symbol) {
            Error::input(
                format!("the word {word} is repeated, for symbols {earlier} and {symbol}"),
                "give each symbol of a constituent its own word",
            )
        } else {
            continue;
        };
        return Err(fault.at_line(line_of(symbol)));
    }
    first.alphabet().check_size(first.n(), words.len(), 1)
}

impl TryFrom<Vec<Word>> for Constituent {
    type Error = Error;

    fn try_from(words: Vec<Word>) -> Result<Self> {
        Self::new(words)
    }
}

impl From<Constituent> for Vec<Word> {
    fn from(constituent: Constituent) -> Self {
        constituent.words
    }
}
