//! An estimate of the gain of every swap of one word, from the metrics of a few decoded frames.
//!
//! With alpha and beta fixed, one lattice gives the likelihood of any word at a position. That says
//! what the symbol's posterior would be after a swap, and how much likelier the swap would make the
//! received bits, so the symbol's own loss follows without sending the new word. On a noisy channel
//! the swap's effect on synchronisation matters as much. Two terms stand for it: whether the swap
//! favours received bits at which the neighbours are in doubt, and how far it spreads the received
//! bits. That is rough, so an estimate only decides which swaps get a race.

use std::ops::Range;

use fearless_simd::{f32x8, prelude::*};

use super::Goal;
use super::moves::WordSwap;
use super::scorer::FrameScorer;
use crate::code::{TvbCode, Word};
use crate::error::Result;
use crate::inner::Alternatives;
use crate::probabilities::log2;
use crate::simd::dispatch;

/// A word with a smaller posterior changes nothing by leaving.
const NEGLIGIBLE: f32 = 1e-3;

/// The weights of those two terms, from a regression on the measured gains of (7,8,4) codes at p 0.1.
const NEIGHBOURS: f32 = 1.5;
const SPREAD: f32 = 0.5;

/// A likelihood is cut off at this many times the code's own, or one rare frame would decide all.
const MOST: f32 = 30.0;

/// Every swap of a word of `code` for one of `words`, with its gain over these frames on some scale.
pub(super) fn estimate_gains(
    scorer: &mut FrameScorer,
    code: &TvbCode,
    words: &[Word],
    frames: Range<u64>,
) -> Result<Vec<(f32, WordSwap)>> {
    let errors = scorer.goal == Goal::Ser;
    let blocks = words.len().div_ceil(8);
    // For each constituent, the change in loss summed over positions: a row from adding each word,
    // and then a row for what each symbol's leaving adds to that.
    let mut changes = vec![vec![[0.0; 8]; (code.q() + 1) * blocks]; code.order()];
    let mut alternatives = Alternatives::new(words);
    let mut tried = Vec::new();
    for (trial, weight) in &mut scorer.trials {
        trial.set_code(code);
        for frame in frames.clone() {
            let position = trial.position(frame);
            let Some(seeded) = trial.weigh_alternatives(frame, &mut alternatives)? else {
                continue;
            };
            let loss = |step| PositionLoss::of(alternatives.at(step).0, errors, 0.0).present();
            let losses: Vec<f32> = (0..scorer.symbols).map(loss).collect();
            let mean = losses.iter().sum::<f32>() / losses.len() as f32;
            let excess = |step: usize| losses.get(step).map_or(0.0, |loss| loss - mean);
            for (step, slot) in seeded.slots(position).take(scorer.symbols).enumerate() {
                let (own, others) = alternatives.at(step);
                tried.clear();
                tried.extend(others);
                let neighbours = NEIGHBOURS * (excess(step.wrapping_sub(1)) + excess(step + 1));
                let all = PositionLoss::of(own, errors, neighbours);
                let sums = &mut changes[slot.constituent];
                dispatch!(simd => all.add_changes(simd, own, &tried, *weight as f32, sums));
            }
        }
    }
    let mut gains = Vec::new();
    for (constituent, rows) in changes.iter().enumerate() {
        let (added, leaving) = rows.as_flattened().split_at(8 * blocks);
        for (symbol, leaving) in leaving.chunks_exact(added.len()).enumerate() {
            for ((added, leaving), &word) in added.iter().zip(leaving).zip(words) {
                gains.push((
                    -(added + leaving),
                    WordSwap {
                        constituent,
                        symbol,
                        word,
                    },
                ));
            }
        }
    }
    Ok(gains)
}

/// The loss at one position, from sums over the words that stay. Their likelihoods summed to 1 before
/// any left.
#[derive(Clone, Copy)]
struct PositionLoss {
    /// Whether the loss is the errors, and not the entropy.
    errors: bool,
    /// The weighted loss of the two neighbours, beyond the mean.
    neighbours: f32,
    /// The factor that made the likelihoods sum to 1.
    scale: f32,
    sum: f32,
    largest: f32,
    second_largest: f32,
    /// The sum of p log2 p.
    terms: f32,
}

fn term(p: f32) -> f32 {
    if p > 1e-9 { p * p.log2() } else { 0.0 }
}

impl PositionLoss {
    fn of(likelihoods: &[f32], errors: bool, neighbours: f32) -> Self {
        let scale = 1.0 / likelihoods.iter().sum::<f32>();
        let mut all = Self {
            errors,
            neighbours,
            scale,
            sum: 1.0,
            largest: 0.0,
            second_largest: 0.0,
            terms: 0.0,
        };
        for likelihood in likelihoods {
            let p = likelihood * scale;
            all.second_largest = all.second_largest.max(p.min(all.largest));
            all.largest = all.largest.max(p);
            all.terms += term(p);
        }
        all
    }

