//! The settings of the window decoder.

use crate::error::{Result, check_range, refuse};

const MAX_WINDOW: usize = 32;

/// How a braided code is decoded. The default is the paper's decoder with none of its three remedies.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct WindowSettings {
    /// The blocks in the window, w.
    pub window: usize,
    /// The iterations between the two decoders of one block, I1.
    pub vertical: usize,
    /// The most round trips through the window, I2.
    pub horizontal: usize,
    /// Window extension, up to this many blocks: w_max.
    pub extend: Option<usize>,
    /// The leading blocks of the window that must be reliable for it not to be extended.
    pub tau: usize,
    /// A block is reliable if the mean absolute log-likelihood ratio of its message reaches this.
    pub theta: f64,
    /// Resynchronisation, after this many unreliable blocks in a row: N_r.
    pub resync: Option<usize>,
    /// Stopping, when the estimated bit error rate is at most this: gamma.
    pub stop: Option<f64>,
}

impl Default for WindowSettings {
    fn default() -> Self {
        Self {
            window: 3,
            vertical: 1,
            horizontal: 20,
            extend: None,
            tau: 2,
            theta: 10.0,
            resync: None,
            stop: None,
        }
    }
}

impl WindowSettings {
    pub(super) fn check(&self) -> Result<()> {
        check_range("window", self.window, 1..=MAX_WINDOW)?;
        check_range("vertical", self.vertical, 1..=100)?;
        check_range("horizontal", self.horizontal, 1..=1000)?;
        let extend = self.extend.unwrap_or(self.window);
        check_range("extend", extend, self.window..=MAX_WINDOW)?;
        check_range("tau", self.tau, 1..=MAX_WINDOW)?;
        check_range("resync", self.resync.unwrap_or(1), 1..=1000)?;
        // Messages saturate at about 16 each.
        if !(0.0..=30.0).contains(&self.theta)
            || self.stop.is_some_and(|stop| !(1e-12..0.5).contains(&stop))
        {
            let fix = "choose theta from 0 to 30, and stop from 1e-12 to below 0.5";
            return refuse("theta or stop is out of range", fix);
        }
        Ok(())
    }
}
