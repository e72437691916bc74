//! Renaming letters and reversing words, which leave every distance and count of alignments unchanged.

use serde::{Deserialize, Serialize};

use crate::code::{Alphabet, Word};

/// One of the 4 symmetries of binary words, or the 48 of DNA words.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Symmetry {
    letters: [u8; 4],
    reverses: bool,
}

impl Symmetry {
    /// All of them, with the identity first.
    pub fn all(alphabet: Alphabet) -> impl Iterator<Item = Self> {
        let maps = (0..=255u8).map(|digits| [6, 4, 2, 0].map(|shift| digits >> shift & 3));
        let fits = move |letters: &[u8; 4]| {
            (0..4).all(|letter| letters.contains(&letter))
                && (alphabet == Alphabet::Dna || letters[2..] == [2, 3])
        };
        maps.filter(fits)
            .flat_map(|letters| [false, true].map(|reverses| Self { letters, reverses }))
    }

    pub fn apply(self, word: Word) -> Word {
        let renamed = word
            .letters()
            .map(|letter| self.letters[usize::from(letter)]);
        if self.reverses {
            word.with_letters(renamed.rev())
        } else {
            word.with_letters(renamed)
        }
    }

    /// The group that `generators` make.
    pub fn group(generators: &[Self]) -> Vec<Self> {
        let (mut group, mut done) = (
            vec![Self {
                letters: [0, 1, 2, 3],
                reverses: false,
            }],
            0,
        );
        while let Some(&known) = group.get(done) {
            for other in generators {
                let letters = known
                    .letters
                    .map(|letter| other.letters[usize::from(letter)]);
                let product = Self {
                    letters,
                    reverses: known.reverses != other.reverses,
                };
                group.extend(Some(product).filter(|product| !group.contains(product)));
            }
            done += 1;
        }
        group
    }
}

/// The distinct images of a word, in order.
pub(super) fn orbit(group: &[Symmetry], word: Word) -> Vec<Word> {
    distinct(group.iter().map(|symmetry| symmetry.apply(word)))
}

/// The distinct images of a code, each as a sorted list, in order.
pub(super) fn images(group: &[Symmetry], words: &[Word]) -> Vec<Vec<Word>> {
    distinct(
        group
            .iter()
            .map(|symmetry| distinct(words.iter().map(|&word| symmetry.apply(word)))),
    )
}

pub(super) fn distinct<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.collect();
    items.sort_unstable();
    items.dedup();
    items
}
