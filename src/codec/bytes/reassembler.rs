//! A file from lines that may be lost, repeated, swapped, joined or beyond repair.
//!
//! Each line is first taken to follow the one before. One that fails is tried under other numbers,
//! farther off as more fail in a row, and held. Once a line is intact, those held are tried again
//! by counting back from it.

use std::collections::VecDeque;

use super::format::Payload;
use super::ledger::{Damage, Event, Ledger, Leftover};
use super::locator::{Locator, Piece};
use super::offsets::{EARNED_DECODINGS, SAVED_PROBES, offset};
use crate::channel::ChannelModel;
use crate::codec::System;
use crate::error::Result;
use crate::probabilities::Probabilities;

/// The most failed lines that are held, and the most letters that they may have been sent as.
const HELD_LINES: usize = 1024;
const HELD_LETTERS: usize = 1 << 26;

/// The probes of the first failed line. Each further one in a row gets twice as many.
const FIRST_PROBES: usize = 20;

/// The numbers that a held line is always tried under.
const NEAREST: usize = 3;

/// A line that failed.
struct HeldLine {
    piece: Piece,
    line: usize,
    /// The guess under the number that it was expected to have.
    guess: Payload,
    /// The number that it has by counting back from the next intact line, and that line's own.
    counted: u64,
    bound: u64,
}

/// Rebuilds a file in bounded memory. After each [`push`](Self::push), take all its
/// [events](Self::next_event).
pub(crate) struct Reassembler {
    locator: Locator,
    ledger: Ledger,
    held: VecDeque<HeldLine>,
    most_held: usize,
    /// The number of the first held line, or of the next line, if none is out of place.
    anchor: u64,
    /// The offsets tried since the last intact line.
    tried: usize,
    /// The offset that fitted the last failed line best. It may be right though that line is beyond repair.
    favourite: i64,
    /// The probes that the search may spend.
    credit: usize,
}

impl Reassembler {
    pub fn new(
        system: &System,
        model: &ChannelModel,
        priors: Option<Probabilities>,
    ) -> Result<Self> {
        let locator = Locator::new(system, model, priors)?;
        Ok(Self {
            ledger: Ledger::new(locator.format.capacity()),
            locator,
            held: VecDeque::new(),
            most_held: (HELD_LETTERS / system.frame_length()).clamp(1, HELD_LINES),
            anchor: 0,
            tried: 0,
            favourite: 0,
            credit: 8 * FIRST_PROBES,
        })
    }

    /// Takes the next piece of the input, which events will call `line`.
    pub fn push(&mut self, piece: Piece, line: usize) -> Result<()> {
        let mut next = Some(piece);
        while let Some(mut piece) = next {
            let expected = self.anchor + self.held.len() as u64;
            next = self.locator.split(&mut piece, expected)?;
            self.take(piece, line, expected)?;
        }
        Ok(())
    }

    /// Counts a line that could not even be read.
    pub fn pass_over(&mut self) {
        self.ledger.damage.foreign += u64::from(self.ledger.ends_before(self.anchor));
    }

    /// Says that the input has ended, which settles everything.
    pub fn close(&mut self) -> Result<()> {
        // No more lines will come to pay for the search, so it goes to its full reach at once.
        self.tried = 0;
        let mut later = VecDeque::new();
        for probes in [SAVED_PROBES, 0, 0] {
            let Some(held) = self.held.pop_back() else {
                break;
            };
            if let Some(payload) = self.search(&held.piece, held.guess.frame, probes)? {
                self.settle(payload, held.line)?;
                break;
            }
            later.push_front(held);
        }
        self.held.extend(later);
        self.give_up_all_but(0)?;
        self.ledger.closed = true;
        Ok(())
    }

    /// The next thing to write or to say.
    pub fn next_event(&mut self) -> Option<Event> {
        self.ledger.next_event()
    }

    /// What is wrong with all that the events have given.
    pub fn damage(&self) -> &Damage {
        &self.ledger.damage
    }

    fn take(&mut self, piece: Piece, line: usize, expected: u64) -> Result<()> {
        self.credit = SAVED_PROBES.min(self.credit + self.locator.probes_for(EARNED_DECODINGS));
        let guess = self.locator.decode(&piece, expected)?;
        if guess.intact {
            return self.settle(guess, line);
        }
        let probes = self.spend(FIRST_PROBES << self.held.len().min(8));
        if let Some(payload) = self.search(&piece, expected, probes)? {
            return self.settle(payload, line);
        }
        self.held.push_back(HeldLine {
            piece,
            line,
            guess,
            counted: 0,
            bound: 0,
        });
        self.give_up_all_but(self.most_held)
    }

    /// As many of the `wanted` probes as there is credit for.
    fn spend(&mut self, wanted: usize) -> usize {
        let probes = wanted.min(self.credit);
        self.credit -= probes;
        probes
    }

