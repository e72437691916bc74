//! The largest sizes of words and codes.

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
