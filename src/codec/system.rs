//! An inner code, an optional outer code, and how they are decoded.

use super::mapping::Mapping;
use super::{Framing, Streaming};
use crate::channel::{Channel, ChannelModel, Cluster, Drift, Link, Readout};
use crate::code::{StrandLayout, TvbCode};
use crate::error::{Result, check_range, refuse};
use crate::inner::{DEFAULT_INSERTIONS, Decoder, DecoderKind, Frame, check_block};
use crate::key::Key;
use crate::outer::{BraidedCode, OuterCode};

/// The block length when neither the user nor an outer code sets one.
pub(crate) const DEFAULT_SYMBOLS: usize = 100;

/// The most letters in a strand.
const MAX_STRAND: usize = 1_000_000;

/// The share of known letters from which a user is told of them.
const MUCH_FILLER: f64 = 0.1;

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
    strand: Option<usize>,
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
            strand: None,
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
        let filler = self.frame_length() - self.symbols * self.code.n();
        if filler as f64 > MUCH_FILLER * self.frame_length() as f64 {
            cautions.push(format!(
                "{filler} of a frame's {} {} only fill up its strands, which lowers the rate",
                self.frame_length(),
                self.code.alphabet().units()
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

    /// Sends each frame as strands of `length` bits or letters, each with known ends.
    ///
    /// A strand holds as many whole words as fit. Known words fill it up, and the rest of a frame's last strand.
    pub fn with_strand(mut self, length: usize) -> Result<Self> {
        check_range("strand", length, self.code.n()..=MAX_STRAND)?;
        if self.framing != Framing::Known {
            return Self::refuse_stream_of_strands();
        }
        self.strand = Some(length);
        Ok(self)
    }

    fn refuse_stream_of_strands<T>() -> Result<T> {
        let fix = format!("leave out {}, and use no braided code", Key("stream"));
        refuse("strands have known ends, so they are no stream", fix)
    }

    /// The length of its strands, if frames are cut into them.
    pub fn strand(&self) -> Option<usize> {
        self.strand
    }

    /// The number of strands in a frame. One that is not cut is one strand.
    pub fn strands(&self) -> usize {
        self.layout().strands()
    }

    /// The bits or letters in each of those.
    pub fn strand_length(&self) -> usize {
        self.layout().letters()
    }

    pub(crate) fn layout(&self) -> StrandLayout {
        StrandLayout::new(self.code.n(), self.symbols, self.strand)
    }

    pub(crate) fn link(&self, readout: Readout) -> Link {
        Link {
            readout,
            strand: self.strand,
        }
    }

    /// Frame `number`, from 0, as it came back: one cluster of reads for each strand, to be decoded jointly.
    ///
    /// ```
    /// use tvbforge::channel::{ChannelModel, Depth, Readout};
    /// use tvbforge::codec::{Receiver, Sender, System};
    /// use tvbforge::formats::Codebook;
    ///
    /// let code = Codebook::load("found-dna-4-16-4")?.value.code().clone();
    /// let system = System::new(code, 50)?.with_strand(100)?;
    /// let message: Vec<u16> = (0..50).map(|index| index % 16).collect();
    /// let sent = Sender::new(&system).encode(&message)?;
    ///
    /// let model = ChannelModel::load("nanopore")?.value;
    /// let readout = Readout::from(model.clone()).with_depth(Depth::Fixed(4))?;
    /// let mut clusters = Vec::new();
    /// for (number, strand) in (0..).zip(sent.chunks(200)) {
    ///     clusters.push(readout.transmit(system.code().alphabet(), strand, 1, number)?);
    /// }
    /// let frame = system.frame(0, &model, &clusters)?;
    /// assert_eq!(Receiver::new(&system).decode(&frame)?.message, message);
    /// # Ok::<(), tvbforge::Error>(())
    /// ```
    pub fn frame<'a>(
        &'a self,
        number: u64,
        model: &'a ChannelModel,
        clusters: &'a [Cluster],
    ) -> Result<Frame<'a>> {
        Ok(
            Frame::of_clusters(&self.code, model, self.layout(), clusters)?
                .at(self.position(number)),
        )
    }

    /// Decodes as a stream.
    pub fn streamed(mut self, streaming: Streaming) -> Result<Self> {
        if self.strand.is_some() {
            return Self::refuse_stream_of_strands();
        }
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

    /// The frame length tau, in bits or DNA letters: that of all its strands.
    pub fn frame_length(&self) -> usize {
        self.strands() * self.strand_length()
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
        Drift::new(channel, self.strand_length()).map(drop)
    }

    /// Refuses reads that this system cannot decode.
    pub(crate) fn check_readout(&self, readout: &Readout) -> Result<()> {
        let alphabet = self.code.alphabet();
        readout.model().check(alphabet)?;
        self.check_channel(readout.mean())?;
        if self.framing != Framing::Known {
            if !readout.is_single() {
                return refuse(
                    "a stream is read once, and whole",
                    format!("leave out {}", Key("stream")),
                );
            }
        } else if self.decoder == DecoderKind::BitLevel
            && !(readout.is_textbook() && self.layout().is_whole())
        {
            return Decoder::refuse_bit_level();
        }
        match readout.recording() {
            Some(recording)
                if (recording.alphabet, recording.length()) != (alphabet, self.strand_length()) =>
            {
                refuse(
                    format!(
                        "the recorded strands are {} {} letters, but the code's are {} {alphabet} letters",
                        recording.length(),
                        recording.alphabet,
                        self.strand_length()
                    ),
                    format!(
                        "use a code of that alphabet, and leave out {}",
                        Key("strand")
                    ),
                )
            }
            _ => Ok(()),
        }
    }

    /// What a user should know of how this system decodes these reads.
    pub(crate) fn caution_for(&self, readout: &Readout) -> Option<&'static str> {
        let forgets = self.framing != Framing::Known && readout.model().memory().is_some();
        forgets.then_some(
            "a stream is decoded by the channel's mean probabilities, without its memory",
        )
    }

    /// The position in the stream of a frame's first symbol.
    pub(crate) fn position(&self, frame: u64) -> u64 {
        frame.wrapping_mul((self.strands() * self.layout().slots()) as u64)
    }
}
