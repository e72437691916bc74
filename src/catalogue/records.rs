//! The sizes of the largest known codes.

use crate::distance::Separation;
use crate::search::WordSpace;

const TABLE: &str = include_str!("../../codebooks/records.tsv");

/// When the table was compiled, and from what.
pub(crate) const DATE: &str = "December 2026";
pub(crate) const SOURCES: &str = "OEIS A000016, A057591 and A230381; the edit-code tables of A. Yeung; MLI-lab's DistributedFunSearch; EinsteinArena; public notes of late 2026";

/// What is known of the size of the largest code for one problem.
#[derive(Debug, Clone)]
pub(crate) struct SizeRecord {
    pub best_known: usize,
    pub upper_bound: Option<usize>,
}

/// The record for this problem. The table has none under constraints.
pub(crate) fn find(space: &WordSpace, separation: Separation) -> Option<SizeRecord> {
    if space.is_constrained() {
        return None;
    }
    let (metric, parameter) = match separation {
        Separation::Distance(distance) => ("edit", distance),
        Separation::Deletions(count) => ("deletions", count),
    };
    let problem = format!(
        "{metric}\t{}\t{}\t{parameter}\t",
        space.alphabet().size(),
        space.n()
    );
    let mut sizes = TABLE
        .lines()
        .find_map(|line| line.strip_prefix(&problem))?
        .split('\t');
    let mut size = || sizes.next()?.parse().ok();
    Some(SizeRecord {
        best_known: size()?,
        upper_bound: size(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::code::{Alphabet, Constraints};

    #[test]
    fn a_problem_finds_its_own_row() {
        let space = WordSpace::new(Alphabet::Binary, 7, Constraints::default()).unwrap();
        // The Varshamov-Tenengolts code of length 7 has 2^7 / 8 words, and is the largest.
        let record = find(&space, Separation::Deletions(1)).unwrap();
        assert_eq!((record.best_known, record.upper_bound), (16, Some(16)));
        assert!(find(&space, Separation::Deletions(6)).is_none());
    }
}
