//! What every word of a code must keep to.

use super::{Alphabet, Word};
use crate::error::{Error, Result, check_range};

const MAX_FORBIDDEN: usize = 32;

/// Limits on GC content, runs and substrings. The default allows every word.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Constraints {
    /// In percent.
    gc: Option<(u8, u8)>,
    longest_run: Option<usize>,
    forbidden: [Option<Word>; MAX_FORBIDDEN],
}

impl Constraints {
    /// Keeps the share of Gs and Cs from `least` to `most` percent, both included.
    pub fn with_gc(mut self, least: usize, most: usize) -> Result<Self> {
        check_range("gc", most, 0..=100)?;
        check_range("gc", least, 0..=most)?;
        self.gc = Some((least as u8, most as u8));
        Ok(self)
    }

    /// Allows no longer run of one letter within a word.
    pub fn with_longest_run(mut self, run: usize) -> Result<Self> {
        check_range("max_run", run, 1..=super::MAX_N)?;
        self.longest_run = Some(run);
        Ok(self)
    }

    /// Allows no word that holds `part`. There can be up to 32 of these.
    pub fn forbidding(mut self, part: Word) -> Result<Self> {
        let count = self.forbidden().count();
        check_range(
            "the number of forbidden substrings",
            count + 1,
            1..=MAX_FORBIDDEN,
        )?;
        self.forbidden[count] = Some(part);
        Ok(self)
    }

    /// Whether `word` keeps to them.
    pub fn allows(&self, word: Word) -> bool {
        self.allows_gc(word.gc(), word.n())
            && self.forbidden().all(|part| !word.contains(part))
            && self
                .longest_run
                .is_none_or(|longest| word.runs().all(|run| run <= longest))
    }

    fn allows_gc(&self, count: usize, n: usize) -> bool {
        self.gc.is_none_or(|(least, most)| {
            (usize::from(least) * n..=usize::from(most) * n).contains(&(100 * count))
        })
    }

    fn forbidden(&self) -> impl Iterator<Item = Word> {
        self.forbidden.iter().map_while(|&part| part)
    }

    /// Refuses constraints that are about other letters.
    pub(crate) fn check(&self, alphabet: Alphabet) -> Result<()> {
        if self.gc.is_some() && alphabet != Alphabet::Dna {
            return Err(Error::input(
                "gc applies only to DNA words",
                "add --alphabet dna, or leave it out",
            ));
        }
        match self.forbidden().find(|part| part.alphabet() != alphabet) {
            Some(part) => Err(Error::input(
                format!("forbid has {part}, which is not {alphabet}"),
                "correct it, or --alphabet",
            )),
            None => Ok(()),
        }
    }

    /// Whether `map`, which renames letters and may reverse words, takes allowed words of `n` letters
    /// to allowed ones.
    pub(crate) fn survive(&self, n: usize, map: impl Fn(Word) -> Word) -> bool {
        let allows_all = |mirror: bool| {
            (0..=n).all(|count| {
                self.allows_gc(count, n) == self.allows_gc(if mirror { n - count } else { 0 }, n)
            })
        };
        let gc = self.gc.is_none()
            || allows_all(false)
            || match map(Word::masked(Alphabet::Dna, 0b0110, 2)).gc() {
                2 => true,
                0 => allows_all(true),
                _ => false,
            };
        gc && self
            .forbidden()
            .all(|part| self.forbidden().any(|other| other == map(part)))
    }
}
