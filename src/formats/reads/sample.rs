//! A random share of the strands of a recording, in bounded memory.

use std::collections::BTreeMap;

use crate::channel::{Cluster, RecordedStrand};
use crate::random::{self, Purpose};

/// What keeping a sequence takes beside its letters.
const OVERHEAD: usize = 40;

#[derive(Debug)]
pub(super) struct StrandSample {
    /// By their place in the file, each with its bytes.
    strands: BTreeMap<usize, (RecordedStrand, usize)>,
    bytes: usize,
    most_bytes: usize,
    /// A strand is kept if its draw is no larger. It falls as the sample fills.
    bar: u64,
}

impl StrandSample {
    pub fn new(most_bytes: usize) -> Self {
        Self {
            strands: BTreeMap::new(),
            bytes: 0,
            most_bytes,
            bar: u64::MAX,
        }
    }

    /// Offers strand `index`, and one of its reads if there is one.
    pub fn offer(&mut self, index: usize, reference: &[u8], read: Option<Vec<u8>>) {
        if draw(index) > self.bar {
            return;
        }
        let (strand, bytes) = self.strands.entry(index).or_default();
        let before = *bytes;
        if before == 0 {
            strand.reference = reference.to_vec();
            *bytes += reference.len() + 2 * OVERHEAD;
        }
        // No strand may crowd out the others.
        let has_room = strand.reads.len() < Cluster::MAX_READS && *bytes < self.most_bytes / 8;
        if let Some(read) = read.filter(|_| has_room) {
            *bytes += read.len() + OVERHEAD;
            strand.reads.push(read);
        }
        self.bytes += *bytes - before;
        while self.bytes > self.most_bytes {
            self.bar -= self.bar / 8;
            self.strands.retain(|&index, _| draw(index) <= self.bar);
            self.bytes = self.strands.values().map(|(_, bytes)| bytes).sum();
        }
    }

    /// The strands, in the order of the file.
    pub fn into_strands(self) -> Vec<RecordedStrand> {
        self.strands
            .into_values()
            .map(|(strand, _)| strand)
            .collect()
    }
}

fn draw(index: usize) -> u64 {
    random::hash(0, Purpose::Sample, index as u64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_keeps_whole_strands_from_all_over_the_file_within_its_bytes() {
        let mut sample = StrandSample::new(50_000);
        for read in 0..3 {
            for index in 0..10_000 {
                sample.offer(index, &[(index / 2500) as u8; 20], Some(vec![read; 20]));
                assert!(sample.bytes <= 50_000);
            }
        }
        let strands = sample.into_strands();
        assert!(strands.len() > 140 && strands.iter().all(|strand| strand.reads.len() == 3));
        for quarter in 0..4 {
            assert!(strands.iter().any(|strand| strand.reference[0] == quarter));
        }
    }
}
