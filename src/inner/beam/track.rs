//! The metrics of one read at every node of the beam.
//!
//! All nodes of a layer share one span of positions. Each has a row: a first cell for the chance that the
//! read is a stray, of another strand, and then a cell for each position. A row is scaled so that its
//! weight is 1.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::graph::{BeamEdge, BeamNode};
use super::kernel::{add_scaled, advance, retreat};
use super::lengths::LengthModel;
use super::transitions::{END, EventWeights, Transitions};

/// The positions that the first letter can reach, and those that each later one adds.
const FIRST_SPAN: usize = 12;
const GROWTH: usize = 3;

/// No weight falls below this. So no read rules a node out, and no number is subnormal.
const FLOOR: f32 = 1e-14;

#[derive(Debug, Clone, Default)]
pub(super) struct Track {
    /// The letters of the read, and its end.
    signs: Vec<u8>,
    lengths: LengthModel,
    /// The likeliest position in the latest layer.
    likeliest: usize,
    /// For each layer, its positions and where its rows start in `forward`.
    spans: Vec<(Range<usize>, usize)>,
    forward: Vec<EventWeights>,
    /// The rows of the later layer in the backward pass, over the span of the layer at hand.
    backward: Vec<EventWeights>,
    /// For each edge of the layer at hand, a row and its weight.
    along: Vec<EventWeights>,
    factors: Vec<f32>,
    /// A row for each node at the far end of those edges.
    merged: Vec<EventWeights>,
    /// For each position of the span, the weight of the letters after it.
    futures: Vec<f32>,
    occupancy: Vec<EventWeights>,
}

