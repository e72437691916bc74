//! Words, constituents and time-varying block codes (Briffa 2014, section 2.1).
//!
//! Limits: words of up to [`MAX_N`] letters, up to [`MAX_LISTED_WORDS`] symbols, up to [`MAX_ORDER`]
//! constituents, and [`MAX_WORDS`] words in all.

mod alphabet;
mod constituent;
mod constraints;
mod constructions;
mod packer;
mod period;
mod runs;
mod tvb;
mod watermark;
mod word;

pub use alphabet::Alphabet;
pub use constituent::Constituent;
pub use constraints::Constraints;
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

/// The longest codeword, in bits or DNA letters.
pub const MAX_N: usize = 32;
/// The most symbols of a code that is searched for, or built by a rule.
pub const MAX_Q: usize = 4096;
/// The most symbols of a code whose words are given.
pub const MAX_LISTED_WORDS: usize = 1 << 15;
/// The most constituents.
pub const MAX_ORDER: usize = 4096;
/// The most words in one code, over all its constituents.
pub const MAX_WORDS: usize = 1 << 20;
