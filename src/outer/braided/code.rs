//! The code: its permutors and its trellis.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::WindowSettings;
use crate::error::{Error, Result, check_range, refuse};
use crate::outer::parameters::RecipeList;
use crate::random::{self, Purpose};

/// The decoder cuts a block into this many stretches, one to a SIMD lane.
pub(super) const LANES: usize = 8;

const MAX_BLOCK: usize = 200_000;

/// A braided code, with the settings of its decoder. Cloning one is cheap.
///
/// As text: `braided:8000`, and then any of `,window=3 ,vertical=1 ,horizontal=20 ,extend=6 ,tau=2
/// ,theta=10 ,resync=1 ,stop=1e-7 ,seed=1`.
///
/// ```
/// use tvbforge::outer::{BraidedCode, BraidedEncoder, WindowDecoder};
///
/// let code: BraidedCode = "braided:16".parse()?;
/// let sent = BraidedEncoder::new(&code).encode(&[1; 16])?;
/// let ratios: Vec<f32> = sent.iter().map(|&bit| if bit == 1 { 9.0 } else { 0.1 }).collect();
/// let mut decoder = WindowDecoder::new(&code);
/// decoder.push(&ratios, true)?;
/// decoder.close();
/// assert_eq!(decoder.decide().unwrap().message, [1; 16]);
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct BraidedCode {
    /// P0, P1 and P2, each as the place that every output is taken from.
    permutors: Arc<[Vec<usize>; 3]>,
    settings: WindowSettings,
}

impl BraidedCode {
    /// A code with blocks of `block` message bits (T), a multiple of 8. `seed` draws the permutors.
    pub fn new(block: usize, seed: u64, settings: WindowSettings) -> Result<Self> {
        check_range("the block size", block, LANES..=MAX_BLOCK)?;
        if !block.is_multiple_of(LANES) {
            let cause = format!("the block size {block} is not a multiple of {LANES}");
            let fix = format!("use {}", block.next_multiple_of(LANES));
            return refuse(cause, fix);
        }
        settings.check()?;
        let permutors = Arc::new([0, 1, 2].map(|number| {
            let rng = &mut random::generator(seed, Purpose::Interleaver, number);
            let mut places = Vec::from_iter(0..block);
            for last in 1..block {
                places.swap(last, random::below(rng, last + 1));
            }
            places
        }));
        Ok(Self {
            permutors,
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
    #[inline]
    pub(super) fn sources(&self, encoder: usize, step: usize) -> [usize; 2] {
        let [p0, p1, p2] = &*self.permutors;
        match encoder {
            0 => [step, p2[step]],
            _ => [p0[step], p1[step]],
        }
    }
}

/// The parity (a + (1 + D^2) b) / (1 + D + D^2) of equation (2), and the state that follows.
pub(super) const fn branch(state: usize, a: usize, b: usize) -> (usize, usize) {
    let parity = a ^ b ^ state & 1;
    (parity, (state >> 1 ^ parity) | (b ^ parity) << 1)
}

impl FromStr for BraidedCode {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let usage = "braided:BLOCK and then any of ,window=3 ,vertical=1 ,horizontal=20 ,extend=6 ,tau=2 ,theta=10 \
                     ,resync=1 ,stop=1e-7 ,seed=1";
        let mut list = RecipeList::new(text, "braided:", usage)?;
        let usual = WindowSettings::default();
        let block = list.leading()?;
        let settings = WindowSettings {
            window: list.named("window")?.unwrap_or(usual.window),
            vertical: list.named("vertical")?.unwrap_or(usual.vertical),
            horizontal: list.named("horizontal")?.unwrap_or(usual.horizontal),
            extend: list.named("extend")?,
            tau: list.named("tau")?.unwrap_or(usual.tau),
            theta: list.named("theta")?.unwrap_or(usual.theta),
            resync: list.named("resync")?,
            stop: list.named("stop")?,
        };
        let seed = list.named("seed")?.unwrap_or(0);
        list.finish()?;
        Self::new(block, seed, settings)
    }
}

impl fmt::Display for BraidedCode {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "braided ({},{})", self.length(), self.dimension())
    }
}
