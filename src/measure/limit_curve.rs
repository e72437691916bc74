//! The limit as a curve: what the best code of a rate and a length could do as the noise grows.

use super::channel_axis::{ChannelAxis, significant};
use super::limit::{LimitSampler, deviations, tail};
use super::{Estimate, Limit, Parameter, Simulation};
use crate::channel::{Coordinates, Link};
use crate::code::Alphabet;
use crate::codec::System;
use crate::deadline::Deadline;
use crate::error::Result;

/// An anchor takes this fraction of the blocks that `limit` does, and a step of the bisection so many.
const BLOCKS_SHARE: u64 = 5;
const ROUGH_BLOCKS: u64 = 4;

/// The factor between anchors, and the most of them to either side.
const SPACING: f64 = 1.2;
const MOST_STEPS: usize = 8;

/// The margins, in standard deviations, that anchors reach: frame error rates of 0.84 and 1e-4.
const LEAST_MARGIN: f64 = -1.0;
const MOST_MARGIN: f64 = 3.7;

/// Nothing is drawn between anchors that are further apart than this factor.
const WIDEST_GAP: f64 = 1.6;
const SAMPLES_BETWEEN: u32 = 12;

/// The size of a code, as far as the limit goes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Load {
    pub alphabet: Alphabet,
    pub code_rate: f64,
    pub length: usize,
}

impl Load {
    pub fn of(system: &System) -> Self {
        Self {
            alphabet: system.code().alphabet(),
            code_rate: system.code_rate(),
            length: system.frame_length(),
        }
    }

    /// By how many standard deviations of one frame's information the channel's rate exceeds the code's.
    fn margin(self, information_rate: f64, dispersion: f64) -> f64 {
        (information_rate - self.code_rate) / (dispersion.max(1e-12) / self.length as f64).sqrt()
    }
}

/// The limit of one channel.
#[derive(Debug, Clone)]
pub(crate) struct Anchor {
    pub channel: Coordinates,
    pub alphabet: Alphabet,
    pub rate: Estimate,
    /// One block does not show it.
    pub dispersion: Option<f64>,
}

impl Anchor {
    pub fn new(channel: Coordinates, alphabet: Alphabet, limit: &Limit) -> Self {
        Self {
            channel,
            alphabet,
            rate: limit.rate(),
            dispersion: (limit.blocks() > 1).then(|| limit.dispersion()),
        }
    }
}

impl Simulation {
    /// A short measurement of the limit, as befits one point of a curve.
    pub(crate) fn anchor(&self, link: &Link, sampler: &LimitSampler) -> Result<Limit> {
        let blocks = LimitSampler::usual_blocks(link) / BLOCKS_SHARE;
        let limit = self.frames(blocks).sample(sampler, None, &mut |_, _| {})?;
        if limit.blocks() < blocks {
            return Err(Deadline::error("measuring the limit"));
        }
        Ok(limit)
    }

    /// The limits at those values of `axis` between which the normal approximation for `load` falls.
    /// All meet the same events, so the curve is smooth.
    pub(crate) fn trace_limit(
        &self,
        axis: &ChannelAxis,
        strand: Option<usize>,
        load: Load,
    ) -> Result<Vec<(f64, Limit)>> {
        let alphabet = load.alphabet;
        let link = |at: f64| axis.at(at).map(|readout| Link { readout, strand });
        let middle = axis.bisect(alphabet, SPACING, &mut |readout| {
            let sampler = LimitSampler::with_uniform_input(&Link { readout, strand }, alphabet)?;
            let rough = self
                .trial(ROUGH_BLOCKS)
                .sample(&sampler, None, &mut |_, _| {})?;
            Ok(rough.rate().value < load.code_rate)
        })?;
        let first_input = LimitSampler::with_best_input(&link(middle)?, alphabet, self)?;
        let mut anchors: Vec<(f64, Limit)> = Vec::new();
        for (start, factor) in [(middle, SPACING), (middle / SPACING, 1.0 / SPACING)] {
            let mut input = first_input.clone();
            for step in 0..MOST_STEPS {
                let at = axis.clamp(significant(start * factor.powi(step as i32), 3), alphabet);
                if anchors.iter().any(|anchor| anchor.0 == at) {
                    break;
                }
                let link = link(at)?;
                // The noisier the channel, the more the input matters.
                if factor > 1.0 && step > 0 {
                    input = LimitSampler::with_best_input(&link, alphabet, self)?;
                }
                let limit = self.anchor(&link, &input.over(link.readout.clone()))?;
                let margin = load.margin(limit.rate().value, limit.dispersion());
                anchors.push((at, limit));
                if factor > 1.0 && margin < LEAST_MARGIN || factor < 1.0 && margin > MOST_MARGIN {
                    break;
                }
            }
        }
        anchors.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(anchors)
    }
}

