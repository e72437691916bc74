//! An estimate of the gain of every swap of one word, from the metrics of a few decoded frames.
//!
//! With alpha and beta fixed, one lattice gives the likelihood of any word at a position. That says
//! what the symbol's posterior would be after a swap, and how much likelier the swap would make the
//! received bits, so the symbol's own loss follows without sending the new word. On a noisy channel
//! the swap's effect on synchronisation matters as much. Two terms stand for it: whether the swap
//! favours received bits at which the neighbours are in doubt, and how far it spreads the received
//! bits. That is rough, so an estimate only decides which swaps get a race.

use fearless_simd::{f32x8, prelude::*};

use super::objective::{Goal, Scorer};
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

/// The swap of one word of one constituent for another.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Swap {
    pub constituent: usize,
    pub symbol: usize,
    pub word: Word,
}

/// The change in loss, summed over positions.
pub(super) struct Hints {
    words: Vec<Word>,
    q: usize,
    /// For each constituent: from adding each word, and then what each symbol's leaving adds to that.
    rows: Vec<Vec<[f32; 8]>>,
}

impl Hints {
    /// Surveys `words` over the given frames.
    pub fn new(
        scorer: &mut Scorer,
        code: &TvbCode,
        words: Vec<Word>,
        frames: std::ops::Range<u64>,
    ) -> Result<Self> {
        let (mut survey, q) = (Alternatives::new(&words), code.q());
        let mut rows = vec![vec![[0.0; 8]; (q + 1) * words.len().div_ceil(8)]; code.order()];
        let mut tried = Vec::new();
        for (trial, weight) in &mut scorer.trials {
            trial.set_code(code);
            for frame in frames.clone() {
                let position = trial.position(frame);
                let Some(seeded) = trial.weigh_alternatives(frame, &mut survey)? else {
                    continue;
                };
                let errors = scorer.goal == Goal::Ser;
                let losses: Vec<f32> = (0..scorer.symbols)
                    .map(|step| Staying::all(survey.at(step).0).0.alone(errors))
                    .collect();
                let mean = losses.iter().sum::<f32>() / losses.len() as f32;
                for (step, slot) in seeded.slots(position).take(scorer.symbols).enumerate() {
                    let (own, others) = survey.at(step);
                    tried.clear();
                    tried.extend(others);
                    let beside = [step.wrapping_sub(1), step + 1]
                        .map(|other| losses.get(other).map_or(0.0, |loss| loss - mean));
                    let (sums, weights) = (
                        &mut rows[slot.constituent],
                        (*weight as f32, NEIGHBOURS * (beside[0] + beside[1])),
                    );
                    dispatch!(simd => if errors { add_position::<_, true>(simd, own, &tried, weights, sums) } else { add_position::<_, false>(simd, own, &tried, weights, sums) });
                }
            }
        }
        Ok(Self { words, q, rows })
    }

    /// Every swap in one constituent, with its estimated gain on some scale.
    pub fn swaps(&self, constituent: usize) -> impl Iterator<Item = (f32, Swap)> {
        let (added, leaving) = self.rows[constituent]
            .as_flattened()
            .split_at(self.words.len().next_multiple_of(8));
        (0..self.q)
            .zip(leaving.chunks_exact(added.len()))
            .flat_map(move |(symbol, leaving)| {
                let gains = added
                    .iter()
                    .zip(leaving)
                    .map(|(added, leaving)| -(added + leaving));
                gains.zip(&self.words).map(move |(gain, &word)| {
                    (
                        gain,
                        Swap {
                            constituent,
                            symbol,
                            word,
                        },
                    )
                })
            })
    }
}

/// The words that stay, at one position, with likelihoods that summed to 1 before any left.
#[derive(Clone, Copy)]
struct Staying {
    sum: f32,
    largest: f32,
    /// The sum of p log2 p.
    terms: f32,
}

