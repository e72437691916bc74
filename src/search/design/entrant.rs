//! One system of a design, in a form that can be saved.

use serde::{Deserialize, Serialize};

use super::brief::{Brief, FrameSpace};
use super::sizes::Size;
use crate::code::{Constituent, Sequence, TvbCode};
use crate::codec::{Streaming, System};
use crate::deadline::Deadline;
use crate::error::{Result, refuse};
use crate::outer::{Field, Recipe};

/// An outer code needs so many checks for its heaviest columns.
const FEWEST_CHECKS: usize = 4;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct InnerCode {
    constituents: Vec<Constituent>,
    sequence: Vec<usize>,
}

impl InnerCode {
    /// `code` must have an explicit sequence.
    pub fn new(code: &TvbCode) -> Self {
        let sequence = match code.sequence() {
            Sequence::Explicit(list) => list.to_vec(),
            _ => (0..code.order()).collect(),
        };
        Self {
            constituents: code.constituents().to_vec(),
            sequence,
        }
    }

    pub fn code(&self) -> Result<TvbCode> {
        TvbCode::new(
            self.constituents.clone(),
            Sequence::Explicit(self.sequence.clone().into()),
        )
    }
}

/// An LDPC code but for its rate.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct OuterChoice {
    pub field: usize,
    pub profile: String,
}

impl OuterChoice {
    /// The longest code around an inner one of `size` that fits the `space`, at `rate` or just above.
    pub fn recipe(&self, size: Size, space: FrameSpace, rate: f64) -> Result<Recipe> {
        let field = Field::new(self.field)?;
        let symbols = space.words(size.n) / size.digits(field);
        let letters = size.letters(field, symbols, space.strand);
        let dimension = (rate * letters as f64 / field.bits() as f64 - 1e-9).ceil() as usize;
        let length = space.length;
        if dimension.saturating_add(FEWEST_CHECKS) > symbols {
            return refuse(
                format!("a rate of {rate} leaves no room for an outer code in a frame of {length}"),
                "lower the rate, or lengthen the frame",
            );
        }
        Recipe::new(symbols, dimension.max(1))?
            .with_field(field)
            .with_profile(self.profile.parse()?)
    }
}

/// What a system did in its latest race.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct RaceCounts {
    pub frames: u64,
    pub errors: u64,
    /// Those errors in which the outer decoder found another codeword.
    pub undetected: u64,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Entrant {
    pub(super) inner: InnerCode,
    pub(super) outer: OuterChoice,
    /// The rate that it is to have at least.
    pub(super) rate: f64,
    /// The share of known symbols at which its outer code needs the inner one most.
    pub(super) bottleneck: f64,
    pub counts: RaceCounts,
}

impl Entrant {
    pub fn code(&self) -> Result<TvbCode> {
        self.inner.code()
    }

    pub(super) fn size(&self) -> Result<Size> {
        Ok(Size::of(&self.code()?))
    }

    pub fn recipe(&self, brief: &Brief) -> Result<Recipe> {
        self.outer.recipe(self.size()?, brief.space(), self.rate)
    }

    /// The letters in one of its frames.
    pub fn length(&self, brief: &Brief) -> Result<usize> {
        let field = Field::new(self.outer.field)?;
        Ok(self
            .size()?
            .letters(field, self.recipe(brief)?.length(), brief.link.strand))
    }

    /// The message bits for each of those.
    pub fn code_rate(&self, brief: &Brief) -> Result<f64> {
        let bits = self.recipe(brief)?.dimension() * Field::new(self.outer.field)?.bits();
        Ok(bits as f64 / self.length(brief)? as f64)
    }

    pub(super) fn system(&self, brief: &Brief, deadline: Deadline) -> Result<System> {
        let code = self.code()?;
        let outer = self.recipe(brief)?.build_by(code.q(), deadline)?;
        let system = System::concatenated(code, outer)?.with_passes(brief.passes)?;
        match brief.link.strand {
            Some(length) => system.with_strand(length),
            None if brief.stream => system.streamed(Streaming::default()),
            None => Ok(system),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_recipe_keeps_to_the_length_and_reaches_the_rate() {
        let recipe = |field, n, q, length, rate| {
            let profile = "2".to_owned();
            let outer = OuterChoice { field, profile };
            outer
                .recipe(
                    Size { n, q },
                    FrameSpace {
                        length,
                        strand: None,
                    },
                    rate,
                )
                .map(|recipe| recipe.to_string())
        };
        assert_eq!(
            recipe(64, 7, 64, 4995, 0.711).unwrap(),
            "ldpc:713,592,field=64,profile=2:1"
        );
        assert_eq!(
            recipe(16, 7, 4, 6000, 0.1).unwrap(),
            "ldpc:428,150,field=16,profile=2:1"
        );
        assert!(recipe(64, 7, 64, 700, 0.85).is_err());
    }
}
