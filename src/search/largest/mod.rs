//! The largest code whose words are all far enough apart: a largest independent set in the graph
//! of words that are too near each other.
//!
//! Local search comes first. Exact search then takes over, if a sample of its tree says that it can finish.

mod colouring;
mod construction;
mod driver;
mod exact;
mod rounds;
mod settings;
mod state;
mod tabu;

pub use driver::LargestCode;
pub use settings::Largest;
pub(crate) use state::LargestState;
