//! Runs of one letter in what a code sends.

use super::{Constituent, Sequence, TvbCode, Watermark, Word};

/// The longest runs of one letter with which the words of one position can start and end.
#[derive(Clone, Copy)]
struct EndRuns {
    leading: usize,
    trailing: usize,
}

impl EndRuns {
    fn of(constituents: &[Constituent], letter: u8) -> Self {
        let run = |word: Word| word.letters().take_while(|&other| other == letter).count();
        let mut leading = 0;
        let mut trailing = 0;
        for &word in constituents.iter().flat_map(Constituent::words) {
            leading = leading.max(run(word));
            trailing = trailing.max(run(word.reversal()));
        }
        Self { leading, trailing }
    }
}

impl TvbCode {
    /// The longest run of one letter within a word.
    pub fn longest_run(&self) -> usize {
        self.constituents()
            .iter()
            .map(longest_run_in)
            .fold(0, usize::max)
    }

    /// The longest run that any message can give, across word boundaries too. `None` if there is no
    /// bound: a word of one letter can follow itself, or a watermark changes the words.
    pub fn longest_run_across_words(&self) -> Option<usize> {
        if *self.watermark() != Watermark::None {
            return None;
        }
        // An explicit sequence may leave a constituent out.
        let within = self.along_period(self.constituents().iter().map(longest_run_in).collect());
        let mut longest = within.into_iter().max()?;
        for letter in 0..self.alphabet().size() as u8 {
            longest = longest.max(self.longest_run_of(letter)?);
        }
        Some(longest)
    }

    /// The longest run of `letter` that touches a word boundary, if there is a longest.
    fn longest_run_of(&self, letter: u8) -> Option<usize> {
        // In a random sequence any constituent can stand at any position.
        let choices = if *self.sequence() == Sequence::Random {
            self.order()
        } else {
            1
        };
        let positions = self.constituents().chunks(choices);
        let period = self.along_period(
            positions
                .map(|choices| EndRuns::of(choices, letter))
                .collect(),
        );
        let mut longest = 0;
        let mut run = 0;
        for ends in period.iter().chain(&period) {
            run += ends.leading;
            longest = longest.max(run);
            if ends.leading < self.n() {
                run = ends.trailing;
            }
        }
        period
            .iter()
            .any(|ends| ends.leading < self.n())
            .then_some(longest)
    }

    /// A value for each constituent, in the order of an explicit sequence if there is one.
    fn along_period<T: Copy>(&self, values: Vec<T>) -> Vec<T> {
        match self.sequence() {
            Sequence::Explicit(list) => list.iter().map(|&index| values[index]).collect(),
            _ => values,
        }
    }
}

fn longest_run_in(constituent: &Constituent) -> usize {
    constituent
        .words()
        .iter()
        .flat_map(|word| word.runs())
        .fold(0, usize::max)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_go_on_across_the_words_that_the_sequence_allows() {
        let constituents = [["0100", "1011"], ["0000", "0110"], ["1001", "0101"]]
            .map(|words| Constituent::new(words.map(|word| word.parse().unwrap()).into()).unwrap());
        for (sequence, longest) in [
            (Sequence::Random, None),
            // 0100 0000 0101
            (Sequence::Cyclic, Some(7)),
            // 0100 0101
            (Sequence::Explicit([0, 2].into()), Some(3)),
        ] {
            let code = TvbCode::new(constituents.to_vec(), sequence).unwrap();
            assert_eq!(code.longest_run(), 4);
            assert_eq!(code.longest_run_across_words(), longest);
        }
    }
}
