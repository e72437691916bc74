//! Codes built by a rule: earlier schemes (Briffa 2014, section 3.2), and codes written out.

use std::collections::HashMap;

use super::{
    Alphabet, Constituent, MAX_N, MAX_ORDER, MAX_Q, Sequence, Slot, TvbCode, Watermark, Word,
};
use crate::error::{Result, check_range, refuse};

/// The longest sequence that is written out.
const MAX_POSITIONS: usize = 1_000_000;

impl TvbCode {
    /// Davey and MacKay's inner code: the q lightest words of n bits, under a random watermark.
    ///
    /// Words of equal weight are taken in numerical order.
    pub fn sparse(n: usize, q: usize) -> Result<Self> {
        Self::sparse_over(Alphabet::Binary, n, q)
    }

    /// As [`TvbCode::sparse`], in any alphabet. A word's weight is the number of its letters that are not the first.
    pub fn sparse_over(alphabet: Alphabet, n: usize, q: usize) -> Result<Self> {
        alphabet.check_size(n, q, 1)?;
        check_range("q", q, 2..=MAX_Q)?;
        let bits = alphabet.bits() as u32;
        let mut words = vec![Word::masked(alphabet, 0, n)];
        let mut heaviest = words.clone();
        while words.len() < q {
            // Setting one letter above the top one of each word gives the next weight, each word once.
            for word in std::mem::take(&mut heaviest) {
                let value = word.packed();
                for place in (64 - value.leading_zeros()).div_ceil(bits)..n as u32 {
                    for letter in 1..1 << bits {
                        heaviest.push(word.with_value(value | letter << (place * bits)));
                    }
                }
            }
            heaviest.sort_unstable();
            words.extend(&heaviest);
        }
        words.truncate(q);
        Ok(Self::new(vec![Constituent::new(words)?], Sequence::Random)?
            .with_watermark(Watermark::Random))
    }

    /// A marker code: `data` uncoded letters, then one of `markers` chosen at random.
    pub fn marker(data: usize, markers: &[Word]) -> Result<Self> {
        let alphabet = markers
            .first()
            .map_or(Alphabet::Binary, |marker| marker.alphabet());
        let bits = alphabet.bits();
        check_range(
            &format!("the number of data {}", alphabet.units()),
            data,
            1..=MAX_Q.ilog2() as usize / bits,
        )?;
        let q = 1 << (data * bits);
        alphabet.check_size(MAX_N, q, markers.len())?;
        let mut constituents = Vec::new();
        for marker in markers {
            let n = data + marker.n();
            check_range("n", n, 1..=MAX_N)?;
            let shift = marker.n() * marker.alphabet().bits();
            let word =
                |symbol| Word::masked(marker.alphabet(), symbol << shift | marker.packed(), n);
            constituents.push(Constituent::new((0..q as u64).map(word).collect())?);
        }
        Self::new(constituents, Sequence::Random)
    }

    /// This code with each modification vector added to each constituent, in a random sequence.
    pub fn modified(&self, vectors: &[Word]) -> Result<Self> {
        self.alphabet().check_size(
            self.n(),
            self.q(),
            self.order().saturating_mul(vectors.len()),
        )?;
        if let Some(vector) = vectors
            .iter()
            .find(|vector| vector.alphabet() != self.alphabet() || vector.n() != self.n())
        {
            let cause = format!(
                "the modification vector {vector} does not fit words of {} {}",
                self.n(),
                self.alphabet().units()
            );
            return refuse(
                cause,
                "give vectors as long as the words, and in their alphabet",
            );
        }
        let mut slots = Vec::new();
        for constituent in 0..self.order() {
            for vector in vectors {
                slots.push(Slot {
                    constituent,
                    watermark: vector.packed(),
                });
            }
        }
        Ok(self
            .of_slots(&slots, Sequence::Random)?
            .with_watermark(self.watermark().clone())
            .with_seed(self.seed()))
    }

    /// A code with an explicit sequence and no watermark that encodes the first `positions` symbols
    /// as this one does. A watermark is added into the words, which makes more constituents.
    pub fn written_out(&self, positions: usize) -> Result<Self> {
        check_range("positions", positions, 1..=MAX_POSITIONS)?;
        let slots = self.slots(0).take(positions);
        if *self.watermark() == Watermark::None {
            return self.clone().with_sequence(Sequence::Explicit(
                slots.map(|slot| slot.constituent).collect(),
            ));
        }
        let mut numbers = HashMap::new();
        let mut distinct = Vec::new();
        let number = |slot: Slot| {
            *numbers.entry(slot).or_insert_with(|| {
                distinct.push(slot);
                distinct.len() - 1
            })
        };
        let sequence = Sequence::Explicit(slots.map(number).collect());
        self.of_slots(&distinct, sequence)
    }

    /// As [`TvbCode::written_out`], with one constituent for each position in a cyclic sequence.
    pub(crate) fn unrolled(&self, positions: usize) -> Result<Self> {
        check_range("positions", positions, 1..=MAX_ORDER)?;
        let slots: Vec<Slot> = self.slots(0).take(positions).collect();
        self.of_slots(&slots, Sequence::Cyclic)
    }

    fn of_slots(&self, slots: &[Slot], sequence: Sequence) -> Result<Self> {
        self.alphabet()
            .check_size(self.n(), self.q(), slots.len())
            .map_err(|error| error.about("with these positions written out"))?;
        let mut constituents = Vec::new();
        for &slot in slots {
            let words = (0..self.q()).map(|symbol| self.word(slot, symbol));
            constituents.push(Constituent::new(words.collect())?);
        }
        Self::new(constituents, sequence)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sparse_codes_hold_the_lightest_words() {
        for (alphabet, n, q) in [
            (Alphabet::Binary, 7, 8),
            (Alphabet::Binary, 4, 16),
            (Alphabet::Dna, 3, 20),
        ] {
            let all = 0..1 << (n * alphabet.bits());
            let mut lightest: Vec<Word> =
                all.map(|value| Word::masked(alphabet, value, n)).collect();
            lightest.sort_by_key(|word| word.letters().filter(|&letter| letter != 0).count());
            let code = TvbCode::sparse_over(alphabet, n, q).unwrap();
            assert_eq!(code.constituents()[0].words(), &lightest[..q]);
        }
    }

    #[test]
    fn a_code_that_is_written_out_sends_the_same() {
        let code = TvbCode::sparse(5, 4).unwrap().with_seed(3);
        let message = [3, 0, 1, 2].repeat(10);
        for plain in [code.written_out(40).unwrap(), code.unrolled(40).unwrap()] {
            assert_eq!(*plain.watermark(), Watermark::None);
            assert_eq!(plain.encode(&message, 0), code.encode(&message, 0));
        }
    }
}
