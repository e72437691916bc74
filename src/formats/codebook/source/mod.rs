//! Codebooks as source code: MATLAB or Octave, C and LaTeX, all at format version 1.
//!
//! Only files in the shape that tvbforge writes are read back. Their first line marks them.

mod c;
mod latex;
mod listing;
mod matlab;

pub(super) use c::C;
pub(super) use latex::LATEX;
pub(super) use matlab::MATLAB;
