//! Searches for constituents with the best Levenshtein distance spectrum (Briffa 2014, section 3),
//! and tuning of whole codes with the decoder in the loop.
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
mod tune;
mod weights;

pub use driver::{Method, Outcome, Progress, Search};
pub use problem::{MAX_ANNEALED_N, MAX_EXHAUSTIVE_N, Problem};
pub use shortlist::Candidate;
pub(crate) use state::SearchState;
pub(crate) use tune::Population;
pub use tune::{Goal, Objective, Tuner};
