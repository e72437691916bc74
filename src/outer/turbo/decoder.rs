//! Iterative decoding, with one BCJR pass for each encoder in every iteration.
//!
//! A branch is named by the symbol that enters the registers. Its input and parities are that
//! symbol plus offsets that depend on the state alone, so all q branches of a state are one vector.

use std::array::from_fn;

use super::TurboCode;
use crate::deadline::Deadline;
use crate::error::{Error, Result};
use crate::probabilities::Probabilities;
use crate::simd::dispatch;

/// No probability falls below this, so that products of five stay in range and can be divided again.
const FLOOR: f64 = 1e-30;

/// Decoding has converged when fewer wrong message symbols than this are expected.
const SURE: f64 = 1e-3;

/// A decoder for one turbo code. It keeps its memory from frame to frame.
#[derive(Debug, Clone)]
pub struct TurboDecoder {
    code: TurboCode,
    /// The offsets of each state, whose number is q times its newer symbol plus its older one.
    offsets: Vec<[u8; 3]>,
    alphas: Vec<f64>,
    /// What each encoder's trellis says of each message symbol.
    opinions: [Vec<f64>; 2],
    extrinsic: Probabilities,
    pub(in crate::outer) deadline: Deadline,
    message: Vec<u8>,
}

impl TurboDecoder {
    /// A decoder for `code`.
    pub fn new(code: &TurboCode) -> Self {
        let (q, dimension) = (code.field.size(), code.dimension());
        Self {
            offsets: (0..q * q)
                .map(|state| code.offsets([(state / q) as u8, (state % q) as u8]))
                .collect(),
            alphas: vec![0.0; dimension * q * q],
            opinions: from_fn(|_| vec![1.0; dimension * q]),
            extrinsic: Probabilities::default(),
            deadline: Deadline::NEVER,
            message: vec![0; dimension],
            code: code.clone(),
        }
    }

