//! The forward and the backward pass over one strand.

use fearless_simd::Level;

use super::graph::{BeamEdge, BeamLayer, BeamNode, rescale};
use super::lengths::LengthModel;
use super::prefixes::{PrefixTree, ROOT};
use super::selection::{BeamLimits, Breadth, Selector, WordPriors};
use super::track::Track;
use super::transitions::Transitions;
use crate::channel::{Cluster, History};
use crate::code::Symbol;
use crate::inner::budget::{MAX_METRIC_BYTES, Timer};
use crate::inner::failure::DecodeFailure;
use crate::probabilities::Probabilities;
use crate::simd::dispatch;

/// With several reads, runs merge only once their last so many bits are the same.
const MERGING_BITS: usize = 8;

/// The chance that one of several reads is of another strand.
const STRAY: f32 = 1e-3;

/// What every word has at least, beside a mean of 1, for the runs that the beam has lost.
const LEAST_LIKELIHOOD: f32 = 1e-6;

/// What a word of a strand may be.
pub(super) struct StrandWord<'a> {
    pub tree: &'a PrefixTree,
    pub role: WordRole<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum WordRole<'a> {
    /// This symbol of the frame, with its priors unless they are equal.
    Carries(usize, Option<&'a [f32]>),
    /// This known symbol.
    Filler(usize),
}

/// One strand to decode.
pub(super) struct StrandProblem<'a> {
    pub transitions: &'a Transitions,
    pub lengths: LengthModel,
    pub cluster: &'a Cluster,
    pub n: usize,
    pub words: Vec<StrandWord<'a>>,
    /// What was added to each of its letters. The last word may be cut short.
    pub offsets: Vec<u8>,
}

/// It keeps its memory from strand to strand.
#[derive(Debug, Clone)]
pub(super) struct StrandDecoder {
    level: Level,
    pub breadth: Breadth,
    layers: Vec<BeamLayer>,
    tracks: Vec<Track>,
    selector: Selector,
    /// A value for each prefix of the word at hand.
    by_prefix: Vec<f32>,
    /// The backward weight of each node of the later layer.
    futures: Vec<f64>,
}

impl StrandDecoder {
    pub fn new(level: Level, breadth: Breadth) -> Self {
        Self {
            level,
            breadth,
            layers: Vec::new(),
            tracks: Vec::new(),
            selector: Selector::default(),
            by_prefix: Vec::new(),
            futures: Vec::new(),
        }
    }

    /// Builds the graph. Returns the logarithm of the reads' probability, over that of random letters.
    pub fn forward(
        &mut self,
        strand: &StrandProblem,
        timer: &mut Timer,
    ) -> Result<f64, DecodeFailure> {
        let letters = strand.offsets.len();
        let limits = self.start(strand);
        let mut evidence = 0.0;
        let mut bytes = 0;
        for place in 0..letters {
            let word = &strand.words[place / strand.n];
            if place % strand.n == 0 {
                word.sum_priors(&mut self.by_prefix);
            }
            let priors = WordPriors {
                priors: &self.by_prefix,
                shares: match word.role {
                    WordRole::Carries(..) => &word.tree.shares,
                    WordRole::Filler(_) => &self.by_prefix,
                },
                is_ended: (place + 1) % strand.n == 0,
            };
            let (earlier, later) = self.layers.split_at_mut(place + 1);
            let layer = &mut earlier[place];
            let nodes = &mut later[0].nodes;
            branch(layer, strand, &priors, place);
            dispatch!(at self.level, simd => {
                for track in &mut self.tracks {
                    track.advance(simd, strand.transitions, &mut layer.edges, letters - place - 1);
                    evidence += rescale(&mut layer.edges).ln();
                }
                evidence += self.selector.select(layer, &priors, limits, nodes).ln();
                for track in &mut self.tracks {
                    track.merge(simd, &layer.edges, nodes, limits.position);
                }
            });
            timer.spend(
                16 * layer.edges.len() * self.tracks.iter().map(Track::width).sum::<usize>(),
            )?;
            bytes += size_of_val(&layer.edges[..]);
            layer.edges.retain(|edge| edge.target.is_some());
            if nodes.is_empty() {
                return Err(DecodeFailure::Lost);
            }
            if bytes + self.tracks.iter().map(Track::bytes).sum::<usize>() > MAX_METRIC_BYTES {
                return Err(DecodeFailure::TooLarge);
            }
        }
        Ok(evidence)
    }

