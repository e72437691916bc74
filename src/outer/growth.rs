//! The graph of checks that progressive edge growth searches.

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

    fn link(&mut self, check: usize, other: u16) {
        let degree = self.degrees[check] as usize;
        if self.neighbours[check * self.stride..][..degree].contains(&other) {
            return;
        }
        if degree == self.stride {
            let mut wider = vec![0; 2 * self.neighbours.len()];
            for (new, old) in wider.chunks_exact_mut(2 * degree).zip(self.neighbours.chunks_exact(degree)) {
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
        self.find_farthest(column);
        let weight = |check: &u16| self.weights[usize::from(*check)];
        let lightest = self.candidates.iter().map(weight).min();
        self.candidates.retain(|check| Some(weight(check)) == lightest);
        &self.candidates
    }

    /// A breadth-first search from the checks of `column`.
    fn find_farthest(&mut self, column: &[u16]) {
        let checks = self.weights.len();
        let unreached = &mut *self.unreached;
        let queue = &mut *self.queue;
        unreached[..checks].fill(true);
        for &check in column {
            unreached[usize::from(check)] = false;
        }
        queue[..column.len()].copy_from_slice(column);
        self.candidates.clear();
        let mut level = 0..column.len();
        while !level.is_empty() {
            let mut end = level.end;
            for place in level.clone() {
                let check = usize::from(queue[place % SLOTS]);
                // No branch could predict which neighbours are new, so each is written and only the new are kept.
                for &neighbour in &self.neighbours[check * self.stride..][..self.degrees[check] as usize] {
                    queue[end % SLOTS] = neighbour;
                    end += usize::from(std::mem::take(&mut unreached[usize::from(neighbour)]));
                }
                if end == checks {
                    self.candidates.extend_from_slice(&queue[level.end..end]);
                    return;
                }
            }
            level = level.end..end;
        }
        self.candidates.extend((0..checks as u16).filter(|&check| unreached[usize::from(check)]));
    }
}
