//! The symbol-level MAP decoder (Briffa 2014, section 2.3) and stream decoding (section 7).
//!
//! Neither decoder builds the paper's gamma table. All of alpha enters one lattice (section 6.2)
//! as its first row, so a symbol costs one lattice per codeword, and there is no limit on
//! insertions per bit. States are positions in the received bits, and every received bit is
//! weighted by 2, so that states which have explained more bits stay comparable with the rest.

mod decoder;
mod fast;
mod frame;
mod plain;
mod stream;

pub use decoder::{Decoded, Decoder, DecoderKind};
pub(crate) use fast::Survey;
pub(crate) use frame::check_block;
pub use frame::{Frame, MAX_SYMBOLS};
pub use stream::{BoundaryRule, Stream};
