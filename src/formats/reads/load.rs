//! A recording from its two files, which are checked to belong together.

use std::path::Path;

use serde::Serialize;

use super::matching::ReferenceFinder;
use super::sample::StrandSample;
use super::sequences::{NamedSequence, SequenceItem, SequenceReader};
use crate::channel::{Alignment, RecordedStrand, Recording, UNKNOWN, first_guess};
use crate::code::Alphabet;
use crate::error::{Error, Result, refuse};

/// The most letters of references that reads without clusters are matched with.
const MAX_REFERENCE_LETTERS: usize = 1 << 26;

/// The strands whose first reads show whether the files belong together.
const CHECKED_STRANDS: usize = 200;

const APART: &str =
    "give the references that these reads are of, with the reads trimmed and in their direction";

/// What the two files hold.
#[derive(Debug, Clone, Copy, Default, Serialize)]
pub(crate) struct ReadCensus {
    pub strands: usize,
    pub reads: usize,
    pub empty_clusters: usize,
    pub reads_with_n: usize,
    /// Those outside any cluster that resemble no reference.
    pub unmatched_reads: usize,
}

impl ReadCensus {
    fn count(&mut self, read: &NamedSequence) {
        self.reads += 1;
        self.reads_with_n += usize::from(read.letters.contains(&UNKNOWN));
    }
}

/// The strands of `references` with their `reads`. If they would take over `most_bytes`, it is a random share of them.
pub(crate) fn load(
    references: &Path,
    reads: &Path,
    most_bytes: usize,
) -> Result<(Recording, ReadCensus)> {
    if references == reads {
        return refuse(
            "the references and the reads are one file",
            "give the known strands, and then their reads",
        );
    }
    let mut loader = RecordingLoader {
        references: SequenceReader::open(references)?,
        reads: SequenceReader::open(reads)?,
        sample: StrandSample::new(most_bytes),
        census: ReadCensus::default(),
    };
    if loader.reads.is_at_separator()? {
        loader.read_clusters()?;
    } else {
        loader.match_reads()?;
    }
    let census = loader.census;
    let in_reads = |cause: String, fix: &str| Error::input(cause, fix).in_file(&loader.reads.name);
    if census.reads == 0 {
        return Err(in_reads(
            "the file holds no reads".to_owned(),
            "check that this is the right file",
        ));
    }
    if 2 * census.unmatched_reads > census.reads {
        let cause = format!(
            "{} of the {} reads resemble no reference",
            census.unmatched_reads, census.reads
        );
        return Err(in_reads(cause, APART));
    }
    let recording = Recording {
        alphabet: loader.references.alphabet.unwrap_or_default(),
        strands: loader.sample.into_strands(),
    };
    check_together(&recording).map_err(|error| error.in_file(&loader.reads.name))?;
    Ok((recording, census))
}

struct RecordingLoader {
    references: SequenceReader,
    reads: SequenceReader,
    sample: StrandSample,
    census: ReadCensus,
}

impl RecordingLoader {
    fn reference(&mut self) -> Result<Option<NamedSequence>> {
        let file = &mut self.references;
        let reference = match file.next()? {
            Some(SequenceItem::Sequence(reference)) => reference,
            Some(SequenceItem::Separator) => {
                let cause = "a line of `=` starts a cluster of reads, but this file is to hold the references";
                return Err(file.fault(cause, "give the references first, and then the reads"));
            }
            None if self.census.strands == 0 => {
                return Err(file.fault(
                    "the file holds no references",
                    "give the known strands, one on each line",
                ));
            }
            None => return Ok(None),
        };
        if reference.letters.is_empty() || reference.letters.contains(&UNKNOWN) {
            let error = Error::input(
                "a reference is empty, or has an N",
                "give every letter of each known strand",
            );
            return Err(error.at_line(reference.line).in_file(&file.name));
        }
        self.reads.alphabet = file.alphabet;
        self.census.strands += 1;
        Ok(Some(reference))
    }