/// The normal approximation for one load, by interpolation between anchors.
pub(crate) struct LimitCurve {
    /// Each anchor's place and margin, in rising order of the place.
    margins: Vec<(f64, f64)>,
}

impl LimitCurve {
    pub fn new(anchors: &[Anchor], parameter: Parameter, load: Load) -> Self {
        let margin = |anchor: &Anchor| {
            Some((
                parameter.at(&anchor.channel),
                load.margin(anchor.rate.value, anchor.dispersion?),
            ))
        };
        let mut margins: Vec<_> = anchors.iter().filter_map(margin).collect();
        margins.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self { margins }
    }

    fn neighbours(&self) -> impl Iterator<Item = [(f64, f64); 2]> {
        let pairs = self.margins.windows(2).map(|pair| [pair[0], pair[1]]);
        pairs.filter(|[(from, _), (to, _)]| to / from < WIDEST_GAP)
    }

    /// The frame error rate at many places, in rising order of the place.
    pub fn frame_error_rates(&self) -> Vec<(f64, f64)> {
        let mut margins = self.margins.clone();
        for [(from, before), (to, after)] in self.neighbours() {
            for sample in 1..SAMPLES_BETWEEN {
                let share = f64::from(sample) / f64::from(SAMPLES_BETWEEN);
                margins.push((
                    from * (to / from).powf(share),
                    before + share * (after - before),
                ));
            }
        }
        margins.sort_by(|a, b| a.0.total_cmp(&b.0));
        margins
            .into_iter()
            .map(|(at, margin)| (at, tail(margin)))
            .collect()
    }

    /// The noise at which the frame error rate is `fer`. At one half, the information rate is the code's.
    pub fn noise_at(&self, fer: f64) -> Option<f64> {
        self.neighbours().find_map(|[(from, before), (to, after)]| {
            let share = (deviations(fer) - before) / (after - before);
            (0.0..=1.0)
                .contains(&share)
                .then(|| from * (to / from).powf(share))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::Channel;

    /// With substitutions alone, capacity and dispersion have closed forms.
    #[test]
    fn the_curve_of_the_binary_symmetric_channel_is_that_of_the_formulas() {
        let axis = ChannelAxis {
            rest: Channel::symmetric(0.0).unwrap().into(),
            parameter: Parameter::Ps,
        };
        let load = Load {
            alphabet: Alphabet::Binary,
            code_rate: 0.5,
            length: 1000,
        };
        let traced = Simulation::new(1).trace_limit(&axis, None, load).unwrap();
        let anchor = |(at, limit): &(f64, Limit)| {
            Anchor::new(axis.at(*at).unwrap().coordinates(), load.alphabet, limit)
        };
        let curve = LimitCurve::new(
            &Vec::from_iter(traced.iter().map(anchor)),
            Parameter::Ps,
            load,
        );
        for fer in [0.5, 0.01] {
            let p = curve.noise_at(fer).unwrap();
            let capacity = 1.0 + p * p.log2() + (1.0 - p) * (1.0 - p).log2();
            let dispersion = p * (1.0 - p) * ((1.0 - p) / p).log2().powi(2);
            // Over 80 blocks, the rate's error is 0.05 of a frame's deviation, and the deviation's is 8%.
            let tolerance = 3.0 * f64::hypot(0.05, 0.08 * deviations(fer));
            assert!(
                (load.margin(capacity, dispersion) - deviations(fer)).abs() < tolerance,
                "{fer}: {p}"
            );
        }
    }
}
