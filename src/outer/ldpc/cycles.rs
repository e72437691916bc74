//! Coefficients under which the short cycles of weight-2 columns hold no codeword.
//!
//! Such a column joins two checks, and has a *gain*: the ratio of its two entries. A cycle of them is
//! a codeword exactly if its gains multiply to 1. Those codewords make the error floor.

use crate::outer::Field;
use crate::random::{self, Generator};

/// The most walks that are followed at once.
const MOST_WALKS: usize = 1 << 15;

/// A column of weight 2, as seen from one of its checks. Gains are held as logarithms.
#[derive(Clone, Copy)]
struct CheckLink {
    column: usize,
    to: u16,
    gain: usize,
}

/// The weight-2 columns so far.
pub(super) struct CycleGuard {
    /// The non-zero elements, by their logarithm.
    powers: Vec<u8>,
    links: Vec<Vec<CheckLink>>,
}

impl CycleGuard {
    pub fn new(field: Field, checks: usize) -> Self {
        Self {
            powers: field.powers().collect(),
            links: vec![Vec::new(); checks],
        }
    }

    /// Adds `column`, which joins two checks, and returns its entries in them.
    pub fn add(&mut self, column: usize, [from, to]: [u16; 2], rng: &mut Generator) -> [u8; 2] {
        let order = self.powers.len();
        let allowed = self.best_gains(from, to);
        let gain = allowed[random::below(rng, allowed.len())];
        self.links[usize::from(from)].push(CheckLink { column, to, gain });
        self.links[usize::from(to)].push(CheckLink {
            column,
            to: from,
            gain: (order - gain) % order,
        });
        let first = random::below(rng, order);
        [self.powers[first], self.powers[(first + gain) % order]]
    }

    /// The gains that the fewest walks between the two checks have, the shortest walks counting first.
    fn best_gains(&self, from: u16, to: u16) -> Vec<usize> {
        let order = self.powers.len();
        let mut allowed: Vec<usize> = (0..order).collect();
        let mut walks = self.links[usize::from(from)].clone();
        // Where the checks lie on one lone cycle, walks neither end nor multiply.
        for _ in 0..self.links.len() {
            let mut closing = vec![0usize; order];
            for walk in walks.iter().filter(|walk| walk.to == to) {
                closing[walk.gain] += 1;
            }
            let fewest = allowed.iter().map(|&gain| closing[gain]).min();
            allowed.retain(|&gain| Some(closing[gain]) == fewest);
            if allowed.len() == 1 || walks.is_empty() || walks.len() > MOST_WALKS {
                break;
            }
            walks = self.extended(&walks, [from, to]);
        }
        allowed
    }

    /// Each walk that has not reached one of `ends`, taken one column further in every way.
    fn extended(&self, walks: &[CheckLink], ends: [u16; 2]) -> Vec<CheckLink> {
        let mut longer = Vec::new();
        for walk in walks.iter().filter(|walk| !ends.contains(&walk.to)) {
            for link in &self.links[usize::from(walk.to)] {
                if link.column != walk.column {
                    let gain = (walk.gain + link.gain) % self.powers.len();
                    longer.push(CheckLink { gain, ..*link });
                }
            }
            if longer.len() > 8 * MOST_WALKS {
                break;
            }
        }
        longer
    }
}
