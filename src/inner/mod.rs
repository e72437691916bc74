//! The symbol-level MAP decoder (Briffa 2014, section 2.3), stream decoding (section 7), and Davey
//! and MacKay's bit-level decoder; and a joint decoder for several reads, strands and channels with memory.
//!
//! No decoder builds the paper's gamma table. All of alpha enters one lattice (section 6.2)
//! as its first row, so a symbol costs one lattice per codeword, and there is no limit on
//! insertions per bit. States are positions in the received bits, and every received bit is
//! weighted by 2, so that states which have explained more bits stay comparable with the rest.
//! With DNA, read letter for bit and 4 for 2.

mod beam;
mod bit_level;
mod budget;
mod decoded;
mod decoder;
mod emission;
mod extension;
mod failure;
mod fast;
mod frame;
mod letters;
mod lookahead;
mod metric;
mod plain;
mod stream;
mod viterbi;

pub(crate) use bit_level::DEFAULT_INSERTIONS;
pub use decoded::Decoded;
pub use decoder::{Decoder, DecoderKind};
pub(crate) use extension::Extension;
pub(crate) use fast::Alternatives;
pub(crate) use frame::check_block;
pub use frame::{Frame, MAX_SYMBOLS};
pub(crate) use letters::Letters;
pub use lookahead::Lookahead;
pub(crate) use metric::Boundary;
pub use stream::{BoundaryRule, Stream};
