//! Reading back the CSV of a run.

mod read;
mod row;

pub(crate) use read::{SavedResults, SavedSweep, VERSION, load};
