//! The time and the memory that one decoding may take.

use super::frame::Failure;
use crate::deadline::Deadline;

/// The multiplications between two looks at the clock: about a millisecond in the slowest decoder.
const POLL_WORK: usize = 1 << 20;

/// Looks at the clock once in so much work, which may be many symbols or a few words of one.
#[derive(Debug, Clone, Copy)]
pub(super) struct Timer {
    deadline: Deadline,
    work: usize,
}

impl Timer {
    pub fn new(deadline: Deadline) -> Self {
        Self { deadline, work: 0 }
    }

    /// Counts `work` multiplications, and fails soon after the deadline.
    #[inline(always)]
    pub fn spend(&mut self, work: usize) -> Result<(), Failure> {
        self.work += work;
        if self.work < POLL_WORK { Ok(()) } else { self.poll() }
    }

    #[cold]
    #[inline(never)]
    fn poll(&mut self) -> Result<(), Failure> {
        self.work = 0;
        if self.deadline.passed() { Err(Failure::OutOfTime) } else { Ok(()) }
    }
}
