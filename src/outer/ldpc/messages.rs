//! The messages of the sum-product decoder, and the kernels that pass them.
//!
//! The schedule is layered: each check sees the messages of the checks before it in the same
//! iteration. Messages have a floor, and a variable's outgoing message is always a fresh product of
//! the incoming ones, so no number of iterations can saturate them into a zero or a NaN.

use fearless_simd::{f32x8, prelude::*};

use super::LdpcCode;
use super::blocks::{Multiples, Scratch, normalise, transform, transform_across};
use super::tanner::{Edge, TannerGraph};
use crate::probabilities::{Probabilities, likeliest_of_blocks};
use crate::simd::{Octet, dispatch};

/// The floor of a check's message: the rounding noise of a single-precision transform.
const MESSAGE_FLOOR: f32 = 1e-7;
/// The floor of the input, high enough for two checks to overrule it.
const INPUT_FLOOR: f32 = 1e-12;

/// The message that says nothing.
static ONES: [Octet; 32] = [Octet([1.0; 8]); 32];

/// A distribution of `C` runs of `R` blocks. The registers hold one run, or one block of each run.
type BlockRuns<const R: usize, const C: usize> = [[Octet; R]; C];

#[derive(Debug, Clone)]
pub(super) struct Messages {
    code: LdpcCode,
    /// The blocks of one distribution.
    width: usize,
    multiples: Multiples,
    /// That of each variable.
    input: Vec<Octet>,
    /// From each check to each of its variables.
    from_checks: Vec<Octet>,
    /// For each edge of one check: the transform of what comes in, and the product of those before.
    spectra: Vec<Octet>,
    before: Vec<Octet>,
    room: Scratch,
}

impl Messages {
    pub fn new(code: &LdpcCode) -> Self {
        let width = code.field().size().div_ceil(8);
        let graph = code.graph();
        let widest = graph.checks.iter().map(|edges| edges.len()).max();
        let distributions = |count: usize| vec![Octet([1.0; 8]); count * width];
        Self {
            code: code.clone(),
            width,
            multiples: Multiples::new(code.field()),
            input: distributions(code.length()),
            from_checks: distributions(graph.edges.len()),
            spectra: distributions(widest.unwrap_or(0)),
            before: distributions(widest.unwrap_or(0) + 1),
            room: Scratch([0.0; 256]),
        }
    }

    /// Forgets what the checks have said.
    pub fn clear(&mut self) {
        self.from_checks.fill(Octet([1.0; 8]));
    }

    pub fn set_input(&mut self, input: &Probabilities) {
        let variables = &self.code.graph().variables;
        // The lanes beyond a small field stay zero.
        self.room.0[..8].fill(0.0);
        let rows = input.rows().zip(self.input.chunks_exact_mut(self.width));
        dispatch!(simd => for (variable, (row, blocks)) in variables.iter().zip(rows) {
            for (floored, value) in self.room.0.iter_mut().zip(row) {
                *floored = value.max(INPUT_FLOOR);
            }
            self.multiples.gather(simd, variable.inverse, &self.room, 0.0, blocks);
        });
    }

    /// The likeliest value of a variable.
    pub fn decide(&mut self, variable: usize) -> u8 {
        let edges = self.code.graph().edges_of(variable);
        let input = &self.input[variable * self.width..][..self.width];
        let product = self.room.blocks(self.width);
        dispatch!(simd => {
            multiply(simd, input, &self.from_checks, Turns::all(edges), product);
            likeliest_of_blocks(simd, product) as u8
        })
    }

