//! Passes between the inner and the outer decoder.

use super::System;
use crate::code::Symbol;
use crate::deadline::Deadline;
use crate::error::{ErrorKind, Result, refuse};
use crate::inner::{Decoded, Decoder, DecoderKind, Frame};
use crate::outer::{BlockDecoder, Pass};
use crate::probabilities::Probabilities;

/// What the receiver made of one frame.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Received<'a> {
    /// The decoded message.
    pub message: &'a [Symbol],
    /// Whether the outer decoder found a codeword; `None` without an outer code.
    pub converged: Option<bool>,
    /// The passes used.
    pub passes: usize,
    /// The inner decoder's output in the last pass.
    pub inner: &'a Decoded,
    /// The evidence of the first pass.
    pub(crate) evidence: Option<f64>,
}

/// The decoders of a [`System`]. It keeps its memory from frame to frame.
#[derive(Debug, Clone)]
pub struct Receiver {
    system: System,
    inner: Decoder,
    outer: Option<Box<dyn BlockDecoder>>,
    deadline: Deadline,
    marginals: Probabilities,
    feedback: Probabilities,
    priors: Probabilities,
    message: Vec<Symbol>,
}

impl Receiver {
    /// A receiver for `system`.
    pub fn new(system: &System) -> Self {
        Self {
            system: system.clone(),
            inner: system.inner_decoder(),
            outer: system
                .outer()
                .and_then(|outer| outer.scheme().block_decoder()),
            deadline: Deadline::NEVER,
            marginals: Probabilities::default(),
            feedback: Probabilities::default(),
            priors: Probabilities::default(),
            message: Vec::new(),
        }
    }

    /// Gives up any decoding soon after `deadline`. Every pass begins by looking at it.
    pub(crate) fn with_deadline(mut self, deadline: Deadline) -> Self {
        self.inner = self.inner.with_deadline(deadline);
        self.deadline = deadline;
        self
    }

    pub(crate) fn inner(&mut self) -> &mut Decoder {
        &mut self.inner
    }

    /// Decodes one frame, stopping at the first pass that gives an outer codeword.
    pub fn decode(&mut self, frame: &Frame) -> Result<Received<'_>> {
        if self.system.is_chained() {
            let cause = "a braided code cannot be decoded frame by frame";
            return refuse(cause, "use a StreamReceiver");
        }
        self.inner.decode(&frame.with_paths(self.outer.is_none()))?;
        self.conclude(frame, |_, _, _| {})
    }

    /// Goes on from the inner decoder's first pass over `frame`, showing `observe` its posteriors, their
    /// decisions, and the errors to be expected among those.
    pub(crate) fn conclude(
        &mut self,
        frame: &Frame,
        observe: impl FnOnce(&Probabilities, &[Symbol], f64),
    ) -> Result<Received<'_>> {
        let first = self.inner.decoded();
        let evidence = first.evidence();
        let doubt = first.posteriors().decide(&mut self.message);
        observe(first.posteriors(), &self.message, doubt);
        first.follow_paths(&mut self.message);
        self.exchange(frame, evidence)
    }

    /// The passes themselves, apart from [`Self::conclude`] so that they are compiled once.
    fn exchange(&mut self, frame: &Frame, evidence: Option<f64>) -> Result<Received<'_>> {
        let system = &self.system;
        let mapping = system.mapping;
        let mut passes = 1;
        let mut converged = None;
        if let Some(outer) = &mut self.outer {
            // The bit-level decoder's likelihoods do not depend on priors.
            let futile = system.decoder() == DecoderKind::BitLevel && !mapping.uses_feedback();
            loop {
                let extrinsic = self.inner.decoded().extrinsic();
                let feedback = (passes > 1).then_some(&self.feedback);
                let input = mapping.to_outer(extrinsic, feedback, &mut self.marginals);
                let pass = Pass {
                    iterations: system.iterations(),
                    is_first: passes == 1,
                    to_come: if futile { 0 } else { system.passes() - passes },
                    deadline: self.deadline,
                };
                converged = Some(outer.run(input, pass)?);
                if converged == Some(true) || pass.to_come == 0 {
                    break;
                }
                self.feedback.clone_from(outer.feedback());
                if let Some(rate) = system.soft_stop()
                    && estimated_error_rate(input, &self.feedback, &outer.message_positions())
                        < rate
                {
                    break;
                }
                mapping.to_inner(extrinsic, &self.feedback, &mut self.priors);
                match self.inner.decode(&frame.with_priors(&self.priors)?) {
                    Ok(_) => passes += 1,
                    // An outer decoder that is sure and wrong can rule out every way to the received
                    // bits. Then the frame has failed, and its posteriors are those without priors.
                    Err(error) if error.kind() == ErrorKind::Undecodable => {
                        self.inner.decode(frame)?;
                        break;
                    }
                    Err(error) => return Err(error),
                }
            }
            self.message = outer.decided().into_iter().map(Symbol::from).collect();
        }
        Ok(Received {
            message: &self.message,
            converged,
            passes,
            inner: self.inner.decoded(),
            evidence,
        })
    }
}

/// The share of wrong symbols to be expected at `positions`, from an outer decoder's input and output.
fn estimated_error_rate(
    input: &Probabilities,
    extrinsic: &Probabilities,
    positions: &[usize],
) -> f64 {
    let mut doubt = 0.0;
    for &position in positions {
        let mut best = 0f64;
        let mut sum = 0f64;
        for index in position * input.q()..(position + 1) * input.q() {
            let posterior = f64::from(input.values()[index]) * f64::from(extrinsic.values()[index]);
            best = best.max(posterior);
            sum += posterior;
        }
        doubt += 1.0 - best / sum.max(f64::MIN_POSITIVE);
    }
    doubt / positions.len() as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_estimate_is_the_mean_doubt_of_the_posteriors() {
        let input = Probabilities::from_rows(&[[3.0, 1.0], [1.0, 1.0], [1.0, 4.0]]).unwrap();
        let extrinsic = Probabilities::from_rows(&[[3.0, 1.0], [1.0, 1.0], [1.0, 1.0]]).unwrap();
        let found = estimated_error_rate(&input, &extrinsic, &[0, 2]);
        assert!((found - (0.1 + 0.2) / 2.0).abs() < 1e-6);
    }
}
