//! Sparse parity-check matrices.

use crate::error::{Result, refuse};
use crate::outer::Field;

/// The most columns, and the most rows, of a parity-check matrix.
pub const MAX_LENGTH: usize = 65_536;
/// The most non-zero entries of a parity-check matrix.
pub const MAX_EDGES: usize = 1 << 19;
/// The most rows times columns that are eliminated as a dense matrix.
pub(super) const MAX_DENSE: usize = 1 << 27;

/// What a deadline interrupts while a matrix is grown or reduced.
pub(super) const BUILDING: &str = "building the LDPC code";

/// A non-zero entry of a row, in a quarter of the room of an [`Entry`].
#[derive(Debug, Clone, Copy)]
pub(super) struct Term {
    pub column: u16,
    pub value: u8,
}

/// Terms in order of column.
pub(super) type SparseRow = Vec<Term>;

/// A non-zero entry of a row or column.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry {
    /// Its column within a row, or its row within a column, from 0.
    pub index: usize,
    /// The field element.
    pub value: u8,
}

/// A parity-check matrix H. Its rows need not be independent.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ParityCheck {
    field: Field,
    length: usize,
    rows: Vec<Vec<Entry>>,
}

impl ParityCheck {
    /// A matrix of `length` columns, from the non-zero entries of each row in any order.
    pub fn new(field: Field, length: usize, mut rows: Vec<Vec<Entry>>) -> Result<Self> {
        Self::check_size(length, rows.len())?;
        Self::check_entries(rows.iter().map(Vec::len).sum())?;
        for (number, row) in rows.iter_mut().enumerate() {
            Self::check_line(field, length, row)
                .map_err(|error| error.about(format!("row {}", number + 1)))?;
        }
        Ok(Self {
            field,
            length,
            rows,
        })
    }

    /// Refuses a shape past the limits.
    pub(crate) fn check_size(length: usize, checks: usize) -> Result<()> {
        let fix = format!("use a code of 2 to {MAX_LENGTH} symbols (columns)");
        check_limits("the code length", length, 2, MAX_LENGTH, &fix)?;
        let fix = format!("use a matrix of 1 to {MAX_LENGTH} checks (rows)");
        check_limits("the number of checks", checks, 1, MAX_LENGTH, &fix)
    }

    /// Refuses a number of non-zero entries past the limits.
    pub(crate) fn check_entries(entries: usize) -> Result<()> {
        let fix = if entries == 0 {
            "give a matrix that is not all zeros"
        } else {
            "use a shorter or sparser code"
        };
        check_limits("the number of non-zero entries", entries, 1, MAX_EDGES, fix)
    }

    /// Sorts one row or column of `length` entries, and checks it. Messages count from 1, as files do.
    pub(crate) fn check_line(field: Field, length: usize, entries: &mut [Entry]) -> Result<()> {
        entries.sort_unstable();
        for entry in &*entries {
            if entry.index >= length {
                let cause = format!("index {} is out of range", entry.index.saturating_add(1));
                let fix = format!("use indices from 1 to {length}");
                return refuse(cause, fix);
            }
        }
        for Entry { value, .. } in &*entries {
            if !(1..field.size()).contains(&usize::from(*value)) {
                let cause = format!("{value} is not a non-zero element of {field}");
                let fix = format!("use values from 1 to {}", field.size() - 1);
                return refuse(cause, fix);
            }
        }
        for pair in entries.windows(2) {
            if pair[0].index == pair[1].index {
                let cause = format!("index {} is listed twice", pair[0].index + 1);
                return refuse(cause, "list each entry once");
            }
        }
        Ok(())
    }

    /// The field of the entries.
    pub fn field(&self) -> Field {
        self.field
    }

    /// The number of columns: the code length.
    pub fn length(&self) -> usize {
        self.length
    }

    /// The entries of each row, in order of column.
    pub fn rows(&self) -> &[Vec<Entry>] {
        &self.rows
    }

    /// The entries of each column, in order of row.
    pub fn columns(&self) -> Vec<Vec<Entry>> {
        transpose(&self.rows, self.length)
    }

    /// Whether `word` is a codeword.
    pub fn accepts(&self, word: &[u8]) -> bool {
        let products = self.field.products();
        let size = self.field.size();
        if word.len() != self.length || word.iter().any(|&symbol| usize::from(symbol) >= size) {
            return false;
        }
        self.rows.iter().all(|row| {
            let mut sum = 0;
            for entry in row {
                sum ^= products[usize::from(entry.value) * size + usize::from(word[entry.index])];
            }
            sum == 0
        })
    }
}

fn check_limits(what: &str, value: usize, least: usize, most: usize, fix: &str) -> Result<()> {
    if (least..=most).contains(&value) {
        return Ok(());
    }
    let cause =
        format!("{what} is {value}, which is out of range: the limits are {least} and {most}");
    refuse(cause, fix)
}

/// Turns rows into columns, or back. Every index must be below `length`.
pub(crate) fn transpose(lines: &[Vec<Entry>], length: usize) -> Vec<Vec<Entry>> {
    let mut crossing = vec![Vec::new(); length];
    for (index, line) in lines.iter().enumerate() {
        for entry in line {
            crossing[entry.index].push(Entry { index, ..*entry });
        }
    }
    crossing
}

#[cfg(test)]
mod tests {
    use super::*;

    fn one_check(row: &[(usize, u8)]) -> Result<ParityCheck> {
        let entries = row.iter().map(|&(index, value)| Entry { index, value });
        ParityCheck::new(Field::new(4)?, 3, vec![entries.collect()])
    }

    #[test]
    fn a_check_weighs_its_symbols() {
        // In GF(4), 2 times 2 is 3.
        let matrix = one_check(&[(2, 1), (0, 2)]).unwrap();
        assert!(matrix.accepts(&[2, 1, 3]));
        assert!(!matrix.accepts(&[2, 1, 2]));
        assert!(!matrix.accepts(&[2, 4, 3]));
        assert!(!matrix.accepts(&[0, 0]));
    }

    #[test]
    fn a_bad_entry_is_named() {
        for (row, cause) in [
            ([(0, 1), (3, 1)], "row 1: index 4 is out of range"),
            (
                [(0, 1), (1, 4)],
                "row 1: 4 is not a non-zero element of GF(4)",
            ),
            ([(1, 1), (1, 2)], "row 1: index 2 is listed twice"),
        ] {
            assert_eq!(one_check(&row).unwrap_err().cause(), cause);
        }
    }
}
