//! The bit-parallel algorithms for distances, on one word in each lane.
//!
//! All words are read from their last letter, which leaves the distances unchanged.

use std::num::Wrapping;
use std::ops::{Add, BitAnd, BitOr, BitXor, Not};

use fearless_simd::{prelude::*, u8x64, u32x16};

use crate::code::{Alphabet, Word};
use crate::simd::{dispatch, dispatch_wide};

const LANES: usize = 16;

/// What a distance counts.
#[derive(Clone, Copy)]
pub(super) enum Edits {
    All,
    /// The letters that are not in a longest common subsequence.
    Deletions,
}

impl Edits {
    /// The distance between two words of any lengths.
    #[inline(always)]
    pub fn between(self, a: Word, b: Word) -> usize {
        let places = places(a);
        let matches = b
            .letters()
            .rev()
            .map(|letter| Wrapping(places[usize::from(letter)]));
        let (rises, falls) = self.last_column(Wrapping(0), matches);
        let count = |mask: Wrapping<u32>| (mask.0 << (32 - a.n())).count_ones() as usize;
        match self {
            Self::All => b.n() + count(rises) - count(falls),
            Self::Deletions => b.n().saturating_sub(a.n()) + count(rises),
        }
    }

    /// The last column of the edit table, as two masks that mark where it rises and where it falls.
    /// `columns` marks where the word matches each letter of the other.
    #[inline(always)]
    fn last_column<M>(self, zero: M, columns: impl Iterator<Item = M>) -> (M, M)
    where
        M: Copy
            + Not<Output = M>
            + BitAnd<Output = M>
            + BitOr<Output = M>
            + BitXor<Output = M>
            + Add<Output = M>,
    {
        let mut rises = !zero;
        let mut falls = zero;
        match self {
            // Myers' algorithm. A mask is added to itself to move it on by one row.
            Self::All => {
                for matches in columns {
                    let matches = matches | falls;
                    let level = (((matches & rises) + rises) ^ rises) | matches;
                    let no_gains = !falls & (level | rises);
                    let no_gains = no_gains + no_gains;
                    let losses = rises & level;
                    rises = (losses + losses) | (!level & no_gains);
                    falls = !no_gains & level;
                }
            }
            // A zero marks each place where the longest common subsequence grows.
            Self::Deletions => {
                for matches in columns {
                    rises = (rises + (rises & matches)) | (rises & !matches);
                }
            }
        }
        (rises, falls)
    }
}

/// For each letter, a mask of its places in `word`, counted from the end. Bits past the word mean nothing.
fn places(word: Word) -> [u32; 4] {
    if word.alphabet() == Alphabet::Binary {
        return [!word.value(), word.value(), 0, 0];
    }
    let mut places = [0; 4];
    for (place, letter) in word.letters().rev().enumerate() {
        places[usize::from(letter)] |= 1 << place;
    }
    places
}

/// Many words of one length, laid out so that the algorithms run on several at once.
pub(crate) struct BitParallelWords {
    /// For each group and letter, the places of that letter in the word of each lane.
    groups: Vec<[[u32; LANES]; 4]>,
    len: usize,
}

impl BitParallelWords {
    pub fn new(words: &[Word]) -> Self {
        let mut groups = vec![[[0; LANES]; 4]; words.len().div_ceil(LANES)];
        for (index, &word) in words.iter().enumerate() {
            for (lanes, places) in groups[index / LANES].iter_mut().zip(places(word)) {
                lanes[index % LANES] = places;
            }
        }
        Self {
            groups,
            len: words.len(),
        }
    }

    /// The distance from `word` to each of the first `len` words.
    pub(super) fn distances(&self, word: Word, edits: Edits, len: usize) -> Vec<u8> {
        let letters: Vec<usize> = word.letters().rev().map(usize::from).collect();
        let mut distances = vec![0; len.next_multiple_of(LANES)];
        let blocks = distances.as_chunks_mut::<LANES>().0;
        let within = u32::MAX >> (32 - word.n());
        dispatch_wide!(simd => for (block, group) in blocks.iter_mut().zip(&self.groups) {
            let matches = letters.iter().map(|letter| u32x16::load_array_ref(simd, &group[letter % 4]));
            let (rises, falls) = edits.last_column(u32x16::splat(simd, 0), matches);
            let mut found = (rises & within).count_ones();
            if matches!(edits, Edits::All) {
                // As the words have one length, this adds it and takes off the falls.
                found += (!falls & within).count_ones();
            }
            *block = std::array::from_fn(|lane| found[lane] as u8);
        });
        distances.truncate(len);
        distances
    }

    /// A bit for each word, set if it is fewer than `least` edits from `word`.
    pub(super) fn nearer_than(&self, word: Word, edits: Edits, least: usize) -> Vec<u64> {
        let mut distances = self.distances(word, edits, self.len);
        distances.resize(self.len.next_multiple_of(64), u8::MAX);
        let mut near = vec![0; distances.len() / 64];
        dispatch!(simd => for (mask, block) in near.iter_mut().zip(distances.as_chunks().0) {
            *mask = u8x64::load_array_ref(simd, block).simd_lt(least as u8).to_bitmask();
        });
        near
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::distance::Separation;

    #[test]
    fn all_three_tests_agree() {
        for (alphabet, n) in [
            (Alphabet::Binary, 3),
            (Alphabet::Binary, 9),
            (Alphabet::Dna, 5),
        ] {
            let words: Vec<Word> = (0..1 << (n * alphabet.bits()))
                .map(|value| Word::masked(alphabet, value, n))
                .collect();
            let lanes = BitParallelWords::new(&words);
            for separation in
                (1..5).flat_map(|k| [Separation::Distance(k), Separation::Deletions(k)])
            {
                for &word in words.iter().step_by(37) {
                    let mut expected = vec![0; words.len().div_ceil(64)];
                    for (index, &other) in words.iter().enumerate() {
                        let apart = separation.holds(word, other);
                        assert_eq!(
                            separation.confirms(&[word, other]),
                            apart,
                            "{word} {other} {separation}"
                        );
                        expected[index / 64] |= u64::from(!apart) << (index % 64);
                    }
                    assert_eq!(
                        separation.too_near(word, &lanes),
                        expected,
                        "{word} {separation}"
                    );
                }
            }
        }
    }
}
