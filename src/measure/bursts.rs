//! Runs of wrong frames.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// The runs of consecutive wrong frames within streams. A run that its stream cuts short counts as it stands.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Bursts {
    lengths: BTreeMap<u64, u64>,
    /// The length of the run under way.
    #[serde(skip)]
    current: u64,
}

impl Bursts {
    /// Takes the next frame of one stream.
    pub(super) fn record(&mut self, wrong: bool) {
        if !wrong {
            self.current = 0;
            return;
        }
        if let Some(count) = self
            .lengths
            .remove(&self.current)
            .filter(|&count| count > 1)
        {
            self.lengths.insert(self.current, count - 1);
        }
        self.current += 1;
        *self.lengths.entry(self.current).or_default() += 1;
    }

    /// Adds the runs of other streams.
    pub(super) fn merge(&mut self, other: &Self) {
        for (length, count) in other.lengths() {
            *self.lengths.entry(length).or_default() += count;
        }
    }

    /// Each length that occurred, in frames and in rising order, with how often it did.
    pub fn lengths(&self) -> impl DoubleEndedIterator<Item = (u64, u64)> {
        self.lengths.iter().map(|(&length, &count)| (length, count))
    }

    /// The number of runs.
    pub fn count(&self) -> u64 {
        self.lengths.values().sum()
    }

    /// The mean length, or 0 if there was no run.
    pub fn mean(&self) -> f64 {
        self.lengths()
            .map(|(length, count)| length * count)
            .sum::<u64>() as f64
            / self.count().max(1) as f64
    }

    /// The greatest length, or 0 if there was no run.
    pub fn longest(&self) -> u64 {
        self.lengths().next_back().map_or(0, |(length, _)| length)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn runs_are_counted_by_length() {
        let mut bursts = super::Bursts::default();
        "x..xxx.x.xx.xxx"
            .chars()
            .for_each(|frame| bursts.record(frame == 'x'));
        assert_eq!(
            bursts.lengths().collect::<Vec<_>>(),
            [(1, 2), (2, 1), (3, 2)]
        );
        assert_eq!(
            (bursts.count(), bursts.mean(), bursts.longest()),
            (5, 2.0, 3)
        );
    }
}
