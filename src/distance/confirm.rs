//! The last check of a code's separation. It shares no code with the searches for the largest code.
//!
//! Codes of small distance are large, so they are checked by what edits make of each word, not pair by pair.

use std::collections::HashSet;

use super::Separation;
use super::pairs::are_apart;
use crate::code::Word;

impl Separation {
    /// Whether every two of `words` satisfy it. They have one alphabet and length, of up to 24 bits.
    pub(crate) fn confirms(self, words: &[Word]) -> bool {
        match self {
            Self::Deletions(count) => deletion_balls_are_disjoint(words, count),
            Self::Distance(2) => no_substitution_gives_another(words),
            // Two edits that keep the length are two substitutions, or a deletion and an insertion.
            Self::Distance(3) => {
                substitution_balls_are_disjoint(words) && deletion_balls_are_disjoint(words, 1)
            }
            Self::Distance(least) => are_apart(words, least),
        }
    }
}

fn deletion_balls_are_disjoint(words: &[Word], count: usize) -> bool {
    let mut taken = HashSet::new();
    words.iter().all(|&word| {
        deletion_ball(word, count)
            .into_iter()
            .all(|shorter| taken.insert(shorter))
    })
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

/// The values of the words that one substitution gives.
fn substitutions(word: Word) -> impl Iterator<Item = u32> {
    let alphabet = word.alphabet();
    let shifts = (0..word.n()).map(move |place| place * alphabet.bits());
    shifts.flat_map(move |shift| {
        (1..alphabet.size() as u32).map(move |change| word.value() ^ (change << shift))
    })
}

/// A flag for each value that such words can have.
fn flags(words: &[Word]) -> Vec<bool> {
    vec![
        false;
        words
            .first()
            .map_or(0, |word| 1 << (word.n() * word.alphabet().bits()))
    ]
}

fn no_substitution_gives_another(words: &[Word]) -> bool {
    let mut taken = flags(words);
    words.iter().all(|&word| {
        let repeated = std::mem::replace(&mut taken[word.value() as usize], true);
        !repeated && substitutions(word).all(|value| !taken[value as usize])
    })
}

fn substitution_balls_are_disjoint(words: &[Word]) -> bool {
    let mut taken = flags(words);
    let mut balls = words
        .iter()
        .flat_map(|&word| substitutions(word).chain([word.value()]));
    balls.all(|value| !std::mem::replace(&mut taken[value as usize], true))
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
