//! Sliding-window decoding (Zhu et al., section II-B), with window extension (Algorithm 1),
//! resynchronisation (Algorithm 2) and the soft stopping rule (section IV).

use std::array::from_fn;
use std::collections::VecDeque;

use super::BraidedCode;
use super::bcjr::{self, CERTAIN, LANES, Metric, Step};
use crate::error::{Error, Result, check_range};
use crate::simd::dispatch;

const MAX_WINDOW: usize = 32;

/// How a braided code is decoded. The default is the paper's decoder with none of its three remedies.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct WindowSettings {
    /// The blocks in the window, w.
    pub window: usize,
    /// The iterations between the two decoders of one block, I1.
    pub vertical: usize,
    /// The most round trips through the window, I2.
    pub horizontal: usize,
    /// Window extension, up to this many blocks: w_max.
    pub extend: Option<usize>,
    /// The leading blocks of the window that must be reliable for it not to be extended.
    pub tau: usize,
    /// A block is reliable if the mean absolute log-likelihood ratio of its message reaches this.
    pub theta: f64,
    /// Resynchronisation, after this many unreliable blocks in a row: N_r.
    pub resync: Option<usize>,
    /// Stopping, when the estimated bit error rate is at most this: gamma.
    pub stop: Option<f64>,
}

impl Default for WindowSettings {
    fn default() -> Self {
        Self {
            window: 3,
            vertical: 1,
            horizontal: 20,
            extend: None,
            tau: 2,
            theta: 10.0,
            resync: None,
            stop: None,
        }
    }
}

impl WindowSettings {
    pub(super) fn check(&self) -> Result<()> {
        check_range("window", self.window, 1..=MAX_WINDOW)?;
        check_range("vertical", self.vertical, 1..=100)?;
        check_range("horizontal", self.horizontal, 1..=1000)?;
        check_range(
            "extend",
            self.extend.unwrap_or(self.window),
            self.window..=MAX_WINDOW,
        )?;
        check_range("tau", self.tau, 1..=MAX_WINDOW)?;
        check_range("resync", self.resync.unwrap_or(1), 1..=1000)?;
        // Messages saturate at about 16 each.
        if !(0.0..=30.0).contains(&self.theta)
            || self.stop.is_some_and(|stop| !(1e-12..0.5).contains(&stop))
        {
            return Err(Error::input(
                "theta or stop is out of range",
                "choose theta from 0 to 30, and stop from 1e-12 to below 0.5",
            ));
        }
        Ok(())
    }
}

/// The decoder's last word on one block.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlockDecision {
    /// The message bits.
    pub message: Vec<u8>,
    /// Whether the block counts as reliable.
    pub reliable: bool,
    /// The horizontal iterations, over every size of window that was tried.
    pub iterations: usize,
    /// The last size of the window.
    pub window: usize,
    /// Whether the encoder is asked to start a new chain.
    pub resynchronise: bool,
}

/// All ratios are stored lane by lane, in the order of the message or of the parity that they are about.
#[derive(Debug, Clone)]
struct Block {
    starts_chain: bool,
    /// For the message, and for each encoder's parity.
    channel: [Vec<f32>; 3],
    components: [Component; 2],
}

/// What one encoder's trellis has found.
#[derive(Debug, Clone)]
struct Component {
    message: Vec<f32>,
    /// Of the other encoder's parity in the block before.
    incoming: Vec<f32>,
    parity: Vec<f32>,
    /// At the end and at the start of each lane.
    alpha: Metric,
    beta: Metric,
}

impl Component {
    fn new(size: usize) -> Self {
        let [message, incoming, parity] = from_fn(|_| vec![1.0; size]);
        Self {
            message,
            incoming,
            parity,
            alpha: [[0.25; LANES]; 4],
            beta: [[0.25; LANES]; 4],
        }
    }
}

impl Block {
    /// The ratio that decides each message bit.
    fn decisions(&self) -> impl Iterator<Item = f32> {
        let [first, second] = &self.components;
        self.channel[0]
            .iter()
            .zip(&first.message)
            .zip(&second.message)
            .map(|((channel, first), second)| channel * first * second)
    }

    fn mean_reliability(&self) -> f64 {
        self.decisions()
            .map(|ratio| f64::from(ratio.ln().abs()))
            .sum::<f64>()
            / self.channel[0].len() as f64
    }

