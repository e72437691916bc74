//! The choice between the decoders, and their common output.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::fast::{Alternatives, Fast};
use super::frame::{Boundary, End, Failure, Frame};
use super::{bit_level, plain, viterbi};
use crate::deadline::Deadline;
use crate::error::{Result, check_range};
use crate::probabilities::Probabilities;
use crate::simd::SimdLevel;

/// The most insertions before one bit that the bit-level decoder allows for, as in the papers.
pub(crate) const DEFAULT_INSERTIONS: usize = 2;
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
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Fast => "fast",
            Self::Plain => "plain",
            Self::BitLevel => "bit-level",
        })
    }
}

/// The output of the inner decoder for one frame.
#[derive(Debug, Clone, Default)]
pub struct Decoded {
    pub(super) posteriors: Probabilities,
    /// Filled only when there are priors.
    pub(super) extrinsic: Probabilities,
    pub(super) had_priors: bool,
    /// The forward metric that the next frame starts from.
    pub(super) end: Boundary,
    /// The posterior of the position at each word boundary that the frame traces.
    pub(super) drifts: Vec<Boundary>,
    /// The logarithm of the growth of the best forward metric over the frame's own symbols.
    pub(super) growth: f64,
    discounted_away: f64,
    pub(super) work: u64,
    pub(super) evidence: Option<f64>,
}

impl Decoded {
    /// The a posteriori probabilities L_i(D).
    pub fn posteriors(&self) -> &Probabilities {
        &self.posteriors
    }

    /// The posteriors with each symbol's own prior left out.
    ///
    /// The fast decoder prunes by posterior, so it may understate the entry of a symbol whose
    /// prior is below about 1e-8.
    pub fn extrinsic(&self) -> &Probabilities {
        if self.had_priors {
            &self.extrinsic
        } else {
            &self.posteriors
        }
    }

    /// The multiplications in the fast decoder's lattices: a measure of the work that this frame
    /// took. It is 0 for the other decoders.
    pub fn multiplications(&self) -> u64 {
        self.work
    }

    /// The natural logarithm of the probability of the received bits, less a term that depends only
    /// on the channel and the two lengths. Known for a frame with known ends that asked for it.
    pub(crate) fn evidence(&self) -> Option<f64> {
        self.evidence
    }

    /// The posterior of the position at each word boundary that the frame traces, in order.
    pub(crate) fn drifts(&self) -> &[Boundary] {
        &self.drifts
    }

    /// The logarithm of how much likelier the code makes a traced frame's own bits than chance does,
    /// given the sum of the weights that it started from.
    pub(crate) fn fit(&self, start: f32) -> f64 {
        self.growth + f64::from(self.end.total() / start).ln() - self.discounted_away
    }

    /// No knowledge of any symbol, for a frame that could not be decoded.
    pub(crate) fn blank(symbols: usize, q: usize) -> Self {
        let mut blank = Self::default();
        blank.posteriors.reset(symbols, q);
        blank
    }

    pub(super) fn reset(&mut self, frame: &Frame) {
        self.work = 0;
        self.discounted_away = frame.discounted_away();
        self.had_priors = frame.priors.is_some();
        self.posteriors.reshape(frame.symbols, frame.code.q());
        if self.had_priors {
            self.extrinsic.reshape(frame.symbols, frame.code.q());
        }
    }
}

/// An inner decoder. It keeps its memory from frame to frame, so reuse one.
#[derive(Debug, Clone)]
pub struct Decoder {
    fast: Option<Fast>,
    /// The limit on insertions, if this is the bit-level decoder.
    bit_level: Option<usize>,
    decoded: Decoded,
    deadline: Deadline,
}

impl Decoder {
    /// A decoder of the given kind, on the widest SIMD level available.
    pub fn new(kind: DecoderKind) -> Self {
        match kind {
            DecoderKind::Fast => Self::with_simd(SimdLevel::best()),
            DecoderKind::Plain => Self {
                fast: None,
                bit_level: None,
                decoded: Decoded::default(),
                deadline: Deadline::NEVER,
            },
            DecoderKind::BitLevel => Self {
                bit_level: Some(DEFAULT_INSERTIONS),
                ..Self::new(DecoderKind::Plain)
            },
        }
    }

    /// The bit-level decoder, allowing for 1 to 32 `insertions` before each bit (I) instead of 2.
    pub fn bit_level(insertions: usize) -> Result<Self> {
        check_range("insertions", insertions, 1..=MAX_INSERTIONS)?;
        Ok(Self {
            bit_level: Some(insertions),
            ..Self::new(DecoderKind::Plain)
        })
    }

    /// The fast decoder on one particular SIMD level.
    pub fn with_simd(level: SimdLevel) -> Self {
        Self {
            fast: Some(Fast::new(level)),
            ..Self::new(DecoderKind::Plain)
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
            return Err(frame.explain(Failure::OutOfTime));
        }
        self.decoded.reset(frame);
        let centred = &Frame {
            deadline: self.deadline,
            ..frame.centred()
        };
        let done = match &mut self.fast {
            // The paper's end prior favours the very states that pruning drops.
            Some(fast) if !matches!(frame.end, End::Prior(_)) => {
                fast.decode(centred, &mut self.decoded, None)
            }
            _ => Err(Failure::Lost),
        };
        match done.or_else(|failure| match (failure, self.bit_level) {
            (Failure::Lost, None) => plain::decode(centred, &mut self.decoded),
            (Failure::Lost, Some(insertions)) => {
                bit_level::decode(centred, insertions, &mut self.decoded)
            }
            _ => Err(failure),
        }) {
            Ok(()) => {
                // The backward passes meet the boundaries last to first.
                self.decoded.drifts.reverse();
                Ok(&self.decoded)
            }
            Err(failure) => Err(frame.explain(failure)),
        }
    }

    /// The position at each word boundary on the Viterbi path of the traced frame just decoded.
    pub(crate) fn viterbi(&self, frame: &Frame) -> Vec<usize> {
        viterbi::path(frame, self.bit_level.is_some(), &self.decoded.drifts)
    }

    /// Lets the fast decoder's posteriors be out by a percent, which is enough to compare codes.
    pub(crate) fn roughen(&mut self) {
        self.fast.iter_mut().for_each(|fast| fast.rough = true);
    }

    /// Decodes one frame, and fills `alternatives`. Returns false for a frame beyond the fast decoder,
    /// or one that the deadline cut short.
    pub(crate) fn weigh_alternatives(
        &mut self,
        frame: &Frame,
        alternatives: &mut Alternatives,
    ) -> bool {
        self.decoded.reset(frame);
        let centred = &Frame {
            deadline: self.deadline,
            ..frame.centred()
        };
        self.fast.as_mut().is_some_and(|fast| {
            fast.decode(centred, &mut self.decoded, Some(alternatives))
                .is_ok()
        })
    }

    /// The output of the last call of [`Decoder::decode`].
    pub(crate) fn decoded(&self) -> &Decoded {
        &self.decoded
    }
}
