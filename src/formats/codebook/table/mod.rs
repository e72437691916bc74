//! Words in plain text, CSV, a sheet of barcodes or a table pasted from a paper.
//!
//! The text is split into cells, and the columns that hold words are found from all the rows together.
//! One such column is a list, which blank lines may part into constituents; several are a constituent each.
//! Whatever is skipped is named in a note.

mod arrange;
mod body;
mod cell;
mod columns;
mod drivers;
mod gather;
mod named;
mod printed;
mod read;
mod separator;
mod sheet;
mod zeros;

pub(super) use drivers::{CSV, TEXT};
