//! Where the errors of a recording fall.

use super::counts::EventCounts;

/// Longer runs count as runs of this length.
const LONGEST_RUN: usize = 8;

/// The parts that a strand is divided into.
const PARTS: usize = 20;

/// The events to be expected in a recording, sorted in three ways.
#[derive(Debug, Clone, Default)]
pub(crate) struct ErrorProfile {
    /// By the letter that was sent.
    pub by_letter: [EventCounts; 4],
    /// By the length, less one, of the run of one letter that it is part of.
    pub by_run: [EventCounts; LONGEST_RUN],
    /// By the part of the strand that it is in.
    pub by_part: [EventCounts; PARTS],
}

impl ErrorProfile {
    /// Adds the `counts` at one `place` of a reference.
    pub(super) fn record(&mut self, reference: &[u8], place: usize, counts: &EventCounts) {
        let letter = reference[place];
        let is_same = |&&other: &&u8| other == letter;
        let before = reference[..place]
            .iter()
            .rev()
            .take(LONGEST_RUN)
            .take_while(is_same);
        let after = reference[place + 1..]
            .iter()
            .take(LONGEST_RUN)
            .take_while(is_same);
        let others = before.count() + after.count();
        self.by_letter[usize::from(letter)].add(counts);
        self.by_run[others.min(LONGEST_RUN - 1)].add(counts);
        self.by_part[place * PARTS / reference.len()].add(counts);
    }
}
