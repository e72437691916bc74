//! The built-in codebooks and channels, and constructions by name.

pub(crate) mod channels;
mod constructions;
mod files;
mod lookup;
pub(crate) mod records;
pub(crate) mod systems;

pub(crate) use constructions::constructions;
pub use files::{all, names};
pub(crate) use files::{of_size, tuned};
pub(crate) use lookup::anchored;
