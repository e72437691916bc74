//! The model in which an error depends on the last few letters and on the event before.

use std::fmt;
use std::sync::Arc;

use rand::RngExt;

use super::{Channel, Contexts, Transmission, UNKNOWN};
use crate::code::{Alphabet, Bits};
use crate::error::Result;
use crate::random::{self, Generator, Purpose};

/// Scaling leaves every letter at least this chance to pass unharmed after one that did.
const LEAST_MATCH: f64 = 0.1;

/// The letters after which the first event no longer shows in the means.
const SETTLING: usize = 30;

/// What the channel does when it meets a letter. After an insertion it meets the same letter again.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum LetterEvent {
    Match,
    Substitution,
    Deletion,
    Insertion,
}

use LetterEvent::{Deletion, Insertion, Match, Substitution};

impl LetterEvent {
    pub const ALL: [Self; 4] = [Match, Substitution, Deletion, Insertion];
}

/// How one letter fares in one context.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct ErrorTable {
    /// The probability of each event, for each event before it.
    pub events: [[f64; 4]; 4],
    /// That of each letter as the substitute, and as an inserted one.
    pub substitutes: [f64; 4],
    pub inserted: [f64; 4],
}

impl ErrorTable {
    /// That of the textbook channel.
    pub fn independent(channel: Channel, alphabet: Alphabet, letter: u8) -> Self {
        let size = alphabet.size();
        let substitution = channel.pt() * channel.ps();
        let events = [
            channel.pt() - substitution,
            substitution,
            channel.pd(),
            channel.pi(),
        ];
        let mut table = Self {
            events: [events; 4],
            ..Self::default()
        };
        table.inserted[..size].fill(1.0 / size as f64);
        table.substitutes[..size].fill(1.0 / (size - 1) as f64);
        table.substitutes[usize::from(letter)] = 0.0;
        table
    }

    /// For each event, the probability that it gives `received` for `sent`. A deletion gives nothing, and has 1.
    #[inline]
    pub fn emissions(&self, sent: u8, received: u8) -> [f64; 4] {
        if received == UNKNOWN {
            return [1.0; 4];
        }
        let letter = usize::from(received);
        [
            f64::from(sent == received),
            self.substitutes[letter],
            1.0,
            self.inserted[letter],
        ]
    }
}

/// A channel whose errors depend on the last few letters sent, and on the event before. Cloning one is cheap.
///
/// [`ChannelModel::load`](super::ChannelModel::load) reads one that was fitted.
#[derive(Clone, PartialEq)]
pub struct MemoryChannel {
    name: Arc<str>,
    contexts: Contexts,
    tables: Arc<[ErrorTable]>,
    mean: Channel,
}

impl MemoryChannel {
    /// `tables` has one for each of the `contexts`. The first letter of a strand follows a match.
    pub(crate) fn new(name: &str, contexts: Contexts, tables: Vec<ErrorTable>) -> Result<Self> {
        Ok(Self {
            name: name.into(),
            contexts,
            mean: mean_of(contexts, &tables)?,
            tables: tables.into(),
        })
    }

