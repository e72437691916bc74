//! The order in which ever farther frame numbers are tried, and how many of them.

/// Each frame earns a search this many decodings' worth of probes.
pub(super) const EARNED_DECODINGS: usize = 5;

/// The most probes that can be saved up, which reach 1,024 frames on. The last line gets as many.
pub(super) const SAVED_PROBES: usize = 1280;

/// The steps in the first round. Each later round has twice as many.
const FIRST_ROUND: i64 = 2048;

/// The offset from the expected frame number that a search tries at `step`, nearest first.
///
/// Lines are lost more often than repeated, so it goes forward four times as fast as back. It starts
/// again from time to time, since it may have passed the right offset on a line beyond repair.
pub(super) fn offset(step: usize) -> i64 {
    // Counted from `FIRST_ROUND`, each round starts at a power of two.
    let count = FIRST_ROUND + step as i64;
    let step = count - (1 << count.ilog2());
    match step % 5 {
        0 => -step / 5 - 1,
        _ => step - step / 5,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_offset_is_left_out() {
        let mut offsets: Vec<i64> = (0..500).map(offset).chain([0]).collect();
        offsets.sort_unstable();
        assert_eq!(offsets, Vec::from_iter(-100..=400));
    }

    #[test]
    fn each_round_is_twice_as_long() {
        let starts: Vec<usize> = (0..20_000).filter(|&step| offset(step) == -1).collect();
        assert_eq!(starts, [0, 2048, 6144, 14_336]);
    }
}
