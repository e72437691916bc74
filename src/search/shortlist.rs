//! The best distinct constituents found so far.

use std::collections::BTreeSet;

use super::Problem;
use super::symmetry::images;
use crate::code::{Constituent, Word};
use crate::distance::Spectrum;

/// A constituent with its spectrum. Candidates sort best first, and then by their words.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Candidate {
    /// The spectrum that was searched on.
    pub spectrum: Spectrum,
    /// The words, in numerical order.
    pub constituent: Constituent,
}

#[derive(Debug, Clone)]
pub(super) struct Shortlist {
    problem: Problem,
    candidates: BTreeSet<Candidate>,
}

impl Shortlist {
    pub fn new(problem: Problem) -> Self {
        Self { problem, candidates: BTreeSet::new() }
    }

    /// Whether a code with this spectrum could enter.
    pub fn admits(&self, spectrum: &Spectrum) -> bool {
        spectrum.min_distance() >= self.problem.min_distance && self.cutoff().is_none_or(|cutoff| spectrum <= cutoff)
    }

    /// Offers a code, and with it its mirror images.
    pub fn offer(&mut self, words: &[Word], spectrum: &Spectrum) {
        if !self.admits(spectrum) {
            return;
        }
        let constituents = images(words).into_iter().filter_map(|image| Constituent::new(image).ok());
        self.candidates.extend(constituents.map(|constituent| Candidate { spectrum: spectrum.clone(), constituent }));
        while self.candidates.len() > self.problem.keep {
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
            .filter(|_| self.candidates.len() == self.problem.keep)
            .map(|candidate| &candidate.spectrum)
    }

    pub fn candidates(&self) -> impl ExactSizeIterator<Item = &Candidate> {
        self.candidates.iter()
    }
}
