//! The exact joint decoder of several reads: one trellis over the drifts of all of them at once.

use tvbforge::channel::Channel;
use tvbforge::code::TvbCode;

/// Drifts run from minus this to this.
const REACH: usize = 7;
const DRIFTS: usize = 2 * REACH + 1;

/// From each drift before a word to each after it.
type Matrix = [[f64; DRIFTS]; DRIFTS];

/// The symbol posteriors of a binary `code` of one constituent, with equal priors.
pub fn posteriors(
    code: &TvbCode,
    channel: Channel,
    symbols: usize,
    reads: &[Vec<u8>],
) -> Vec<Vec<f64>> {
    let n = code.n();
    let words: Vec<Vec<u8>> = code.constituents()[0]
        .words()
        .iter()
        .map(|word| word.letters().collect())
        .collect();
    let matrices = |step: usize| -> Vec<Vec<Matrix>> {
        let of_word = |word: &Vec<u8>| {
            reads
                .iter()
                .map(|read| matrix(channel, word, read, step * n))
                .collect()
        };
        words.iter().map(of_word).collect()
    };
    let certain = |drift: &dyn Fn(&Vec<u8>) -> usize| {
        let mut metric = vec![0.0; DRIFTS.pow(reads.len() as u32)];
        metric[reads
            .iter()
            .rev()
            .fold(0, |state, read| state * DRIFTS + drift(read))] = 1.0;
        metric
    };
    let mut alphas = vec![certain(&|_| REACH)];
    for step in 0..symbols - 1 {
        let after = matrices(step)
            .into_iter()
            .map(|word| apply(&alphas[step], &word, false));
        alphas.push(sum(after));
    }
    let mut beta = certain(&|read| read.len() + REACH - symbols * n);
    let mut rows = Vec::new();
    for step in (0..symbols).rev() {
        let before: Vec<Vec<f64>> = matrices(step)
            .iter()
            .map(|word| apply(&beta, word, true))
            .collect();
        let through = |metric: &Vec<f64>| {
            metric
                .iter()
                .zip(&alphas[step])
                .map(|(a, b)| a * b)
                .sum::<f64>()
        };
        let total: f64 = before.iter().map(through).sum();
        rows.insert(
            0,
            before
                .iter()
                .map(|metric| through(metric) / total)
                .collect(),
        );
        beta = sum(before.into_iter());
    }
    rows
}

/// Whether the drift at the end of every read is well within the trellis.
pub fn takes(sent: usize, reads: &[Vec<u8>]) -> bool {
    reads
        .iter()
        .all(|read| read.len().abs_diff(sent) < REACH - 2)
}

/// The probability that `word`, sent after so many bits, gives each stretch of `read`.
fn matrix(channel: Channel, word: &[u8], read: &[u8], sent: usize) -> Matrix {
    let mut matrix = [[0.0; DRIFTS]; DRIFTS];
    for (from, row) in matrix.iter_mut().enumerate() {
        let Some(rest) = (sent + from)
            .checked_sub(REACH)
            .and_then(|start| read.get(start..))
        else {
            continue;
        };
        let rest = &rest[..rest.len().min(word.len() + DRIFTS)];
        let mut lattice = vec![0.0; rest.len() + 1];
        lattice[0] = 1.0;
        for &bit in word {
            for taken in 0..rest.len() {
                lattice[taken + 1] += lattice[taken] * channel.pi() / 2.0;
            }
            lattice[rest.len()] *= channel.pd();
            for taken in (0..rest.len()).rev() {
                let outcome = if rest[taken] == bit {
                    1.0 - channel.ps()
                } else {
                    channel.ps()
                };
                lattice[taken + 1] += lattice[taken] * channel.pt() * outcome;
                lattice[taken] *= channel.pd();
            }
        }
        for (to, entry) in row.iter_mut().enumerate() {
            let taken = (word.len() + to).checked_sub(from);
            *entry = taken
                .and_then(|taken| lattice.get(taken))
                .copied()
                .unwrap_or(0.0);
        }
    }
    matrix
}

/// `metric` after each read's matrix has acted on that read's drift.
fn apply(metric: &[f64], matrices: &[Matrix], backward: bool) -> Vec<f64> {
    let mut metric = metric.to_vec();
    for matrix in matrices {
        // The read at hand is the fastest index, and becomes the slowest.
        let others = metric.len() / DRIFTS;
        let mut next = Vec::with_capacity(metric.len());
        for own in 0..DRIFTS {
            let line = if backward {
                matrix[own]
            } else {
                matrix.map(|row| row[own])
            };
            let product = |other: usize| {
                metric[other * DRIFTS..]
                    .iter()
                    .zip(line)
                    .map(|(a, b)| a * b)
                    .sum::<f64>()
            };
            next.extend((0..others).map(product));
        }
        metric = next;
    }
    metric
}

fn sum(metrics: impl Iterator<Item = Vec<f64>>) -> Vec<f64> {
    let add =
        |sum: Vec<f64>, metric: Vec<f64>| sum.iter().zip(metric).map(|(a, b)| a + b).collect();
    metrics.reduce(add).unwrap()
}
