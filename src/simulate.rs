//! All that a simulation needs from [`codec`](crate::codec) and [`measure`](crate::measure).

pub use crate::codec::*;
pub use crate::measure::*;
