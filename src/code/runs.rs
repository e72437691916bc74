//! Runs of one letter in what a code sends.

use std::collections::BTreeSet;

use super::{Constituent, Sequence, TvbCode, Watermark, Word};

impl TvbCode {
    /// The longest run of one letter within a word.
    pub fn longest_run(&self) -> usize {
        longest_in(self.constituents().iter())
    }

    /// The longest run that any message can give, across word boundaries too. `None` if there is no
    /// bound: a word of one letter can follow itself, or a watermark changes the words.
    pub fn longest_run_across_words(&self) -> Option<usize> {
        if *self.watermark() != Watermark::None {
            return None;
        }
        // An explicit sequence may leave a constituent out.
        let within = match self.sequence() {
            Sequence::Explicit(list) => longest_in(
                list.iter()
                    .collect::<BTreeSet<_>>()
                    .into_iter()
                    .map(|&index| &self.constituents()[index]),
            ),
            _ => self.longest_run(),
        };
        (0..self.alphabet().size() as u8).try_fold(within, |longest, letter| {
            Some(longest.max(self.longest_run_of(letter)?))
        })
    }

    fn longest_run_of(&self, letter: u8) -> Option<usize> {
        let ends = |constituent: &Constituent| {
            let leading = |word: Word| word.letters().take_while(|&other| other == letter).count();
            let most = |turn: fn(Word) -> Word| {
                constituent
                    .words()
                    .iter()
                    .map(|&word| leading(turn(word)))
                    .max()
                    .unwrap_or(0)
            };
            (most(|word| word), most(Word::reversal))
        };
        let ends: Vec<(usize, usize)> = self.constituents().iter().map(ends).collect();
        let period = match self.sequence() {
            Sequence::Random => vec![ends.iter().fold((0, 0), |most, ends| {
                (ends.0.max(most.0), ends.1.max(most.1))
            })],
            Sequence::Cyclic => ends,
            Sequence::Explicit(list) => list.iter().map(|&constituent| ends[constituent]).collect(),
        };
        let (mut longest, mut run) = (0, 0);
        for &(leading, trailing) in period.iter().chain(&period) {
            longest = longest.max(run + leading);
            run = if leading == self.n() {
                run + leading
            } else {
                trailing
            };
        }
        period
            .iter()
            .any(|&(leading, _)| leading < self.n())
            .then_some(longest)
    }
}

fn longest_in<'a>(constituents: impl Iterator<Item = &'a Constituent>) -> usize {
    constituents
        .flat_map(Constituent::words)
        .flat_map(|word| word.runs())
        .max()
        .unwrap_or(0)
}
