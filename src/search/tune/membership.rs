//! A soft constituent: every word belongs to it to some degree, and the degrees sum to q.

use rand::RngExt;

use crate::random::Generator;
use crate::search::sorting::sorted_by_key;

/// No word is ever quite in or out, so that it can still move.
const MOST_LOG_ODDS: f64 = 12.0;

#[derive(Debug, Clone)]
pub(super) struct Membership {
    q: usize,
    /// For each word, of its belonging.
    pub log_odds: Vec<f64>,
}

impl Membership {
    /// All `words` belong almost alike.
    pub fn undecided(words: usize, q: usize, rng: &mut Generator) -> Self {
        let log_odds = (0..words).map(|_| 0.1 * rng.random::<f64>()).collect();
        Self { q, log_odds }
    }

    pub fn degrees(&self) -> impl Iterator<Item = f64> {
        self.log_odds.iter().map(|&log_odds| degree(log_odds))
    }

    /// The entropy of belonging, from 0 where q words are in for sure to 1 where all belong alike.
    fn softness(&self) -> f64 {
        let words = self.log_odds.len() as f64;
        self.degrees().map(entropy).sum::<f64>() / (words * entropy(self.q as f64 / words))
    }

    /// Keeps the order of the words, and stretches their log-odds to this softness.
    pub fn set_softness(&mut self, softness: f64) {
        let is_too_hard = |exponent: f64| self.stretched(exponent.exp()).softness() < softness;
        *self = self.stretched(bisect(4.0, is_too_hard).exp());
    }

    /// The log-odds times `factor`, and shifted so that the degrees sum to q again.
    fn stretched(&self, factor: f64) -> Self {
        let mean = self.log_odds.iter().sum::<f64>() / self.log_odds.len() as f64;
        let moved = |shift: f64| {
            self.log_odds
                .iter()
                .map(move |own| factor * (own - mean) + shift)
        };
        let shift = bisect(2.0 * MOST_LOG_ODDS, |shift| {
            moved(shift).map(degree).sum::<f64>() > self.q as f64
        });
        let log_odds = moved(shift).map(|own| own.clamp(-MOST_LOG_ODDS, MOST_LOG_ODDS));
        Self {
            q: self.q,
            log_odds: log_odds.collect(),
        }
    }

    /// The q words that belong most.
    pub fn members(&self) -> Vec<usize> {
        let words: Vec<usize> = (0..self.log_odds.len()).collect();
        let mut ranked = sorted_by_key(&words, |&word| -self.log_odds[word]);
        ranked.truncate(self.q);
        ranked
    }
}

fn degree(log_odds: f64) -> f64 {
    1.0 / (1.0 + (-log_odds).exp())
}

fn entropy(p: f64) -> f64 {
    -p * p.ln() - (1.0 - p) * (1.0 - p).ln()
}

/// Where `is_above` turns true, within `reach` of 0.
fn bisect(reach: f64, is_above: impl Fn(f64) -> bool) -> f64 {
    let mut middle = 0.0;
    let mut step = reach / 2.0;
    while step > 2e-3 {
        middle += if is_above(middle) { -step } else { step };
        step /= 2.0;
    }
    middle
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hardening_keeps_the_sum_and_the_order() {
        let log_odds = vec![0.3, -1.0, 2.0, 0.0, 0.9, -0.4];
        let mut membership = Membership { q: 2, log_odds };
        for softness in [0.9, 0.5, 0.1] {
            membership.set_softness(softness);
            assert!((membership.softness() - softness).abs() < 0.01);
            assert!((membership.degrees().sum::<f64>() - 2.0).abs() < 0.01);
            assert_eq!(membership.members(), [2, 4]);
        }
    }
}
