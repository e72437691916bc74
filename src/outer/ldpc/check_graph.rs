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
    degrees: Vec<usize>,
    stride: usize,
    unreached: Box<[bool; SLOTS]>,
    queue: Box<[u16; SLOTS]>,
    /// The place in the queue of each check, where a level is found backwards.
    places: Vec<u16>,
    /// How a search first meets each check: the place in the queue of the check that it comes
    /// from, its turn among that one's neighbours, and itself, in 16 bits each. So they sort in
    /// the order in which they happen.
    arrivals: Vec<u64>,
    candidates: Vec<u16>,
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
            for &other in column {
                if other != check && !self.neighbours_of(check).contains(&other) {
                    self.link(check.into(), other);
                }
            }
        }
    }

    fn neighbours_of(&self, check: u16) -> &[u16] {
        let check = usize::from(check);
        &self.neighbours[check * self.stride..][..self.degrees[check]]
    }

    fn link(&mut self, check: usize, other: u16) {
        let degree = self.degrees[check];
        if degree == self.stride {
            let mut wider = Vec::new();
            for old in self.neighbours.chunks(degree) {
                wider.extend(old);
                wider.resize(wider.len() + degree, 0);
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
            level = if few_left {
                self.step_backwards(level)
            } else {
                self.step_forwards(level)
            };
            if level.end == checks {
                return self.candidates.extend_from_slice(&self.queue[level]);
            }
        }
        self.candidates
            .extend((0..checks as u16).filter(|&check| self.unreached[usize::from(check)]));
    }

    /// Queues the unreached neighbours of `level`, the end of the queue, and returns them as the next level.
    fn step_forwards(&mut self, level: Range<usize>) -> Range<usize> {
        let unreached = &mut *self.unreached;
        let queue = &mut *self.queue;
        let mut end = level.end;
        for place in level.clone() {
            let check = usize::from(queue[place % SLOTS]);
            // No branch could predict which neighbours are new, so each is written and only the new are kept.
            let degree = self.degrees[check];
            for &neighbour in &self.neighbours[check * self.stride..][..degree] {
                queue[end % SLOTS] = neighbour;
                end += usize::from(std::mem::take(&mut unreached[usize::from(neighbour)]));
            }
            if end == self.weights.len() {
                break;
            }
        }
        level.end..end
    }

    /// As [`Self::step_forwards`], by asking each unreached check which of `level` would meet it first.
    fn step_backwards(&mut self, level: Range<usize>) -> Range<usize> {
        self.places.fill(u16::MAX);
        for place in level.clone() {
            self.places[usize::from(self.queue[place])] = place as u16;
        }
        self.arrivals.clear();
        for check in 0..self.weights.len() as u16 {
            if !self.unreached[usize::from(check)] {
                continue;
            }
            let neighbours = self.neighbours_of(check).iter();
            let places = neighbours.map(|&other| self.places[usize::from(other)]);
            let Some(first) = places.min().filter(|&place| place != u16::MAX) else {
                continue;
            };
            let met = self.neighbours_of(self.queue[usize::from(first)]);
            let turn = met.iter().take_while(|&&other| other != check).count();
            self.arrivals
                .push(u64::from(first) << 32 | (turn as u64) << 16 | u64::from(check));
        }
        self.arrivals.sort_unstable();
        for (place, &arrival) in (level.end..).zip(&self.arrivals) {
            let check = arrival as u16;
            self.queue[place] = check;
            self.unreached[usize::from(check)] = false;
        }
        level.end..level.end + self.arrivals.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_candidates_are_the_lightest_of_the_farthest() {
        let mut graph = CheckGraph::new(5);
        for column in [[0, 1], [1, 2], [1, 3]] {
            graph.add_column(&column);
        }
        assert_eq!(graph.candidates(&[0]), [4]);
        graph.add_column(&[1, 4]);
        assert_eq!(graph.candidates(&[0]), [2, 3, 4]);
        graph.add_column(&[3]);
        assert_eq!(graph.candidates(&[0]), [2, 4]);
    }
}
