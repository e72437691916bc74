//! An inner code, an optional outer code, and how they are decoded.

use super::mapping::Mapping;
use super::{Framing, Streaming};
use crate::channel::{Channel, Drift};
use crate::code::TvbCode;
use crate::error::{Error, Result, check_range};
use crate::inner::{DEFAULT_INSERTIONS, Decoder, DecoderKind, check_block};
use crate::outer::{BraidedCode, OuterCode};

/// The block length when neither the user nor an outer code sets one.
pub(crate) const DEFAULT_SYMBOLS: usize = 100;

/// A complete coding system. Cloning one is cheap.
#[derive(Debug, Clone)]
pub struct System {
    code: TvbCode,
    symbols: usize,
    outer: Option<(OuterCode, Mapping)>,
    passes: usize,
    soft_stop: Option<f64>,
    iterations: usize,
    decoder: DecoderKind,
    insertions: usize,
    framing: Framing,
    joint_rate: bool,
    carries_bytes: bool,
}

impl System {
    /// The inner code alone, in frames of `symbols` symbols with known boundaries.
    pub fn new(code: TvbCode, symbols: usize) -> Result<Self> {
        check_block(&code, symbols, 0)?;
        Ok(Self {
            code,
            symbols,
            outer: None,
            passes: 1,
            soft_stop: None,
            iterations: 50,
            decoder: DecoderKind::Fast,
            insertions: DEFAULT_INSERTIONS,
            framing: Framing::Known,
            joint_rate: false,
            carries_bytes: false,
        })
    }

    /// The inner code under an outer code, which sets the block length.
    ///
    /// q must be a power of the field size. If it is a higher power, as with a binary outer code,
    /// each inner symbol carries several outer symbols, the first in its top bits. A braided code makes
    /// the system a stream.
    pub fn concatenated(code: TvbCode, outer: impl Into<OuterCode>) -> Result<Self> {
        let outer = outer.into();
        let mapping = Mapping::new(code.q(), &outer)?;
        let system = Self::new(code, outer.length() / mapping.parts())?;
        let system = Self {
            outer: Some((outer, mapping)),
            ..system
        };
        if system.braided().is_some() {
            system.streamed(Streaming::default())
        } else {
            Ok(system)
        }
    }

    /// Sets the most rounds between the inner and the outer decoder. The default is 1.
    pub fn with_passes(mut self, passes: usize) -> Result<Self> {
        check_range("passes", passes, 1..=1000)?;
        if passes > 1 && self.outer.is_none() {
            return Err(Error::input(
                "several passes need an outer code",
                "add one, such as --outer ldpc:666,333",
            ));
        }
        if passes > 1 && self.braided().is_some() {
            return Err(Error::input(
                "a braided code is decoded in one pass",
                "leave out --passes",
            ));
        }
        self.passes = passes;
        Ok(self)
    }

    /// Sets the most iterations of the outer decoder in each pass. The default is 50.
    pub fn with_iterations(mut self, iterations: usize) -> Result<Self> {
        check_range("iterations", iterations, 1..=100_000)?;
        if self.outer.is_none() {
            return Err(Error::input(
                "iterations need an outer code",
                "add one, such as --outer ldpc:666,333",
            ));
        }
        if self.braided().is_some() {
            return Err(Error::input(
                "a braided code has iterations of its own",
                "set horizontal= in its recipe",
            ));
        }
        self.iterations = iterations;
        Ok(self)
    }

    /// Chooses the inner decoder.
    #[must_use]
    pub fn with_decoder(mut self, decoder: DecoderKind) -> Self {
        self.decoder = decoder;
        self
    }

    /// Sets the most insertions before one bit that the bit-level decoder allows for. The default is 2.
    pub fn with_insertions(mut self, insertions: usize) -> Result<Self> {
        Decoder::bit_level(insertions)?;
        self.insertions = insertions;
        Ok(self)
    }

    /// The same system, with the default reach of a stream written out.
    pub(crate) fn with_reach_stated(mut self) -> Self {
        let length = self.frame_length();
        if let Framing::Stream(streaming) = &mut self.framing {
            streaming.reach = Some(streaming.reach_for(length));
        }
        self
    }

    /// What could mislead a user of this system.
    pub(crate) fn cautions(&self) -> Vec<String> {
        let mut cautions = Vec::new();
        if let (Framing::Stream(_), Some(period)) = (self.framing, self.code.short_period()) {
            cautions.push(format!(
                "the code repeats every {period} symbol(s), so on a noisy channel its stream can slip by a period; \
                 a random or long sequence, or a watermark, prevents that"
            ));
        }
        cautions.extend(self.code.watermark_caution());
        cautions
    }

    /// The same system around another code of the same n and q.
    pub(crate) fn with_code(&self, code: &TvbCode) -> Self {
        Self {
            code: code.clone(),
            ..self.clone()
        }
    }

