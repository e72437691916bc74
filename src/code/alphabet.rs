//! The letters that words are written in.

use std::fmt;

use bitvec::field::BitField;
use serde::{Deserialize, Serialize};

use super::{Bits, BitsRef, MAX_LISTED_WORDS, MAX_N, MAX_ORDER, MAX_WORDS};
use crate::error::{Error, ErrorKind, Result, check_range, refuse};

/// The letters that the channel carries. In [`Bits`](super::Bits) a DNA letter is two bits, the high one first.
#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Default,
    Serialize,
    Deserialize,
    clap::ValueEnum,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Alphabet {
    /// 0 and 1.
    #[default]
    Binary,
    /// A, C, G and T, numbered from 0. They add as the elements of GF(4) do.
    #[serde(alias = "DNA")]
    Dna,
}

impl Alphabet {
    /// The bits in a letter.
    #[inline]
    pub fn bits(self) -> usize {
        if self == Self::Binary { 1 } else { 2 }
    }

    /// The number of letters.
    #[inline]
    pub fn size(self) -> usize {
        1 << self.bits()
    }

    /// How each letter is written.
    pub(crate) fn signs(self) -> &'static [u8] {
        if self == Self::Binary { b"01" } else { b"ACGT" }
    }

    /// The alphabet and number of the letter that is written `sign`, in either case.
    pub(crate) fn of_sign(sign: u8) -> Option<(Self, u8)> {
        let sign = sign.to_ascii_uppercase();
        let alphabet = if sign.is_ascii_digit() {
            Self::Binary
        } else {
            Self::Dna
        };
        let letter = alphabet.signs().iter().position(|&known| known == sign)?;
        Some((alphabet, letter as u8))
    }

    /// What messages call its letters.
    pub(crate) fn units(self) -> &'static str {
        if self == Self::Binary {
            "bits"
        } else {
            "letters"
        }
    }

    /// The numbers of the letters in `bits`.
    pub fn letters(self, bits: &BitsRef) -> Vec<u8> {
        let mut bits = bits.iter().by_vals().map(u8::from);
        std::iter::from_fn(|| {
            if self == Self::Binary {
                bits.next()
            } else {
                Some(2 * bits.next()? + bits.next()?)
            }
        })
        .collect()
    }

    /// The bits of letters that are given by their numbers.
    pub fn pack(self, letters: &[u8]) -> Result<Bits> {
        match letters
            .iter()
            .find(|&&letter| usize::from(letter) >= self.size())
        {
            Some(letter) => refuse(
                format!("{letter} is no {self} letter"),
                format!("number the letters from 0 to {}", self.size() - 1),
            ),
            None => Ok(self.bits_of(letters)),
        }
    }

    /// The bits of `letters`.
    pub(crate) fn bits_of(self, letters: &[u8]) -> Bits {
        let mut bits = Bits::repeat(false, letters.len() * self.bits());
        // A whole word of storage at a time is many times quicker than a bit at a time.
        let stores = bits.chunks_mut(u32::BITS as usize);
        for (store, letters) in stores.zip(letters.chunks(u32::BITS as usize / self.bits())) {
            let mut word = 0u32;
            for &letter in letters.iter().rev() {
                let first_bit_lowest =
                    u32::from(letter).reverse_bits() >> (u32::BITS as usize - self.bits());
                word = word << self.bits() | first_bit_lowest;
            }
            store.store_le(word);
        }
        bits
    }

    /// An aligned copy of `bits`, unless they end in the middle of a letter.
    pub(crate) fn whole_letters(self, bits: &BitsRef) -> Result<Bits> {
        if !bits.len().is_multiple_of(self.bits()) {
            return refuse(
                "the bits end in the middle of a letter",
                "give two bits for each DNA letter",
            );
        }
        let mut bits = bits.to_bitvec();
        bits.force_align();
        Ok(bits)
    }

    /// Refuses a size (n, q, M) that no code has, or that is past the limits.
    pub(crate) fn check_size(self, n: usize, q: usize, order: usize) -> Result<()> {
        check_range("n", n, 1..=MAX_N)?;
        let words = 1u128 << (n * self.bits());
        if q as u128 > words {
            let cause = format!(
                "q = {q} is impossible: there are only {}^{n} = {words} words of {n} {}",
                self.size(),
                self.units()
            );
            return Err(Error::new(
                ErrorKind::Impossible,
                cause,
                "lower q or raise n",
            ));
        }
        check_range("q", q, 2..=MAX_LISTED_WORDS)?;
        check_range("order", order, 1..=MAX_ORDER)?;
        check_range("q times order", q * order, 2..=MAX_WORDS)
    }
}

impl fmt::Display for Alphabet {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(if *self == Self::Binary {
            "binary"
        } else {
            "dna"
        })
    }
}
