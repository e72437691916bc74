//! The lists of an alist file, and the checks that they agree.

use super::options::Coefficients;
use crate::error::{Error, Result, check_range, quoted};
use crate::formats::tokens::Tokens;
use crate::outer::{Entry, Field, ParityCheck, transpose};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    MacKay,
    RowsOnly,
    Blocks,
}

/// One row or column as the file gives it.
pub(super) struct List {
    line: usize,
    /// The index from 0, and the coefficient as written.
    pub entries: Vec<(usize, usize)>,
}

pub(super) struct Lists {
    pub dialect: Dialect,
    pub rows: Vec<List>,
    /// Empty unless the dialect lists them.
    columns: Vec<List>,
    column_weights: Vec<usize>,
}

impl Lists {
    /// Reads all that follows the header.
    pub fn read(tokens: &mut Tokens, length: usize, checks: usize, field: Field) -> Result<Self> {
        let mut dialect = if tokens.on_this_line() == length && length != 2 {
            Dialect::RowsOnly
        } else {
            Dialect::MacKay
        };
        let mut largest = [0, 0];
        if dialect == Dialect::MacKay {
            largest = [
                tokens.number("the largest weights")?,
                tokens.number("the largest weights")?,
            ];
        }
        let column_weights = weights(tokens, length, checks, "the column weights")?;
        let row_weights = weights(tokens, checks, length, "the row weights")?;
        let (by_column, by_row): (usize, usize) =
            (column_weights.iter().sum(), row_weights.iter().sum());
        ParityCheck::check_entries(by_column).map_err(|error| error.at_line(tokens.line()))?;
        if by_column != by_row {
            let cause = format!(
                "the row and column lists disagree: the column weights add up to {by_column}, the row weights to {by_row}"
            );
            return Err(Error::input(cause, "correct the weights").at_line(tokens.line()));
        }

        let first_weight = if dialect == Dialect::MacKay {
            largest[0]
        } else {
            row_weights[0]
        };
        // A binary file may spell out its ones, which shows as lines twice as long as the weight.
        let valued = field.size() > 2
            || tokens.on_this_line() > first_weight
                && tokens.on_this_line() == first_weight.saturating_mul(2);
        if dialect == Dialect::RowsOnly
            && field.size() > 2
            && tokens.on_this_line() == row_weights[0]
        {
            dialect = Dialect::Blocks;
        }
        let (columns, rows) = match dialect {
            Dialect::MacKay => (
                lists(tokens, &column_weights, valued, "the column lists")?,
                lists(tokens, &row_weights, valued, "the row lists")?,
            ),
            Dialect::RowsOnly => (
                Vec::new(),
                lists(tokens, &row_weights, valued, "the row lists")?,
            ),
            Dialect::Blocks => (Vec::new(), blocks(tokens, &row_weights)?),
        };
        if tokens.peek().is_some() {
            let cause = format!(
                "{} follows the last row list",
                quoted(tokens.word("the end")?)
            );
            return Err(
                Error::input(cause, "remove it, or correct the header and the weights")
                    .at_line(tokens.line()),
            );
        }
        Ok(Self {
            dialect,
            rows,
            columns,
            column_weights,
        })
    }

    /// The rows of the matrix, once they are checked against the columns.
    pub fn resolve(&self, form: Coefficients, field: Field) -> Result<Vec<Vec<Entry>>> {
        let offset = usize::from(self.dialect == Dialect::Blocks || form == Coefficients::Elements);
        let elements: Vec<u8> = match form {
            Coefficients::Elements => (1..field.size()).map(|element| element as u8).collect(),
            Coefficients::Exponents => field.powers().collect(),
        };
        let resolve = |lists: &[List], length: usize, kind: &str| -> Result<Vec<Vec<Entry>>> {
            let entry = |&(index, written): &(usize, usize)| match elements
                .get(written.wrapping_sub(offset))
            {
                Some(&value) => Ok(Entry { index, value }),
                None => Err(Error::input(
                    format!("the coefficient {written} is out of range for {field}"),
                    format!(
                        "use {offset} to {}, or check q in the header and --coefficients",
                        elements.len() + offset - 1
                    ),
                )),
            };
            let resolve_list = |list: &List| {
                let mut entries = list.entries.iter().map(entry).collect::<Result<Vec<_>>>()?;
                ParityCheck::check_line(field, length, &mut entries).map(|()| entries)
            };
            (1..)
                .zip(lists)
                .map(|(number, list)| {
                    resolve_list(list)
                        .map_err(|error| error.about(format!("{kind} {number}")).at_line(list.line))
                })
                .collect()
        };
        let listed = resolve(&self.columns, self.rows.len(), "column")?;
        let rows = resolve(&self.rows, self.column_weights.len(), "row")?;
        let implied = transpose(&rows, self.column_weights.len());
        let differs = |&column: &usize| {
            implied[column].len() != self.column_weights[column]
                || listed
                    .get(column)
                    .is_some_and(|listed| *listed != implied[column])
        };
        match (0..implied.len()).find(differs) {
            Some(column) => Err(Error::input(
                format!(
                    "the row and column lists disagree about column {}",
                    column + 1
                ),
                "make the rows that name this column match its own list and weight",
            )
            .at_line(self.columns.get(column).map(|list| list.line))),
            None => Ok(rows),
        }
    }
}

fn weights(tokens: &mut Tokens, count: usize, most: usize, place: &str) -> Result<Vec<usize>> {
    let weight = |_| {
        let weight = tokens.number(place)?;
        check_range("a weight", weight, 0..=most)
            .map(|()| weight)
            .map_err(|error| error.at_line(tokens.line()))
    };
    (0..count).map(weight).collect()
}

/// Lists of indices from 1, each followed by its coefficient if `valued`, and by any zero padding.
fn lists(tokens: &mut Tokens, weights: &[usize], valued: bool, place: &str) -> Result<Vec<List>> {
    let list = |&weight: &usize| {
        let mut entries = Vec::new();
        for _ in 0..weight {
            let index = tokens
                .number::<usize>(place)?
                .checked_sub(1)
                .ok_or_else(|| {
                    Error::input(
                        format!("index 0 is out of range in {place}"),
                        "count from 1, and list as many entries as the weight says",
                    )
                    .at_line(tokens.line())
                })?;
            entries.push((index, if valued { tokens.number(place)? } else { 1 }));
        }
        let line = tokens.line();
        while tokens.peek() == Some("0") {
            tokens.word(place)?;
        }
        Ok(List { line, entries })
    };
    weights.iter().map(list).collect()
}

/// All indices, from 0, and then all coefficients.
fn blocks(tokens: &mut Tokens, weights: &[usize]) -> Result<Vec<List>> {
    let mut rows = Vec::new();
    for &weight in weights {
        let entries = (0..weight)
            .map(|_| Ok((tokens.number("the indices")?, 0)))
            .collect::<Result<_>>()?;
        rows.push(List {
            line: tokens.line(),
            entries,
        });
    }
    for entry in rows.iter_mut().flat_map(|row| &mut row.entries) {
        entry.1 = tokens.number("the coefficients")?;
    }
    Ok(rows)
}
