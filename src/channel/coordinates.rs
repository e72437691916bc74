//! What results say of a readout.

use std::fmt;

use super::{Channel, Depth};

/// All that tables and plots show of a readout. Unlike the readout, it can be read back from results.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Coordinates {
    /// The textbook channel with as many errors of each kind.
    pub mean: Channel,
    /// The name of a channel with memory.
    pub model: Option<String>,
    pub noise: f64,
    pub depth: Depth,
    pub loss: f64,
    pub replayed: bool,
}

impl fmt::Display for Coordinates {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.model {
            Some(name) => f.write_str(name)?,
            None => self.mean.fmt(f)?,
        }
        if self.noise != 1.0 {
            write!(f, " at noise {}", (self.noise * 1e3).round() / 1e3)?;
        }
        match self.depth {
            Depth::Fixed(1) => {}
            Depth::Fixed(reads) => write!(f, ", {reads} reads")?,
            Depth::Poisson(mean) => write!(f, ", coverage {mean}")?,
        }
        if self.loss > 0.0 {
            write!(f, ", loss {}", self.loss)?;
        }
        if self.replayed {
            f.write_str(", replayed")?;
        }
        Ok(())
    }
}
