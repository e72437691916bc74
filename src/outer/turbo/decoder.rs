//! Iterative decoding, with one BCJR pass for each encoder in every iteration.
//!
//! A branch is named by the symbol that enters the registers. Its input and parities are that
//! symbol plus offsets that depend on the state alone, so all q branches of a state are one vector.

use std::array::from_fn;

use super::TurboCode;
use crate::error::Result;
use crate::outer::scheme::{BlockDecoder, BlockFormat, Pass, Scheme, check_input};
use crate::probabilities::Probabilities;
use crate::simd::dispatch;

/// No probability falls below this, so that products of five stay in range and can be divided again.
const FLOOR: f64 = 1e-30;

/// Decoding has converged when fewer wrong message symbols than this are expected.
const SURE: f64 = 1e-3;

/// A value for each pair of symbols.
type Square<const Q: usize> = [[f64; Q]; Q];

/// A decoder for one turbo code. It keeps its memory from frame to frame.
#[derive(Debug, Clone)]
pub struct TurboDecoder {
    code: TurboCode,
    /// The offsets of each state, whose number is q times its newer symbol plus its older one.
    offsets: Vec<[u8; 3]>,
    alphas: Vec<f64>,
    /// What each encoder's trellis says of each message symbol, which is the other's prior.
    exchanged: [Vec<f64>; 2],
    extrinsic: Probabilities,
    message: Vec<u8>,
}

impl TurboDecoder {
    /// A decoder for `code`.
    pub fn new(code: &TurboCode) -> Self {
        let q = code.field().size();
        let dimension = code.dimension();
        let offsets = (0..q * q).map(|state| code.offsets((state / q) as u8, (state % q) as u8));
        Self {
            code: code.clone(),
            offsets: offsets.collect(),
            alphas: vec![0.0; dimension * q * q],
            exchanged: from_fn(|_| vec![1.0; dimension * q]),
            extrinsic: Probabilities::default(),
            message: vec![0; dimension],
        }
    }

    /// Decodes from each symbol's probabilities, with at least one iteration. It stops, and returns
    /// true, once it expects under a thousandth of a wrong symbol in the message.
    pub fn decode(&mut self, input: &Probabilities, iterations: usize) -> Result<bool> {
        self.run(input, Pass::only(iterations))
    }

    /// The likeliest message after the last decoding.
    pub fn message(&self) -> &[u8] {
        &self.message
    }

    /// What the code says of each symbol after the last decoding, leaving out its own input.
    pub fn extrinsic(&self) -> &Probabilities {
        &self.extrinsic
    }

    /// One iteration over GF(`Q`). Returns the wrong symbols to be expected in the message.
    fn iterate<const Q: usize>(&mut self, input: &Probabilities) -> f64 {
        for encoder in 0..2 {
            dispatch!(_ => self.bcjr::<Q>(input.values(), encoder));
        }
        let [first, second] = &self.exchanged;
        let mut doubt = 0.0;
        for (place, (own, decision)) in input.rows().zip(&mut self.message).enumerate() {
            let both: [f64; Q] = from_fn(|x| first[place * Q + x] * second[place * Q + x]);
            let posterior: [f64; Q] = from_fn(|x| both[x] * f64::from(own[x]).max(FLOOR));
            let best = (0..Q)
                .max_by(|&a, &b| posterior[a].total_cmp(&posterior[b]))
                .unwrap_or(0);
            doubt += 1.0 - normalised(posterior)[best];
            *decision = best as u8;
            let extrinsic = normalised(both).map(|value| value as f32);
            self.extrinsic.row_mut(place).copy_from_slice(&extrinsic);
        }
        doubt
    }

    /// The weights of the input and the two parities at one step. Entry `[offset][entering]` of each
    /// is for the symbol `entering + offset`.
    #[inline(always)]
    fn weights<const Q: usize>(
        &self,
        input: &[f32],
        encoder: usize,
        step: usize,
    ) -> [Square<Q>; 3] {
        let mut tables = [[[0.0; Q]; Q]; 3];
        for (kind, place) in self.code.places(encoder, step).into_iter().enumerate() {
            let row: [f64; Q] = from_fn(|symbol| {
                let mut weight = f64::from(input[place * Q + symbol]);
                if kind == 0 {
                    weight *= self.exchanged[1 - encoder][place * Q + symbol];
                }
                weight.max(FLOOR)
            });
            for (offset, shifted) in tables[kind].iter_mut().enumerate() {
                *shifted = from_fn(|entering| row[entering ^ offset]);
            }
        }
        tables
    }

