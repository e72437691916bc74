//! Distance spectra.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Alignments;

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

impl fmt::Display for SpectrumKind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Paths => "paths",
            Self::Pairs => "pairs",
        })
    }
}

/// The counts at Levenshtein distance 1 to n.
///
/// Spectra compare from distance 1 upward, and the smaller is the better.
///
/// ```
/// use tvbforge::code::Constituent;
/// use tvbforge::distance::{Spectrum, SpectrumKind};
///
/// let constituent = Constituent::new(vec!["000".parse()?, "011".parse()?, "111".parse()?])?;
/// let spectrum = Spectrum::of(&constituent, SpectrumKind::Pairs);
/// assert_eq!(spectrum.counts(), [1, 1, 1]);
/// assert_eq!(spectrum.min_distance(), 1);
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Spectrum(Vec<u64>);

impl Spectrum {
    /// The spectrum of no pairs of words of `n` letters.
    pub(super) fn zero(n: usize) -> Self {
        Self(vec![0; n])
    }

    /// Adds a pair's count at its distance.
    pub(super) fn add_pair(&mut self, pair: Alignments) {
        let sum = &mut self.0[pair.distance - 1];
        *sum = sum.saturating_add(pair.count);
    }

    /// Adds counts, of which the first is for distance 1.
    pub(crate) fn add(&mut self, counts: &[u64]) {
        for (sum, &count) in self.0.iter_mut().zip(counts) {
            *sum = sum.saturating_add(count);
        }
    }

    /// Takes such counts away.
    pub(crate) fn subtract(&mut self, counts: &[u64]) {
        for (sum, &count) in self.0.iter_mut().zip(counts) {
            *sum = sum.saturating_sub(count);
        }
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
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let counts: Vec<String> = self.0.iter().map(u64::to_string).collect();
        f.write_str(&counts.join(" "))
    }
}
