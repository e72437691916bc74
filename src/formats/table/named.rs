//! The column that the user asks for, by its heading or its number.

use super::cell::{any_length, is_heading, is_number};
use super::sheet::{Row, Sheet};
use super::split::Separator;
use crate::error::{Error, Result, quoted};
use crate::formats::values::joined;

/// The column that the user names, counted from 0.
pub(super) fn column(sheet: &Sheet, name: &str) -> Result<usize> {
    let name = name.trim();
    let width = sheet
        .rows
        .iter()
        .map(|row| row.cells.len())
        .max()
        .unwrap_or(0);
    if is_number(name) {
        return name
            .parse::<usize>()
            .ok()
            .filter(|number| (1..=width).contains(number))
            .map(|number| number - 1)
            .ok_or_else(|| {
                Error::input(
                    format!("there is no column {}", quoted(name)),
                    format!("count the columns from 1 to {width}"),
                )
            });
    }
    let lower = name.to_lowercase();
    let is_named = |cell: &str| !cell.is_empty() && cell.to_lowercase() == lower;
    if width > 1
        && sheet
            .rows
            .iter()
            .filter(|row| row.cells.len() > 1)
            .all(|row| is_named(row.text))
    {
        return Ok(0);
    }
    // Of titles that mention the name, the one nearest to the words is the header.
    let holds_word = |row: &&Row| {
        row.cells
            .iter()
            .any(|cell| any_length(cell) > 0 && !is_heading(cell))
    };
    let mentions = |row: &&Row| row.cells.iter().any(|cell| is_named(cell));
    let first = sheet
        .rows
        .iter()
        .chain(&sheet.comments)
        .find(mentions)
        .ok_or_else(|| no_such_column(sheet, name))?;
    let next = sheet
        .rows
        .iter()
        .filter(|row| row.line > first.line && !mentions(row))
        .find(holds_word);
    let above = sheet
        .rows
        .iter()
        .filter(|row| next.is_some_and(|next| row.line < next.line));
    let header = above.filter(mentions).last().unwrap_or(first);
    let mut found: Vec<usize> = (0..header.cells.len())
        .filter(|&column| is_named(header.cell(column)))
        .collect();
    if found.iter().any(|&column| header.cell(column) == name) {
        found.retain(|&column| header.cell(column) == name);
    }
    let unclear =
        |cause: String| Err(Error::input(cause, "give the column's number").at_line(header.line));
    let [column] = found[..] else {
        return unclear(format!(
            "{} columns are named {}",
            found.len(),
            quoted(name)
        ));
    };
    let Some(next) = next else { return Ok(column) };
    // R gives the column of row names no heading.
    if next.cells.len() == header.cells.len() + 1 && next.cell(0) == "1" {
        return Ok(column + 1);
    }
    if sheet.separator == Separator::Loose && next.cells.len() != header.cells.len() {
        return unclear(format!(
            "the header has {} cells, but line {} has {}",
            header.cells.len(),
            next.line,
            next.cells.len()
        ));
    }
    Ok(column)
}

fn no_such_column(sheet: &Sheet, name: &str) -> Error {
    let holds_word = |row: &Row| {
        row.cells
            .iter()
            .any(|cell| any_length(cell) > 1 && !is_heading(cell))
    };
    let fix = match sheet.rows.iter().take_while(|row| !holds_word(row)).last() {
        Some(header) => {
            let headings = header
                .cells
                .iter()
                .filter(|cell| !cell.is_empty())
                .take(40)
                .map(|cell| quoted(cell));
            format!("give a number from 1, or one of {}", joined(headings, ", "))
        }
        None => "the table has no header, so give the column's number, from 1".to_owned(),
    };
    Error::input(format!("there is no column {}", quoted(name)), fix)
}
