//! The sizes of the largest known codes.

use serde::{Deserialize, Serialize};

use crate::distance::Separation;
use crate::search::WordSpace;

const TABLE: &str = include_str!("../../codebooks/records.tsv");

/// When the table was compiled, and from what.
pub(crate) const DATE: &str = "December 2026";
pub(crate) const SOURCES: &str = "OEIS A000016, A057591 and A230381; the edit-code tables of A. Yeung; MLI-lab's DistributedFunSearch; EinsteinArena; public notes of late 2026";

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Record {
    metric: String,
    alphabet: usize,
    n: usize,
    parameter: usize,
    pub best_known: usize,
    pub upper_bound: Option<usize>,
}

/// The record for this problem. The table has none under constraints.
pub(crate) fn find(space: &WordSpace, separation: Separation) -> Option<Record> {
    let wanted = match separation {
        Separation::Distance(distance) => ("edit", space.alphabet().size(), space.n(), distance),
        Separation::Deletions(count) => ("deletions", space.alphabet().size(), space.n(), count),
    };
    let mut table = csv::ReaderBuilder::new()
        .delimiter(b'\t')
        .comment(Some(b'#'))
        .from_reader(TABLE.as_bytes());
    let mut records = table
        .deserialize::<Record>()
        .flatten()
        .filter(|_| !space.is_constrained());
    records.find(|record| {
        (
            record.metric.as_str(),
            record.alphabet,
            record.n,
            record.parameter,
        ) == wanted
    })
}