fn term(p: f32) -> f32 {
    if p > 1e-9 { p * p.log2() } else { 0.0 }
}

impl Staying {
    /// All the words, the factor that makes their likelihoods sum to 1, and the second largest.
    fn all(likelihoods: &[f32]) -> (Self, f32, f32) {
        let scale = 1.0 / likelihoods.iter().sum::<f32>();
        let (mut all, mut second) = (
            Self {
                sum: 1.0,
                largest: 0.0,
                terms: 0.0,
            },
            0.0f32,
        );
        for p in likelihoods.iter().map(|likelihood| likelihood * scale) {
            (all.largest, second, all.terms) = (
                all.largest.max(p),
                second.max(p.min(all.largest)),
                all.terms + term(p),
            );
        }
        (all, scale, second)
    }

    /// The errors or the entropy of the symbol as it is.
    fn alone(self, errors: bool) -> f32 {
        if errors {
            1.0 - self.largest
        } else {
            -self.terms
        }
    }

    /// The loss once words of likelihood `new` join, times the probability of the received bits.
    #[inline(always)]
    fn loss<S: Simd, const ERRORS: bool>(self, new: f32x8<S>, neighbours: f32) -> f32x8<S> {
        let total = new + self.sum;
        let own = if ERRORS {
            new.min(self.largest) + (self.sum - self.largest)
        } else {
            let spread = total * log2(total);
            spread * (1.0 + SPREAD)
                - new * log2(new)
                - (total - 1.0) * (SPREAD * std::f32::consts::LOG2_E)
                - self.terms
        };
        (total - 1.0).mul_add(neighbours, own)
    }
}

#[inline(always)]
fn add_position<S: Simd, const ERRORS: bool>(
    simd: S,
    own: &[f32],
    tried: &[[f32; 8]],
    (weight, neighbours): (f32, f32),
    sums: &mut [[f32; 8]],
) {
    #[inline(always)]
    fn scaled<S: Simd>(simd: S, block: &[f32; 8], scale: f32) -> f32x8<S> {
        (f32x8::load_array_ref(simd, block) * scale)
            .max(1e-20)
            .min(MOST)
    }
    let (all, scale, second) = Staying::all(own);
    let (added, leaving) = sums.split_at_mut(tried.len());
    for (sum, block) in added.iter_mut().zip(tried) {
        let change =
            all.loss::<S, ERRORS>(scaled(simd, block, scale), neighbours) - all.alone(ERRORS);
        change
            .mul_add(weight, f32x8::load_array_ref(simd, sum))
            .store_array(sum);
    }
    for (likelihood, sums) in own.iter().zip(leaving.chunks_exact_mut(tried.len())) {
        let p = likelihood * scale;
        if p < NEGLIGIBLE {
            continue;
        }
        let largest = if p == all.largest {
            second
        } else {
            all.largest
        };
        let rest = Staying {
            sum: (1.0 - p).max(largest),
            largest,
            terms: all.terms - term(p),
        };
        for (sum, block) in sums.iter_mut().zip(tried) {
            let new = scaled(simd, block, scale);
            let change =
                rest.loss::<S, ERRORS>(new, neighbours) - all.loss::<S, ERRORS>(new, neighbours);
            change
                .mul_add(weight, f32x8::load_array_ref(simd, sum))
                .store_array(sum);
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
        let (before, words) = (code([0, 3, 30]), [1, 7, 21, 31]);
        let scorer =
            &mut Scorer::new(&objective, &before, 1, crate::deadline::Deadline::NEVER).unwrap();
        let hints = Hints::new(scorer, &before, words.map(word).into(), 0..FRAMES).unwrap();
        let mut mean = |code: &TvbCode| {
            (0..FRAMES)
                .map(|frame| scorer.score(code, frame).unwrap())
                .sum::<f64>()
                / FRAMES as f64
        };
        let unchanged = mean(&before);
        let gains: Vec<(f64, f64)> = hints
            .swaps(0)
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
