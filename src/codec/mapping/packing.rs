//! Inner symbols that carry one or more outer symbols (Briffa 2014, section 8.2).

use super::PRIOR_FLOOR;
use crate::code::Symbol;
use crate::error::{Result, refuse};
use crate::probabilities::{Probabilities, normalise};

/// Each inner symbol is `parts` outer symbols of `bits` bits, the first in its top bits.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Packing {
    pub(super) bits: usize,
    pub(super) parts: usize,
}

impl Packing {
    /// For codewords of `length` outer symbols.
    pub(super) fn new(bits: usize, parts: usize, length: usize) -> Result<Self> {
        if !length.is_multiple_of(parts) {
            let cause = format!(
                "the outer code's {length} symbols do not fill a whole number of inner symbols"
            );
            let fix = format!("use an outer code whose length is a multiple of {parts}");
            return refuse(cause, fix);
        }
        Ok(Self { bits, parts })
    }

    /// The value of one part of an inner symbol.
    fn part(self, symbol: usize, part: usize) -> usize {
        symbol >> (self.bits * (self.parts - 1 - part)) & ((1 << self.bits) - 1)
    }

    /// The inner symbols of a codeword.
    pub(super) fn join(self, codeword: &[u8]) -> Vec<Symbol> {
        let append = |symbol, &part| symbol << self.bits | Symbol::from(part);
        let symbols = codeword.chunks(self.parts);
        symbols.map(|parts| parts.iter().fold(0, append)).collect()
    }

    /// The outer decoder's input: each part's marginal, weighted by what the outer decoder last
    /// said of the other parts (`feedback`) but not of the part itself.
    pub(super) fn marginalise<'a>(
        self,
        inner: &'a Probabilities,
        feedback: Option<&Probabilities>,
        room: &'a mut Probabilities,
    ) -> &'a Probabilities {
        if self.parts == 1 {
            return inner;
        }
        room.reset(inner.positions() * self.parts, 1 << self.bits);
        for (position, row) in inner.rows().enumerate() {
            for part in 0..self.parts {
                let marginal = room.row_mut(position * self.parts + part);
                marginal.fill(0.0);
                for (symbol, value) in row.iter().enumerate() {
                    let others = feedback.map_or(1.0, |feedback| {
                        self.weight(feedback, position, symbol, Some(part))
                    });
                    marginal[self.part(symbol, part)] += value * others;
                }
                normalise(marginal);
            }
        }
        room
    }

    /// The inner decoder's priors: the product over each symbol's parts.
    pub(super) fn combine(self, feedback: &Probabilities, priors: &mut Probabilities) {
        let q = 1 << (self.bits * self.parts);
        priors.reshape(feedback.positions() / self.parts, q);
        for (position, row) in priors.rows_mut().enumerate() {
            if self.parts == 1 {
                for (prior, value) in row.iter_mut().zip(&feedback.values()[position * q..]) {
                    *prior = value.max(PRIOR_FLOOR);
                }
                // The floor adds at most 256e-7 to a sum of 1, and the inner decoder does not mind.
                continue;
            }
            for (symbol, prior) in row.iter_mut().enumerate() {
                *prior = self.weight(feedback, position, symbol, None);
            }
            normalise(row);
        }
    }

    /// The product of the feedback on the parts of `symbol`, but for part `skip`.
    fn weight(
        self,
        feedback: &Probabilities,
        position: usize,
        symbol: usize,
        skip: Option<usize>,
    ) -> f32 {
        let values = &feedback.values()[(position * self.parts) << self.bits..];
        let mut product = 1f32;
        for part in 0..self.parts {
            if Some(part) != skip {
                product *= values[(part << self.bits) + self.part(symbol, part)];
            }
        }
        product.max(PRIOR_FLOOR)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marginals_leave_out_their_own_feedback() {
        let mapping = Packing { bits: 1, parts: 2 };
        let inner = Probabilities::from_rows(&[[0.1, 0.2, 0.3, 0.4]]).unwrap();
        let feedback = Probabilities::from_rows(&[[0.9, 0.1], [0.25, 0.75]]).unwrap();
        let expected =
            Probabilities::from_rows(&[[0.025 + 0.15, 0.075 + 0.3], [0.09 + 0.03, 0.18 + 0.04]])
                .unwrap();
        let mut room = Probabilities::default();
        let found = mapping.marginalise(&inner, Some(&feedback), &mut room);
        assert!(
            found
                .values()
                .iter()
                .zip(expected.values())
                .all(|(a, b)| (a - b).abs() < 1e-6)
        );
        assert_eq!(mapping.join(&[1, 0, 0, 1]), [2, 1]);
    }
}
