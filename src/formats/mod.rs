//! Reading and writing codebooks, parity-check matrices, channels, reads and bit streams.
//!
//! Files of more than [`MAX_FILE_BYTES`] are refused before they are read. Every reader takes
//! gzip, and the limit then applies to the unpacked size.

pub mod alist;
pub(crate) mod bits;
pub(crate) mod channel;
mod codebook;
mod file;
mod matrix;
mod noted;
pub(crate) mod reads;
pub(crate) mod results;
pub(crate) mod tex;
pub(crate) mod values;
pub(crate) mod watermark;

pub use crate::catalogue;
pub(crate) use codebook::{Choices, Loaded, Origin, OriginKind, Preset, SearchRecord};
pub use codebook::{Codebook, Export, Format, Import};
pub use file::text::MAX_FILE_BYTES;
pub(crate) use file::{destination, keyed, save, text};
pub use noted::Noted;
