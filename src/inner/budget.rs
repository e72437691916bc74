//! The time and the memory that one decoding may take.

use super::frame::{Failure, MAX_METRIC_BYTES};
use crate::deadline::Deadline;

/// The multiplications between two looks at the clock: about a millisecond in the slowest decoder.
const POLL_WORK: usize = 1 << 20;

/// Forward metrics up to this size are stored with no thought for the rest of the frame.
const SMALL_BYTES: usize = 16 << 20;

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
        if self.work < POLL_WORK {
            Ok(())
        } else {
            self.poll()
        }
    }

    #[cold]
    #[inline(never)]
    fn poll(&mut self) -> Result<(), Failure> {
        self.work = 0;
        if self.deadline.passed() {
            Err(Failure::OutOfTime)
        } else {
            Ok(())
        }
    }
}

/// Finds out whether a forward pass fits in memory, before it takes that memory.
///
/// Pruned metrics widen and narrow with the errors, so no projection can tell. A pass that is
/// projected to come near the limit therefore goes on without storing them, and only counts. If it
/// turns out to fit, it is run again.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Gauge {
    Projecting,
    Counting,
    Fits,
}

impl Gauge {
    /// Takes the bytes of all metrics so far and of the `latest`, and the number still to come.
    #[inline(always)]
    pub fn record(&mut self, total: usize, latest: usize, to_come: usize) -> Result<(), Failure> {
        if total <= SMALL_BYTES {
            return Ok(());
        }
        if total > MAX_METRIC_BYTES {
            return Err(Failure::TooLarge);
        }
        // A third, since on a hopeless channel the metrics keep widening.
        if *self == Self::Projecting && latest.saturating_mul(to_come) > MAX_METRIC_BYTES / 3 {
            *self = Self::Counting;
        }
        Ok(())
    }

    /// Runs a forward pass, and again if it only counted.
    pub fn run<T>(mut pass: impl FnMut(&mut Self) -> Result<T, Failure>) -> Result<T, Failure> {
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
    fn stored(sizes: &[usize]) -> (Vec<usize>, Result<(), Failure>) {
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
    fn only_a_pass_that_is_past_the_limit_is_refused() {
        assert_eq!(stored(&[1 << 20; 100]), (vec![100 << 20], Ok(())));
        assert_eq!(stored(&[1 << 20; 1024]), (vec![16 << 20, 1 << 30], Ok(())));
        assert_eq!(
            stored(&[1 << 20; 1025]),
            (vec![16 << 20], Err(Failure::TooLarge))
        );
    }
}
