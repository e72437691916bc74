//! The words of a space by number, and the alignments of one word with all of them.

use rand::Rng;

use crate::code::Word;
use crate::distance::{Aligner, AllWordsAligner, ListAligner};
use crate::random::{self, Purpose};
use crate::search::WordSpace;
use crate::search::symmetry::{distinct, orbit};

/// Annealing weighs every word in each step. From a space larger than this it takes a sample of half the size.
const MOST_LISTED: usize = 1 << 16;

/// The words of a space, in order: all of them, or if they are too many, a sample of whole orbits.
#[derive(Debug)]
pub(super) struct WordList {
    pub words: Vec<Word>,
    /// Whether every word of this length is listed, and so numbered by its value.
    is_complete: bool,
}

impl WordList {
    /// About how many words the list of `space` has.
    pub fn size(space: &WordSpace) -> usize {
        if space.count() > MOST_LISTED {
            MOST_LISTED / 2
        } else {
            space.count()
        }
    }

    /// A sample is drawn by `seed`, and holds the words of `start`.
    pub fn new(space: &WordSpace, seed: u64, start: &[Word]) -> Self {
        let words = if space.count() > MOST_LISTED {
            let group = space.symmetries();
            let mut rng = random::generator(seed, Purpose::Sample, 0);
            let mut drawn = start.to_vec();
            while drawn.len() < start.len() + Self::size(space) / group.len() {
                let word = space.zero.with_value(rng.next_u32().into());
                if space.contains(word) {
                    drawn.push(word);
                }
            }
            distinct(drawn.iter().flat_map(|&word| orbit(&group, word)))
        } else {
            space.words().collect()
        };
        Self {
            is_complete: words.len() == space.all(),
            words,
        }
    }

    /// The number of a word that is listed.
    #[inline]
    pub fn index(&self, word: Word) -> usize {
        if self.is_complete {
            word.value() as usize
        } else {
            self.find(word)
        }
    }

    #[inline(never)]
    fn find(&self, word: Word) -> usize {
        let before = self
            .words
            .partition_point(|other| other.packed() < word.packed());
        before.min(self.words.len() - 1)
    }

    /// One thread's means of aligning a word with all that are listed.
    pub fn aligner(&self) -> Box<dyn Aligner> {
        let first = self.words[0];
        if self.is_complete {
            Box::new(AllWordsAligner::new(first.alphabet(), first.n()))
        } else {
            Box::new(ListAligner::new(&self.words))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::code::{Alphabet, Constraints};

    #[test]
    fn a_sample_holds_the_start_and_whole_orbits() {
        let space = WordSpace::new(Alphabet::Dna, 9, Constraints::default()).unwrap();
        let start = "GATTACAGA".parse().unwrap();
        let list = WordList::new(&space, 1, &[start]);
        assert!(list.words.len().abs_diff(MOST_LISTED / 2) < MOST_LISTED / 10);
        for word in [start, list.words[1000]] {
            for image in orbit(&space.symmetries(), word) {
                assert_eq!(list.words[list.index(image)], image);
            }
        }
    }
}
