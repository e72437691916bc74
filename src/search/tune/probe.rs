//! Decoding the inner code alone, with some of its symbols known, as an outer decoder would make them.

use rand::RngExt;

use crate::channel::{Channel, ChannelModel, Transmission};
use crate::code::{Bits, Symbol, TvbCode};
use crate::error::Result;
use crate::inner::{Decoder, DecoderKind, Frame};
use crate::probabilities::Probabilities;
use crate::random::{self, Purpose};

/// Rough posteriors below this mean nothing.
const LEAST_POSTERIOR: f32 = 1e-5;

/// Sends frames, and scores each symbol.
pub(in crate::search) struct SymbolProbe {
    channel: Channel,
    /// The share of the symbols that the decoder is told.
    known: f64,
    seed: u64,
    decoder: Decoder,
    priors: Probabilities,
    sent: Bits,
    read: Bits,
}

impl SymbolProbe {
    /// The length of its frames.
    pub const SYMBOLS: usize = 200;

    pub fn new(channel: Channel, known: f64, seed: u64) -> Self {
        let mut decoder = Decoder::new(DecoderKind::Fast);
        decoder.roughen();
        Self {
            channel,
            known,
            seed,
            decoder,
            priors: Probabilities::default(),
            sent: Bits::new(),
            read: Bits::new(),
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
        code.encode_into(message, 0, &mut self.sent)?;
        let input = Transmission {
            alphabet: code.alphabet(),
            sent: &self.sent,
            seed: self.seed,
            frame,
        };
        self.channel.draw(input, &mut self.read, &mut |_, _| {})?;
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
        let frame = Frame::new(code, self.channel, message.len(), &self.read)?;
        let decoded = self.decoder.decode(&frame.with_priors(&self.priors)?)?;
        let mut scores = Vec::with_capacity(message.len());
        for (step, row) in decoded.posteriors().rows().enumerate() {
            let posterior = row[usize::from(message[step])].max(LEAST_POSTERIOR);
            scores.push((!is_known[step]).then(|| posterior.log2()));
        }
        Ok(scores)
    }
}
