//! The words of one constituent, in each form that a pass may cross them in.

use super::lanes::{LANES, grouped};
use super::pairing::HalfPairs;
use crate::code::Word;

#[derive(Debug, Clone, Default)]
pub(super) struct WordLayout {
    words: Vec<Word>,
    may_pair: bool,
    /// The words in groups of eight.
    pub groups: Vec<[u32; LANES]>,
    pub pairing: Option<HalfPairs>,
}

impl WordLayout {
    /// The words get a pairing if it is quicker, and they `may_pair`.
    pub fn new(words: &[Word], may_pair: bool) -> Self {
        Self {
            words: words.to_vec(),
            may_pair,
            groups: grouped(words, Word::value).collect(),
            pairing: may_pair.then(|| HalfPairs::if_quicker(words)).flatten(),
        }
    }

    /// Becomes what [`Self::new`] would give, unless it is that already.
    pub fn update(&mut self, words: &[Word], may_pair: bool) {
        if self.words != words || self.may_pair != may_pair {
            *self = Self::new(words, may_pair);
        }
    }
}
