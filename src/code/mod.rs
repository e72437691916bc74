//! Words, constituents and time-varying block codes (Briffa 2014, section 2.1).
//!
//! Limits: words of up to [`MAX_N`] bits, up to [`MAX_Q`] symbols, up to [`MAX_ORDER`]
//! constituents, and [`MAX_WORDS`] words in all.

mod constituent;
mod constructions;
mod packer;
mod tvb;
mod watermark;
mod word;

pub use constituent::Constituent;
pub(crate) use packer::Packer;
pub(crate) use tvb::Slot;
pub use tvb::{Sequence, TvbCode};
pub use watermark::{MAX_WATERMARK_BITS, Period, Watermark};
pub use word::Word;

/// A message symbol, from 0 to q - 1.
pub type Symbol = u16;

/// Bits in the order they are sent.
pub type Bits = bitvec::vec::BitVec<usize, bitvec::order::Lsb0>;

/// A borrowed run of [`Bits`].
pub type BitsRef = bitvec::slice::BitSlice<usize, bitvec::order::Lsb0>;

/// The longest codeword, in bits.
pub const MAX_N: usize = 32;
/// The most symbols.
pub const MAX_Q: usize = 4096;
/// The most constituents.
pub const MAX_ORDER: usize = 4096;
/// The most words in one code, over all its constituents.
pub const MAX_WORDS: usize = 1 << 20;

use crate::error::{Error, ErrorKind, Result, check_range};

/// Refuses a size (n, q, M) that no code has, or that is past the limits.
pub(crate) fn check_size(n: usize, q: usize, order: usize) -> Result<()> {
    check_range("n", n, 1..=MAX_N)?;
    if q as u64 > 1 << n {
        return Err(Error::new(
            ErrorKind::Impossible,
            format!("q = {q} is impossible: there are only 2^{n} = {} words of {n} bits", 1u64 << n),
            "lower q or raise n",
        ));
    }
    check_range("q", q, 2..=MAX_Q)?;
    check_range("order", order, 1..=MAX_ORDER)?;
    check_range("q times order", q * order, 2..=MAX_WORDS)
}
