//! The EXIT chart of an LDPC code around an inner code.
//!
//! Messages are taken to come from orthogonal signals in Gaussian noise. Their signal-to-noise ratios
//! add at a symbol, and those of their duals at a check. The code is taken to be endless.

use rand::RngExt;

use super::transfer::TransferCurve;
use crate::outer::{Field, Profile};
use crate::random::{self, Purpose};

/// The signal amplitudes in the table are multiples of this.
const STEP: f64 = 0.125;
const AMPLITUDES: usize = 72;
const DRAWS: usize = 400;

const ITERATIONS: usize = 20;

/// With so much information in its messages, a code of finite length has as good as decoded.
const DECODED: f64 = 0.99;

/// How far a profile gets on a chart.
#[derive(Debug, Clone, Copy)]
pub(super) struct Fit {
    /// The highest outer rate that decodes.
    pub rate: f64,
    /// The information in the priors where decoding is slowest at that rate.
    pub bottleneck: f64,
}

/// The information in a message over one field, for each amplitude.
pub(super) struct ExitChart {
    information: Vec<f64>,
}

impl ExitChart {
    pub fn new(field: Field) -> Self {
        let rng = &mut random::generator(0, Purpose::Sample, 0);
        let mut doubts = [0.0; AMPLITUDES];
        for _ in 0..DRAWS {
            let mut normal = || {
                (2.0 * random::exponential(rng)).sqrt()
                    * (std::f64::consts::TAU * rng.random::<f64>()).cos()
            };
            let noise: Vec<f64> = (0..field.size()).map(|_| normal()).collect();
            // Each value in turn is the one sent, which makes the most of the draws.
            for (index, doubt) in doubts.iter_mut().enumerate() {
                let amplitude = STEP * index as f64;
                let weights: Vec<f64> = noise
                    .iter()
                    .map(|noise| (amplitude * noise).exp())
                    .collect();
                let total: f64 = weights.iter().sum();
                let boost = (amplitude * amplitude).exp();
                let doubt_of = |&own: &f64| (1.0 + (total - own) / (own * boost)).log2();
                *doubt += weights.iter().map(doubt_of).sum::<f64>();
            }
        }
        let most = (DRAWS * field.size() * field.bits()) as f64;
        Self {
            information: doubts.iter().map(|doubt| 1.0 - doubt / most).collect(),
        }
    }

    fn information(&self, ratio: f64) -> f64 {
        let place = (ratio.sqrt() / STEP).min((AMPLITUDES - 1) as f64);
        let below = (place as usize).min(AMPLITUDES - 2);
        let rise = self.information[below + 1] - self.information[below];
        self.information[below] + rise * (place - below as f64)
    }

    /// The inverse of that.
    fn ratio(&self, information: f64) -> f64 {
        let above = self.information.partition_point(|&own| own < information);
        let below = above.clamp(1, AMPLITUDES - 1) - 1;
        let rise = self.information[below + 1] - self.information[below];
        let share = ((information - self.information[below]) / rise.max(1e-12)).clamp(0.0, 1.0);
        (STEP * (below as f64 + share)).powi(2)
    }

    pub fn fit(&self, inner: &TransferCurve, profile: Profile, passes: usize) -> Fit {
        let shares: Vec<(usize, f64)> = profile.shares().collect();
        let mut best = Fit {
            rate: 0.0,
            bottleneck: 0.0,
        };
        for halving in 1..=11 {
            let rate = best.rate + 0.5f64.powi(halving);
            if let Some(bottleneck) = self.decode(inner, &shares, rate, passes) {
                best = Fit { rate, bottleneck };
            }
        }
        best
    }

    /// Follows the messages through the passes. If they decode, gives the priors of the middle pass.
    fn decode(
        &self,
        inner: &TransferCurve,
        shares: &[(usize, f64)],
        rate: f64,
        passes: usize,
    ) -> Option<f64> {
        let mean = |value: &dyn Fn(f64) -> f64| -> f64 {
            shares
                .iter()
                .map(|&(weight, share)| share * value(weight as f64))
                .sum()
        };
        let mean_weight = mean(&|weight| weight);
        let row_weight = mean_weight / (1.0 - rate);
        let mut from_checks = 0.0;
        let mut priors = Vec::new();
        for pass in 0..passes {
            priors.push(mean(&|weight| self.information(weight * from_checks)));
            let from_inner = self.ratio(inner.at(priors[pass]));
            for _ in 0..ITERATIONS {
                let on_edges =
                    |weight| weight * self.information(from_inner + (weight - 1.0) * from_checks);
                let to_checks = mean(&on_edges) / mean_weight;
                if to_checks > DECODED {
                    return Some(priors[pass / 2]);
                }
                let dual = self.information((row_weight - 1.0) * self.ratio(1.0 - to_checks));
                from_checks = self.ratio(1.0 - dual);
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rate(field: usize, profile: &str, curve: [f64; 4]) -> f64 {
        let chart = ExitChart::new(Field::new(field).unwrap());
        chart
            .fit(&TransferCurve(curve), profile.parse().unwrap(), 10)
            .rate
    }

    #[test]
    fn the_regular_binary_code_has_its_known_threshold() {
        // The (3,6) code decodes up to a deviation of 0.881, where the Gaussian channel carries 0.571 bit.
        assert!((rate(2, "3", [0.571; 4]) - 0.5).abs() < 0.015);
    }

    #[test]
    fn light_columns_suit_large_fields_and_steep_curves() {
        let gain = |field, curve| rate(field, "2", curve) - rate(field, "3", curve);
        assert!(gain(2, [0.55; 4]) < 0.0 && gain(256, [0.55; 4]) > 0.0);
        assert!(gain(8, [0.4, 0.5, 0.6, 0.7]) > gain(8, [0.55; 4]));
    }
}
