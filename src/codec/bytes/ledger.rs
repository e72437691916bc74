//! Putting numbered frames in order, and keeping account of those that are wanting.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

use super::Payload;

/// A missing frame is waited for until more than this many later ones have come.
const PATIENCE: usize = 16;

/// The written frames that a repeat can be compared with.
const REMEMBERED: usize = 1 << 16;

/// The most runs of missing frames, or of damaged ones, that are listed.
const LISTED_RUNS: usize = 1000;

/// The next thing to write or to say. Frames are numbered from 0.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Event {
    /// The bytes of an intact frame, or zeros for a missing one.
    Data(Vec<u8>),
    /// The best guess at a damaged frame.
    Guess { frame: u64, data: Vec<u8> },
    /// A line that adds nothing to the file.
    Leftover { line: usize, why: Leftover },
}

/// Why a line adds nothing to the file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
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
#[derive(Debug, Clone, Default)]
pub(crate) struct Runs {
    /// Its first runs of consecutive frames.
    pub first: Vec<Range<u64>>,
    /// The number of frames in all.
    pub frames: u64,
}

impl Runs {
    fn add(&mut self, frame: u64) {
        self.frames += 1;
        if let Some(run) = self.first.last_mut().filter(|run| run.end == frame) {
            run.end += 1;
        } else if self.first.len() < LISTED_RUNS {
            self.first.push(frame..frame + 1);
        }
    }
}

/// What is wrong with the file so far.
#[derive(Debug, Clone, Default)]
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

#[derive(Debug)]
struct Entry {
    payload: Payload,
    line: usize,
}

#[derive(Debug, Default)]
pub(super) struct Ledger {
    capacity: usize,
    /// The frames that are not yet written.
    waiting: BTreeMap<u64, Entry>,
    /// The checksums of the latest frames written, where they were intact.
    written: VecDeque<Option<u32>>,
    last: Option<u64>,
    leftovers: VecDeque<Event>,
    closed: bool,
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
    pub fn enter(&mut self, frame: u64, payload: Payload, line: usize) {
        if self.ends_before(frame) {
            return self.leave(line, Leftover::Surplus);
        }
        let known = match self.head().checked_sub(frame + 1) {
            Some(age) => self.written.get(age as usize).copied().flatten(),
            None => self
                .waiting
                .get(&frame)
                .and_then(|entry| checksum(&entry.payload)),
        };
        match known {
            Some(_) if known == checksum(&payload) => self.leave(line, Leftover::Repeat(frame)),
            Some(_) => self.leave(line, Leftover::Conflict(frame)),
            None if frame < self.head() => self.leave(line, Leftover::Late(frame)),
            None => {
                if payload.last {
                    self.last = Some(frame);
                    for entry in self.waiting.split_off(&(frame + 1)).into_values() {
                        self.leave(entry.line, Leftover::Surplus);
                    }
                }
                if let Some(guess) = self.waiting.insert(frame, Entry { payload, line }) {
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

    /// Stops waiting for missing frames.
    pub fn close(&mut self) {
        self.closed = true;
    }

    /// The next event that is settled.
    pub fn next_event(&mut self) -> Option<Event> {
        if let Some(leftover) = self.leftovers.pop_front() {
            return Some(leftover);
        }
        let frame = self.head();
        let patience = if self.closed { 0 } else { PATIENCE };
        let payload = self.waiting.remove(&frame).map(|entry| entry.payload);
        if payload.is_none() && self.waiting.len() <= patience {
            return None;
        }
        self.written.truncate(REMEMBERED - 1);
        self.written.push_front(payload.as_ref().and_then(checksum));
        self.damage.frames += 1;
        self.damage.cut_short = payload
            .as_ref()
            .is_some_and(|payload| payload.intact && !payload.last);
        Some(match payload {
            Some(Payload {
                data, intact: true, ..
            }) => Event::Data(data),
            Some(Payload { data, .. }) => {
                self.damage.damaged.add(frame);
                Event::Guess { frame, data }
            }
            None => {
                self.damage.missing.add(frame);
                Event::Data(vec![0; self.capacity])
            }
        })
    }
}

fn checksum(payload: &Payload) -> Option<u32> {
    payload.intact.then(|| crc32fast::hash(&payload.data))
}
