//! Sliding-window decoding (Zhu et al., section II-B), with window extension (Algorithm 1),
//! resynchronisation (Algorithm 2) and the soft stopping rule (section IV).

use std::array::from_fn;
use std::collections::VecDeque;
use std::mem::replace;

use super::bcjr::{self, CERTAIN, StepRatios, TrellisMetric};
use super::code::LANES;
use super::{BraidedCode, WindowSettings};
use crate::error::{Result, refuse};
use crate::outer::scheme::{BlockDecision, ChainDecoder};
use crate::probabilities::Probabilities;
use crate::simd::dispatch;

/// A block in the window. All ratios are stored lane by lane, in the order of the message or of the
/// parity that they are about.
#[derive(Debug, Clone)]
struct WindowBlock {
    starts_chain: bool,
    /// For the message, and for each encoder's parity.
    channel: [Vec<f32>; 3],
    components: [ComponentOutput; 2],
}

/// What one encoder's trellis has found.
#[derive(Debug, Clone)]
struct ComponentOutput {
    message: Vec<f32>,
    /// Of the other encoder's parity in the block before.
    incoming: Vec<f32>,
    parity: Vec<f32>,
    /// At the end and at the start of each lane.
    alpha: TrellisMetric,
    beta: TrellisMetric,
}

/// Two components that know nothing yet of `size` steps.
fn blank_components(size: usize) -> [ComponentOutput; 2] {
    from_fn(|_| ComponentOutput {
        message: vec![1.0; size],
        incoming: vec![1.0; size],
        parity: vec![1.0; size],
        alpha: [[0.25; LANES]; 4],
        beta: [[0.25; LANES]; 4],
    })
}

impl WindowBlock {
    /// The ratio that decides each message bit.
    fn posteriors(&self) -> impl ExactSizeIterator<Item = f32> {
        let [first, second] = &self.components;
        let factors = self.channel[0]
            .iter()
            .zip(&first.message)
            .zip(&second.message);
        factors.map(|((channel, first), second)| channel * first * second)
    }

    /// The mean over the message of a function of the posterior ratio.
    fn mean(&self, of: impl Fn(f32) -> f32) -> f64 {
        let values = self.posteriors().map(of).map(f64::from);
        values.sum::<f64>() / self.posteriors().len() as f64
    }

    fn is_reliable(&self, theta: f64) -> bool {
        self.mean(|ratio| ratio.ln().abs()) >= theta
    }

    fn estimated_error_rate(&self) -> f64 {
        self.mean(|ratio| ratio.min(1.0) / (1.0 + ratio))
    }
}

/// A sliding-window decoder. [`push`](Self::push) blocks until [`decide`](Self::decide) gives one.
#[derive(Debug, Clone)]
pub struct WindowDecoder {
    settings: WindowSettings,
    /// Where each bit of a sequence is stored, and each encoder's two sources in those terms.
    places: Vec<usize>,
    sources: [Vec<[u32; 2]>; 2],
    /// The block last decided, and those to come.
    behind: Option<WindowBlock>,
    blocks: VecDeque<WindowBlock>,
    /// The size of the window for the target block, and the iterations spent on it.
    window: usize,
    iterations: usize,
    /// The unreliable blocks in a row.
    failures: usize,
    /// After a request for a new chain, the blocks that are still to be decided as they stand.
    abandoned: Option<usize>,
    closed: bool,
    steps: Vec<StepRatios>,
    alphas: Vec<TrellisMetric>,
}

impl WindowDecoder {
    /// A decoder for `code`, whose first block starts a chain.
    pub fn new(code: &BraidedCode) -> Self {
        let size = code.dimension();
        let stretch = size / LANES;
        let places: Vec<_> = (0..size)
            .map(|bit| bit % stretch * LANES + bit / stretch)
            .collect();
        let sources = from_fn(|encoder| {
            let mut sources = vec![[0; 2]; size];
            for (step, &place) in places.iter().enumerate() {
                sources[place] = code.sources(encoder, step).map(|bit| places[bit] as u32);
            }
            sources
        });
        Self {
            settings: *code.settings(),
            places,
            sources,
            behind: None,
            blocks: VecDeque::new(),
            window: code.settings().window,
            iterations: 0,
            failures: 0,
            abandoned: None,
            closed: false,
            steps: vec![StepRatios::default(); stretch],
            alphas: vec![TrellisMetric::default(); stretch],
        }
    }

    /// Adds a block, as the ratio P(1) / P(0) of each of its 3 T bits. `starts_chain` says that a new
    /// encoder made it.
    pub fn push(&mut self, ratios: &[f32], starts_chain: bool) -> Result<()> {
        let size = self.places.len();
        if ratios.len() != 3 * size || !ratios.iter().all(|&ratio| ratio >= 0.0) {
            let cause = "the block does not fit the braided code";
            let fix = format!("give {} ratios of 0 or more", 3 * size);
            return refuse(cause, fix);
        }
        let channel = from_fn(|sequence| {
            let mut stored = vec![0.0; size];
            for (&place, ratio) in self.places.iter().zip(&ratios[sequence * size..]) {
                stored[place] = ratio.clamp(1.0 / CERTAIN, CERTAIN);
            }
            stored
        });
        self.blocks.push_back(WindowBlock {
            starts_chain,
            channel,
            components: blank_components(size),
        });
        Ok(())
    }

    /// Says that no more blocks follow, so that the last ones are decided in a shorter window.
    pub fn close(&mut self) {
        self.closed = true;
    }

