//! Codes built by a rule: earlier schemes (Briffa 2014, section 3.2), and codes written out.

use std::collections::HashMap;

use super::{Constituent, MAX_N, MAX_ORDER, MAX_Q, Sequence, Slot, TvbCode, Watermark, Word, check_size};
use crate::error::{Error, Result, check_range};

/// The longest sequence that is written out.
const MAX_POSITIONS: usize = 1_000_000;

impl TvbCode {
    /// Davey and MacKay's inner code: the q lightest words of n bits, under a random watermark.
    ///
    /// Words of equal weight are taken in numerical order.
    pub fn sparse(n: usize, q: usize) -> Result<Self> {
        check_size(n, q, 1)?;
        let mut values = vec![0u32];
        let mut lighter = 0;
        while values.len() < q {
            // Setting one bit above the top bit of each word gives the next weight, each word once.
            let mut heavier: Vec<u32> = values[lighter..]
                .iter()
                .flat_map(|&value| (32 - value.leading_zeros()..n as u32).map(move |place| value | 1 << place))
                .collect();
            heavier.sort_unstable();
            lighter = values.len();
            values.extend(heavier);
        }
        let words = values[..q].iter().map(|&value| Word::masked(value, n)).collect();
        Ok(Self::new(vec![Constituent::new(words)?], Sequence::Random)?.with_watermark(Watermark::Random))
    }

    /// A marker code: `data_bits` uncoded bits, then one of `markers` chosen at random.
    pub fn marker(data_bits: usize, markers: &[Word]) -> Result<Self> {
        check_range("the number of data bits", data_bits, 1..=MAX_Q.ilog2() as usize)?;
        check_size(MAX_N, 1 << data_bits, markers.len())?;
        let constituents = markers.iter().map(|marker| {
            let n = data_bits + marker.n();
            check_range("n", n, 1..=MAX_N)?;
            Constituent::new(
                (0..1 << data_bits).map(|data| Word::masked(data << marker.n() | marker.value(), n)).collect(),
            )
        });
        Self::new(constituents.collect::<Result<_>>()?, Sequence::Random)
    }

    /// This code with each modification vector added to each constituent, in a random sequence.
    pub fn modified(&self, vectors: &[Word]) -> Result<Self> {
        check_size(self.n(), self.q(), self.order().saturating_mul(vectors.len()))?;
        if let Some(vector) = vectors.iter().find(|vector| vector.n() != self.n()) {
            let cause =
                format!("the modification vector {vector} has {} bits, but the words have {}", vector.n(), self.n());
            return Err(Error::input(cause, "give vectors as long as the words"));
        }
        let slots = |constituent| vectors.iter().map(move |vector| Slot { constituent, watermark: vector.value() });
        let code = self.of_slots(&(0..self.order()).flat_map(slots).collect::<Vec<_>>(), Sequence::Random)?;
        Ok(code.with_watermark(self.watermark().clone()).with_seed(self.seed()))
    }

    /// A code with an explicit sequence and no watermark that encodes the first `positions` symbols
    /// as this one does. A watermark is added into the words, which makes more constituents.
    pub fn written_out(&self, positions: usize) -> Result<Self> {
        check_range("positions", positions, 1..=MAX_POSITIONS)?;
        let slots = self.slots(0).take(positions);
        if *self.watermark() == Watermark::None {
            return self.clone().with_sequence(Sequence::Explicit(slots.map(|slot| slot.constituent).collect()));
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
        self.of_slots(&self.slots(0).take(positions).collect::<Vec<_>>(), Sequence::Cyclic)
    }

    fn of_slots(&self, slots: &[Slot], sequence: Sequence) -> Result<Self> {
        check_size(self.n(), self.q(), slots.len()).map_err(|error| error.about("with these positions written out"))?;
        let constituent =
            |&slot: &Slot| Constituent::new((0..self.q()).map(|symbol| self.word(slot, symbol)).collect());
        Self::new(slots.iter().map(constituent).collect::<Result<_>>()?, sequence)
    }
}
