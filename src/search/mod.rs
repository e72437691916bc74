//! Searches for constituents with the best Levenshtein distance spectrum (Briffa 2014, section 3).
//!
//! Limits: annealing takes n up to [`MAX_ANNEALED_N`], exhaustive search up to [`MAX_EXHAUSTIVE_N`].

mod anneal;
mod bound;
mod chain;
mod driver;
mod exhaustive;
mod forecast;
mod problem;
mod shortlist;
mod state;
mod symmetry;
mod tree;
mod weights;

pub use driver::{Method, Outcome, Progress, Search};
pub use problem::{MAX_ANNEALED_N, MAX_EXHAUSTIVE_N, Problem};
pub use shortlist::Candidate;
pub(crate) use state::SearchState;
