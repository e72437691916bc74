//! Sparse parity-check matrices.

use super::Field;
use crate::error::{Error, Result};

/// The most columns, and the most rows, of a parity-check matrix.
pub const MAX_LENGTH: usize = 65_536;
/// The most non-zero entries of a parity-check matrix.
pub const MAX_EDGES: usize = 1 << 19;
/// The most rows times columns that are eliminated as a dense matrix.
pub(super) const MAX_DENSE: u64 = 1 << 27;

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
        if !(2..=MAX_LENGTH).contains(&length) {
            let cause = format!(
                "the code length is {length}, which is out of range: the limits are 2 and {MAX_LENGTH}"
            );
            return Err(Error::input(
                cause,
                format!("use a code of 2 to {MAX_LENGTH} symbols (columns)"),
            ));
        }
        if !(1..=MAX_LENGTH).contains(&checks) {
            let cause = format!(
                "the number of checks is {checks}, which is out of range: the limits are 1 and {MAX_LENGTH}"
            );
            return Err(Error::input(
                cause,
                format!("use a matrix of 1 to {MAX_LENGTH} checks (rows)"),
            ));
        }
        Ok(())
    }

    /// Refuses a number of non-zero entries past the limits.
    pub(crate) fn check_entries(entries: usize) -> Result<()> {
        if (1..=MAX_EDGES).contains(&entries) {
            return Ok(());
        }
        let cause = format!(
            "the number of non-zero entries is {entries}, which is out of range: the limits are 1 and {MAX_EDGES}"
        );
        let fix = if entries == 0 {
            "give a matrix that is not all zeros"
        } else {
            "use a shorter or sparser code"
        };
        Err(Error::input(cause, fix))
    }

    /// Sorts one row or column of `length` entries, and checks it. Messages count from 1, as files do.
    pub(crate) fn check_line(field: Field, length: usize, entries: &mut [Entry]) -> Result<()> {
        entries.sort_unstable();
        if let Some(entry) = entries.iter().find(|entry| entry.index >= length) {
            let cause = format!("index {} is out of range", entry.index.saturating_add(1));
            return Err(Error::input(
                cause,
                format!("use indices from 1 to {length}"),
            ));
        }
        if let Some(entry) = entries
            .iter()
            .find(|entry| entry.value == 0 || usize::from(entry.value) >= field.size())
        {
            let cause = format!("{} is not a non-zero element of {field}", entry.value);
            return Err(Error::input(
                cause,
                format!("use values from 1 to {}", field.size() - 1),
            ));
        }
        match entries
            .windows(2)
            .find(|pair| pair[0].index == pair[1].index)
        {
            Some(pair) => Err(Error::input(
                format!("index {} is listed twice", pair[0].index + 1),
                "list each entry once",
            )),
            None => Ok(()),
        }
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
        let (products, size) = (self.field.products(), self.field.size());
        let term = |entry: &Entry| {
            products[usize::from(entry.value) * size + usize::from(word[entry.index])]
        };
        word.len() == self.length
            && word.iter().all(|&symbol| usize::from(symbol) < size)
            && self
                .rows
                .iter()
                .all(|row| row.iter().fold(0, |sum, entry| sum ^ term(entry)) == 0)
    }
}

/// Turns rows into columns, or back. Every index must be below `length`.
pub(crate) fn transpose(lines: &[Vec<Entry>], length: usize) -> Vec<Vec<Entry>> {
    let mut crossing = vec![Vec::new(); length];
    for (index, line) in lines.iter().enumerate() {
        line.iter().for_each(|entry| {
            crossing[entry.index].push(Entry {
                index,
                value: entry.value,
            })
        });
    }
    crossing
}
