//! One code's climb: moves are raced against it on common channel events.
//!
//! A race is a sequential test of "no gain" against "a gain of one standard deviation of a frame
//! over the square root of the *patience*". Clear losers drop out within a few frames. Patience
//! grows through the climb, so early races are quick and let some losers in, as annealing does.

use std::collections::HashSet;

use super::gains::estimate_gains;
use super::moves::{CodeMoves, WordSwap};
use super::scorer::FrameScorer;
use crate::code::TvbCode;
use crate::error::Result;
use crate::parallel::Clock;
use crate::random::{Generator, below};
use crate::search::sorting::sorted_by_key;

/// The log-likelihood ratios at which a move is dropped and accepted.
const DROP: f64 = -0.8;
const ACCEPT: f64 = 2.0;

/// The frames of a climb for each unit of its final patience.
const FRAMES_PER_PATIENCE: f64 = 200.0;

/// The frames of a survey of swaps for each unit of patience.
const SURVEY: f64 = 0.7;

/// The usual scatter counts as this many frames of a race, which has too few to go by alone.
const PRIOR_FRAMES: f64 = 4.0;

pub(super) struct RacingClimb<'a> {
    pub code: TvbCode,
    moves: &'a CodeMoves,
    scorer: FrameScorer,
    rng: Generator,
    clock: Clock,
    /// The frames decoded.
    spent: f64,
    /// The first frame of the present events, and the code's scores on them.
    first_frame: u64,
    scores: Vec<f64>,
    /// The sum of squared differences in recent races, and their number.
    recent_squares: f64,
    recent_frames: f64,
    /// Swaps still to be raced, the most promising last.
    promising: Vec<WordSwap>,
    /// Swaps that have lost since the patience last doubled.
    lost: HashSet<WordSwap>,
}

impl<'a> RacingClimb<'a> {
    pub fn new(
        moves: &'a CodeMoves,
        code: TvbCode,
        scorer: FrameScorer,
        rng: Generator,
        clock: Clock,
    ) -> Self {
        Self {
            code,
            moves,
            scorer,
            rng,
            clock,
            spent: 0.0,
            first_frame: 0,
            scores: Vec::new(),
            recent_squares: 0.0,
            recent_frames: 0.0,
            promising: Vec::new(),
            lost: HashSet::new(),
        }
    }

    /// Climbs for about `frames` frames. A `settled` code skips the quickest races.
    pub fn run(&mut self, frames: f64, settled: bool) -> Result<()> {
        let last = (frames / FRAMES_PER_PATIENCE).max(1.0);
        let first = (last / if settled { 2.0 } else { 16.0 }).max(1.0);
        let mut octave = 0;
        while self.spent < frames && !self.clock.expired() {
            let patience = first * (last / first).powf(self.spent / frames);
            if std::mem::replace(&mut octave, (patience as u64).ilog2()) != octave {
                self.lost.clear();
            }
            let kind = below(&mut self.rng, 10);
            let swaps = match kind {
                0 => Vec::new(),
                1 => vec![self.moves.nudge(&self.code, &mut self.rng)],
                _ => self.next_swaps(patience)?,
            };
            let moved = match kind {
                0 => self.moves.reshaped(&self.code, &mut self.rng),
                _ => self.moves.swapped(&self.code, &swaps),
            };
            // A code that no move can change must not hold the climb for ever.
            self.spent += 0.1;
            let Some(moved) = moved else { continue };
            if self.race(&moved, patience)? {
                // Fresh events, so that luck on the old ones does not follow the code.
                self.first_frame += self.scores.len() as u64;
                self.scores.clear();
                self.promising.retain(|swap| !swap.clashes(&swaps));
                self.code = moved;
            } else {
                self.lost.extend(swaps);
            }
        }
        Ok(())
    }

    /// The next most promising swaps. In a large code one swap is too small to measure, so several go together.
    fn next_swaps(&mut self, patience: f64) -> Result<Vec<WordSwap>> {
        let words = self.code.q() * self.code.order();
        if self.promising.is_empty() {
            self.survey(patience, words)?;
        }
        let wanted = 1 << below(&mut self.rng, (words / 32).max(1).ilog2() as usize + 1);
        let mut swaps = Vec::new();
        while swaps.len() < wanted
            && let Some(next) = self.promising.pop()
        {
            if !next.clashes(&swaps) {
                swaps.push(next);
            }
        }
        Ok(swaps)
    }

    /// Finds up to `count` promising swaps.
    fn survey(&mut self, patience: f64, count: usize) -> Result<()> {
        let words = self.moves.surveyed(&self.code, &mut self.rng);
        let frames = (patience * SURVEY).ceil() as u64 + 1;
        self.spent +=
            frames as f64 * (1.0 + words.len() as f64 / (3 * self.code.q().max(8)) as f64);
        // Its frames are numbered apart from those of the races.
        let first = 1 << 40 | below(&mut self.rng, 1 << 30) as u64;
        let mut gains =
            estimate_gains(&mut self.scorer, &self.code, &words, first..first + frames)?;
        let most = (64 * count).min(gains.len() - 1);
        gains.select_nth_unstable_by(most, |a, b| b.0.total_cmp(&a.0));
        for (_, swap) in sorted_by_key(&gains[..=most], |&(gain, _)| -f64::from(gain)) {
            let words = self.code.constituents()[swap.constituent].words();
            if self.promising.len() < count
                && !self.lost.contains(&swap)
                && self.moves.allows(words, swap.symbol, swap.word)
            {
                self.promising.push(swap);
            }
        }
        self.promising.reverse();
        Ok(())
    }

    /// Whether `moved` beats the code.
    fn race(&mut self, moved: &TvbCode, patience: f64) -> Result<bool> {
        let mut sum = 0.0;
        let mut squares = 0.0;
        for frame in 0..(12.0 * patience) as usize {
            let number = self.first_frame + frame as u64;
            if frame == self.scores.len() {
                self.scores.push(self.scorer.score(&self.code, number)?);
                self.spent += 1.0;
            }
            let gain = self.scorer.score(moved, number)? - self.scores[frame];
            self.spent += 1.0;
            sum += gain;
            squares += gain * gain;
            self.recent_squares = self.recent_squares * 0.999 + gain * gain;
            self.recent_frames = self.recent_frames * 0.999 + 1.0;
            let frames = frame as f64 + 1.0;
            let prior_squares = PRIOR_FRAMES * self.recent_squares / self.recent_frames;
            let deviation = ((squares + prior_squares) / (frames + PRIOR_FRAMES)).sqrt();
            let evidence = sum / (deviation * patience.sqrt()).max(f64::MIN_POSITIVE)
                - frames / (2.0 * patience);
            if !(DROP..=ACCEPT).contains(&evidence) || self.clock.expired() {
                return Ok(evidence > ACCEPT);
            }
        }
        Ok(false)
    }
}
