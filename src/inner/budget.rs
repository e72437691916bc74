//! The time and the memory that one decoding may take.

use super::failure::DecodeFailure;
use crate::deadline::Deadline;

/// The most memory that one decoder may take for its forward metrics.
pub(super) const MAX_METRIC_BYTES: usize = 1 << 30;

/// The multiplications between two looks at the clock: about a millisecond in the slowest decoder.
const POLL_WORK: u64 = 1 << 20;

/// Forward metrics up to this size are stored with no thought for the rest of the frame.
const SMALL_BYTES: usize = 16 << 20;

/// Looks at the clock once in so much work, which may be many symbols or a few words of one.
pub(super) struct Timer {
    deadline: Deadline,
    /// The multiplications so far.
    pub work: u64,
    next_poll: u64,
}

impl Timer {
    pub fn new(deadline: Deadline) -> Self {
        Self {
            deadline,
            work: 0,
            next_poll: POLL_WORK,
        }
    }

    /// Counts `work` multiplications, and fails soon after the deadline.
    #[inline(always)]
    pub fn spend(&mut self, work: usize) -> Result<(), DecodeFailure> {
        self.work += work as u64;
        if self.work >= self.next_poll && self.poll() {
            return Err(DecodeFailure::OutOfTime);
        }
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn poll(&mut self) -> bool {
        self.next_poll = self.work + POLL_WORK;
        self.deadline.passed()
    }
}

/// Finds out whether a forward pass fits in memory, before it takes that memory.
///
/// Pruned metrics widen and narrow with the errors, so no projection can tell. A pass that is
/// projected to come near the limit therefore goes on without storing them, and only counts. If it
/// turns out to fit, it is run again.
#[derive(PartialEq)]
pub(super) enum Gauge {
    Projecting,
    Counting,
    Fits,
}

impl Gauge {
    /// Takes the bytes of all metrics so far and of the `latest`, and the number still to come.
    #[inline(always)]
    pub fn record(
        &mut self,
        total: usize,
        latest: usize,
        to_come: usize,
    ) -> Result<(), DecodeFailure> {
        if total > MAX_METRIC_BYTES {
            return Err(DecodeFailure::TooLarge);
        }
        // A third, since on a hopeless channel the metrics keep widening.
        if total > SMALL_BYTES
            && *self == Self::Projecting
            && latest.saturating_mul(to_come) > MAX_METRIC_BYTES / 3
        {
            *self = Self::Counting;
        }
        Ok(())
    }

    /// Runs a forward pass, and again if it only counted.
    pub fn run<T>(
        mut pass: impl FnMut(&mut Self) -> Result<T, DecodeFailure>,
    ) -> Result<T, DecodeFailure> {
        let mut gauge = Self::Projecting;
        loop {
            let metrics = pass(&mut gauge)?;
            if gauge != Self::Counting {
                return Ok(metrics);
            }
            gauge = Self::Fits;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The bytes stored by each run of a pass whose metrics have these sizes.
    fn stored(sizes: &[usize]) -> (Vec<usize>, Result<(), DecodeFailure>) {
        let mut runs = Vec::new();
        let outcome = Gauge::run(|gauge| {
            runs.push(0);
            let mut total = 0;
            for (step, &size) in sizes.iter().enumerate() {
                total += size;
                gauge.record(total, size, sizes.len() - step - 1)?;
                if *gauge != Gauge::Counting {
                    *runs.last_mut().unwrap() = total;
                }
            }
            Ok(())
        });
        (runs, outcome)
    }

    #[test]
    fn the_clock_is_read_only_after_enough_work() {
        let mut timer = Timer::new(Deadline::after(Some(std::time::Duration::ZERO)));
        assert_eq!(timer.spend(POLL_WORK as usize - 1), Ok(()));
        assert_eq!(timer.spend(1), Err(DecodeFailure::OutOfTime));
        assert_eq!(timer.work, POLL_WORK);
    }

    #[test]
    fn only_a_pass_that_is_past_the_limit_is_refused() {
        assert_eq!(stored(&[1 << 20; 100]), (vec![100 << 20], Ok(())));
        assert_eq!(stored(&[1 << 20; 1024]), (vec![16 << 20, 1 << 30], Ok(())));
        assert_eq!(
            stored(&[1 << 20; 1025]),
            (vec![16 << 20], Err(DecodeFailure::TooLarge))
        );
    }
}
