//! Telling when a stream's decoder is out of step, from how well the code explains the bits.
//!
//! A decoder that has slipped by whole words still explains them better than chance does, since
//! constituents resemble each other. So the fit in step and out of step are both measured beforehand,
//! and a sequential test weighs each frame between the two.

/// The logarithm of the odds at which a frame is lost.
const LOST: f64 = -8.0;

/// Where the decoder stands after a frame.
#[derive(Debug, PartialEq)]
pub(crate) enum Synchrony {
    Trusted,
    Doubtful,
    Lost,
}

/// A cumulative sum of log odds, held between `LOST` and 0. The default doubts no frame that decodes.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct SequentialTest {
    /// The fit of a frame that speaks for neither side, and the log odds for each unit above it.
    neutral: f64,
    weight: f64,
    /// The evidence so far against being in step, from `LOST` to 0. Frames too short or too noisy to
    /// decide alone add up.
    deficit: f64,
}

impl SequentialTest {
    /// From the fits of trial frames in step and out of step. A real frame is `scale` times as long.
    pub fn new(in_step: &[f64], out_of_step: &[f64], scale: f64) -> Self {
        let inside = mean(in_step, |fit| fit);
        let variance = mean(in_step, |fit| fit * fit) - inside * inside;
        let outside = mean(out_of_step, |fit| fit.max(0.0));
        // With one constituent and no watermark a slip costs nothing, and only noise can be told.
        let outside = if outside < 0.9 * inside { outside } else { 0.0 };
        let gap = (inside - outside).max(0.0);
        Self {
            neutral: (inside + outside) / 2.0 * scale,
            // On a clean channel the trials hold too few events to show the variance.
            weight: gap / variance.max(2.0 * gap).max(1.0),
            deficit: 0.0,
        }
    }

    /// What a frame's fit says for being in step. It is `None` if the frame did not decode at all.
    pub fn log_odds(&self, fit: Option<f64>) -> f64 {
        fit.map_or(f64::NEG_INFINITY, |fit| (fit - self.neutral) * self.weight)
    }

    /// Takes the next frame's fit. `proven` overrules it.
    pub fn judge(&mut self, fit: Option<f64>, proven: bool) -> Synchrony {
        let evidence = if proven {
            0.0
        } else {
            self.deficit + self.log_odds(fit)
        };
        self.deficit = evidence.clamp(LOST, 0.0);
        match evidence {
            ..LOST => Synchrony::Lost,
            LOST..0.0 => Synchrony::Doubtful,
            _ => Synchrony::Trusted,
        }
    }
}

fn mean(fits: &[f64], of: fn(f64) -> f64) -> f64 {
    fits.iter().copied().map(of).sum::<f64>() / fits.len() as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weak_evidence_adds_up_and_a_codeword_clears_it() {
        // The neutral fit is 60, and each unit below it costs a half.
        let mut test = SequentialTest::new(&[100.0], &[20.0], 1.0);
        assert_eq!(test.judge(Some(500.0), false), Synchrony::Trusted);
        assert_eq!(test.judge(Some(50.0), false), Synchrony::Doubtful);
        assert_eq!(test.judge(Some(50.0), false), Synchrony::Lost);
        assert_eq!(test.judge(Some(50.0), true), Synchrony::Trusted);
        assert_eq!(test.judge(None, false), Synchrony::Lost);
    }
}
