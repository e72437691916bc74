//! Fidelity: the share of word boundaries at which the drift is found exactly (Davey and MacKay,
//! appendix A; Briffa 2014, section 8.1).
//!
//! The start of each frame is known and its end is not. Each is decoded twice: alone, and with as
//! many symbols again as look-ahead. Where the two agree, more look-ahead would gain nothing.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::interval::Ratio;
use super::sampler::{Conditions, Extent, Sampler, Sum};
use super::trial::{random_message, seeded};
use super::{Estimate, Simulation};
use crate::channel::{Channel, ChannelModel, Transmission};
use crate::code::Bits;
use crate::codec::{System, calibration};
use crate::error::Result;
use crate::inner::{Boundary, Decoder, Frame};

/// A look-ahead is enough if a long one changes no more than this share of the right estimates.
const CHANGED: f64 = 0.05;

/// The word boundaries of the example, counted back from the end of the frame.
const EXAMPLE: usize = 300;

/// How the drift is estimated.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Estimator {
    /// The likeliest drift at each boundary, with no look-ahead.
    SumProduct,
    /// The likeliest whole path, with no look-ahead.
    Viterbi,
    /// The likeliest drift at each boundary, with a look-ahead as long as the frame.
    LookAhead,
}

impl Estimator {
    pub(crate) const ALL: [Self; 3] = [Self::SumProduct, Self::Viterbi, Self::LookAhead];
}

/// The drift at one word boundary of one frame.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct BoundaryDrift {
    pub index: usize,
    pub truth: i64,
    pub viterbi: i64,
    /// Each drift that is likely enough to show, with its posterior.
    pub posterior: Vec<(i64, f32)>,
}

/// The fidelity of one inner code and decoder over one channel.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Fidelity {
    frames: u64,
    overall: [Ratio; 3],
    /// The frames in which each estimator was right, at the boundary after each symbol.
    hits: Vec<[u64; 3]>,
    /// The frames in which look-ahead made a wrong estimate right there, or a right one wrong.
    changes: Vec<u64>,
    /// The end of the first frame.
    pub(crate) example: Vec<BoundaryDrift>,
}

impl Fidelity {
    /// Measures the inner code and decoder of `system` on the current rayon pool.
    pub fn measure(system: &System, channel: Channel, frames: u64, seed: u64) -> Result<Self> {
        system.check_channel(channel)?;
        let sampler = FidelitySampler { system, channel };
        Simulation::new(seed)
            .frames(frames)
            .sample(&sampler, None, &mut |_, _| {})
    }

    /// The number of frames.
    pub fn frames(&self) -> u64 {
        self.frames
    }

    /// The fidelity over all boundaries, with its 95% interval.
    pub fn overall(&self, estimator: Estimator) -> Estimate {
        self.overall[estimator as usize].proportion()
    }

    /// The fidelity at the boundary after each symbol.
    pub fn by_position(&self, estimator: Estimator) -> Vec<f64> {
        self.hits
            .iter()
            .map(|hits| hits[estimator as usize] as f64 / self.frames as f64)
            .collect()
    }

    /// The shortest look-ahead beyond which a long one changes under 5% of the right estimates.
    /// `None` if that takes over half the frame, which is then too short to tell.
    pub fn suggested_lookahead(&self) -> Option<usize> {
        // Changes are counted both ways, since the net gain of look-ahead drowns in noise.
        let mut excess = vec![0.0];
        let mut sum = 0.0;
        for (hits, &changes) in self.hits.iter().zip(&self.changes).rev() {
            sum = sum + changes as f64 - CHANGED * hits[Estimator::LookAhead as usize] as f64;
            excess.push(sum);
        }
        // A span that widens with the distance from the end evens out the rest.
        let symbols = excess.len() - 1;
        let too_short = |&distance: &usize| {
            excess[(distance + distance / 2 + 1).min(symbols)] > excess[distance]
        };
        let enough = (0..=symbols / 2)
            .rfind(too_short)
            .map_or(0, |distance| distance + 1);
        (enough <= symbols / 2).then_some(enough)
    }
}

