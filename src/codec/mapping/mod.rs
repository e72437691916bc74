//! Between the outer code's symbols and the inner code's.

mod choice;
mod packing;
mod spreading;

pub(crate) use choice::Mapping;

/// No prior falls below this, so that the inner decoder can overrule an outer one that failed.
const PRIOR_FLOOR: f32 = 1e-7;
