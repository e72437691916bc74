//! What an inner decoder is asked to decode.

use super::metric::{Boundary, StateMetric};
use crate::channel::{Channel, ChannelModel, Cluster, Drift, UNKNOWN};
use crate::code::{BitsRef, Slot, StrandLayout, TvbCode};
use crate::deadline::Deadline;
use crate::error::{Result, check_range, refuse};
use crate::probabilities::Probabilities;

/// The longest block, look-ahead included, in symbols.
pub const MAX_SYMBOLS: usize = 1_000_000;

/// The most entries in a table of probabilities: block length times q.
const MAX_ENTRIES: usize = 1 << 26;

/// Refuses a block whose tables would not fit in memory.
pub(crate) fn check_block(code: &TvbCode, symbols: usize, lookahead: usize) -> Result<()> {
    let most = MAX_SYMBOLS.min(MAX_ENTRIES / code.q());
    check_range("symbols", symbols, 1..=most)?;
    check_range("lookahead", lookahead, 0..=MAX_SYMBOLS - symbols)
}

/// The word boundaries at which the posterior of the position is wanted.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Trace {
    Nowhere,
    /// Before this symbol.
    At(usize),
    Everywhere,
}

/// What is known of where the decoded symbols end.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum End<'a> {
    /// With the last received bit.
    Known,
    /// Anywhere: the stream goes on.
    Open,
    /// As equation (27) has it, given the probability of each length from `first` on.
    Prior(&'a Boundary),
}

/// The reads of each strand of a frame, and the model that they are weighed by.
#[derive(Debug, Clone, Copy)]
pub(super) struct ClusteredReads<'a> {
    pub model: &'a ChannelModel,
    pub layout: StrandLayout,
    pub clusters: &'a [Cluster],
}

/// Received bits, with all that the decoder needs to know about them.
///
/// ```
/// use tvbforge::Probabilities;
/// use tvbforge::channel::Channel;
/// use tvbforge::code::TvbCode;
/// use tvbforge::inner::{Decoder, DecoderKind, Frame};
///
/// let code = TvbCode::sparse(5, 2)?;
/// let received = code.encode(&[1, 0], 100)?;
/// // The priors rule out the first symbol that was sent.
/// let priors = Probabilities::from_rows(&[[1.0, 0.0], [0.5, 0.5]])?;
/// let frame = Frame::new(&code, Channel::new(0.01, 0.01, 0.01)?, 2, &received)?
///     .at(100)
///     .with_priors(&priors)?;
///
/// let mut decoder = Decoder::new(DecoderKind::Fast);
/// let decoded = decoder.decode(&frame)?;
/// assert!(decoded.posteriors().decisions().eq([0, 0]));
/// assert!(decoded.extrinsic().decisions().eq([1, 0]));
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Frame<'a> {
    pub(super) code: &'a TvbCode,
    /// The channel that the lattices take their weights from: the actual one, or a tilt of it.
    pub(super) channel: Channel,
    /// The channel that the drift follows.
    pub(super) actual: Channel,
    /// What a [discount](Frame::discounted) adds to the logarithm of the probability of a frame of
    /// the mean length.
    pub(super) discounted_away: f64,
    pub(super) received: &'a BitsRef,
    /// They take the place of `received`.
    pub(super) reads: Option<ClusteredReads<'a>>,
    /// Which letters are unknown. Those beyond its end are known.
    pub(super) unknown: &'a BitsRef,
    pub(super) symbols: usize,
    /// The symbols after those, which are decoded but get no output (nu).
    pub(super) lookahead: usize,
    /// That of the first symbol in the stream.
    pub(super) position: u64,
    pub(super) priors: Option<&'a Probabilities>,
    /// The position of the first entry of `start`.
    pub(super) first: usize,
    /// The forward metric before the first symbol.
    pub(super) start: &'a [f32],
    pub(super) end: End<'a>,
    pub(super) wants_evidence: bool,
    pub(super) wants_paths: bool,
    pub(super) trace: Trace,
    /// That of the decoder at work on it.
    pub(super) deadline: Deadline,
}