    /// A fresh inner decoder.
    pub(crate) fn inner_decoder(&self) -> Decoder {
        let limited = (self.decoder == DecoderKind::BitLevel)
            .then(|| Decoder::bit_level(self.insertions).ok());
        limited
            .flatten()
            .unwrap_or_else(|| Decoder::new(self.decoder))
    }

    /// Also ends the passes once the estimated share of wrong message symbols is below `rate`.
    pub fn with_soft_stop(mut self, rate: f64) -> Result<Self> {
        if !(rate > 0.0 && rate < 1.0) || self.passes == 1 {
            let cause = format!("the passes cannot be stopped below an error rate of {rate}");
            return Err(Error::input(
                cause,
                "give a rate between 0 and 1, and --passes above 1",
            ));
        }
        self.soft_stop = Some(rate);
        Ok(self)
    }

    /// The estimated error rate below which the passes end.
    pub fn soft_stop(&self) -> Option<f64> {
        self.soft_stop
    }

    /// Decodes as a stream.
    pub fn streamed(mut self, streaming: Streaming) -> Result<Self> {
        check_block(&self.code, self.symbols, streaming.lookahead.limit())?;
        check_block(&self.code, streaming.lookahead.limit().max(1), 0)?;
        streaming.check()?;
        self.framing = Framing::Stream(streaming);
        Ok(self)
    }

    /// Says that the messages are the frames of a file, whose checksums can prove their numbers.
    pub(crate) fn carrying_bytes(mut self) -> Self {
        self.carries_bytes = true;
        self
    }

    pub(super) fn carries_bytes(&self) -> bool {
        self.carries_bytes
    }

    /// Also measures the joint rate, which needs known frame boundaries and a second decoding.
    pub fn with_joint_rate(mut self) -> Result<Self> {
        if self.framing != Framing::Known {
            return Err(Error::input(
                "the joint rate needs known frame boundaries",
                "leave out --stream",
            ));
        }
        if self.decoder == DecoderKind::BitLevel {
            return Err(Error::input(
                "the joint rate needs a symbol-level decoder",
                "add --decoder fast",
            ));
        }
        self.joint_rate = true;
        Ok(self)
    }

    /// Whether simulations measure the joint rate.
    pub fn has_joint_rate(&self) -> bool {
        self.joint_rate && self.framing == Framing::Known
    }

    /// The inner code.
    pub fn code(&self) -> &TvbCode {
        &self.code
    }

    /// The outer code.
    pub fn outer(&self) -> Option<&OuterCode> {
        self.outer.as_ref().map(|(outer, _)| outer)
    }

    /// The block length N, in inner symbols.
    pub fn symbols(&self) -> usize {
        self.symbols
    }

    /// The most rounds between the inner and the outer decoder.
    pub fn passes(&self) -> usize {
        self.passes
    }

    /// The most iterations of the outer decoder in each pass.
    pub fn iterations(&self) -> usize {
        self.iterations
    }

    /// The inner decoder.
    pub fn decoder(&self) -> DecoderKind {
        self.decoder
    }

    /// What the receiver knows of the frame boundaries.
    pub fn framing(&self) -> Framing {
        self.framing
    }

    /// The number of symbols in one frame's message.
    pub fn message_length(&self) -> usize {
        self.outer().map_or(self.symbols, OuterCode::dimension)
    }

    /// The number of values that a message symbol can take.
    pub fn message_alphabet(&self) -> usize {
        self.outer()
            .map_or(self.code.q(), |outer| outer.field().size())
    }

    /// Message bits per channel bit, or per DNA letter.
    pub fn code_rate(&self) -> f64 {
        self.message_length() as f64 * (self.message_alphabet() as f64).log2()
            / self.frame_length() as f64
    }

    /// The frame length tau, in bits or DNA letters.
    pub fn frame_length(&self) -> usize {
        self.symbols * self.code.n()
    }

    /// The outer code, if it is a braided one.
    pub(crate) fn braided(&self) -> Option<&BraidedCode> {
        if let Some(OuterCode::Braided(code)) = self.outer() {
            Some(code)
        } else {
            None
        }
    }

    /// Refuses a channel whose drift over one frame is past the limits of [`Drift`].
    pub(crate) fn check_channel(&self, channel: Channel) -> Result<()> {
        Drift::new(channel, self.frame_length()).map(drop)
    }

    /// The position in the stream of a frame's first symbol.
    pub(crate) fn position(&self, frame: u64) -> u64 {
        frame.wrapping_mul(self.symbols as u64)
    }

    pub(crate) fn mapping(&self) -> Option<Mapping> {
        self.outer.as_ref().map(|&(_, mapping)| mapping)
    }
}
