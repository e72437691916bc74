//! Tabu search for a heavy independent set, in the graph whose vertices are orbits of words.
//!
//! Each vertex has a *gain*: its weight, less that of the chosen vertices that it would push out. A
//! step takes the vertex of highest gain, and those that it pushes out may not soon return.

use crate::code::Word;
use crate::distance::{Crowd, Separation};
use crate::parallel::Clock;
use crate::random::{Generator, below};
use crate::search::symmetry::{Symmetry, orbit};
use crate::simd::dispatch_wide;

/// What is taken off the gain of a vertex that is chosen or tabu. Real gains are far smaller.
const BARRED: i16 = 1 << 13;

/// The most memory for rows of the graph, beyond which they are forgotten and made again.
const MAX_ROW_BYTES: usize = 1 << 27;

/// The work of a step besides its pass over the vertices, and of one word in making a row.
const STEP_WORK: usize = 300;
const WORD_WORK: usize = 20;

/// The bits of each byte, as masks.
const MASKS: [[i16; 8]; 256] = {
    let (mut masks, mut bit) = ([[0; 8]; 256], 0);
    while bit < 2048 {
        masks[bit / 8][bit % 8] = -(((bit / 8) >> (bit % 8)) as i16 & 1);
        bit += 1;
    }
    masks
};

pub(super) struct Graph {
    separation: Separation,
    /// The orbits that are codes by themselves, those with fewest runs first.
    orbits: Vec<Vec<Word>>,
    /// All their words, and the orbit of each.
    crowd: Crowd,
    owners: Vec<u32>,
    /// The neighbours of each vertex that has been used, itself included.
    rows: Vec<Option<Box<[u8]>>>,
    row_bytes: usize,
    work: f64,
    gains: Vec<i16>,
    chosen: Vec<u8>,
}

impl Graph {
    /// `words` must hold whole orbits of `group`.
    pub fn new(
        words: impl Iterator<Item = Word>,
        group: &[Symmetry],
        separation: Separation,
    ) -> Self {
        let leading =
            words.filter(|&word| group.iter().all(|symmetry| symmetry.apply(word) >= word));
        let apart = |orbit: &Vec<Word>| {
            orbit[1..]
                .iter()
                .all(|&other| separation.holds(orbit[0], other))
        };
        let mut orbits: Vec<Vec<Word>> = leading
            .map(|word| orbit(group, word))
            .filter(apart)
            .collect();
        orbits.sort_by_cached_key(|orbit| orbit[0].runs().count());
        let mut gains: Vec<i16> = orbits.iter().map(|orbit| orbit.len() as i16).collect();
        gains.resize(orbits.len().next_multiple_of(64), -2 * BARRED);
        Self {
            separation,
            crowd: Crowd::new(&orbits.concat()),
            owners: (0..)
                .zip(&orbits)
                .flat_map(|(vertex, orbit)| orbit.iter().map(move |_| vertex))
                .collect(),
            rows: vec![None; orbits.len()],
            row_bytes: 0,
            work: 0.0,
            chosen: vec![0; gains.len() / 8],
            gains,
            orbits,
        }
    }

    /// The largest code met from `start` on, in about this much `work`. It always gets as far as a
    /// code to which nothing can be added, unless time runs out.
    pub fn search(
        mut self,
        start: &[Word],
        work: f64,
        rng: &mut Generator,
        clock: Clock,
    ) -> Vec<Word> {
        if clock.expired() {
            return Vec::new();
        }
        let best = dispatch_wide!(_ => self.walk(start, work, rng, clock));
        let mut words: Vec<Word> = members(&best)
            .flat_map(|vertex| self.orbits[vertex].clone())
            .collect();
        words.sort_unstable();
        words
    }

