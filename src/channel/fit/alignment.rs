//! The forward-backward recursion over all alignments of one read with its reference.

use super::counts::EventCounts;
use crate::channel::{Channel, ErrorTable, LetterEvent, MemoryChannel, UNKNOWN};
use crate::code::Alphabet;

const DELETION: usize = LetterEvent::Deletion as usize;
const INSERTION: usize = LetterEvent::Insertion as usize;

/// Positions below this share of their row are dropped.
const NEGLIGIBLE: f64 = 1e-10;

/// A read is given up once it is so many bits less likely than random letters, or has taken so many cells.
const HOPELESS_BITS: f64 = 200.0;
const MOST_CELLS: usize = 1 << 23;

/// A channel noisy enough to align any read that is worth aligning.
pub(crate) fn first_guess(alphabet: Alphabet) -> MemoryChannel {
    MemoryChannel::independent(Channel::FIRST_GUESS, alphabet)
}

/// The positions in the read at which one letter of the reference may meet the channel.
#[derive(Debug, Clone, Copy)]
struct AlignmentRow {
    first: usize,
    /// Where its cells start, and how many they are.
    offset: usize,
    width: usize,
    context: usize,
    /// What the next row was divided by.
    scale: f64,
}

/// The forward metrics of one read. It keeps its memory from read to read.
#[derive(Debug, Default)]
pub(crate) struct Alignment {
    rows: Vec<AlignmentRow>,
    /// The weight of each event before, at each position of each row.
    cells: Vec<[f64; 4]>,
    /// Those after the row at hand, from position `first` on.
    next: Vec<[f64; 4]>,
    first: usize,
}

impl Alignment {
    /// The bits that `read` takes to describe given `reference`. `None` if it is far from that: no
    /// likelier than random letters.
    pub fn bits(&mut self, channel: &MemoryChannel, reference: &[u8], read: &[u8]) -> Option<f64> {
        let letter_bits = channel.alphabet().bits() as f64;
        self.rows.clear();
        self.cells.clear();
        self.first = 0;
        self.next.clear();
        self.next.push([1.0, 0.0, 0.0, 0.0]);
        let mut gain = 0.0;
        for (context, &letter) in channel.contexts().along(reference).zip(reference) {
            gain += self.advance(channel, context, letter, read)?.log2();
            if gain < -HOPELESS_BITS || self.cells.len() > MOST_CELLS {
                return None;
            }
        }
        let last = self.next.get(read.len().checked_sub(self.first)?)?;
        gain += last.iter().sum::<f64>().log2();
        let known = read.iter().filter(|&&letter| letter != UNKNOWN).count();
        (gain > 0.0).then_some(known as f64 * letter_bits - gain)
    }

    /// Takes one letter of the reference. Returns what the next row was divided by.
    fn advance(
        &mut self,
        channel: &MemoryChannel,
        context: usize,
        letter: u8,
        read: &[u8],
    ) -> Option<f64> {
        let table = &channel.tables()[context];
        let emissions = weighted_emissions(table, letter, channel.alphabet());
        let offset = self.cells.len();
        let given = self.next.len();
        let mut passed = [0.0; 4];
        for (index, position) in (self.first..=read.len()).enumerate() {
            if index >= given {
                if passed[INSERTION] < NEGLIGIBLE {
                    break;
                }
                self.next.push([0.0; 4]);
            }
            let mut cell = self.next[index];
            cell[INSERTION] = passed[INSERTION];
            self.cells.push(cell);
            let mut events = [0.0; 4];
            for (weight, row) in cell.iter().zip(&table.events) {
                events = std::array::from_fn(|event| events[event] + weight * row[event]);
            }
            self.next[index] = [passed[0], passed[1], events[DELETION], 0.0];
            let emission = &emissions[sign_at(read, position)];
            passed = std::array::from_fn(|event| events[event] * emission[event]);
        }
        self.next.push([passed[0], passed[1], 0.0, 0.0]);
        let scale: f64 = self.next.as_flattened().iter().sum();
        self.rows.push(AlignmentRow {
            first: self.first,
            offset,
            width: self.cells.len() - offset,
            context,
            scale,
        });
        let is_kept = |cell: &[f64; 4]| cell.iter().sum::<f64>() > NEGLIGIBLE * scale;
        let start = self.next.iter().position(is_kept)?;
        self.next.truncate(self.next.iter().rposition(is_kept)? + 1);
        self.next.drain(..start);
        self.first += start;
        let factor = 1.0 / scale;
        for weight in self.next.as_flattened_mut() {
            *weight *= factor;
        }
        Some(scale)
    }