    /// Decides the next block, unless its window still lacks some.
    pub fn decide(&mut self) -> Option<BlockDecision> {
        if self.blocks.front()?.starts_chain {
            self.behind = None;
            self.abandoned = None;
            self.failures = 0;
        }
        let size = match &mut self.abandoned {
            Some(left @ 1..) => replace(left, *left - 1),
            _ => self.settle()?,
        };
        let block = self.blocks.pop_front()?;
        let reliable = block.is_reliable(self.settings.theta);
        self.failures = if reliable { 0 } else { self.failures + 1 };
        let resynchronise = self.abandoned.is_none() && Some(self.failures) == self.settings.resync;
        if resynchronise {
            self.abandoned = Some(size - 1);
        }
        let bits: Vec<u8> = block
            .posteriors()
            .map(|ratio| u8::from(ratio > 1.0))
            .collect();
        self.behind = Some(block);
        Some(BlockDecision {
            message: self.places.iter().map(|&place| bits[place]).collect(),
            reliable,
            iterations: replace(&mut self.iterations, 0),
            window: replace(&mut self.window, self.settings.window),
            resynchronise,
        })
    }

    /// Iterates, extending the window as need be. Returns the number of blocks in it.
    fn settle(&mut self) -> Option<usize> {
        let settings = self.settings;
        let held = self.blocks.len();
        // The window cannot reach past the end of its chain.
        let chain = match (1..held).find(|&index| self.blocks[index].starts_chain) {
            Some(next_chain) => next_chain,
            None if self.closed => held,
            None => usize::MAX,
        };
        loop {
            let size = self.window.min(chain);
            if size > held {
                return None;
            }
            let stopped = self.iterate(size);
            let can_grow = size < chain.min(settings.extend.unwrap_or(0));
            let mut leading = self.blocks.range(..settings.tau.min(size));
            if stopped || !can_grow || leading.all(|block| block.is_reliable(settings.theta)) {
                return Some(size);
            }
            self.window += 1;
            for block in self.blocks.range_mut(..size) {
                block.components = blank_components(self.places.len());
            }
        }
    }

    /// The horizontal iterations over `size` blocks. Returns whether the stopping rule ended them.
    fn iterate(&mut self, size: usize) -> bool {
        for _ in 0..self.settings.horizontal {
            for index in (0..size).chain((0..size).rev()) {
                for turn in 0..2 * self.settings.vertical {
                    self.activate(index, size, turn % 2);
                }
            }
            self.iterations += 1;
            if let Some(stop) = self.settings.stop
                && self.blocks[0].estimated_error_rate() <= stop
            {
                return true;
            }
        }
        false
    }

    /// Runs one encoder's trellis over block `index` of a window of `size`.
    fn activate(&mut self, index: usize, size: usize, encoder: usize) {
        let other = 1 - encoder;
        let sources = self.sources[encoder].as_chunks::<LANES>().0;
        let block = &self.blocks[index];
        let before = match index {
            0 => self.behind.as_ref(),
            _ => self.blocks.get(index - 1),
        };
        let after = self.blocks.get(index + 1).filter(|_| index + 1 < size);

        for (number, (step, sources)) in self.steps.iter_mut().zip(sources).enumerate() {
            let product = |channel: &[f32], extrinsic: &[f32], input: usize| {
                from_fn(|lane| {
                    let source = sources[lane][input] as usize;
                    channel[source] * extrinsic[source]
                })
            };
            step[0] = product(&block.channel[0], &block.components[other].message, 0);
            step[1] = match before {
                Some(before) => product(
                    &before.channel[1 + other],
                    &before.components[other].parity,
                    1,
                ),
                // The first block of a chain has zeros for its parity inputs.
                None => [0.0; LANES],
            };
            step[2] = block.channel[1 + encoder].as_chunks().0[number];
            if let Some(after) = after {
                let extrinsic = after.components[other].incoming.as_chunks::<LANES>().0[number];
                step[2] = from_fn(|lane| step[2][lane] * extrinsic[lane]);
            }
        }

        // Each lane starts from where its neighbours ended, and the outer lanes from other blocks.
        let ComponentOutput {
            mut alpha,
            mut beta,
            ..
        } = block.components[encoder];
        for state in 0..4 {
            alpha[state].rotate_right(1);
            alpha[state][0] = match before {
                Some(before) => before.components[encoder].alpha[state][LANES - 1],
                None => f32::from(state == 0),
            };
            beta[state][0] = after.map_or(0.25, |after| after.components[encoder].beta[state][0]);
            beta[state].rotate_left(1);
        }
        dispatch!(simd => bcjr::run(simd, &mut self.steps, &mut alpha, &mut beta, &mut self.alphas));

        let own = &mut self.blocks[index].components[encoder];
        own.alpha = alpha;
        own.beta = beta;
        let parities = own.parity.as_chunks_mut().0;
        for ((step, sources), parity) in self.steps.iter().zip(sources).zip(parities) {
            for (lane, &[message, incoming]) in sources.iter().enumerate() {
                own.message[message as usize] = step[0][lane];
                own.incoming[incoming as usize] = step[1][lane];
            }
            *parity = step[2];
        }
    }
}

impl ChainDecoder for WindowDecoder {
    fn push_block(&mut self, input: &Probabilities, starts_chain: bool) -> Result<()> {
        let ratios: Vec<_> = input.rows().map(|bit| bit[1] / bit[0]).collect();
        self.push(&ratios, starts_chain)
    }

    fn next_decision(&mut self, closed: bool) -> Option<BlockDecision> {
        self.closed |= closed;
        self.decide()
    }

    fn duplicate(&self) -> Box<dyn ChainDecoder> {
        Box::new(self.clone())
    }
}
