//! Sum-product decoding, with checks computed through the Walsh-Hadamard transform.
//!
//! The schedule is layered: each check sees the messages of the checks before it in the same
//! iteration. Messages have a floor, and a variable's outgoing message is always a fresh product of
//! the incoming ones, so no number of iterations can saturate them into a zero or a NaN.

use fearless_simd::prelude::*;

use super::blocks::{self, Block, Multiples};
use super::{LdpcCode, ParityCheck};
use crate::deadline::Deadline;
use crate::error::{Error, Result};
use crate::probabilities::{Probabilities, likeliest_of_blocks};
use crate::simd::dispatch;

/// The floor of a check's message: the rounding noise of a single-precision transform.
const MESSAGE_FLOOR: f32 = 1e-7;
/// The floor of the input, high enough for two checks to overrule it.
const INPUT_FLOOR: f32 = 1e-12;

/// The Tanner graph. Edges are numbered row by row.
#[derive(Debug)]
pub(super) struct Graph {
    edges: usize,
    /// The edges of each variable in turn, and where each variable's run starts.
    variable_edges: Vec<usize>,
    starts: Vec<usize>,
    inverses: Vec<u8>,
    multiples: Multiples,
}

impl Graph {
    pub fn new(matrix: &ParityCheck) -> Self {
        let mut lists = vec![Vec::new(); matrix.length()];
        matrix
            .rows()
            .iter()
            .flatten()
            .enumerate()
            .for_each(|(edge, entry)| lists[entry.index].push(edge));
        let mut starts = vec![0];
        lists
            .iter()
            .for_each(|list| starts.push(starts[starts.len() - 1] + list.len()));
        let field = matrix.field();
        let inverses = (0..field.size())
            .map(|element| field.inverse(element as u8))
            .collect();
        Self {
            edges: starts[matrix.length()],
            variable_edges: lists.concat(),
            starts,
            inverses,
            multiples: Multiples::new(field),
        }
    }

    /// Multiplies `product` by the messages to `variable`, but for that of edge `skip`.
    #[inline(always)]
    fn gather<S: Simd>(
        &self,
        simd: S,
        product: &mut [Block],
        messages: &[Block],
        variable: usize,
        skip: usize,
    ) {
        let width = product.len();
        for (count, &edge) in self.variable_edges[self.starts[variable]..self.starts[variable + 1]]
            .iter()
            .enumerate()
        {
            // Three messages at their floor cannot underflow.
            if count > 0 && count % 3 == 0 {
                blocks::normalise(simd, product);
            }
            let ones = &[[1.0; 8]; 32][..width];
            blocks::multiply(
                simd,
                product,
                if edge == skip {
                    ones
                } else {
                    &messages[edge * width..][..width]
                },
            );
        }
    }
}

/// How a run of the sum-product decoder ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct SumProductOutcome {
    /// Whether the decision is a codeword, though not necessarily the one sent.
    pub converged: bool,
    /// The iterations run: 0 if the input already was a codeword.
    pub iterations: usize,
}

/// A sum-product decoder for one code. It keeps its memory from frame to frame.
#[derive(Debug, Clone)]
pub struct SumProduct {
    code: LdpcCode,
    input: Vec<Block>,
    /// From each check to each of its variables.
    messages: Vec<Block>,
    /// Two transforms for each edge of one check.
    scratch: Vec<Block>,
    decision: Vec<u8>,
    extrinsic: Probabilities,
    pub(super) deadline: Deadline,
}

/// Calls a method on the widest SIMD level, with the blocks of a distribution as a constant.
macro_rules! for_field {
    ($decoder:ident.$method:ident) => {
        for_field!($decoder.$method, 1 2 4 8 16)
    };
    ($decoder:ident.$method:ident, $($width:literal)*) => {
        match $decoder.code.field().size().div_ceil(8) {
            $($width => dispatch!(simd => $decoder.$method::<_, $width>(simd)),)*
            _ => dispatch!(simd => $decoder.$method::<_, 32>(simd)),
        }
    };
}

impl SumProduct {
    /// A decoder for `code`.
    pub fn new(code: &LdpcCode) -> Self {
        let width = code.field().size().div_ceil(8);
        let widest = code.matrix().rows().iter().map(Vec::len).max().unwrap_or(0);
        Self {
            code: code.clone(),
            input: vec![[0.0; 8]; code.length() * width],
            messages: vec![[1.0; 8]; code.graph().edges * width],
            scratch: vec![[0.0; 8]; 2 * widest * width],
            decision: vec![0; code.length()],
            extrinsic: Probabilities::default(),
            deadline: Deadline::NEVER,
        }
    }

