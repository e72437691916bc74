//! The words that a search chooses from.

use std::fmt;

use rand::Rng;

use super::symmetry::{Symmetry, distinct, orbit};
use crate::code::{Alphabet, Constraints, Word};
use crate::distance::{Pool, Row};
use crate::error::{Error, ErrorKind, Result, check_range};
use crate::random::{self, Purpose};

/// Every word is looked at once, so a space is at most this many bits long.
const MAX_BITS: usize = 24;

/// Annealing weighs every word in each step. From a space larger than this it takes a sample of half the size.
const MOST_LISTED: usize = 1 << 16;

/// All words of one alphabet and length that keep to some constraints.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct WordSpace {
    /// The word of the first letter alone, whether it is allowed or not.
    zero: Word,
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
    fn all(&self) -> usize {
        1 << (self.n() * self.alphabet().bits())
    }

    /// The symmetries that keep the constraints.
    pub(super) fn symmetries(&self) -> Vec<Symmetry> {
        let keeps = |symmetry: &Symmetry| {
            self.constraints
                .survive(self.n(), |word| symmetry.apply(word))
        };
        Symmetry::all(self.alphabet()).filter(keeps).collect()
    }

    /// About how many words a [`Listing`] has.
    pub(super) fn listed(&self) -> usize {
        if self.count > MOST_LISTED {
            MOST_LISTED / 2
        } else {
            self.count
        }
    }
}

impl fmt::Display for WordSpace {
    /// Such as "7 bits".
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let within = if self.is_constrained() {
            " within the constraints"
        } else {
            ""
        };
        write!(f, "{} {}{within}", self.n(), self.alphabet().units())
    }
}

/// The words of a space by number: all of them, or if they are too many, a sample of whole orbits.
#[derive(Debug)]
pub(super) struct Listing {
    pub words: Vec<Word>,
    /// Unless every word of this length is listed, and so numbered by its value.
    pool: Option<Pool>,
}

/// One thread's room for [`Listing::measure`].
#[derive(Debug, Default)]
pub(super) struct Scratch {
    row: Option<Row>,
    distances: Vec<u8>,
    counts: Vec<u8>,
}

impl Listing {
    /// A sample is drawn by `seed`, and holds the words of `start`.
    pub fn new(space: &WordSpace, seed: u64, start: &[Word]) -> Self {
        let words: Vec<Word> = if space.listed() == space.count {
            space.words().collect()
        } else {
            let (group, rng) = (
                space.symmetries(),
                &mut random::generator(seed, Purpose::Sample, 0),
            );
            let drawn = std::iter::repeat_with(|| space.zero.with_value(rng.next_u32().into()))
                .filter(|&word| space.contains(word));
            let drawn = drawn.take(space.listed() / group.len());
            distinct(
                drawn
                    .chain(start.iter().copied())
                    .flat_map(|word| orbit(&group, word)),
            )
        };
        Self {
            pool: (words.len() < space.all()).then(|| Pool::new(&words, space.n())),
            words,
        }
    }

    /// The number of a word that is listed.
    #[inline]
    pub fn index(&self, word: Word) -> usize {
        match self.pool {
            None => word.value() as usize,
            Some(_) => self
                .words
                .partition_point(|&other| other < word)
                .min(self.words.len() - 1),
        }
    }

    /// The distance from `word` to each listed word, and the number of minimal alignments, which stops at 255.
    pub fn measure<'a>(&self, word: Word, scratch: &'a mut Scratch) -> (&'a [u8], &'a [u8]) {
        let Some(pool) = &self.pool else {
            return scratch
                .row
                .get_or_insert_with(|| Row::new(word.alphabet(), word.n()))
                .measure(word);
        };
        pool.measure(word, &mut scratch.distances, &mut scratch.counts);
        (
            &scratch.distances[..self.words.len()],
            &scratch.counts[..self.words.len()],
        )
    }
}
