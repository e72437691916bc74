//! The input of `decode` as groups of reads, one for each strand.

use super::source::Source;
use crate::channel::Cluster;
use crate::error::{Error, Result};
use crate::formats::bits::Stop;
use crate::inner::Letters;

/// The most bytes that are passed over in search of the end of a line that is far too long.
const SKIPPED_BYTES: usize = 1 << 26;

/// How the reads of a strand are told from those of the next.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Grouping {
    /// The first line will tell.
    Undecided,
    /// Each group follows a line of `=`.
    Marked,
    /// Each is a fixed number of lines.
    Counted,
}

pub(super) struct ClusterReader {
    grouping: Grouping,
    /// Whether the groups must be marked.
    wants_marks: bool,
    /// The lines of a counted group, and the most that are taken of a marked one.
    reads: Option<usize>,
    has_ended: bool,
    /// The reads that were left out for their number, and for their length.
    surplus: usize,
    overlong: usize,
    /// The strands that the last frame lacked.
    missing: usize,
}

impl ClusterReader {
    pub fn new(wants_marks: bool, reads: Option<usize>) -> Self {
        Self {
            grouping: Grouping::Undecided,
            wants_marks,
            reads,
            has_ended: false,
            surplus: 0,
            overlong: 0,
            missing: 0,
        }
    }

    /// The clusters of the next frame. Those that the input ends before are empty.
    pub fn frame(&mut self, source: &mut Source) -> Result<Option<Vec<Cluster>>> {
        let strands = source.system.strands();
        let mut clusters = Vec::new();
        while clusters.len() < strands
            && let Some(cluster) = self.cluster(source)?
        {
            clusters.push(cluster);
        }
        if clusters.is_empty() {
            return Ok(None);
        }
        self.missing = strands - clusters.len();
        clusters.resize(strands, Cluster::lost(source.system.code().alphabet()));
        Ok(Some(clusters))
    }

    fn cluster(&mut self, source: &mut Source) -> Result<Option<Cluster>> {
        if self.has_ended {
            return Ok(None);
        }
        let alphabet = source.system.code().alphabet();
        let longest = source.longest(source.system.strand_length(), 1)?;
        let mut cluster = Cluster::lost(alphabet);
        let mut letters = Letters::default();
        let mut lines = 0;
        while self.grouping != Grouping::Counted || lines < self.reads.unwrap_or(1) {
            if source.input.separator()? {
                match self.grouping {
                    Grouping::Undecided => self.grouping = Grouping::Marked,
                    Grouping::Marked => break,
                    Grouping::Counted => return Err(unmarked(source)),
                }
                continue;
            }
            match source.input.letters(&mut letters, longest, false)? {
                Stop::End => {
                    self.has_ended = true;
                    return Ok((self.grouping == Grouping::Marked || lines > 0).then_some(cluster));
                }
                _ if self.grouping == Grouping::Undecided && self.wants_marks => {
                    return Err(unmarked(source));
                }
                Stop::Limit
                    if self.grouping == Grouping::Marked
                        && source.input.skip_line(SKIPPED_BYTES)? =>
                {
                    self.overlong += 1;
                }
                Stop::Limit => return Err(source.too_long(longest, source.system.strand_length())),
                Stop::Line if cluster.reads.len() == self.reads.unwrap_or(Cluster::MAX_READS) => {
                    self.surplus += 1
                }
                Stop::Line => cluster.reads.push(letters.numbers(alphabet)),
            }
            if self.grouping == Grouping::Undecided {
                self.grouping = Grouping::Counted;
            }
            lines += 1;
        }
        Ok(Some(cluster))
    }

    /// What was left out of the input, or was wanting in it.
    pub fn remarks(&self) -> Vec<String> {
        let most = self.reads.unwrap_or(Cluster::MAX_READS);
        let remarks = [
            (
                self.surplus,
                format!("read(s) after the first {most} of their group are left out"),
            ),
            (
                self.overlong,
                "read(s) are left out, being far longer than a strand".to_owned(),
            ),
            (
                self.missing,
                "strand(s) of the last frame are not in the input, and are taken as lost"
                    .to_owned(),
            ),
        ];
        let due = remarks.into_iter().filter(|(count, _)| *count > 0);
        due.map(|(count, remark)| format!("{count} {remark}"))
            .collect()
    }
}

fn unmarked(source: &Source) -> Error {
    source.input.locate(Error::input(
        "the first reads come before any line of `=`",
        "put a line of `=` before every group of reads, the first too",
    ))
}
