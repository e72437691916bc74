//! The sizes of inner code that are worth trying, and the fields that go with each.

use crate::code::{Alphabet, Constituent, Constraints, StrandLayout, TvbCode, Word};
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

    /// The inner symbols that one of `field` takes.
    pub fn digits(self, field: Field) -> usize {
        field.bits().div_ceil(self.q.ilog2().max(1) as usize)
    }

    /// The letters that so many `symbols` of `field` take, with all that fills up their strands.
    pub fn letters(self, field: Field, symbols: usize, strand: Option<usize>) -> usize {
        let layout = StrandLayout::new(self.n, symbols * self.digits(field), strand);
        layout.strands() * layout.letters()
    }

    /// The words of this length that keep to `constraints`.
    pub fn allowed(self, alphabet: Alphabet, constraints: &Constraints) -> Vec<Word> {
        let all =
            (0..1 << (self.n * alphabet.bits())).map(|value| Word::masked(alphabet, value, self.n));
        all.filter(|&word| constraints.allows(word)).collect()
    }

    /// GF(q) and its powers.
    pub fn fields(self) -> impl Iterator<Item = Field> {
        (1..).map_while(move |power| Field::new(self.q.checked_pow(power)?).ok())
    }

    /// A code to start from: sparse words under random vectors, or random words under constraints. Few
    /// words need many constituents.
    pub fn untuned(
        self,
        alphabet: Alphabet,
        constraints: &Constraints,
        rng: &mut Generator,
    ) -> Result<TvbCode> {
        let order = (64 / self.q).clamp(4, 16);
        let sparse = TvbCode::sparse_over(alphabet, self.n, self.q)?;
        let mut constituents = Vec::new();
        for _ in 0..order {
            if *constraints != Constraints::default() {
                let mut allowed = self.allowed(alphabet, constraints);
                let words = (0..self.q).map(|_| allowed.swap_remove(below(rng, allowed.len())));
                constituents.push(Constituent::new(words.collect())?);
                continue;
            }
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
