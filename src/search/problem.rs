//! What to search for, and the requests that no search can meet.

use statrs::function::factorial::binomial;

use crate::code::{MAX_ORDER, Word, check_size};
use crate::distance::SpectrumKind;
use crate::error::{Error, ErrorKind, Result, check_range};

/// The longest words that annealing takes.
pub const MAX_ANNEALED_N: usize = 16;
/// The longest words that exhaustive search takes.
pub const MAX_EXHAUSTIVE_N: usize = 12;

/// A request for the M best constituents of one size.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Problem {
    pub(super) n: usize,
    pub(super) q: usize,
    pub(super) order: usize,
    pub(super) kind: SpectrumKind,
    pub(super) min_distance: usize,
    pub(super) keep: usize,
}

impl Problem {
    /// Asks for an (n, q, M) code by the `paths` spectrum, if that many constituents exist.
    pub fn new(n: usize, q: usize, order: usize) -> Result<Self> {
        check_range("n", n, 1..=MAX_ANNEALED_N)?;
        check_size(n, q, order)?;
        let codes = binomial(1 << n, q as u64);
        if codes < order as f64 {
            return Err(Error::new(
                ErrorKind::Impossible,
                format!(
                    "order {order} is impossible: too few codes, as {q} words of {n} bits can be chosen in only {codes} way(s)"
                ),
                "lower the order, or raise n",
            ));
        }
        Ok(Self { n, q, order, kind: SpectrumKind::Paths, min_distance: 1, keep: order })
    }

    /// Chooses the spectrum to minimise.
    #[must_use]
    pub fn with_spectrum(mut self, kind: SpectrumKind) -> Self {
        self.kind = kind;
        self
    }

    /// Demands a minimum distance, unless counting alone rules it out.
    pub fn with_min_distance(mut self, distance: usize) -> Result<Self> {
        check_range("the minimum distance", distance, 1..=usize::MAX)?;
        let (n, q) = (self.n, self.q);
        let (most, reason) = most_words(n, distance);
        if q as f64 > most {
            return Err(Error::new(
                ErrorKind::Impossible,
                format!(
                    "minimum distance {distance} is impossible for {q} words of {n} bits: {reason}, which allows at most {most}"
                ),
                "lower the minimum distance or q, or raise n",
            ));
        }
        self.min_distance = distance;
        Ok(self)
    }

    /// Lists the best `keep` constituents, and never fewer than the order.
    pub fn with_shortlist(mut self, keep: usize) -> Result<Self> {
        check_range("keep", keep, 1..=MAX_ORDER)?;
        check_size(self.n, self.q, keep)?;
        self.keep = keep.max(self.order);
        Ok(self)
    }

    /// Whether `words` are as many and as long as a constituent's.
    pub(super) fn fits(&self, words: &[Word]) -> bool {
        words.len() == self.q && words.iter().all(|word| word.n() == self.n)
    }
}

/// An upper bound on the size of a code, with its reason.
fn most_words(n: usize, distance: usize) -> (f64, &'static str) {
    if distance > n {
        return (1.0, "no two words are more than n edits apart");
    }
    let singleton = f64::from(1 << (n - distance + 1));
    let corrected = (distance as u64 - 1) / 2;
    let longer = n as u64 + corrected;
    let supersequences: f64 = (0..=corrected).map(|k| binomial(longer, k)).sum();
    let packing = ((1u64 << longer) as f64 / supersequences).floor();
    if packing < singleton {
        (packing, "the longer words that insertions make of each one must not overlap")
    } else {
        (singleton, "the words must still differ with their last d - 1 bits removed")
    }
}
