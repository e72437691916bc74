//! The choice between the inner decoders.
//!
//! Each is a module whose `decode` takes a [`Frame`] and fills a [`Decoded`], and a variant of
//! [`InnerAlgorithm`]. Frames of clustered reads go to the beam.

use std::fmt;

use fearless_simd::Level;
use serde::{Deserialize, Serialize};

use super::beam::{BeamDecoder, Breadth};
use super::failure::DecodeFailure;
use super::fast::{Alternatives, FastDecoder};
use super::{Decoded, Frame, bit_level, plain, viterbi};
use crate::deadline::Deadline;
use crate::error::{Result, check_range, refuse};
use crate::key::Key;
use crate::simd::SimdLevel;

/// The highest limit on insertions that the bit-level decoder takes.
const MAX_INSERTIONS: usize = 32;

/// Which inner decoder runs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum DecoderKind {
    /// The symbol-level MAP decoder in single precision, with SIMD and checked pruning.
    #[default]
    Fast,
    /// The same in double precision with no pruning: slow, and the oracle for the fast one.
    Plain,
    /// Davey and MacKay's decoder, which follows the watermark and takes the words as noise.
    BitLevel,
}

impl fmt::Display for DecoderKind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Fast => "fast",
            Self::Plain => "plain",
            Self::BitLevel => "bit-level",
        })
    }
}

/// A decoding algorithm, with its settings and its memory.
#[derive(Debug, Clone)]
enum InnerAlgorithm {
    Fast(Box<FastDecoder>),
    Plain,
    BitLevel { insertions: usize },
}

impl InnerAlgorithm {
    /// Fills `decoded`, with the traced boundaries last to first as a backward pass meets them.
    fn decode(&mut self, frame: &Frame, decoded: &mut Decoded) -> Result<(), DecodeFailure> {
        match self {
            Self::Fast(fast) => match fast.decode(frame, decoded, None) {
                // What is beyond the fast decoder goes to the plain one.
                Err(DecodeFailure::Lost) => plain::decode(frame, decoded),
                outcome => outcome,
            },
            Self::Plain => plain::decode(frame, decoded),
            Self::BitLevel { insertions } => bit_level::decode(frame, decoded, *insertions),
        }
    }
}

/// An inner decoder. It keeps its memory from frame to frame, so reuse one.
///
/// ```
/// use tvbforge::channel::Channel;
/// use tvbforge::formats::Codebook;
/// use tvbforge::inner::{Decoder, DecoderKind, Frame};
///
/// let code = Codebook::load("briffa-7-8-4")?.value.code().clone();
/// let message = [3, 1, 4, 1, 5];
/// let mut received = code.encode(&message, 0)?;
/// received.remove(10);
///
/// let frame = Frame::new(&code, Channel::symmetric(0.01)?, message.len(), &received)?;
/// let mut decoder = Decoder::new(DecoderKind::Fast);
/// assert!(decoder.decode(&frame)?.posteriors().decisions().eq(message));
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Decoder {
    algorithm: InnerAlgorithm,
    beam: BeamDecoder,
    decoded: Decoded,
    deadline: Deadline,
}

impl Decoder {
    /// A decoder of the given kind, on the widest SIMD level available.
    pub fn new(kind: DecoderKind) -> Self {
        match kind {
            DecoderKind::Fast => Self::with_simd(SimdLevel::best()),
            DecoderKind::Plain => Self::running(InnerAlgorithm::Plain),
            DecoderKind::BitLevel => Self::running(InnerAlgorithm::BitLevel {
                insertions: bit_level::DEFAULT_INSERTIONS,
            }),
        }
    }

    /// The bit-level decoder, allowing for 1 to 32 `insertions` before each bit (I) instead of 2.
    pub fn bit_level(insertions: usize) -> Result<Self> {
        check_range("insertions", insertions, 1..=MAX_INSERTIONS)?;
        Ok(Self::running(InnerAlgorithm::BitLevel { insertions }))
    }

    /// The fast decoder on one particular SIMD level.
    pub fn with_simd(level: SimdLevel) -> Self {
        let fast = FastDecoder::new(level.level());
        Self {
            beam: BeamDecoder::new(level.level(), Breadth::Usual),
            ..Self::running(InnerAlgorithm::Fast(Box::new(fast)))
        }
    }

    fn running(algorithm: InnerAlgorithm) -> Self {
        Self {
            algorithm,
            beam: BeamDecoder::new(Level::new(), Breadth::Whole),
            decoded: Decoded::default(),
            deadline: Deadline::NEVER,
        }
    }

    /// Gives up any decoding soon after `deadline`.
    pub(crate) fn with_deadline(self, deadline: Deadline) -> Self {
        Self { deadline, ..self }
    }

