//! Scales on which an error rate is nearly a straight line in the logarithm of the noise.

use super::{Estimate, Measure, deviations};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum ErrorScale {
    /// For frames, whose waterfall is close to a normal distribution function.
    Probit,
    /// For symbols, whose errors follow a power of the noise.
    Logarithm,
}

impl ErrorScale {
    pub fn of(measure: Measure) -> Option<Self> {
        match measure {
            Measure::Fer => Some(Self::Probit),
            Measure::Ser => Some(Self::Logarithm),
            Measure::Rate | Measure::JointRate => None,
        }
    }

    pub fn apply(self, error_rate: f64) -> f64 {
        match self {
            Self::Probit => -deviations(error_rate.clamp(0.0, 1.0)),
            Self::Logarithm => error_rate.ln(),
        }
    }

    /// The greatest rise between two points that is still taken to be straight.
    fn longest_step(self) -> f64 {
        match self {
            Self::Probit => 2.2,
            Self::Logarithm => 3.5,
        }
    }

    /// The noise at which the line between two measurements reaches `level`, if it does and they are
    /// near enough. Its interval is theirs, carried along that line.
    pub fn crossing(
        self,
        [(from, before), (to, after)]: [(f64, Estimate); 2],
        level: f64,
    ) -> Option<Estimate> {
        let rise = self.apply(after.value) - self.apply(before.value);
        let share = (self.apply(level) - self.apply(before.value)) / rise;
        let is_between = rise > 0.0 && rise <= self.longest_step() && (0.0..=1.0).contains(&share);
        let place = |end: fn(Estimate) -> f64| {
            let there = (1.0 - share) * self.apply(end(before)) + share * self.apply(end(after));
            from * (to / from).powf(share - (there - self.apply(level)) / rise)
        };
        let crossing = Estimate {
            value: place(|rate| rate.value),
            low: place(|rate| rate.high),
            high: place(|rate| rate.low),
        };
        (is_between && from < to && crossing.low > 0.0 && crossing.high.is_finite())
            .then_some(crossing)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The error rate p², known to within a factor of 1.21.
    fn square(p: f64) -> (f64, Estimate) {
        let value = p * p;
        (
            p,
            Estimate {
                value,
                low: value / 1.21,
                high: value * 1.21,
            },
        )
    }

    #[test]
    fn a_power_law_is_crossed_exactly_and_its_interval_is_carried_over() {
        let found = ErrorScale::Logarithm
            .crossing([square(0.05), square(0.2)], 0.01)
            .unwrap();
        for (found, expected) in [
            (found.value, 0.1),
            (found.low, 0.1 / 1.1),
            (found.high, 0.11),
        ] {
            assert!((found - expected).abs() < 1e-12, "{found}");
        }
    }

    #[test]
    fn nothing_is_extrapolated_nor_drawn_through_a_wide_gap_or_a_zero() {
        let crossing = |from, to| ErrorScale::Logarithm.crossing([square(from), square(to)], 0.01);
        assert_eq!(
            [
                crossing(0.12, 0.2),
                crossing(0.01, 0.2),
                crossing(0.0, 0.11)
            ],
            [None; 3]
        );
    }
}
