//! The two forward recursions of the information rate, for a channel with memory.

use super::information::{MarkovInput, NEGLIGIBLE, normalise};
use super::{ErrorTable, LetterEvent, MemoryChannel};

const DELETION: usize = LetterEvent::Deletion as usize;
const INSERTION: usize = LetterEvent::Insertion as usize;

/// Runs of deletions are followed until they are this unlikely.
const RAREST_RUN: f64 = 1e-7;

/// The weight of each event next, from that of each event before.
#[inline]
fn next_events(table: &ErrorTable, before: [f64; 4]) -> [f64; 4] {
    let mut next = [0.0; 4];
    for (weight, events) in before.iter().zip(&table.events) {
        for (next, event) in next.iter_mut().zip(events) {
            *next += weight * event;
        }
    }
    next
}

/// For each letter of `read`, its probability given those before it and all that was `sent`.
pub(super) fn predictions_given(channel: &MemoryChannel, sent: &[u8], read: &[u8]) -> Vec<f64> {
    let contexts: Vec<usize> = channel.contexts().along(sent).collect();
    // For each next letter to meet the channel from position `first` on, the share of each event before it.
    let mut first = 0;
    let mut shares = vec![[1.0, 0.0, 0.0, 0.0]];
    let mut predictions = Vec::with_capacity(read.len());
    for &received in read {
        let mut next = Vec::with_capacity(shares.len() + 8);
        let mut passed = [0.0; 4];
        for (offset, position) in (first..sent.len()).enumerate() {
            let table = &channel.tables()[contexts[position]];
            let mut before = shares.get(offset).copied().unwrap_or_default();
            before[DELETION] += passed[DELETION];
            let events = next_events(table, before);
            let emissions = table.emissions(sent[position], received);
            next.push([
                passed[0],
                passed[1],
                0.0,
                events[INSERTION] * emissions[INSERTION],
            ]);
            if offset >= shares.len() && before[DELETION] < NEGLIGIBLE {
                break;
            }
            passed = std::array::from_fn(|event| events[event] * emissions[event]);
        }
        predictions.push(normalise(next.as_flattened_mut()));
        let is_kept = |share: &[f64; 4]| share.iter().sum::<f64>() >= NEGLIGIBLE;
        let start = next.iter().position(is_kept).unwrap_or(0);
        let end = next.iter().rposition(is_kept).map_or(0, |last| last + 1);
        first += start;
        shares = next[start..end].to_vec();
    }
    predictions
}

/// For each letter of `read`, its probability given those before it. The input is taken to have begun long ago.
pub(super) fn predictions(channel: &MemoryChannel, input: MarkovInput, read: &[u8]) -> Vec<f64> {
    let contexts = channel.contexts();
    let tables = &channel.tables()[contexts.first(contexts.length)..];
    let source = ContextSource::new(input, tables.len());
    // For each context of the next letter to meet the channel, the share of each event before it.
    let mut shares = vec![[1.0 / tables.len() as f64, 0.0, 0.0, 0.0]; tables.len()];
    let mut predictions = Vec::with_capacity(read.len());
    for &received in read {
        let pairs = tables.iter().zip(&shares);
        let mut deleted: Vec<f64> = pairs
            .map(|(table, &before)| next_events(table, before)[DELETION])
            .collect();
        while deleted.iter().sum::<f64>() > RAREST_RUN {
            deleted = source.advanced(&deleted);
            for ((share, deleted), table) in shares.iter_mut().zip(&mut deleted).zip(tables) {
                share[DELETION] += *deleted;
                *deleted *= table.events[DELETION][DELETION];
            }
        }
        for (context, (share, table)) in shares.iter_mut().zip(tables).enumerate() {
            let events = next_events(table, *share);
            let emissions = table.emissions(source.newest(context) as u8, received);
            *share = std::array::from_fn(|event| events[event] * emissions[event]);
            share[DELETION] = 0.0;
        }
        for event in [LetterEvent::Match, LetterEvent::Substitution] {
            let passed: Vec<f64> = shares.iter().map(|share| share[event as usize]).collect();
            for (share, passed) in shares.iter_mut().zip(source.advanced(&passed)) {
                share[event as usize] = passed;
            }
        }
        predictions.push(normalise(shares.as_flattened_mut()));
    }
    predictions
}

