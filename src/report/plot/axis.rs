//! A plot axis that is linear or logarithmic, as the data decide.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use crate::measure::significant;

const MOST_TICKS: f64 = 6.5;
const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

#[derive(Debug, Clone)]
pub(super) struct Axis {
    pub label: String,
    /// The ends, as logarithms if the axis is logarithmic.
    low: f64,
    high: f64,
    pub logarithmic: bool,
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

    /// The axis, moved down if it would reach past `most`.
    pub fn below(self, most: f64) -> Self {
        let excess = (self.high - self.scale(most)).max(0.0);
        Self {
            low: self.low - excess,
            high: self.high - excess,
            ..self
        }
    }

    pub fn holds(&self, value: f64) -> bool {
        (self.low..=self.high).contains(&self.scale(value))
    }

    /// The values that get a label.
    pub fn ticks(&self) -> Vec<f64> {
        let span = self.high - self.low;
        if self.logarithmic && span < 2.1 {
            return self.decades(&[1, 2, 5], 1);
        }
        if self.logarithmic {
            return self.decades(&[1], (span / 9.0).ceil() as usize);
        }
        let unit = 10f64.powf((span / MOST_TICKS).log10().floor());
        let steps = [1.0, 2.0, 5.0].map(|multiple| multiple * unit);
        let step = steps
            .into_iter()
            .find(|step| span / step <= MOST_TICKS)
            .unwrap_or(10.0 * unit);
        let multiples = (self.low / step).ceil() as i64..=(self.high / step).floor() as i64;
        multiples.map(|multiple| multiple as f64 * step).collect()
    }

    /// The values between them that get a faint line.
    pub fn minor_ticks(&self) -> Vec<f64> {
        if self.logarithmic && self.high - self.low < 8.0 {
            self.decades(&[1, 2, 3, 4, 5, 6, 7, 8, 9], 1)
        } else {
            Vec::new()
        }
    }

    /// How a tick is written: as a decimal, or as a factor, which is empty for 1, and a power of ten.
    pub fn tick_label(&self, value: f64) -> (String, Option<i32>) {
        // Rounding removes the noise of computed multiples, such as 0.30000000000000004.
        let value = significant(value, 7);
        let has_powers = self
            .ticks()
            .iter()
            .any(|&tick| tick != 0.0 && !(0.99e-3..1e6).contains(&tick.abs()));
        if !has_powers || value == 0.0 || value == 1.0 {
            return (value.to_string(), None);
        }
        let exponent = (value.abs().log10() + 1e-9).floor() as i32;
        let factor = significant(value / 10f64.powi(exponent), 7);
        (
            if factor == 1.0 {
                String::new()
            } else {
                factor.to_string()
            },
            Some(exponent),
        )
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
        if hint.weight().allow_light_points() {
            self.minor_ticks()
        } else {
            self.ticks()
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
    fn format_ext(&self, value: &f64) -> String {
        let (factor, Some(exponent)) = self.tick_label(*value) else {
            return self.tick_label(*value).0;
        };
        let raised = |sign: char| {
            sign.to_digit(10)
                .map_or('⁻', |digit| RAISED[digit as usize])
        };
        let times = if factor.is_empty() { "" } else { "×" };
        format!(
            "{factor}{times}10{}",
            String::from_iter(exponent.to_string().chars().map(raised))
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(values: &[f64]) -> Vec<String> {
        let axis = Axis::spanning("", values, true);
        axis.ticks()
            .iter()
            .map(|tick| axis.format_ext(tick))
            .collect()
    }

    #[test]
    fn a_logarithmic_axis_ignores_zeros_and_writes_all_its_ticks_one_way() {
        assert_eq!(
            labels(&[0.0, 1e-4, 1.0]),
            ["1", "10⁻¹", "10⁻²", "10⁻³", "10⁻⁴"]
        );
        assert_eq!(labels(&[0.01, 0.1]), ["0.1", "0.01", "0.02", "0.05"]);
        assert_eq!(
            labels(&[2e-4, 2e-3]),
            ["10⁻³", "2×10⁻³", "2×10⁻⁴", "5×10⁻⁴"]
        );
    }
}
