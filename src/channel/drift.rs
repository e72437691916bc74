//! The exact drift distribution and the state limits drawn from it (Briffa 2014, section 4).

use std::collections::VecDeque;
use std::f64::consts::SQRT_2;

use statrs::function::erf::erfc_inv;
use statrs::function::factorial::ln_binomial;

use super::Channel;
use crate::error::{Error, Result, check_range};

const MAX_BITS: usize = 100_000_000;
const MAX_DEVIATION: f64 = 5000.0;

/// The distribution of the drift S_T: bits received minus bits sent, after T bits.
#[derive(Debug, Clone, Copy)]
pub struct Drift {
    channel: Channel,
    bits: u64,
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
            bits: bits as u64,
        };
        if drift.deviation() > MAX_DEVIATION {
            return Err(Error::input(
                format!(
                    "the drift has a standard deviation of {:.0} bits, past the limit of {MAX_DEVIATION}",
                    drift.deviation()
                ),
                "use a shorter frame or a lower Pi",
            ));
        }
        Ok(drift)
    }

    /// The mean, T (Pi - Pd) / (1 - Pi).
    pub fn mean(&self) -> f64 {
        self.bits as f64 * (self.channel.pi() - self.channel.pd()) / (1.0 - self.channel.pi())
    }

    /// The standard deviation.
    pub fn deviation(&self) -> f64 {
        let (pi, pd, pt) = (self.channel.pi(), self.channel.pd(), self.channel.pt());
        (self.bits as f64 * (pi + pd * pt)).sqrt() / (1.0 - pi)
    }

    /// The probability of a drift of exactly `m`: Phi_T(m), equation (8).
    pub fn probability(&self, m: i64) -> f64 {
        let t = self.bits as i64;
        // No distribution within the limits has any weight that far out.
        if m < -t || m > i64::MAX / 4 {
            return 0.0;
        }
        let (pi, pd, pt) = (self.channel.pi(), self.channel.pd(), self.channel.pt());
        // Term j has j deletions. The terms rise to one peak, so sum outwards from it: that avoids
        // both the overflow of section 4.2 and the terms that are too small to matter.
        let fewest = (-m).max(0);
        let ratio = |j: i64| {
            pi * pd / pt * (t + m + j - 1) as f64 / (m + j) as f64 * (t - j + 1) as f64 / j as f64
        };
        let (mut peak, mut beyond) = (fewest, t + 1);
        while beyond - peak > 1 {
            let middle = (peak + beyond) / 2;
            if ratio(middle) >= 1.0 {
                peak = middle
            } else {
                beyond = middle
            }
        }
        let power = |p: f64, exponent: i64| {
            if exponent == 0 {
                0.0
            } else {
                exponent as f64 * p.ln()
            }
        };
        let ln_peak = ln_binomial(self.bits, peak as u64)
            + ln_binomial((t + m + peak - 1) as u64, (m + peak) as u64)
            + power(pi, m + peak)
            + power(pd, peak)
            + power(pt, t - peak);
        let above = falling_sum((peak + 1..=t).map(ratio));
        let below = falling_sum((fewest + 1..=peak).rev().map(|j| 1.0 / ratio(j)));
        ln_peak.exp() * (1.0 + above + below)
    }

    /// The limits of section 4.3, which the drift leaves with a probability below `pr`.
    ///
    /// They grow from the peak, which is not at zero when Pi differs from Pd.
    pub fn limits(&self, pr: f64) -> Result<DriftLimits> {
        check_pr(pr)?;
        // Tails are added from the outside in, since 1 - sum cannot resolve a small Pr.
        let centre = self.mean().round() as i64;
        let negligible = 1e-7 * pr.min(self.probability(centre));
        let tail = |step: i64| {
            (1..)
                .map(move |k| self.probability(centre + step * k))
                .take_while(move |&p| p > negligible)
        };
        let mut kept: VecDeque<f64> = std::iter::once(self.probability(centre))
            .chain(tail(1))
            .collect();
        let upper = centre + kept.len() as i64 - 1;
        tail(-1).for_each(|p| kept.push_front(p));
        let mut limits = DriftLimits {
            lower: upper + 1 - kept.len() as i64,
            upper,
            outside: 0.0,
        };
        while kept.len() > 1 {
            let (first, last) = (kept[0], kept[kept.len() - 1]);
            let least = first.min(last);
            if least >= pr / 2.0 || limits.outside + least >= pr {
                break;
            }
            limits.outside += least;
            if first < last {
                kept.pop_front();
                limits.lower += 1;
            } else {
                kept.pop_back();
                limits.upper -= 1;
            }
        }
        Ok(limits)
    }

    /// The limits that a Gaussian of the same mean and variance leaves with probability `pr` (section
    /// 4.5), and the true probability of leaving them. For one bit they are Davey and MacKay's -1 to 2.
    pub fn gaussian_limits(&self, pr: f64) -> Result<DriftLimits> {
        check_pr(pr)?;
        let (centre, reach) = (
            self.mean().round() as i64,
            (SQRT_2 * erfc_inv(pr) * self.deviation()).ceil() as i64,
        );
        let (lower, upper) = if self.bits == 1 {
            (-1, 2)
        } else {
            ((centre - reach).max(-(self.bits as i64)), centre + reach)
        };
        let tail = |from: i64, step: i64| {
            let negligible = 1e-9 * self.probability(from + step);
            (1..)
                .map(|k| self.probability(from + step * k))
                .take_while(|&p| p > negligible)
                .sum::<f64>()
        };
        Ok(DriftLimits {
            lower,
            upper,
            outside: tail(lower, -1) + tail(upper, 1),
        })
    }
}

fn check_pr(pr: f64) -> Result<()> {
    if (1e-100..1.0).contains(&pr) {
        return Ok(());
    }
    Err(Error::input(
        format!("Pr = {pr} is out of range"),
        "choose a probability from 1e-100 to below 1, such as 1e-10",
    ))
}

/// The sum of the running products of `ratios`, as far as they matter beside 1.
fn falling_sum(ratios: impl Iterator<Item = f64>) -> f64 {
    let terms = ratios.scan(1.0, |term, ratio| {
        *term *= ratio;
        Some(*term)
    });
    terms.take_while(|&term| term > 1e-18).sum()
}
