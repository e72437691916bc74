//! A plot axis that is linear or logarithmic, as the data decide.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

#[derive(Debug, Clone)]
pub(super) struct Axis {
    pub label: String,
    /// The ends, as logarithms if the axis is logarithmic.
    low: f64,
    high: f64,
    logarithmic: bool,
}

impl Axis {
    /// An axis that holds `values` with a margin. A logarithmic one ignores zeros.
    pub fn spanning(label: &str, values: &[f64], logarithmic: bool) -> Self {
        let axis = Self {
            label: label.to_owned(),
            low: 0.0,
            high: 1.0,
            logarithmic,
        };
        let scaled = values
            .iter()
            .map(|&value| axis.scale(value))
            .filter(|value| value.is_finite());
        let low = scaled.clone().reduce(f64::min).unwrap_or(-1.0);
        let high = scaled.reduce(f64::max).unwrap_or(0.0);
        let least = if logarithmic {
            0.8
        } else {
            (0.02 * high.abs()).max(1e-9)
        };
        let margin = (0.04 * (high - low)).max((least - (high - low)) / 2.0);
        Self {
            low: low - margin,
            high: high + margin,
            ..axis
        }
    }

    fn scale(&self, value: f64) -> f64 {
        if self.logarithmic {
            value.log10()
        } else {
            value
        }
    }

    /// The multiples of each power of ten that lie on a logarithmic axis.
    fn decades(&self, multiples: &[u32], every: usize) -> Vec<f64> {
        let exponents = (self.low.floor() as i32..=self.high.ceil() as i32)
            .rev()
            .step_by(every);
        let values = exponents.flat_map(|exponent| {
            multiples
                .iter()
                .map(move |&multiple| f64::from(multiple) * 10f64.powi(exponent))
        });
        values
            .filter(|value| self.range().contains(value))
            .collect()
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        let share = ((self.scale(*value) - self.low) / (self.high - self.low)).clamp(0.0, 1.0);
        from + (share * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let span = self.high - self.low;
        match (self.logarithmic, hint.weight().allow_light_points()) {
            (true, true) if span < 8.0 => self.decades(&[1, 2, 3, 4, 5, 6, 7, 8, 9], 1),
            (_, true) => Vec::new(),
            (true, false) if span < 2.5 => self.decades(&[1, 2, 5], 1),
            (true, false) => self.decades(&[1], (span / 9.0).ceil() as usize),
            (false, false) => {
                let unit = 10f64.powf((span / 7.0).log10().floor());
                let step = [1.0, 2.0, 5.0]
                    .map(|multiple| multiple * unit)
                    .into_iter()
                    .find(|step| span / step <= 7.0)
                    .unwrap_or(10.0 * unit);
                ((self.low / step).ceil() as i64..=(self.high / step).floor() as i64)
                    .map(|k| k as f64 * step)
                    .collect()
            }
        }
    }

    fn range(&self) -> Range<f64> {
        if self.logarithmic {
            10f64.powf(self.low)..10f64.powf(self.high)
        } else {
            self.low..self.high
        }
    }
}

impl ValueFormatter<f64> for Axis {
    fn format(value: &f64) -> String {
        // Rounding removes the noise of computed multiples, such as 0.30000000000000004.
        let rounded: f64 = format!("{value:.6e}").parse().unwrap_or(*value);
        if rounded != 0.0 && rounded.abs() < 1e-3 {
            format!("{rounded:e}")
        } else {
            rounded.to_string()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_logarithmic_axis_ignores_zeros_and_marks_its_decades() {
        let axis = Axis::spanning("", &[0.0, 1e-4, 0.2], true);
        let marks = axis.key_points(plotters::coord::ranged1d::BoldPoints(10));
        let labels: Vec<String> = marks.iter().map(Axis::format).collect();
        assert_eq!(labels, ["0.1", "0.01", "0.001", "1e-4"]);
    }
}
