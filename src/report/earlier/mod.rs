//! One page from the results of earlier runs.

mod overview;
mod runs;

pub use overview::Overview;
