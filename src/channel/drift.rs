//! The exact drift distribution and the state limits drawn from it (Briffa 2014, section 4).

use std::f64::consts::SQRT_2;

use statrs::function::erf::erfc_inv;
use statrs::function::factorial::ln_binomial;

use super::Channel;
use crate::error::{Result, check_range, refuse};

const MAX_BITS: usize = 100_000_000;
const MAX_DEVIATION: f64 = 5000.0;

/// The distribution of the drift S_T: bits received minus bits sent, after T bits.
///
/// ```
/// use tvbforge::channel::{Channel, Drift};
///
/// let drift = Drift::new(Channel::new(0.0, 0.1, 0.0)?, 1000)?;
/// let limits = drift.limits(1e-10)?;
/// assert_eq!(drift.mean(), -100.0);
/// assert!(limits.lower < -100 && -100 < limits.upper && limits.outside < 1e-10);
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Drift {
    channel: Channel,
    bits: i64,
}

/// A range of drifts, and the probability of falling outside it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct DriftLimits {
    /// The lowest drift, m-.
    pub lower: i64,
    /// The highest drift, m+.
    pub upper: i64,
    /// The probability of a drift outside the range.
    pub outside: f64,
}

impl DriftLimits {
    /// The size of the state space, M_T.
    pub fn states(&self) -> usize {
        (self.upper - self.lower + 1) as usize
    }
}

impl Drift {
    /// The drift after `bits` bits: at most 1e8, and with a standard deviation of at most 5,000.
    pub fn new(channel: Channel, bits: usize) -> Result<Self> {
        check_range("the number of bits", bits, 1..=MAX_BITS)?;
        let drift = Self {
            channel,
            bits: bits as i64,
        };
        if drift.deviation() > MAX_DEVIATION {
            return refuse(
                format!(
                    "the drift has a standard deviation of {:.0} bits, past the limit of {MAX_DEVIATION}",
                    drift.deviation()
                ),
                "use a shorter frame or a lower Pi",
            );
        }
        Ok(drift)
    }

    /// The mean, T (Pi - Pd) / (1 - Pi).
    pub fn mean(&self) -> f64 {
        self.bits as f64 * (self.channel.pi() - self.channel.pd()) / (1.0 - self.channel.pi())
    }

    /// The standard deviation.
    pub fn deviation(&self) -> f64 {
        let channel = self.channel;
        (self.bits as f64 * (channel.pi() + channel.pd() * channel.pt())).sqrt()
            / (1.0 - channel.pi())
    }

    /// The probability of a drift of exactly `m`: Phi_T(m), equation (8).
    pub fn probability(&self, m: i64) -> f64 {
        let t = self.bits;
        // No distribution within the limits has any weight that far out.
        if m < -t || m > i64::MAX / 4 {
            return 0.0;
        }
        let pi = self.channel.pi();
        let pd = self.channel.pd();
        let pt = self.channel.pt();
        // Term j has j deletions. The terms rise to one peak, so sum outwards from it: that avoids
        // both the overflow of section 4.2 and the terms that are too small to matter.
        let fewest = (-m).max(0);
        // Term j over term j - 1.
        let ratio = |j: i64| {
            pi * pd / pt * (t + m + j - 1) as f64 / (m + j) as f64 * (t - j + 1) as f64 / j as f64
        };
        let mut peak = fewest;
        let mut beyond = t + 1;
        while beyond - peak > 1 {
            let middle = (peak + beyond) / 2;
            if ratio(middle) >= 1.0 {
                peak = middle;
            } else {
                beyond = middle;
            }
        }
        let ln_peak = ln_binomial(t as u64, peak as u64)
            + ln_binomial((t + m + peak - 1) as u64, (m + peak) as u64)
            + ln_power(pi, m + peak)
            + ln_power(pd, peak)
            + ln_power(pt, t - peak);
        let above = falling_sum((peak + 1..=t).map(ratio));
        let below = falling_sum((fewest + 1..=peak).rev().map(|j| 1.0 / ratio(j)));
        ln_peak.exp() * (1.0 + above + below)
    }

