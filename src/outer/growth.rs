//! The graph of checks that progressive edge growth searches.

use std::ops::Range;

/// Checks are numbered in 16 bits, so tables of this size need no bounds checks.
const SLOTS: usize = 1 << 16;

/// The checks of a growing matrix. Two are neighbours if they share a column.
///
/// The order in which a search meets the checks decides ties, so it is part of what a recipe names.
pub(super) struct CheckGraph {
    /// The columns in each check.
    weights: Vec<u32>,
    /// `stride` places for each check, of which the first `degrees[check]` are its neighbours, oldest first.
    neighbours: Vec<u16>,
    degrees: Vec<u32>,
    stride: usize,
    unreached: Box<[bool; SLOTS]>,
    queue: Box<[u16; SLOTS]>,
    /// The place in the queue of each check, where a level is found backwards.
    places: Vec<u16>,
    arrivals: Vec<Arrival>,
    candidates: Vec<u16>,
}

/// How a search first meets a check. Arrivals sort in the order in which they happen.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Arrival(u64);

impl Arrival {
    /// From the check in `place` of the queue, as its neighbour number `turn`.
    fn new(place: u16, turn: usize, check: u16) -> Self {
        Self(u64::from(place) << 32 | (turn as u64) << 16 | u64::from(check))
    }

    fn check(self) -> u16 {
        self.0 as u16
    }
}

impl CheckGraph {
    /// A graph of fewer than 2^16 checks, with no columns.
    pub fn new(checks: usize) -> Self {
        Self {
            weights: vec![0; checks],
            neighbours: vec![0; checks],
            degrees: vec![0; checks],
            stride: 1,
            unreached: Box::new([false; SLOTS]),
            queue: Box::new([0; SLOTS]),
            places: vec![0; checks],
            arrivals: Vec::new(),
            candidates: Vec::new(),
        }
    }

    /// Adds a finished column, given by its checks.
    pub fn add_column(&mut self, column: &[u16]) {
        for &check in column {
            self.weights[usize::from(check)] += 1;
            for &other in column.iter().filter(|&&other| other != check) {
                self.link(usize::from(check), other);
            }
        }
    }

    fn neighbours_of(&self, check: usize) -> &[u16] {
        &self.neighbours[check * self.stride..][..self.degrees[check] as usize]
    }

    fn link(&mut self, check: usize, other: u16) {
        let degree = self.degrees[check] as usize;
        if self.neighbours_of(check).contains(&other) {
            return;
        }
        if degree == self.stride {
            let mut wider = vec![0; 2 * self.neighbours.len()];
            for (new, old) in wider
                .chunks_exact_mut(2 * degree)
                .zip(self.neighbours.chunks_exact(degree))
            {
                new[..degree].copy_from_slice(old);
            }
            self.neighbours = wider;
            self.stride *= 2;
        }
        self.neighbours[check * self.stride + degree] = other;
        self.degrees[check] += 1;
    }

    /// The lightest of the checks that an unfinished `column` cannot reach, or else of those it reaches last.
    pub fn candidates(&mut self, column: &[u16]) -> &[u16] {
        self.candidates.clear();
        if column.is_empty() {
            self.candidates.extend(0..self.weights.len() as u16);
        } else {
            self.find_farthest(column);
        }
        let mut lightest = u32::MAX;
        let mut kept = 0;
        let candidates = &mut self.candidates[..];
        for place in 0..candidates.len() {
            let check = candidates[place];
            let weight = self.weights[usize::from(check)];
            if weight < lightest {
                lightest = weight;
                kept = 0;
            }
            candidates[kept] = check;
            kept += usize::from(weight == lightest);
        }
        &candidates[..kept]
    }

    /// A breadth-first search from the checks of `column`.
    fn find_farthest(&mut self, column: &[u16]) {
        let checks = self.weights.len();
        self.unreached[..checks].fill(true);
        for &check in column {
            self.unreached[usize::from(check)] = false;
        }
        self.queue[..column.len()].copy_from_slice(column);
        let mut level = 0..column.len();
        while !level.is_empty() {
            let few_left = 4 * (checks - level.end) < level.len();
            let end = if few_left {
                self.step_backwards(level.clone())
            } else {
                self.step_forwards(level.clone())
            };
            level = level.end..end;
            if end == checks {
                return self.candidates.extend_from_slice(&self.queue[level]);
            }
        }
        self.candidates
            .extend((0..checks as u16).filter(|&check| self.unreached[usize::from(check)]));
    }

    /// Queues the unreached neighbours of `level`, the end of the queue, and returns the new end.
    fn step_forwards(&mut self, level: Range<usize>) -> usize {
        let unreached = &mut *self.unreached;
        let queue = &mut *self.queue;
        let mut end = level.end;
        for place in level {
            let check = usize::from(queue[place % SLOTS]);
            // No branch could predict which neighbours are new, so each is written and only the new are kept.
            for &neighbour in
                &self.neighbours[check * self.stride..][..self.degrees[check] as usize]
            {
                queue[end % SLOTS] = neighbour;
                end += usize::from(std::mem::take(&mut unreached[usize::from(neighbour)]));
            }
            if end == self.weights.len() {
                break;
            }
        }
        end
    }

    /// As [`Self::step_forwards`], by asking each unreached check which of `level` would meet it first.
    fn step_backwards(&mut self, level: Range<usize>) -> usize {
        self.places.fill(u16::MAX);
        for place in level.clone() {
            self.places[usize::from(self.queue[place])] = place as u16;
        }
        self.arrivals.clear();
        for check in
            (0..self.weights.len() as u16).filter(|&check| self.unreached[usize::from(check)])
        {
            let places = self
                .neighbours_of(check.into())
                .iter()
                .map(|&other| self.places[usize::from(other)]);
            let Some(first) = places.min().filter(|&place| place != u16::MAX) else {
                continue;
            };
            let met = self.neighbours_of(self.queue[usize::from(first)].into());
            let turn = met.iter().take_while(|&&other| other != check).count();
            self.arrivals.push(Arrival::new(first, turn, check));
        }
        self.arrivals.sort_unstable();
        for (place, arrival) in (level.end..).zip(&self.arrivals) {
            self.queue[place] = arrival.check();
            self.unreached[usize::from(arrival.check())] = false;
        }
        level.end + self.arrivals.len()
    }
}
