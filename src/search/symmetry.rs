//! Renaming letters and reversing words, which leave every distance and count of alignments unchanged.

use crate::code::{Alphabet, Word};

/// One of the 4 symmetries of binary words, or the 48 of DNA words.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Symmetry {
    /// What each letter becomes.
    letters: [u8; 4],
    reverses: bool,
}

impl Symmetry {
    const IDENTITY: Self = Self {
        letters: [0, 1, 2, 3],
        reverses: false,
    };

    /// All of them, with the identity first. Each renaming is followed by its reversal.
    pub fn all(alphabet: Alphabet) -> Vec<Self> {
        let mut all = Vec::new();
        for digits in 0..=u8::MAX {
            let letters = [6, 4, 2, 0].map(|shift| digits >> shift & 3);
            let is_permutation = (0..4).all(|letter| letters.contains(&letter));
            if is_permutation && (alphabet == Alphabet::Dna || letters[2..] == [2, 3]) {
                all.extend([false, true].map(|reverses| Self { letters, reverses }));
            }
        }
        all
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
        let mut group = vec![Self::IDENTITY];
        let mut done = 0;
        while let Some(&known) = group.get(done) {
            for other in generators {
                let product = Self {
                    letters: known
                        .letters
                        .map(|letter| other.letters[usize::from(letter)]),
                    reverses: known.reverses != other.reverses,
                };
                if !group.contains(&product) {
                    group.push(product);
                }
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
    let mut images = Vec::new();
    for symmetry in group {
        let image = distinct(words.iter().map(|&word| symmetry.apply(word)));
        if let Err(place) = images.binary_search(&image) {
            images.insert(place, image);
        }
    }
    images
}

/// The distinct words, in order.
pub(super) fn distinct(words: impl Iterator<Item = Word>) -> Vec<Word> {
    let mut words: Vec<Word> = words.collect();
    words.sort_unstable();
    words.dedup();
    words
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::distance::alignments;

    #[test]
    fn they_form_a_group_that_keeps_alignments() {
        for (a, b, size) in [("0010110", "1110001", 4), ("ACGTTAG", "CGATTGG", 48)] {
            let a: Word = a.parse().unwrap();
            let b: Word = b.parse().unwrap();
            let all = Symmetry::all(a.alphabet());
            assert_eq!(all[0], Symmetry::IDENTITY);
            assert_eq!(Symmetry::group(&all).len(), size);
            assert_eq!(orbit(&all, a).len(), size);
            for symmetry in all {
                assert_eq!(
                    alignments(symmetry.apply(a), symmetry.apply(b)),
                    alignments(a, b)
                );
            }
        }
    }
}
