//! The code and its encoder.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::s_random;
use crate::error::{Error, Result, check_range, refuse};
use crate::outer::Field;
use crate::outer::parameters::RecipeList;
use crate::outer::scheme::check_message;

const MAX_DIMENSION: usize = 10_000;

/// The sequences that are sent, one after the other: the message, and each encoder's two parities.
const SEQUENCES: usize = 5;

/// A turbo code. As text: `turbo:8`, or `turbo:16,length=150,spread=9,seed=1`. Cloning one is cheap.
///
/// ```
/// use tvbforge::outer::TurboCode;
///
/// let code: TurboCode = "turbo:8,length=4".parse()?;
/// let word = code.encode(&[3, 1, 4, 1])?;
/// assert_eq!(word.len(), 20);
/// assert_eq!(word[..4], [3, 1, 4, 1]);
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TurboCode {
    field: Field,
    /// The coefficients of D and D^2 in the feedback polynomial and the two feed-forward ones.
    taps: [[usize; 2]; 3],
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
                let cause = format!("there is no turbo code over {field}");
                return refuse(cause, "use turbo:8 or turbo:16");
            }
        };
        check_range("length", dimension, 1..=MAX_DIMENSION)?;
        check_range("spread", spread, 0..=dimension.isqrt())?;
        let powers: Vec<_> = field.powers().map(usize::from).collect();
        Ok(Self {
            field,
            taps: exponents.map(|taps| taps.map(|power| powers[power])),
            interleaver: s_random::interleaver(dimension, spread, seed)?.into(),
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
        check_message(self, message)?;
        let mut word = message.to_vec();
        word.resize(self.length(), 0);
        for encoder in 0..2 {
            let mut newer = 0;
            let mut older = 0;
            for step in 0..self.dimension() {
                let places = self.places(encoder, step);
                let offsets = self.offsets(newer, older);
                let entering = message[places[0]] ^ offsets[0];
                word[places[1]] = entering ^ offsets[1];
                word[places[2]] = entering ^ offsets[2];
                older = newer;
                newer = entering;
            }
        }
        Ok(word)
    }

    /// What the two registers add to the symbol that enters them, to give the input and the two
    /// parities.
    pub(super) fn offsets(&self, newer: u8, older: u8) -> [u8; 3] {
        let newer = self.field.multiples(newer);
        let older = self.field.multiples(older);
        self.taps.map(|taps| newer[taps[0]] ^ older[taps[1]])
    }

    /// Where an encoder's input and two parities at `step` stand in the codeword.
    #[inline]
    pub(super) fn places(&self, encoder: usize, step: usize) -> [usize; 3] {
        let input = if encoder == 0 {
            step
        } else {
            self.interleaver[step]
        };
        let parity = (1 + 2 * encoder) * self.dimension() + step;
        [input, parity, parity + self.dimension()]
    }
}

impl FromStr for TurboCode {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let usage = "turbo:8 or turbo:16, and then any of ,length=171 ,spread=10 ,seed=1";
        let mut list = RecipeList::new(text, "turbo:", usage)?;
        let field = Field::new(list.leading()?)?;
        let (length, usual_spread) = match list.named("length")? {
            Some(length) => (length, usize::isqrt(length / 2)),
            None if field.size() == 8 => (171, 10),
            None => (150, 9),
        };
        let spread = list.named("spread")?.unwrap_or(usual_spread);
        let seed = list.named("seed")?.unwrap_or(0);
        list.finish()?;
        Self::new(field, length, spread, seed)
    }
}

impl fmt::Display for TurboCode {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "turbo ({},{}) over {}",
            self.length(),
            self.dimension(),
            self.field
        )
    }
}