/// A Markov input, as it moves from one context of the full length to the next.
struct ContextSource {
    size: usize,
    /// The contexts that end in each letter. They are numbered together.
    pasts: usize,
    stay: f64,
    step: f64,
}

impl ContextSource {
    fn new(input: MarkovInput, contexts: usize) -> Self {
        let size = input.alphabet.size();
        Self {
            size,
            pasts: contexts / size,
            stay: 1.0 - input.change,
            step: input.change / (size - 1) as f64,
        }
    }

    fn newest(&self, context: usize) -> usize {
        context >> self.pasts.trailing_zeros()
    }

    /// The weight of each context one letter later.
    fn advanced(&self, weights: &[f64]) -> Vec<f64> {
        if self.pasts == 1 {
            let total: f64 = weights.iter().sum();
            let next = |own: &f64| own * self.stay + (total - own) * self.step;
            return weights.iter().map(next).collect();
        }
        let mut next = vec![0.0; weights.len()];
        for (past, oldest) in weights.chunks_exact(self.size).enumerate() {
            let weight: f64 = oldest.iter().sum();
            for letter in 0..self.size {
                next[letter * self.pasts + past] = weight * self.step;
            }
            next[self.newest(past * self.size) * self.pasts + past] = weight * self.stay;
        }
        next
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::memory::tests::{any_memory, by_definition};
    use crate::channel::{Channel, Contexts};
    use crate::code::Alphabet;

    fn input(alphabet: Alphabet) -> MarkovInput {
        MarkovInput {
            alphabet,
            change: 0.3,
        }
    }

    #[test]
    fn predictions_given_the_input_match_the_definition() {
        let channel = any_memory(Alphabet::Dna, 3, 0.1, 1);
        let sent: Vec<u8> = (0..24).map(|place| (place * place / 3 % 4) as u8).collect();
        let read = [0, 1, 3, 3];
        let found: f64 = predictions_given(&channel, &sent, &read).iter().product();
        assert!((found / by_definition(&channel, &sent, &read, true) - 1.0).abs() < 1e-9);
    }

    #[test]
    fn without_memory_they_are_those_of_the_textbook_channel() {
        let channel = Channel::new(0.1, 0.05, 0.05).unwrap();
        let tabulated = MemoryChannel::independent(channel, Alphabet::Dna);
        let read = [0, 0, 3, 1, 1, 1, 2];
        let found = predictions(&tabulated, input(Alphabet::Dna), &read);
        for (found, expected) in found
            .iter()
            .zip(input(Alphabet::Dna).predictions(channel, &read))
        {
            assert!((found - expected).abs() < 1e-6);
        }
    }

    #[test]
    fn predictions_alone_match_a_sum_over_all_inputs() {
        const LENGTH: usize = 13;
        let alphabet = Alphabet::Binary;
        let read = [1, 1, 0];
        // The recursion starts after a random letter, which a strand stands for by a table for its first.
        let mut tables = any_memory(alphabet, 2, 0.1, 2).tables().to_vec();
        let mut total = 0.0;
        let contexts = Contexts {
            alphabet,
            length: 2,
        };
        for number in 0..2 << LENGTH {
            let letters: Vec<u8> = (0..=LENGTH)
                .map(|place| (number >> place & 1) as u8)
                .collect();
            let sent = &letters[1..];
            tables[usize::from(sent[0])] = tables[contexts.along(&letters).nth(1).unwrap()];
            let channel = MemoryChannel::new("", contexts, tables.clone()).unwrap();
            let step = |pair: &[u8]| if pair[0] == pair[1] { 0.7 } else { 0.3 };
            let prior = sent.windows(2).map(step).product::<f64>() / 4.0;
            total += prior * by_definition(&channel, sent, &read, true);
        }
        let channel = MemoryChannel::new("", contexts, tables).unwrap();
        let found: f64 = predictions(&channel, input(alphabet), &read)
            .iter()
            .product();
        assert!((found - total).abs() < 1e-6, "{found} {total}");
    }
}
