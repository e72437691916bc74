//! Window extension for streams: a look-ahead that grows while the frame's end is in doubt.
//!
//! Each longer look-ahead is tried by itself, from the forward metric at the frame's end, so the
//! frame is decoded twice at most.

use super::frame::{End, Frame, Trace};
use super::{Boundary, Decoder, Lookahead, Stream};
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
    /// Tries the longer look-aheads.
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
    pub fn with_deadline(mut self, deadline: Deadline) -> Self {
        self.prober = self.prober.with_deadline(deadline);
        self
    }

    /// Decodes the next frame of `stream`, and returns it. With `None`, call again after more bits.
    pub fn decode<'a>(
        &mut self,
        stream: &'a Stream,
        priors: Option<&'a Probabilities>,
        decoder: &mut Decoder,
    ) -> Result<Option<Frame<'a>>> {
        loop {
            let mut lookahead = self.lookahead;
            if self.doubtful.is_some() {
                lookahead = (2 * lookahead).min(self.rule.limit());
            }
            let Some(mut frame) = stream.frame_with(lookahead) else {
                return Ok(None);
            };
            let can_grow = frame.end == End::Open && frame.lookahead < self.rule.limit();
            let in_doubt = |posterior: &&Boundary| can_grow && !is_sure(posterior);
            if let Some(before) = self.doubtful.take() {
                let mut after = None;
                // The stream may have turned out to end with this frame.
                if frame.lookahead > 0 {
                    let probe = beyond(&frame, &decoder.decoded().end);
                    after = self.prober.decode(&probe)?.drifts().first();
                }
                if after.is_none_or(|after| total_variation(&before, after) > MOVED) {
                    self.lookahead = lookahead;
                    self.doubtful = after.filter(in_doubt).cloned();
                }
                continue;
            }
            if let Some(priors) = priors {
                frame = frame.with_priors(priors)?;
            }
            if self.decoded != Some(lookahead) {
                let posterior = decoder.decode(&frame)?.drifts().first();
                // A second decoding has the look-ahead that the probes settled on.
                if self.decoded.is_none() {
                    self.doubtful = posterior.filter(in_doubt).cloned();
                }
                self.decoded = Some(lookahead);
            }
            if self.doubtful.is_none() {
                return Ok(Some(frame));
            }
        }
    }

    /// Makes ready for the next frame, and returns the look-ahead of this one.
    pub fn finish(&mut self) -> usize {
        self.decoded = None;
        self.doubtful = None;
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
    Frame {
        symbols: frame.lookahead,
        lookahead: 0,
        position: frame.position.wrapping_add(frame.symbols as u64),
        first: alpha.first,
        start: &alpha.weights,
        trace: Trace::At(0),
        ..*frame
    }
}

fn is_sure(posterior: &Boundary) -> bool {
    let peak = posterior.likeliest();
    let mut stray = 0.0;
    for (position, share) in posterior.shares() {
        if position.abs_diff(peak) > 2 {
            stray += share;
        }
    }
    stray <= STRAY
}

fn total_variation(before: &Boundary, after: &Boundary) -> f32 {
    let total = after.total();
    let mut overlap = 0.0;
    for (position, share) in before.shares() {
        overlap += share.min(after.at(position) / total);
    }
    1.0 - overlap
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_weight_far_from_the_peak_makes_a_boundary_unsure() {
        assert!(is_sure(&Boundary::divided(5, &[1.0, 0.0, 0.9, 0.001], 1.0)));
        assert!(!is_sure(&Boundary::divided(5, &[1.0, 0.0, 0.0, 0.01], 1.0)));
    }

    #[test]
    fn total_variation_is_the_share_that_moved() {
        let before = Boundary::divided(0, &[1.0, 1.0], 1.0);
        let after = Boundary::divided(1, &[1.0, 3.0], 1.0);
        assert_eq!(total_variation(&before, &after), 0.75);
        assert_eq!(total_variation(&after, &after), 0.0);
    }
}
