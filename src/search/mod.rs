//! Searches for constituents with the best Levenshtein distance spectrum (Briffa 2014, section 3),
//! tuning of whole codes with the decoder in the loop, and the largest code for a distance.
//!
//! Limits: annealing takes n up to [`MAX_ANNEALED_N`], or 12 DNA letters. Exhaustive search chooses from
//! up to [`MAX_EXHAUSTIVE_WORDS`] words.

mod anneal;
mod bound;
mod chain;
mod driver;
mod exhaustive;
mod fill;
mod forecast;
mod largest;
mod problem;
mod shortlist;
mod space;
mod state;
mod symmetry;
mod tree;
mod trim;
mod tune;
mod weights;

pub use driver::{Method, Outcome, Progress, Search};
pub(crate) use largest::LargestState;
pub use largest::{Largest, LargestCode};
pub use problem::{MAX_ANNEALED_N, MAX_EXHAUSTIVE_WORDS, Problem};
pub use shortlist::Candidate;
pub use space::WordSpace;
pub(crate) use state::SearchState;
pub(crate) use tune::Population;
pub use tune::{Goal, Objective, Tuner};
