//! The built-in codebooks, and constructions by name.

mod constructions;
mod files;
mod lookup;
pub(crate) mod records;
pub(crate) mod systems;

pub(crate) use constructions::constructions;
pub(crate) use files::of_size;
pub use files::{all, names};
pub(crate) use lookup::anchored;
