//! The options of every experiment: each declared once, for flags, files and Rust callers.

mod command;
mod declaration;
mod document;
mod meaning;
mod notation;
mod readouts;
mod table;

pub(crate) use command::{command_line, quoted_line, unquoted};
pub(crate) use declaration::{Declaration, Group, Role};
pub(crate) use document::{DesignFile, SavedOptions, SearchFile};
pub(crate) use readouts::{CHANNEL_KEYS, only};
pub(crate) use table::OPTIONS;
pub use table::Options;