    fn start(&mut self, strand: &StrandProblem) -> BeamLimits {
        let letters = strand.offsets.len();
        let reads = &strand.cluster.reads;
        // A stray may have any length.
        let stray = if reads.len() > 1 {
            STRAY / letters as f32
        } else {
            0.0
        };
        self.tracks.resize_with(reads.len(), Track::default);
        for (track, read) in self.tracks.iter_mut().zip(reads) {
            track.start(read, strand.lengths, stray);
        }
        self.layers.resize_with(letters + 1, BeamLayer::default);
        self.layers[0].nodes = vec![BeamNode {
            history: History::default(),
            prefix: ROOT as u32,
            weight: 1.0,
            rank: 1.0,
        }];
        self.breadth.limits(reads.len())
    }

    /// Goes back over the graph, and fills the rows of `likelihoods` for the strand's symbols.
    pub fn backward(&mut self, strand: &StrandProblem, likelihoods: &mut Probabilities) {
        let letters = strand.offsets.len();
        let nodes = self.layers[letters].nodes.len();
        for track in &mut self.tracks {
            track.turn(nodes);
        }
        self.futures.clear();
        self.futures.resize(nodes, 1.0);
        for (index, word) in strand.words.iter().enumerate().rev() {
            let places = index * strand.n..letters.min((index + 1) * strand.n);
            for place in places.clone().rev() {
                self.retreat(strand.transitions, place);
            }
            if let WordRole::Carries(symbol, _) = word.role {
                let row = likelihoods.row_mut(symbol);
                word_likelihoods(&self.layers[places], word.tree, &mut self.by_prefix);
                for (likelihood, &leaf) in row.iter_mut().zip(&word.tree.leaves) {
                    *likelihood = self.by_prefix[leaf as usize] + LEAST_LIKELIHOOD;
                }
            }
        }
    }

    /// After the backward pass, the place and value of each symbol on the likeliest path, and its probability.
    pub fn likeliest_path(&self, strand: &StrandProblem) -> (Vec<(usize, Symbol)>, f32) {
        let layers = &self.layers[..=strand.offsets.len()];
        // For each node of each layer, the probability of its best way on, and the first edge of that.
        let mut ways: Vec<Vec<(f32, Option<&BeamEdge>)>> = Vec::new();
        for layer in layers.iter().rev() {
            let mut own = vec![(f32::from(ways.is_empty()), None); layer.nodes.len()];
            if let Some(later) = ways.last() {
                for edge in &layer.edges {
                    let probability = edge.share * later[edge.target.unwrap_or(0) as usize].0;
                    if probability > own[edge.source as usize].0 {
                        own[edge.source as usize] = (probability, Some(edge));
                    }
                }
            }
            ways.push(own);
        }
        ways.reverse();
        let mut symbols = Vec::new();
        let mut node = 0;
        for (place, ways) in ways.iter().enumerate() {
            let Some(edge) = ways[node].1 else { break };
            let word = &strand.words[place / strand.n];
            if let WordRole::Carries(index, _) = word.role
                && (place + 1) % strand.n == 0
                && let Some(symbol) = word
                    .tree
                    .leaves
                    .iter()
                    .position(|&leaf| leaf == edge.prefix)
            {
                symbols.push((index, symbol as Symbol));
            }
            node = edge.target.unwrap_or(0) as usize;
        }
        (symbols, ways[0][0].0)
    }

