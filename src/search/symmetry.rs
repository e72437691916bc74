//! Complement and reversal, which leave every distance and every count of alignments unchanged.

use crate::code::Word;

/// A word and its three images.
pub(super) fn orbit(word: Word) -> [Word; 4] {
    [word, word.complement(), word.reversal(), word.reversal().complement()]
}

/// The distinct images of a code, each as a sorted list, in order.
pub(super) fn images(words: &[Word]) -> Vec<Vec<Word>> {
    let mut images: Vec<Vec<Word>> = (0..4).map(|map| words.iter().map(|&word| orbit(word)[map]).collect()).collect();
    images.iter_mut().for_each(|image| image.sort_unstable());
    images.sort_unstable();
    images.dedup();
    images
}
