//! Window extension for streams: a look-ahead that grows while the frame's end is in doubt.
//!
//! Each longer look-ahead is tried by itself, from the forward metric at the frame's end, so the
//! frame is decoded twice at most.

use std::fmt;

use super::decoder::Decoder;
use super::frame::{Boundary, End, Frame, Trace};
use super::stream::Stream;
use crate::deadline::Deadline;
use crate::error::Result;
use crate::probabilities::Probabilities;

/// The look-ahead that every frame gets.
const SHORTEST: usize = 6;

/// A boundary is sure if no more of its posterior than this lies over two positions from the peak.
const STRAY: f32 = 2e-3;

/// On a noisy channel no look-ahead makes it sure. It is then settled once doubling the look-ahead
/// moves no more of the posterior than this.
const MOVED: f32 = 0.02;

/// The symbols decoded beyond each frame of a stream (nu).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lookahead {
    /// Always this many.
    Fixed(usize),
    /// As many as each frame needs, up to this limit.
    Auto(usize),
}

impl Lookahead {
    /// The most symbols that it can be.
    pub fn limit(self) -> usize {
        let (Self::Fixed(limit) | Self::Auto(limit)) = self;
        limit
    }
}

impl Default for Lookahead {
    /// Automatic, up to 2,000 symbols.
    fn default() -> Self {
        Self::Auto(2000)
    }
}

impl From<usize> for Lookahead {
    fn from(symbols: usize) -> Self {
        Self::Fixed(symbols)
    }
}

impl fmt::Display for Lookahead {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fixed(symbols) => symbols.fmt(f),
            _ if *self == Self::default() => f.write_str("auto"),
            Self::Auto(limit) => write!(f, "auto:{limit}"),
        }
    }
}

/// The search for one frame's look-ahead, which may have to wait for more bits.
#[derive(Debug, Clone)]
pub(crate) struct Extension {
    rule: Lookahead,
    /// The look-ahead that the frame gets so far.
    lookahead: usize,
    /// The look-ahead of the frame's decoding, once it has had one.
    decoded: Option<usize>,
    /// The boundary's posterior under `lookahead`, while that may have to grow.
    doubtful: Option<Boundary>,
    prober: Decoder,
}

impl Extension {
    /// `prober` must be of the same kind as the decoder of the frames.
    pub fn new(rule: Lookahead, prober: Decoder) -> Self {
        let mut extension = Self {
            rule,
            lookahead: 0,
            decoded: None,
            doubtful: None,
            prober,
        };
        extension.finish();
        extension
    }

    /// Gives up any try of a look-ahead soon after `deadline`.
    pub fn with_deadline(self, deadline: Deadline) -> Self {
        Self {
            prober: self.prober.with_deadline(deadline),
            ..self
        }
    }

    /// Decodes the next frame of `stream`, and returns it. With `None`, call again after more bits.
    pub fn decode<'a>(
        &mut self,
        stream: &'a Stream,
        priors: Option<&'a Probabilities>,
        decoder: &mut Decoder,
    ) -> Result<Option<Frame<'a>>> {
        loop {
            let longer = (2 * self.lookahead).min(self.rule.limit());
            let Some(frame) = stream.frame_with(if self.doubtful.is_some() {
                longer
            } else {
                self.lookahead
            }) else {
                return Ok(None);
            };
            let open = frame.end == End::Open && frame.lookahead < self.rule.limit();
            let unsure = |posterior: Option<&Boundary>| {
                posterior
                    .filter(|posterior| open && !is_sure(posterior))
                    .cloned()
            };
            if let Some(before) = self.doubtful.take() {
                // The stream may have turned out to end with this frame.
                let after = match frame.lookahead {
                    0 => None,
                    _ => self
                        .prober
                        .decode(&beyond(&frame, &decoder.decoded().end))?
                        .drifts()
                        .first(),
                };
                if after.is_none_or(|after| moved(&before, after) > MOVED) {
                    (self.lookahead, self.doubtful) = (longer, unsure(after));
                }
                continue;
            }
            let frame = priors.map_or(Ok(frame), |priors| frame.with_priors(priors))?;
            if self.decoded != Some(self.lookahead) {
                let posterior = decoder.decode(&frame)?.drifts().first();
                if self.decoded.replace(self.lookahead).is_none() {
                    self.doubtful = unsure(posterior);
                }
            }
            if self.doubtful.is_none() {
                return Ok(Some(frame));
            }
        }
    }

    /// Makes ready for the next frame, and returns the look-ahead of this one.
    pub fn finish(&mut self) -> usize {
        (self.decoded, self.doubtful) = (None, None);
        // On a channel that needs long look-aheads, short ones all look alike, so start nearer.
        let next = match self.rule {
            Lookahead::Fixed(symbols) => symbols,
            Lookahead::Auto(limit) => (self.lookahead / 2).max(SHORTEST).min(limit),
        };
        std::mem::replace(&mut self.lookahead, next)
    }
}

/// The look-ahead of `frame` as a frame of its own, which starts from `alpha` and traces that boundary.
fn beyond<'a>(frame: &Frame<'a>, alpha: &'a Boundary) -> Frame<'a> {
    let position = frame.position.wrapping_add(frame.symbols as u64);
    let (first, start) = (alpha.first, &alpha.weights[..]);
    Frame {
        symbols: frame.lookahead,
        lookahead: 0,
        position,
        first,
        start,
        trace: Trace::At(0),
        ..*frame
    }
}

fn is_sure(posterior: &Boundary) -> bool {
    let peak = posterior.likeliest();
    posterior
        .shares()
        .filter(|(position, _)| position.abs_diff(peak) > 2)
        .map(|(_, share)| share)
        .sum::<f32>()
        <= STRAY
}

/// The total variation distance.
fn moved(before: &Boundary, after: &Boundary) -> f32 {
    let total = after.total();
    let later = |position: usize| {
        after
            .weights
            .get(position.wrapping_sub(after.first))
            .map_or(0.0, |weight| weight / total)
    };
    1.0 - before
        .shares()
        .map(|(position, share)| share.min(later(position)))
        .sum::<f32>()
}
