//! What the Monte Carlo loop needs to know of a measurement.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::deadline::Deadline;
use crate::error::Result;
use crate::parallel::Clock;

/// How much has been counted. A unit is a frame, or a whole stream.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Extent {
    pub units: u64,
    pub frames: u64,
    pub frame_errors: u64,
}

/// Counts that add up over units, and so over shards.
pub(crate) trait Sum: Clone + Send {
    /// Adds the counts of other units.
    fn merge(&mut self, other: &Self);

    fn extent(&self) -> Extent;

    /// The counts in a few words.
    fn progress(&self) -> String {
        let extent = self.extent();
        format!(
            "{} frame errors in {} frames",
            extent.frame_errors, extent.frames
        )
    }
}

/// What the units of one measurement have in common.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Conditions {
    pub seed: u64,
    /// Once it has expired, a stream ends after its next frame.
    pub clock: Clock,
    pub deadline: Deadline,
}

/// One measurement, made of independent units whose events depend only on the seed and on the
/// numbers of their frames.
pub(crate) trait Sampler: Sync {
    type Counts: Sum;
    /// What one unit gives.
    type Unit: Send;

    /// Whether a unit is a stream.
    fn has_streams(&self) -> bool;

    /// The counts of no unit.
    fn empty(&self) -> Self::Counts;

    /// One thread's means of running the unit of some frames.
    fn worker(&self, conditions: Conditions) -> impl FnMut(Range<u64>) -> Result<Self::Unit>;

    fn add(counts: &mut Self::Counts, unit: Self::Unit);

    /// Whether saved counts hold all that this measures.
    fn fits(&self, _counts: &Self::Counts) -> bool {
        true
    }

    /// Whether the counts answer the question already, before any limit is reached.
    fn is_settled(&self, _counts: &Self::Counts) -> bool {
        false
    }
}

/// The counts of a simulation so far, from which it can go on.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Tally<C> {
    pub(super) whole: C,
    /// The same with a last stream that a limit cut short. A higher limit drops it.
    pub(super) cut: Option<C>,
}

impl<C: Sum> Tally<C> {
    pub fn counted(&self) -> &C {
        self.cut.as_ref().unwrap_or(&self.whole)
    }

    pub fn fits(&self, sampler: &impl Sampler<Counts = C>) -> bool {
        sampler.fits(&self.whole) && sampler.fits(self.counted())
    }

    /// Adds another shard's counts. The sum is for reporting, and cannot go on.
    pub fn merge(&mut self, other: &Self) {
        self.cut
            .get_or_insert_with(|| self.whole.clone())
            .merge(other.counted());
    }
}
