//! A braided code alone, with BPSK over a Gaussian channel, as in Zhu et al.

use std::collections::VecDeque;
use std::f32::consts::TAU;
use std::ops::{ControlFlow, Range};

use rand::{Rng, RngExt};

use super::interval::Ratio;
use super::{Bursts, Estimate, Simulation};
use crate::deadline::Deadline;
use crate::error::{Error, ErrorKind, Result};
use crate::outer::{BraidedCode, BraidedEncoder, WindowDecoder};
use crate::parallel::{Clock, fold_in_order};
use crate::random::{self, Purpose};

/// The counts of a braided code over a Gaussian channel. Intervals are 95%, with the stream as their unit.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct AwgnCounts {
    streams: u64,
    blocks: u64,
    bit_errors: Ratio,
    block_errors: Ratio,
    iterations: Ratio,
    windows: u64,
    resynchronisations: u64,
    bursts: Bursts,
}

impl AwgnCounts {
    /// The number of independent streams.
    pub fn streams(&self) -> u64 {
        self.streams
    }

    /// The number of blocks.
    pub fn blocks(&self) -> u64 {
        self.blocks
    }

    /// The number of blocks with a wrong bit.
    pub fn block_errors(&self) -> u64 {
        self.block_errors.total() as u64
    }

    /// The bit error rate.
    pub fn ber(&self) -> Estimate {
        self.bit_errors.proportion()
    }

    /// The block error rate.
    pub fn bler(&self) -> Estimate {
        self.block_errors.proportion()
    }

    /// The mean number of horizontal iterations for a block.
    pub fn iterations(&self) -> Estimate {
        self.iterations.mean(f64::INFINITY)
    }

    /// The mean size of the window.
    pub fn mean_window(&self) -> f64 {
        self.windows as f64 / self.blocks.max(1) as f64
    }

    /// How often the encoder was asked to start a new chain.
    pub fn resynchronisations(&self) -> u64 {
        self.resynchronisations
    }

    /// The runs of wrong blocks.
    pub fn bursts(&self) -> &Bursts {
        &self.bursts
    }

    fn merge(&mut self, other: &Self) {
        self.streams += other.streams;
        self.blocks += other.blocks;
        self.bit_errors.merge(&other.bit_errors);
        self.block_errors.merge(&other.block_errors);
        self.iterations.merge(&other.iterations);
        self.windows += other.windows;
        self.resynchronisations += other.resynchronisations;
        self.bursts.merge(&other.bursts);
    }
}

impl Simulation {
    /// Simulates `code` at an Eb/N0 of `decibels`, from -20 to 40. A block counts as a frame, and
    /// every code of one block size meets the same messages and noise.
    pub fn run_awgn(&self, code: &BraidedCode, decibels: f64) -> Result<AwgnCounts> {
        self.run_awgn_observed(code, decibels, |_, _| {})
    }

    /// As [`Simulation::run_awgn`], showing `observe` the counts so far and the share of the work done.
    pub(crate) fn run_awgn_observed(
        &self,
        code: &BraidedCode,
        decibels: f64,
        observe: impl Fn(&AwgnCounts, f64) + Sync,
    ) -> Result<AwgnCounts> {
        check_decibels(decibels)?;
        let (plan, mut sum, mut failure) = (self.plan_for(true), AwgnCounts::default(), None);
        // Each bit sent has a third of the energy of a message bit.
        let variance = 1.5 / 10f64.powf(decibels / 10.0);
        let worker = || {
            move |turn: u64| {
                Some(stream(
                    code,
                    variance as f32,
                    self.seed(),
                    plan.frames_of(turn)?,
                    plan.clock,
                    self.deadline,
                ))
            }
        };
        fold_in_order(worker, |counts| {
            let Ok(counts) = counts.map_err(|error| failure = Some(error)) else {
                return ControlFlow::Break(());
            };
            sum.merge(&counts);
            let done = plan.share_done(sum.blocks, sum.block_errors(), sum.streams);
            observe(&sum, done);
            if done < 1.0 {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        });
        match failure {
            Some(error) if error.kind() != ErrorKind::OutOfTime || sum.blocks == 0 => Err(error),
            _ => Ok(sum),
        }
    }
}

pub(crate) fn check_decibels(decibels: f64) -> Result<()> {
    if (-20.0..=40.0).contains(&decibels) {
        return Ok(());
    }
    Err(Error::input(
        format!("an Eb/N0 of {decibels} dB is out of range"),
        "choose one from -20 to 40",
    ))
}

/// One stream. It runs on past the blocks that count, so that each of those has a full window.
fn stream(
    code: &BraidedCode,
    variance: f32,
    seed: u64,
    blocks: Range<u64>,
    clock: Clock,
    deadline: Deadline,
) -> Result<AwgnCounts> {
    let (mut encoder, mut decoder) = (BraidedEncoder::new(code), WindowDecoder::new(code));
    let [messages, noise] = &mut [Purpose::Message, Purpose::Channel]
        .map(|purpose| random::generator(seed, purpose, blocks.start));
    let (mut counts, mut in_flight, mut starts_chain) =
        (AwgnCounts::default(), VecDeque::new(), true);
    let (mut bit_errors, mut block_errors, mut iterations) = (0, 0, 0);
    while counts.blocks < blocks.end - blocks.start && (counts.blocks == 0 || !clock.expired()) {
        deadline.check("decoding a block")?;
        let Some(decision) = decoder.decide() else {
            let message: Vec<u8> = (0..code.dimension())
                .map(|_| (messages.next_u64() >> 63) as u8)
                .collect();
            let ratios = |pair: &[u8; 2]| {
                // Box and Muller's method gives two draws at once. Bit 1 is sent as +1.
                let radius = (2.0 * variance * random::exponential(noise) as f32).sqrt();
                let (sine, cosine) = (TAU * noise.random::<f32>()).sin_cos();
                [(pair[0], sine), (pair[1], cosine)].map(|(bit, draw)| {
                    (2.0 * (2.0 * f32::from(bit) - 1.0 + radius * draw) / variance).exp()
                })
            };
            let received: Vec<f32> = encoder
                .encode(&message)?
                .as_chunks()
                .0
                .iter()
                .flat_map(ratios)
                .collect();
            decoder.push(&received, std::mem::take(&mut starts_chain))?;
            in_flight.push_back(message);
            continue;
        };
        let sent = in_flight.pop_front().unwrap_or_default();
        let wrong = sent
            .iter()
            .zip(&decision.message)
            .filter(|(sent, decided)| sent != decided)
            .count();
        (bit_errors, block_errors) = (bit_errors + wrong, block_errors + usize::from(wrong > 0));
        iterations += decision.iterations;
        counts.blocks += 1;
        counts.windows += decision.window as u64;
        counts.bursts.record(wrong > 0);
        if decision.resynchronise {
            (encoder, starts_chain) = (BraidedEncoder::new(code), true);
            counts.resynchronisations += 1;
        }
    }
    let blocks = counts.blocks as f64;
    counts
        .bit_errors
        .add((bit_errors as f64, blocks * code.dimension() as f64));
    counts.block_errors.add((block_errors as f64, blocks));
    counts.iterations.add((iterations as f64, blocks));
    Ok(AwgnCounts {
        streams: 1,
        ..counts
    })
}