    /// Decodes from each symbol's probabilities, until it finds a codeword or runs out of iterations.
    pub fn decode(
        &mut self,
        input: &Probabilities,
        iterations: usize,
    ) -> Result<SumProductOutcome> {
        if (input.positions(), input.q()) != (self.code.length(), self.code.field().size()) {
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
        for (floored, row) in self
            .input
            .as_flattened_mut()
            .chunks_exact_mut(input.q().max(8))
            .zip(input.rows())
        {
            floored
                .iter_mut()
                .zip(row)
                .for_each(|(floored, value)| *floored = value.max(INPUT_FLOOR));
        }
        self.messages.fill([1.0; 8]);
        let mut done = 0;
        loop {
            for_field!(self.decide);
            let converged = self.code.matrix().accepts(&self.decision);
            if converged || done == iterations {
                return Ok(SumProductOutcome {
                    converged,
                    iterations: done,
                });
            }
            self.deadline.check("decoding the LDPC code")?;
            for_field!(self.iterate);
            done += 1;
        }
    }

    /// The likeliest value of each symbol after the last decoding.
    pub fn decision(&self) -> &[u8] {
        &self.decision
    }

    /// What the checks say of each symbol after the last decoding, leaving out its own input.
    pub fn extrinsic(&mut self) -> &Probabilities {
        self.extrinsic
            .reshape(self.code.length(), self.code.field().size());
        for_field!(self.collect);
        &self.extrinsic
    }

    #[inline(always)]
    fn collect<S: Simd, const B: usize>(&mut self, simd: S) {
        for (variable, row) in self.extrinsic.rows_mut().enumerate() {
            let mut product = [[0.0; 8]; B];
            product.as_flattened_mut()[..row.len()].fill(1.0);
            self.code
                .graph()
                .gather(simd, &mut product, &self.messages, variable, usize::MAX);
            blocks::normalise(simd, &mut product);
            row.copy_from_slice(&product.as_flattened()[..row.len()]);
        }
    }

    #[inline(always)]
    fn decide<S: Simd, const B: usize>(&mut self, simd: S) {
        for (variable, (decision, input)) in self
            .decision
            .iter_mut()
            .zip(self.input.as_chunks::<B>().0)
            .enumerate()
        {
            let mut product = *input;
            self.code
                .graph()
                .gather(simd, &mut product, &self.messages, variable, usize::MAX);
            *decision = likeliest_of_blocks(simd, &product) as u8;
        }
    }

    #[inline(always)]
    fn iterate<S: Simd, const B: usize>(&mut self, simd: S) {
        let (graph, input) = (self.code.graph(), self.input.as_chunks::<B>().0);
        let scratch = self.scratch.as_chunks_mut::<B>().0;
        let mut first = 0;
        for row in self.code.matrix().rows() {
            let (spectra, others) = scratch.split_at_mut(row.len());
            // The terms h x of a check add up to zero, so their distributions convolve.
            let mut running = [[1.0 / (8 * B) as f32; 8]; B];
            for (k, ((entry, spectrum), others)) in
                row.iter().zip(&mut *spectra).zip(&mut *others).enumerate()
            {
                let mut product = input[entry.index];
                graph.gather(simd, &mut product, &self.messages, entry.index, first + k);
                graph.multiples.gather(
                    simd,
                    graph.inverses[usize::from(entry.value)],
                    &product,
                    spectrum,
                );
                blocks::transform(simd, spectrum);
                // The first entry of a transform is the sum.
                let factor = 1.0 / spectrum[0][0];
                blocks::scale(simd, spectrum, factor, -1.0);
                *others = running;
                blocks::multiply(simd, &mut running, spectrum);
            }
            running = [[1.0; 8]; B];
            let messages = &mut self.messages.as_chunks_mut::<B>().0[first..first + row.len()];
            for k in (0..row.len()).rev() {
                blocks::multiply(simd, &mut others[k], &running);
                blocks::multiply(simd, &mut running, &spectra[k]);
                blocks::transform(simd, &mut others[k]);
                blocks::scale(simd, &mut others[k], 1.0, MESSAGE_FLOOR);
                graph
                    .multiples
                    .gather(simd, row[k].value, &others[k], &mut messages[k]);
            }
            first += row.len();
        }
    }
}
