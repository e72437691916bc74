//! One annealing chain.
//!
//! The chain keeps every word's *load*: what it would cost against the current code. A step takes
//! one word out, draws a tolerance from the temperature, and puts in any word whose load is within
//! it. That is a slice-sampling step, so it weighs all moves at once with no exponentials.

use std::collections::BinaryHeap;

use fearless_simd::{prelude::*, u8x32, u16x16};
use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::Problem;
use super::space::Scratch;
use super::weights::{BLOCK, Weights};
use crate::code::{Constituent, Word};
use crate::distance::Spectrum;
use crate::parallel::{Clock, Pulse};
use crate::random::{self, Generator};
use crate::simd::dispatch_wide;

/// The share of steps that go uphill at the start and at the end of a cooling. The temperature
/// follows by feedback, so it needs no setting for the size or the spectrum.
const HOT: f64 = 0.4;
const COLD: f64 = 0.003;

/// The steps between two looks at the clock.
const STRIDE: u64 = 256;

/// The most tied words that polishing tries in one place, and the most alignments in one pass.
const TIES: usize = 64;
const ALIGNMENTS: usize = 1 << 22;

/// Where a chain stands. A chain that goes on from here ends as an unbroken one does.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Progress {
    level: usize,
    words: Vec<Word>,
    /// The best code met.
    pub best: Vec<Word>,
    /// The steps of one cooling.
    steps: u64,
    /// The share of uphill steps at its start.
    heat: f64,
    phase: Phase,
    rng: Generator,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
enum Phase {
    Cooling {
        step: u64,
        temperature: f64,
        uphill_share: f64,
        least: Option<i64>,
    },
    Polishing {
        place: usize,
        improved: bool,
    },
    Done,
}

impl Phase {
    fn start(heat: f64) -> Self {
        Self::Cooling {
            step: 0,
            temperature: heat / HOT,
            uphill_share: heat,
            least: None,
        }
    }
}

impl Progress {
    /// A chain that cools from `start` over `steps` steps at `level`, and again one level up each
    /// time a level is cleared.
    pub fn new(start: &[Word], level: usize, steps: u64, rng: Generator) -> Self {
        Self {
            level,
            words: start.to_vec(),
            best: start.to_vec(),
            steps,
            heat: HOT,
            phase: Phase::start(HOT),
            rng,
        }
    }

    /// The same chain, cold from the start.
    pub fn greedy(self) -> Self {
        Self {
            heat: COLD,
            phase: Phase::start(COLD),
            ..self
        }
    }

    /// The steps left in this cooling.
    pub fn steps_left(&self) -> u64 {
        if let Phase::Cooling { step, .. } = self.phase {
            self.steps.saturating_sub(step)
        } else {
            0
        }
    }

    pub fn is_done(&self) -> bool {
        matches!(self.phase, Phase::Done)
    }

    /// Whether a chain that was read from a file belongs to `problem`.
    pub fn fits(&self, problem: Problem) -> bool {
        let valid =
            |words: &[Word]| problem.fits(words) && Constituent::new(words.to_vec()).is_ok();
        let placed = !matches!(self.phase, Phase::Polishing { place, .. } if place >= problem.q);
        placed && (1..=problem.n).contains(&self.level) && valid(&self.words) && valid(&self.best)
    }
}

/// A word for one place of a code.
#[derive(Debug, Clone, Copy)]
pub(super) struct Swap {
    pub place: usize,
    pub word: Word,
}

pub(super) struct Chain<'a> {
    problem: Problem,
    weights: &'a Weights,
    clock: Clock,
    scratch: Scratch,
    level: usize,
    words: Vec<Word>,
    /// The row of costs of each word of the code.
    rows: Vec<u8>,
    loads: Vec<u16>,
    /// The words not in the code.
    free: Vec<u64>,
    /// The words that may replace the one taken out.
    options: Vec<u64>,
    energy: i64,
}

impl<'a> Chain<'a> {
    pub fn new(problem: Problem, weights: &'a Weights, clock: Clock) -> Self {
        let width = weights.width();
        Self {
            problem,
            weights,
            clock,
            scratch: Scratch::default(),
            level: 1,
            words: Vec::new(),
            rows: vec![0; problem.q * width],
            loads: vec![0; width],
            free: vec![0; width / BLOCK],
            options: vec![0; width / BLOCK],
            energy: 0,
        }
    }

