//! How a code repeats along the stream.

use std::num::NonZeroU16;

use super::{Sequence, TvbCode, Watermark};

/// A stream of a code that repeats within this many symbols can slip by a period unnoticed.
const SHORT_PERIOD: u64 = 64;

/// How the sequence or the watermark depends on the position.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Pattern {
    /// It is drawn from the seed, alike at every position.
    Drawn,
    /// It repeats after this many symbols.
    Periodic(u64),
    /// No position is like another.
    Aperiodic,
}

impl TvbCode {
    /// The first position from which the code, taken over all seeds, sends what it does from `position`.
    pub(crate) fn phase(&self, position: u64) -> u64 {
        match (self.sequence_pattern(), self.watermark_pattern()) {
            (Pattern::Aperiodic, _) | (_, Pattern::Aperiodic) => position,
            (Pattern::Drawn, Pattern::Drawn) => 0,
            (Pattern::Drawn, Pattern::Periodic(period))
            | (Pattern::Periodic(period), Pattern::Drawn) => position % period,
            (Pattern::Periodic(sequence), Pattern::Periodic(watermark)) => {
                position % lcm(sequence, watermark)
            }
        }
    }

    /// The symbols after which the code repeats, if they are so few that a stream can slip by them.
    pub(crate) fn short_period(&self) -> Option<u64> {
        let (Pattern::Periodic(sequence), Pattern::Periodic(watermark)) =
            (self.sequence_pattern(), self.watermark_pattern())
        else {
            return None;
        };
        let period = lcm(sequence, watermark);
        (period <= SHORT_PERIOD).then_some(period)
    }

    fn sequence_pattern(&self) -> Pattern {
        match self.sequence() {
            _ if self.order() == 1 => Pattern::Periodic(1),
            Sequence::Random => Pattern::Drawn,
            Sequence::Cyclic => Pattern::Periodic(self.order() as u64),
            Sequence::Explicit(list) => {
                let repeats = |&period: &usize| {
                    list.len() % period == 0 && list[period..] == list[..list.len() - period]
                };
                let short = (1..=list.len().min(SHORT_PERIOD as usize)).find(repeats);
                Pattern::Periodic(short.unwrap_or(list.len()) as u64)
            }
        }
    }

    fn watermark_pattern(&self) -> Pattern {
        let width = (self.n() * self.alphabet().bits()) as u64;
        let of_bits = |bits: u64| Pattern::Periodic(lcm(bits, width) / width);
        match self.watermark() {
            Watermark::None => Pattern::Periodic(1),
            Watermark::Random => Pattern::Drawn,
            Watermark::RunLimited(NonZeroU16::MIN) => of_bits(2),
            Watermark::Repeated(period) => of_bits(period.bits().len() as u64),
            Watermark::RunLimited(_) | Watermark::LetterRuns(_) | Watermark::ThueMorse => {
                Pattern::Aperiodic
            }
        }
    }
}

/// The least common multiple of two positive numbers.
fn lcm(a: u64, b: u64) -> u64 {
    let mut divisor = a;
    let mut rest = b;
    while rest > 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    a / divisor * b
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
