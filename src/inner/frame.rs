//! What an inner decoder is asked to decode.

use crate::channel::{Channel, Drift};
use crate::code::{BitsRef, TvbCode};
use crate::deadline::Deadline;
use crate::error::{Error, ErrorKind, Result, check_range};
use crate::probabilities::{Probabilities, likeliest};

/// The longest block, look-ahead included, in symbols.
pub const MAX_SYMBOLS: usize = 1_000_000;

/// The most entries in a table of probabilities: block length times q.
const MAX_ENTRIES: usize = 1 << 26;

/// The most memory that one decoder may take for its forward metrics.
pub(super) const MAX_METRIC_BYTES: usize = 1 << 30;

/// What stands for an unknown letter among those received.
pub(super) const UNKNOWN: u8 = 4;

/// Refuses a block whose tables would not fit in memory.
pub(crate) fn check_block(code: &TvbCode, symbols: usize, lookahead: usize) -> Result<()> {
    check_range(
        "symbols",
        symbols,
        1..=MAX_SYMBOLS.min(MAX_ENTRIES / code.q()),
    )?;
    check_range("lookahead", lookahead, 0..=MAX_SYMBOLS - symbols)
}

/// A weight for each position in the received bits, from `first` on.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Boundary {
    pub first: usize,
    pub weights: Vec<f32>,
}

impl Boundary {
    /// The position with the highest weight.
    pub fn likeliest(&self) -> usize {
        self.first + likeliest(&self.weights)
    }

    /// The sum of the weights.
    pub fn total(&self) -> f32 {
        self.weights.iter().sum()
    }

    /// Each position with its share of the weights.
    pub fn shares(&self) -> impl Iterator<Item = (usize, f32)> {
        let total = self.total();
        (self.first..).zip(self.weights.iter().map(move |weight| weight / total))
    }
}

/// The word boundaries at which the posterior of the position is wanted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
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

/// Received bits, with all that the decoder needs to know about them.
#[derive(Debug, Clone, Copy)]
pub struct Frame<'a> {
    pub(super) code: &'a TvbCode,
    /// The channel that the lattices take their weights from: the actual one, or a tilt of it.
    pub(super) channel: Channel,
    /// The channel that the drift follows.
    pub(super) actual: Channel,
    pub(super) discount: f64,
    pub(super) received: &'a BitsRef,
    /// Which letters are unknown. Those beyond its end are known.
    pub(super) unknown: &'a BitsRef,
    pub(super) symbols: usize,
    pub(super) lookahead: usize,
    pub(super) position: u64,
    pub(super) priors: Option<&'a Probabilities>,
    /// The position of the first entry of `start`.
    pub(super) first: usize,
    pub(super) start: &'a [f32],
    pub(super) end: End<'a>,
    /// Whether the evidence is wanted.
    pub(super) weighed: bool,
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
            return Err(Error::input(
                "the received bits end in the middle of a letter",
                "give two bits for each DNA letter",
            ));
        }
        Ok(Self {
            code,
            channel,
            actual: channel,
            discount: 1.0,
            received,
            unknown: BitsRef::empty(),
            symbols,
            lookahead: 0,
            position: 0,
            priors: None,
            first: 0,
            start: &[1.0],
            end: End::Known,
            weighed: false,
            trace: Trace::Nowhere,
            deadline: Deadline::NEVER,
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
        if (priors.positions(), priors.q()) != (self.symbols, self.code.q()) {
            return Err(Error::input(
                format!(
                    "the priors have {} rows of {}",
                    priors.positions(),
                    priors.q()
                ),
                format!("give {} rows of {}", self.symbols, self.code.q()),
            ));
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
            return Err(Error::input(
                format!(
                    "there are {} marks for {} received {units}",
                    unknown.len(),
                    self.length()
                ),
                "give at most one mark for each",
            ));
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
            weighed: true,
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
    pub(crate) fn discounted(self, discount: f64) -> Self {
        let channel = self.actual.weighted(discount).filter(|_| discount < 1.0);
        channel.map_or(self, |channel| Self {
            channel,
            discount,
            ..self
        })
    }

    /// What the discount adds to the logarithm of the probability of a frame of the mean length.
    pub(super) fn discounted_away(&self) -> f64 {
        let per_letter = (self.channel.pt() / self.actual.pt()).ln()
            + (self.actual.stretch() - 1.0) * self.discount.ln();
        (self.symbols * self.code.n()) as f64 * per_letter
    }

    /// Whether the posterior of the position before symbol `step` is wanted.
    pub(super) fn traces(&self, step: usize) -> bool {
        self.trace == Trace::Everywhere || self.trace == Trace::At(step)
    }

    /// A frame with the same posteriors, whose channel makes its length likely. A length that is
    /// very unlikely would put the true path beyond the range of even double precision.
    pub(super) fn centred(&self) -> Self {
        let (sent, received) = (
            self.steps() * self.code.n(),
            self.length().saturating_sub(self.first) as f64,
        );
        let surprising = |drift: Drift| {
            (received - sent as f64 - drift.mean()).abs() > 6.0 * drift.deviation() + 2.0
        };
        let fixed = self.end == End::Known && self.start.len() == 1 && self.lookahead == 0;
        let tilted = (fixed && Drift::new(self.actual, sent).is_ok_and(surprising))
            .then(|| self.actual.tilted(received.max(0.5) / sent as f64));
        tilted.flatten().map_or(*self, |channel| Self {
            channel,
            actual: channel,
            ..*self
        })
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

    /// The number of symbols decoded, look-ahead included.
    pub(super) fn steps(&self) -> usize {
        self.symbols + self.lookahead
    }

    /// The priors of symbol `step`, unless they are equal.
    pub(super) fn prior(&self, step: usize) -> Option<&'a [f32]> {
        self.priors?.row(step)
    }

    pub(super) fn explain(&self, failure: Failure) -> Error {
        let (received, steps, channel) = (self.length(), self.steps(), self.actual);
        let units = self.code.alphabet().units();
        match failure {
            Failure::Lost => Error::new(
                ErrorKind::Undecodable,
                format!(
                    "{received} received {units} cannot have come from {steps} symbols of this code ({} {units}) at {channel}",
                    steps * self.code.n()
                ),
                "check the codebook, the seed, the number of symbols and the channel",
            ),
            Failure::TooLarge => Error::input(
                format!(
                    "decoding {steps} symbols from {received} {units} at {channel} would take over 1 GiB"
                ),
                "check the number of symbols, or use shorter frames",
            ),
            Failure::OutOfTime => Deadline::error("decoding a frame"),
        }
    }
}

/// Why a decoder gave up.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Failure {
    /// No path is left, or pruning may have dropped one that matters.
    Lost,
    /// The forward metrics passed their memory limit.
    TooLarge,
    /// The deadline passed.
    OutOfTime,
}
