//! The sizes of inner code that are worth trying, and the fields that go with each.

use crate::code::{Alphabet, Constituent, TvbCode};
use crate::error::Result;
use crate::outer::Field;
use crate::random::{Generator, below};
use crate::search::sorting::sorted_by_key;
use crate::search::tune::{MAX_SHAPED_BITS, skipping};

/// The sequence skips a constituent about once in so many symbols, so that a stream cannot slip.
const SKIP_RARITY: usize = 6;

/// The bits of the largest field.
const MOST_SYMBOL_BITS: usize = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Size {
    pub n: usize,
    pub q: usize,
}

impl Size {
    pub fn of(code: &TvbCode) -> Self {
        Self {
            n: code.n(),
            q: code.q(),
        }
    }

    /// Every size, the most promising first for a channel of this `information` rate.
    pub fn ranked(alphabet: Alphabet, information: f64) -> Vec<Self> {
        let letter_bits = alphabet.bits();
        let mut sizes = Vec::new();
        for n in 2..=MAX_SHAPED_BITS / letter_bits {
            let bits = 1..=MOST_SYMBOL_BITS.min(n * letter_bits - 1);
            sizes.extend(bits.map(|bits| Self { n, q: 1 << bits }));
        }
        // The best inner rates follow the root of the information rate. Words of about 8 bits are as
        // long as can be tuned well.
        let log_odds = |rate: f64| (rate / (1.0 - rate)).ln();
        let ideal = log_odds((information / letter_bits as f64).sqrt());
        sorted_by_key(&sizes, |size| {
            let misfit = (log_odds(size.rate() / letter_bits as f64) - ideal).abs();
            misfit + 0.12 * (size.n * letter_bits).abs_diff(8) as f64
        })
    }

    pub fn rate(self) -> f64 {
        f64::from(self.q.ilog2()) / self.n as f64
    }

    /// GF(q) and its powers.
    pub fn fields(self) -> impl Iterator<Item = Field> {
        (1..).map_while(move |power| Field::new(self.q.checked_pow(power)?).ok())
    }

    /// A code to start from: sparse words under random vectors. Few words need many constituents.
    pub fn untuned(self, alphabet: Alphabet, rng: &mut Generator) -> Result<TvbCode> {
        let order = (64 / self.q).clamp(4, 16);
        let sparse = TvbCode::sparse_over(alphabet, self.n, self.q)?;
        let mut constituents = Vec::new();
        for _ in 0..order {
            let vector = below(rng, 1 << sparse.word_bits()) as u64;
            let words = sparse.constituents()[0].words().iter();
            let words = words.map(|word| word.with_value(word.packed() ^ vector));
            constituents.push(Constituent::new(words.collect())?);
        }
        TvbCode::new(constituents, skipping(order, SKIP_RARITY, rng))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cleaner_channels_get_denser_codes() {
        let first = |information| Size::ranked(Alphabet::Binary, information)[0];
        assert_eq!(first(0.58), Size { n: 8, q: 64 });
        assert_eq!(first(0.06), Size { n: 8, q: 4 });
        let fields: Vec<usize> = first(0.06).fields().map(Field::size).collect();
        assert_eq!(fields, [4, 16, 64, 256]);
    }
}
