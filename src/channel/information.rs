//! The information that a read holds about a Markov input, by two forward recursions.
//!
//! Both follow the read letter by letter, and take the input to go on for ever. So neither learns
//! anything from where a block ends.

use rand::RngExt;

use super::Channel;
use crate::code::Alphabet;
use crate::random::{Generator, below};

/// Input positions below this share of the total are dropped. They change nothing in double precision.
pub(super) const NEGLIGIBLE: f64 = 1e-15;

/// A first-order Markov source that treats all letters alike.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct MarkovInput {
    pub alphabet: Alphabet,
    /// The probability that a letter differs from the one before.
    pub change: f64,
}

impl MarkovInput {
    /// The source without memory.
    pub fn uniform(alphabet: Alphabet) -> Self {
        Self {
            alphabet,
            change: 1.0 - 1.0 / alphabet.size() as f64,
        }
    }

    /// Each letter takes the same draws whatever `change` is, so that similar sources give similar runs.
    pub fn draw(self, length: usize, rng: &mut Generator) -> Vec<u8> {
        let size = self.alphabet.size();
        let mut letter = below(rng, size);
        let mut letters = Vec::with_capacity(length);
        for _ in 0..length {
            let step = 1 + below(rng, size - 1);
            if rng.random::<f64>() < self.change {
                letter = (letter + step) % size;
            }
            letters.push(letter as u8);
        }
        letters
    }

    /// For each letter of `read`, its probability given those before it.
    pub fn predictions(self, channel: Channel, read: &[u8]) -> Vec<f64> {
        let size = self.alphabet.size();
        let mean = 1.0 / size as f64;
        let (right, wrong) = channel.outcomes(self.alphabet);
        // One step of the source multiplies each letter's distance from the mean by this.
        let memory = 1.0 - self.change / (1.0 - mean);
        // The distribution of the next letter to meet the channel.
        let mut next = vec![mean; size];
        let mut predictions = Vec::with_capacity(read.len());
        for &received in read {
            let mut transmitted = [0.0; 4];
            for (letter, share) in next.iter_mut().enumerate() {
                // After any number of deletions.
                *share =
                    mean / (1.0 - channel.pd()) + (*share - mean) / (1.0 - channel.pd() * memory);
                let outcome = if letter == usize::from(received) {
                    right
                } else {
                    wrong
                };
                transmitted[letter] = *share * channel.pt() * outcome;
            }
            let level = mean * transmitted.iter().sum::<f64>();
            for (share, transmitted) in next.iter_mut().zip(transmitted) {
                *share = *share * channel.pi() * mean + level + memory * (transmitted - level);
            }
            predictions.push(normalise(&mut next));
        }
        predictions
    }
}

/// For each letter of `read`, its probability given those before it and all that was `sent`. That must go
/// on well past the end of the read.
pub(super) fn predictions_given(
    channel: Channel,
    alphabet: Alphabet,
    sent: &[u8],
    read: &[u8],
) -> Vec<f64> {
    let (right, wrong) = channel.outcomes(alphabet);
    let insertion = channel.pi() / alphabet.size() as f64;
    // The distribution of the next letter to meet the channel, from position `first` on.
    let mut first = 0;
    let mut shares = vec![1.0];
    let mut next = Vec::new();
    let mut predictions = Vec::with_capacity(read.len());
    for &received in read {
        next.clear();
        let mut reached = 0.0;
        let mut transmitted = 0.0;
        for (offset, &letter) in sent[first..].iter().enumerate() {
            reached = reached * channel.pd() + shares.get(offset).unwrap_or(&0.0);
            next.push(reached * insertion + transmitted);
            if offset >= shares.len() && reached < NEGLIGIBLE {
                break;
            }
            transmitted = reached * channel.pt() * if letter == received { right } else { wrong };
        }
        predictions.push(normalise(&mut next));
        let is_kept = |share: &f64| *share >= NEGLIGIBLE;
        let start = next.iter().position(is_kept).unwrap_or(0);
        let end = next.iter().rposition(is_kept).map_or(0, |last| last + 1);
        first += start;
        shares.clear();
        shares.extend_from_slice(&next[start..end]);
    }
    predictions
}

/// Scales `shares` to sum to 1, and returns their sum before.
pub(super) fn normalise(shares: &mut [f64]) -> f64 {
    let sum = shares.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    let factor = 1.0 / sum;
    for share in shares {
        *share *= factor;
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The probability that the output for `sent` starts with `read`, from the definition of the channel.
    fn starts_with(channel: Channel, size: usize, sent: &[u8], read: &[u8]) -> f64 {
        let ([letter, later @ ..], [received, rest @ ..]) = (sent, read) else {
            return f64::from(read.is_empty());
        };
        let outcome = if letter == received {
            1.0 - channel.ps()
        } else {
            channel.ps() / (size - 1) as f64
        };
        channel.pi() / size as f64 * starts_with(channel, size, sent, rest)
            + channel.pd() * starts_with(channel, size, later, read)
            + channel.pt() * outcome * starts_with(channel, size, later, rest)
    }

    #[test]
    fn both_recursions_match_a_sum_over_all_inputs() {
        let channel = Channel::new(0.1, 0.02, 0.05).unwrap();
        for (alphabet, length, read) in [
            (Alphabet::Binary, 10, &[1, 1, 0, 1][..]),
            (Alphabet::Dna, 7, &[2, 3]),
        ] {
            let size = alphabet.size();
            let input = MarkovInput {
                alphabet,
                change: 0.3,
            };
            let mut total = 0.0;
            for number in 0..size.pow(length) {
                let sent: Vec<u8> = (0..length)
                    .map(|place| (number / size.pow(place) % size) as u8)
                    .collect();
                let step = |pair: &[u8]| {
                    if pair[0] == pair[1] {
                        0.7
                    } else {
                        0.3 / (size - 1) as f64
                    }
                };
                let likelihood = starts_with(channel, size, &sent, read);
                total += sent.windows(2).map(step).product::<f64>() / size as f64 * likelihood;
                let found: f64 = predictions_given(channel, alphabet, &sent, read)
                    .iter()
                    .product();
                // Only paths with five deletions or more reach the end of `sent`.
                assert!((found - likelihood).abs() < 1e-7, "{sent:?}");
            }
            let found: f64 = input.predictions(channel, read).iter().product();
            assert!((found - total).abs() < 1e-7, "{found} {total}");
        }
    }
}
