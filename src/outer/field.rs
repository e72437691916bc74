//! Arithmetic in GF(2^k).

use std::fmt;
use std::sync::OnceLock;

use crate::error::{Result, refuse};

/// A primitive polynomial for each degree from 1 to 8.
const POLYNOMIALS: [u16; 8] = [0x3, 0x7, 0xb, 0x13, 0x25, 0x43, 0x89, 0x11d];

/// The field GF(2^k) for k from 1 to 8. Bit i of an element is its coefficient of x^i.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Field {
    bits: u8,
}

impl Field {
    pub(super) const BINARY: Self = Self { bits: 1 };

    /// The field with `size` elements: a power of two from 2 to 256.
    pub fn new(size: usize) -> Result<Self> {
        if !size.is_power_of_two() || !(2..=256).contains(&size) {
            let cause = format!("there is no outer code over GF({size})");
            let fix = "use a field of 2, 4, 8, 16, 32, 64, 128 or 256 elements";
            return refuse(cause, fix);
        }
        Ok(Self {
            bits: size.ilog2() as u8,
        })
    }

    /// The number of elements.
    pub fn size(self) -> usize {
        1 << self.bits
    }

    /// The bits per element, k.
    pub fn bits(self) -> usize {
        usize::from(self.bits)
    }

    /// The field polynomial, such as `0xb` for x^3 + x + 1.
    pub fn polynomial(self) -> u16 {
        POLYNOMIALS[self.bits() - 1]
    }

    /// The product of `a` with each element, for an `a` in the field.
    #[inline]
    pub(crate) fn multiples(self, a: u8) -> &'static [u8] {
        &self.products()[usize::from(a) << self.bits..][..self.size()]
    }

    /// The multiplication table, row by row.
    #[inline]
    pub(crate) fn products(self) -> &'static [u8] {
        static TABLES: [OnceLock<Vec<u8>>; 8] = [const { OnceLock::new() }; 8];
        TABLES[self.bits() - 1].get_or_init(|| {
            let mut table = vec![0; self.size()];
            for a in 1..self.size() {
                for b in 0..self.size() {
                    // Horner's rule: a b is x times (a / x) b, plus b if a is odd.
                    let higher = self.times_x(table[a / 2 * self.size() + b]);
                    table.push(higher ^ (a % 2 * b) as u8);
                }
            }
            table
        })
    }

    #[inline]
    pub(super) fn times_x(self, a: u8) -> u8 {
        let shifted = u16::from(a) << 1;
        // The polynomial is taken off if that clears the top bit.
        shifted.min(shifted ^ self.polynomial()) as u8
    }

    /// The non-zero elements, as the powers of x from x^0 on.
    pub(crate) fn powers(self) -> impl Iterator<Item = u8> {
        std::iter::successors(Some(1), move |&power| Some(self.times_x(power)))
            .take(self.size() - 1)
    }

    /// The inverse of a non-zero element.
    pub(crate) fn inverse(self, a: u8) -> u8 {
        self.multiples(a)
            .iter()
            .position(|&product| product == 1)
            .unwrap_or(0) as u8
    }
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "GF({})", self.size())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn x_generates_every_field() {
        for bits in 2..=8 {
            let field = Field::new(1 << bits).unwrap();
            let powers = std::iter::successors(Some(2u8), |&power| {
                Some(field.multiples(2)[usize::from(power)])
            });
            assert_eq!(
                powers.take(300).position(|power| power == 1),
                Some(field.size() - 2)
            );
        }
    }

    #[test]
    fn products_match_worked_examples() {
        assert_eq!(
            Field::new(8).unwrap().multiples(3),
            [0, 3, 6, 5, 7, 4, 1, 2]
        );
        assert_eq!(Field::new(2).unwrap().products(), [0, 0, 0, 1]);
    }
}
