//! How far a stream's decoder reads past each frame.

use std::fmt;

/// The symbols decoded beyond each frame of a stream (nu).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lookahead {
    /// Always this many.
    Fixed(usize),
    /// As many as each frame needs, up to this limit.
    Auto(usize),
}

impl Lookahead {
    /// The most symbols that it can be.
    pub fn limit(self) -> usize {
        let (Self::Fixed(limit) | Self::Auto(limit)) = self;
        limit
    }
}

impl Default for Lookahead {
    /// Automatic, up to 2,000 symbols.
    fn default() -> Self {
        Self::Auto(2000)
    }
}

impl From<usize> for Lookahead {
    fn from(symbols: usize) -> Self {
        Self::Fixed(symbols)
    }
}

impl fmt::Display for Lookahead {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Fixed(symbols) => symbols.fmt(f),
            _ if *self == Self::default() => f.write_str("auto"),
            Self::Auto(limit) => write!(f, "auto:{limit}"),
        }
    }
}
