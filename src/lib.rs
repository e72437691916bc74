//! Designs and validates time-varying block (TVB) codes for channels that insert, delete and
//! substitute symbols, after Briffa, Buttigieg and Wesemeyer, *J. Eng.*, 2014 ("Briffa 2014").
//!
//! ```
//! use tvbforge::channel::Channel;
//! use tvbforge::search::{Problem, Search};
//! use tvbforge::simulate::{Simulation, System};
//!
//! let outcome = Search::new(Problem::new(7, 8, 4)?).run()?;
//! assert!(outcome.proven());
//!
//! let system = System::new(outcome.code, 100)?;
//! let counts = Simulation::new(1).frames(1000).run(&system, Channel::symmetric(0.01)?)?;
//! assert!(counts.ser().high < 0.01);
//! # Ok::<(), tvbforge::Error>(())
//! ```
//!
//! Searches and simulations run on the current [`rayon`] pool. Nothing here prints.
//!
//! [`experiment`] does all that the command line does, with checkpoints and shards, and [`report`]
//! turns what it found into text, JSON and pages.

pub mod catalogue;
pub mod channel;
#[doc(hidden)]
pub mod cli;
pub mod code;
pub mod codec;
mod deadline;
pub mod distance;
mod error;
pub mod experiment;
pub mod formats;
pub mod inner;
mod interrupt;
mod key;
pub mod measure;
pub mod outer;
mod parallel;
mod probabilities;
mod random;
pub mod report;
pub mod search;
mod shard;
mod simd;
pub mod simulate;

pub use error::{Error, ErrorKind, Result};
pub use probabilities::Probabilities;
pub use shard::Shard;
pub use simd::SimdLevel;
