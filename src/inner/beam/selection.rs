//! Which edges are dropped, which lead to a node of their own, and which join another.

use super::graph::{BeamEdge, BeamLayer, BeamNode};
use super::prefixes::ROOT;
use crate::channel::History;

/// How much of what is unlikely the beam keeps.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::inner) enum Breadth {
    /// Enough to compare codes.
    Rough,
    Usual,
    /// All that single precision can show.
    Whole,
}

/// Shares of a layer.
#[derive(Debug, Clone, Copy)]
pub(super) struct BeamLimits {
    /// An edge with less is dropped.
    pub edge: f64,
    /// A history with less joins the node that is most like it.
    pub node: f64,
    /// A position of a read with less is dropped.
    pub position: f32,
}

impl Breadth {
    /// With one read, joining a node forgets only the channel's context, so few are needed. With many, a run
    /// that is far behind may still win, if the others end up at the wrong length; but few runs are even that near.
    pub(super) fn limits(self, reads: usize) -> BeamLimits {
        let (edge, node, position) = match (self, reads) {
            (Self::Whole, _) => (1e-12, 0.0, 1e-11),
            (Self::Usual, 1) => (1e-5, 1e-2, 1e-6),
            (Self::Usual, 2) => (1e-5, 1e-3, 1e-5),
            (Self::Usual, 3) => (1e-6, 3e-5, 1e-5),
            (Self::Usual, 4) => (1e-7, 1e-6, 1e-6),
            (Self::Usual, _) => (1e-9, 3e-8, 1e-7),
            (Self::Rough, 1) => (2e-4, 5e-2, 1e-4),
            (Self::Rough, _) => (1e-4, 2e-3, 1e-4),
        };
        BeamLimits {
            edge,
            node,
            position,
        }
    }
}

/// The edges that end in one history.
#[derive(Debug, Clone, Copy)]
struct EdgeGroup {
    history: History,
    /// The prefix that its node would have.
    prefix: u32,
    edges: usize,
    weight: f64,
    posterior: f64,
    rank: f64,
    node: Option<u32>,
}

/// What is known of the word that a layer's edges are part of.
pub(super) struct WordPriors<'a> {
    /// For each prefix, the prior of the words that start with it.
    pub priors: &'a [f32],
    /// The same for equal priors. The extrinsic output needs the words that only the priors speak against.
    pub shares: &'a [f32],
    /// Whether the edges end the word.
    pub is_ended: bool,
}

/// Makes the nodes of the next layer. It keeps its memory.
#[derive(Debug, Clone, Default)]
pub(super) struct Selector {
    groups: Vec<EdgeGroup>,
}

impl Selector {
    /// Gives each edge of `layer` that is kept its target among `nodes`, and its share of that.
    /// Returns what their weights were divided by.
    pub fn select(
        &mut self,
        layer: &mut BeamLayer,
        word: &WordPriors,
        limits: BeamLimits,
        nodes: &mut Vec<BeamNode>,
    ) -> f64 {
        self.gather(layer, word, limits.edge);
        nodes.clear();
        for groups in self.groups.chunk_by_mut(|a, b| a.prefix == b.prefix) {
            found_nodes(groups, limits.node, nodes);
            join_nearest(groups, nodes);
        }
        let mut kept = layer.edges.iter_mut().filter(|edge| edge.target.is_some());
        for group in &self.groups {
            let weight = group.node.map_or(1.0, |node| nodes[node as usize].weight);
            for edge in kept.by_ref().take(group.edges) {
                edge.target = group.node;
                edge.share = (edge_weight(edge) / weight.max(f64::MIN_POSITIVE)) as f32;
            }
        }
        let total: f64 = nodes.iter().map(|node| node.weight).sum();
        for node in nodes {
            node.weight /= total.max(f64::MIN_POSITIVE);
        }
        total
    }

    /// Drops the unlikely edges, and groups the rest. They come sorted by history.
    fn gather(&mut self, layer: &mut BeamLayer, word: &WordPriors, least: f64) {
        let weighed =
            |edge: &BeamEdge, by: &[f32]| edge.likelihood * f64::from(by[edge.prefix as usize]);
        let [by_priors, by_shares] = [word.priors, word.shares].map(|by| {
            let total: f64 = layer.edges.iter().map(|edge| weighed(edge, by)).sum();
            1.0 / total.max(1e-100)
        });
        self.groups.clear();
        layer.dropped.clear();
        for edge in &mut layer.edges {
            let posterior = weighed(edge, word.priors) * by_priors;
            let rank = posterior.max(weighed(edge, word.shares) * by_shares);
            if rank <= least {
                let likelihood = (edge.likelihood * by_priors).min(1e30);
                layer.dropped.push((edge.prefix, likelihood as f32));
                continue;
            }
            edge.target = Some(0);
            match self.groups.last_mut() {
                Some(group) if group.history == edge.history => {
                    group.edges += 1;
                    group.weight += edge_weight(edge);
                    group.posterior += posterior;
                    group.rank += rank;
                }
                _ => self.groups.push(EdgeGroup {
                    history: edge.history,
                    prefix: if word.is_ended {
                        ROOT as u32
                    } else {
                        edge.prefix
                    },
                    edges: 1,
                    weight: edge_weight(edge),
                    posterior,
                    rank,
                    node: None,
                }),
            }
        }
    }
}

fn edge_weight(edge: &BeamEdge) -> f64 {
    edge.likelihood * f64::from(edge.prior)
}

/// Of the `groups` of one prefix, the heaviest and all that are likely get a node. A word that only its prior
/// speaks against gets none: its node would soon be dropped, and the word's extrinsic probability with it.
fn found_nodes(groups: &mut [EdgeGroup], least: f64, nodes: &mut Vec<BeamNode>) {
    let heaviest = groups.iter().map(|group| group.weight).fold(0.0, f64::max);
    for group in groups {
        if group.posterior > least || group.weight == heaviest {
            group.node = Some(nodes.len() as u32);
            nodes.push(BeamNode {
                history: group.history,
                prefix: group.prefix,
                weight: 0.0,
                rank: 0.0,
            });
        }
    }
}

/// Adds each of the `groups` of one prefix to its own node, or to the one that has had the same letters for longest.
fn join_nearest(groups: &mut [EdgeGroup], nodes: &mut [BeamNode]) {
    let first = groups.iter().find_map(|group| group.node);
    let mut latest = first.unwrap_or(0) as usize;
    for group in groups {
        latest = group.node.map_or(latest, |node| node as usize);
        let distance = |node: &BeamNode| node.history.distance(group.history);
        let is_next_nearer = nodes
            .get(latest + 1)
            .is_some_and(|next| distance(next) < distance(&nodes[latest]));
        let nearest = latest + usize::from(is_next_nearer);
        group.node = Some(nearest as u32);
        nodes[nearest].weight += group.weight;
        nodes[nearest].rank += group.rank as f32;
    }
}
