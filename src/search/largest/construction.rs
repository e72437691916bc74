//! The Varshamov-Tenengolts codes, which correct one deletion and which local search may not reach.

use crate::code::{Alphabet, Word};
use crate::distance::Separation;
use crate::search::WordSpace;

/// The most words of `space`, in order, that share the sum of the places of their ones, modulo n + 1.
/// Empty where that is no code for `separation`.
pub(super) fn varshamov_tenengolts(space: &WordSpace, separation: Separation) -> Vec<Word> {
    if space.alphabet() != Alphabet::Binary || separation != Separation::Deletions(1) {
        return Vec::new();
    }
    let mut codes = vec![Vec::new(); space.n() + 1];
    for word in space.words() {
        let sum: usize = (1..)
            .zip(word.letters())
            .map(|(place, bit)| place * usize::from(bit))
            .sum();
        codes[sum % (space.n() + 1)].push(word);
    }
    codes
        .into_iter()
        .rev()
        .max_by_key(Vec::len)
        .unwrap_or_default()
}
