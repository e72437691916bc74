//! The choice between exact and local search.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The most words that exhaustive search chooses from: all of 12 bits, or of 6 DNA letters.
pub const MAX_EXHAUSTIVE_WORDS: usize = 4096;

/// How to search.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// Exhaustive if a sample of its tree says that it can finish, and otherwise annealing.
    #[default]
    Auto,
    /// Branch and bound, which proves its result if it finishes.
    Exhaustive,
    /// Simulated annealing.
    Anneal,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Auto => "auto",
            Self::Exhaustive => "exhaustive",
            Self::Anneal => "anneal",
        })
    }
}
