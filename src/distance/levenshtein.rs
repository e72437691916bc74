//! The distance between two words.

use crate::code::{MAX_N, Word};

/// The fewest insertions, deletions and substitutions that turn `a` into `b`.
///
/// This is Myers' bit-parallel algorithm: a column of the edit table is two masks, marking where
/// it rises and where it falls.
pub fn levenshtein(a: Word, b: Word) -> usize {
    // Both words are read from their last bit, which leaves the distance unchanged.
    let last_row = 1u32 << (a.n() - 1);
    let (mut rises, mut falls) = (u32::MAX, 0u32);
    let mut distance = a.n();
    for bit in b.bits().rev() {
        let matches = if bit { a.value() } else { !a.value() } | falls;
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
    for x in a.bits() {
        let mut diagonal = row[0];
        row[0].0 += 1;
        for (column, y) in b.bits().enumerate() {
            let (left, above) = (row[column], row[column + 1]);
            let ways = [(diagonal.0 + usize::from(x != y), diagonal.1), (left.0 + 1, left.1), (above.0 + 1, above.1)];
            let least = ways[0].0.min(ways[1].0).min(ways[2].0);
            let count = ways.iter().fold(0u64, |sum, way| sum.saturating_add(if way.0 == least { way.1 } else { 0 }));
            row[column + 1] = (least, count);
            diagonal = above;
        }
    }
    let (distance, count) = row[b.n()];
    Alignments { distance, count }
}
