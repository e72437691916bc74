//! The rate-1/5 turbo codes over GF(8) and GF(16) of Briffa 2010, section IV-A.
//!
//! Two equal recursive encoders of memory 2, both unterminated, each give two parity symbols for
//! every message symbol. The second reads the message through an S-random interleaver.

mod code;
mod decoder;
mod s_random;

pub use code::TurboCode;
pub use decoder::TurboDecoder;
