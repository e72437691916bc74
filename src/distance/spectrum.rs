//! Distance spectra.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::pairs::{Spectra, Threads, pair_spectrum};
use super::{alignments, levenshtein};
use crate::code::{Constituent, Word};

/// What a spectrum counts at each distance.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum SpectrumKind {
    /// Each pair of words, once for every minimal alignment of the two.
    #[default]
    Paths,
    /// Each pair of words, once.
    Pairs,
}

impl SpectrumKind {
    /// The distance between two words, and what the pair adds to the spectrum there.
    pub(crate) fn measure(self, a: Word, b: Word) -> (usize, u64) {
        match self {
            Self::Pairs => (levenshtein(a, b), 1),
            Self::Paths => {
                let found = alignments(a, b);
                (found.distance, found.count)
            }
        }
    }
}

impl fmt::Display for SpectrumKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Paths => "paths",
            Self::Pairs => "pairs",
        })
    }
}

/// The counts at Levenshtein distance 1 to n.
///
/// Spectra compare from distance 1 upward, and the smaller is the better.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Spectrum(pub(super) Vec<u64>);

impl Spectrum {
    /// The spectrum of a constituent. A large one is measured on the current rayon pool.
    pub fn of(constituent: &Constituent, kind: SpectrumKind) -> Self {
        Self::measure(constituent.words(), kind, Threads::Pool)
    }

    /// The spectrum of two or more distinct words of one length, measured on this thread alone.
    pub(crate) fn of_words(words: &[Word], kind: SpectrumKind) -> Self {
        Self::measure(words, kind, Threads::Current)
    }

    fn measure(words: &[Word], kind: SpectrumKind, threads: Threads) -> Self {
        match kind {
            SpectrumKind::Paths => Spectra::of_words(words, threads).paths,
            SpectrumKind::Pairs => pair_spectrum(words, threads),
        }
    }

    /// Adds up (distance, count) for pairs of distinct words of `n` letters.
    pub(crate) fn tally(n: usize, pairs: impl Iterator<Item = (usize, u64)>) -> Self {
        let mut counts = vec![0u64; n];
        for (distance, count) in pairs {
            counts[distance - 1] = counts[distance - 1].saturating_add(count);
        }
        Self(counts)
    }

    /// This spectrum with one word's share in it replaced by another's.
    pub(crate) fn exchanged(&self, lost: &Self, gained: &Self) -> Self {
        let counts = self.0.iter().zip(&lost.0).zip(&gained.0);
        Self(
            counts
                .map(|((count, &lost), &gained)| count.saturating_sub(lost).saturating_add(gained))
                .collect(),
        )
    }

    /// The counts: entry 0 is for distance 1.
    pub fn counts(&self) -> &[u64] {
        &self.0
    }

    /// The smallest distance between two words.
    pub fn min_distance(&self) -> usize {
        self.0.iter().take_while(|&&count| count == 0).count() + 1
    }
}

impl fmt::Display for Spectrum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts: Vec<String> = self.0.iter().map(u64::to_string).collect();
        f.write_str(&counts.join(" "))
    }
}
