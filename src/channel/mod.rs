//! The substitution, insertion and deletion channel (Briffa 2014, section 2.2) and its drift
//! distribution (section 4); channels with memory, and their fitting; and several reads of a strand.

mod bsid;
mod cluster;
mod context;
mod coordinates;
mod depth;
mod drift;
mod fit;
mod independent;
mod information;
mod memory;
mod memory_information;
mod model;
mod readout;
mod recording;
mod transmission;

pub use bsid::Channel;
pub use cluster::Cluster;
pub(crate) use cluster::UNKNOWN;
pub(crate) use context::{Contexts, History};
pub(crate) use coordinates::Coordinates;
pub use depth::Depth;
pub use drift::{Drift, DriftLimits};
pub(crate) use fit::{Alignment, EventCounts, Fitted, first_guess};
pub(crate) use information::MarkovInput;
pub use memory::MemoryChannel;
#[cfg(test)]
pub(crate) use memory::tests::{any_memory, by_definition};
pub(crate) use memory::{ErrorTable, LetterEvent};
pub use model::ChannelModel;
pub(crate) use readout::Link;
pub use readout::Readout;
pub(crate) use recording::{RecordedStrand, Recording};
pub(crate) use transmission::Transmission;
