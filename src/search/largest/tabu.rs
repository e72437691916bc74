//! Tabu search for a heavy independent set, in the graph whose vertices are orbits of words.
//!
//! Each vertex has a *gain*: its weight, less that of the chosen vertices that it would push out. A
//! step takes the vertex of highest gain, and those that it pushes out may not soon return.

use crate::code::Word;
use crate::distance::{BitParallelWords, Separation};
use crate::parallel::Clock;
use crate::random::{Generator, below};
use crate::search::sorting::sorted_by_key;
use crate::search::symmetry::{Symmetry, distinct, orbit};
use crate::search::word_set::{self, BLOCK};
use crate::simd::dispatch_wide;

/// What is taken off the gain of a vertex that is chosen or tabu. Real gains are far smaller.
const BARRED: i16 = 1 << 13;

/// The most memory for rows of the graph, beyond which they are forgotten and made again.
const MAX_ROW_BYTES: usize = 1 << 27;

/// The work of a step besides its pass over the vertices, and of one word in making a row.
const STEP_WORK: usize = 300;
const WORD_WORK: usize = 20;

/// The work between two looks at the clock.
const POLLED_WORK: f64 = 1e7;

/// The bits of each byte, as masks.
const MASKS: [[i16; 8]; 256] = {
    let mut masks = [[0; 8]; 256];
    let mut bit = 0;
    while bit < 2048 {
        masks[bit / 8][bit % 8] = -(((bit / 8) >> (bit % 8)) as i16 & 1);
        bit += 1;
    }
    masks
};

pub(super) struct TabuSearch {
    separation: Separation,
    /// The orbits that are codes by themselves, those with fewest runs first.
    orbits: Vec<Vec<Word>>,
    /// All their words, and the orbit of each.
    words: BitParallelWords,
    owners: Vec<u32>,
    /// A bit for each neighbour of each vertex that has been used, itself included.
    rows: Vec<Option<Box<[u8]>>>,
    row_bytes: usize,
    work: f64,
    gains: Vec<i16>,
    /// The chosen vertices, and the number of their words.
    chosen: Vec<u64>,
    size: usize,
    /// The vertices that were pushed out and are not yet tabu.
    evicted: Vec<usize>,
}

impl TabuSearch {
    /// `words` must hold whole orbits of `group`.
    pub fn new(
        words: impl Iterator<Item = Word>,
        group: &[Symmetry],
        separation: Separation,
    ) -> Self {
        let is_leading = |&word: &Word| group.iter().all(|symmetry| symmetry.apply(word) >= word);
        let leading: Vec<Word> = words.filter(is_leading).collect();
        let mut orbits = Vec::new();
        for word in sorted_by_key(&leading, |word| word.runs().count() as f64) {
            let orbit = orbit(group, word);
            if orbit[1..]
                .iter()
                .all(|&other| separation.holds(word, other))
            {
                orbits.push(orbit);
            }
        }
        let mut gains = vec![-2 * BARRED; orbits.len().next_multiple_of(BLOCK)];
        let mut owners = Vec::new();
        for (vertex, orbit) in orbits.iter().enumerate() {
            gains[vertex] = orbit.len() as i16;
            owners.resize(owners.len() + orbit.len(), vertex as u32);
        }
        Self {
            separation,
            words: BitParallelWords::new(&orbits.concat()),
            owners,
            rows: vec![None; orbits.len()],
            row_bytes: 0,
            work: 0.0,
            chosen: vec![0; gains.len() / BLOCK],
            size: 0,
            evicted: Vec::new(),
            gains,
            orbits,
        }
    }

    /// The largest code met from the sorted `start` on, in about this much `work`. It always gets as
    /// far as a code to which nothing can be added, unless time runs out.
    pub fn run(
        mut self,
        start: &[Word],
        work: f64,
        rng: &mut Generator,
        clock: Clock,
    ) -> Vec<Word> {
        if clock.expired() || self.orbits.is_empty() {
            return Vec::new();
        }
        for vertex in 0..self.orbits.len() {
            let is_in_start = start.binary_search(&self.orbits[vertex][0]).is_ok();
            if is_in_start && self.gains[vertex] > 0 && !clock.expired() {
                self.choose(vertex);
            }
        }
        let best = dispatch_wide!(_ => self.walk(work, rng, clock));
        let vertices = word_set::members(&best);
        distinct(vertices.flat_map(|vertex| &self.orbits[vertex]).copied())
    }

