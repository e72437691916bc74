//! What an encoder takes and gives.

/// A message symbol, from 0 to q - 1.
pub type Symbol = u16;

/// Bits in the order they are sent.
pub type Bits = bitvec::vec::BitVec<usize, bitvec::order::Lsb0>;

/// A borrowed run of [`Bits`].
pub type BitsRef = bitvec::slice::BitSlice<usize, bitvec::order::Lsb0>;