    /// Tries the likeliest numbers, and `probes` more offsets.
    fn search(&mut self, piece: &Piece, expected: u64, probes: usize) -> Result<Option<Payload>> {
        let mut candidates = vec![
            expected,
            self.anchor,
            self.ledger.head(),
            self.ledger.frontier(),
        ];
        candidates.extend(expected.checked_add_signed(self.favourite));
        for _ in 0..probes {
            candidates.extend(expected.checked_add_signed(offset(self.tried)));
            self.tried += 1;
        }
        let ranked = self.locator.rank(piece, candidates)?;
        self.favourite = ranked[0].wrapping_sub(expected) as i64;
        self.locator.confirm(piece, &ranked)
    }

    /// Enters an intact frame, and with it the lines held before it.
    fn settle(&mut self, payload: Payload, line: usize) -> Result<()> {
        let frame = payload.frame;
        let after_the_end = self.ledger.ends_before(self.anchor);
        self.ledger.enter(payload, line);
        let mut bound = frame;
        let mut counted = frame;
        let mut failed = VecDeque::new();
        while let Some(mut held) = self.held.pop_back() {
            counted = counted.saturating_sub(1);
            held.counted = counted;
            held.bound = bound;
            if let Some(payload) = self.retry(&held)? {
                bound = payload.frame;
                counted = bound;
                self.ledger.enter(payload, held.line);
            } else {
                failed.push_front(held);
            }
        }
        for held in failed {
            // A line stands for one of the frames between its intact neighbours, or for none.
            let mut candidates = vec![held.guess.frame, held.counted];
            let went_back = held.bound < self.anchor;
            candidates
                .retain(|&frame| (frame < held.bound || went_back) && self.ledger.wants(frame));
            let ranked = self.locator.rank(&held.piece, candidates)?;
            self.guess(held, ranked.first().copied(), after_the_end)?;
        }
        self.anchor = frame + 1;
        self.tried = 0;
        self.favourite = 0;
        Ok(())
    }

    /// Tries a held line under its counted number, and under others below its bound. It most likely
    /// lies between that and the anchor.
    fn retry(&mut self, held: &HeldLine) -> Result<Option<Payload>> {
        if held.counted == held.guess.frame {
            return Ok(None);
        }
        let payload = self.locator.decode(&held.piece, held.counted)?;
        if payload.intact {
            return Ok(Some(payload));
        }
        let between = held.bound.saturating_sub(self.anchor) as usize;
        let probes = NEAREST + self.spend(between.saturating_sub(NEAREST));
        let candidates = (0..held.bound).rev().take(probes).collect();
        let ranked = self.locator.rank(&held.piece, candidates)?;
        self.locator.confirm(&held.piece, &ranked)
    }

    /// Takes the oldest held lines to be the frames that follow the anchor, until `kept` are left.
    fn give_up_all_but(&mut self, kept: usize) -> Result<()> {
        while self.held.len() > kept
            && let Some(held) = self.held.pop_front()
        {
            let frame = self.ledger.wants(self.anchor).then_some(self.anchor);
            self.guess(held, frame, self.ledger.ends_before(self.anchor))?;
            self.anchor += 1;
        }
        Ok(())
    }

    /// Enters a failed line as the best guess at `frame`, if there is one for it.
    fn guess(&mut self, mut held: HeldLine, frame: Option<u64>, after_the_end: bool) -> Result<()> {
        match frame {
            Some(frame) => {
                if frame != held.guess.frame {
                    held.guess = self.locator.decode(&held.piece, frame)?;
                }
                self.ledger.enter(held.guess, held.line);
            }
            None if after_the_end => self.ledger.leave(held.line, Leftover::Surplus),
            None => self.ledger.leave(held.line, Leftover::Unplaced),
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::Channel;
    use crate::code::TvbCode;
    use crate::inner::Letters;
    use crate::random::{self, Purpose};

    #[test]
    fn a_hopeless_input_costs_about_ten_decodings_a_line_and_bounded_memory() {
        let markers = ["0011", "1100"].map(|word| word.parse().unwrap());
        let system = System::new(TvbCode::marker(3, &markers).unwrap(), 100).unwrap();
        let mut file =
            Reassembler::new(&system, &Channel::new(0.0, 0.0, 0.1).unwrap().into(), None).unwrap();
        file.most_held = 20;
        for line in 0..200 {
            let bits = (0..700)
                .map(|bit| random::hash(line, Purpose::Message, bit) & 1 == 1)
                .collect();
            file.push(
                Piece::Read(Letters {
                    bits,
                    ..Letters::default()
                }),
                line as usize,
            )
            .unwrap();
        }
        assert_eq!(std::iter::from_fn(|| file.next_event()).count(), 180);
        assert!(file.locator.work < 11 * 200 * 100, "{}", file.locator.work);
    }
}
