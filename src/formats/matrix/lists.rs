//! The lists of an alist file, and the checks that they agree.

use super::{Coefficients, Reader};
use crate::error::{Error, Result, check_range, quoted, refuse};
use crate::formats::file::Tokens;
use crate::key::Key;
use crate::outer::{Entry, Field, ParityCheck, transpose};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    MacKay,
    RowsOnly,
    Blocks,
}

/// One row or column as the file gives it.
#[derive(Default)]
pub(super) struct AdjacencyList {
    line: usize,
    /// Counted from 0.
    indices: Vec<usize>,
    /// As they are written.
    pub coefficients: Vec<usize>,
}

pub(super) struct Alist {
    pub dialect: Dialect,
    pub field: Field,
    pub rows: Vec<AdjacencyList>,
    /// Empty unless the dialect lists them.
    columns: Vec<AdjacencyList>,
    pub column_weights: Vec<usize>,
}

impl Alist {
    pub fn read(tokens: &mut Tokens, reader: Reader) -> Result<Self> {
        let header = tokens.on_this_line();
        let length = tokens.number("the header")?;
        let checks = tokens.number("the header")?;
        let size = match header {
            2 => 2,
            3 => tokens.number("the header")?,
            _ => {
                return refuse(
                    "this is not an alist header",
                    "start with `N M`, or `N M q` for a q-ary matrix",
                );
            }
        };
        let field = Field::new(size).map_err(|error| error.about("the alist header `N M q`"))?;
        reader.check_shape(checks, length)?;

        let mut dialect = Dialect::RowsOnly;
        let mut heaviest_column = None;
        if tokens.on_this_line() != length || length == 2 {
            dialect = Dialect::MacKay;
            heaviest_column = Some(tokens.number("the largest weights")?);
            tokens.number::<usize>("the largest weights")?;
        }
        let column_weights = weights(tokens, length, checks, "the column weights")?;
        let row_weights = weights(tokens, checks, length, "the row weights")?;
        let by_column = column_weights.iter().sum();
        let by_row: usize = row_weights.iter().sum();
        ParityCheck::check_entries(by_column)?;
        if by_column != by_row {
            return refuse(
                format!(
                    "the row and column lists disagree: the column weights add up to {by_column}, the row weights to {by_row}"
                ),
                "correct the weights",
            );
        }

        let width = tokens.on_this_line();
        let first_weight = heaviest_column.unwrap_or(row_weights[0]);
        // A binary file may spell out its ones, which shows as lines twice as long as the weight.
        let valued = size > 2 || width > 0 && width == first_weight.saturating_mul(2);
        let mut columns = Vec::new();
        if dialect == Dialect::MacKay {
            columns = lists(tokens, &column_weights, valued, "the column lists")?;
        }
        let rows = if dialect == Dialect::RowsOnly && size > 2 && width == first_weight {
            dialect = Dialect::Blocks;
            blocks(tokens, &row_weights)?
        } else {
            lists(tokens, &row_weights, valued, "the row lists")?
        };
        if let Some(surplus) = tokens.next() {
            return refuse(
                format!("{} follows the last row list", quoted(surplus)),
                "remove it, or correct the header and the weights",
            );
        }
        Ok(Self {
            dialect,
            field,
            rows,
            columns,
            column_weights,
        })
    }

    /// The rows of the matrix, once they are checked against the columns.
    pub fn checked_rows(&self, form: Coefficients) -> Result<Vec<Vec<Entry>>> {
        let length = self.column_weights.len();
        let listed = self.resolve(&self.columns, "column", self.rows.len(), form)?;
        let rows = self.resolve(&self.rows, "row", length, form)?;
        for (column, implied) in transpose(&rows, length).iter().enumerate() {
            if implied.len() != self.column_weights[column]
                || listed.get(column).is_some_and(|listed| listed != implied)
            {
                return Err(Error::input(
                    format!(
                        "the row and column lists disagree about column {}",
                        column + 1
                    ),
                    "make the rows that name this column match its own list and weight",
                )
                .at_line(self.columns.get(column).map(|list| list.line)));
            }
        }
        Ok(rows)
    }

    /// Turns the coefficients of rows or columns, which have `length` places, into field elements.
    fn resolve(
        &self,
        lists: &[AdjacencyList],
        kind: &str,
        length: usize,
        form: Coefficients,
    ) -> Result<Vec<Vec<Entry>>> {
        let field = self.field;
        let least = usize::from(self.dialect == Dialect::Blocks || form == Coefficients::Elements);
        let elements: Vec<u8> = match form {
            Coefficients::Elements => (1..=u8::MAX).take(field.size() - 1).collect(),
            Coefficients::Exponents => field.powers().collect(),
        };
        let mut resolved = Vec::new();
        for (number, list) in (1..).zip(lists) {
            let locate = |error: Error| error.about(format!("{kind} {number}")).at_line(list.line);
            let mut entries = Vec::new();
            for (&index, written) in list.indices.iter().zip(&list.coefficients) {
                let Some(&value) = elements.get(written.wrapping_sub(least)) else {
                    return Err(locate(Error::input(
                        format!("the coefficient {written} is out of range for {field}"),
                        format!(
                            "use {least} to {}, or check q in the header and {}",
                            elements.len() + least - 1,
                            Key("coefficients")
                        ),
                    )));
                };
                entries.push(Entry { index, value });
            }
            ParityCheck::check_line(field, length, &mut entries).map_err(locate)?;
            resolved.push(entries);
        }
        Ok(resolved)
    }
}

fn weights(tokens: &mut Tokens, count: usize, most: usize, place: &str) -> Result<Vec<usize>> {
    let mut weights = Vec::new();
    for _ in 0..count {
        let weight = tokens.number(place)?;
        check_range("a weight", weight, 0..=most)?;
        weights.push(weight);
    }
    Ok(weights)
}

/// Lists of indices from 1, each followed by its coefficient if `valued`, and by any zero padding.
fn lists(
    tokens: &mut Tokens,
    weights: &[usize],
    valued: bool,
    place: &str,
) -> Result<Vec<AdjacencyList>> {
    let mut lists = Vec::new();
    for &weight in weights {
        let mut list = AdjacencyList::default();
        for _ in 0..weight {
            let index: usize = tokens.number(place)?;
            if index == 0 {
                return refuse(
                    format!("index 0 is out of range in {place}"),
                    "count from 1, and list as many entries as the weight says",
                );
            }
            list.indices.push(index - 1);
            list.coefficients
                .push(if valued { tokens.number(place)? } else { 1 });
        }
        list.line = tokens.line;
        lists.push(list);
        while tokens.peek() == Some("0") {
            tokens.next();
        }
    }
    Ok(lists)
}

/// All indices, from 0, and then all coefficients.
fn blocks(tokens: &mut Tokens, weights: &[usize]) -> Result<Vec<AdjacencyList>> {
    let mut rows = Vec::new();
    for &weight in weights {
        let mut row = AdjacencyList::default();
        for _ in 0..weight {
            row.indices.push(tokens.number("the indices")?);
        }
        row.line = tokens.line;
        rows.push(row);
    }
    for row in &mut rows {
        for _ in &row.indices {
            row.coefficients.push(tokens.number("the coefficients")?);
        }
    }
    Ok(rows)
}
