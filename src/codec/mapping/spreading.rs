//! Outer symbols that are larger than the inner ones.
//!
//! A noisy channel needs a small q, but short LDPC codes are far better over a large field.

use super::PRIOR_FLOOR;
use crate::code::Symbol;
use crate::probabilities::{Probabilities, normalise};

/// Each outer symbol is `digits` inner symbols of `bits` bits. The frame holds the top digit of every
/// symbol, then the next of every symbol, and so on. No burst then hits two digits of one symbol.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Spreading {
    pub(super) bits: usize,
    pub(super) digits: usize,
}

impl Spreading {
    fn digit(self, symbol: usize, place: usize) -> usize {
        symbol >> (self.bits * (self.digits - 1 - place)) & ((1 << self.bits) - 1)
    }

    /// The inner symbols of a codeword.
    pub(super) fn split(self, codeword: &[u8]) -> Vec<Symbol> {
        let mut symbols = Vec::with_capacity(codeword.len() * self.digits);
        for place in 0..self.digits {
            let digit = |&symbol: &u8| self.digit(symbol.into(), place) as Symbol;
            symbols.extend(codeword.iter().map(digit));
        }
        symbols
    }

    /// The outer decoder's input: the product over each symbol's digits.
    pub(super) fn combine<'a>(
        self,
        inner: &Probabilities,
        room: &'a mut Probabilities,
    ) -> &'a Probabilities {
        room.reshape(
            inner.positions() / self.digits,
            1 << (self.bits * self.digits),
        );
        for (position, row) in room.rows_mut().enumerate() {
            self.multiply(inner, position, None, row);
        }
        room
    }

    /// The inner decoder's priors: each digit's marginal of `feedback`, weighted by what the inner
    /// decoder said of the other digits.
    pub(super) fn marginalise(
        self,
        inner: &Probabilities,
        feedback: &Probabilities,
        priors: &mut Probabilities,
    ) {
        priors.reshape(inner.positions(), inner.q());
        let mut others = vec![0.0; feedback.q()];
        for (position, row) in feedback.rows().enumerate() {
            for place in 0..self.digits {
                self.multiply(inner, position, Some(place), &mut others);
                let marginal = priors.row_mut(place * feedback.positions() + position);
                marginal.fill(0.0);
                for (symbol, (value, weight)) in row.iter().zip(&others).enumerate() {
                    marginal[self.digit(symbol, place)] += value * weight;
                }
                normalise(marginal);
                for prior in marginal {
                    *prior = prior.max(PRIOR_FLOOR);
                }
            }
        }
    }

    /// For each value of the outer symbol at `position`, the product over its digits but for `skip`.
    fn multiply(
        self,
        inner: &Probabilities,
        position: usize,
        skip: Option<usize>,
        product: &mut [f32],
    ) {
        let q = inner.q();
        let length = inner.positions() / self.digits;
        product[0] = 1.0;
        let mut filled = 1;
        for place in (0..self.digits).rev() {
            let row = &inner.values()[(place * length + position) * q..][..q];
            for (digit, &value) in row.iter().enumerate().rev() {
                let factor = if skip == Some(place) { 1.0 } else { value };
                product.copy_within(..filled, digit * filled);
                for entry in &mut product[digit * filled..][..filled] {
                    *entry *= factor;
                }
            }
            filled *= q;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PAIRS: Spreading = Spreading { bits: 1, digits: 2 };

    fn assert_near(found: &Probabilities, expected: &[&[f64]]) {
        let expected = Probabilities::from_rows(expected).unwrap();
        assert_eq!(found.positions(), expected.positions());
        let mut pairs = found.values().iter().zip(expected.values());
        assert!(pairs.all(|(a, b)| (a - b).abs() < 1e-6), "{found:?}");
    }

    #[test]
    fn digits_stand_far_apart() {
        assert_eq!(PAIRS.split(&[2, 3, 1]), [1, 1, 0, 0, 1, 1]);
    }

    #[test]
    fn priors_leave_out_their_own_digit() {
        let inner = Probabilities::from_rows(&[[0.9, 0.1], [0.25, 0.75]]).unwrap();
        let feedback = Probabilities::from_rows(&[[0.1, 0.2, 0.3, 0.4]]).unwrap();
        let room = &mut Probabilities::default();
        assert_near(
            PAIRS.combine(&inner, room),
            &[&[0.225, 0.675, 0.025, 0.075]],
        );
        PAIRS.marginalise(&inner, &feedback, room);
        assert_near(
            room,
            &[&[0.025 + 0.15, 0.075 + 0.3], &[0.09 + 0.03, 0.18 + 0.04]],
        );
    }
}
