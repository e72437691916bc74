//! Which parts of a system a measurement exercises.

use std::fmt;

use serde::Deserialize;

use crate::codec::{Framing, System};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Stage {
    Framed,
    Stream,
    Outer,
    OuterStream,
}

impl Stage {
    pub fn of(system: &System) -> Self {
        match (system.outer(), system.framing()) {
            (None, Framing::Known) => Self::Framed,
            (None, _) => Self::Stream,
            (Some(_), Framing::Known) => Self::Outer,
            (Some(_), _) => Self::OuterStream,
        }
    }

    /// The one of a run's stages that its verdict is on: that with an outer code, or else the first.
    pub fn decisive(mut stages: impl Iterator<Item = Self> + Clone) -> Option<Self> {
        stages
            .clone()
            .find(|stage| stage.has_outer())
            .or(stages.next())
    }

    pub fn has_outer(self) -> bool {
        matches!(self, Self::Outer | Self::OuterStream)
    }
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(["framed", "stream", "outer", "outer-stream"][*self as usize])
    }
}
