//! How an exact search is cut into independent subtrees, up to symmetry.
//!
//! The orbits of words under the symmetries are put in order. Some image of any code holds the
//! leading word of its earliest orbit, so the tree has one root for each orbit: its leading word,
//! with all earlier orbits excluded. A subtree is a root and a second word.

use super::symmetry::{Symmetry, orbit};
use super::word_set::insert;
use crate::code::Word;

/// A prime above any number of subtrees. Stepping by it scatters the large ones through the run, so
/// that the share that is done tells the time left.
const SCATTER: u64 = 2_654_435_761;

struct OrbitRoot {
    word: usize,
    /// The words that may come second.
    seconds: Vec<u16>,
    /// The number of subtrees up to and including this root's.
    end: u64,
}

/// All the subtrees of one search. Words go by their numbers.
pub(super) struct Subtrees(Vec<OrbitRoot>);

impl Subtrees {
    /// Takes the roots from the last of `words` to the first. `seconds` picks, and puts in order,
    /// those of the words still left that may follow a root.
    pub fn new(
        words: &[Word],
        group: &[Symmetry],
        seconds: &dyn Fn(usize, Vec<u16>) -> Vec<u16>,
    ) -> Self {
        let mut left: Vec<u16> = (0..words.len() as u16).rev().collect();
        let mut roots = Vec::new();
        let mut end = 0;
        while let Some((&root, others)) = left.split_first() {
            let word = usize::from(root);
            let seconds = seconds(word, others.to_vec());
            end += seconds.len() as u64;
            roots.push(OrbitRoot { word, seconds, end });
            let images = orbit(group, words[word]);
            left.retain(|&other| !images.contains(&words[usize::from(other)]));
        }
        Self(roots)
    }

    pub fn count(&self) -> u64 {
        self.0.last().map_or(0, |root| root.end)
    }

    /// The number of the subtree that is searched in this turn.
    pub fn scattered(&self, turn: u64) -> u64 {
        turn * SCATTER % self.count()
    }

    /// The root and the second word of a subtree. `candidates` becomes the set of the second word
    /// and all the root's later ones.
    pub fn open(&self, number: u64, candidates: &mut [u64]) -> [usize; 2] {
        let root = &self.0[self.0.partition_point(|root| root.end <= number)];
        let later = &root.seconds[root.seconds.len() - (root.end - number) as usize..];
        candidates.fill(0);
        for &word in later {
            insert(candidates, word.into());
        }
        [root.word, later[0].into()]
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::code::Alphabet;
    use crate::search::symmetry::images;
    use crate::search::word_set::members;

    #[test]
    fn the_subtrees_hold_an_image_of_every_code() {
        let words: Vec<Word> = (0..16).map(|value| Word::new(value, 4).unwrap()).collect();
        let group = Symmetry::all(Alphabet::Binary);
        let subtrees = Subtrees::new(&words, &group, &|_, others| others);
        let mut codes = BTreeSet::new();
        for turn in 0..subtrees.count() {
            let mut candidates = [0];
            let [root, second] = subtrees.open(subtrees.scattered(turn), &mut candidates);
            for third in members(&candidates).filter(|&third| third != second) {
                codes.extend(images(&group, &[words[root], words[second], words[third]]));
            }
        }
        assert_eq!(codes.len(), 16 * 15 * 14 / 6);
        assert!(subtrees.count() < 16 * 15 / 2);
    }
}
