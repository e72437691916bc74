//! Reading and saving files, whatever they hold.

pub(crate) mod destination;
mod encoding;
mod faults;
mod gzip;
pub(crate) mod keyed;
mod lines;
mod npy;
pub(crate) mod save;
pub(crate) mod text;
mod tokens;

pub(super) use encoding::decode;
pub(super) use faults::{refuse_at, truncated, with_advice};
pub(super) use lines::{
    counts_from, delimited, filled, is_filler, quoted_length, split_comment, uncommented, values,
};
pub(super) use npy::{MAGIC, NpyArray};
pub(super) use tokens::Tokens;