    /// Writes what the checks say of each symbol, leaving out its own input.
    pub fn write_extrinsic(&mut self, extrinsic: &mut Probabilities) {
        let q = self.code.field().size();
        extrinsic.reshape(self.code.length(), q);
        let graph = self.code.graph();
        let ones = [Octet(std::array::from_fn(|lane| f32::from(lane < q))); 32];
        let ones = &ones[..self.width];
        let of_symbol = &mut self.before[..self.width];
        dispatch!(simd => for (variable, row) in extrinsic.rows_mut().enumerate() {
            let product = self.room.blocks(self.width);
            multiply(simd, ones, &self.from_checks, Turns::all(graph.edges_of(variable)), product);
            normalise(simd, product);
            self.multiples.gather(simd, graph.variables[variable].scale, &self.room, 0.0, of_symbol);
            for (entries, block) in row.chunks_mut(8).zip(&*of_symbol) {
                match entries.first_chunk_mut() {
                    Some(whole) => *whole = block.0,
                    None => entries.copy_from_slice(&block.0[..q]),
                }
            }
        });
    }

    /// One iteration. Returns how many checks are expected to hold, by what came in to each.
    pub fn iterate(&mut self) -> f64 {
        let code = self.code.clone();
        let graph = code.graph();
        match self.width {
            1 => self.iterate_as::<1, 1>(graph),
            2 => self.iterate_as::<2, 1>(graph),
            4 => self.iterate_as::<4, 1>(graph),
            8 => self.iterate_as::<8, 1>(graph),
            16 => self.iterate_as::<8, 2>(graph),
            _ => self.iterate_as::<8, 4>(graph),
        }
    }

    /// The terms h x of a check add up to zero, so their distributions convolve. Each edge gets the
    /// product of the other edges' spectra: of those before it, then of those after.
    fn iterate_as<const R: usize, const C: usize>(&mut self, graph: &TannerGraph) -> f64 {
        let mut holding = 0.0;
        dispatch!(simd => for check in &graph.checks {
            let edges = &graph.edges[check.clone()];
            holding += f64::from(self.collect::<_, R, C>(simd, graph, edges));
            self.answer::<_, R, C>(simd, edges, check.start);
        });
        holding
    }

    /// Fills `spectra` and `before` for one check, and returns the probability that it holds.
    #[inline(always)]
    fn collect<S: Simd, const R: usize, const C: usize>(
        &mut self,
        simd: S,
        graph: &TannerGraph,
        edges: &[Edge],
    ) -> f32 {
        let zero = f32x8::splat(simd, 0.0);
        let spectra = runs::<R, C>(&mut self.spectra);
        let before = runs::<R, C>(&mut self.before);
        before[0] = [[Octet([1.0 / (8 * R * C) as f32; 8]); R]; C];
        for (edge, spectrum) in edges.iter().zip(&mut *spectra) {
            let variable = edge.variable as usize;
            let input = &self.input[variable * R * C..][..R * C];
            let others = Turns::but(graph.edges_of(variable), edge.turn);
            multiply(
                simd,
                input,
                &self.from_checks,
                others,
                self.room.blocks(R * C),
            );
            self.multiples.gather(
                simd,
                edge.inverse,
                &self.room,
                0.0,
                spectrum.as_flattened_mut(),
            );
        }
        for (k, spectrum) in spectra[..edges.len()].iter_mut().enumerate() {
            // The first entry of a transform is the sum.
            let mut sum = 0.0;
            for run in &mut *spectrum {
                let mut blocks = [zero; R];
                for (block, stored) in blocks.iter_mut().zip(&*run) {
                    *block = stored.load(simd);
                }
                transform(&mut blocks);
                for (block, stored) in blocks.iter().zip(&mut *run) {
                    stored.store(*block);
                }
                sum += run[0].0[0];
            }
            let factor = 1.0 / sum;
            for r in 0..R {
                let mut blocks = [zero; C];
                for c in 0..C {
                    blocks[c] = spectrum[c][r].load(simd) * factor;
                }
                transform_across(&mut blocks);
                for c in 0..C {
                    spectrum[c][r].store(blocks[c]);
                    let product = before[k][c][r].load(simd) * blocks[c];
                    before[k + 1][c][r].store(product);
                }
            }
        }
        let mut holds = zero;
        for block in before[edges.len()].as_flattened() {
            holds += block.load(simd);
        }
        holds.reduce_sum()
    }