    /// The errors or the entropy of the symbol as it is.
    fn present(self) -> f32 {
        if self.errors {
            1.0 - self.largest
        } else {
            -self.terms
        }
    }

    /// The likelihoods of eight new words, on the same scale.
    #[inline(always)]
    fn scaled<S: Simd>(self, simd: S, block: &[f32; 8]) -> f32x8<S> {
        (f32x8::load_array_ref(simd, block) * self.scale)
            .max(1e-20)
            .min(MOST)
    }

    /// The loss once words of likelihood `new` join, times the probability of the received bits.
    #[inline(always)]
    fn joined<S: Simd>(self, new: f32x8<S>) -> f32x8<S> {
        let total = new + self.sum;
        let own = if self.errors {
            new.min(self.largest) + (self.sum - self.largest)
        } else {
            let spread = total * log2(total);
            spread * (1.0 + SPREAD)
                - new * log2(new)
                - (total - 1.0) * (SPREAD * std::f32::consts::LOG2_E)
                - self.terms
        };
        (total - 1.0).mul_add(self.neighbours, own)
    }

    /// Adds `weight` times the changes in loss to one constituent's rows. `own` and `tried` are the
    /// likelihoods of its words and of the new ones.
    #[inline(always)]
    fn add_changes<S: Simd>(
        self,
        simd: S,
        own: &[f32],
        tried: &[[f32; 8]],
        weight: f32,
        sums: &mut [[f32; 8]],
    ) {
        let (added, leaving) = sums.split_at_mut(tried.len());
        for (sum, block) in added.iter_mut().zip(tried) {
            let change = self.joined(self.scaled(simd, block)) - self.present();
            change
                .mul_add(weight, f32x8::load_array_ref(simd, sum))
                .store_array(sum);
        }
        for (likelihood, sums) in own.iter().zip(leaving.chunks_exact_mut(tried.len())) {
            let p = likelihood * self.scale;
            if p < NEGLIGIBLE {
                continue;
            }
            let largest = if p == self.largest {
                self.second_largest
            } else {
                self.largest
            };
            let rest = Self {
                sum: (1.0 - p).max(largest),
                largest,
                terms: self.terms - term(p),
                ..self
            };
            for (sum, block) in sums.iter_mut().zip(tried) {
                let new = self.scaled(simd, block);
                let change = rest.joined(new) - self.joined(new);
                change
                    .mul_add(weight, f32x8::load_array_ref(simd, sum))
                    .store_array(sum);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::Channel;
    use crate::code::{Constituent, Sequence};
    use crate::search::Objective;

    #[test]
    fn a_lone_symbol_has_its_errors_estimated_without_bias() {
        const FRAMES: u64 = 20_000;
        let word = |value| Word::new(value, 5).unwrap();
        let code = |values: [u32; 3]| {
            TvbCode::new(
                vec![Constituent::new(values.map(word).into()).unwrap()],
                Sequence::Random,
            )
            .unwrap()
        };
        let objective = Objective::new(
            Goal::Ser,
            &[(Channel::new(0.1, 0.05, 0.05).unwrap(), 1.0)],
            1,
        )
        .unwrap();
        let before = code([0, 3, 30]);
        let words = [1, 7, 21, 31].map(word);
        let scorer =
            &mut FrameScorer::new(&objective, &before, 1, crate::deadline::Deadline::NEVER)
                .unwrap();
        let estimates = estimate_gains(scorer, &before, &words, 0..FRAMES).unwrap();
        let mut mean = |code: &TvbCode| {
            (0..FRAMES)
                .map(|frame| scorer.score(code, frame).unwrap())
                .sum::<f64>()
                / FRAMES as f64
        };
        let unchanged = mean(&before);
        let gains: Vec<(f64, f64)> = estimates
            .into_iter()
            .map(|(estimate, swap)| {
                let mut values = [0, 3, 30];
                values[swap.symbol] = swap.word.value();
                (
                    f64::from(estimate) / FRAMES as f64,
                    mean(&code(values)) - unchanged,
                )
            })
            .collect();
        // Each of the three means has a standard deviation below 0.25 a frame.
        let allowed = 4.0 * 0.25 * (3.0 / FRAMES as f64).sqrt();
        assert!(
            gains
                .iter()
                .all(|(estimate, measured)| (estimate - measured).abs() < allowed),
            "{gains:?}"
        );
        assert!(
            gains
                .iter()
                .any(|(_, measured)| measured.abs() > 4.0 * allowed),
            "{gains:?}"
        );
    }
}
