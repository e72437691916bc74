//! A systematic encoder: the parity-check matrix in echelon form, solved by substitution.
//!
//! Pivots are taken from the right, so the message comes first wherever the matrix allows. Which row serves as a
//! pivot changes neither the pivot columns nor a codeword, so it is the shortest. Rows stay sparse until they fill in.

use super::ParityCheck;
use super::dense::DenseEchelon;
use super::matrix::{BUILDING, MAX_DENSE, SparseRow, Term};
use crate::deadline::Deadline;
use crate::error::{Result, refuse};
use crate::outer::Field;

/// The most terms that sparse elimination writes, which bounds its time and its memory.
const MAX_WRITTEN: usize = 1 << 25;

#[derive(Debug)]
pub(super) struct SystematicEncoder {
    /// The columns without a pivot, which carry the message.
    pub message_positions: Vec<usize>,
    /// Rows that end in their pivot, a 1, in falling order of pivot.
    sparse: Vec<SparseRow>,
    /// The rows whose pivots are to the left of all those.
    dense: DenseEchelon,
}

impl SystematicEncoder {
    pub fn new(matrix: &ParityCheck, deadline: Deadline) -> Result<Self> {
        let mut elimination = Elimination::new(matrix);
        let mut sparse = Vec::new();
        let mut is_parity = vec![false; matrix.length()];
        while !elimination.ending_at.is_empty() && !elimination.has_filled_in()? {
            deadline.check(BUILDING)?;
            if let Some(row) = elimination.clear_last_column() {
                is_parity[elimination.ending_at.len()] = true;
                sparse.push(row);
            }
        }
        let dense = DenseEchelon::new(matrix.field(), elimination.ending_at, deadline)?;
        for pivot in &dense.pivots {
            is_parity[pivot.column] = true;
        }
        let message_positions = (0..matrix.length())
            .filter(|&column| !is_parity[column])
            .collect();
        Ok(Self {
            message_positions,
            sparse,
            dense,
        })
    }

    /// Encodes a message of the right length whose symbols are in the field of `matrix`.
    pub fn encode(&self, matrix: &ParityCheck, message: &[u8]) -> Vec<u8> {
        let mut word = vec![0; matrix.length()];
        for (&position, &symbol) in self.message_positions.iter().zip(message) {
            word[position] = symbol;
        }
        self.dense.solve(&mut word);
        let products = matrix.field().products();
        let bits = matrix.field().bits();
        for row in self.sparse.iter().rev() {
            // The pivot's own symbol is still zero.
            let mut sum = 0;
            let mut column = 0;
            for term in row {
                column = usize::from(term.column);
                sum ^= products[usize::from(term.value) << bits | usize::from(word[column])];
            }
            word[column] = sum;
        }
        word
    }
}

/// The rows that have no pivot yet.
struct Elimination {
    field: Field,
    /// For each column still to be cleared, the rows whose last term is in it.
    ending_at: Vec<Vec<SparseRow>>,
    rows: usize,
    written: usize,
}

impl Elimination {
    fn new(matrix: &ParityCheck) -> Self {
        let mut elimination = Self {
            field: matrix.field(),
            ending_at: vec![Vec::new(); matrix.length()],
            rows: 0,
            written: 0,
        };
        for row in matrix.rows() {
            let terms = row.iter().map(|entry| Term {
                column: entry.index as u16,
                value: entry.value,
            });
            elimination.add(terms.collect());
        }
        elimination
    }

    /// Takes a row, unless it is zero.
    fn add(&mut self, row: SparseRow) {
        if let Some(last) = row.last() {
            self.rows += 1;
            self.written += row.len();
            self.ending_at[usize::from(last.column)].push(row);
        }
    }

    /// Whether the rest is better done on dense rows. Fails if it can be done neither way.
    fn has_filled_in(&self) -> Result<bool> {
        let columns = self.ending_at.len();
        let rows = &self.ending_at[columns - 1];
        if rows.len() < 2 {
            return Ok(false);
        }
        let shortest = rows.iter().map(Vec::len).min().unwrap_or(0);
        let to_write: usize = rows.iter().map(|row| row.len() + shortest).sum();
        let spent = self.written + to_write > MAX_WRITTEN;
        if self.rows <= MAX_DENSE / columns {
            // A term costs about as much as 256 bits of a dense row.
            return Ok(spent || shortest > 16 + columns * self.field.bits() / 256);
        }
        if spent {
            let cause = format!(
                "deriving the encoder fills in {} rows of {columns} columns, and the limit on rows times columns \
                 is {MAX_DENSE}",
                self.rows
            );
            let fix = "use a shorter code, or put the parity columns last, as a lower triangle or staircase";
            return refuse(cause, fix);
        }
        Ok(false)
    }

    /// Takes the pivot row of the last column, if it has one, and clears the column from the other rows.
    fn clear_last_column(&mut self) -> Option<SparseRow> {
        let mut rows = self.ending_at.pop()?;
        self.rows -= rows.len();
        let shortest = (0..rows.len()).min_by_key(|&row| rows[row].len())?;
        let mut pivot = rows.swap_remove(shortest);
        let inverse = self.field.inverse(pivot.last()?.value);
        let normalised = self.field.multiples(inverse);
        for term in &mut pivot {
            term.value = normalised[usize::from(term.value)];
        }
        for row in rows {
            let multiples = self.field.multiples(row.last()?.value);
            self.add(sum(&row, &pivot, multiples));
        }
        Some(pivot)
    }
}

/// `row` plus a multiple of `pivot`, which ends in the same column.
fn sum(row: &[Term], pivot: &[Term], multiples: &[u8]) -> SparseRow {
    let mut sum = Vec::with_capacity(row.len() + pivot.len() - 2);
    let mut next = 0;
    for term in pivot {
        while row[next].column < term.column {
            sum.push(row[next]);
            next += 1;
        }
        let mut value = multiples[usize::from(term.value)];
        if row[next].column == term.column {
            value ^= row[next].value;
            next += 1;
        }
        if value != 0 {
            sum.push(Term { value, ..*term });
        }
    }
    sum
}
