//! The latest letters that were sent, and the numbering of their runs.

use crate::code::Alphabet;

/// The latest letters, the newest in the top bits. So histories sort by their newest letter first.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct History(u64);

impl History {
    #[inline]
    pub fn then(self, letter: u8, alphabet: Alphabet) -> Self {
        let bits = alphabet.bits();
        Self(self.0 >> bits | u64::from(letter) << (64 - bits))
    }

    /// With all but the newest `letters` forgotten.
    #[inline]
    pub fn latest(self, letters: usize, alphabet: Alphabet) -> Self {
        let forgotten = u64::MAX.checked_shr((letters * alphabet.bits()) as u32);
        Self(self.0 & !forgotten.unwrap_or(0))
    }

    /// Smaller for histories that have been the same for longer.
    #[inline]
    pub fn distance(self, other: Self) -> u64 {
        self.0 ^ other.0
    }
}

/// Every run of 1 to `length` letters, numbered with the shorter ones first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Contexts {
    pub alphabet: Alphabet,
    pub length: usize,
}

impl Contexts {
    /// The longest context, in bits.
    pub const MOST_BITS: usize = 12;

    pub fn count(self) -> usize {
        self.first(self.length + 1)
    }

    /// The number of the first context of so many `letters`.
    #[inline]
    pub fn first(self, letters: usize) -> usize {
        let all_lengths: usize = if self.alphabet == Alphabet::Binary {
            0xffff_fffe
        } else {
            0x5555_5554
        };
        all_lengths & ((1 << (letters * self.alphabet.bits())) - 1)
    }

    /// The context of the newest letter of `history`, which is letter `place` of its strand, from 0.
    #[inline]
    pub fn of(self, history: History, place: usize) -> usize {
        let letters = self.length.min(place + 1);
        self.first(letters) + (history.0 >> (64 - letters * self.alphabet.bits())) as usize
    }

    /// The context of each of these letters, which start a strand.
    pub fn along(self, letters: &[u8]) -> impl Iterator<Item = usize> {
        let mut history = History::default();
        letters.iter().enumerate().map(move |(place, &letter)| {
            history = history.then(letter, self.alphabet);
            self.of(history, place)
        })
    }

    /// The letters of a context, in the order they are sent.
    pub fn letters(self, context: usize) -> Vec<u8> {
        let length = (1..=self.length).rfind(|&length| self.first(length) <= context);
        let length = length.unwrap_or(1);
        let value = context - self.first(length);
        let letter = |place| (value >> (place * self.alphabet.bits())) % self.alphabet.size();
        (0..length).map(|place| letter(place) as u8).collect()
    }

    /// A context without its oldest letter, if it has another.
    pub fn shortened(self, context: usize) -> Option<usize> {
        self.along(&self.letters(context)[1..]).last()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_run_of_letters_has_one_number() {
        for (alphabet, count) in [(Alphabet::Binary, 14), (Alphabet::Dna, 84)] {
            let contexts = Contexts {
                alphabet,
                length: 3,
            };
            assert_eq!(contexts.count(), count);
            for context in 0..count {
                let letters = contexts.letters(context);
                assert_eq!(contexts.along(&letters).last(), Some(context));
            }
            let last = contexts.along(&[1, 1, 0, 0, 1]).last().unwrap();
            assert_eq!(contexts.letters(last), [0, 0, 1]);
            assert_eq!(contexts.letters(contexts.shortened(last).unwrap()), [0, 1]);
        }
    }
}
