//! How a code repeats along the stream.

use std::num::NonZeroU16;

use super::{Sequence, TvbCode, Watermark};

/// A stream of a code that repeats within this many symbols can slip by a period unnoticed.
const SHORT_PERIOD: usize = 64;

impl TvbCode {
    /// The first position from which the code, taken over all seeds, sends what it does from `position`.
    pub(crate) fn phase(&self, position: u64) -> u64 {
        self.period().map_or(position, |period| position % period)
    }

    /// The symbols after which the code repeats, if they are so few that a stream can slip by them.
    pub(crate) fn short_period(&self) -> Option<u64> {
        let is_drawn = *self.watermark() == Watermark::Random
            || *self.sequence() == Sequence::Random && self.order() > 1;
        self.period()
            .filter(|&period| !is_drawn && period <= SHORT_PERIOD as u64)
    }

    /// The symbols after which the code repeats, taken over all seeds: what is drawn from the seed is
    /// alike at every position. `None` if no position is like another.
    fn period(&self) -> Option<u64> {
        let bits = match self.watermark() {
            Watermark::None | Watermark::Random => 1,
            Watermark::RunLimited(NonZeroU16::MIN) => 2,
            Watermark::Repeated(period) => period.bits().len() as u64,
            Watermark::RunLimited(_) | Watermark::LetterRuns(_) | Watermark::ThueMorse => {
                return None;
            }
        };
        let watermark = bits / gcd(bits, self.word_bits() as u64);
        let sequence = self.sequence_period() as u64;
        Some(sequence / gcd(sequence, watermark) * watermark)
    }

    fn sequence_period(&self) -> usize {
        match self.sequence() {
            Sequence::Random => 1,
            Sequence::Cyclic => self.order(),
            Sequence::Explicit(list) => {
                let repeats =
                    |&period: &usize| list.len() % period == 0 && list.starts_with(&list[period..]);
                (1..=SHORT_PERIOD).find(repeats).unwrap_or(list.len())
            }
        }
    }
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::code::Bits;

    fn code(sequence: Sequence) -> TvbCode {
        let markers = ["00", "01", "11"].map(|marker| marker.parse().unwrap());
        TvbCode::marker(1, &markers)
            .unwrap()
            .with_sequence(sequence)
            .unwrap()
    }

    #[test]
    fn a_code_sends_from_its_phase_what_it_sends_from_the_position() {
        let repeated =
            Watermark::repeating(Bits::from_iter([true, false, false, true, true])).unwrap();
        for sequence in [Sequence::Cyclic, Sequence::Explicit([0, 2, 0, 2].into())] {
            for watermark in [Watermark::None, Watermark::ThueMorse, repeated.clone()] {
                let code = code(sequence.clone()).with_watermark(watermark);
                for position in 0..40 {
                    assert_eq!(
                        code.encode(&[0; 20], position),
                        code.encode(&[0; 20], code.phase(position))
                    );
                }
            }
        }
    }

    #[test]
    fn only_codes_with_nothing_random_have_a_short_period() {
        assert_eq!(code(Sequence::Cyclic).short_period(), Some(3));
        assert_eq!(
            code(Sequence::Explicit([0, 2].repeat(100).into())).short_period(),
            Some(2)
        );
        assert_eq!(code(Sequence::Random).short_period(), None);
        assert_eq!(
            code(Sequence::Cyclic)
                .with_watermark(Watermark::Random)
                .short_period(),
            None
        );
    }
}
