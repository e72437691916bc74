//! Finding which frame a line is.
//!
//! A frame's number sets its position in the code and its whitening, and nothing else tells it. So
//! candidates are ranked by how well the code at each position explains the line's first letters,
//! which is cheap. The best are decoded in full, and the checksum has the last word.

use std::collections::HashSet;

use super::format::{ByteFrames, Payload};
use crate::channel::{Channel, ChannelModel, Cluster, Drift};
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
pub(crate) enum Piece {
    /// The letters of a line.
    Read(Letters),
    /// The reads of each strand.
    Clusters(Vec<Cluster>),
    /// What a stream's receiver decoded, whose whitening alone is in doubt.
    Message(Vec<Symbol>),
}

#[derive(Debug, Clone)]
pub(super) struct Locator {
    pub system: System,
    model: ChannelModel,
    /// Its mean.
    channel: Channel,
    priors: Option<Probabilities>,
    pub format: ByteFrames,
    pub receiver: Receiver,
    /// A rough decoder, which is enough to tell how well a position fits.
    pub prober: Decoder,
    probe_symbols: usize,
    /// The symbols given to the inner decoders so far.
    pub work: usize,
}

impl Locator {
    pub fn new(
        system: &System,
        model: &ChannelModel,
        priors: Option<Probabilities>,
    ) -> Result<Self> {
        let mut prober = Decoder::new(DecoderKind::Fast);
        prober.roughen();
        Ok(Self {
            system: system.clone(),
            model: model.clone(),
            channel: model.mean(),
            priors,
            format: ByteFrames::new(system)?,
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
            Some(message) => self.format.unpack(&message, frame),
            None => Ok(Payload {
                frame,
                data: vec![0; self.format.capacity()],
                ..Payload::default()
            }),
        }
    }

    fn message(&mut self, piece: &Piece, number: u64) -> Result<Option<Vec<Symbol>>> {
        let system = &self.system;
        let mut frame = match piece {
            Piece::Read(letters) => letters.frame(system.code(), self.channel, system.symbols())?,
            Piece::Clusters(clusters) => system.frame(number, &self.model, clusters)?,
            Piece::Message(message) => return Ok(Some(message.clone())),
        };
        self.work += system.symbols();
        if let Some(priors) = &self.priors {
            frame = frame.with_priors(priors)?;
        }
        match self.receiver.decode(&frame.at(system.position(number))) {
            Ok(received) => Ok(Some(received.message.to_vec())),
            Err(error) if error.kind() == ErrorKind::Undecodable => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// The distinct `candidates` by how well they fit `piece`, best first. Equals keep their order.
    pub fn rank(&mut self, piece: &Piece, mut candidates: Vec<u64>) -> Result<Vec<u64>> {
        let mut seen = HashSet::new();
        candidates.retain(|&frame| seen.insert(frame));
        let (Piece::Read(letters), 2..) = (piece, candidates.len()) else {
            return Ok(candidates);
        };
        let code = self.system.code();
        let sent = self.probe_symbols * code.n();
        let drift = Drift::new(self.channel, sent)?;
        let needed = sent as f64 + drift.mean() + 8.0 * drift.deviation() + 8.0;
        let mut start = letters.clone();
        start.split_off(code.alphabet(), needed as usize);
        let probe = start
            .frame(code, self.channel, self.probe_symbols)?
            .traced_openly();
        let mut fits = Vec::new();
        for frame in candidates {
            let decoded = self.prober.decode(&probe.at(self.system.position(frame)));
            let fit = decoded.map_or(f64::NEG_INFINITY, |decoded| decoded.fit(1.0));
            fits.push((frame, fit));
            self.work += self.probe_symbols;
        }
        fits.sort_by(|a, b| b.1.total_cmp(&a.1));
        Ok(fits.iter().map(|fit| fit.0).collect())
    }

    /// `piece` as the one of the [ranked](Self::rank) candidates under which it is intact.
    pub fn confirm(&mut self, piece: &Piece, ranked: &[u64]) -> Result<Option<Payload>> {
        let finalists = match piece {
            Piece::Read(_) => FINALISTS,
            Piece::Clusters(_) | Piece::Message(_) => 1,
        };
        for &finalist in ranked.iter().take(finalists) {
            let Some(message) = self.message(piece, finalist)? else {
                continue;
            };
            // A code with a period is the same for many numbers, which only the whitening tells apart.
            for &frame in ranked {
                if let Ok(payload) = self.format.unpack(&message, frame)
                    && payload.intact
                {
                    return Ok(Some(payload));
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
        let mean_length = self.system.frame_length() as f64 * self.channel.stretch();
        let frames = (length as f64 / mean_length).round() as usize;
        if frames < 2 {
            return Ok(None);
        }
        self.work += frames * symbols;
        let first = letters.frame(code, self.channel, symbols)?;
        let mut cut = length / frames;
        if let Ok(joined) = first.followed_by((frames - 1) * symbols)
            && let Ok(decoded) = self.prober.decode(&joined.at(self.system.position(frame)))
            && let Some(boundary) = decoded.drifts().first()
        {
            cut = boundary.likeliest();
        }
        let rest = letters.split_off(code.alphabet(), cut.max(1));
        Ok(Some(Piece::Read(rest)))
    }
}