    /// The forward and the backward pass over one encoder's trellis.
    #[inline(always)]
    fn bcjr<const Q: usize>(&mut self, input: &[f32], encoder: usize) {
        let mut alpha = [[0.0; Q]; Q];
        alpha[0][0] = 1.0;
        for step in 0..self.code.dimension() {
            self.alphas[step * Q * Q..][..Q * Q].copy_from_slice(alpha.as_flattened());
            let weights = self.weights::<Q>(input, encoder, step);
            // The next state is (entering, newer), so these sums come out transposed.
            let mut sums = [[0.0; Q]; Q];
            let states = self.offsets.iter().zip(alpha.as_flattened());
            for (state, (offsets, &before)) in states.enumerate() {
                accumulate(
                    &mut sums[state / Q % Q],
                    before,
                    branches(&weights, offsets),
                );
            }
            alpha = rescaled_transpose(&sums);
        }
        // Indexed by the older symbol first, which is the newer one of the state before.
        let mut beta = [[1.0; Q]; Q];
        for step in (0..self.code.dimension()).rev() {
            let weights = self.weights::<Q>(input, encoder, step);
            let mut earlier = [[0.0; Q]; Q];
            // The posteriors of the branches, laid out as `weights` is.
            let mut totals = [[[0.0; Q]; Q]; 3];
            let states = self.offsets.iter().zip(&self.alphas[step * Q * Q..]);
            for (state, (offsets, &before)) in states.enumerate() {
                let newer = state / Q % Q;
                let branches = branches(&weights, offsets);
                let onward: [f64; Q] =
                    from_fn(|entering| branches[entering] * beta[newer][entering]);
                let quarter = |lane| onward.iter().skip(lane).step_by(4).sum::<f64>();
                earlier[newer][state % Q] = (quarter(0) + quarter(1)) + (quarter(2) + quarter(3));
                for (totals, &offset) in totals.iter_mut().zip(offsets) {
                    accumulate(&mut totals[usize::from(offset) % Q], before, onward);
                }
            }
            beta = rescaled_transpose(&earlier);
            for (kind, place) in self.code.places(encoder, step).into_iter().enumerate() {
                let row: [f64; Q] = from_fn(|symbol| {
                    let posteriors = (0..Q).map(|offset| totals[kind][offset][symbol ^ offset]);
                    posteriors.sum::<f64>() / weights[kind][0][symbol]
                });
                let row = normalised(row).map(|value| value.max(FLOOR));
                if kind == 0 {
                    self.exchanged[encoder][place * Q..][..Q].copy_from_slice(&row);
                } else {
                    let row = row.map(|value| value as f32);
                    self.extrinsic.row_mut(place).copy_from_slice(&row);
                }
            }
        }
    }
}

/// The weight of each branch that leaves a state.
#[inline(always)]
fn branches<const Q: usize>(weights: &[Square<Q>; 3], offsets: &[u8; 3]) -> [f64; Q] {
    let row = |kind: usize| &weights[kind][usize::from(offsets[kind]) % Q];
    from_fn(|entering| row(0)[entering] * row(1)[entering] * row(2)[entering])
}

#[inline(always)]
fn accumulate<const Q: usize>(sums: &mut [f64; Q], factor: f64, terms: [f64; Q]) {
    *sums = from_fn(|x| sums[x] + factor * terms[x]);
}

#[inline(always)]
fn normalised<const Q: usize>(row: [f64; Q]) -> [f64; Q] {
    let sum: f64 = row.iter().sum();
    row.map(|value| value / sum)
}

#[inline(always)]
fn rescaled_transpose<const Q: usize>(metric: &Square<Q>) -> Square<Q> {
    let scale = 1.0 / metric.as_flattened().iter().sum::<f64>();
    from_fn(|row| from_fn(|column| (metric[column][row] * scale).max(FLOOR * FLOOR)))
}

impl BlockDecoder for TurboDecoder {
    fn run(&mut self, input: &Probabilities, pass: Pass) -> Result<bool> {
        check_input(&self.code, input)?;
        self.extrinsic.reshape(input.positions(), input.q());
        self.exchanged[1].fill(1.0);
        for _ in 0..pass.iterations.max(1) {
            pass.deadline.check("decoding the turbo code")?;
            let doubt = match input.q() {
                8 => self.iterate::<8>(input),
                _ => self.iterate::<16>(input),
            };
            if doubt < SURE {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn feedback(&mut self) -> &Probabilities {
        &self.extrinsic
    }

    fn decided(&self) -> Vec<u8> {
        self.message.clone()
    }

    fn message_positions(&self) -> Vec<usize> {
        (0..self.message.len()).collect()
    }

    fn duplicate(&self) -> Box<dyn BlockDecoder> {
        Box::new(self.clone())
    }
}

impl Scheme for TurboCode {
    fn format(&self) -> BlockFormat {
        BlockFormat {
            field: self.field(),
            length: self.length(),
            dimension: self.dimension(),
        }
    }

    fn encode_next(&self, message: &[u8], _: &mut Vec<u8>) -> Result<Vec<u8>> {
        self.encode(message)
    }

    fn block_decoder(&self) -> Option<Box<dyn BlockDecoder>> {
        Some(Box::new(TurboDecoder::new(self)))
    }
}
