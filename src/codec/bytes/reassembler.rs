//! A file from lines that may be lost, repeated, swapped, joined or beyond repair.
//!
//! Each line is first taken to follow the one before. One that fails is tried under other numbers,
//! farther off as more fail in a row, and held. Once a line is intact, those held are tried again
//! by counting back from it.

use std::collections::VecDeque;

use super::ledger::{Damage, Event, Ledger, Leftover};
use super::locator::{Locator, Piece, Placed};
use super::offsets::{EARNED_DECODINGS, Offsets, SAVED_PROBES};
use super::{ByteFrames, Payload};
use crate::channel::Channel;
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
#[derive(Debug)]
struct Held {
    piece: Piece,
    line: usize,
    /// The number that it was expected to have, and the guess under that number.
    expected: u64,
    guess: Payload,
}

/// Rebuilds a file in bounded memory. After each [`push`](Self::push), take all its [events](Self::next_event).
#[derive(Debug)]
pub(crate) struct Reassembler {
    locator: Locator,
    ledger: Ledger,
    held: VecDeque<Held>,
    most_held: usize,
    /// The number of the first held line, or of the next line, if none is out of place.
    anchor: u64,
    offsets: Offsets,
    /// The offset that fitted the last failed line best. It may be right though that line is beyond repair.
    favourite: i64,
    /// The probes that the search may spend.
    credit: usize,
}

impl Reassembler {
    pub fn new(system: &System, channel: Channel, priors: Option<Probabilities>) -> Result<Self> {
        Ok(Self {
            locator: Locator::new(system, channel, priors)?,
            ledger: Ledger::new(ByteFrames::new(system)?.capacity()),
            held: VecDeque::new(),
            most_held: (HELD_LETTERS / system.frame_length()).clamp(1, HELD_LINES),
            anchor: 0,
            offsets: Offsets::default(),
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
        self.offsets = Offsets::default();
        let mut later = Vec::new();
        for probes in [SAVED_PROBES, 0, 0] {
            let Some(held) = self.held.pop_back() else {
                break;
            };
            if let Some(placed) = self.search(&held.piece, held.expected, probes)? {
                self.settle(placed, held.line)?;
                break;
            }
            later.push(held);
        }
        self.held.extend(later.into_iter().rev());
        while !self.held.is_empty() {
            self.give_up_oldest()?;
        }
        self.ledger.close();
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
        self.credit = (self.credit + self.locator.probes_for(EARNED_DECODINGS)).min(SAVED_PROBES);
        let payload = self.locator.decode(&piece, expected)?;
        if payload.intact {
            return self.settle(
                Placed {
                    frame: expected,
                    payload,
                },
                line,
            );
        }
        let probes = self.spend(FIRST_PROBES << self.held.len().min(8));
        if let Some(placed) = self.search(&piece, expected, probes)? {
            return self.settle(placed, line);
        }
        self.held.push_back(Held {
            piece,
            line,
            expected,
            guess: payload,
        });
        if self.held.len() > self.most_held {
            self.give_up_oldest()?;
        }
        Ok(())
    }

    /// As many of the `wanted` probes as there is credit for.
    fn spend(&mut self, wanted: usize) -> usize {
        let probes = wanted.min(self.credit);
        self.credit -= probes;
        probes
    }

    /// Tries the likeliest numbers, and the next `probes` of the offsets.
    fn search(&mut self, piece: &Piece, expected: u64, probes: usize) -> Result<Option<Placed>> {
        let mut candidates = vec![
            expected,
            self.anchor,
            self.ledger.head(),
            self.ledger.frontier(),
        ];
        let offsets = [self.favourite]
            .into_iter()
            .chain(self.offsets.by_ref().take(probes));
        candidates.extend(offsets.filter_map(|offset| expected.checked_add_signed(offset)));
        self.locator.rank(piece, &mut candidates)?;
        self.favourite = candidates[0].wrapping_sub(expected) as i64;
        self.locator.confirm(piece, &candidates)
    }

    /// Enters an intact frame, and with it the lines held before it.
    fn settle(&mut self, placed: Placed, line: usize) -> Result<()> {
        let frame = placed.frame;
        let after_the_end = self.ledger.ends_before(self.anchor);
        self.ledger.enter(frame, placed.payload, line);
        // The held lines most likely lie between the anchor and `bound`.
        let mut bound = frame;
        let mut counted = frame;
        let mut failed = Vec::new();
        while let Some(held) = self.held.pop_back() {
            counted = counted.saturating_sub(1);
            match self.retry(&held, counted, bound)? {
                Some(placed) => {
                    bound = placed.frame;
                    counted = placed.frame;
                    self.ledger.enter(placed.frame, placed.payload, held.line);
                }
                None => failed.push((held, counted, bound)),
            }
        }
        for (held, counted, bound) in failed.into_iter().rev() {
            // A line stands for one of the frames between its intact neighbours, or for none.
            let mut candidates = vec![held.expected, counted];
            let went_back = bound < self.anchor;
            candidates.retain(|&frame| (frame < bound || went_back) && self.ledger.wants(frame));
            self.locator.rank(&held.piece, &mut candidates)?;
            self.guess(held, candidates.first().copied(), after_the_end)?;
        }
        self.anchor = frame + 1;
        self.offsets = Offsets::default();
        self.favourite = 0;
        Ok(())
    }

    /// Tries a held line as the number `counted` back from the next intact one, and as others below `bound`.
    fn retry(&mut self, held: &Held, counted: u64, bound: u64) -> Result<Option<Placed>> {
        if counted == held.expected {
            return Ok(None);
        }
        let payload = self.locator.decode(&held.piece, counted)?;
        if payload.intact {
            return Ok(Some(Placed {
                frame: counted,
                payload,
            }));
        }
        let between = bound.saturating_sub(self.anchor) as usize;
        let probes = NEAREST + self.spend(between.saturating_sub(NEAREST));
        let mut candidates: Vec<u64> = (0..bound).rev().take(probes).collect();
        self.locator.rank(&held.piece, &mut candidates)?;
        self.locator.confirm(&held.piece, &candidates)
    }

    /// Takes the oldest held line to be the frame that follows the anchor.
    fn give_up_oldest(&mut self) -> Result<()> {
        let Some(held) = self.held.pop_front() else {
            return Ok(());
        };
        let frame = self.anchor;
        self.anchor += 1;
        self.guess(
            held,
            self.ledger.wants(frame).then_some(frame),
            self.ledger.ends_before(frame),
        )
    }

    /// Enters a failed line as the best guess at `frame`, if there is one for it.
    fn guess(&mut self, held: Held, frame: Option<u64>, after_the_end: bool) -> Result<()> {
        match frame {
            Some(frame) if frame == held.expected => {
                self.ledger.enter(frame, held.guess, held.line)
            }
            Some(frame) => {
                self.ledger
                    .enter(frame, self.locator.decode(&held.piece, frame)?, held.line)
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
    use crate::code::TvbCode;
    use crate::inner::Letters;
    use crate::random::{self, Purpose};

    #[test]
    fn a_hopeless_input_costs_about_ten_decodings_a_line_and_bounded_memory() {
        let markers = ["0011", "1100"].map(|word| word.parse().unwrap());
        let system = System::new(TvbCode::marker(3, &markers).unwrap(), 100).unwrap();
        let mut file =
            Reassembler::new(&system, Channel::new(0.0, 0.0, 0.1).unwrap(), None).unwrap();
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
