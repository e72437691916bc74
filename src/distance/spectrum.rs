//! Distance spectra.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Row, alignments, levenshtein};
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
pub struct Spectrum(Vec<u64>);

impl Spectrum {
    /// The spectrum of a constituent.
    pub fn of(constituent: &Constituent, kind: SpectrumKind) -> Self {
        Self::of_words(constituent.words(), kind)
    }

    /// The spectrum of two or more distinct words of one length.
    pub(crate) fn of_words(words: &[Word], kind: SpectrumKind) -> Self {
        let (alphabet, n) = (words[0].alphabet(), words[0].n());
        let width = n * alphabet.bits();
        // For a large code it is quicker to align each word with all others at once.
        let mut row = (kind == SpectrumKind::Paths
            && width <= 16
            && (64..).contains(&words.len())
            && 1 << width < 100 * words.len())
        .then(|| Row::new(alphabet, n));
        let mut spectrum = Self(vec![0; n]);
        for (index, &a) in words.iter().enumerate() {
            let measured = row.as_mut().map(|row| row.measure(a));
            spectrum.add(words[..index].iter().map(|&b| match (measured, b.value() as usize) {
                (Some((distances, counts)), b) if counts[b] < u8::MAX => {
                    (usize::from(distances[b]), u64::from(counts[b]))
                }
                _ => kind.measure(a, b),
            }));
        }
        spectrum
    }

    /// Adds up (distance, count) for pairs of distinct words of `n` letters.
    pub(crate) fn tally(n: usize, pairs: impl Iterator<Item = (usize, u64)>) -> Self {
        let mut spectrum = Self(vec![0; n]);
        spectrum.add(pairs);
        spectrum
    }

    fn add(&mut self, pairs: impl Iterator<Item = (usize, u64)>) {
        pairs.for_each(|(distance, count)| self.0[distance - 1] = self.0[distance - 1].saturating_add(count));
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