    /// Runs until the chain is done or time is up. `publish` sees its progress now and then.
    pub fn run(&mut self, progress: &mut Progress, mut publish: impl FnMut(&Progress)) {
        let mut pulse = Pulse::start();
        self.level = progress.level;
        self.set(&progress.words);
        while !progress.is_done() && !self.clock.expired() {
            match progress.phase {
                // Polishing has cleared the level that cooling could not.
                Phase::Polishing { .. } if self.energy == 0 && self.level < self.problem.n => {
                    progress.phase = Phase::start(progress.heat);
                }
                Phase::Polishing { place, improved } => {
                    let improved = dispatch_wide!(simd => self.polish(simd, place)) || improved;
                    progress.best[place] = self.words[place];
                    progress.phase = match (place + 1 < self.problem.q, improved) {
                        (true, _) => Phase::Polishing {
                            place: place + 1,
                            improved,
                        },
                        (false, true) => Phase::Polishing {
                            place: 0,
                            improved: false,
                        },
                        (false, false) => Phase::Done,
                    };
                }
                _ => dispatch_wide!(simd => self.cool(simd, progress)),
            }
            if pulse.due() {
                progress.words.clone_from(&self.words);
                publish(progress);
            }
        }
        progress.words.clone_from(&self.words);
    }

    /// The `count` swaps in `words` that cost least at `level`, cheapest first, among those that time allows.
    pub fn cheapest_swaps(&mut self, words: &[Word], level: usize, count: usize) -> Vec<Swap> {
        self.level = level;
        self.set(words);
        let mut cheapest = BinaryHeap::new();
        for (place, row) in self.rows.chunks_exact(self.loads.len()).enumerate() {
            if self.clock.expired() {
                break;
            }
            let saved = i32::from(self.loads[self.weights.listing.index(words[place])]);
            for value in
                (0..row.len()).filter(|value| self.free[value / BLOCK] >> (value % BLOCK) & 1 == 1)
            {
                let swap = (
                    i32::from(self.loads[value]) - i32::from(row[value]) - saved,
                    place,
                    value,
                );
                if cheapest.len() < count {
                    cheapest.push(swap);
                } else if let Some(mut dearest) =
                    cheapest.peek_mut().filter(|dearest| swap < **dearest)
                {
                    *dearest = swap;
                }
            }
        }
        let swap = |(_, place, value): (i32, usize, usize)| Swap {
            place,
            word: self.weights.listing.words[value],
        };
        cheapest.into_sorted_vec().into_iter().map(swap).collect()
    }

    /// Takes `words` as the code. If time runs out, their costs are left unfinished, and no step may follow.
    fn set(&mut self, words: &[Word]) {
        self.words = words.to_vec();
        self.loads.fill(0);
        self.free.fill(u64::MAX);
        self.free[self.loads.len() / BLOCK - 1] >>=
            self.loads.len() - self.weights.listing.words.len();
        self.energy = 0;
        for (&word, row) in words
            .iter()
            .zip(self.rows.chunks_exact_mut(self.loads.len()))
        {
            if self.clock.expired() {
                return;
            }
            let value = self.weights.listing.index(word);
            self.energy += i64::from(self.loads[value]);
            self.free[value / BLOCK] ^= 1 << (value % BLOCK);
            self.weights.fill(self.level, word, &mut self.scratch, row);
            self.loads
                .iter_mut()
                .zip(&*row)
                .for_each(|(load, &cost)| *load += u16::from(cost));
        }
    }

    /// Makes a few steps, and moves on to the next phase if the cooling is over.
    #[inline(always)]
    fn cool<S: Simd>(&mut self, simd: S, progress: &mut Progress) {
        let Phase::Cooling {
            step,
            mut temperature,
            mut uphill_share,
            least,
        } = progress.phase
        else {
            return;
        };
        let (steps, rng, mut least) = (
            progress.steps,
            &mut progress.rng,
            least.unwrap_or(self.energy),
        );
        let (decay, until) = (
            (COLD / progress.heat).powf(1.0 / steps as f64),
            steps.min(step + STRIDE),
        );
        for _ in step..until {
            if least == 0 {
                break;
            }
            let place = random::below(rng, self.problem.q);
            let tolerance = (temperature * random::exponential(rng)) as u16;
            let count = self.find_options(simd, place, tolerance);
            // Staying put is one of the choices.
            let choice = rng.random_range(0..=count);
            let before = self.energy;
            if choice < count {
                self.replace(place, self.option(choice));
                if self.energy < least {
                    least = self.energy;
                    progress.best.clone_from(&self.words);
                }
            }
            let gain = (100.0 / (steps as f64 * uphill_share)).min(0.2);
            let surprise = uphill_share - f64::from(u8::from(self.energy > before));
            temperature = (temperature * (1.0 + gain * surprise)).clamp(0.01, 1e4);
            uphill_share *= decay;
        }
        if least > 0 && until < steps {
            progress.phase = Phase::Cooling {
                step: until,
                temperature,
                uphill_share,
                least: Some(least),
            };
            return;
        }
        let cleared = least == 0 && self.level < self.problem.n;
        progress.phase = if cleared {
            Phase::start(progress.heat)
        } else {
            Phase::Polishing {
                place: 0,
                improved: false,
            }
        };
        self.level += usize::from(cleared);
        progress.level = self.level;
        self.set(&progress.best);
    }

