//! The number of reads.

/// How many reads a strand has.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Depth {
    /// This many, from 1 to 1,000.
    Fixed(usize),
    /// A Poisson number with this mean, the coverage, of up to 500. With none, the strand is lost.
    Poisson(f64),
}

impl Depth {
    /// The mean number of reads.
    pub fn mean(self) -> f64 {
        match self {
            Self::Fixed(reads) => reads as f64,
            Self::Poisson(mean) => mean,
        }
    }
}
