//! Finding a file's place again after whole frames were cut from its stream, or repeated.
//!
//! The boundary is then where it should be, but the code is at another position, which no search
//! for a boundary can mend. So the frame is tried under other numbers, nearest first.

use super::locator::Locator;
use super::offsets::{EARNED_DECODINGS, SAVED_PROBES, offset};
use crate::channel::Channel;
use crate::codec::System;
use crate::codec::sequential_test::SequentialTest;
use crate::error::Result;
use crate::inner::Stream;

/// The most look-ahead of a frame that is tried, in symbols.
const LOOKAHEAD: usize = 6;

#[derive(Debug, Clone)]
pub(crate) struct GapSearch {
    locator: Locator,
    /// The offset that fitted best last time. It may be right though that frame was beyond repair.
    favourite: i64,
    /// The probes that may be spent, each a rough decoding of a frame.
    credit: usize,
}

impl GapSearch {
    pub fn new(system: &System, channel: Channel) -> Result<Self> {
        Ok(Self {
            locator: Locator::new(system, &channel.into(), None)?,
            favourite: 1,
            credit: SAVED_PROBES,
        })
    }

    /// Adds the probes that one frame pays for.
    pub fn earn(&mut self) {
        self.credit = SAVED_PROBES.min(self.credit + EARNED_DECODINGS);
    }

    /// The number, other than `expected`, under which the next frame of `stream` has a good
    /// checksum. The stream allows a look-ahead of up to `lookahead`.
    pub fn find(
        &mut self,
        stream: &Stream,
        lookahead: usize,
        expected: u64,
        test: &SequentialTest,
    ) -> Option<u64> {
        let locator = &mut self.locator;
        let frame = stream.frame_with(lookahead.min(LOOKAHEAD))?;
        let mut best = None;
        for offset in [self.favourite].into_iter().chain((0..).map(offset)) {
            self.credit = self.credit.checked_sub(1)?;
            let Some(number) = expected.checked_add_signed(offset) else {
                continue;
            };
            let frame = frame.at(locator.system.position(number));
            let decoded = locator.prober.decode(&frame).ok();
            let fit = decoded.map(|decoded| stream.fit(decoded));
            if fit > best {
                best = fit;
                self.favourite = offset;
            }
            if test.log_odds(fit) >= 0.0
                && let Ok(received) = locator.receiver.decode(&frame)
                && let Ok(payload) = locator.format.unpack(received.message, number)
                && payload.intact
            {
                return Some(number);
            }
        }
        None
    }
}
