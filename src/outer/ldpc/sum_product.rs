//! Sum-product decoding, with checks computed through the Walsh-Hadamard transform.
//!
//! The schedule is layered: each check sees the messages of the checks before it in the same
//! iteration. Messages have a floor, and a variable's outgoing message is always a fresh product of
//! the incoming ones, so no number of iterations can saturate them into a zero or a NaN.

use fearless_simd::prelude::*;

use super::LdpcCode;
use super::blocks::{self, Block, Multiples};
use crate::deadline::Deadline;
use crate::error::Result;
use crate::outer::scheme::{BlockDecoder, BlockFormat, Scheme, check_input};
use crate::probabilities::{Probabilities, likeliest_of_blocks};
use crate::simd::dispatch;

/// The floor of a check's message: the rounding noise of a single-precision transform.
const MESSAGE_FLOOR: f32 = 1e-7;
/// The floor of the input, high enough for two checks to overrule it.
const INPUT_FLOOR: f32 = 1e-12;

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
///
/// ```
/// use tvbforge::Probabilities;
/// use tvbforge::outer::{Recipe, SumProduct};
///
/// let code = Recipe::new(24, 12)?.build()?;
/// // The zero word was sent, and one bit looks wrong.
/// let mut rows = [[0.9, 0.1]; 24];
/// rows[5] = [0.2, 0.8];
/// let mut decoder = SumProduct::new(&code);
/// assert!(decoder.decode(&Probabilities::from_rows(&rows)?, 50)?.converged);
/// assert_eq!(decoder.decision(), [0; 24]);
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct SumProduct {
    code: LdpcCode,
    /// The blocks of one distribution.
    width: usize,
    multiples: Multiples,
    input: Vec<Block>,
    /// From each check to each of its variables.
    messages: Vec<Block>,
    /// Two transforms for each edge of one check.
    scratch: Vec<Block>,
    decision: Vec<u8>,
    extrinsic: Probabilities,
}

impl SumProduct {
    /// A decoder for `code`.
    pub fn new(code: &LdpcCode) -> Self {
        let width = code.field().size().div_ceil(8);
        let widest = code.matrix().rows().iter().map(Vec::len).max().unwrap_or(0);
        Self {
            code: code.clone(),
            width,
            multiples: Multiples::new(code.field()),
            input: vec![[0.0; 8]; code.length() * width],
            messages: vec![[1.0; 8]; code.graph().edges.len() * width],
            scratch: vec![[0.0; 8]; 2 * widest * width],
            decision: vec![0; code.length()],
            extrinsic: Probabilities::default(),
        }
    }

    /// Decodes from each symbol's probabilities, until it finds a codeword or runs out of iterations.
    pub fn decode(
        &mut self,
        input: &Probabilities,
        iterations: usize,
    ) -> Result<SumProductOutcome> {
        self.decode_by(input, iterations, Deadline::NEVER)
    }

    fn decode_by(
        &mut self,
        input: &Probabilities,
        most: usize,
        deadline: Deadline,
    ) -> Result<SumProductOutcome> {
        check_input(&self.code, input)?;
        for (blocks, row) in self.input.chunks_mut(self.width).zip(input.rows()) {
            for (floored, value) in blocks.as_flattened_mut().iter_mut().zip(row) {
                *floored = value.max(INPUT_FLOOR);
            }
        }
        self.messages.fill([1.0; 8]);
        let mut iterations = 0;
        loop {
            // Each arm is another copy of a kernel. This one is light, so large fields share one.
            dispatch!(simd => match self.width {
                1 => self.decide(simd, &mut [[0.0; 8]]),
                2 => self.decide(simd, &mut [[0.0; 8]; 2]),
                width => self.decide(simd, &mut [[0.0; 8]; 32][..width]),
            });
            let converged = self.code.matrix().accepts(&self.decision);
            if converged || iterations == most {
                return Ok(SumProductOutcome {
                    converged,
                    iterations,
                });
            }
            deadline.check("decoding the LDPC code")?;
            match self.width {
                1 => self.iterate::<1>(),
                2 => self.iterate::<2>(),
                4 => self.iterate::<4>(),
                8 => self.iterate::<8>(),
                16 => self.iterate::<16>(),
                _ => self.iterate::<32>(),
            }
            iterations += 1;
        }
    }

