//! Finding the frames of a stream whose boundaries are unknown (Briffa 2014, section 7).
//!
//! Each frame is decoded together with the first symbols of what follows, the look-ahead.

use serde::{Deserialize, Serialize};

use super::frame::{End, Frame, Trace, check_block};
use super::{Boundary, Decoded, Letters};
use crate::channel::{Channel, Drift};
use crate::code::{BitsRef, TvbCode};
use crate::error::Result;
use crate::random::{self, Purpose};

/// The chance that a frame has a length that the paper's rule does not allow for.
const OUTSIDE: f64 = 1e-12;

/// The weight of each position that resynchronisation adds, beside 1 for the likeliest one so far.
/// It is low enough to leave a stream that is in step alone, and high enough to survive pruning.
const SUSPICION: f32 = 1e-4;

/// Start positions below this share of the best one are forgotten.
const NEGLIGIBLE: f32 = 1e-20;

/// How the decoder treats the unknown end of a frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum BoundaryRule {
    /// Takes the bits beyond the look-ahead as random, and starts the next frame from alpha.
    #[default]
    Forward,
    /// Equations (27) and (30), as in SimCommSys. They favour early ends and count the look-ahead
    /// twice, so they make more errors. This rule always runs on the plain decoder.
    Paper,
}

/// A received stream, which hands out one frame at a time and keeps only the bits still needed.
///
/// The start of the first frame is known. [`push`](Stream::push) bits until
/// [`frame`](Stream::frame) gives a frame, decode it, and [`advance`](Stream::advance).
/// [`StreamReceiver`](crate::simulate::StreamReceiver) does that, and also recovers a lost boundary.
///
/// ```
/// use tvbforge::channel::Channel;
/// use tvbforge::formats::Codebook;
/// use tvbforge::inner::{Decoder, DecoderKind, Stream};
///
/// let code = Codebook::load("briffa-7-8-4")?.value.code().clone();
/// let message = [3, 1, 4, 1, 5, 2, 6, 5, 3, 5, 0, 7];
/// let mut received = code.encode(&message, 0)?;
/// received.remove(10);
///
/// // Frames of four symbols, each decoded with two more.
/// let mut stream = Stream::new(&code, Channel::symmetric(0.01)?, 4, 2)?;
/// stream.push(&received);
/// stream.close();
/// let mut decoder = Decoder::new(DecoderKind::Fast);
/// let mut decisions = Vec::new();
/// while let Some(frame) = stream.frame() {
///     let decoded = decoder.decode(&frame)?;
///     decisions.extend(decoded.posteriors().decisions());
///     stream.advance(decoded);
/// }
/// assert_eq!(decisions, message);
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Stream {
    code: TvbCode,
    channel: Channel,
    discount: f64,
    symbols: usize,
    lookahead: usize,
    /// The drift over one frame.
    drift: Drift,
    /// Under the paper's rule, the probability of each length of a frame and its look-ahead.
    lengths: Option<Boundary>,
    received: Letters,
    /// Where in those the next frame may start.
    start: Boundary,
    /// Where the frame starts by counting on from the last boundary that was trusted.
    reckoned: f64,
    /// How far from there a lost boundary is looked for, and so how many earlier bits are kept.
    reach: usize,
    position: u64,
    closed: bool,
}

impl Stream {
    /// A stream of frames of `symbols` symbols, each decoded with `lookahead` more (nu).
    pub fn new(code: &TvbCode, channel: Channel, symbols: usize, lookahead: usize) -> Result<Self> {
        check_block(code, symbols, lookahead)?;
        Drift::new(channel, (symbols + lookahead) * code.n())?;
        Ok(Self {
            code: code.clone(),
            channel,
            discount: 1.0,
            symbols,
            lookahead,
            drift: Drift::new(channel, symbols * code.n())?,
            lengths: None,
            received: Letters::default(),
            start: Boundary {
                first: 0,
                weights: vec![1.0],
            },
            reckoned: 0.0,
            reach: 0,
            position: 0,
            closed: false,
        })
    }

