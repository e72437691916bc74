//! How far apart the words of a code must be, and which of many words are too near a given one.

use std::fmt;

use super::levenshtein::places;
use super::{deletion_distance, levenshtein};
use crate::code::{MAX_N, Word};
use crate::simd::dispatch_wide;

/// What every two words of a code must satisfy.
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
}

impl fmt::Display for Separation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Distance(least) => write!(f, "minimum distance {least}"),
            Self::Deletions(count) => write!(f, "{count} deletion(s) corrected"),
        }
    }
}

const LANES: usize = 32;

/// Many words of one length, laid out so that the bit-parallel algorithms run on several at once.
#[derive(Debug, Clone)]
pub(crate) struct Crowd {
    /// For each group and letter, the places of that letter in each word.
    groups: Vec<[[u32; LANES]; 4]>,
    len: usize,
}

impl Crowd {
    pub fn new(words: &[Word]) -> Self {
        let group = |words: &[Word]| {
            let mut group = [[0; LANES]; 4];
            for (lane, &word) in words.iter().enumerate() {
                group
                    .iter_mut()
                    .zip(places(word))
                    .for_each(|(lanes, places)| lanes[lane] = places);
            }
            group
        };
        Self {
            groups: words.chunks(LANES).map(group).collect(),
            len: words.len(),
        }
    }

    /// Shows `found` the number of each word that is too near `word`, itself included.
    pub fn too_near(&self, word: Word, separation: Separation, mut found: impl FnMut(usize)) {
        let letters: Vec<usize> = word.letters().rev().map(usize::from).collect();
        let least = match separation {
            Separation::Distance(least) => least,
            Separation::Deletions(count) => count + 1,
        } as u32;
        dispatch_wide!(_ => for (number, group) in self.groups.iter().enumerate() {
            let distances =
                if matches!(separation, Separation::Distance(_)) { edits(group, &letters) } else { deletions(group, &letters) };
            let mut near = (0..LANES).fold(0u32, |near, lane| near | u32::from(distances[lane] < least) << lane);
            while near != 0 {
                Some(number * LANES + near.trailing_zeros() as usize).filter(|&index| index < self.len).map(&mut found);
                near &= near - 1;
            }
        });
    }

    /// Counts each of the first `len` words at its Levenshtein distance from `word`.
    pub(super) fn count_distances(&self, word: Word, len: usize, counts: &mut [u64; MAX_N + 1]) {
        let letters: Vec<usize> = word.letters().rev().map(usize::from).collect();
        dispatch_wide!(_ => for (start, group) in (0..len).step_by(LANES).zip(&self.groups) {
            for &distance in &edits(group, &letters)[..LANES.min(len - start)] {
                counts[distance as usize] += 1;
            }
        });
    }

    /// The least [`deletion_distance`] from `word` to the first `len` words, or `u32::MAX` if there are none.
    pub(super) fn least_deletion_distance(&self, word: Word, len: usize) -> usize {
        let letters: Vec<usize> = word.letters().rev().map(usize::from).collect();
        let mut least = u32::MAX;
        dispatch_wide!(_ => for (start, group) in (0..len).step_by(LANES).zip(&self.groups) {
            for &distance in &deletions(group, &letters)[..LANES.min(len - start)] {
                least = least.min(distance);
            }
        });
        least as usize
    }
}

/// [`levenshtein`] in every lane.
#[inline(always)]
fn edits(group: &[[u32; LANES]; 4], letters: &[usize]) -> [u32; LANES] {
    let (mut rises, mut falls, mut distances) = (
        [u32::MAX; LANES],
        [0u32; LANES],
        [letters.len() as u32; LANES],
    );
    let last = (letters.len() - 1) % 32;
    for &letter in letters {
        for (lane, places) in group[letter % 4].iter().enumerate() {
            let matches = places | falls[lane];
            let level = ((matches & rises[lane]).wrapping_add(rises[lane]) ^ rises[lane]) | matches;
            let (gains, losses) = (falls[lane] | !(level | rises[lane]), rises[lane] & level);
            distances[lane] = distances[lane]
                .wrapping_add(gains >> last & 1)
                .wrapping_sub(losses >> last & 1);
            (rises[lane], falls[lane]) = (
                losses << 1 | !(level | gains << 1 | 1),
                (gains << 1 | 1) & level,
            );
        }
    }
    distances
}

/// [`deletion_distance`] in every lane.
#[inline(always)]
fn deletions(group: &[[u32; LANES]; 4], letters: &[usize]) -> [u32; LANES] {
    let mut flat = [u32::MAX; LANES];
    for &letter in letters {
        for (flat, places) in flat.iter_mut().zip(&group[letter % 4]) {
            *flat = flat.wrapping_add(*flat & places) | *flat & !places;
        }
    }
    flat.iter_mut()
        .for_each(|flat| *flat = (*flat << ((32 - letters.len()) % 32)).count_ones());
    flat
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::code::Alphabet;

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
            let crowd = Crowd::new(&words);
            for separation in
                (1..5).flat_map(|k| [Separation::Distance(k), Separation::Deletions(k)])
            {
                for &word in words.iter().step_by(37) {
                    let mut apart = vec![true; words.len()];
                    crowd.too_near(word, separation, |index| apart[index] = false);
                    let agree = |(&other, &apart): (&Word, &bool)| {
                        [
                            separation.holds(word, other),
                            separation.confirms(&[word, other]),
                        ] == [apart; 2]
                    };
                    assert!(words.iter().zip(&apart).all(agree), "{word} {separation}");
                }
            }
        }
    }
}
