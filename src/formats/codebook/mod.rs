//! Codebooks, with one file or folder for each format.
//!
//! A format is a [`Driver`], which a variant of [`Format`] names. [`Import`] and
//! [`Export`] know nothing else of it.

mod assemble;
mod book;
mod detect;
mod driver;
mod edittag;
mod export;
mod fasta;
mod format;
mod import;
mod native;
mod npy;
mod origin;
mod save;
mod simcommsys;
mod source;
mod table;

pub(crate) use assemble::Written;
pub use book::Codebook;
pub(crate) use book::Preset;
pub(crate) use detect::Loaded;
pub(crate) use driver::{Driver, Holds, Incoming, Outgoing};
pub use export::Export;
pub use format::Format;
pub(crate) use import::Choices;
pub use import::Import;
pub(crate) use origin::{Origin, OriginKind, SearchRecord};