    #[inline(always)]
    fn walk(&mut self, start: &[Word], work: f64, rng: &mut Generator, clock: Clock) -> Vec<u8> {
        let (vertices, mut size, mut evicted) = (self.orbits.len(), 0, Vec::new());
        for vertex in 0..vertices {
            if start.binary_search(&self.orbits[vertex][0]).is_ok()
                && self.gains[vertex] > 0
                && !clock.expired()
            {
                size += self.push(vertex, &mut evicted);
            }
        }
        // Neither is best for every problem, so each attempt draws its own.
        let (tenure, calm) = (1 << below(rng, 4), 100 << below(rng, 8));
        let (mut best, mut tabu, mut filling) = (
            (size, self.chosen.clone()),
            Vec::<(u64, usize)>::new(),
            true,
        );
        let mut looked = 0.0;
        for step in 0u64.. {
            if vertices == 0
                || !filling && self.work >= work
                || self.work > looked + 1e7 && clock.expired()
            {
                break;
            }
            looked = if self.work > looked + 1e7 {
                self.work
            } else {
                looked
            };
            self.work += (self.gains.len() + STEP_WORK) as f64;
            tabu.retain(|&(until, vertex)| {
                self.gains[vertex] += if until <= step { BARRED } else { 0 };
                until > step
            });
            let highest = self.gains.iter().copied().max().unwrap_or(0);
            filling &= highest > 0;
            let (vertex, ties) = if filling {
                // The first code is made of words with few runs, which leave most room.
                let from = below(rng, vertices.div_ceil(16));
                (
                    (from..vertices)
                        .chain(0..from)
                        .find(|&vertex| self.gains[vertex] > 0)
                        .unwrap_or(0),
                    1,
                )
            } else if below(rng, calm) == 0 {
                (below(rng, vertices), 1)
            } else {
                self.any_with(highest, rng)
            };
            if self.gains[vertex] < -BARRED / 2 {
                continue;
            }
            size += self.push(vertex, &mut evicted);
            tabu.extend(evicted.drain(..).map(|vertex| {
                (
                    step + 1 + (tenure + below(rng, ties.min(4 * tenure) + 1)) as u64,
                    vertex,
                )
            }));
            if size > best.0 {
                best.0 = size;
                best.1.clone_from(&self.chosen);
            }
        }
        // A last code of the same size is handed on instead, so that the next attempt starts somewhere new.
        if size == best.0 {
            self.chosen.clone()
        } else {
            best.1
        }
    }

    /// One of the vertices with this gain, and their number.
    #[inline(always)]
    fn any_with(&self, gain: i16, rng: &mut Generator) -> (usize, usize) {
        let count = |gains: &[i16]| {
            usize::from(gains.iter().fold(0u16, |count, &other| {
                count.wrapping_add(u16::from(other == gain))
            }))
        };
        let ties: usize = self.gains.chunks(1 << 15).map(count).sum();
        let mut left = below(rng, ties);
        for (number, block) in self.gains.as_chunks::<64>().0.iter().enumerate() {
            let here = count(block);
            if left < here {
                return (
                    64 * number
                        + (0..64)
                            .filter(|&place| block[place] == gain)
                            .nth(left)
                            .unwrap_or(0),
                    ties,
                );
            }
            left -= here;
        }
        (0, ties)
    }

    /// Chooses `vertex`, and adds those that it pushes out to `evicted`, still barred. Returns the change in size.
    #[inline(always)]
    fn push(&mut self, vertex: usize, evicted: &mut Vec<usize>) -> isize {
        let mut change = self.shift(vertex, -1);
        let row = self.rows[vertex]
            .as_deref()
            .unwrap_or_default()
            .as_chunks::<8>()
            .0;
        for (number, (near, chosen)) in row.iter().zip(self.chosen.as_chunks::<8>().0).enumerate() {
            let mut both = u64::from_le_bytes(*near) & u64::from_le_bytes(*chosen);
            while both != 0 {
                evicted.push(64 * number + both.trailing_zeros() as usize);
                both &= both - 1;
            }
        }
        for &other in &*evicted {
            change -= self.shift(other, 1);
            self.chosen[other / 8] ^= 1 << (other % 8);
        }
        self.chosen[vertex / 8] ^= 1 << (vertex % 8);
        self.gains[vertex] -= BARRED;
        change
    }

    /// Adds `sign` times the weight of `vertex` to the gain of each neighbour, and returns that weight.
    #[inline(always)]
    fn shift(&mut self, vertex: usize, sign: i16) -> isize {
        if self.rows[vertex].is_none() {
            self.make_row(vertex);
        }
        let (weight, row) = (
            self.orbits[vertex].len() as i16,
            self.rows[vertex].as_deref().unwrap_or_default(),
        );
        let amount = sign * weight;
        for (gains, &byte) in self.gains.as_chunks_mut::<8>().0.iter_mut().zip(row) {
            let masks = &MASKS[usize::from(byte)];
            *gains = std::array::from_fn(|lane| gains[lane].wrapping_add(masks[lane] & amount));
        }
        weight.into()
    }

    fn make_row(&mut self, vertex: usize) {
        let mut row = vec![0u8; self.chosen.len()];
        self.crowd
            .too_near(self.orbits[vertex][0], self.separation, |word| {
                let other = self.owners[word] as usize;
                row[other / 8] |= 1 << (other % 8);
            });
        self.row_bytes += row.len();
        if self.row_bytes > MAX_ROW_BYTES {
            self.rows.fill(None);
            self.row_bytes = 0;
        }
        self.work += (WORD_WORK * self.owners.len()) as f64;
        self.rows[vertex] = Some(row.into());
    }
}

fn members(set: &[u8]) -> impl Iterator<Item = usize> {
    (0..8 * set.len()).filter(|member| set[member / 8] >> (member % 8) & 1 == 1)
}
