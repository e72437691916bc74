//! Decoding the inner code alone, with some of its symbols known, as an outer decoder would make them.

use rand::RngExt;

use crate::channel::Link;
use crate::code::{Symbol, TvbCode};
use crate::error::Result;
use crate::inner::{Decoder, DecoderKind};
use crate::measure::{FramePlace, Reception};
use crate::probabilities::Probabilities;
use crate::random::{self, Purpose};

/// Rough posteriors below this mean nothing.
const LEAST_POSTERIOR: f32 = 1e-5;

/// Sends frames, and scores each symbol.
pub(in crate::search) struct SymbolProbe {
    reception: Reception,
    /// The share of the symbols that the decoder is told.
    known: f64,
    seed: u64,
    decoder: Decoder,
    priors: Probabilities,
}

impl SymbolProbe {
    /// The length of its frames.
    pub const SYMBOLS: usize = 200;

    pub fn new(link: &Link, known: f64, seed: u64) -> Self {
        let mut decoder = Decoder::new(DecoderKind::Fast);
        decoder.roughen();
        Self {
            reception: Reception::new(link.clone()),
            known,
            seed,
            decoder,
            priors: Probabilities::default(),
        }
    }

    /// The log2 of the posterior of each symbol of `message` that is not known. The `frame` fixes the
    /// channel's events and which symbols are known, and `prior` gives the distribution at each step.
    pub fn scores<'a>(
        &mut self,
        code: &TvbCode,
        message: &[Symbol],
        frame: u64,
        prior: &dyn Fn(usize) -> &'a [f32],
    ) -> Result<Vec<Option<f32>>> {
        let place = FramePlace {
            seed: self.seed,
            number: frame,
            position: 0,
        };
        self.reception.transmit(code, message, place)?;
        let rng = &mut random::generator(self.seed, Purpose::Probing, frame);
        let is_known: Vec<bool> = message
            .iter()
            .map(|_| rng.random::<f64>() < self.known)
            .collect();
        self.priors.reshape(message.len(), code.q());
        for (step, row) in self.priors.rows_mut().enumerate() {
            if is_known[step] {
                row.fill(0.0);
                row[usize::from(message[step])] = 1.0;
            } else {
                row.copy_from_slice(prior(step));
            }
        }
        let frame = self.reception.frame(code, message.len())?;
        let decoded = self.decoder.decode(&frame.with_priors(&self.priors)?)?;
        let mut scores = Vec::with_capacity(message.len());
        for (step, row) in decoded.posteriors().rows().enumerate() {
            let posterior = row[usize::from(message[step])].max(LEAST_POSTERIOR);
            scores.push((!is_known[step]).then(|| posterior.log2()));
        }
        Ok(scores)
    }
}