impl<'a> Frame<'a> {
    /// A frame of `symbols` symbols whose boundaries are known, at the start of the stream, with
    /// equal priors.
    pub fn new(
        code: &'a TvbCode,
        channel: Channel,
        symbols: usize,
        received: &'a BitsRef,
    ) -> Result<Self> {
        check_block(code, symbols, 0)?;
        if !received.len().is_multiple_of(code.alphabet().bits()) {
            return refuse(
                "the received bits end in the middle of a letter",
                "give two bits for each DNA letter",
            );
        }
        Ok(Self {
            code,
            channel,
            actual: channel,
            discounted_away: 0.0,
            received,
            reads: None,
            unknown: BitsRef::empty(),
            symbols,
            lookahead: 0,
            position: 0,
            priors: None,
            first: 0,
            start: &[1.0],
            end: End::Known,
            wants_evidence: false,
            wants_paths: false,
            trace: Trace::Nowhere,
            deadline: Deadline::NEVER,
        })
    }

    /// A frame that came back as one cluster of reads for each of its strands.
    pub(crate) fn of_clusters(
        code: &'a TvbCode,
        model: &'a ChannelModel,
        layout: StrandLayout,
        clusters: &'a [Cluster],
    ) -> Result<Self> {
        model.check(code.alphabet())?;
        let strands = layout.strands();
        if clusters.len() != strands {
            return refuse(
                format!(
                    "there are {} clusters for a frame of {strands} strand(s)",
                    clusters.len()
                ),
                "give one for each strand, and an empty one for a strand that is lost",
            );
        }
        if clusters
            .iter()
            .any(|cluster| cluster.alphabet != code.alphabet())
        {
            let cause = format!("the code is {}, but the reads are not", code.alphabet());
            return refuse(cause, "give reads in the code's alphabet");
        }
        let reads = ClusteredReads {
            model,
            layout,
            clusters,
        };
        Ok(Self {
            reads: Some(reads),
            ..Self::new(code, model.mean(), layout.symbols(), BitsRef::empty())?
        })
    }

    /// Sets the position of the first symbol in the stream, as given to the encoder.
    #[must_use]
    pub fn at(mut self, position: u64) -> Self {
        self.position = position;
        self
    }

    /// Sets the prior probabilities: one row of q for each symbol.
    pub fn with_priors(mut self, priors: &'a Probabilities) -> Result<Self> {
        if priors.positions() != self.symbols || priors.q() != self.code.q() {
            return refuse(
                format!(
                    "the priors have {} rows of {}",
                    priors.positions(),
                    priors.q()
                ),
                format!("give {} rows of {}", self.symbols, self.code.q()),
            );
        }
        self.priors = Some(priors);
        Ok(self)
    }

    /// Marks received letters as unknown, like an `N` in a DNA read: letter i if bit i of `unknown` is set.
    ///
    /// Such a letter was received, but is as likely to be one as another, whatever the received bits
    /// hold in its place. Letters beyond the end of `unknown` are known.
    pub fn with_unknown(mut self, unknown: &'a BitsRef) -> Result<Self> {
        if unknown.len() > self.length() {
            let units = self.code.alphabet().units();
            return refuse(
                format!(
                    "there are {} marks for {} received {units}",
                    unknown.len(),
                    self.length()
                ),
                "give at most one mark for each",
            );
        }
        self.unknown = unknown;
        Ok(self)
    }

    /// Takes the received bits to hold `symbols` more, and asks for the posterior of the position between.
    pub(crate) fn followed_by(self, symbols: usize) -> Result<Self> {
        check_block(self.code, self.symbols, symbols)?;
        Ok(Self {
            lookahead: symbols,
            trace: Trace::At(self.symbols),
            ..self
        })
    }