    fn estimated_error_rate(&self) -> f64 {
        self.decisions()
            .map(|ratio| f64::from(ratio.min(1.0) / (1.0 + ratio)))
            .sum::<f64>()
            / self.channel[0].len() as f64
    }
}

/// A sliding-window decoder. [`push`](Self::push) blocks until [`decide`](Self::decide) gives one.
#[derive(Debug, Clone)]
pub struct WindowDecoder {
    settings: WindowSettings,
    /// Where each bit of a sequence is stored, and each encoder's two sources in those terms.
    places: Vec<u32>,
    sources: [Vec<[u32; 2]>; 2],
    /// The block last decided, and those to come.
    behind: Option<Block>,
    blocks: VecDeque<Block>,
    /// The size of the window for the target block, and the iterations spent on it.
    window: usize,
    iterations: usize,
    failures: usize,
    /// After a request for a new chain, the blocks that are still to be decided as they stand.
    abandoned: Option<usize>,
    closed: bool,
    steps: Vec<Step>,
    alphas: Vec<Metric>,
}

impl WindowDecoder {
    /// A decoder for `code`, whose first block starts a chain.
    pub fn new(code: &BraidedCode) -> Self {
        let (size, length) = (code.dimension(), code.dimension() / LANES);
        let places: Vec<u32> = (0..size)
            .map(|bit| (bit % length * LANES + bit / length) as u32)
            .collect();
        let sources = |encoder: usize| {
            (0..size)
                .map(|place| {
                    code.sources(encoder, place % LANES * length + place / LANES)
                        .map(|bit| places[bit])
                })
                .collect()
        };
        Self {
            settings: code.settings,
            sources: from_fn(sources),
            places,
            behind: None,
            blocks: VecDeque::new(),
            window: code.settings.window,
            iterations: 0,
            failures: 0,
            abandoned: None,
            closed: false,
            steps: vec![Step::default(); length],
            alphas: vec![Metric::default(); length],
        }
    }

