//! Passes between the inner and the outer decoder.

use super::System;
use crate::code::Symbol;
use crate::deadline::Deadline;
use crate::error::{Error, Result};
use crate::inner::{Decoded, Decoder, DecoderKind, Frame};
use crate::outer::BlockDecoder;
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
    outer: Option<BlockDecoder>,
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
            outer: system.outer().and_then(BlockDecoder::new),
            marginals: Probabilities::default(),
            feedback: Probabilities::default(),
            priors: Probabilities::default(),
            message: Vec::new(),
        }
    }

    /// Gives up any decoding soon after `deadline`. Every pass begins by looking at it.
    pub(crate) fn with_deadline(self, deadline: Deadline) -> Self {
        let outer = self.outer.map(|outer| outer.with_deadline(deadline));
        Self {
            inner: self.inner.with_deadline(deadline),
            outer,
            ..self
        }
    }

    pub(crate) fn inner(&mut self) -> &mut Decoder {
        &mut self.inner
    }

    /// Decodes one frame, stopping at the first pass that gives an outer codeword.
    pub fn decode(&mut self, frame: &Frame) -> Result<Received<'_>> {
        if self.system.braided().is_some() {
            return Err(Error::input(
                "a braided code cannot be decoded frame by frame",
                "use a StreamReceiver",
            ));
        }
        self.inner.decode(frame)?;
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
        let (posteriors, evidence) = (first.posteriors(), first.evidence());
        let doubt = posteriors.decide(&mut self.message);
        observe(posteriors, &self.message, doubt);
        let (Some(outer), Some(mapping)) = (&mut self.outer, self.system.mapping()) else {
            let inner = self.inner.decoded();
            return Ok(Received {
                message: &self.message,
                converged: None,
                passes: 1,
                inner,
                evidence,
            });
        };
        let mut passes = 1;
        let converged = loop {
            let feedback = (passes > 1).then_some(&self.feedback);
            let input = mapping.marginalise(
                self.inner.decoded().extrinsic(),
                feedback,
                &mut self.marginals,
            );
            let converged = outer.decode(input, self.system.iterations())?;
            // The bit-level decoder's likelihoods do not depend on priors.
            let futile = self.system.decoder() == DecoderKind::BitLevel && mapping.parts() == 1;
            let last = converged || futile || passes == self.system.passes();
            if last
                || self
                    .system
                    .soft_stop()
                    .is_some_and(|rate| outer.estimated_error_rate(input) < rate)
            {
                break converged;
            }
            self.feedback.clone_from(outer.extrinsic());
            mapping.combine(&self.feedback, &mut self.priors);
            self.inner.decode(&frame.with_priors(&self.priors)?)?;
            passes += 1;
        };
        self.message.clear();
        self.message
            .extend(outer.message().into_iter().map(Symbol::from));
        Ok(Received {
            message: &self.message,
            converged: Some(converged),
            passes,
            inner: self.inner.decoded(),
            evidence,
        })
    }
}
