//! The rate-1/5 turbo codes over GF(8) and GF(16) of Briffa 2010, section IV-A.
//!
//! Two equal recursive encoders of memory 2, both unterminated, each give two parity symbols for
//! every message symbol. The second reads the message through an S-random interleaver.

mod decoder;

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::Field;
use super::recipe::Parts;
use crate::error::{Error, ErrorKind, Result, check_range};
use crate::random::{self, Generator, Purpose};
pub use decoder::TurboDecoder;

const MAX_DIMENSION: usize = 10_000;

/// The sequences that are sent, one after the other: the message, and each encoder's two parities.
const SEQUENCES: usize = 5;

/// A turbo code. As text: `turbo:8`, or `turbo:16,length=150,spread=9,seed=1`. Cloning one is cheap.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TurboCode {
    field: Field,
    /// The coefficients of D and D^2 in the feedback polynomial and the two feed-forward ones.
    taps: [[u8; 2]; 3],
    interleaver: Arc<[usize]>,
}

impl TurboCode {
    /// The paper's code over `field`, GF(8) or GF(16), for messages of `dimension` symbols. Symbols
    /// less than `spread` apart are at least that far apart after the interleaver, which `seed` draws.
    pub fn new(field: Field, dimension: usize, spread: usize, seed: u64) -> Result<Self> {
        let exponents = match field.size() {
            8 => [[0, 4], [1, 4], [5, 4]],
            16 => [[0, 4], [1, 4], [2, 9]],
            _ => {
                return Err(Error::input(
                    format!("there is no turbo code over {field}"),
                    "use turbo:8 or turbo:16",
                ));
            }
        };
        check_range("length", dimension, 1..=MAX_DIMENSION)?;
        check_range("spread", spread, 0..=dimension.isqrt())?;
        let powers: Vec<u8> = field.powers().collect();
        let attempt = |attempt| {
            s_random(
                dimension,
                spread,
                &mut random::generator(seed, Purpose::Interleaver, attempt),
            )
        };
        let interleaver = (0..(200_000 / dimension as u64).min(2000))
            .find_map(attempt)
            .ok_or_else(|| {
                let cause =
                    format!("no interleaver of length {dimension} and spread {spread} was found");
                Error::new(
                    ErrorKind::Input,
                    cause,
                    format!("lower the spread to about {}", (dimension / 2).isqrt()),
                )
            })?;
        Ok(Self {
            field,
            taps: exponents.map(|taps| taps.map(|power| powers[power])),
            interleaver: interleaver.into(),
        })
    }

    /// The field of the symbols.
    pub fn field(&self) -> Field {
        self.field
    }

    /// The message length N.
    pub fn dimension(&self) -> usize {
        self.interleaver.len()
    }

    /// The codeword length, 5 N.
    pub fn length(&self) -> usize {
        SEQUENCES * self.dimension()
    }

    /// The place in the message of each input of the second encoder.
    pub fn interleaver(&self) -> &[usize] {
        &self.interleaver
    }

    /// The codeword: the message, then both parity sequences of each encoder in turn.
    pub fn encode(&self, message: &[u8]) -> Result<Vec<u8>> {
        let dimension = self.dimension();
        if message.len() != dimension
            || message
                .iter()
                .any(|&symbol| usize::from(symbol) >= self.field.size())
        {
            let fix = format!(
                "give {dimension} symbols from 0 to {}",
                self.field.size() - 1
            );
            return Err(Error::input(
                format!("the message does not fit the {self} code"),
                fix,
            ));
        }
        let mut word = message.to_vec();
        word.resize(self.length(), 0);
        for encoder in 0..2 {
            let mut state = [0, 0];
            for step in 0..dimension {
                let [feedback, first, second] = self.offsets(state);
                let entering = message[self.source(encoder, step)] ^ feedback;
                word[(1 + 2 * encoder) * dimension + step] = entering ^ first;
                word[(2 + 2 * encoder) * dimension + step] = entering ^ second;
                state = [entering, state[0]];
            }
        }
        Ok(word)
    }

    /// What the registers add to the symbol that enters them, to give the input and the two parities.
    fn offsets(&self, state: [u8; 2]) -> [u8; 3] {
        let times = |tap: u8, value: u8| self.field.multiples(tap)[usize::from(value)];
        self.taps
            .map(|[near, far]| times(near, state[0]) ^ times(far, state[1]))
    }

    /// The place in the message of an encoder's input at `step`.
    fn source(&self, encoder: usize, step: usize) -> usize {
        if encoder == 0 {
            step
        } else {
            self.interleaver[step]
        }
    }
}

/// One try at an S-random permutation. Where no value left can come next, one is slipped in earlier.
fn s_random(length: usize, spread: usize, rng: &mut Generator) -> Option<Vec<usize>> {
    let (mut left, mut chosen): (Vec<usize>, Vec<usize>) = ((0..length).collect(), Vec::new());
    let reach = spread.saturating_sub(1);
    while !left.is_empty() {
        let start = random::below(rng, left.len());
        let fits = |value: usize, place: usize| {
            let near = &chosen[place.saturating_sub(reach)..chosen.len().min(place + reach)];
            near.iter().all(|other| other.abs_diff(value) > reach)
        };
        let fitting = |place| {
            (start..left.len())
                .chain(0..start)
                .find(|&index| fits(left[index], place))
        };
        let (place, index) = (0..=chosen.len())
            .rev()
            .find_map(|place| Some((place, fitting(place)?)))?;
        chosen.insert(place, left.swap_remove(index));
    }
    Some(chosen)
}

impl FromStr for TurboCode {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut parts = Parts::new(
            text,
            "turbo:",
            "turbo:8 or turbo:16, and then any of ,length=171 ,spread=10 ,seed=1",
        )?;
        let field = Field::new(parts.leading()?)?;
        let (length, spread) = match (parts.named::<usize>("length")?, field.size()) {
            (Some(length), _) => (length, (length / 2).isqrt()),
            (None, 8) => (171, 10),
            (None, _) => (150, 9),
        };
        let (spread, seed) = (
            parts.named("spread")?.unwrap_or(spread),
            parts.named("seed")?.unwrap_or(0),
        );
        parts.finish()?;
        Self::new(field, length, spread, seed)
    }
}

impl fmt::Display for TurboCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "turbo ({},{}) over {}",
            self.length(),
            self.dimension(),
            self.field
        )
    }
}
