//! The runs of sent letters that the beam follows: one layer of nodes before each letter.

use crate::channel::History;

#[derive(Debug, Clone, Copy)]
pub(super) struct BeamNode {
    /// The letters that tell it from the others. A layer is sorted by these.
    pub history: History,
    /// What has been sent of the word at hand.
    pub prefix: u32,
    /// Its share of the layer, with the priors of the finished words.
    pub weight: f64,
    /// How much it matters to the extrinsic output as well as to the posteriors.
    pub rank: f32,
}

/// One more letter after a node.
#[derive(Debug, Clone, Copy)]
pub(super) struct BeamEdge {
    /// The nodes are numbered within their layers. An edge that is dropped has no target.
    pub source: u32,
    pub target: Option<u32>,
    pub history: History,
    pub context: u32,
    pub prefix: u32,
    /// The word's prior if the edge ends it, and otherwise 1.
    pub prior: f32,
    /// The pass at hand multiplies this by the factor of each read. It leaves out `prior`.
    pub likelihood: f64,
    /// Its part in the mean that the pass at hand takes, at its target or at its source.
    pub share: f32,
}

/// The nodes before one letter, and the edges that leave them.
#[derive(Debug, Clone, Default)]
pub(super) struct BeamLayer {
    pub nodes: Vec<BeamNode>,
    pub edges: Vec<BeamEdge>,
    /// The prefix of each edge that was dropped, and its likelihood as far as it had got.
    pub dropped: Vec<(u32, f32)>,
}

/// Divides the likelihoods by the largest, and returns that.
pub(super) fn rescale(edges: &mut [BeamEdge]) -> f64 {
    let likelihoods = edges.iter().map(|edge| edge.likelihood);
    let largest = likelihoods.fold(f64::MIN_POSITIVE, f64::max);
    let factor = 1.0 / largest;
    for edge in edges {
        edge.likelihood *= factor;
    }
    largest
}
