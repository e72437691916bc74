//! What the receiver knows of the frame boundaries, and how it finds the rest.

use crate::error::{Result, check_range, refuse};
use crate::inner::{BoundaryRule, Lookahead};
use crate::key::Key;

const MAX_REACH: usize = 1_000_000;

/// A lost boundary is looked for a frame's length to either side, and at least this far.
const LEAST_REACH: usize = 1000;

/// What the receiver knows of the frame boundaries.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Framing {
    /// Both ends of every frame are known.
    Known,
    /// Frames follow each other with nothing between them.
    Stream(Streaming),
}

/// How a stream is decoded. The default has an automatic look-ahead, and resynchronises.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Streaming {
    /// The symbols decoded beyond each frame.
    pub lookahead: Lookahead,
    /// How the unknown end of a frame is treated. The paper's rule needs a fixed look-ahead, and
    /// never resynchronises.
    pub rule: BoundaryRule,
    /// The boundary is looked for afresh after this many lost frames in a row, or with 0 never.
    pub resync: usize,
    /// How many bits to either side it is looked for. `None` is a frame's length, and at least 1,000.
    pub reach: Option<usize>,
    /// Whether the start of the first frame is unknown too.
    pub acquire: bool,
}

impl Default for Streaming {
    fn default() -> Self {
        Self {
            lookahead: Lookahead::default(),
            rule: BoundaryRule::Forward,
            resync: 1,
            reach: None,
            acquire: false,
        }
    }
}

impl Streaming {
    /// The default, with another look-ahead and rule.
    pub fn new(lookahead: impl Into<Lookahead>, rule: BoundaryRule) -> Self {
        Self {
            lookahead: lookahead.into(),
            rule,
            ..Self::default()
        }
    }

    pub(crate) fn check(&self) -> Result<()> {
        check_range("reach", self.reach.unwrap_or(1), 1..=MAX_REACH)?;
        if self.rule == BoundaryRule::Paper
            && (self.acquire || matches!(self.lookahead, Lookahead::Auto(_)))
        {
            let cause = "the paper's boundary rule needs a known start and a fixed look-ahead";
            let fix = format!(
                "give {} a number and leave out {}, or use the default rule",
                Key("lookahead"),
                Key("acquire")
            );
            return refuse(cause, fix);
        }
        Ok(())
    }

    /// The reach, for frames of this length.
    pub(crate) fn reach_for(&self, frame_bits: usize) -> usize {
        self.reach
            .unwrap_or(frame_bits.clamp(LEAST_REACH, MAX_REACH))
    }
}