    /// Decodes from each symbol's probabilities, with at least one iteration. It stops, and returns
    /// true, once it expects under a thousandth of a wrong symbol in the message.
    pub fn decode(&mut self, input: &Probabilities, iterations: usize) -> Result<bool> {
        if (input.positions(), input.q()) != (self.code.length(), self.code.field.size()) {
            return Err(Error::input(
                format!(
                    "{} rows of {} probabilities do not fit the {} code",
                    input.positions(),
                    input.q(),
                    self.code
                ),
                "give one row for each symbol of the codeword, with one entry for each field element",
            ));
        }
        self.extrinsic.reshape(input.positions(), input.q());
        self.opinions[1].fill(1.0);
        for _ in 0..iterations.max(1) {
            self.deadline.check("decoding the turbo code")?;
            for encoder in 0..2 {
                match input.q() {
                    8 => dispatch!(_ => self.pass::<8>(input.values(), encoder)),
                    _ => dispatch!(_ => self.pass::<16>(input.values(), encoder)),
                }
            }
            if self.decide(input) < SURE {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The likeliest message after the last decoding.
    pub fn message(&self) -> &[u8] {
        &self.message
    }

    /// What the code says of each symbol after the last decoding, leaving out its own input.
    pub fn extrinsic(&self) -> &Probabilities {
        &self.extrinsic
    }

    /// Decides on the message, and returns the wrong symbols to be expected in it.
    fn decide(&mut self, input: &Probabilities) -> f64 {
        let (q, mut doubt) = (input.q(), 0.0);
        for (place, (own, decision)) in input.rows().zip(&mut self.message).enumerate() {
            let both = |symbol: usize| {
                self.opinions[0][place * q + symbol] * self.opinions[1][place * q + symbol]
            };
            let posterior = |symbol: usize| both(symbol) * f64::from(own[symbol]).max(FLOOR);
            let best = (0..q)
                .max_by(|&a, &b| posterior(a).total_cmp(&posterior(b)))
                .unwrap_or(0);
            doubt += 1.0 - posterior(best) / (0..q).map(posterior).sum::<f64>();
            *decision = best as u8;
            let sum: f64 = (0..q).map(both).sum();
            (0..q)
                .zip(self.extrinsic.row_mut(place))
                .for_each(|(symbol, entry)| *entry = (both(symbol) / sum) as f32);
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
    ) -> [[[f64; Q]; Q]; 3] {
        let mut tables = [[[0.0; Q]; Q]; 3];
        for (kind, (table, place)) in tables
            .iter_mut()
            .zip(self.places(encoder, step))
            .enumerate()
        {
            let prior = |symbol: usize| {
                if kind == 0 {
                    self.opinions[1 - encoder][place * Q + symbol]
                } else {
                    1.0
                }
            };
            let row: [f64; Q] =
                from_fn(|symbol| (f64::from(input[place * Q + symbol]) * prior(symbol)).max(FLOOR));
            for (offset, shifted) in table.iter_mut().enumerate() {
                *shifted = from_fn(|entering| row[entering ^ offset]);
            }
        }
        tables
    }

    /// Where those three symbols stand in the codeword.
    fn places(&self, encoder: usize, step: usize) -> [usize; 3] {
        let parity = |which: usize| (which + 2 * encoder) * self.code.dimension() + step;
        [self.code.source(encoder, step), parity(1), parity(2)]
    }

    #[inline(always)]
    fn pass<const Q: usize>(&mut self, input: &[f32], encoder: usize) {
        let mut alpha = [[0.0; Q]; Q];
        alpha[0][0] = 1.0;
        for step in 0..self.code.dimension() {
            self.alphas[step * Q * Q..][..Q * Q].copy_from_slice(alpha.as_flattened());
            // The next state is (entering, newer), so these sums come out transposed.
            let (weights, mut sums) = (self.weights::<Q>(input, encoder, step), [[0.0; Q]; Q]);
            for (state, (offsets, before)) in
                self.offsets.iter().zip(alpha.as_flattened()).enumerate()
            {
                let (branches, sums) = (branches(&weights, offsets), &mut sums[state / Q % Q]);
                *sums = from_fn(|entering| sums[entering] + before * branches[entering]);
            }
            alpha = rescaled_transpose(&sums);
        }
        // Indexed by the older symbol first, which is the newer one of the state before.
        let mut beta = [[1.0; Q]; Q];
        for step in (0..self.code.dimension()).rev() {
            let weights = self.weights::<Q>(input, encoder, step);
            let (mut earlier, mut totals) = ([[0.0; Q]; Q], [[[0.0; Q]; Q]; 3]);
            for (state, (offsets, before)) in self
                .offsets
                .iter()
                .zip(&self.alphas[step * Q * Q..])
                .enumerate()
            {
                let (branches, after) = (branches(&weights, offsets), &beta[state / Q % Q]);
                let onward: [f64; Q] = from_fn(|entering| branches[entering] * after[entering]);
                let quarter = |lane: usize| onward.iter().skip(lane).step_by(4).sum::<f64>();
                earlier[state / Q % Q][state % Q] =
                    (quarter(0) + quarter(1)) + (quarter(2) + quarter(3));
                for (totals, &offset) in totals.iter_mut().zip(offsets) {
                    let totals = &mut totals[usize::from(offset) % Q];
                    *totals = from_fn(|entering| totals[entering] + before * onward[entering]);
                }
            }
            beta = rescaled_transpose(&earlier);
            for (kind, place) in self.places(encoder, step).into_iter().enumerate() {
                let total = |symbol: usize| {
                    (0..Q)
                        .map(|offset| totals[kind][offset][symbol ^ offset])
                        .sum::<f64>()
                };
                let row: [f64; Q] = from_fn(|symbol| total(symbol) / weights[kind][0][symbol]);
                let sum: f64 = row.iter().sum();
                let row = row.map(|value| (value / sum).max(FLOOR));
                if kind == 0 {
                    self.opinions[encoder][place * Q..][..Q].copy_from_slice(&row);
                } else {
                    self.extrinsic
                        .row_mut(place)
                        .copy_from_slice(&row.map(|value| value as f32));
                }
            }
        }
    }
}

/// The weight of each branch that leaves a state.
#[inline(always)]
fn branches<const Q: usize>(weights: &[[[f64; Q]; Q]; 3], offsets: &[u8; 3]) -> [f64; Q] {
    let row = |kind: usize| &weights[kind][usize::from(offsets[kind]) % Q];
    from_fn(|entering| row(0)[entering] * row(1)[entering] * row(2)[entering])
}

#[inline(always)]
fn rescaled_transpose<const Q: usize>(metric: &[[f64; Q]; Q]) -> [[f64; Q]; Q] {
    let scale = 1.0 / metric.as_flattened().iter().sum::<f64>();
    from_fn(|row| from_fn(|column| (metric[column][row] * scale).max(FLOOR * FLOOR)))
}
