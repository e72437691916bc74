//! Known strands with their real reads, to fit a channel to or to play back.

use std::fmt;

use super::Cluster;
use crate::code::Alphabet;
use crate::random::{self, Purpose};

#[derive(Debug, Clone, Default, PartialEq, Hash)]
pub(crate) struct RecordedStrand {
    pub reference: Vec<u8>,
    pub reads: Vec<Vec<u8>>,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Recording {
    pub alphabet: Alphabet,
    /// At least one.
    pub strands: Vec<RecordedStrand>,
}

impl Recording {
    /// The letters in its first strand. To be played back, all must have as many.
    pub fn length(&self) -> usize {
        self.strands[0].reference.len()
    }

    pub fn checksum(&self) -> u32 {
        let mut hasher = crc32fast::Hasher::new();
        for strand in &self.strands {
            for letters in [&strand.reference].into_iter().chain(&strand.reads) {
                hasher.update(letters);
                hasher.update(b"\n");
            }
            hasher.update(b"=");
        }
        hasher.finalize()
    }

    /// Up to so many `reads` for strand `number` of a simulation, with the offset that turns what was
    /// `sent` into their reference.
    ///
    /// The first lap takes the strands in order, with their first reads. Later ones draw both at random.
    pub fn replay(&self, sent: &[u8], reads: usize, seed: u64, number: u64) -> Cluster {
        let rng = &mut random::generator(seed, Purpose::Replay, number);
        let is_first_lap = number < self.strands.len() as u64;
        let mut pick = |first: usize, end: usize| {
            first
                + if is_first_lap {
                    0
                } else {
                    random::below(rng, end - first)
                }
        };
        let first = if is_first_lap { number as usize } else { 0 };
        let strand = &self.strands[pick(first, self.strands.len())];
        let mut order: Vec<&Vec<u8>> = strand.reads.iter().collect();
        let reads = reads.min(order.len());
        for place in 0..reads {
            let other = pick(place, order.len());
            order.swap(place, other);
        }
        let pairs = sent.iter().zip(&strand.reference);
        Cluster {
            alphabet: self.alphabet,
            reads: order.into_iter().take(reads).cloned().collect(),
            offset: pairs.map(|(sent, reference)| sent ^ reference).collect(),
        }
    }
}

impl fmt::Debug for Recording {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Recording({:08x})", self.checksum())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_offset_leads_to_the_reference_of_distinct_reads() {
        let strand = |letter: u8| RecordedStrand {
            reference: vec![letter, 3],
            reads: (0..4).map(|read| vec![letter, read]).collect(),
        };
        let recording = Recording {
            alphabet: Alphabet::Dna,
            strands: (0..3).map(strand).collect(),
        };
        assert_eq!(recording.replay(&[1, 1], 2, 0, 2).reads, [[2, 0], [2, 1]]);
        for number in 0..30 {
            let mut cluster = recording.replay(&[1, 1], 9, 0, number);
            cluster.reads.sort();
            assert_eq!(cluster.reads, strand(cluster.offset[0] ^ 1).reads);
        }
    }
}
