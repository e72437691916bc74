//! Fidelity: the share of word boundaries at which the drift is found exactly (Davey and MacKay,
//! appendix A; Briffa 2014, section 8.1).
//!
//! The start of each frame is known and its end is not. Each is decoded twice: alone, and with as
//! many symbols again as look-ahead. Where the two agree, more look-ahead would gain nothing.

use std::ops::ControlFlow;

use super::Estimate;
use super::interval::Ratio;
use crate::channel::{Channel, ChannelModel, Transmission};
use crate::code::{Bits, Symbol};
use crate::codec::{System, calibration};
use crate::deadline::Deadline;
use crate::error::{ErrorKind, Result};
use crate::inner::{Boundary, Decoder, Frame};
use crate::parallel::{Clock, fold_in_order};
use crate::random::{self, Purpose};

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

/// One word boundary of one frame.
#[derive(Debug, Clone)]
pub(crate) struct Sighting {
    pub index: usize,
    pub truth: i64,
    pub viterbi: i64,
    /// Each drift that is likely enough to show, with its posterior.
    pub posterior: Vec<(i64, f32)>,
}

/// The fidelity of one inner code and decoder over one channel.
#[derive(Debug, Clone)]
pub struct Fidelity {
    frames: u64,
    overall: [Ratio; 3],
    /// The frames in which each estimator was right, at the boundary after each symbol.
    hits: Vec<[u64; 3]>,
    /// The frames in which look-ahead made a wrong estimate right there, or a right one wrong.
    changes: Vec<u64>,
    /// The end of the first frame.
    pub(crate) example: Vec<Sighting>,
}

impl Fidelity {
    /// Measures the inner code and decoder of `system` on the current rayon pool.
    pub fn measure(system: &System, channel: Channel, frames: u64, seed: u64) -> Result<Self> {
        Self::measure_observed(
            system,
            channel,
            (frames, Clock::start(None), Deadline::NEVER),
            seed,
            |_| {},
        )
    }

    /// As [`Fidelity::measure`], within a time limit too, showing `observe` the share that is done.
    pub(crate) fn measure_observed(
        system: &System,
        channel: Channel,
        (frames, clock, deadline): (u64, Clock, Deadline),
        seed: u64,
        observe: impl Fn(f64) + Sync,
    ) -> Result<Self> {
        system.check_channel(channel)?;
        let (hits, changes) = (vec![[0; 3]; system.symbols()], vec![0; system.symbols()]);
        let (mut sum, mut failure) = (
            Self {
                frames: 0,
                overall: Default::default(),
                hits,
                changes,
                example: Vec::new(),
            },
            None,
        );
        let discount = calibration::discount(system, channel, deadline)?;
        let worker = || {
            let mut decoder = system.inner_decoder().with_deadline(deadline);
            move |number: u64| {
                (number == 0 || number < frames && !clock.expired())
                    .then(|| trial(system, (channel, discount), (seed, number), &mut decoder))
            }
        };
        fold_in_order(worker, |trial| {
            let Ok((hits, example)) = trial.map_err(|error| failure = Some(error)) else {
                return ControlFlow::Break(());
            };
            for kind in 0..3 {
                sum.overall[kind].add((
                    hits.iter().filter(|hit| hit[kind]).count() as f64,
                    hits.len() as f64,
                ));
                sum.hits
                    .iter_mut()
                    .zip(&hits)
                    .for_each(|(sum, hit)| sum[kind] += u64::from(hit[kind]));
            }
            sum.changes
                .iter_mut()
                .zip(&hits)
                .for_each(|(sum, [alone, _, ample])| *sum += u64::from(alone != ample));
            sum.example.extend(example);
            sum.frames += 1;
            observe((sum.frames as f64 / frames as f64).max(clock.fraction()));
            ControlFlow::Continue(())
        });
        match failure {
            Some(error) if error.kind() != ErrorKind::OutOfTime || sum.frames == 0 => Err(error),
            _ => Ok(sum),
        }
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
        for (hits, &changes) in self.hits.iter().zip(&self.changes).rev() {
            excess.push(
                excess[excess.len() - 1] + changes as f64
                    - CHANGED * hits[Estimator::LookAhead as usize] as f64,
            );
        }
        // A span that widens with the distance from the end evens out the rest.
        let (symbols, half) = (self.hits.len(), self.hits.len() / 2);
        let too_short = |&distance: &usize| {
            excess[(distance + distance / 2 + 1).min(symbols)] > excess[distance]
        };
        Some(
            (0..=half)
                .rfind(too_short)
                .map_or(0, |distance| distance + 1),
        )
        .filter(|&distance| distance <= half)
    }
}

/// Whether each estimator is right at each boundary of one frame, and for the first frame the example.
fn trial(
    system: &System,
    (channel, discount): (Channel, f64),
    (seed, number): (u64, u64),
    decoder: &mut Decoder,
) -> Result<(Vec<[bool; 3]>, Vec<Sighting>)> {
    let code = system
        .code()
        .clone()
        .with_seed(random::hash(seed, Purpose::SimulatedCode, number));
    let (symbols, n, rng) = (
        system.symbols(),
        code.n(),
        &mut random::generator(seed, Purpose::Message, number),
    );
    let position = code.phase(system.position(number));
    // The stream goes on well past the look-ahead, so that its end gives nothing away.
    let message: Vec<Symbol> = (0..3 * symbols + 100)
        .map(|_| random::below(rng, code.q()) as Symbol)
        .collect();
    let (mut received, mut drifts) = (Bits::new(), vec![0; message.len() + 1]);
    let input = Transmission {
        alphabet: code.alphabet(),
        sent: &code.encode(&message, position)?,
        seed,
        frame: number,
    };
    channel.draw(input, &mut received, &mut |bit, change| {
        drifts[bit / n + 1] += change
    })?;
    (1..drifts.len()).for_each(|boundary| drifts[boundary] += drifts[boundary - 1]);

    let frame = |symbols: usize| {
        Frame::new(&code, channel, symbols, &received)
            .map(|frame| frame.at(position).traced_openly().discounted(discount))
    };
    let likeliest = |posteriors: &[Boundary]| {
        posteriors
            .iter()
            .map(Boundary::likeliest)
            .collect::<Vec<_>>()
    };
    let ample = likeliest(decoder.decode(&frame(2 * symbols)?)?.drifts());
    let alone = likeliest(decoder.decode(&frame(symbols)?)?.drifts());
    let paths = [alone, decoder.viterbi(&frame(symbols)?), ample];

    let drift = |index: usize, position: usize| position as i64 - (index * n) as i64;
    let hits = (1..=symbols).map(|index| {
        paths
            .each_ref()
            .map(|path| drift(index, path[index]) == drifts[index])
    });
    let sighting = |index: usize| {
        let likely = decoder.decoded().drifts()[index]
            .shares()
            .filter(|&(_, share)| share > 0.01);
        let posterior = likely
            .map(|(position, share)| (drift(index, position), share))
            .collect();
        Sighting {
            index,
            truth: drifts[index],
            viterbi: drift(index, paths[Estimator::Viterbi as usize][index]),
            posterior,
        }
    };
    let example = (symbols.saturating_sub(EXAMPLE)..=symbols)
        .filter(|_| number == 0)
        .map(sighting);
    Ok((hits.collect(), example.collect()))
}
