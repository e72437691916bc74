//! AFF3CT's quasi-cyclic format: `columns rows Z`, a table of shifts, and an optional puncturing pattern.
//!
//! A shift s stands for the Z x Z block whose row k has its one in column k + s modulo Z; -1 for a block of zeros.

use super::entries::{Entries, Place, truncated};
use super::options::Options;
use crate::error::{Error, Result};
use crate::formats::Noted;
use crate::formats::tokens::Tokens;
use crate::outer::ParityCheck;

pub(super) fn read(text: &str, options: Options) -> Result<Noted<ParityCheck>> {
    let mut tokens = Tokens::new(text);
    if tokens.on_this_line() != 3 {
        return Err(Error::input(
            "this is not a .qc header",
            "start with `columns rows Z`",
        ));
    }
    let columns: usize = tokens.number("the header")?;
    let rows: usize = tokens.number("the header")?;
    let z: usize = tokens.number("the header")?;
    options
        .check_shape(rows.saturating_mul(z), columns.saturating_mul(z))
        .map_err(|error| error.at_line(tokens.line()))?;

    let mut entries = Entries::new(options);
    let mut wraps = false;
    for row in 0..rows {
        if tokens.peek().is_none() {
            return Err(truncated(row, rows, "rows of shifts").at_line(tokens.line()));
        }
        for (column, shift) in shifts(&mut tokens, columns)?.into_iter().enumerate() {
            let Some(shift) = shift else { continue };
            wraps |= shift >= z;
            for k in 0..z {
                let column = column * z + (k + shift % z) % z;
                entries.push(
                    Place {
                        row: row * z + k,
                        column,
                        line: Some(tokens.line()),
                    },
                    1.0,
                )?;
            }
        }
    }
    let punctured = punctured_blocks(&mut tokens, columns, rows)?;

    let mut matrix = entries.finish(rows * z, columns * z)?;
    if wraps {
        matrix.notes.push(format!(
            "some shifts are Z = {z} or more, and were taken modulo Z"
        ));
    }
    if let Some(blocks) = punctured {
        matrix.notes.push(format!(
            "line {} is a puncturing pattern, which is not applied: the {} symbols that it drops are sent too",
            tokens.line(),
            blocks * z
        ));
    }
    Ok(matrix)
}

/// One line of the table, with `None` for a block of zeros.
fn shifts(tokens: &mut Tokens, columns: usize) -> Result<Vec<Option<usize>>> {
    let width = tokens.on_this_line();
    if width != columns {
        tokens.word("the shifts")?;
        let cause = format!("the row has {width} shifts, but the .qc header says {columns}");
        return Err(Error::input(
            cause,
            "give one shift for each block, and -1 for a block of zeros",
        )
        .at_line(tokens.line()));
    }
    let mut shifts = Vec::new();
    for _ in 0..columns {
        let shift: isize = tokens.number("the shifts")?;
        if shift < -1 {
            let cause = format!("the shift {shift} is out of range");
            return Err(
                Error::input(cause, "use 0 to Z - 1, or -1 for a block of zeros")
                    .at_line(tokens.line()),
            );
        }
        shifts.push(usize::try_from(shift).ok());
    }
    Ok(shifts)
}

/// Reads what follows the table: nothing, or a pattern with a 0 for each column of blocks that is not sent.
fn punctured_blocks(tokens: &mut Tokens, columns: usize, rows: usize) -> Result<Option<usize>> {
    if tokens.peek().is_none() {
        return Ok(None);
    }
    let surplus = |tokens: &Tokens| {
        let cause = format!(
            "the {rows} row(s) of shifts are followed by something other than a puncturing pattern"
        );
        Error::input(
            cause,
            "remove it, or correct the .qc header `columns rows Z`",
        )
        .at_line(tokens.line())
    };
    let width = tokens.on_this_line();
    let mut punctured = 0;
    for _ in 0..width {
        match tokens.word("the puncturing pattern")? {
            "0" if width == columns => punctured += 1,
            "1" if width == columns => {}
            _ => return Err(surplus(tokens)),
        }
    }
    match tokens.word("the end") {
        Ok(_) => Err(surplus(tokens)),
        Err(_) => Ok(Some(punctured)),
    }
}
