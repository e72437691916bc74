//! The recording that a simulation plays back.

use std::path::Path;

use crate::channel::Recording;
use crate::error::{Result, refuse};
use crate::formats::{Noted, reads};
use crate::key::Key;

/// Of a larger recording, a random share of the strands is played.
const MOST_BYTES: usize = 32 << 20;

/// The recording of the two `files`, with the strands of its commonest length.
pub(super) fn load(files: &[String]) -> Result<Noted<Recording>> {
    let [references, reads] = files else {
        let fix = format!("give them as {} REFERENCES,READS", Key("replay"));
        return refuse("a replay takes two files", fix);
    };
    let (mut recording, census) = reads::load(Path::new(references), Path::new(reads), MOST_BYTES)?;
    let mut lengths: Vec<usize> = recording
        .strands
        .iter()
        .map(|strand| strand.reference.len())
        .collect();
    lengths.sort_unstable();
    let commonest = lengths
        .chunk_by(|a, b| a == b)
        .max_by_key(|same| same.len());
    let length = commonest.map_or(0, |same| same[0]);
    recording
        .strands
        .retain(|strand| strand.reference.len() == length);
    let mut notes = Vec::new();
    if lengths.len() < census.strands {
        notes.push(format!(
            "{} of the {} recorded strands are taken, at random, to save memory",
            lengths.len(),
            census.strands
        ));
    }
    if recording.strands.len() < lengths.len() {
        let others = lengths.len() - recording.strands.len();
        notes.push(format!(
            "{others} recorded strand(s) are left out, since their length is not {length}"
        ));
    }
    if census.unmatched_reads > 0 {
        notes.push(format!(
            "{} recorded read(s) are left out, since they resemble no reference",
            census.unmatched_reads
        ));
    }
    Ok(Noted {
        value: recording,
        notes,
    })
}
