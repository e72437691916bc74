//! Putting numbered frames in order, and keeping account of those that are wanting.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

use super::format::Payload;

/// A missing frame is waited for until more than this many later ones have come.
const PATIENCE: usize = 16;

/// The written frames that a repeat can be compared with.
const REMEMBERED: usize = 1 << 16;

/// The most runs of missing frames, or of damaged ones, that are listed.
const LISTED_RUNS: usize = 1000;

/// The next thing to write or to say. Frames are numbered from 0.
#[derive(Debug, PartialEq)]
pub(crate) enum Event {
    /// The bytes of an intact frame, or zeros for a missing one.
    Data(Vec<u8>),
    /// The best guess at a damaged frame.
    Guess { frame: u64, data: Vec<u8> },
    /// A line that adds nothing to the file.
    Leftover { line: usize, why: Leftover },
}

/// Why a line adds nothing to the file.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Leftover {
    /// It is this frame once more.
    Repeat(u64),
    /// It is intact and has this frame's number, but other bytes.
    Conflict(u64),
    /// It is this frame, whose place was written without it, or too long ago to compare.
    Late(u64),
    /// It failed, and no frame is wanting where it stands.
    Unplaced,
    /// It comes after the last frame, and is no repeat.
    Surplus,
}

/// A set of frames.
#[derive(Default)]
pub(crate) struct Runs {
    /// Its first runs of consecutive frames.
    pub first: Vec<Range<u64>>,
    /// The number of frames in all.
    pub frames: u64,
}

impl Runs {
    fn add(&mut self, frame: u64) {
        self.frames += 1;
        if let Some(run) = self.first.last_mut()
            && run.end == frame
        {
            run.end += 1;
        } else if self.first.len() < LISTED_RUNS {
            self.first.push(frame..frame + 1);
        }
    }
}

/// What is wrong with the file so far.
#[derive(Default)]
pub(crate) struct Damage {
    /// The frames written.
    pub frames: u64,
    pub missing: Runs,
    pub damaged: Runs,
    /// The lines that may be of another transmission.
    pub foreign: u64,
    /// Whether the file surely goes on past what is written. A damaged frame may have been its last.
    pub cut_short: bool,
}

/// A frame that is not yet written, and the line that it came from.
struct Arrived {
    payload: Payload,
    line: usize,
}

#[derive(Default)]
pub(super) struct Ledger {
    capacity: usize,
    waiting: BTreeMap<u64, Arrived>,
    /// The checksums of the latest frames written, where they were intact.
    written: VecDeque<Option<u32>>,
    last: Option<u64>,
    leftovers: VecDeque<Event>,
    /// Whether missing frames are no longer waited for.
    pub closed: bool,
    pub damage: Damage,
}

impl Ledger {
    /// For frames of `capacity` bytes.
    pub fn new(capacity: usize) -> Self {
        Self {
            capacity,
            ..Self::default()
        }
    }

    /// The first frame that is not yet written.
    pub fn head(&self) -> u64 {
        self.damage.frames
    }

    /// The frame after the highest that has come.
    pub fn frontier(&self) -> u64 {
        self.waiting
            .last_key_value()
            .map_or(self.head(), |(frame, _)| frame + 1)
    }

    /// Whether the file is known to end before `frame`.
    pub fn ends_before(&self, frame: u64) -> bool {
        self.last.is_some_and(|last| last < frame)
    }

    /// Whether `frame` is still to be written, and nothing has come for it.
    pub fn wants(&self, frame: u64) -> bool {
        frame >= self.head() && !self.ends_before(frame) && !self.waiting.contains_key(&frame)
    }

    /// Takes an intact frame, or a guess at one that it [wants](Self::wants).
    pub fn enter(&mut self, payload: Payload, line: usize) {
        let frame = payload.frame;
        if self.ends_before(frame) {
            return self.leave(line, Leftover::Surplus);
        }
        let known = match self.head().checked_sub(frame + 1) {
            Some(age) => self.written.get(age as usize).copied(),
            None => self.waiting.get(&frame).map(|old| checksum(&old.payload)),
        };
        match known.flatten() {
            Some(sum) if Some(sum) == checksum(&payload) => {
                self.leave(line, Leftover::Repeat(frame))
            }
            Some(_) => self.leave(line, Leftover::Conflict(frame)),
            None if frame < self.head() => self.leave(line, Leftover::Late(frame)),
            None => {
                if payload.last {
                    self.last = Some(frame);
                    for later in self.waiting.split_off(&(frame + 1)).into_values() {
                        self.leave(later.line, Leftover::Surplus);
                    }
                }
                if let Some(guess) = self.waiting.insert(frame, Arrived { payload, line }) {
                    self.leave(guess.line, Leftover::Unplaced);
                }
            }
        }
    }

    /// Records a line that adds nothing.
    pub fn leave(&mut self, line: usize, why: Leftover) {
        self.damage.foreign += u64::from(match why {
            Leftover::Conflict(_) | Leftover::Surplus => true,
            Leftover::Late(frame) => self.head() - frame > REMEMBERED as u64,
            Leftover::Repeat(_) | Leftover::Unplaced => false,
        });
        self.leftovers.push_back(Event::Leftover { line, why });
    }

    /// The next event that is settled.
    pub fn next_event(&mut self) -> Option<Event> {
        if let Some(leftover) = self.leftovers.pop_front() {
            return Some(leftover);
        }
        let frame = self.head();
        let patience = if self.closed { 0 } else { PATIENCE };
        let payload = match self.waiting.remove(&frame) {
            Some(arrived) => arrived.payload,
            None if self.waiting.len() <= patience => return None,
            None => {
                self.damage.missing.add(frame);
                self.advance(&Payload::default());
                return Some(Event::Data(vec![0; self.capacity]));
            }
        };
        self.advance(&payload);
        let data = payload.data;
        if payload.intact {
            return Some(Event::Data(data));
        }
        self.damage.damaged.add(frame);
        Some(Event::Guess { frame, data })
    }

    /// Counts the frame at the head as written.
    fn advance(&mut self, payload: &Payload) {
        self.written.truncate(REMEMBERED - 1);
        self.written.push_front(checksum(payload));
        self.damage.frames += 1;
        self.damage.cut_short = payload.intact && !payload.last;
    }
}

fn checksum(payload: &Payload) -> Option<u32> {
    payload.intact.then(|| crc32fast::hash(&payload.data))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn intact(frame: u64, byte: u8) -> Payload {
        Payload {
            frame,
            data: vec![byte],
            intact: true,
            last: false,
        }
    }

    #[test]
    fn a_missing_frame_is_waited_for_and_then_written_as_zeros() {
        let mut ledger = Ledger::new(1);
        for frame in 1..=PATIENCE as u64 + 1 {
            assert_eq!(ledger.next_event(), None);
            ledger.enter(intact(frame, 7), 1);
        }
        assert_eq!(ledger.next_event(), Some(Event::Data(vec![0])));
        assert_eq!(ledger.next_event(), Some(Event::Data(vec![7])));
        assert_eq!(ledger.damage.missing.frames, 1);
        for (payload, why) in [
            (intact(0, 7), Leftover::Late(0)),
            (intact(1, 7), Leftover::Repeat(1)),
            (intact(2, 8), Leftover::Conflict(2)),
        ] {
            ledger.enter(payload, 9);
            assert_eq!(ledger.next_event(), Some(Event::Leftover { line: 9, why }));
        }
        assert_eq!(ledger.damage.foreign, 1);
    }
}