    /// Returns the best set of vertices.
    #[inline(always)]
    fn walk(&mut self, work: f64, rng: &mut Generator, clock: Clock) -> Vec<u64> {
        let vertices = self.orbits.len();
        // Neither is best for every problem, so each attempt draws its own.
        let tenure = 1 << below(rng, 4);
        let calm = 100 << below(rng, 8);
        let mut best = self.chosen.clone();
        let mut best_size = self.size;
        // The step at which each tabu vertex is free again, and that vertex.
        let mut tabu: Vec<(u64, usize)> = Vec::new();
        let mut filling = true;
        let mut next_poll = POLLED_WORK;
        let mut step = 0;
        while filling || self.work < work {
            if self.work > next_poll {
                if clock.expired() {
                    break;
                }
                next_poll = self.work + POLLED_WORK;
            }
            step += 1;
            self.work += (self.gains.len() + STEP_WORK) as f64;
            tabu.retain(|&(until, vertex)| {
                self.gains[vertex] += if until <= step { BARRED } else { 0 };
                until > step
            });
            let highest = self.gains.iter().copied().max().unwrap_or(0);
            filling &= highest > 0;
            let (vertex, ties) = if filling {
                (self.early_free_vertex(rng), 1)
            } else if below(rng, calm) == 0 {
                (below(rng, vertices), 1)
            } else {
                self.any_with(highest, rng)
            };
            if self.gains[vertex] < -BARRED / 2 {
                continue;
            }
            self.choose(vertex);
            for &vertex in &self.evicted {
                let steps = tenure + below(rng, ties.min(4 * tenure) + 1);
                tabu.push((step + 1 + steps as u64, vertex));
            }
            self.evicted.clear();
            if self.size > best_size {
                best_size = self.size;
                best.clone_from(&self.chosen);
            }
        }
        // A last code of the same size is handed on instead, so that the next attempt starts somewhere new.
        if self.size == best_size {
            self.chosen.clone()
        } else {
            best
        }
    }

    /// A vertex with a gain, near the start. So the first code is made of words with few runs, which
    /// leave most room.
    fn early_free_vertex(&self, rng: &mut Generator) -> usize {
        let from = below(rng, self.orbits.len().div_ceil(16));
        let mut vertices = (from..self.orbits.len()).chain(0..from);
        vertices.find(|&vertex| self.gains[vertex] > 0).unwrap_or(0)
    }

    /// One of the vertices with this gain, and their number.
    #[inline(always)]
    fn any_with(&self, gain: i16, rng: &mut Generator) -> (usize, usize) {
        let count = |gains: &[i16]| {
            let add = |count: u16, &other: &i16| count.wrapping_add(u16::from(other == gain));
            usize::from(gains.iter().fold(0, add))
        };
        let ties = self.gains.chunks(1 << 15).map(count).sum();
        let mut left = below(rng, ties);
        for (number, block) in self.gains.as_chunks::<BLOCK>().0.iter().enumerate() {
            let here = count(block);
            if left < here {
                let place = (0..BLOCK).filter(|&place| block[place] == gain).nth(left);
                return (BLOCK * number + place.unwrap_or(0), ties);
            }
            left -= here;
        }
        (0, ties)
    }

    /// Chooses `vertex`, and adds those that it pushes out to `evicted`, still barred.
    #[inline(always)]
    fn choose(&mut self, vertex: usize) {
        self.size += self.shift_gains(vertex, -1);
        let row = self.rows[vertex]
            .as_deref()
            .unwrap_or_default()
            .as_chunks()
            .0;
        for (number, (near, chosen)) in row.iter().zip(&mut self.chosen).enumerate() {
            let mut both = u64::from_le_bytes(*near) & *chosen;
            while both != 0 {
                *chosen &= !both;
                self.evicted
                    .push(BLOCK * number + both.trailing_zeros() as usize);
                both &= both - 1;
            }
        }
        for place in 0..self.evicted.len() {
            self.size -= self.shift_gains(self.evicted[place], 1);
        }
        word_set::insert(&mut self.chosen, vertex);
        self.gains[vertex] -= BARRED;
    }

    /// Adds `sign` times the weight of `vertex` to the gain of each neighbour, and returns that weight.
    #[inline(always)]
    fn shift_gains(&mut self, vertex: usize, sign: i16) -> usize {
        if self.rows[vertex].is_none() {
            self.make_row(vertex);
        }
        let row = self.rows[vertex].as_deref().unwrap_or_default();
        let weight = self.orbits[vertex].len();
        let amount = sign * weight as i16;
        for (gains, &byte) in self.gains.as_chunks_mut::<8>().0.iter_mut().zip(row) {
            let masks = &MASKS[usize::from(byte)];
            *gains = std::array::from_fn(|lane| gains[lane].wrapping_add(masks[lane] & amount));
        }
        weight
    }

    #[inline(never)]
    fn make_row(&mut self, vertex: usize) {
        let mut row = vec![0u8; self.gains.len() / 8];
        for word in word_set::members(
            &self
                .separation
                .too_near(self.orbits[vertex][0], &self.words),
        ) {
            let other = self.owners[word] as usize;
            row[other / 8] |= 1 << (other % 8);
        }
        self.row_bytes += row.len();
        if self.row_bytes > MAX_ROW_BYTES {
            self.rows.fill(None);
            self.row_bytes = 0;
        }
        self.work += (WORD_WORK * self.owners.len()) as f64;
        self.rows[vertex] = Some(row.into());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{self, Purpose};

    #[test]
    fn finds_the_largest_code_of_7_bits_at_distance_3() {
        let words = (0..128).map(|value| Word::new(value, 7).unwrap());
        let separation = Separation::Distance(3);
        let rng = &mut random::generator(1, Purpose::Largest, 0);
        let search = TabuSearch::new(words, &Symmetry::group(&[]), separation);
        let code = search.run(&["0101010".parse().unwrap()], 2e7, rng, Clock::start(None));
        assert!(separation.confirms(&code));
        assert_eq!(code.len(), 12);
    }
}
