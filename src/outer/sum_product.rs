//! Sum-product decoding, with checks computed through the Walsh-Hadamard transform.
//!
//! The schedule is layered: each check sees the messages of the checks before it in the same
//! iteration. Messages have a floor, and a variable's outgoing message is always a fresh product of
//! the incoming ones, so no number of iterations can saturate them into a zero or a NaN.

use std::array::from_fn;

use fearless_simd::{Level, dispatch};

use super::{LdpcCode, ParityCheck};
use crate::error::{Error, Result};
use crate::probabilities::{Probabilities, likeliest};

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
}

impl Graph {
    pub fn new(matrix: &ParityCheck) -> Self {
        let mut lists = vec![Vec::new(); matrix.length()];
        matrix.rows().iter().flatten().enumerate().for_each(|(edge, entry)| lists[entry.index].push(edge));
        let mut starts = vec![0];
        lists.iter().for_each(|list| starts.push(starts[starts.len() - 1] + list.len()));
        let field = matrix.field();
        let inverses = (0..field.size()).map(|element| field.inverse(element as u8)).collect();
        Self { edges: starts[matrix.length()], variable_edges: lists.concat(), starts, inverses }
    }

    /// The normalised product of `start` and the messages to `variable`, but for edge `skip`.
    #[inline(always)]
    fn product<const Q: usize>(
        &self,
        mut start: [f32; Q],
        messages: &[[f32; Q]],
        variable: usize,
        skip: usize,
    ) -> [f32; Q] {
        let edges = &self.variable_edges[self.starts[variable]..self.starts[variable + 1]];
        // Three messages at their floor cannot underflow.
        for few in edges.chunks(3) {
            for &edge in few {
                let message = if edge == skip { &[1.0; Q] } else { &messages[edge] };
                start = from_fn(|x| start[x] * message[x]);
            }
            let scale = 1.0 / sum(&start);
            start = from_fn(|x| start[x] * scale);
        }
        start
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
    input: Vec<f32>,
    /// From each check to each of its variables.
    messages: Vec<f32>,
    /// Two transforms for each edge of one check.
    spectra: Vec<f32>,
    decision: Vec<u8>,
    extrinsic: Probabilities,
}

/// Calls a method with the field size as a constant, on the widest SIMD level.
macro_rules! for_field {
    ($decoder:ident.$method:ident $arguments:tt) => {
        for_field!($decoder.$method $arguments, 2 4 8 16 32 64 128)
    };
    ($decoder:ident.$method:ident $arguments:tt, $($size:literal)*) => {
        match $decoder.code.field().size() {
            $($size => dispatch!(Level::new(), _ => $decoder.$method::<$size> $arguments),)*
            _ => dispatch!(Level::new(), _ => $decoder.$method::<256> $arguments),
        }
    };
}

impl SumProduct {
    /// A decoder for `code`.
    pub fn new(code: &LdpcCode) -> Self {
        let size = code.field().size();
        let widest = code.matrix().rows().iter().map(Vec::len).max().unwrap_or(0);
        Self {
            code: code.clone(),
            input: vec![1.0; code.length() * size],
            messages: vec![1.0; code.graph().edges * size],
            spectra: vec![0.0; 2 * widest * size],
            decision: vec![0; code.length()],
            extrinsic: Probabilities::default(),
        }
    }

    /// Decodes from each symbol's probabilities, until it finds a codeword or runs out of iterations.
    pub fn decode(&mut self, input: &Probabilities, iterations: usize) -> Result<SumProductOutcome> {
        if (input.positions(), input.q()) != (self.code.length(), self.code.field().size()) {
            return Err(Error::input(
                format!("{} rows of {} probabilities do not fit the {} code", input.positions(), input.q(), self.code),
                "give one row for each symbol of the codeword, with one entry for each field element",
            ));
        }
        self.input.iter_mut().zip(input.values()).for_each(|(floored, value)| *floored = value.max(INPUT_FLOOR));
        self.messages.fill(1.0);
        let mut done = 0;
        loop {
            for_field!(self.decide());
            let converged = self.code.matrix().accepts(&self.decision);
            if converged || done == iterations {
                return Ok(SumProductOutcome { converged, iterations: done });
            }
            for_field!(self.iterate());
            done += 1;
        }
    }

    /// The likeliest value of each symbol after the last decoding.
    pub fn decision(&self) -> &[u8] {
        &self.decision
    }

    /// What the checks say of each symbol after the last decoding, leaving out its own input.
    pub fn extrinsic(&mut self) -> &Probabilities {
        self.extrinsic.reset(self.code.length(), self.code.field().size());
        for_field!(self.gather());
        &self.extrinsic
    }