    /// Sends the messages of the check just collected, whose edges are numbered from `first`.
    #[inline(always)]
    fn answer<S: Simd, const R: usize, const C: usize>(
        &mut self,
        simd: S,
        edges: &[Edge],
        first: usize,
    ) {
        let zero = f32x8::splat(simd, 0.0);
        let spectra = &runs::<R, C>(&mut self.spectra)[..edges.len()];
        let before = &runs::<R, C>(&mut self.before)[..edges.len()];
        let messages = &mut runs::<R, C>(&mut self.from_checks)[first..][..edges.len()];
        let mut after = [[f32x8::splat(simd, 1.0); R]; C];
        let mut others = [[zero; R]; C];
        for k in (0..edges.len()).rev() {
            for r in 0..R {
                let mut blocks = [zero; C];
                for c in 0..C {
                    blocks[c] = before[k][c][r].load(simd) * after[c][r];
                    after[c][r] *= spectra[k][c][r].load(simd);
                }
                transform_across(&mut blocks);
                for c in 0..C {
                    others[c][r] = blocks[c];
                }
            }
            let entries = self.room.blocks(R * C).as_chunks_mut::<R>().0;
            for (blocks, entries) in others.iter_mut().zip(entries) {
                transform(blocks);
                for (block, entries) in blocks.iter().zip(entries) {
                    block.store_array(entries);
                }
            }
            self.multiples.gather(
                simd,
                edges[k].factor,
                &self.room,
                MESSAGE_FLOOR,
                messages[k].as_flattened_mut(),
            );
        }
    }
}

#[inline(always)]
fn runs<const R: usize, const C: usize>(blocks: &mut [Octet]) -> &mut [BlockRuns<R, C>] {
    blocks.as_chunks_mut::<R>().0.as_chunks_mut().0
}

/// Some edges of a variable: `count` of them from `first` on, going round. Skipping one this way takes
/// no branch.
#[derive(Clone, Copy)]
struct Turns<'a> {
    edges: &'a [u32],
    first: usize,
    count: usize,
}

impl<'a> Turns<'a> {
    #[inline(always)]
    fn all(edges: &'a [u32]) -> Self {
        Self {
            edges,
            first: 0,
            count: edges.len(),
        }
    }

    #[inline(always)]
    fn but(edges: &'a [u32], turn: u16) -> Self {
        Self {
            edges,
            first: usize::from(turn) + 1,
            count: edges.len() - 1,
        }
    }

    #[inline(always)]
    fn edge(self, number: usize) -> usize {
        let turn = self.first + number;
        self.edges[turn.min(turn.wrapping_sub(self.edges.len()))] as usize
    }
}

/// Sets `product` to `start` times the `messages` on some edges of a variable.
#[inline(always)]
fn multiply<S: Simd>(
    simd: S,
    start: &[Octet],
    messages: &[Octet],
    edges: Turns,
    product: &mut [[f32; 8]],
) {
    let width = product.len();
    let message = |number: usize| {
        if number < edges.count {
            &messages[edges.edge(number) * width..][..width]
        } else {
            &ONES[..width]
        }
    };
    // Most variables have two other edges at most. In one loop, their misses of the cache overlap.
    let factors = start.iter().zip(message(0)).zip(message(1));
    for (product, ((start, first), second)) in product.iter_mut().zip(factors) {
        (start.load(simd) * first.load(simd) * second.load(simd)).store_array(product);
    }
    for number in 2..edges.count {
        // Three messages at their floor cannot underflow.
        if number % 3 == 0 {
            normalise(simd, product);
        }
        for (product, message) in product.iter_mut().zip(message(number)) {
            (f32x8::load_array_ref(simd, product) * message.load(simd)).store_array(product);
        }
    }
}