impl Track {
    /// Starts on a read that is a `stray` with this weight.
    pub fn start(&mut self, read: &[u8], lengths: LengthModel, stray: f32) {
        self.signs.clear();
        self.signs.extend(read.iter().chain(&[END]));
        self.lengths = lengths;
        self.likeliest = 0;
        let span = 0..FIRST_SPAN.min(self.signs.len());
        self.forward.clear();
        self.forward.resize(1 + span.len(), [0.0; 4]);
        self.forward[0][0] = stray;
        self.forward[1][0] = 1.0;
        self.spans.clear();
        self.spans.push((span, 0));
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.forward[..])
    }

    /// The positions of the layer at hand.
    pub fn width(&self) -> usize {
        self.span().len()
    }

    fn span(&self) -> Range<usize> {
        self.spans.last().map_or(0..0, |(span, _)| span.clone())
    }

    fn offset(&self) -> usize {
        self.spans.last().map_or(0, |&(_, offset)| offset)
    }

    fn set_futures(&mut self, letters_left: usize) {
        let length = self.signs.len() - 1;
        self.lengths.weigh(
            self.span(),
            self.likeliest + 1,
            length,
            letters_left,
            &mut self.futures,
        );
    }

    /// Multiplies each edge's likelihood by this read's factor, with so many letters left after the edge's.
    #[inline(always)]
    pub fn advance<S: Simd>(
        &mut self,
        simd: S,
        transitions: &Transitions,
        edges: &mut [BeamEdge],
        letters_left: usize,
    ) {
        self.set_futures(letters_left);
        let signs = &self.signs[self.span()];
        let stride = 1 + signs.len();
        let rows = &self.forward[self.offset()..];
        self.along
            .resize(self.along.len().max(edges.len() * stride), [0.0; 4]);
        self.factors.clear();
        for (edge, after) in edges.iter_mut().zip(self.along.chunks_exact_mut(stride)) {
            let before = &rows[edge.source as usize * stride..][..stride];
            let step = &transitions.forward[edge.context as usize];
            after[0] = before[0];
            let factor = before[0][0]
                + advance(
                    simd,
                    step,
                    signs,
                    &before[1..],
                    &mut after[1..],
                    &self.futures,
                );
            let factor = factor.max(f32::MIN_POSITIVE);
            self.factors.push(factor);
            edge.likelihood *= f64::from(factor);
        }
    }

    /// Makes the rows of the next layer's `nodes`, over the positions that hold more than the `least` share.
    #[inline(always)]
    pub fn merge<S: Simd>(&mut self, simd: S, edges: &[BeamEdge], nodes: &[BeamNode], least: f32) {
        let span = self.span();
        let stride = 1 + span.len();
        self.average(simd, edges, nodes.len(), |edge| edge.target);
        self.occupancy.clear();
        self.occupancy.resize(stride, [0.0; 4]);
        for (node, row) in nodes.iter().zip(self.merged.chunks_exact(stride)) {
            add_scaled(simd, &mut self.occupancy, node.rank, row);
        }
        let pairs = self.occupancy[1..].iter().zip(&self.futures);
        let mut shares = pairs.map(|(cell, future)| cell.iter().sum::<f32>() * future);
        // Even a stray keeps its likeliest position.
        let most = shares.clone().fold(0.0, f32::max);
        let least = least.min(most);
        self.likeliest = span.start + shares.clone().position(|share| share >= most).unwrap_or(0);
        let first = shares.clone().position(|share| share >= least).unwrap_or(0);
        let last = shares.rposition(|share| share >= least).unwrap_or(0);
        let next = span.start + first..self.signs.len().min(span.start + last + 1 + GROWTH);
        let offset = self.forward.len();
        append_moved(&self.merged, &span, &next, &mut self.forward);
        for cell in &mut self.forward[offset..] {
            *cell = cell.map(|weight| weight.max(FLOOR));
        }
        self.spans.push((next, offset));
    }

    /// Turns back at the end of the strand, whose layer has so many `nodes`.
    pub fn turn(&mut self, nodes: usize) {
        self.set_futures(0);
        self.merged.clear();
        for _ in 0..nodes {
            self.merged.push([1.0, 0.0, 0.0, 0.0]);
            self.merged
                .extend(self.futures.iter().map(|&future| [future; 4]));
        }
    }

    /// Steps back a layer, and multiplies the likelihood of each of its edges by this read's factor.
    #[inline(always)]
    pub fn retreat<S: Simd>(&mut self, simd: S, transitions: &Transitions, edges: &mut [BeamEdge]) {
        let later = self.span();
        self.spans.pop();
        let span = self.span();
        self.backward.clear();
        append_moved(&self.merged, &later, &span, &mut self.backward);
        let signs = &self.signs[span];
        let stride = 1 + signs.len();
        let rows = &self.forward[self.offset()..];
        self.along
            .resize(self.along.len().max(edges.len() * stride), [0.0; 4]);
        self.factors.clear();
        for (edge, before) in edges.iter_mut().zip(self.along.chunks_exact_mut(stride)) {
            let after = &self.backward[edge.target.unwrap_or(0) as usize * stride..][..stride];
            let forward = &rows[edge.source as usize * stride..][..stride];
            let step = &transitions.backward[edge.context as usize];
            before[0] = after[0];
            let stray = after[0][0] * forward[0][0];
            let factor = stray
                + retreat(
                    simd,
                    step,
                    signs,
                    &after[1..],
                    &mut before[1..],
                    &forward[1..],
                );
            let factor = factor.max(f32::MIN_POSITIVE);
            self.factors.push(factor);
            edge.likelihood *= f64::from(factor);
        }
    }

    /// Makes the backward rows of the layer's `nodes`.
    #[inline(always)]
    pub fn gather<S: Simd>(&mut self, simd: S, edges: &[BeamEdge], nodes: usize) {
        self.average(simd, edges, nodes, |edge| Some(edge.source));
        for cell in &mut self.merged {
            *cell = cell.map(|weight| weight.max(FLOOR));
        }
    }

    /// Fills `merged` with the mean of the rows along the edges of each node.
    #[inline(always)]
    fn average<S: Simd>(
        &mut self,
        simd: S,
        edges: &[BeamEdge],
        nodes: usize,
        node_of: impl Fn(&BeamEdge) -> Option<u32>,
    ) {
        let stride = 1 + self.width();
        self.merged.clear();
        self.merged.resize(nodes * stride, [0.0; 4]);
        let rows = self.along.chunks_exact(stride).zip(&self.factors);
        for (edge, (row, factor)) in edges.iter().zip(rows) {
            if let Some(node) = node_of(edge).filter(|_| edge.share > FLOOR) {
                let sum = &mut self.merged[node as usize * stride..][..stride];
                add_scaled(simd, sum, edge.share / factor, row);
            }
        }
    }
}

/// Appends `rows` over the span `from` to `moved`, as rows over the span `to`.
#[inline(always)]
fn append_moved(
    rows: &[EventWeights],
    from: &Range<usize>,
    to: &Range<usize>,
    moved: &mut Vec<EventWeights>,
) {
    let shared = from.start.max(to.start)..from.end.min(to.end);
    for row in rows.chunks_exact(1 + from.len()) {
        let start = moved.len();
        moved.resize(start + 1 + to.len(), [0.0; 4]);
        moved[start] = row[0];
        moved[start + 1 + shared.start - to.start..][..shared.len()]
            .copy_from_slice(&row[1 + shared.start - from.start..][..shared.len()]);
    }
}
