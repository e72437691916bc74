//! Telling when further iterations of the sum-product decoder would gain nothing.

use crate::outer::scheme::Pass;

/// With so many passes to come, a slow decoder does better to wait for a new input.
const MANY_PASSES: usize = 3;

/// The decoder is slow if one iteration changes the checks that hold by less than this share.
const SLOW: f64 = 3e-3;

/// It is at rest if three iterations change them by less than this share.
const AT_REST: f64 = 1e-4;

/// The iterations that `AT_REST` is meant for. A passage that takes k times as long is k² times as flat.
const USUAL_ITERATIONS: f64 = 50.0;

/// Follows the number of checks that are expected to hold, from one iteration to the next.
pub(super) struct StallWatch {
    checks: f64,
    /// The decoder has stalled if the last `span` numbers differ by less than `share`.
    span: usize,
    share: f64,
    holding: Vec<f64>,
}

impl StallWatch {
    pub fn new(checks: usize, pass: Pass) -> Self {
        let patience = (pass.iterations as f64 / USUAL_ITERATIONS).max(1.0);
        let (span, share) = if pass.to_come >= MANY_PASSES {
            (2, SLOW)
        } else {
            (4, AT_REST / patience.powi(2))
        };
        Self {
            checks: checks as f64,
            span,
            share,
            holding: Vec::new(),
        }
    }

    /// Records one more iteration.
    pub fn has_stalled(&mut self, holding: f64) -> bool {
        self.holding.push(holding);
        // The first iteration says little, since its first checks have heard from no others.
        if self.holding.len() <= self.span {
            return false;
        }
        let recent = self.holding.iter().rev().take(self.span).copied();
        let most = recent.clone().fold(f64::MIN, f64::max);
        let least = recent.fold(f64::MAX, f64::min);
        // Near the end of a long block, it is the few failing checks that show the progress.
        most - least < self.share * holding.min(self.checks - holding)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The iteration, counted from 1, at which a watch over 10,000 checks gives up.
    fn stalls_at(to_come: usize, holding: &[f64]) -> Option<usize> {
        let pass = Pass {
            to_come,
            ..Pass::only(50)
        };
        let mut watch = StallWatch::new(10_000, pass);
        let index = holding.iter().position(|&value| watch.has_stalled(value))?;
        Some(index + 1)
    }

    #[test]
    fn a_slow_decoder_stops_only_if_many_passes_follow() {
        let slow = [4000.0, 4100.0, 4105.0, 4110.0, 4115.0, 4120.0];
        assert_eq!(stalls_at(3, &slow), Some(3));
        assert_eq!(stalls_at(2, &slow), None);
        assert_eq!(stalls_at(0, &[4000.0; 6]), Some(5));
    }

    #[test]
    fn clearing_the_last_few_checks_is_progress() {
        let clearing = [9999.0, 9999.1, 9999.2, 9999.3, 9999.4, 9999.5];
        assert_eq!(stalls_at(9, &clearing), None);
    }
}
