//! Telling when a stream's decoder is out of step, from how well the code explains the bits.
//!
//! A decoder that has slipped by whole words still explains them better than chance does, since
//! constituents resemble each other. So the fit in step and out of step are both measured beforehand,
//! and a sequential test weighs each frame between the two.

/// The logarithm of the odds at which a frame is lost.
const LOST: f64 = -8.0;

/// Where the decoder stands after a frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Step {
    Trusted,
    Doubtful,
    Lost,
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Watchdog {
    /// The fit of a frame that speaks for neither side, and the log odds for each unit above it.
    neutral: f64,
    weight: f64,
    /// The evidence so far against being in step, from `LOST` to 0. Frames too short or too noisy to
    /// decide alone add up.
    deficit: f64,
}

impl Watchdog {
    /// From the fits of trial frames in step and out of step. A real frame is `scale` times as long.
    pub fn new(inside: &[f64], outside: &[f64], scale: f64) -> Self {
        let mean = |fits: &[f64], of: fn(f64) -> f64| {
            fits.iter().copied().map(of).sum::<f64>() / fits.len() as f64
        };
        let (squares, inside) = (mean(inside, |fit| fit * fit), mean(inside, |fit| fit));
        let outside = mean(outside, |fit| fit.max(0.0));
        // With one constituent and no watermark a slip costs nothing, and only noise can be told.
        let outside = if outside < 0.9 * inside { outside } else { 0.0 };
        // On a clean channel the trials hold too few events to show the variance.
        let gap = (inside - outside).max(0.0);
        let weight = gap / (squares - inside * inside).max(2.0 * gap).max(1.0);
        Self {
            neutral: (inside + outside) / 2.0 * scale,
            weight,
            deficit: 0.0,
        }
    }

    /// Whether a frame's fit speaks against being in step.
    pub fn doubts(&self, fit: f64) -> bool {
        (fit - self.neutral) * self.weight < 0.0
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
