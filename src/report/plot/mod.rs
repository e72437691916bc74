//! Plots: one description of each, drawn as SVG and written as pgfplots source.

mod axis;
mod model;
mod palette;
pub(super) mod pgfplots;
pub(super) mod svg;

pub(super) use model::{AxisKind, Marks, Plot, Series};
