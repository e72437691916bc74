//! Telling when a stream's decoder is out of step, from how well the code explains the bits.
//!
//! A decoder that has slipped by whole words still explains them better than chance does, since
//! constituents resemble each other. So the fit in step and out of step are both measured beforehand,
//! and a sequential test weighs each frame between the two.

use super::System;
use crate::channel::Channel;
use crate::code::Symbol;
use crate::error::Result;
use crate::inner::{Decoder, DecoderKind, Frame};
use crate::random::{self, Purpose};

/// The trial frames, and their symbols.
const TRIALS: u64 = 32;
const SYMBOLS: usize = 120;

/// The logarithm of the odds at which a frame is lost.
const LOST: f64 = -8.0;

/// Where the decoder stands after a frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    Trusted,
    Doubtful,
    Lost,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Watchdog {
    /// The fit of a frame that speaks for neither side, and the log odds for each unit above it.
    neutral: f64,
    weight: f64,
    /// The evidence so far against being in step, from `LOST` to 0. Frames too short or too noisy to
    /// decide alone add up.
    deficit: f64,
}

impl Watchdog {
    pub fn calibrate(system: &System, channel: Channel) -> Result<Self> {
        let (code, other) = (system.code().clone().with_seed(0), system.code().clone().with_seed(1));
        let mut decoder = if system.decoder() == DecoderKind::Plain {
            Decoder::new(DecoderKind::Fast)
        } else {
            system.inner_decoder()
        };
        let (mut inside, mut squares, mut outside) = (0.0, 0.0, 0.0);
        for trial in 0..TRIALS {
            let (rng, position) = (&mut random::generator(0, Purpose::Message, trial), trial * SYMBOLS as u64);
            let message: Vec<Symbol> = (0..3 * SYMBOLS).map(|_| random::below(rng, code.q()) as Symbol).collect();
            let received = channel.transmit_letters(code.alphabet(), &code.encode(&message, position)?, 0, trial)?;
            let mut fit = |code, position| {
                let frame = Frame::new(code, channel, SYMBOLS, &received)?.at(position).traced_openly();
                decoder.decode(&frame).map(|decoded| decoded.fit(1.0))
            };
            let in_step = fit(&code, position).unwrap_or(0.0);
            (inside, squares) = (inside + in_step, squares + in_step * in_step);
            outside += fit(&other, position + 1 + trial).unwrap_or(0.0).max(0.0);
        }
        let [inside, squares, outside] = [inside, squares, outside].map(|sum| sum / TRIALS as f64);
        // With one constituent and no watermark a slip costs nothing, and only noise can be told.
        let outside = if outside < 0.9 * inside { outside } else { 0.0 };
        // On a clean channel the trials hold too few events to show the variance.
        let gap = (inside - outside).max(0.0);
        let weight = gap / (squares - inside * inside).max(2.0 * gap).max(1.0);
        Ok(Self { neutral: (inside + outside) / 2.0 * system.symbols() as f64 / SYMBOLS as f64, weight, deficit: 0.0 })
    }

    /// Takes a frame's fit, or `None` if it could not be decoded at all. `proven` overrules it.
    pub fn judge(&mut self, fit: Option<f64>, proven: bool) -> Step {
        let odds = fit.map_or(f64::NEG_INFINITY, |fit| (fit - self.neutral) * self.weight);
        let evidence = if proven { 0.0 } else { self.deficit + odds };
        self.deficit = evidence.clamp(LOST, 0.0);
        match evidence {
            ..LOST => Step::Lost,
            LOST..0.0 => Step::Doubtful,
            _ => Step::Trusted,
        }
    }
}
