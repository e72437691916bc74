//! Setting what was decoded against what was sent.

use super::counts::Sample;
use crate::code::Symbol;
use crate::codec::{Framing, System};
use crate::inner::DecoderKind;
use crate::probabilities::Probabilities;

/// What was sent in one frame: the message, and the inner symbols that carry it.
pub(super) struct Sent {
    pub message: Vec<Symbol>,
    pub block: Vec<Symbol>,
}

impl Sent {
    /// Counts the inner decoder's first pass.
    pub fn count_posteriors(
        &self,
        posteriors: &Probabilities,
        system: &System,
        sample: &mut Sample,
    ) {
        let mut decisions = Vec::new();
        let doubt = posteriors.decide(&mut decisions);
        self.count_decisions(posteriors, &decisions, doubt, system, sample);
    }

    /// The same, given its decisions and the errors to be expected among them.
    pub fn count_decisions(
        &self,
        posteriors: &Probabilities,
        decisions: &[Symbol],
        doubt: f64,
        system: &System,
        sample: &mut Sample,
    ) {
        let q = posteriors.q() as f64;
        sample.information += decisions.len() as f64 * q.log2() - posteriors.entropy();
        sample.inner_errors += differences(&self.block, decisions);
        sample.doubt += doubt;
        // A stream that has slipped is sure of the wrong symbols.
        if system.decoder() == DecoderKind::BitLevel || system.framing() != Framing::Known {
            *sample.achieved.get_or_insert(0.0) += self.information_in(posteriors);
        }
    }

    /// The sum of log2 q and the log2 of the posterior of each symbol that was sent.
    fn information_in(&self, posteriors: &Probabilities) -> f64 {
        let q = posteriors.q();
        let mut sum = 0.0;
        // Sixteen factors cannot underflow, so they share a logarithm.
        for (rows, symbols) in posteriors
            .values()
            .chunks(16 * q)
            .zip(self.block.chunks(16))
        {
            let gain = |(row, &symbol): (&[f32], &Symbol)| {
                q as f64 * f64::from(row[usize::from(symbol)]).max(1e-12)
            };
            sum += rows
                .chunks(q)
                .zip(symbols)
                .map(gain)
                .product::<f64>()
                .log2();
        }
        sum
    }

    /// Counts the frame, and returns whether its message is wrong.
    pub fn count_message(
        &self,
        message: &[Symbol],
        converged: Option<bool>,
        passes: usize,
        sample: &mut Sample,
    ) -> bool {
        let errors = differences(&self.message, message);
        sample.frames += 1;
        sample.symbol_errors += errors;
        sample.frame_errors += u64::from(errors > 0);
        sample.undetected += u64::from(errors > 0 && converged == Some(true));
        sample.passes += passes as u64;
        errors > 0
    }
}

fn differences(sent: &[Symbol], decoded: &[Symbol]) -> u64 {
    sent.iter().zip(decoded).filter(|(a, b)| a != b).count() as u64
}