    /// Adds a block, as the ratio P(1) / P(0) of each of its 3 T bits. `starts_chain` says that a new
    /// encoder made it.
    pub fn push(&mut self, ratios: &[f32], starts_chain: bool) -> Result<()> {
        let size = self.places.len();
        if ratios.len() != 3 * size || ratios.iter().any(|ratio| ratio.is_nan() || *ratio < 0.0) {
            return Err(Error::input(
                "the block does not fit the braided code",
                format!("give {} ratios of 0 or more", 3 * size),
            ));
        }
        let mut channel: [Vec<f32>; 3] = from_fn(|_| vec![0.0; size]);
        for (stored, ratios) in channel.iter_mut().zip(ratios.chunks_exact(size)) {
            self.places.iter().zip(ratios).for_each(|(&place, ratio)| {
                stored[place as usize] = ratio.clamp(1.0 / CERTAIN, CERTAIN)
            });
        }
        self.blocks.push_back(Block {
            starts_chain,
            channel,
            components: from_fn(|_| Component::new(size)),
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
            (self.behind, self.abandoned, self.failures) = (None, None, 0);
        }
        let size = match &mut self.abandoned {
            Some(left @ 1..) => std::mem::replace(left, *left - 1),
            _ => self.settle()?,
        };
        let block = self.blocks.pop_front()?;
        let reliable = block.mean_reliability() >= self.settings.theta;
        self.failures = if reliable { 0 } else { self.failures + 1 };
        let resynchronise = self.abandoned.is_none() && Some(self.failures) == self.settings.resync;
        if resynchronise {
            self.abandoned = Some(size - 1);
        }
        let ones: Vec<u8> = block
            .decisions()
            .map(|ratio| u8::from(ratio > 1.0))
            .collect();
        self.behind = Some(block);
        Some(BlockDecision {
            message: self
                .places
                .iter()
                .map(|&place| ones[place as usize])
                .collect(),
            reliable,
            iterations: std::mem::take(&mut self.iterations),
            window: std::mem::replace(&mut self.window, self.settings.window),
            resynchronise,
        })
    }

    /// Iterates, extending the window as need be. Returns the number of blocks in it.
    fn settle(&mut self) -> Option<usize> {
        let WindowSettings {
            extend, tau, theta, ..
        } = self.settings;
        let next_chain = self
            .blocks
            .iter()
            .skip(1)
            .position(|block| block.starts_chain)
            .map(|later| later + 1);
        let last = next_chain
            .or(self.closed.then_some(self.blocks.len()))
            .unwrap_or(usize::MAX);
        loop {
            let size = Some(self.window.min(last)).filter(|&size| size <= self.blocks.len())?;
            let stopped = self.iterate(size);
            let can_grow = size < last && extend.is_some_and(|most| size < most);
            if stopped
                || !can_grow
                || self
                    .blocks
                    .iter()
                    .take(tau.min(size))
                    .all(|block| block.mean_reliability() >= theta)
            {
                return Some(size);
            }
            self.window += 1;
            self.blocks.iter_mut().take(size).for_each(|block| {
                block.components = from_fn(|_| Component::new(self.places.len()))
            });
        }
    }

    /// The horizontal iterations over `size` blocks. Returns whether the stopping rule ended them.
    fn iterate(&mut self, size: usize) -> bool {
        let WindowSettings {
            vertical,
            horizontal,
            stop,
            ..
        } = self.settings;
        (0..horizontal).any(|_| {
            for index in (0..size).chain((0..size).rev()) {
                (0..2 * vertical).for_each(|turn| self.activate(index, size, turn % 2));
            }
            self.iterations += 1;
            stop.is_some_and(|stop| self.blocks[0].estimated_error_rate() <= stop)
        })
    }

    /// Runs one encoder's trellis over block `index` of a window of `size`.
    fn activate(&mut self, index: usize, size: usize, encoder: usize) {
        let (block, sources) = (
            &self.blocks[index],
            self.sources[encoder].as_chunks::<LANES>().0,
        );
        let before = index
            .checked_sub(1)
            .map_or(self.behind.as_ref(), |index| self.blocks.get(index));
        let after = self.blocks.get(index + 1).filter(|_| index + 1 < size);
        let (own, other) = (&block.components[encoder], 1 - encoder);
        for (number, (step, sources)) in self.steps.iter_mut().zip(sources).enumerate() {
            let product = |channel: &[f32], extrinsic: &[f32], kind: usize| {
                from_fn(|lane| {
                    channel[sources[lane][kind] as usize] * extrinsic[sources[lane][kind] as usize]
                })
            };
            step[0] = product(&block.channel[0], &block.components[other].message, 0);
            // The first block of a chain has zeros for its parity inputs.
            step[1] = before.map_or([0.0; LANES], |before| {
                product(
                    &before.channel[1 + other],
                    &before.components[other].parity,
                    1,
                )
            });
            step[2] = block.channel[1 + encoder].as_chunks().0[number];
            if let Some(after) = after {
                let extrinsic = after.components[other].incoming.as_chunks::<LANES>().0[number];
                step[2] = from_fn(|lane| step[2][lane] * extrinsic[lane]);
            }
        }
        let first = |state: usize| {
            before.map_or(f32::from(state == 0), |before| {
                before.components[encoder].alpha[state][LANES - 1]
            })
        };
        let last =
            |state: usize| after.map_or(0.25, |after| after.components[encoder].beta[state][0]);
        let mut alpha = from_fn(|state| {
            from_fn(|lane| {
                if lane == 0 {
                    first(state)
                } else {
                    own.alpha[state][lane - 1]
                }
            })
        });
        let mut beta = from_fn(|state| {
            from_fn(|lane| {
                if lane + 1 == LANES {
                    last(state)
                } else {
                    own.beta[state][lane + 1]
                }
            })
        });
        dispatch!(simd => bcjr::run(simd, &mut self.steps, &mut alpha, &mut beta, &mut self.alphas));

        let own = &mut self.blocks[index].components[encoder];
        (own.alpha, own.beta) = (alpha, beta);
        for ((step, sources), parity) in self
            .steps
            .iter()
            .zip(sources)
            .zip(own.parity.as_chunks_mut().0)
        {
            for (lane, &[message, incoming]) in sources.iter().enumerate() {
                (
                    own.message[message as usize],
                    own.incoming[incoming as usize],
                ) = (step[0][lane], step[1][lane]);
            }
            *parity = step[2];
        }
    }
}
