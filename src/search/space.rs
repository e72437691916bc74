//! The words that a search chooses from.

use std::fmt;

use super::MAX_EXHAUSTIVE_WORDS;
use super::symmetry::Symmetry;
use crate::code::{Alphabet, Constraints, Word};
use crate::error::{Error, ErrorKind, Result, check_range};

/// Every word is looked at once, so a space is at most this many bits long.
const MAX_BITS: usize = 24;

/// All words of one alphabet and length that keep to some constraints.
///
/// ```
/// use tvbforge::code::{Alphabet, Constraints};
/// use tvbforge::search::WordSpace;
///
/// let no_repeats = Constraints::default().with_longest_run(1)?;
/// assert_eq!(WordSpace::new(Alphabet::Dna, 3, no_repeats)?.count(), 4 * 3 * 3);
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct WordSpace {
    /// The word of the first letter alone, whether it is allowed or not.
    pub(super) zero: Word,
    constraints: Constraints,
    count: usize,
}

impl WordSpace {
    /// The allowed words of `n` letters: up to 24 bits, or 12 DNA letters. There must be at least one.
    pub fn new(alphabet: Alphabet, n: usize, constraints: Constraints) -> Result<Self> {
        check_range("n", n, 1..=MAX_BITS / alphabet.bits())?;
        constraints.check(alphabet)?;
        let mut space = Self {
            zero: Word::masked(alphabet, 0, n),
            constraints,
            count: 1 << (n * alphabet.bits()),
        };
        if space.is_constrained() {
            space.count = space.words().count();
        }
        if space.count == 0 {
            return Err(Error::new(
                ErrorKind::Impossible,
                format!(
                    "no word of {n} {} keeps to the constraints",
                    alphabet.units()
                ),
                "loosen them",
            ));
        }
        Ok(space)
    }

    /// The alphabet.
    pub fn alphabet(&self) -> Alphabet {
        self.zero.alphabet()
    }

    /// The length of the words.
    pub fn n(&self) -> usize {
        self.zero.n()
    }

    /// The number of allowed words.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Whether `word` is one of them.
    pub fn contains(&self, word: Word) -> bool {
        word.with_value(0) == self.zero && self.constraints.allows(word)
    }

    /// The allowed words, in order.
    pub fn words(&self) -> impl Iterator<Item = Word> {
        (0..self.all() as u64)
            .map(|value| self.zero.with_value(value))
            .filter(|&word| self.constraints.allows(word))
    }

    pub(crate) fn is_constrained(&self) -> bool {
        self.constraints != Constraints::default()
    }

    /// The number of words, allowed or not.
    pub(super) fn all(&self) -> usize {
        1 << (self.n() * self.alphabet().bits())
    }

    /// The symmetries that keep the constraints.
    pub(super) fn symmetries(&self) -> Vec<Symmetry> {
        let mut group = Symmetry::all(self.alphabet());
        group.retain(|symmetry| {
            self.constraints
                .survive(self.n(), |word| symmetry.apply(word))
        });
        group
    }

    /// Whether exhaustive search takes so many words.
    pub(super) fn is_enumerable(&self) -> bool {
        self.count <= MAX_EXHAUSTIVE_WORDS
    }
}

impl fmt::Display for WordSpace {
    /// Such as "7 bits".
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let within = if self.is_constrained() {
            " within the constraints"
        } else {
            ""
        };
        write!(f, "{} {}{within}", self.n(), self.alphabet().units())
    }
}
