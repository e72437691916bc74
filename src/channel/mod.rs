//! The substitution, insertion and deletion channel (Briffa 2014, section 2.2), and its
//! drift distribution (section 4).

mod bsid;
mod drift;
mod independent;
mod information;
mod model;

pub use bsid::Channel;
pub use drift::{Drift, DriftLimits};
pub(crate) use information::{MarkovInput, predictions_given};
pub(crate) use model::{AnyChannel, ChannelModel, Transmission};
