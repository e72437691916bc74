//! Values over the states of the trellis, which are positions in the received letters.

use std::ops::Range;

use crate::probabilities::likeliest;

/// A weight for each position from `first` on, and zero elsewhere.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct StateMetric<T = f64> {
    pub first: usize,
    pub weights: Vec<T>,
}

/// Where a word boundary may lie.
pub(crate) type Boundary = StateMetric<f32>;

impl<T: Copy + Default> StateMetric<T> {
    pub fn from_fn(positions: Range<usize>, weight: impl FnMut(usize) -> T) -> Self {
        Self {
            first: positions.start,
            weights: positions.map(weight).collect(),
        }
    }

    pub fn positions(&self) -> Range<usize> {
        self.first..self.first + self.weights.len()
    }

    pub fn at(&self, position: usize) -> T {
        let index = position.wrapping_sub(self.first);
        self.weights.get(index).copied().unwrap_or_default()
    }

    /// Each position with its weight.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (usize, T)> {
        self.positions().zip(self.weights.iter().copied())
    }

    /// A function of each position and its weight.
    pub fn map<U>(&self, f: impl Fn(usize, T) -> U) -> StateMetric<U> {
        StateMetric {
            first: self.first,
            weights: self
                .iter()
                .map(|(position, weight)| f(position, weight))
                .collect(),
        }
    }

    /// Drops the positions at either end that do not matter.
    pub fn trim(&mut self, matters: impl Fn(usize, T) -> bool) {
        let matters = |&position: &usize| matters(position, self.at(position));
        let from = self.positions().find(matters).unwrap_or(self.first);
        let to = self
            .positions()
            .rfind(matters)
            .map_or(from, |last| last + 1);
        self.weights.truncate(to - self.first);
        self.weights.drain(..from - self.first);
        self.first = from;
    }
}

impl StateMetric {
    pub fn largest(&self) -> f64 {
        self.weights.iter().copied().fold(f64::MIN, f64::max)
    }

    /// The same in single precision.
    pub fn narrowed(&self) -> Boundary {
        self.map(|_, weight| weight as f32)
    }
}

impl Boundary {
    /// `weights` from position `first` on, each divided by `divisor`.
    pub fn divided(first: usize, weights: &[f32], divisor: f32) -> Self {
        Self {
            first,
            weights: weights.iter().map(|weight| weight / divisor).collect(),
        }
    }

    /// The position with the highest weight.
    pub fn likeliest(&self) -> usize {
        self.first + likeliest(&self.weights)
    }

    /// The sum of the weights.
    pub fn total(&self) -> f32 {
        self.weights.iter().sum()
    }

    /// Each position with its share of the weights.
    pub fn shares(&self) -> impl Iterator<Item = (usize, f32)> {
        let total = self.total();
        self.iter()
            .map(move |(position, weight)| (position, weight / total))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_metric_is_zero_outside_its_positions() {
        let boundary = Boundary::divided(3, &[2.0, 6.0], 2.0);
        assert_eq!([2, 3, 4, 5].map(|at| boundary.at(at)), [0.0, 1.0, 3.0, 0.0]);
        assert_eq!(boundary.likeliest(), 4);
        assert!(boundary.shares().eq([(3, 0.25), (4, 0.75)]));
    }

    #[test]
    fn trimming_keeps_all_between_the_first_and_the_last_that_matter() {
        let mut boundary = Boundary::divided(3, &[0.0, 1.0, 0.0, 2.0, 0.0], 1.0);
        boundary.trim(|_, weight| weight > 0.0);
        assert_eq!(boundary, Boundary::divided(4, &[1.0, 0.0, 2.0], 1.0));
        boundary.trim(|_, _| false);
        assert_eq!(boundary.positions(), 4..4);
    }
}