    /// Decodes one frame.
    ///
    /// It fails only if the received bits are impossible for this code, channel and priors, or if
    /// the forward metrics would take over 1 GiB.
    pub fn decode(&mut self, frame: &Frame) -> Result<&Decoded> {
        if self.deadline.passed() {
            return Err(DecodeFailure::OutOfTime.explain(frame));
        }
        let prepared = self.prepare(frame);
        let outcome = match (frame.reads, &mut self.algorithm) {
            (None, algorithm) => algorithm.decode(&prepared, &mut self.decoded),
            (Some(_), InnerAlgorithm::BitLevel { .. }) => return Self::refuse_bit_level(),
            (Some(reads), _) => self.beam.decode(&prepared, reads, &mut self.decoded),
        };
        outcome.map_err(|failure| failure.explain(frame))?;
        self.decoded.drifts.reverse();
        Ok(&self.decoded)
    }

    /// The refusal of clustered reads by the bit-level decoder.
    pub(crate) fn refuse_bit_level<T>() -> Result<T> {
        refuse(
            "the bit-level decoder takes one read of a whole frame, over the textbook channel",
            format!("add {} fast", Key("decoder")),
        )
    }

    /// Makes the output ready for `frame`, and returns the frame as the algorithms take it.
    fn prepare<'a>(&mut self, frame: &Frame<'a>) -> Frame<'a> {
        self.decoded.reset(frame);
        Frame {
            deadline: self.deadline,
            ..frame.centred()
        }
    }

    /// The position at each word boundary on the Viterbi path of the frame just decoded, which
    /// must be [traced openly](Frame::traced_openly).
    pub(crate) fn viterbi(&self, frame: &Frame) -> Vec<usize> {
        let bit_level = matches!(self.algorithm, InnerAlgorithm::BitLevel { .. });
        viterbi::path(frame, bit_level, &self.decoded.drifts)
    }

    /// Lets the fast decoder's posteriors be out by a percent, which is enough to compare codes.
    pub(crate) fn roughen(&mut self) {
        if let InnerAlgorithm::Fast(fast) = &mut self.algorithm {
            fast.rough = true;
            self.beam.roughen();
        }
    }

    /// Decodes one frame, and fills `alternatives`. Returns false for a frame beyond the fast decoder,
    /// or one that the deadline cut short.
    pub(crate) fn weigh_alternatives(
        &mut self,
        frame: &Frame,
        alternatives: &mut Alternatives,
    ) -> bool {
        let frame = self.prepare(frame);
        let InnerAlgorithm::Fast(fast) = &mut self.algorithm else {
            return false;
        };
        fast.decode(&frame, &mut self.decoded, Some(alternatives))
            .is_ok()
    }

    /// The output of the last call of [`Decoder::decode`].
    pub(crate) fn decoded(&self) -> &Decoded {
        &self.decoded
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::Channel;
    use crate::code::{Bits, Symbol, TvbCode};

    const SYMBOLS: usize = 30;

    fn transmission(n: usize) -> (TvbCode, Channel, Bits) {
        let code = TvbCode::sparse(n, 11).unwrap();
        let channel = Channel::new(0.03, 0.02, 0.01).unwrap();
        let message: Vec<Symbol> = (0..SYMBOLS).map(|i| (i * i % 11) as Symbol).collect();
        let sent = code.encode(&message, 0).unwrap();
        (code, channel, channel.transmit(&sent, 1, 0).unwrap())
    }

    #[test]
    fn fast_and_plain_agree_on_the_evidence_and_the_fit() {
        let (code, channel, received) = transmission(6);
        let frame = Frame::new(&code, channel, SYMBOLS, &received).unwrap();
        let measure = |kind| {
            let mut decoder = Decoder::new(kind);
            let evidence = decoder.decode(&frame.weighed()).unwrap().evidence();
            let fit = decoder.decode(&frame.traced_openly()).unwrap().fit(1.0);
            (evidence.unwrap(), fit)
        };
        let fast = measure(DecoderKind::Fast);
        let plain = measure(DecoderKind::Plain);
        assert!((fast.0 - plain.0).abs() < 1e-3, "{fast:?} {plain:?}");
        assert!((fast.1 - plain.1).abs() < 1e-3, "{fast:?} {plain:?}");
    }

    #[test]
    fn the_codes_own_words_as_alternatives_have_its_likelihoods_and_change_nothing() {
        // Whole words give the very same sums. Halves skip columns below 1e-7, by a bound that rests on the priors.
        for (n, allowed) in [(5, 0.0), (6, 1e-5)] {
            let (code, channel, received) = transmission(n);
            let frame = Frame::new(&code, channel, SYMBOLS, &received).unwrap();
            let mut decoder = Decoder::new(DecoderKind::Fast);
            let expected = decoder.decode(&frame).unwrap().posteriors().clone();
            let mut alternatives = Alternatives::new(code.constituents()[0].words());
            assert!(decoder.weigh_alternatives(&frame, &mut alternatives));
            assert_eq!(*decoder.decoded().posteriors(), expected);
            for step in 0..SYMBOLS {
                let (own, tried) = alternatives.at(step);
                let total: f32 = own.iter().sum();
                for (tried, own) in tried.flatten().zip(own) {
                    assert!((tried - own).abs() <= allowed * total, "{tried} {own}");
                }
            }
        }
    }
}
