//! A braided code alone, with BPSK over a Gaussian channel, as in Zhu et al.

use std::collections::VecDeque;
use std::f32::consts::TAU;
use std::ops::Range;

use rand::{Rng, RngExt};
use serde::{Deserialize, Serialize};

use super::interval::Ratio;
use super::sampler::{Conditions, Extent, Sampler, Sum};
use super::{Bursts, Estimate, Simulation};
use crate::error::{Result, refuse};
use crate::outer::{BraidedCode, BraidedEncoder, WindowDecoder};
use crate::random::{self, Generator, Purpose};

/// The counts of a braided code over a Gaussian channel. Intervals are 95%, with the stream as their unit.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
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
}

impl Sum for AwgnCounts {
    fn extent(&self) -> Extent {
        Extent {
            units: self.streams,
            frames: self.blocks,
            frame_errors: self.block_errors(),
        }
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
        self.sample(&AwgnSampler::new(code, decibels)?, None, &mut |_, _| {})
    }
}

#[derive(Debug, Clone)]
pub(crate) struct AwgnSampler {
    code: BraidedCode,
    variance: f32,
}

impl AwgnSampler {
    pub fn new(code: &BraidedCode, decibels: f64) -> Result<Self> {
        if !(-20.0..=40.0).contains(&decibels) {
            return refuse(
                format!("an Eb/N0 of {decibels} dB is out of range"),
                "choose one from -20 to 40",
            );
        }
        // Each bit sent has a third of the energy of a message bit.
        let variance = (1.5 / 10f64.powf(decibels / 10.0)) as f32;
        Ok(Self {
            code: code.clone(),
            variance,
        })
    }

    /// The likelihood ratio of each bit after the channel. Bit 1 is sent as +1.
    fn transmit(&self, bits: &[u8], noise: &mut Generator) -> Vec<f32> {
        let mut ratios = Vec::with_capacity(bits.len());
        for pair in bits.chunks_exact(2) {
            // Box and Muller's method gives two draws at once.
            let radius = (2.0 * self.variance * random::exponential(noise) as f32).sqrt();
            let (sine, cosine) = (TAU * noise.random::<f32>()).sin_cos();
            for (&bit, draw) in pair.iter().zip([sine, cosine]) {
                let received = 2.0 * f32::from(bit) - 1.0 + radius * draw;
                ratios.push((2.0 * received / self.variance).exp());
            }
        }
        ratios
    }

    /// One stream. It runs on past the blocks that count, so that each of those has a full window.
    fn stream(&self, blocks: Range<u64>, conditions: Conditions) -> Result<AwgnCounts> {
        let code = &self.code;
        let messages = &mut random::generator(conditions.seed, Purpose::Message, blocks.start);
        let noise = &mut random::generator(conditions.seed, Purpose::Channel, blocks.start);
        let mut encoder = BraidedEncoder::new(code);
        let mut decoder = WindowDecoder::new(code);
        let mut starts_chain = true;
        let mut in_flight = VecDeque::new();
        let mut counts = AwgnCounts {
            streams: 1,
            ..AwgnCounts::default()
        };
        let mut bit_errors = 0;
        let mut block_errors = 0;
        let mut iterations = 0;
        while counts.blocks < blocks.end - blocks.start
            && (counts.blocks == 0 || !conditions.clock.expired())
        {
            conditions.deadline.check("decoding a block")?;
            let Some(decision) = decoder.decide() else {
                let message: Vec<u8> = (0..code.dimension())
                    .map(|_| (messages.next_u64() >> 63) as u8)
                    .collect();
                decoder.push(
                    &self.transmit(&encoder.encode(&message)?, noise),
                    starts_chain,
                )?;
                starts_chain = false;
                in_flight.push_back(message);
                continue;
            };
            let sent = in_flight.pop_front().unwrap_or_default();
            let wrong = sent
                .iter()
                .zip(&decision.message)
                .filter(|(sent, decided)| sent != decided)
                .count();
            bit_errors += wrong;
            block_errors += usize::from(wrong > 0);
            iterations += decision.iterations;
            counts.blocks += 1;
            counts.windows += decision.window as u64;
            counts.bursts.record(wrong > 0);
            if decision.resynchronise {
                encoder = BraidedEncoder::new(code);
                starts_chain = true;
                counts.resynchronisations += 1;
            }
        }
        let blocks = counts.blocks as f64;
        counts
            .bit_errors
            .add(bit_errors as f64, blocks * code.dimension() as f64);
        counts.block_errors.add(block_errors as f64, blocks);
        counts.iterations.add(iterations as f64, blocks);
        Ok(counts)
    }
}

impl Sampler for AwgnSampler {
    type Counts = AwgnCounts;
    type Unit = AwgnCounts;

    fn has_streams(&self) -> bool {
        true
    }

    fn empty(&self) -> AwgnCounts {
        AwgnCounts::default()
    }

    fn worker(&self, conditions: Conditions) -> impl FnMut(Range<u64>) -> Result<AwgnCounts> {
        move |blocks| self.stream(blocks, conditions)
    }

    fn add(counts: &mut AwgnCounts, stream: AwgnCounts) {
        counts.merge(&stream);
    }
}
