//! Channels that differ in one number, from clean to noisy.

use super::Parameter;
use crate::channel::{Channel, Readout};
use crate::code::Alphabet;
use crate::error::Result;

/// The least value that is tried, and the factor between tries until a place is bracketed.
const LEAST: f64 = 1e-7;
const STRIDE: f64 = 2.5;

/// Probabilities that are rounded to three digits still count as in proportion.
const ROUNDING: f64 = 0.01;

/// The channels that are `rest` but for the value of `parameter`.
#[derive(Debug, Clone)]
pub(crate) struct ChannelAxis {
    pub rest: Readout,
    pub parameter: Parameter,
}

impl ChannelAxis {
    /// All errors of `readout`, times a factor.
    pub fn scaling(readout: &Readout) -> Self {
        Self {
            rest: readout.clone(),
            parameter: Parameter::Noise,
        }
    }

    /// The axis that all of `channels` lie on, if they differ in their noise alone.
    pub fn through(channels: &[Readout]) -> Option<Self> {
        let parameter = Parameter::varied_in(channels.iter());
        let rest = channels
            .iter()
            .max_by(|a, b| parameter.of(a).total_cmp(&parameter.of(b)))?;
        let axis = Self {
            rest: rest.clone(),
            parameter,
        };
        let is_on_axis = |channel| {
            axis.at(parameter.of(channel))
                .is_ok_and(|found| found == *channel)
        };
        let is_scaled = |channel: &Readout| in_proportion(channel.mean(), rest.mean());
        match parameter {
            Parameter::Reads => None,
            Parameter::Noise => Some(axis),
            _ if channels.iter().all(is_on_axis) => Some(axis),
            _ => channels.iter().all(is_scaled).then(|| Self::scaling(rest)),
        }
    }

    pub fn at(&self, value: f64) -> Result<Readout> {
        self.parameter.set(&self.rest, value)
    }

    /// The nearest value to `value` that is worth trying.
    pub fn clamp(&self, value: f64, alphabet: Alphabet) -> f64 {
        value
            .max(LEAST)
            .min(self.parameter.most(&self.rest, alphabet))
    }

    /// Values from nearly clean to very noisy.
    pub fn overview(&self, alphabet: Alphabet) -> Vec<f64> {
        let mut values = match self.parameter {
            Parameter::Noise => vec![0.25, 0.5, 1.0, 2.0, 4.0],
            _ => vec![0.001, 0.003, 0.01, 0.03, 0.1, 0.2],
        };
        values.retain(|&value| self.clamp(value, alphabet) == value);
        values
    }

    /// Where channels become too noisy for something, to within a factor of `narrow`; or else the end of the axis.
    pub fn bisect(
        &self,
        alphabet: Alphabet,
        narrow: f64,
        is_too_noisy: &mut dyn FnMut(Readout) -> Result<bool>,
    ) -> Result<f64> {
        let start = if self.parameter == Parameter::Noise {
            1.0
        } else {
            0.03
        };
        let mut at = self.clamp(start, alphabet);
        let mut good = None;
        let mut bad = None;
        loop {
            if is_too_noisy(self.at(at)?)? {
                bad = Some(at);
            } else {
                good = Some(at);
            }
            let next = match (good, bad) {
                (Some(good), Some(bad)) if bad / good < narrow => return Ok((good * bad).sqrt()),
                (Some(good), Some(bad)) => (good * bad).sqrt(),
                (Some(_), None) => self.clamp(at * STRIDE, alphabet),
                _ => self.clamp(at / STRIDE, alphabet),
            };
            if next == at {
                return Ok(at);
            }
            at = next;
        }
    }
}

fn in_proportion(a: Channel, b: Channel) -> bool {
    let shares = |channel: Channel| {
        let errors = [channel.pi(), channel.pd(), channel.ps()];
        errors.map(|p| p / errors.iter().sum::<f64>())
    };
    shares(a)
        .into_iter()
        .zip(shares(b))
        .all(|(a, b)| (a - b).abs() <= ROUNDING)
}

/// `value` with so many significant digits.
pub(crate) fn significant(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn axis_of(channels: &[[f64; 3]]) -> Option<Parameter> {
        let readout = |&[pi, pd, ps]: &[f64; 3]| Channel::new(pi, pd, ps).unwrap().into();
        let readouts: Vec<Readout> = channels.iter().map(readout).collect();
        ChannelAxis::through(&readouts).map(|axis| axis.parameter)
    }

    #[test]
    fn channels_lie_on_an_axis_if_one_number_or_one_factor_tells_them_apart() {
        assert_eq!(
            axis_of(&[[0.1, 0.1, 0.01], [0.2, 0.2, 0.01]]),
            Some(Parameter::P)
        );
        assert_eq!(
            axis_of(&[[0.0, 0.1, 0.01], [0.0, 0.2, 0.01]]),
            Some(Parameter::Pd)
        );
        assert_eq!(
            axis_of(&[[0.01, 0.1, 0.02], [0.02, 0.2, 0.04]]),
            Some(Parameter::Noise)
        );
        assert_eq!(axis_of(&[[0.01, 0.1, 0.02], [0.02, 0.1, 0.04]]), None);
    }

    #[test]
    fn bisection_finds_a_place_or_the_end() {
        let axis = ChannelAxis {
            rest: Channel::symmetric(0.0).unwrap().into(),
            parameter: Parameter::P,
        };
        let find = |place: f64| {
            axis.bisect(Alphabet::Binary, 1.01, &mut |at| Ok(at.mean().pi() > place))
                .unwrap()
        };
        assert!((find(2e-4) / 2e-4 - 1.0).abs() < 0.01);
        assert_eq!([find(0.0), find(0.9)], [LEAST, 0.45]);
    }
}
