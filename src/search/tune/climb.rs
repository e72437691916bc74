//! One code's climb: moves are raced against it on common channel events.
//!
//! A race is a sequential test of "no gain" against "a gain of one standard deviation of a frame
//! over the square root of the *patience*". Clear losers drop out within a few frames. Patience
//! grows through the climb, so early races are quick and let some losers in, as annealing does.

use std::collections::HashSet;

use super::hints::{Hints, Swap};
use super::moves::Moves;
use super::objective::Scorer;
use crate::code::{TvbCode, Word};
use crate::distance::levenshtein;
use crate::error::{ErrorKind, Result};
use crate::parallel::Clock;
use crate::random::{Generator, below};

/// The log-likelihood ratios at which a move is dropped and accepted.
const DROP: f64 = -0.8;
const ACCEPT: f64 = 2.0;

/// The frames of a climb for each unit of its final patience.
const FRAMES_PER_PATIENCE: f64 = 200.0;

/// The frames of a survey for each unit of patience.
const SURVEY: f64 = 0.7;

pub(super) struct Climb<'a> {
    pub moves: &'a Moves<'a>,
    pub scorer: Scorer,
    pub rng: Generator,
    pub clock: Clock,
    pub code: TvbCode,
}

/// What a climb has learnt so far.
#[derive(Default)]
struct Memory {
    /// The frames decoded.
    spent: f64,
    /// The first frame of the present events, and the code's scores on them.
    first: u64,
    scores: Vec<f64>,
    /// The sum of squared differences in recent races, and their number.
    scatter: (f64, f64),
    /// Swaps still to be raced, the most promising last.
    hinted: Vec<Swap>,
    /// Swaps that have lost since the patience last doubled.
    lost: HashSet<Swap>,
}

impl Climb<'_> {
    /// Climbs for about `frames` frames. A `settled` code skips the quickest races.
    pub fn run(mut self, frames: f64, settled: bool) -> Result<TvbCode> {
        match self.climb(frames, settled) {
            Err(error) if error.kind() != ErrorKind::OutOfTime => Err(error),
            _ => Ok(self.code),
        }
    }

    fn climb(&mut self, frames: f64, settled: bool) -> Result<()> {
        let (mut memory, mut octave) = (Memory::default(), 0);
        let last = (frames / FRAMES_PER_PATIENCE).max(1.0);
        let first = if settled { last / 2.0 } else { last / 16.0 }.max(1.0);
        while memory.spent < frames && !self.clock.expired() {
            let patience = first * (last / first).powf(memory.spent / frames);
            if std::mem::replace(&mut octave, (patience as u64).ilog2()) != octave {
                memory.lost.clear();
            }
            let (swaps, moved) = match below(&mut self.rng, 10) {
                0 => (Vec::new(), self.moves.reshaped(&self.code, &mut self.rng)),
                kind => {
                    let swaps = if kind == 1 {
                        vec![self.moves.nudge(&self.code, &mut self.rng)]
                    } else {
                        self.hinted(&mut memory, patience)?
                    };
                    let moved = self.moves.swapped(&self.code, &swaps);
                    (swaps, moved)
                }
            };
            // A code that no move can change must not hold the climb for ever.
            memory.spent += 0.1;
            let Some(moved) = moved else { continue };
            if self.race(&moved, patience, &mut memory)? {
                // Fresh events, so that luck on the old ones does not follow the code.
                memory.first += memory.scores.len() as u64;
                memory.scores.clear();
                memory
                    .hinted
                    .retain(|hint| swaps.iter().all(|swap| !swap.clashes(hint)));
                self.code = moved;
            } else {
                memory.lost.extend(swaps);
            }
        }
        Ok(())
    }

    /// The next most promising swaps. In a large code one swap is too small to measure, so several go together.
    fn hinted(&mut self, memory: &mut Memory, patience: f64) -> Result<Vec<Swap>> {
        let words = self.code.q() * self.code.order();
        if memory.hinted.is_empty() {
            self.survey(memory, patience, words)?;
        }
        let wanted = 1 << below(&mut self.rng, (words / 32).max(1).ilog2() as usize + 1);
        let mut swaps: Vec<Swap> = Vec::new();
        while swaps.len() < wanted
            && let Some(next) = memory.hinted.pop()
        {
            swaps.extend(Some(next).filter(|next| swaps.iter().all(|swap| !swap.clashes(next))));
        }
        Ok(swaps)
    }

    fn survey(&mut self, memory: &mut Memory, patience: f64, words: usize) -> Result<()> {
        let surveyed: Vec<Word> = self.moves.surveyed(&self.code, &mut self.rng);
        let frames = (patience * SURVEY).ceil() as u64 + 1;
        memory.spent +=
            frames as f64 * (1.0 + surveyed.len() as f64 / (3 * self.code.q().max(8)) as f64);
        // Its frames are numbered apart from those of the races.
        let first = 1 << 40 | below(&mut self.rng, 1 << 30) as u64;
        let hints = Hints::new(
            &mut self.scorer,
            &self.code,
            surveyed,
            first..first + frames,
        )?;
        let mut ranked: Vec<(f32, Swap)> = (0..self.code.order())
            .flat_map(|constituent| hints.swaps(constituent))
            .collect();
        let most = (64 * words).min(ranked.len() - 1);
        ranked.select_nth_unstable_by(most, |a, b| b.0.total_cmp(&a.0));
        ranked[..=most].sort_by(|a, b| b.0.total_cmp(&a.0));
        let allowed = |swap: &Swap| {
            !memory.lost.contains(swap)
                && self.moves.allows(
                    self.code.constituents()[swap.constituent].words(),
                    swap.symbol,
                    swap.word,
                )
        };
        let hinted: Vec<Swap> = ranked[..=most]
            .iter()
            .map(|&(_, swap)| swap)
            .filter(allowed)
            .take(words)
            .collect();
        memory.hinted = hinted.into_iter().rev().collect();
        Ok(())
    }

    /// Whether `moved` beats the code.
    fn race(&mut self, moved: &TvbCode, patience: f64, memory: &mut Memory) -> Result<bool> {
        // The usual scatter counts as a few frames of this race, which has too few to go by alone.
        const PRIOR: f64 = 4.0;
        let (mut sum, mut squares) = (0.0, 0.0);
        for frame in 0..(12.0 * patience) as usize {
            let number = memory.first + frame as u64;
            if frame == memory.scores.len() {
                memory.scores.push(self.scorer.score(&self.code, number)?);
                memory.spent += 1.0;
            }
            let gain = self.scorer.score(moved, number)? - memory.scores[frame];
            (sum, squares, memory.spent) = (sum + gain, squares + gain * gain, memory.spent + 1.0);
            memory.scatter = (
                memory.scatter.0 * 0.999 + gain * gain,
                memory.scatter.1 * 0.999 + 1.0,
            );
            let frames = frame as f64 + 1.0;
            let deviation =
                ((squares + PRIOR * memory.scatter.0 / memory.scatter.1) / (frames + PRIOR)).sqrt();
            let evidence = sum / (deviation * patience.sqrt()).max(f64::MIN_POSITIVE)
                - frames / (2.0 * patience);
            if !(DROP..=ACCEPT).contains(&evidence) || self.clock.expired() {
                return Ok(evidence > ACCEPT);
            }
        }
        Ok(false)
    }
}

impl Swap {
    /// Whether the estimate of one is spoilt by making the other.
    fn clashes(&self, other: &Self) -> bool {
        self.constituent == other.constituent
            && (self.symbol == other.symbol || levenshtein(self.word, other.word) < 2)
    }
}
