//! The rate-1/3 blockwise sparsely braided convolutional code of Zhu et al., section II.
//!
//! Two recursive encoders of rate 2/3 and four states each take the message block, the second
//! through a permutor, and the other's permuted parity of the block before. Neither is ever
//! terminated.

mod bcjr;
mod code;
mod encoder;
mod settings;
mod window;

pub use code::BraidedCode;
pub use encoder::BraidedEncoder;
pub use settings::WindowSettings;
pub use window::WindowDecoder;
