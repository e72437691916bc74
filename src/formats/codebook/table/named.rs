//! The column that the user asks for, by its heading or its number.

use super::cell::{any_length, is_heading, is_number};
use super::separator::Separator;
use super::sheet::{Sheet, SheetRow};
use crate::error::{Result, quoted, refuse};
use crate::formats::file::refuse_at;
use crate::formats::values::joined;

/// The column that the user names, counted from 0.
pub(super) fn column(sheet: &Sheet, name: &str) -> Result<usize> {
    let rows = &sheet.rows;
    let shown = quoted(name);
    let missing = |fix| refuse(format!("there is no column {shown}"), fix);
    let width = rows.iter().map(SheetRow::width).max().unwrap_or(0);
    if is_number(name) {
        return match name.parse() {
            Ok(number) if (1..=width).contains(&number) => Ok(number - 1),
            _ => missing(format!("count the columns from 1 to {width}")),
        };
    }
    let lower = name.to_lowercase();
    let is_named = |cell: &str| !cell.is_empty() && cell.to_lowercase() == lower;
    // The heading of a bare list may have been split at its spaces.
    if width > 1 && rows.iter().all(|row| row.width() < 2 || is_named(row.text)) {
        return Ok(0);
    }
    let holds_word =
        |row: &SheetRow, least| row.has(|cell| any_length(cell) >= least && !is_heading(cell));
    let Some(mut header) = rows
        .iter()
        .chain(&sheet.comments)
        .find(|row| row.has(is_named))
    else {
        return missing(
            match rows.iter().take_while(|row| !holds_word(row, 2)).last() {
                Some(header) => {
                    let headings = header
                        .iter()
                        .filter(|cell| !cell.is_empty())
                        .take(40)
                        .map(quoted);
                    format!("give a number from 1, or one of {}", joined(headings, ", "))
                }
                None => "the table has no header, so give the column's number, from 1".to_owned(),
            },
        );
    };
    // Of titles that mention the name, the one nearest to the words is the header.
    let next = rows
        .iter()
        .find(|row| row.line > header.line && !row.has(is_named) && holds_word(row, 1));
    if let Some(next) = next {
        header = rows
            .iter()
            .rfind(|row| row.line < next.line && row.has(is_named))
            .unwrap_or(header);
    }
    // The letter case counts only if some heading has it right.
    let exact = header.cells.contains(&name);
    let is_meant = |cell| is_named(cell) && (!exact || cell == name);
    let found: Vec<usize> = (0..header.width())
        .filter(|&column| is_meant(header.cell(column)))
        .collect();
    let cause = match (&found[..], next) {
        // R gives the column of row names no heading.
        ([column], Some(next)) if next.width() == header.width() + 1 && next.cell(0) == "1" => {
            return Ok(column + 1);
        }
        ([_], Some(next))
            if sheet.separator == Separator::Loose && next.width() != header.width() =>
        {
            format!(
                "the header has {} cells, but line {} has {}",
                header.width(),
                next.line,
                next.width()
            )
        }
        ([column], _) => return Ok(*column),
        _ => format!("{} columns are named {shown}", found.len()),
    };
    refuse_at(header.line, cause, "give the column's number")
}