impl Sum for Fidelity {
    fn merge(&mut self, other: &Self) {
        self.frames += other.frames;
        for (overall, other) in self.overall.iter_mut().zip(&other.overall) {
            overall.merge(other);
        }
        let own = self.hits.iter_mut().flatten().chain(&mut self.changes);
        for (count, other) in own.zip(other.hits.iter().flatten().chain(&other.changes)) {
            *count += other;
        }
        self.example.extend_from_slice(&other.example);
    }

    fn extent(&self) -> Extent {
        Extent {
            units: self.frames,
            frames: self.frames,
            frame_errors: 0,
        }
    }
}

pub(crate) struct FidelitySampler<'a> {
    pub system: &'a System,
    pub channel: Channel,
}

impl Sampler for FidelitySampler<'_> {
    type Counts = Fidelity;
    type Unit = Fidelity;

    fn has_streams(&self) -> bool {
        false
    }

    fn empty(&self) -> Fidelity {
        let symbols = self.system.symbols();
        Fidelity {
            hits: vec![[0; 3]; symbols],
            changes: vec![0; symbols],
            ..Fidelity::default()
        }
    }

    fn worker(&self, conditions: Conditions) -> impl FnMut(Range<u64>) -> Result<Fidelity> {
        let mut decoder = self
            .system
            .inner_decoder()
            .with_deadline(conditions.deadline);
        let discount = calibration::discount(self.system, self.channel, conditions.deadline);
        move |frames| {
            self.frame(
                &mut decoder,
                discount.clone()?,
                conditions.seed,
                frames.start,
            )
        }
    }

    fn add(sum: &mut Fidelity, frame: Fidelity) {
        sum.merge(&frame);
    }
}

impl FidelitySampler<'_> {
    /// The fidelity of frame `number`.
    fn frame(
        &self,
        decoder: &mut Decoder,
        discount: f64,
        seed: u64,
        number: u64,
    ) -> Result<Fidelity> {
        let code = seeded(self.system.code(), seed, number);
        let symbols = self.system.symbols();
        let position = code.phase(self.system.position(number));
        // The stream goes on well past the look-ahead, so that its end gives nothing away.
        let message = random_message(3 * symbols + 100, code.q(), seed, number);
        let sent = &code.encode(&message, position)?;
        let input = Transmission {
            alphabet: code.alphabet(),
            sent,
            seed,
            frame: number,
        };
        let mut read = Bits::new();
        let mut truth = vec![0; message.len() + 1];
        ChannelModel::from(self.channel).draw(input, &mut read, &mut |letter, change| {
            truth[letter / code.n() + 1] += change
        })?;
        for boundary in 1..truth.len() {
            truth[boundary] += truth[boundary - 1];
        }

        let frame = |symbols| {
            let frame = Frame::new(&code, self.channel, symbols, &read);
            frame.map(|frame| frame.at(position).traced_openly().discounted(discount))
        };
        let likeliest =
            |boundaries: &[Boundary]| boundaries.iter().map(Boundary::likeliest).collect();
        let ample: Vec<usize> = likeliest(decoder.decode(&frame(2 * symbols)?)?.drifts());
        let alone = likeliest(decoder.decode(&frame(symbols)?)?.drifts());
        let viterbi = decoder.viterbi(&frame(symbols)?);

        let drift = |index: usize, position: usize| position as i64 - (index * code.n()) as i64;
        let mut found = Fidelity {
            frames: 1,
            ..Fidelity::default()
        };
        for index in 1..=symbols {
            let hits = [&alone, &viterbi, &ample]
                .map(|path| u64::from(drift(index, path[index]) == truth[index]));
            found
                .changes
                .push(hits[Estimator::SumProduct as usize] ^ hits[Estimator::LookAhead as usize]);
            found.hits.push(hits);
        }
        for (estimator, overall) in found.overall.iter_mut().enumerate() {
            let hits: u64 = found.hits.iter().map(|hits| hits[estimator]).sum();
            overall.add(hits as f64, symbols as f64);
        }
        if number == 0 {
            for index in symbols.saturating_sub(EXAMPLE)..=symbols {
                let likely = decoder.decoded().drifts()[index]
                    .shares()
                    .filter(|&(_, share)| share > 0.01);
                found.example.push(BoundaryDrift {
                    index,
                    truth: truth[index],
                    viterbi: drift(index, viterbi[index]),
                    posterior: likely
                        .map(|(position, share)| (drift(index, position), share))
                        .collect(),
                });
            }
        }
        Ok(found)
    }
}
