//! The distance between two words.

use crate::code::{Alphabet, MAX_N, Word};

/// The fewest insertions, deletions and substitutions that turn `a` into `b`.
///
/// This is Myers' bit-parallel algorithm: a column of the edit table is two masks, marking where
/// it rises and where it falls.
pub fn levenshtein(a: Word, b: Word) -> usize {
    // Both words are read from their last letter, which leaves the distance unchanged.
    let (last_row, places) = (1u32 << (a.n() - 1), places(a));
    let (mut rises, mut falls) = (u32::MAX, 0u32);
    let mut distance = a.n();
    for letter in b.letters().rev() {
        let matches = places[usize::from(letter)] | falls;
        let level = ((matches & rises).wrapping_add(rises) ^ rises) | matches;
        let gains = falls | !(level | rises);
        let losses = rises & level;
        distance += usize::from(gains & last_row != 0);
        distance -= usize::from(losses & last_row != 0);
        let gains = gains << 1 | 1;
        rises = losses << 1 | !(level | gains);
        falls = gains & level;
    }
    distance
}

/// The fewest deletions from the longer word after which it can equal what is left of the other.
/// A code corrects s deletions if this is above s for every pair.
pub fn deletion_distance(a: Word, b: Word) -> usize {
    // A zero marks each place where the longest common subsequence grows.
    let places = places(a);
    let flat = b.letters().rev().fold(u32::MAX, |flat, letter| {
        let matched = flat & places[usize::from(letter)];
        flat.wrapping_add(matched) | (flat - matched)
    });
    a.n().max(b.n()) - (!flat << (32 - a.n())).count_ones() as usize
}

/// For each letter, a mask of its places in `word`, counted from the end. Bits past the word mean nothing.
pub(super) fn places(word: Word) -> [u32; 4] {
    if word.alphabet() == Alphabet::Binary {
        return [!word.value(), word.value(), 0, 0];
    }
    let mut places = [0; 4];
    word.letters()
        .rev()
        .enumerate()
        .for_each(|(place, letter)| places[usize::from(letter)] |= 1 << place);
    places
}

/// The minimal alignments of two words.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Alignments {
    /// The Levenshtein distance.
    pub distance: usize,
    /// The number of paths through the edit table that attain it.
    pub count: u64,
}

/// The distance between `a` and `b`, and in how many ways it is attained.
pub fn alignments(a: Word, b: Word) -> Alignments {
    let mut row: [(usize, u64); MAX_N + 1] = std::array::from_fn(|column| (column, 1));
    for x in a.letters() {
        let mut diagonal = row[0];
        row[0].0 += 1;
        for (column, y) in b.letters().enumerate() {
            let (left, above) = (row[column], row[column + 1]);
            let ways = [
                (diagonal.0 + usize::from(x != y), diagonal.1),
                (left.0 + 1, left.1),
                (above.0 + 1, above.1),
            ];
            let least = ways[0].0.min(ways[1].0).min(ways[2].0);
            let count = ways.iter().fold(0u64, |sum, way| {
                sum.saturating_add(if way.0 == least { way.1 } else { 0 })
            });
            row[column + 1] = (least, count);
            diagonal = above;
        }
    }
    let (distance, count) = row[b.n()];
    Alignments { distance, count }
}