    /// The likeliest value of each symbol after the last decoding.
    pub fn decision(&self) -> &[u8] {
        &self.decision
    }

    /// What the checks say of each symbol after the last decoding, leaving out its own input.
    pub fn extrinsic(&mut self) -> &Probabilities {
        let q = self.code.field().size();
        self.extrinsic.reshape(self.code.length(), q);
        let graph = self.code.graph();
        // The lanes beyond a small field stay zero.
        let product = &mut [[0.0; 8]; 32][..self.width];
        dispatch!(simd => for (variable, row) in self.extrinsic.rows_mut().enumerate() {
            product.as_flattened_mut()[..q].fill(1.0);
            graph.gather(simd, product, &self.messages, variable, usize::MAX);
            blocks::normalise(simd, product);
            row.copy_from_slice(&product.as_flattened()[..q]);
        });
        &self.extrinsic
    }

    /// Decides on each symbol. `product` is room for one distribution.
    #[inline(always)]
    fn decide<S: Simd>(&mut self, simd: S, product: &mut [Block]) {
        let graph = self.code.graph();
        let inputs = self.input.chunks_exact(product.len());
        for (variable, (decision, input)) in self.decision.iter_mut().zip(inputs).enumerate() {
            product.copy_from_slice(input);
            graph.gather(simd, product, &self.messages, variable, usize::MAX);
            *decision = likeliest_of_blocks(simd, product) as u8;
        }
    }

    /// One iteration, on distributions of `B` blocks.
    fn iterate<const B: usize>(&mut self) {
        dispatch!(simd => self.update_checks::<_, B>(simd));
    }

    #[inline(always)]
    fn update_checks<S: Simd, const B: usize>(&mut self, simd: S) {
        let graph = self.code.graph();
        let multiples = &self.multiples;
        let input = self.input.as_chunks::<B>().0;
        let scratch = self.scratch.as_chunks_mut::<B>().0;
        let mut first = 0;
        for row in self.code.matrix().rows() {
            // The terms h x of a check add up to zero, so their distributions convolve. Each edge
            // gets the product of the other edges' spectra: of those before it, then of those after.
            let (spectra, others) = scratch.split_at_mut(row.len());
            let mut running = [[1.0 / (8 * B) as f32; 8]; B];
            let edges = row.iter().zip(&mut *spectra).zip(&mut *others);
            for (k, ((entry, spectrum), others)) in edges.enumerate() {
                let mut product = input[entry.index];
                graph.gather(simd, &mut product, &self.messages, entry.index, first + k);
                multiples.gather(simd, multiples.inverse(entry.value), &product, spectrum);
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
                let others = &mut others[k];
                blocks::multiply(simd, others, &running);
                blocks::multiply(simd, &mut running, &spectra[k]);
                blocks::transform(simd, others);
                blocks::scale(simd, others, 1.0, MESSAGE_FLOOR);
                multiples.gather(simd, row[k].value, others, &mut messages[k]);
            }
            first += row.len();
        }
    }
}

impl BlockDecoder for SumProduct {
    fn run(
        &mut self,
        input: &Probabilities,
        iterations: usize,
        deadline: Deadline,
    ) -> Result<bool> {
        Ok(self.decode_by(input, iterations, deadline)?.converged)
    }

    fn feedback(&mut self) -> &Probabilities {
        self.extrinsic()
    }

    fn decided(&self) -> Vec<u8> {
        let positions = self.code.message_positions();
        positions
            .iter()
            .map(|&place| self.decision[place])
            .collect()
    }

    fn message_positions(&self) -> Vec<usize> {
        self.code.message_positions().to_vec()
    }

    fn duplicate(&self) -> Box<dyn BlockDecoder> {
        Box::new(self.clone())
    }
}

impl Scheme for LdpcCode {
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
        Some(Box::new(SumProduct::new(self)))
    }
}
