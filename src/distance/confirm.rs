//! The last check of a code's separation. It shares no code with the searches for the largest code.
//!
//! Codes of small distance are large, so they are checked by what edits make of each word, not pair by pair.

use super::Separation;
use super::pairs::{Spectra, Threads};
use crate::code::Word;

impl Separation {
    /// Whether every two of `words` satisfy it. There is at least one, and all have one alphabet
    /// and length, of up to 24 bits.
    pub(crate) fn confirms(self, words: &[Word]) -> bool {
        match self {
            Self::Deletions(count) => are_disjoint(words, &|word| deletion_ball(word, count)),
            Self::Distance(2) => no_substitution_gives_another(words),
            // Two edits that keep the length are two substitutions, or a deletion and an insertion.
            Self::Distance(3) => {
                are_disjoint(words, &substitution_ball) && Self::Deletions(1).confirms(words)
            }
            Self::Distance(least) => {
                // By the textbook table, which gives both spectra.
                let pairs = Spectra::of_words(words, Threads::Pool).pairs;
                let apart: u64 = pairs.counts().iter().skip(least - 1).sum();
                let count = words.len() as u64;
                2 * apart == count * (count - 1)
            }
        }
    }
}

/// Whether no value is in the balls of two words.
fn are_disjoint(words: &[Word], ball: &dyn Fn(Word) -> Vec<u32>) -> bool {
    let mut taken = flags(words[0]);
    let mut values = words.iter().copied().flat_map(ball);
    values.all(|value| !std::mem::replace(&mut taken[value as usize], true))
}

fn no_substitution_gives_another(words: &[Word]) -> bool {
    let mut taken = flags(words[0]);
    words.iter().all(|&word| {
        let is_apart = substitution_ball(word)
            .iter()
            .all(|&value| !taken[value as usize]);
        taken[word.value() as usize] = true;
        is_apart
    })
}

/// A flag for each value that such a word can have.
fn flags(like: Word) -> Vec<bool> {
    vec![false; 1 << (like.n() * like.alphabet().bits())]
}

/// The values of the distinct words that `count` deletions leave.
fn deletion_ball(word: Word, count: usize) -> Vec<u32> {
    let bits = word.alphabet().bits();
    let mut ball = vec![word.value()];
    for length in (1..=word.n()).rev().take(count) {
        let mut shorter = Vec::new();
        for value in ball {
            for shift in (0..length * bits).step_by(bits) {
                shorter.push((value >> (shift + bits) << shift) | (value & ((1 << shift) - 1)));
            }
        }
        shorter.sort_unstable();
        shorter.dedup();
        ball = shorter;
    }
    ball
}

/// The values of `word` and of the words that one substitution gives.
fn substitution_ball(word: Word) -> Vec<u32> {
    let mut ball = vec![word.value()];
    for place in 0..word.n() {
        for change in 1..word.alphabet().size() as u32 {
            ball.push(word.value() ^ change << (place * word.alphabet().bits()));
        }
    }
    ball
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::code::Alphabet;

    #[test]
    fn a_greedy_code_passes_and_fails_with_any_word_more() {
        for (alphabet, n) in [(Alphabet::Binary, 10), (Alphabet::Dna, 5)] {
            let all: Vec<Word> = (0..1024)
                .map(|value| Word::masked(alphabet, value * 389, n))
                .collect();
            for separation in
                (1..4).flat_map(|k| [Separation::Distance(k + 1), Separation::Deletions(k)])
            {
                let mut code = Vec::new();
                for &word in &all {
                    if code.iter().all(|&other| separation.holds(word, other)) {
                        code.push(word);
                    }
                }
                assert!(separation.confirms(&code), "{separation}");
                for &word in all.iter().step_by(13) {
                    assert!(
                        !separation.confirms(&[&code[..], &[word]].concat()),
                        "{word} {separation}"
                    );
                }
            }
        }
    }
}
