//! The rate-1/3 blockwise sparsely braided convolutional code of Zhu et al., section II.
//!
//! Two recursive encoders of rate 2/3 and four states each take the message block, the second through
//! a permutor, and the other's permuted parity of the block before. Neither is ever terminated.

mod bcjr;
mod window;

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::recipe::Parts;
use crate::error::{Error, Result, check_range};
use crate::random::{self, Purpose};
pub use window::{BlockDecision, WindowDecoder, WindowSettings};

const MAX_BLOCK: usize = 200_000;

/// A braided code, with the settings of its decoder. Cloning one is cheap.
///
/// As text: `braided:8000`, and then any of `,window=3 ,vertical=1 ,horizontal=20 ,extend=6 ,tau=2
/// ,theta=10 ,resync=1 ,stop=1e-7 ,seed=1`.
#[derive(Debug, Clone, PartialEq)]
pub struct BraidedCode {
    /// P0, P1 and P2, each as the place that every output is taken from.
    permutors: Arc<[Vec<usize>; 3]>,
    settings: WindowSettings,
}

impl BraidedCode {
    /// A code with blocks of `block` message bits (T), a multiple of 8. `seed` draws the permutors.
    pub fn new(block: usize, seed: u64, settings: WindowSettings) -> Result<Self> {
        check_range("the block size", block, bcjr::LANES..=MAX_BLOCK)?;
        if !block.is_multiple_of(bcjr::LANES) {
            let fix = format!("use {}", block.next_multiple_of(bcjr::LANES));
            return Err(Error::input(
                format!(
                    "the block size {block} is not a multiple of {}",
                    bcjr::LANES
                ),
                fix,
            ));
        }
        settings.check()?;
        let permutor = |number: usize| {
            let rng = &mut random::generator(seed, Purpose::Interleaver, number as u64);
            let mut places: Vec<usize> = (0..block).collect();
            (1..block).for_each(|last| places.swap(last, random::below(rng, last + 1)));
            places
        };
        Ok(Self {
            permutors: Arc::new(std::array::from_fn(permutor)),
            settings,
        })
    }

    /// The message bits in a block, T.
    pub fn dimension(&self) -> usize {
        self.permutors[0].len()
    }

    /// The bits sent for a block, 3 T.
    pub fn length(&self) -> usize {
        3 * self.dimension()
    }

    /// P0, which the message takes to the second encoder, and P1 and P2, which each encoder's parity
    /// takes to the other. Entry k is the place that output k comes from.
    pub fn permutors(&self) -> [&[usize]; 3] {
        self.permutors.each_ref().map(Vec::as_slice)
    }

    /// How it is decoded.
    pub fn settings(&self) -> &WindowSettings {
        &self.settings
    }

    /// Where an encoder's inputs at `step` come from: in the message, and in the other's parity.
    fn sources(&self, encoder: usize, step: usize) -> [usize; 2] {
        [
            if encoder == 0 {
                step
            } else {
                self.permutors[0][step]
            },
            self.permutors[2 - encoder][step],
        ]
    }
}

/// The parity (a + (1 + D^2) b) / (1 + D + D^2) of equation (2), and the state that follows.
const fn branch(state: usize, a: usize, b: usize) -> (usize, usize) {
    let parity = a ^ b ^ state & 1;
    (parity, (state >> 1 ^ parity) | (b ^ parity) << 1)
}

/// The encoder of one chain of blocks.
#[derive(Debug, Clone)]
pub struct BraidedEncoder {
    code: BraidedCode,
    states: [usize; 2],
    /// The bits sent for the block before.
    previous: Vec<u8>,
}

impl BraidedEncoder {
    /// Starts a chain: the registers and the parity inputs are zero.
    pub fn new(code: &BraidedCode) -> Self {
        Self {
            code: code.clone(),
            states: [0; 2],
            previous: vec![0; code.length()],
        }
    }

    /// Encodes the next block of T bits. The result is the message, and then each encoder's parity.
    pub fn encode(&mut self, message: &[u8]) -> Result<Vec<u8>> {
        let size = self.code.dimension();
        if message.len() != size || message.iter().any(|&bit| bit > 1) {
            return Err(Error::input(
                format!("the message does not fit the {} code", self.code),
                format!("give {size} bits"),
            ));
        }
        let mut sent = message.to_vec();
        for (encoder, state) in self.states.iter_mut().enumerate() {
            sent.extend((0..size).map(|step| {
                let [own, other] = self.code.sources(encoder, step);
                let (parity, next) = branch(
                    *state,
                    message[own].into(),
                    self.previous[(2 - encoder) * size + other].into(),
                );
                *state = next;
                parity as u8
            }));
        }
        self.previous.clone_from(&sent);
        Ok(sent)
    }
}

impl FromStr for BraidedCode {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let usage = "braided:BLOCK and then any of ,window=3 ,vertical=1 ,horizontal=20 ,extend=6 ,tau=2 ,theta=10 \
                     ,resync=1 ,stop=1e-7 ,seed=1";
        let (mut parts, usual) = (
            Parts::new(text, "braided:", usage)?,
            WindowSettings::default(),
        );
        let block = parts.leading()?;
        let settings = WindowSettings {
            window: parts.named("window")?.unwrap_or(usual.window),
            vertical: parts.named("vertical")?.unwrap_or(usual.vertical),
            horizontal: parts.named("horizontal")?.unwrap_or(usual.horizontal),
            extend: parts.named("extend")?,
            tau: parts.named("tau")?.unwrap_or(usual.tau),
            theta: parts.named("theta")?.unwrap_or(usual.theta),
            resync: parts.named("resync")?,
            stop: parts.named("stop")?,
        };
        let seed = parts.named("seed")?.unwrap_or(0);
        parts.finish()?;
        Self::new(block, seed, settings)
    }
}

impl fmt::Display for BraidedCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "braided ({},{})", self.length(), self.dimension())
    }
}
