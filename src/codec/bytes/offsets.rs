//! The order in which ever farther frame numbers are tried, and how many of them.

/// Each frame earns a search this many decodings' worth of probes.
pub(super) const EARNED_DECODINGS: usize = 5;

/// The most probes that can be saved up, which reach 1,024 frames on. The last line gets as many.
pub(super) const SAVED_PROBES: usize = 1280;

/// The steps in the first round. Each later round has twice as many.
const FIRST_ROUND: u64 = 2048;

/// Offsets from the expected frame number, nearest first.
///
/// Lines are lost more often than repeated, so it goes forward four times as fast as back. It starts
/// again from time to time, since it may have passed the right offset on a line beyond repair.
#[derive(Debug, Clone)]
pub(super) struct Offsets {
    step: u64,
    round: u64,
}

impl Default for Offsets {
    fn default() -> Self {
        Self {
            step: 0,
            round: FIRST_ROUND,
        }
    }
}

impl Iterator for Offsets {
    type Item = i64;

    fn next(&mut self) -> Option<i64> {
        if self.step == self.round {
            *self = Self {
                step: 0,
                round: 2 * self.round,
            };
        }
        let back = (self.step / 5) as i64;
        let within = (self.step % 5) as i64;
        self.step += 1;
        Some(if within == 0 {
            -back - 1
        } else {
            4 * back + within
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_offset_is_left_out() {
        let mut offsets: Vec<i64> = Offsets::default().take(500).chain([0]).collect();
        offsets.sort_unstable();
        assert_eq!(offsets, (-100..=400).collect::<Vec<_>>());
    }
}