    /// Makes the swap in `place` that most improves the whole spectrum. Returns whether there was one.
    #[inline(always)]
    fn polish<S: Simd>(&mut self, simd: S, place: usize) -> bool {
        let count = self.find_options(simd, place, 0) as usize;
        let ties = (ALIGNMENTS / self.problem.q.pow(2)).clamp(1, TIES);
        let options = (0..count)
            .step_by(count.div_ceil(ties).max(1))
            .map(|choice| self.option(choice as u32));
        let best = options.map(|word| (self.share(place, word), word)).min();
        let better = best.filter(|(share, _)| *share < self.share(place, self.words[place]));
        better.map(|(_, word)| self.replace(place, word)).is_some()
    }

    /// What `word` would add to the spectrum in `place`.
    fn share(&self, place: usize, word: Word) -> Spectrum {
        let others = self
            .words
            .iter()
            .enumerate()
            .filter(|&(other, _)| other != place);
        Spectrum::tally(
            self.problem.n,
            others.map(|(_, &other)| self.problem.kind.measure(word, other)),
        )
    }

    /// Marks the words that would cost at most `tolerance` more than the one in `place`, and counts them.
    #[inline(always)]
    fn find_options<S: Simd>(&mut self, simd: S, place: usize, tolerance: u16) -> u32 {
        let limit = u16x16::splat(
            simd,
            self.loads[self.weights.listing.index(self.words[place])].saturating_add(tolerance),
        );
        let row = self.rows[place * self.loads.len()..].as_chunks::<BLOCK>().0;
        let blocks = self.loads.as_chunks::<BLOCK>().0.iter().zip(row);
        let mut count = 0;
        for (((loads, costs), free), options) in blocks.zip(&self.free).zip(&mut self.options) {
            let mut mask = 0;
            for half in [0, 32] {
                let (low, high) = u8x32::from_slice(simd, &costs[half..half + 32]).widen();
                let low = (u16x16::from_slice(simd, &loads[half..half + 16]) - low).simd_le(limit);
                let high =
                    (u16x16::from_slice(simd, &loads[half + 16..half + 32]) - high).simd_le(limit);
                mask |= low.narrow(high).to_bitmask() << half;
            }
            *options = mask & free;
            count += options.count_ones();
        }
        count
    }

    /// The option with this number.
    #[inline(always)]
    fn option(&self, mut choice: u32) -> Word {
        let mut block = 0;
        while choice >= self.options[block].count_ones() {
            choice -= self.options[block].count_ones();
            block += 1;
        }
        let mask = (0..choice).fold(self.options[block], |mask, _| mask & (mask - 1));
        self.weights.listing.words[block * BLOCK + mask.trailing_zeros() as usize]
    }

    #[inline(always)]
    fn replace(&mut self, place: usize, word: Word) {
        let row = &mut self.rows[place * self.loads.len()..][..self.loads.len()];
        let (old, new) = (
            self.weights.listing.index(self.words[place]),
            self.weights.listing.index(word),
        );
        self.loads
            .iter_mut()
            .zip(&*row)
            .for_each(|(load, &cost)| *load = load.wrapping_sub(u16::from(cost)));
        self.energy += i64::from(self.loads[new]) - i64::from(self.loads[old]);
        self.weights.fill(self.level, word, &mut self.scratch, row);
        self.loads
            .iter_mut()
            .zip(&*row)
            .for_each(|(load, &cost)| *load = load.wrapping_add(u16::from(cost)));
        self.free[old / BLOCK] ^= 1 << (old % BLOCK);
        self.free[new / BLOCK] ^= 1 << (new % BLOCK);
        self.words[place] = word;
    }
}