    /// The textbook channel in this form.
    pub(crate) fn independent(channel: Channel, alphabet: Alphabet) -> Self {
        let table = |letter| ErrorTable::independent(channel, alphabet, letter as u8);
        Self {
            name: "".into(),
            contexts: Contexts {
                alphabet,
                length: 1,
            },
            tables: (0..alphabet.size()).map(table).collect(),
            mean: channel,
        }
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The letters that it carries.
    pub fn alphabet(&self) -> Alphabet {
        self.contexts.alphabet
    }

    /// The number of letters that an error depends on, the one that it strikes included.
    pub fn context(&self) -> usize {
        self.contexts.length
    }

    /// The textbook channel with as many errors of each kind, for random letters.
    pub fn mean(&self) -> Channel {
        self.mean
    }

    pub(crate) fn contexts(&self) -> Contexts {
        self.contexts
    }

    pub(crate) fn tables(&self) -> &[ErrorTable] {
        &self.tables
    }

    /// Whether `other` is a clone of this one, which is quicker to tell than equality.
    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.tables, &other.tables)
    }

    /// With bursts of errors that begin `factor` times as often, and are as long as before.
    pub(crate) fn scaled(&self, factor: f64) -> Result<Self> {
        let mut tables = self.tables.to_vec();
        for table in &mut tables {
            let [matches, errors @ ..] = &mut table.events[Match as usize];
            let most = (1.0 - LEAST_MATCH) / errors.iter().sum::<f64>();
            *errors = errors.map(|error| error * factor.min(most.max(1.0)));
            *matches = (1.0 - errors.iter().sum::<f64>()).max(0.0);
        }
        Self::new(&self.name, self.contexts, tables)
    }

    /// Each letter takes the same draws whatever it is, so that codes meet much the same events.
    pub(super) fn draw(
        &self,
        input: Transmission,
        read: &mut Bits,
        observe: &mut dyn FnMut(usize, i64),
    ) {
        let alphabet = input.alphabet;
        let sent = alphabet.letters(input.sent);
        let seed = random::hash(input.seed, Purpose::Channel, input.frame);
        let mut received = Vec::with_capacity(sent.len());
        let mut event = Match;
        for (place, context) in self.contexts.along(&sent).enumerate() {
            let table = &self.tables[context];
            let rng = &mut random::generator(seed, Purpose::Channel, place as u64);
            loop {
                event = LetterEvent::ALL[choose(&table.events[event as usize], rng)];
                match event {
                    Match => received.push(sent[place]),
                    Substitution => received.push(choose(&table.substitutes, rng) as u8),
                    Deletion => observe(place, -1),
                    Insertion => {
                        received.push(choose(&table.inserted, rng) as u8);
                        observe(place, 1);
                        continue;
                    }
                }
                break;
            }
        }
        *read = alphabet.bits_of(&received);
    }
}

impl fmt::Debug for MemoryChannel {
    /// The tables stand as their checksum.
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let checksum = crc32fast::hash(format!("{:?}", self.tables).as_bytes());
        write!(f, "MemoryChannel({:?}, {checksum:08x})", self.contexts)
    }
}

fn choose(probabilities: &[f64; 4], rng: &mut Generator) -> usize {
    let mut left: f64 = rng.random();
    let mut chosen = 0;
    for (index, &probability) in probabilities.iter().enumerate() {
        if left >= 0.0 && probability > 0.0 {
            chosen = index;
            left -= probability;
        }
    }
    chosen
}

/// Follows the distribution of the last letters and the last event until it has settled.
fn mean_of(contexts: Contexts, tables: &[ErrorTable]) -> Result<Channel> {
    let size = contexts.alphabet.size();
    let longest = &tables[contexts.first(contexts.length)..];
    let pasts = longest.len() / size;
    let mut before = vec![[1.0 / pasts as f64, 0.0, 0.0]; pasts];
    let mut counts = [0.0; 4];
    for _ in 0..SETTLING {
        let mut after = vec![[0.0; 3]; pasts];
        counts = [0.0; 4];
        for (context, table) in longest.iter().enumerate() {
            let share = |event: usize| -> f64 {
                let pairs = before[context % pasts].iter().zip(&table.events);
                pairs.map(|(share, row)| share * row[event]).sum::<f64>() / size as f64
            };
            let again = table.events[Insertion as usize];
            let insertions = share(Insertion as usize) / (1.0 - again[Insertion as usize]);
            counts[Insertion as usize] += insertions;
            for event in [Match, Substitution, Deletion].map(|event| event as usize) {
                let count = share(event) + insertions * again[event];
                after[context / size][event] += count;
                counts[event] += count;
            }
        }
        before = after;
    }
    Channel::of_counts(counts)
}

