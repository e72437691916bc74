//! 95% intervals for ratios whose numerators come in bursts.
//!
//! The independent unit is the frame, or the whole stream, never the symbol.

use serde::{Deserialize, Serialize};
use statrs::function::beta::beta_reg;

/// The probability in each tail of an interval.
pub(super) const TAIL: f64 = 0.025;
/// The standard normal quantile for that tail.
const Z: f64 = 1.959_963_984_540_054;

/// A measured value with its 95% interval.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The measured value.
    pub value: f64,
    /// The lower end of the interval.
    pub low: f64,
    /// The upper end of the interval.
    pub high: f64,
}

impl Estimate {
    /// A value with no uncertainty.
    pub(crate) fn exact(value: f64) -> Self {
        Self {
            value,
            low: value,
            high: value,
        }
    }

    pub(crate) fn inverse(self) -> Self {
        Self {
            value: 1.0 / self.value,
            low: 1.0 / self.high,
            high: 1.0 / self.low,
        }
    }

    /// The ratio to any other estimate, with an interval from the ends of theirs. It may be unbounded.
    pub(crate) fn between_ends(self, other: Self) -> Self {
        Self {
            value: self.value / other.value,
            low: self.low / other.high,
            high: self.high / other.low,
        }
    }

    /// The ratio to an independent estimate. Both must be positive throughout.
    pub(crate) fn over(self, other: Self) -> Self {
        let value = self.value / other.value;
        let spread = |a: f64, b: f64| a.ln().hypot(b.ln()).exp();
        let low = value / spread(self.value / self.low, other.high / other.value);
        Self {
            value,
            low,
            high: value * spread(self.high / self.value, other.value / other.low),
        }
    }
}

/// What one unit had of something, and the size that it is out of.
#[derive(Debug, Clone, Copy)]
pub(super) struct Amount {
    pub value: f64,
    pub size: f64,
}

/// Sums over independent units, each with an amount x out of a size m. They add up across runs.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
pub(super) struct Ratio {
    units: f64,
    x: f64,
    m: f64,
    xx: f64,
    xm: f64,
    mm: f64,
}

impl Ratio {
    pub fn add(&mut self, x: f64, m: f64) {
        self.merge(&Self {
            units: 1.0,
            x,
            m,
            xx: x * x,
            xm: x * m,
            mm: m * m,
        });
    }

    pub fn merge(&mut self, other: &Self) {
        self.units += other.units;
        self.x += other.x;
        self.m += other.m;
        self.xx += other.xx;
        self.xm += other.xm;
        self.mm += other.mm;
    }

    pub fn units(&self) -> u64 {
        self.units as u64
    }

    pub fn total(&self) -> f64 {
        self.x
    }

    pub fn value(&self) -> f64 {
        if self.m > 0.0 { self.x / self.m } else { 0.0 }
    }

    /// The variance of the value, from the spread between units. It needs two of them.
    fn variance(&self) -> f64 {
        let r = self.value();
        let scatter = (self.xx - 2.0 * r * self.xm + r * r * self.mm).max(0.0);
        scatter * self.units / (self.units - 1.0) / (self.m * self.m)
    }

    /// The variance of the value of one unit, where all are of one size.
    pub fn variance_of_a_unit(&self) -> f64 {
        if self.units < 2.0 {
            0.0
        } else {
            self.variance() * self.units
        }
    }

    /// Student's interval for a mean that lies between 0 and `most`.
    pub fn mean(&self, most: f64) -> Estimate {
        let value = self.value().clamp(0.0, most);
        let half = if self.units < 2.0 {
            most
        } else {
            student(self.units - 1.0) * self.variance().sqrt()
        };
        Estimate {
            value,
            low: (value - half).max(0.0),
            high: (value + half).min(most),
        }
    }

    /// The interval for a proportion: Clopper and Pearson's, for the number of independent trials
    /// that would give the variance seen. With no errors, all of a unit's symbols count as one.
    pub fn proportion(&self) -> Estimate {
        let value = self.value();
        let trials = if self.units < 2.0 || self.m == self.units || value == 0.0 || value == 1.0 {
            self.units
        } else {
            let effective = (value * (1.0 - value) / self.variance()).min(self.m);
            (effective * (Z / student(self.units - 1.0)).powi(2)).max(self.units)
        };
        let hits = value * trials;
        let misses = (1.0 - value) * trials;
        let low = if hits > 0.0 {
            beta_quantile(hits, misses + 1.0, TAIL)
        } else {
            0.0
        };
        let high = if misses > 0.0 {
            beta_quantile(hits + 1.0, misses, 1.0 - TAIL)
        } else {
            1.0
        };
        Estimate { value, low, high }
    }
}

/// What two [`Ratio`]s over the same units need besides their own sums to be compared.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
pub(super) struct Pairing {
    /// The sum of the products of the two amounts.
    xy: f64,
    /// The units in which the two differed.
    discordant: f64,
}

impl Pairing {
    /// With fewer differences than this, their spread says too little.
    const FEWEST: f64 = 5.0;

    pub fn add(&mut self, x: Amount, y: Amount) {
        self.xy += x.value * y.value;
        self.discordant += f64::from(x.value * y.size != y.value * x.size);
    }