    /// Takes the clusters and the references side by side.
    fn read_clusters(&mut self) -> Result<()> {
        let mut clusters = 0;
        let mut reference = None;
        let mut is_empty = false;
        while let Some(item) = self.reads.next()? {
            let read = match item {
                SequenceItem::Separator => {
                    self.census.empty_clusters += usize::from(is_empty);
                    clusters += 1;
                    reference = self.reference()?;
                    None
                }
                SequenceItem::Sequence(read) => {
                    self.census.count(&read);
                    Some(read.letters)
                }
            };
            is_empty = read.is_none();
            if let Some(reference) = &reference {
                self.sample.offer(clusters - 1, &reference.letters, read);
            }
        }
        while self.reference()?.is_some() {}
        let strands = self.census.strands;
        // A line of `=` may also close the last cluster.
        if is_empty && clusters == strands + 1 {
            return Ok(());
        }
        self.census.empty_clusters += usize::from(is_empty);
        if clusters != strands {
            let cause = format!(
                "there are {clusters} clusters, but {strands} references in {}",
                self.references.name
            );
            let fix = "give one cluster for each reference, in the same order; an empty one is a line of `=` alone";
            return Err(Error::input(cause, fix).in_file(&self.reads.name));
        }
        Ok(())
    }

    /// Holds the references, and finds that of each read.
    fn match_reads(&mut self) -> Result<()> {
        let mut references = Vec::new();
        let mut letters = 0;
        while let Some(reference) = self.reference()? {
            letters += reference.letters.len().max(64);
            if letters > MAX_REFERENCE_LETTERS {
                let cause =
                    format!("the references are past the limit of {MAX_REFERENCE_LETTERS} letters");
                return Err(self
                    .references
                    .fault(cause, "give fewer, or give the reads as clusters"));
            }
            references.push(reference);
        }
        let alphabet = self.references.alphabet.unwrap_or_default();
        let mut finder = ReferenceFinder::new(&references, alphabet);
        let mut is_read = vec![false; references.len()];
        while let Some(item) = self.reads.next()? {
            let SequenceItem::Sequence(read) = item else {
                continue;
            };
            let found = finder.find(&read, self.census.reads);
            self.census.count(&read);
            self.census.unmatched_reads += usize::from(found.is_none());
            if let Some(index) = found {
                is_read[index] = true;
                self.sample
                    .offer(index, &references[index].letters, Some(read.letters));
            }
        }
        for index in (0..references.len()).filter(|&index| !is_read[index]) {
            self.census.empty_clusters += 1;
            self.sample.offer(index, &references[index].letters, None);
        }
        Ok(())
    }
}

/// Refuses a recording in which most reads are far from their references, and says why if it can tell.
fn check_together(recording: &Recording) -> Result<()> {
    let strands = &recording.strands;
    let channel = first_guess(recording.alphabet);
    let mut checked: Vec<usize> = (0..strands.len()).collect();
    checked.retain(|&index| !strands[index].reads.is_empty());
    let step = checked.len().div_ceil(CHECKED_STRANDS).max(1);
    let mostly_fit = |reference: &dyn Fn(usize) -> Vec<u8>| {
        let mut alignment = Alignment::default();
        let mut balance = 0;
        for &index in checked.iter().step_by(step) {
            let reference = reference(index);
            let mut reads = strands[index].reads.iter().take(3);
            let fits = reads.any(|read| alignment.bits(&channel, &reference, read).is_some());
            balance += if fits { 1 } else { -1 };
        }
        balance > 0
    };
    let of = |index: usize| {
        strands
            .get(index)
            .map(|strand: &RecordedStrand| strand.reference.clone())
            .unwrap_or_default()
    };
    let reverse_complement = |index| of(index).iter().rev().map(|letter| 3 - letter).collect();
    if mostly_fit(&of) {
        Ok(())
    } else if mostly_fit(&|index| of(index + 1)) || mostly_fit(&|index| of(index.wrapping_sub(1))) {
        refuse(
            "the clusters are one place out of step with the references",
            "start each cluster with a line of `=`, and keep that line for an empty one",
        )
    } else if recording.alphabet == Alphabet::Dna && mostly_fit(&reverse_complement) {
        refuse(
            "the reads are of the reverse complements of the references",
            "give the references in the direction of the reads",
        )
    } else {
        refuse(
            "most reads are no more like their references than random letters are",
            APART,
        )
    }
}