    #[inline(always)]
    fn gather<const Q: usize>(&mut self) {
        for (variable, row) in self.extrinsic.rows_mut().enumerate() {
            row.copy_from_slice(&self.code.graph().product(
                [1.0 / Q as f32; Q],
                self.messages.as_chunks().0,
                variable,
                usize::MAX,
            ));
        }
    }

    #[inline(always)]
    fn decide<const Q: usize>(&mut self) {
        let (graph, messages) = (self.code.graph(), self.messages.as_chunks::<Q>().0);
        for (variable, (decision, input)) in self.decision.iter_mut().zip(self.input.as_chunks().0).enumerate() {
            *decision = likeliest(&graph.product(*input, messages, variable, usize::MAX)) as u8;
        }
    }

    #[inline(always)]
    fn iterate<const Q: usize>(&mut self) {
        let graph = self.code.graph();
        let (input, messages) = (self.input.as_chunks::<Q>().0, self.messages.as_chunks_mut::<Q>().0);
        let products = self.code.field().products().as_chunks::<Q>().0;
        let scratch = self.spectra.as_chunks_mut::<Q>().0;
        let mut first = 0;
        for row in self.code.matrix().rows() {
            let (spectra, partial) = scratch.split_at_mut(row.len());
            for (k, entry) in row.iter().enumerate() {
                spectra[k] = graph.product(input[entry.index], messages, entry.index, first + k);
            }
            // The terms h x of a check add up to zero, so their distributions convolve.
            for (spectrum, entry) in spectra.iter_mut().zip(row) {
                *spectrum = permuted(spectrum, &products[usize::from(graph.inverses[usize::from(entry.value)])]);
            }
            let mut running = [1.0 / Q as f32; Q];
            for (spectrum, partial) in spectra.iter_mut().zip(&mut *partial) {
                walsh_hadamard(spectrum);
                *partial = running;
                running = from_fn(|x| running[x] * spectrum[x]);
            }
            running = [1.0; Q];
            for (spectrum, partial) in spectra.iter().zip(&mut *partial).rev() {
                *partial = from_fn(|x| partial[x] * running[x]);
                running = from_fn(|x| running[x] * spectrum[x]);
                walsh_hadamard(partial);
                *partial = from_fn(|x| if partial[x] > MESSAGE_FLOOR { partial[x] } else { MESSAGE_FLOOR });
            }
            for ((message, others), entry) in messages[first..].iter_mut().zip(&*partial).zip(row) {
                *message = permuted(others, &products[usize::from(entry.value)]);
            }
            first += row.len();
        }
    }
}

#[inline(always)]
fn permuted<const Q: usize>(values: &[f32; Q], sources: &[u8; Q]) -> [f32; Q] {
    from_fn(|x| values[usize::from(sources[x]) % Q])
}

/// Adds in eight lanes, an order that the compiler may not choose by itself.
#[inline(always)]
fn sum<const Q: usize>(values: &[f32; Q]) -> f32 {
    if Q < 8 {
        return values.iter().sum();
    }
    let blocks = values.as_chunks::<8>().0;
    let lanes = blocks[1..].iter().fold(blocks[0], |lanes, block| from_fn(|x| lanes[x] + block[x]));
    let half: [f32; 4] = from_fn(|x| lanes[x] + lanes[x + 4]);
    (half[0] + half[2]) + (half[1] + half[3])
}

/// The transform, without scaling: applied twice, it multiplies by Q.
#[inline(always)]
fn walsh_hadamard<const Q: usize>(values: &mut [f32; Q]) {
    #[inline(always)]
    fn within<const L: usize>(block: [f32; L], span: usize) -> [f32; L] {
        if span >= L {
            return block;
        }
        from_fn(|x| block[x ^ span] + if x & span == 0 { block[x] } else { -block[x] })
    }
    if Q < 8 {
        *values = within(within(*values, 1), 2);
        return;
    }
    let blocks = values.as_chunks_mut::<8>().0;
    for block in &mut *blocks {
        *block = within(within(within(*block, 1), 2), 4);
    }
    let mut span = 1;
    while span < blocks.len() {
        for pair in blocks.chunks_exact_mut(2 * span) {
            let (low, high) = pair.split_at_mut(span);
            for (low, high) in low.iter_mut().zip(high) {
                (*low, *high) = (from_fn(|x| low[x] + high[x]), from_fn(|x| low[x] - high[x]));
            }
        }
        span *= 2;
    }
}
