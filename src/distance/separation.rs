//! How far apart the words of a code must be.

use std::fmt;

use super::bit_parallel::Edits;
use super::{BitParallelWords, deletion_distance, levenshtein};
use crate::code::Word;

/// What every two words of a code must satisfy.
///
/// ```
/// use tvbforge::distance::Separation;
///
/// // One deletion from each leaves 010.
/// assert!(!Separation::Deletions(1).holds("0101".parse()?, "1010".parse()?));
/// assert!(Separation::Distance(2).holds("0101".parse()?, "1010".parse()?));
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Separation {
    /// Their Levenshtein distance is at least this.
    Distance(usize),
    /// They stay distinct after this many deletions from each.
    Deletions(usize),
}

impl Separation {
    /// Whether two words satisfy it.
    pub fn holds(self, a: Word, b: Word) -> bool {
        match self {
            Self::Distance(least) => levenshtein(a, b) >= least,
            Self::Deletions(count) => deletion_distance(a, b) > count,
        }
    }

    /// A bit for each of `others`, set if it is too near `word`, as `word` itself is.
    pub(crate) fn too_near(self, word: Word, others: &BitParallelWords) -> Vec<u64> {
        match self {
            Self::Distance(least) => others.nearer_than(word, Edits::All, least),
            Self::Deletions(count) => others.nearer_than(word, Edits::Deletions, count + 1),
        }
    }
}

impl fmt::Display for Separation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Distance(least) => write!(f, "minimum distance {least}"),
            Self::Deletions(count) => write!(f, "{count} deletion(s) corrected"),
        }
    }
}