    pub fn merge(&mut self, other: &Self) {
        self.xy += other.xy;
        self.discordant += other.discordant;
    }

    /// Fieller's interval for the value of `x` over that of `y`, if the counts can support one.
    pub fn quotient(&self, x: &Ratio, y: &Ratio) -> Option<Estimate> {
        if self.discordant < Self::FEWEST || x.x <= 0.0 || y.x <= 0.0 {
            return None;
        }
        // The interval holds each r for which the mean of x - r y could be zero.
        let weight = student(self.discordant - 1.0).powi(2) * x.units / (x.units - 1.0);
        let term = |product: f64, squares: f64| product - weight * (squares - product / x.units);
        let a = term(y.x * y.x, y.xx);
        let b = term(x.x * y.x, self.xy);
        let c = term(x.x * x.x, x.xx);
        let root = (b * b - a * c).max(0.0).sqrt();
        let scale = y.m / x.m;
        (a > 0.0).then(|| Estimate {
            value: x.value() / y.value(),
            low: scale * ((b - root) / a).max(0.0),
            high: scale * (b + root) / a,
        })
    }
}

/// The 97.5% point of Student's t distribution.
fn student(freedom: f64) -> f64 {
    if freedom > 1000.0 {
        return Z + (Z * Z * Z + Z) / (4.0 * freedom);
    }
    (freedom * (1.0 / beta_quantile(freedom / 2.0, 0.5, 2.0 * TAIL) - 1.0)).sqrt()
}

/// The `TAIL` or `1 - TAIL` point of a beta distribution, or any other for small parameters.
fn beta_quantile(a: f64, b: f64, probability: f64) -> f64 {
    // The continued fraction behind `beta_reg` loses accuracy for huge parameters. By then the
    // distribution is normal, or a scaled gamma that a smaller b gives just as well.
    const HUGE: f64 = 1e9;
    if a.min(b) > 1e4 {
        let total = a + b;
        let mean = a / total;
        let skew = (Z * Z - 1.0) * (1.0 - 2.0 * mean) / (3.0 * total);
        return mean
            + Z.copysign(probability - 0.5) * (mean * (1.0 - mean) / (total + 1.0)).sqrt()
            + skew;
    }
    if b > HUGE {
        return beta_quantile(a, HUGE, probability) * (HUGE + a) / (b + a);
    }
    if a > HUGE {
        return 1.0 - beta_quantile(b, a, 1.0 - probability);
    }
    // Bisect the logarithm, since `inv_beta_reg` can hang on rare events.
    let mut low = -700.0f64;
    let mut high = 0.0f64;
    for _ in 0..60 {
        let middle = (low + high) / 2.0;
        if beta_reg(a, b, middle.exp()) < probability {
            low = middle
        } else {
            high = middle
        }
    }
    high.exp()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{Purpose, below, generator};

    fn binomial(hits: f64, trials: f64) -> Estimate {
        Ratio {
            units: trials,
            x: hits,
            m: trials,
            xx: hits,
            xm: hits,
            mm: trials,
        }
        .proportion()
    }

    fn close(found: f64, expected: f64) -> bool {
        (found / expected - 1.0).abs() < 1e-3
    }

    #[test]
    fn single_trials_give_the_clopper_pearson_interval() {
        let tenth = binomial(10.0, 100.0);
        assert!(
            close(tenth.low, 0.049_005) && close(tenth.high, 0.176_223),
            "{tenth:?}"
        );
        for trials in [1e7, 1e13] {
            // The Poisson limits for one event.
            let rare = binomial(1.0, trials);
            assert!(
                close(rare.low * trials, 0.025_318) && close(rare.high * trials, 5.571_6),
                "{rare:?}"
            );
        }
        let none = binomial(0.0, 50.0);
        assert!(none.low == 0.0 && close(none.high, 1.0 - TAIL.powf(1.0 / 50.0)));
    }

    #[test]
    fn the_normal_approximation_joins_the_exact_quantile() {
        let exact = beta_quantile(1e4, 1e6, TAIL);
        let normal = beta_quantile(1e4 + 1e-6, 1e6, TAIL);
        assert!((exact / normal - 1.0).abs() < 1e-5, "{exact} {normal}");
    }

    #[test]
    fn student_matches_its_table() {
        assert!(
            close(student(1.0), 12.706)
                && close(student(10.0), 2.228)
                && close(student(5000.0), 1.9604)
        );
    }

    #[test]
    fn bursts_are_covered_nineteen_times_in_twenty() {
        const RUNS: u64 = 1000;
        // One frame in ten has a burst of 1 to 39 errors among its 100 symbols.
        let covered = (0..RUNS).filter(|&run| {
            let rng = &mut generator(1, Purpose::Message, run);
            let mut ratio = Ratio::default();
            for _ in 0..300 {
                let errors = if below(rng, 10) == 0 {
                    1 + below(rng, 39)
                } else {
                    0
                };
                ratio.add(errors as f64, 100.0);
            }
            let estimate = ratio.proportion();
            (estimate.low..=estimate.high).contains(&0.02)
        });
        let share = covered.count() as f64 / RUNS as f64;
        assert!(
            (share - 0.96).abs() < 4.0 * (0.96 * 0.04 / RUNS as f64).sqrt(),
            "{share}"
        );
    }
}