impl Channel {
    /// The channel whose events are in the proportion of these counts.
    pub(crate) fn of_counts(counts: [f64; 4]) -> Result<Self> {
        let [matches, substitutions, deletions, insertions] = counts;
        let total: f64 = counts.iter().sum();
        let transmitted = (matches + substitutions).max(f64::MIN_POSITIVE);
        Self::new(
            insertions / total,
            deletions / total,
            substitutions / transmitted,
        )
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;

    /// A channel with every probability drawn at random, and errors that come in bursts.
    pub fn any_memory(alphabet: Alphabet, length: usize, noise: f64, seed: u64) -> MemoryChannel {
        let contexts = Contexts { alphabet, length };
        let rng = &mut random::generator(seed, Purpose::Sample, 0);
        let mut tables = Vec::new();
        for context in 0..contexts.count() {
            let mut table = ErrorTable::default();
            for (before, events) in table.events.iter_mut().enumerate() {
                let most = if before == 0 { noise } else { 0.2 };
                *events = [0.0; 4].map(|_| most * (0.1 + 0.9 * rng.random::<f64>()));
                events[0] = 1.0 - events[1..].iter().sum::<f64>();
            }
            let own = contexts.letters(context).pop();
            for (letters, barred) in [(&mut table.substitutes, own), (&mut table.inserted, None)] {
                for letter in (0..alphabet.size() as u8).filter(|&letter| Some(letter) != barred) {
                    letters[usize::from(letter)] = 0.1 + rng.random::<f64>();
                }
                let total: f64 = letters.iter().sum();
                *letters = letters.map(|weight| weight / total);
            }
            tables.push(table);
        }
        MemoryChannel::new("any", contexts, tables).unwrap()
    }

    /// The probability of `read` given `sent`, summed over every way to it. With `open`, that the output starts so.
    pub fn by_definition(channel: &MemoryChannel, sent: &[u8], read: &[u8], open: bool) -> f64 {
        fn rest(steps: &[(&ErrorTable, u8)], read: &[u8], before: usize, open: bool) -> f64 {
            let Some((&(table, letter), later)) = steps.split_first() else {
                return f64::from(read.is_empty());
            };
            if open && read.is_empty() {
                return 1.0;
            }
            let [matches, substitution, deletion, insertion] = table.events[before];
            let mut total = deletion * rest(later, read, 2, open);
            if let Some((&first, read)) = read.split_first() {
                total +=
                    insertion * table.inserted[usize::from(first)] * rest(steps, read, 3, open);
                total += if first == letter {
                    matches * rest(later, read, 0, open)
                } else {
                    substitution
                        * table.substitutes[usize::from(first)]
                        * rest(later, read, 1, open)
                };
            }
            total
        }
        let tables = channel
            .contexts
            .along(sent)
            .map(|context| &channel.tables[context]);
        let steps: Vec<_> = tables.zip(sent.iter().copied()).collect();
        rest(&steps, read, 0, open)
    }

    fn drawn(channel: &MemoryChannel, sent: &[u8], frame: u64) -> (Vec<u8>, [f64; 2]) {
        let alphabet = channel.alphabet();
        let input = Transmission {
            alphabet,
            sent: &alphabet.bits_of(sent),
            seed: 1,
            frame,
        };
        let mut read = Bits::new();
        let mut changes = [0.0; 2];
        channel.draw(input, &mut read, &mut |_, change| {
            changes[usize::from(change > 0)] += 1.0
        });
        (alphabet.letters(&read), changes)
    }

    #[test]
    fn reads_are_drawn_as_often_as_the_definition_has_them() {
        const DRAWS: u64 = 40_000;
        let channel = any_memory(Alphabet::Dna, 2, 0.15, 1);
        let sent = [2, 2, 1];
        let reads: Vec<_> = (0..DRAWS)
            .map(|frame| drawn(&channel, &sent, frame).0)
            .collect();
        for read in [&sent[..], &[2, 1], &[2, 0, 1], &[2, 2, 3, 1], &[1], &[]] {
            let expected = DRAWS as f64 * by_definition(&channel, &sent, read, false);
            let found = reads.iter().filter(|other| *other == read).count() as f64;
            assert!((found - expected).abs() < 4.0 * expected.sqrt(), "{read:?}");
        }
    }

    #[test]
    fn the_mean_has_as_many_insertions_and_deletions_as_are_drawn() {
        let channel = any_memory(Alphabet::Dna, 3, 0.05, 2).scaled(1.5).unwrap();
        let rng = &mut random::generator(1, Purpose::Message, 0);
        let sent: Vec<u8> = (0..400_000).map(|_| random::below(rng, 4) as u8).collect();
        let [deletions, insertions] = drawn(&channel, &sent, 0).1;
        let events = sent.len() as f64 + insertions;
        for (found, p) in [
            (deletions, channel.mean.pd()),
            (insertions, channel.mean.pi()),
        ] {
            // Bursts at most double the variance.
            assert!((found - p * events).abs() < 4.0 * (2.0 * found).sqrt());
        }
    }
}
