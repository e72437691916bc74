//! An inner code, an optional outer code, and how they are decoded.

use super::mapping::Mapping;
use super::{Framing, Streaming};
use crate::channel::{Channel, Drift};
use crate::code::TvbCode;
use crate::error::{Result, check_range, refuse};
use crate::inner::{DEFAULT_INSERTIONS, Decoder, DecoderKind, check_block};
use crate::key::Key;
use crate::outer::{BraidedCode, OuterCode};

/// The block length when neither the user nor an outer code sets one.
pub(crate) const DEFAULT_SYMBOLS: usize = 100;

/// A complete coding system. Cloning one is cheap.
///
/// ```
/// use tvbforge::channel::Channel;
/// use tvbforge::code::TvbCode;
/// use tvbforge::codec::{Receiver, Sender, System};
/// use tvbforge::inner::Frame;
/// use tvbforge::outer::Recipe;
///
/// let inner = TvbCode::marker(3, &["0011".parse()?, "1100".parse()?])?;
/// let outer = "ldpc:60,30,field=8".parse::<Recipe>()?.build()?;
/// let system = System::concatenated(inner, outer)?.with_passes(3)?;
///
/// let mut bits = Sender::new(&system).encode(&[5; 30])?;
/// bits.remove(100);
/// let frame = Frame::new(system.code(), Channel::symmetric(0.01)?, system.symbols(), &bits)?;
/// assert_eq!(Receiver::new(&system).decode(&frame)?.message, [5; 30]);
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct System {
    code: TvbCode,
    symbols: usize,
    outer: Option<OuterCode>,
    pub(super) mapping: Mapping,
    passes: usize,
    soft_stop: Option<f64>,
    iterations: usize,
    decoder: DecoderKind,
    insertions: usize,
    framing: Framing,
    joint_rate: bool,
    /// Whether the messages are the frames of a file, whose checksums can prove their numbers.
    pub(super) carries_bytes: bool,
}

impl System {
    /// The inner code alone, in frames of `symbols` symbols with known boundaries.
    pub fn new(code: TvbCode, symbols: usize) -> Result<Self> {
        check_block(&code, symbols, 0)?;
        Ok(Self {
            code,
            symbols,
            outer: None,
            mapping: Mapping::WHOLE,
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
    /// One of q and the field size must be a power of the other. If q is the larger, as with a binary
    /// outer code, each inner symbol carries several outer symbols, the first in its top bits. If it is
    /// the smaller, the frame holds the top digit of every outer symbol, then the next of each, and so
    /// on. A braided code makes the system a stream.
    pub fn concatenated(code: TvbCode, outer: impl Into<OuterCode>) -> Result<Self> {
        let outer = outer.into();
        let mapping = Mapping::new(code.q(), &outer)?;
        let mut system = Self::new(code, mapping.symbols(outer.length()))?;
        system.outer = Some(outer);
        system.mapping = mapping;
        if system.is_chained() {
            return system.streamed(Streaming::default());
        }
        Ok(system)
    }

    /// Sets the most rounds between the inner and the outer decoder. The default is 1.
    pub fn with_passes(mut self, passes: usize) -> Result<Self> {
        check_range("passes", passes, 1..=1000)?;
        if passes > 1 {
            self.require_outer("several passes")?;
            if self.is_chained() {
                let fix = format!("leave out {}", Key("passes"));
                return refuse("a braided code is decoded in one pass", fix);
            }
        }
        self.passes = passes;
        Ok(self)
    }

    /// Sets the most iterations of the outer decoder in each pass. The default is 50.
    pub fn with_iterations(mut self, iterations: usize) -> Result<Self> {
        check_range("iterations", iterations, 1..=100_000)?;
        self.require_outer("iterations")?;
        if self.is_chained() {
            let cause = "a braided code has iterations of its own";
            return refuse(cause, "set horizontal= in its recipe");
        }
        self.iterations = iterations;
        Ok(self)
    }

    fn require_outer(&self, what: &str) -> Result<()> {
        if self.outer.is_none() {
            let fix = format!("add one, such as {} ldpc:666,333", Key("outer"));
            return refuse(format!("{what} need an outer code"), fix);
        }
        Ok(())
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
        if self.framing != Framing::Known
            && let Some(period) = self.code.short_period()
        {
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
        match Decoder::bit_level(self.insertions) {
            Ok(decoder) if self.decoder == DecoderKind::BitLevel => decoder,
            _ => Decoder::new(self.decoder),
        }
    }

    /// Also ends the passes once the estimated share of wrong message symbols is below `rate`.
    pub fn with_soft_stop(mut self, rate: f64) -> Result<Self> {
        if !(rate > 0.0 && rate < 1.0) || self.passes == 1 {
            let cause = format!("the passes cannot be stopped below an error rate of {rate}");
            let fix = format!("give a rate between 0 and 1, and {} above 1", Key("passes"));
            return refuse(cause, fix);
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
        let lookahead = streaming.lookahead.limit();
        check_block(&self.code, self.symbols, lookahead)?;
        check_block(&self.code, lookahead.max(1), 0)?;
        streaming.check()?;
        self.framing = Framing::Stream(streaming);
        Ok(self)
    }

    /// Says that the messages are the frames of a file, so that a stream can be followed across a gap.
    pub(crate) fn carrying_bytes(mut self) -> Self {
        self.carries_bytes = true;
        self
    }

    /// Also measures the joint rate, which needs known frame boundaries and a second decoding.
    pub fn with_joint_rate(mut self) -> Result<Self> {
        if self.framing != Framing::Known {
            let cause = "the joint rate needs known frame boundaries";
            return refuse(cause, format!("leave out {}", Key("stream")));
        }
        if self.decoder == DecoderKind::BitLevel {
            let cause = "the joint rate needs a symbol-level decoder";
            return refuse(cause, format!("add {} fast", Key("decoder")));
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
        self.outer.as_ref()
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
        match self.outer()? {
            OuterCode::Braided(code) => Some(code),
            _ => None,
        }
    }

    /// Whether each frame's outer block depends on those before it, so that only a stream will do.
    pub(super) fn is_chained(&self) -> bool {
        self.outer()
            .is_some_and(|outer| outer.scheme().is_chained())
    }

    /// Refuses a channel whose drift over one frame is past the limits of [`Drift`].
    pub(crate) fn check_channel(&self, channel: Channel) -> Result<()> {
        Drift::new(channel, self.frame_length()).map(drop)
    }

    /// The position in the stream of a frame's first symbol.
    pub(crate) fn position(&self, frame: u64) -> u64 {
        frame.wrapping_mul(self.symbols as u64)
    }
}