    /// Gives each edge before letter `place` the likelihood of all that follows its source through it.
    fn retreat(&mut self, transitions: &Transitions, place: usize) {
        let BeamLayer { nodes, edges, .. } = &mut self.layers[place];
        for edge in edges.iter_mut() {
            edge.likelihood = self.futures[edge.target.unwrap_or(0) as usize];
        }
        edges.retain(|edge| edge.likelihood > 0.0);
        dispatch!(at self.level, simd => {
            for track in &mut self.tracks {
                track.retreat(simd, transitions, edges);
                rescale(edges);
            }
            self.futures.clear();
            self.futures.resize(nodes.len(), 0.0);
            for edge in edges.iter() {
                self.futures[edge.source as usize] += edge.likelihood * f64::from(edge.prior);
            }
            for edge in edges.iter_mut() {
                let future = self.futures[edge.source as usize].max(f64::MIN_POSITIVE);
                edge.share = (edge.likelihood * f64::from(edge.prior) / future) as f32;
            }
            for track in &mut self.tracks {
                track.gather(simd, edges, nodes.len());
            }
        });
    }
}

impl StrandWord<'_> {
    /// Replaces `sums` with the prior of each prefix.
    fn sum_priors(&self, sums: &mut Vec<f32>) {
        match self.role {
            WordRole::Carries(_, None) => sums.clone_from(&self.tree.shares),
            WordRole::Carries(_, Some(priors)) => self.tree.sum_up(|symbol| priors[symbol], sums),
            WordRole::Filler(known) => self.tree.sum_up(|symbol| f32::from(symbol == known), sums),
        }
    }
}

/// Makes the edges for letter `place`, sorted by their history.
fn branch(layer: &mut BeamLayer, strand: &StrandProblem, word: &WordPriors, place: usize) {
    let contexts = strand.transitions.contexts;
    let alphabet = contexts.alphabet;
    let tree = strand.words[place / strand.n].tree;
    let mut remembered = (contexts.length - 1).max((place + 1) % strand.n);
    if strand.cluster.reads.len() > 1 {
        remembered = remembered.max(MERGING_BITS / alphabet.bits());
    }
    layer.edges.clear();
    for letter in 0..alphabet.size() as u8 {
        let of_word = usize::from(letter ^ strand.offsets[place]);
        for (source, node) in layer.nodes.iter().enumerate() {
            let prefix = tree.children[node.prefix as usize][of_word];
            if prefix as usize == ROOT || word.shares[prefix as usize] == 0.0 {
                continue;
            }
            let history = node.history.then(letter, alphabet);
            layer.edges.push(BeamEdge {
                source: source as u32,
                target: None,
                history: history.latest(remembered, alphabet),
                context: contexts.of(history, place) as u32,
                prefix,
                prior: if word.is_ended {
                    word.priors[prefix as usize]
                } else {
                    1.0
                },
                likelihood: node.weight,
                share: 0.0,
            });
        }
    }
}

/// Replaces `likelihoods` with one for each prefix, in which those of whole words have a mean of 1 under the
/// priors. An edge that was dropped is taken to have had a future like the others'.
fn word_likelihoods(layers: &[BeamLayer], tree: &PrefixTree, likelihoods: &mut Vec<f32>) {
    likelihoods.clear();
    likelihoods.resize(tree.children.len(), 0.0);
    for &(prefix, likelihood) in layers.iter().flat_map(|layer| &layer.dropped) {
        likelihoods[prefix as usize] += likelihood;
    }
    tree.hand_down(likelihoods);
    let Some(last) = layers.last() else {
        return;
    };
    let through = |edge: &BeamEdge| last.nodes[edge.source as usize].weight * edge.likelihood;
    let total: f64 = last
        .edges
        .iter()
        .map(|edge| through(edge) * f64::from(edge.prior))
        .sum();
    for edge in &last.edges {
        likelihoods[edge.prefix as usize] += (through(edge) / total.max(1e-300)).min(1e30) as f32;
    }
}
