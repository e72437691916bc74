//! AFF3CT's quasi-cyclic format: `columns rows Z`, a table of shifts, and an optional puncturing pattern.
//!
//! A shift s stands for the Z x Z block whose row k has its one in column k + s modulo Z; -1 for a block of zeros.

use super::entries::{Entries, too_few};
use super::{Parsed, Reader};
use crate::error::{Result, refuse};
use crate::formats::file::Tokens;

pub(super) fn read(text: &str, reader: Reader) -> Parsed {
    let mut notes = Vec::new();
    let entries = Tokens::new(text).located(|tokens| expand(tokens, reader, &mut notes))?;
    Ok(entries.finish()?.after(notes))
}

fn expand(tokens: &mut Tokens, reader: Reader, notes: &mut Vec<String>) -> Result<Entries> {
    if tokens.on_this_line() != 3 {
        return refuse("this is not a .qc header", "start with `columns rows Z`");
    }
    let columns: usize = tokens.number("the header")?;
    let rows: usize = tokens.number("the header")?;
    let z = tokens.number("the header")?;
    let mut entries = Entries::of_shape(reader, rows.saturating_mul(z), columns.saturating_mul(z))?;
    let mut wraps = false;
    for row in 0..rows {
        let width = tokens.on_this_line();
        if width != columns {
            tokens
                .next()
                .ok_or_else(|| too_few(row, rows, "rows of shifts"))?;
            return refuse(
                format!("the row has {width} shifts, but the .qc header says {columns}"),
                "give one shift for each block, and -1 for a block of zeros",
            );
        }
        for column in 0..columns {
            let shift: isize = tokens.number("the shifts")?;
            if shift < -1 {
                return refuse(
                    format!("the shift {shift} is out of range"),
                    "use 0 to Z - 1, or -1 for a block of zeros",
                );
            }
            let Ok(shift) = usize::try_from(shift) else {
                continue;
            };
            wraps |= shift >= z;
            for k in 0..z {
                entries.push(row * z + k, column * z + (k + shift) % z, 1.0)?;
            }
        }
    }
    if wraps {
        notes.push(format!(
            "some shifts are Z = {z} or more, and were taken modulo Z"
        ));
    }
    if tokens.peek().is_some() {
        let Some(blocks) = punctured_blocks(tokens, columns) else {
            return refuse(
                format!(
                    "the {rows} row(s) of shifts are followed by something other than a puncturing pattern"
                ),
                "remove it, or correct the .qc header `columns rows Z`",
            );
        };
        notes.push(format!(
            "line {} is a puncturing pattern, which is not applied: the {} symbols that it drops are sent too",
            tokens.line,
            blocks * z
        ));
    }
    Ok(entries)
}

/// Counts the zeros, if all that is left is a line with 0 or 1 for each column of blocks.
fn punctured_blocks(tokens: &mut Tokens, columns: usize) -> Option<usize> {
    let width = tokens.on_this_line();
    let mut punctured = 0;
    for sent in tokens.take(width) {
        if width != columns || !matches!(sent, "0" | "1") {
            return None;
        }
        punctured += usize::from(sent == "0");
    }
    tokens.next().is_none().then_some(punctured)
}
