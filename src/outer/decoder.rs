//! The decoder of any outer code whose blocks stand alone.

use super::OuterCode;
use super::scheme::{BlockDecoder, Pass, check_input};
use crate::error::{Result, check_range, refuse};
use crate::probabilities::Probabilities;

const MOST_ITERATIONS: usize = 100_000;

/// Decodes the blocks of an LDPC or a turbo code, with soft input and output.
///
/// ```
/// use tvbforge::Probabilities;
/// use tvbforge::outer::{OuterCode, OuterDecoder, TurboCode};
///
/// let code = OuterCode::from("turbo:8".parse::<TurboCode>()?);
/// let message = vec![5; code.dimension()];
/// let likely = |sent| Vec::from_iter((0..8).map(|symbol| if symbol == sent { 9.0 } else { 1.0 }));
/// let input = Probabilities::from_rows(&Vec::from_iter(code.encode(&message)?.into_iter().map(likely)))?;
///
/// let mut decoder = OuterDecoder::new(&code)?;
/// assert!(decoder.decode(&input, 20)?);
/// assert_eq!(decoder.message(), message);
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct OuterDecoder {
    code: OuterCode,
    decoder: Box<dyn BlockDecoder>,
}

impl OuterDecoder {
    /// It refuses a braided code, whose blocks depend on each other.
    pub fn new(code: &OuterCode) -> Result<Self> {
        match code.scheme().block_decoder() {
            Some(decoder) => Ok(Self {
                code: code.clone(),
                decoder,
            }),
            None => refuse(
                "a braided code cannot be decoded block by block",
                "use an LDPC or a turbo code",
            ),
        }
    }

    /// Decodes one row of probabilities for each symbol, and says whether it takes its decision to be right.
    pub fn decode(&mut self, input: &Probabilities, iterations: usize) -> Result<bool> {
        check_input(self.code.scheme(), input)?;
        check_range("iterations", iterations, 1..=MOST_ITERATIONS)?;
        self.decoder.run(input, Pass::only(iterations))
    }

    /// The message that was decided last.
    pub fn message(&self) -> Vec<u8> {
        self.decoder.decided()
    }

    /// What the code said of each symbol, leaving out that symbol's own input.
    pub fn extrinsic(&mut self) -> &Probabilities {
        self.decoder.feedback()
    }
}
