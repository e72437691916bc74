//! The substitution, insertion and deletion channel (Briffa 2014, section 2.2), and its
//! drift distribution (section 4).

mod bsid;
mod drift;

pub use bsid::Channel;
pub use drift::{Drift, DriftLimits};