    /// Chooses how the unknown end of a frame is treated.
    pub fn with_rule(mut self, rule: BoundaryRule) -> Result<Self> {
        let sent = (self.symbols + self.lookahead) * self.code.n();
        let drift = Drift::new(self.channel, sent)?;
        let limits = drift.limits(OUTSIDE)?;
        self.lengths = (rule == BoundaryRule::Paper).then(|| Boundary {
            first: (sent as i64 + limits.lower) as usize,
            weights: (limits.lower..=limits.upper)
                .map(|m| drift.probability(m) as f32)
                .collect(),
        });
        Ok(self)
    }

    /// Adds received bits.
    pub fn push(&mut self, bits: &BitsRef) {
        self.received.bits.extend_from_bitslice(bits);
    }

    /// Adds received letters, some of which may be unknown.
    pub(crate) fn push_letters(&mut self, letters: &Letters) {
        if letters.unknown.any() {
            let length = self.length();
            self.received.unknown.resize(length, false);
            self.received.unknown.extend_from_bitslice(&letters.unknown);
        }
        self.push(&letters.bits);
    }

    /// Says that the last bit pushed was the last of the last frame.
    pub fn close(&mut self) {
        self.closed = true;
    }

    /// The next frame, once enough bits have arrived or the stream is closed.
    pub fn frame(&self) -> Option<Frame<'_>> {
        self.frame_with(self.lookahead)
    }

    /// As [`Stream::frame`], with any look-ahead. It traces the boundary at the frame's end.
    pub(crate) fn frame_with(&self, mut lookahead: usize) -> Option<Frame<'_>> {
        let needed = self.start.positions().end + self.longest(self.symbols + lookahead);
        let width = self.code.alphabet().bits();
        let Letters { bits, unknown } = &self.received;
        let mut end = self.lengths.as_ref().map_or(End::Open, End::Prior);
        let mut received = bits.get(..needed * width).unwrap_or(bits);
        if self.closed {
            let following = self.frames_left().checked_sub(1)? * self.symbols;
            if following <= lookahead {
                lookahead = following;
                end = End::Known;
                received = bits;
            }
        } else if self.length() < needed + self.mean_frame() as usize {
            // The extra frame shows that the stream does go on past the look-ahead.
            return None;
        }
        let marked = self.start.first..unknown.len().min(received.len() / width);
        let frame = Frame {
            received: received.get(self.start.first * width..)?,
            unknown: unknown.get(marked).unwrap_or_default(),
            lookahead,
            position: self.position,
            start: &self.start.weights,
            end,
            trace: Trace::At(self.symbols),
            // The bits are set above, since a stream may hold half a letter.
            ..Frame::new(&self.code, self.channel, self.symbols, BitsRef::empty()).ok()?
        };
        Some(frame.discounted(self.discount))
    }

    /// A bound on the bits that so many symbols become, which fails less than once in 1e12.
    fn longest(&self, symbols: usize) -> usize {
        let mean = (symbols * self.code.n()) as f64 * self.channel.stretch();
        let deviation = self.drift.deviation() * (symbols as f64 / self.symbols as f64).sqrt();
        // A single burst of insertions outweighs the rest on short frames.
        let burst = -30.0 / self.channel.pi().ln();
        (mean + 8.0 * deviation + burst).ceil() as usize
    }

    /// The [fit](Decoded::fit) of the frame just decoded.
    pub(crate) fn fit(&self, decoded: &Decoded) -> f64 {
        decoded.fit(self.start.total())
    }

    /// Moves on, given the decoder's output for the frame just handed out.
    pub fn advance(&mut self, decoded: &Decoded) {
        self.move_on(decoded.end.first, &decoded.end.weights);
    }

    /// [Discounts](Frame::discounted) the letters of every frame.
    pub(crate) fn with_discount(self, discount: f64) -> Self {
        Self { discount, ..self }
    }

    /// Sets the position of the first frame's first symbol, as given to the encoder.
    pub(crate) fn starting_at(self, position: u64) -> Self {
        Self { position, ..self }
    }

    /// Keeps `reach` bits on either side of each boundary, for [`Stream::reacquire`].
    pub(crate) fn with_reach(self, reach: usize) -> Self {
        Self { reach, ..self }
    }

    /// Takes the first frame to start anywhere within reach of the first bit. Call it before any push.
    pub(crate) fn acquiring(mut self) -> Self {
        // Bits that were missed might have been anything.
        let missed = (self.reach * self.code.alphabet().bits()) as u64;
        for index in 0..missed {
            let noise = random::hash(0, Purpose::Whitening, index);
            self.received.bits.push(noise & 1 == 1);
        }
        self.start.first = self.reach;
        self.reckoned = self.reach as f64;
        self.spread(0.99);
        self
    }

    /// Says that the boundary just reached is the true one.
    pub(crate) fn trust(&mut self) {
        self.reckoned = self.start.likeliest() as f64;
    }

    /// Lets the next frame start anywhere within reach of where it should (Briffa 2014, section 7.4).
    pub(crate) fn reacquire(&mut self) {
        self.spread(SUSPICION);
    }

    /// Raises every start within reach to a weight of at least `level`.
    fn spread(&mut self, level: f32) {
        let reckoned = self.reckoned as usize;
        let from = reckoned.saturating_sub(self.reach).min(self.start.first);
        let to = (reckoned + self.reach + 1).max(self.start.positions().end);
        self.start = Boundary::from_fn(from..to, |position| self.start.at(position).max(level));
    }

    /// Moves past a frame that could not be decoded, by the drift distribution alone.
    pub fn skip(&mut self) {
        let spread = (8.0 * self.drift.deviation()).ceil() as i64;
        let sent = (self.symbols * self.code.n()) as i64;
        let lowest = (self.drift.mean() as i64 - spread).max(-sent);
        let mut weights = vec![0.0; self.start.weights.len() + 2 * spread as usize];
        for shift in 0..=2 * spread {
            let probability = self.drift.probability(lowest + shift) as f32;
            for (sum, weight) in weights[shift as usize..]
                .iter_mut()
                .zip(&self.start.weights)
            {
                *sum += probability * weight;
            }
        }
        self.move_on((sent + lowest) as usize, &weights);
    }

    /// Starts the next frame from `weights`, which begin `offset` letters after this frame's do.
    fn move_on(&mut self, offset: usize, weights: &[f32]) {
        let best = weights.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
        self.start = Boundary::divided(self.start.first + offset, weights, best);
        self.start.trim(|_, weight| weight > NEGLIGIBLE);
        self.start.first = self.start.first.min(self.length());
        let believed = self.start.likeliest() as f64;
        let reach = self.reach as f64;
        self.reckoned =
            (self.reckoned + self.mean_frame()).clamp(believed - reach, believed + reach);
        // Dropping bits moves all the rest, so wait until half of them can go.
        let spent = ((self.reckoned - reach) as usize).min(self.start.first);
        if 2 * spent >= self.length() {
            self.received = self.received.split_off(self.code.alphabet(), spent);
            self.start.first -= spent;
            self.reckoned -= spent as f64;
        }
        self.position = self.position.wrapping_add(self.symbols as u64);
    }

    /// The letters held.
    fn length(&self) -> usize {
        self.received.count(self.code.alphabet())
    }

    /// The mean number of letters that a frame becomes.
    fn mean_frame(&self) -> f64 {
        (self.symbols * self.code.n()) as f64 * self.channel.stretch()
    }

    /// The likeliest number of frames in the bits that are left.
    fn frames_left(&self) -> usize {
        let left = self.length().saturating_sub(self.start.likeliest());
        (left as f64 / self.mean_frame()).round() as usize
    }
}
