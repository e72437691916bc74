//! The best distinct constituents found so far.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::Problem;
use super::symmetry::{Symmetry, images};
use crate::code::{Constituent, Word};
use crate::distance::Spectrum;

/// A constituent with its spectrum. Candidates sort best first, and then by their words.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Candidate {
    /// The spectrum that was searched on.
    pub spectrum: Spectrum,
    /// The words, in numerical order.
    pub constituent: Constituent,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Shortlist {
    min_distance: usize,
    keep: usize,
    candidates: BTreeSet<Candidate>,
}

impl Shortlist {
    pub fn new(problem: Problem) -> Self {
        Self {
            min_distance: problem.min_distance,
            keep: problem.keep,
            candidates: BTreeSet::new(),
        }
    }

    /// Whether a list that was read from a file belongs to `problem`.
    pub fn fits(&self, problem: Problem) -> bool {
        let fits = |Candidate {
                        spectrum,
                        constituent,
                    }: &Candidate| {
            problem.fits(constituent.words())
                && spectrum.counts().len() == problem.n
                && spectrum.min_distance() <= problem.n
        };
        (self.min_distance, self.keep) == (problem.min_distance, problem.keep)
            && self.candidates.iter().all(fits)
    }

    pub fn merge(&mut self, other: &Self) {
        self.extend(other.candidates.iter().cloned());
    }

    /// Whether a code with this spectrum could enter.
    pub fn admits(&self, spectrum: &Spectrum) -> bool {
        spectrum.min_distance() >= self.min_distance
            && self.cutoff().is_none_or(|cutoff| spectrum <= cutoff)
    }

    /// Offers a code, and with it its images under `group`.
    pub fn offer(&mut self, group: &[Symmetry], words: &[Word], spectrum: &Spectrum) {
        if !self.admits(spectrum) {
            return;
        }
        let constituents = images(group, words)
            .into_iter()
            .filter_map(|image| Constituent::new(image).ok());
        self.extend(constituents.map(|constituent| Candidate {
            spectrum: spectrum.clone(),
            constituent,
        }));
    }

    fn extend(&mut self, candidates: impl Iterator<Item = Candidate>) {
        self.candidates.extend(candidates);
        while self.candidates.len() > self.keep {
            self.candidates.pop_last();
        }
    }

    pub fn best(&self) -> Option<&Spectrum> {
        self.candidates.first().map(|candidate| &candidate.spectrum)
    }

    /// The worst spectrum on the list, once the list is full.
    pub fn cutoff(&self) -> Option<&Spectrum> {
        self.candidates
            .last()
            .filter(|_| self.candidates.len() == self.keep)
            .map(|candidate| &candidate.spectrum)
    }

    pub fn candidates(&self) -> impl ExactSizeIterator<Item = &Candidate> {
        self.candidates.iter()
    }
}