    /// The limits of section 4.3, which the drift leaves with a probability below `pr`.
    ///
    /// They grow from the peak, which is not at zero when Pi differs from Pd.
    pub fn limits(&self, pr: f64) -> Result<DriftLimits> {
        check_pr(pr)?;
        let centre = self.mean().round() as i64;
        let negligible = 1e-7 * pr.min(self.probability(centre));
        let mut probabilities = self.tail(centre, -1, negligible);
        let lower = centre - probabilities.len() as i64;
        probabilities.reverse();
        probabilities.push(self.probability(centre));
        probabilities.extend(self.tail(centre, 1, negligible));
        let mut limits = DriftLimits {
            lower,
            upper: lower + probabilities.len() as i64 - 1,
            outside: 0.0,
        };
        // Tails are added from the outside in, since 1 - sum cannot resolve a small Pr.
        while let [first, .., last] =
            probabilities[(limits.lower - lower) as usize..][..limits.states()]
        {
            let least = first.min(last);
            if least >= pr / 2.0 || limits.outside + least >= pr {
                break;
            }
            limits.outside += least;
            if first < last {
                limits.lower += 1;
            } else {
                limits.upper -= 1;
            }
        }
        Ok(limits)
    }

    /// The limits that a Gaussian of the same mean and variance leaves with probability `pr` (section
    /// 4.5), and the true probability of leaving them. For one bit they are Davey and MacKay's -1 to 2.
    pub fn gaussian_limits(&self, pr: f64) -> Result<DriftLimits> {
        check_pr(pr)?;
        let centre = self.mean().round() as i64;
        let reach = (SQRT_2 * erfc_inv(pr) * self.deviation()).ceil() as i64;
        let mut lower = (centre - reach).max(-self.bits);
        let mut upper = centre + reach;
        if self.bits == 1 {
            lower = -1;
            upper = 2;
        }
        let beyond = |limit, step| -> f64 {
            let negligible = 1e-9 * self.probability(limit + step);
            self.tail(limit, step, negligible).iter().sum()
        };
        Ok(DriftLimits {
            lower,
            upper,
            outside: beyond(lower, -1) + beyond(upper, 1),
        })
    }

    /// The probability of each drift beyond `from`, in steps of 1 or -1, until it is negligible.
    fn tail(&self, from: i64, step: i64, negligible: f64) -> Vec<f64> {
        let probabilities = (1..).map(|k| self.probability(from + step * k));
        probabilities.take_while(|&p| p > negligible).collect()
    }
}

/// The logarithm of p^`exponent`, where 0^0 is 1.
fn ln_power(p: f64, exponent: i64) -> f64 {
    if exponent == 0 {
        0.0
    } else {
        exponent as f64 * p.ln()
    }
}

fn check_pr(pr: f64) -> Result<()> {
    if (1e-100..1.0).contains(&pr) {
        return Ok(());
    }
    refuse(
        format!("Pr = {pr} is out of range"),
        "choose a probability from 1e-100 to below 1, such as 1e-10",
    )
}

/// The sum of the running products of `ratios`, as far as they matter beside 1.
fn falling_sum(ratios: impl Iterator<Item = f64>) -> f64 {
    let terms = ratios.scan(1.0, |term, ratio| {
        *term *= ratio;
        Some(*term)
    });
    terms.take_while(|&term| term > 1e-18).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn drift_matches_the_reference_values() {
        for (t, m, pi, pd, expected) in [
            (6000, 0, 0.1, 0.1, 1.092647e-2),
            (6000, 0, 0.001, 0.001, 1.163667e-1),
            (7, -2, 0.05, 0.1, 9.972475e-2),
            (1000, -50, 0.01, 0.06, 4.871756e-2),
            (1000, 0, 0.01, 0.06, 1.958323e-11),
        ] {
            let found = Drift::new(Channel::new(pi, pd, 0.0).unwrap(), t)
                .unwrap()
                .probability(m);
            assert!(
                (found / expected - 1.0).abs() < 5e-7,
                "{found} for {expected}"
            );
        }
    }

    #[test]
    fn the_gaussian_limits_of_one_bit_are_left_by_three_net_insertions() {
        let drift = Drift::new(Channel::new(0.1, 0.0, 0.0).unwrap(), 1).unwrap();
        let limits = drift.gaussian_limits(1e-6).unwrap();
        assert_eq!((limits.lower, limits.upper), (-1, 2));
        assert!((limits.outside - 1e-3).abs() < 1e-9);
    }
}
