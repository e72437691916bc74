//! Codes built by a rule: earlier schemes (Briffa 2014, section 3.2), and codes written out.

use std::collections::HashMap;

use super::{
    Alphabet, Constituent, MAX_N, MAX_ORDER, MAX_Q, Sequence, Slot, TvbCode, Watermark, Word,
};
use crate::error::{Error, Result, check_range};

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
        let (mut values, mut lighter, bits) = (vec![0u64], 0, alphabet.bits() as u32);
        while values.len() < q {
            // Setting one letter above the top one of each word gives the next weight, each word once.
            let above = |&value: &u64| {
                let places = (64 - value.leading_zeros()).div_ceil(bits)..n as u32;
                places.flat_map(move |place| {
                    (1..1 << bits).map(move |letter| value | letter << (place * bits))
                })
            };
            let mut heavier: Vec<u64> = values[lighter..].iter().flat_map(above).collect();
            heavier.sort_unstable();
            lighter = values.len();
            values.extend(heavier);
        }
        let words = values[..q]
            .iter()
            .map(|&value| Word::masked(alphabet, value, n))
            .collect();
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
        alphabet.check_size(MAX_N, 1 << (data * bits), markers.len())?;
        let constituents = markers.iter().map(|marker| {
            let (alphabet, n) = (marker.alphabet(), data + marker.n());
            check_range("n", n, 1..=MAX_N)?;
            let word = |value: u64| {
                Word::masked(
                    alphabet,
                    value << (marker.n() * alphabet.bits()) | marker.packed(),
                    n,
                )
            };
            Constituent::new((0..1 << (data * bits)).map(word).collect())
        });
        Self::new(constituents.collect::<Result<_>>()?, Sequence::Random)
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
            .find(|vector| (vector.alphabet(), vector.n()) != (self.alphabet(), self.n()))
        {
            let cause = format!(
                "the modification vector {vector} does not fit words of {} {}",
                self.n(),
                self.alphabet().units()
            );
            return Err(Error::input(
                cause,
                "give vectors as long as the words, and in their alphabet",
            ));
        }
        let slots = |constituent| {
            vectors.iter().map(move |vector| Slot {
                constituent,
                watermark: vector.packed(),
            })
        };
        let code = self.of_slots(
            &(0..self.order()).flat_map(slots).collect::<Vec<_>>(),
            Sequence::Random,
        )?;
        Ok(code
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
        let (mut numbers, mut distinct) = (HashMap::new(), Vec::new());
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
        self.of_slots(
            &self.slots(0).take(positions).collect::<Vec<_>>(),
            Sequence::Cyclic,
        )
    }

    fn of_slots(&self, slots: &[Slot], sequence: Sequence) -> Result<Self> {
        self.alphabet()
            .check_size(self.n(), self.q(), slots.len())
            .map_err(|error| error.about("with these positions written out"))?;
        let constituent = |&slot: &Slot| {
            Constituent::new(
                (0..self.q())
                    .map(|symbol| self.word(slot, symbol))
                    .collect(),
            )
        };
        Self::new(
            slots.iter().map(constituent).collect::<Result<_>>()?,
            sequence,
        )
    }
}