    /// Asks for the frame's evidence too.
    pub(crate) fn weighed(self) -> Self {
        Self {
            wants_evidence: true,
            ..self
        }
    }

    /// Says whether decisions are wanted, which for clustered reads go by the likeliest path of each strand.
    pub(crate) fn with_paths(self, wants_paths: bool) -> Self {
        Self {
            wants_paths,
            ..self
        }
    }

    /// Takes the end as unknown, and asks for the posterior of the position at every word boundary.
    pub(crate) fn traced_openly(self) -> Self {
        Self {
            trace: Trace::Everywhere,
            end: End::Open,
            ..self
        }
    }

    /// Multiplies the weight of every received letter by `discount`, which is from 1/4 to 1.
    ///
    /// With an open end, each path takes the letters that it has not reached as random. But if the
    /// code has a period, a path that is one period behind explains the rest as well as any. The
    /// letters must then count for what the code makes of them, or paths that slip ahead would win.
    pub(crate) fn discounted(mut self, discount: f64) -> Self {
        if discount < 1.0
            && let Some(channel) = self.actual.weighted(discount)
        {
            self.channel = channel;
            let per_letter = (channel.pt() / self.actual.pt()).ln()
                + (self.actual.stretch() - 1.0) * discount.ln();
            self.discounted_away = (self.symbols * self.code.n()) as f64 * per_letter;
        }
        self
    }

    /// Whether the posterior of the position before symbol `step` is wanted.
    pub(super) fn traces(&self, step: usize) -> bool {
        self.trace == Trace::Everywhere || self.trace == Trace::At(step)
    }

    /// A frame with the same posteriors, whose channel makes its length likely. A length that is
    /// very unlikely would put the true path beyond the range of even double precision.
    pub(super) fn centred(mut self) -> Self {
        let sent = self.sent() as f64;
        let received = self.length().saturating_sub(self.first) as f64;
        let length_is_known =
            self.end == End::Known && self.start.len() == 1 && self.lookahead == 0;
        if length_is_known
            && self.reads.is_none()
            && let Ok(drift) = Drift::new(self.actual, self.sent())
            && (received - sent - drift.mean()).abs() > 6.0 * drift.deviation() + 2.0
            && let Some(channel) = self.actual.tilted(received.max(0.5) / sent)
        {
            self.channel = channel;
            self.actual = channel;
        }
        self
    }

    /// The number of letters sent, look-ahead included.
    pub(super) fn sent(&self) -> usize {
        self.steps() * self.code.n()
    }

    /// The number of letters received.
    #[inline]
    pub(super) fn length(&self) -> usize {
        self.received.len() >> (self.code.alphabet().bits() - 1)
    }

    /// The letters received.
    pub(super) fn letters(&self) -> Vec<u8> {
        let mut letters = self.code.alphabet().letters(self.received);
        for position in self.unknown.iter_ones() {
            letters[position] = UNKNOWN;
        }
        letters
    }

    /// The weight of each received letter: the size of the alphabet.
    pub(super) fn weight(&self) -> f64 {
        self.code.alphabet().size() as f64
    }

    /// Pt, with the weight of the letter that it gives.
    pub(super) fn transmission(&self) -> f64 {
        self.weight() * self.channel.pt()
    }

    /// The forward metric before the first symbol, in double precision.
    pub(super) fn start_metric(&self) -> StateMetric {
        StateMetric {
            first: self.first,
            weights: self.start.iter().copied().map(f64::from).collect(),
        }
    }

    /// What each symbol was sent with.
    pub(super) fn slots(&self) -> impl Iterator<Item = Slot> {
        self.code.slots(self.position).take(self.steps())
    }

    /// The number of symbols decoded, look-ahead included.
    pub(super) fn steps(&self) -> usize {
        self.symbols + self.lookahead
    }

    /// The priors of symbol `step`, unless they are equal.
    pub(super) fn prior(&self, step: usize) -> Option<&'a [f32]> {
        self.priors?.row(step)
    }
}