    /// Shows `observe` each place in the reference, and the events to be expected there.
    /// The last call of [`Self::bits`] must have been for the same, and have succeeded.
    pub fn expect(
        &mut self,
        channel: &MemoryChannel,
        reference: &[u8],
        read: &[u8],
        mut observe: impl FnMut(usize, &EventCounts),
    ) {
        let total: f64 = self.next[read.len() - self.first].iter().sum();
        // The backward metrics of the row after the one at hand, from position `first` on.
        let mut later = vec![[1.0 / total; 4]];
        let mut first = read.len();
        let mut own = Vec::new();
        for (place, row) in self.rows.iter().enumerate().rev() {
            let table = &channel.tables()[row.context];
            let emissions = weighted_emissions(table, reference[place], channel.alphabet());
            let factor = 1.0 / row.scale;
            let later_at = |position: usize| {
                let cell = later.get(position.wrapping_sub(first));
                cell.map_or([0.0; 4], |cell| cell.map(|weight| weight * factor))
            };
            let mut counts = EventCounts::default();
            let mut after_insertion = 0.0;
            own.clear();
            own.resize(row.width, [0.0; 4]);
            for index in (0..row.width).rev() {
                let position = row.first + index;
                let sign = sign_at(read, position);
                let mut futures = later_at(position + 1);
                futures[DELETION] = later_at(position)[DELETION];
                futures[INSERTION] = after_insertion;
                let futures: [f64; 4] =
                    std::array::from_fn(|event| futures[event] * emissions[sign][event]);
                let mut posteriors = [0.0; 4];
                for (before, events) in table.events.iter().enumerate() {
                    for event in 0..4 {
                        let future = events[event] * futures[event];
                        let posterior = self.cells[row.offset + index][before] * future;
                        own[index][before] += future;
                        counts.events[before][event] += posterior;
                        posteriors[event] += posterior;
                    }
                }
                if sign < usize::from(UNKNOWN) {
                    counts.substitutes[sign] += posteriors[LetterEvent::Substitution as usize];
                    counts.inserted[sign] += posteriors[INSERTION];
                }
                after_insertion = own[index][INSERTION];
            }
            observe(place, &counts);
            std::mem::swap(&mut later, &mut own);
            first = row.first;
        }
    }
}

/// The letter at a position, or one past all letters at the end of the read.
#[inline]
fn sign_at(read: &[u8], position: usize) -> usize {
    usize::from(read.get(position).copied().unwrap_or(UNKNOWN + 1))
}

/// For each sign, the emissions over those of random letters, so that all positions of a row are comparable.
fn weighted_emissions(table: &ErrorTable, letter: u8, alphabet: Alphabet) -> [[f64; 4]; 6] {
    let mut emissions = [[0.0; 4]; 6];
    for received in 0..UNKNOWN {
        let own = table.emissions(letter, received);
        emissions[usize::from(received)] = own.map(|emission| emission * alphabet.size() as f64);
    }
    emissions[usize::from(UNKNOWN)] = [1.0; 4];
    for emission in &mut emissions {
        emission[DELETION] = 1.0;
    }
    emissions
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::memory::tests::{any_memory, by_definition};

    #[test]
    fn the_likelihood_and_its_gradient_match_the_definition() {
        let channel = any_memory(Alphabet::Dna, 2, 0.05, 3);
        let reference = [0, 1, 1, 3, 2, 0, 3, 1];
        let read = [0, 1, 3, 2, 2, 0, 3, 1];
        let likelihood = |channel: &MemoryChannel| by_definition(channel, &reference, &read, false);
        let mut alignment = Alignment::default();
        let bits = alignment.bits(&channel, &reference, &read).unwrap();
        assert!((bits + likelihood(&channel).log2()).abs() < 1e-6);

        // An expected count is the derivative of the log-likelihood by the logarithm of its probability.
        let mut counts = vec![EventCounts::default(); channel.tables().len()];
        let contexts: Vec<usize> = channel.contexts().along(&reference).collect();
        alignment.expect(&channel, &reference, &read, |place, own| {
            counts[contexts[place]].add(own)
        });
        for context in contexts {
            for (before, event) in [(0, 0), (0, 1), (0, 2), (0, 3), (2, 0), (3, 0), (1, 3)] {
                let mut tables = channel.tables().to_vec();
                tables[context].events[before][event] *= 1.0 + 1e-6;
                let nudged = MemoryChannel::new("", channel.contexts(), tables).unwrap();
                let slope = (likelihood(&nudged) / likelihood(&channel)).ln() / 1e-6;
                assert!((counts[context].events[before][event] - slope).abs() < 1e-5);
            }
        }
        assert_eq!(alignment.bits(&channel, &reference, &[2; 8]), None);
    }
}
