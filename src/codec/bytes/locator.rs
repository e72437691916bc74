//! Finding which frame a line is.
//!
//! A frame's number sets its position in the code and its whitening, and nothing else tells it. So
//! candidates are ranked by how well the code at each position explains the line's first letters,
//! which is cheap. The best are decoded in full, and the checksum has the last word.

use super::{ByteFrames, Payload};
use crate::channel::{Channel, Drift};
use crate::code::Symbol;
use crate::codec::{Receiver, System};
use crate::error::{ErrorKind, Result};
use crate::inner::{Decoder, DecoderKind, Letters};
use crate::probabilities::Probabilities;

/// About how many sent letters a probe covers.
const PROBE_LETTERS: usize = 400;

/// The candidates of one search that are decoded in full.
const FINALISTS: usize = 2;

/// One frame's share of the input.
#[derive(Debug, Clone)]
pub(crate) enum Piece {
    /// The letters of a line.
    Read(Letters),
    /// What a stream's receiver decoded, whose whitening alone is in doubt.
    Message(Vec<Symbol>),
}

/// A piece, as the frame of one number.
#[derive(Debug)]
pub(super) struct Placed {
    pub frame: u64,
    pub payload: Payload,
}

#[derive(Debug)]
pub(super) struct Locator {
    system: System,
    channel: Channel,
    priors: Option<Probabilities>,
    frames: ByteFrames,
    receiver: Receiver,
    prober: Decoder,
    probe_symbols: usize,
    /// The symbols given to the inner decoders so far.
    pub work: usize,
}

impl Locator {
    pub fn new(system: &System, channel: Channel, priors: Option<Probabilities>) -> Result<Self> {
        let mut prober = Decoder::new(DecoderKind::Fast);
        prober.roughen();
        Ok(Self {
            system: system.clone(),
            channel,
            priors,
            frames: ByteFrames::new(system)?,
            receiver: Receiver::new(system),
            prober,
            probe_symbols: (PROBE_LETTERS / system.code().n()).min(system.symbols()),
            work: 0,
        })
    }

    /// The probes that cost as much as so many inner decodings of a frame.
    pub fn probes_for(&self, decodings: usize) -> usize {
        decodings * self.system.symbols() / self.probe_symbols
    }

    /// Decodes `piece` as frame number `frame`. If it cannot be that frame at all, the guess is zeros.
    pub fn decode(&mut self, piece: &Piece, frame: u64) -> Result<Payload> {
        match self.message(piece, frame)? {
            Some(message) => self.frames.unpack(&message, frame),
            None => Ok(Payload {
                data: vec![0; self.frames.capacity()],
                intact: false,
                last: false,
            }),
        }
    }

    fn message(&mut self, piece: &Piece, number: u64) -> Result<Option<Vec<Symbol>>> {
        let letters = match piece {
            Piece::Read(letters) => letters,
            Piece::Message(message) => return Ok(Some(message.clone())),
        };
        self.work += self.system.symbols();
        let frame = letters.frame(self.system.code(), self.channel, self.system.symbols())?;
        let frame = frame.at(self.system.position(number));
        let frame = self
            .priors
            .as_ref()
            .map_or(Ok(frame), |priors| frame.with_priors(priors))?;
        match self.receiver.decode(&frame) {
            Ok(received) => Ok(Some(received.message.to_vec())),
            Err(error) if error.kind() == ErrorKind::Undecodable => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// Sorts `candidates` by how well they fit `piece`, best first. Equals keep their order.
    pub fn rank(&mut self, piece: &Piece, candidates: &mut Vec<u64>) -> Result<()> {
        let mut seen = std::collections::HashSet::new();
        candidates.retain(|&frame| seen.insert(frame));
        let (Piece::Read(letters), 2..) = (piece, candidates.len()) else {
            return Ok(());
        };
        let code = self.system.code();
        let drift = Drift::new(self.channel, self.probe_symbols * code.n())?;
        let needed =
            (self.probe_symbols * code.n()) as f64 + drift.mean() + 8.0 * drift.deviation() + 8.0;
        let mut start = letters.clone();
        start.split_off(code.alphabet(), needed as usize);
        let probe = start
            .frame(code, self.channel, self.probe_symbols)?
            .traced_openly();
        let mut fits = Vec::new();
        for &frame in candidates.iter() {
            let decoded = self.prober.decode(&probe.at(self.system.position(frame)));
            fits.push((
                frame,
                decoded.map_or(f64::NEG_INFINITY, |decoded| decoded.fit(1.0)),
            ));
            self.work += self.probe_symbols;
        }
        fits.sort_by(|a, b| b.1.total_cmp(&a.1));
        *candidates = fits.into_iter().map(|(frame, _)| frame).collect();
        Ok(())
    }

    /// The one of the [ranked](Self::rank) candidates that `piece` is an intact frame of.
    pub fn confirm(&mut self, piece: &Piece, ranked: &[u64]) -> Result<Option<Placed>> {
        let finalists = if matches!(piece, Piece::Read(_)) {
            FINALISTS
        } else {
            1
        };
        for &finalist in ranked.iter().take(finalists) {
            let Some(message) = self.message(piece, finalist)? else {
                continue;
            };
            // A code with a period is the same for many numbers, which only the whitening tells apart.
            for &frame in ranked {
                if let Ok(payload @ Payload { intact: true, .. }) =
                    self.frames.unpack(&message, frame)
                {
                    return Ok(Some(Placed { frame, payload }));
                }
            }
        }
        Ok(None)
    }

    /// If `piece` is as long as several frames, cuts it after the first, which is taken to be number
    /// `frame`, and returns the rest.
    pub fn split(&mut self, piece: &mut Piece, frame: u64) -> Result<Option<Piece>> {
        let Piece::Read(letters) = piece else {
            return Ok(None);
        };
        let code = self.system.code();
        let symbols = self.system.symbols();
        let length = letters.count(code.alphabet());
        let frames = (length as f64 / (self.system.frame_length() as f64 * self.channel.stretch()))
            .round() as usize;
        if frames < 2 {
            return Ok(None);
        }
        self.work += frames * symbols;
        let joined = letters
            .frame(code, self.channel, symbols)?
            .at(self.system.position(frame));
        let traced = joined
            .followed_by((frames - 1) * symbols)
            .and_then(|joined| self.prober.decode(&joined));
        let boundary = traced.ok().and_then(|decoded| decoded.drifts().first());
        let cut = boundary.map_or(length / frames, |boundary| boundary.likeliest());
        Ok(Some(Piece::Read(
            letters.split_off(code.alphabet(), cut.max(1)),
        )))
    }
}
