//! Finding a file's place again after whole frames were cut from its stream, or repeated.
//!
//! The boundary is then where it should be, but the code is at another position, which no search
//! for a boundary can mend. So the frame is tried under other numbers, nearest first.

use super::ByteFrames;
use super::offsets::{EARNED_DECODINGS, Offsets, SAVED_PROBES};
use crate::codec::watchdog::Watchdog;
use crate::codec::{Receiver, System};
use crate::error::Result;
use crate::inner::{Decoder, DecoderKind, Stream};

/// The look-ahead of a frame that is tried, in symbols.
const LOOKAHEAD: usize = 6;

#[derive(Debug, Clone)]
pub(crate) struct GapSearch {
    system: System,
    format: ByteFrames,
    prober: Decoder,
    receiver: Receiver,
    lookahead: usize,
    /// The offset that fitted best last time. It may be right though that frame was beyond repair.
    favourite: i64,
    /// The probes that may be spent, each a rough decoding of a frame.
    credit: usize,
}

impl GapSearch {
    /// For a stream whose look-ahead is at most `lookahead`.
    pub fn new(system: &System, lookahead: usize) -> Result<Self> {
        let mut prober = Decoder::new(DecoderKind::Fast);
        prober.roughen();
        Ok(Self {
            system: system.clone(),
            format: ByteFrames::new(system)?,
            prober,
            receiver: Receiver::new(system),
            lookahead: lookahead.min(LOOKAHEAD),
            favourite: 1,
            credit: SAVED_PROBES,
        })
    }

    /// Adds the probes that one frame pays for.
    pub fn earn(&mut self) {
        self.credit = SAVED_PROBES.min(self.credit + EARNED_DECODINGS);
    }

    /// The number, other than `expected`, under which the next frame of `stream` has a good checksum.
    pub fn find(&mut self, stream: &Stream, expected: u64, test: &Watchdog) -> Option<u64> {
        let frame = stream.frame_with(self.lookahead)?;
        let mut best = f64::NEG_INFINITY;
        for offset in [self.favourite].into_iter().chain(Offsets::default()) {
            self.credit = self.credit.checked_sub(1)?;
            let Some(number) = expected.checked_add_signed(offset) else {
                continue;
            };
            let frame = frame.at(self.system.position(number));
            let Ok(decoded) = self.prober.decode(&frame) else {
                continue;
            };
            let fit = stream.fit(decoded);
            if fit > best {
                best = fit;
                self.favourite = offset;
            }
            if !test.doubts(fit)
                && let Ok(received) = self.receiver.decode(&frame)
                && let Ok(payload) = self.format.unpack(received.message, number)
                && payload.intact
            {
                return Some(number);
            }
        }
        None
    }
}
