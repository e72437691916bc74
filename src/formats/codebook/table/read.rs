//! The readings of a table that are tried, in their order.

use super::arrange::{self, Arrangement};
use super::body::TableBody;
use super::cell::Signs::{Bases, Bits, Digits};
use super::cell::{any_length, is_scientific};
use super::columns::{WordColumns, signs};
use super::printed::{data_section, is_r_vector, nested_arrays, r_vectors};
use super::separator::Separator;
use super::sheet::{Sheet, SheetRow, counts_up};
use super::{gather, named, zeros};
use crate::code::TvbCode;
use crate::error::{Error, Result, quoted};
use crate::formats::Noted;
use crate::formats::codebook::{Import, assemble};
use crate::formats::file::with_advice;
use crate::key::Key;

pub(super) fn code(mut text: &str, import: &Import) -> Result<Noted<TvbCode>> {
    if is_r_vector(text) {
        return read_sheet(&mut r_vectors(text)?, import);
    }
    if let Some(mut sheet) = nested_arrays(text)? {
        return read_sheet(&mut sheet, import);
    }
    let mut notes = Vec::new();
    let mut first_line = 1;
    if let Some(section) = data_section(text) {
        text = section.text;
        first_line = section.first_line;
        notes.push(format!(
            "only the section {} of the sample sheet was read",
            quoted(section.title)
        ));
    }
    let mut sheet = Sheet::split(text, first_line, Separator::of(text))?;
    let code = read_sheet(&mut sheet, import).or_else(|error| {
        if import.column.is_some() {
            Err(error)
        } else if sheet.separator == Separator::Loose {
            with_spaced_names(sheet, import).ok_or(error)
        } else {
            // Two sheets of the largest size would double the memory.
            drop(sheet);
            with_mixed_separators(text, first_line, import).ok_or(error)
        }
    })?;
    Ok(code.after(notes))
}

/// Reads a table with spaces both between its cells and in its names, whose words line up only from the right.
fn with_spaced_names(mut sheet: Sheet, import: &Import) -> Option<Noted<TvbCode>> {
    let columns = WordColumns::find(&sheet, signs(&sheet)).filter(|columns| columns.n > 1)?;
    let first_word = |row: &SheetRow| row.iter().position(|cell| columns.fit(cell));
    let least = sheet
        .rows
        .iter()
        .filter_map(first_word)
        .min()
        .filter(|&least| least > 0)?;
    let width = sheet
        .rows
        .iter()
        .find(|row| first_word(row) == Some(least))?
        .width();
    for row in &mut sheet.rows {
        if let Some(first) = first_word(row)
            && row.width() - first == width - least
        {
            row.cells.drain(least..first);
        }
    }
    read_sheet(&mut sheet, import).ok()
}

/// Reads a table that was lined up by eye, if its rows then all have the same cells.
fn with_mixed_separators(text: &str, first_line: usize, import: &Import) -> Option<Noted<TvbCode>> {
    let sheet = Sheet::split(text, first_line, Separator::Loose).ok()?;
    let body = TableBody::find(&sheet, signs(&sheet))?;
    let columns = &body.columns;
    // With more labels than one before the words, a cell that was refused could pass for one of them.
    let is_bare = columns.words.len() + usize::from(!columns.has(0)) == columns.width;
    // A first row that was refused could pass for a title.
    let skips_word = body
        .above
        .iter()
        .any(|row| row.has(|cell| columns.fit(cell)));
    if !is_bare || skips_word || body.unlabelled().any(|row| row.width() != columns.width) {
        return None;
    }
    read_body(&sheet, &body, import).ok()
}

/// Reads bits or bases, or failing that the digits 0 to 3.
fn read_sheet(sheet: &mut Sheet, import: &Import) -> Result<Noted<TvbCode>> {
    if let Some(name) = &import.column {
        sheet.only = Some(named::column(sheet, name.trim())?);
    }
    let signs = signs(sheet);
    let read = match TableBody::find(sheet, signs) {
        Some(body) => read_body(sheet, &body, import),
        None => Err(no_words(sheet, sheet.only)),
    };
    let has_bases = || {
        sheet
            .rows
            .iter()
            .any(|row| row.has(|cell| Bases.length(cell) > 3))
    };
    if read.is_err()
        && let Some(body) = TableBody::find(sheet, Digits)
        && is_quaternary(&body)
        && (signs == Bits || body.columns.n > 3 && !has_bases())
    {
        let mut code = read_body(sheet, &body, import)?;
        code.notes.push(
            "the words have digits above 1, so 0 to 3 are taken as the letters A, C, G and T"
                .to_owned(),
        );
        return Ok(code);
    }
    read
}

/// Whether 2 and 3 are too common in the words to be typing errors.
fn is_quaternary(body: &TableBody) -> bool {
    let TableBody { columns, rows, .. } = body;
    let is_high = |cell: &str| Digits.spell(cell) && cell.contains(['2', '3']);
    let high = rows
        .iter()
        .filter(|row| columns.of(row).any(is_high))
        .count();
    // Row numbers are no words.
    let is_index = counts_up(rows.iter().map(|row| row.cell(columns.words[0])));
    let is_numbered_bits = is_index && !rows.iter().any(|row| columns.of(row).skip(1).any(is_high));
    high > 1 && 3 * high >= rows.len() && !is_numbered_bits && (columns.spelt || columns.n > 1)
}

fn read_body(sheet: &Sheet, body: &TableBody, import: &Import) -> Result<Noted<TvbCode>> {
    if body.rows.is_empty() {
        return Err(no_words(sheet, None));
    }
    let mut notes = Vec::from_iter(body.note());
    // A row may be named `#3`.
    if let Some(row) = sheet.comments.iter().find(|row| body.columns.fit_row(row)) {
        notes.push(format!(
            "comments that look like rows of words, first on line {}, were skipped",
            row.line
        ));
    }
    let rows = gather::words(body, import, &mut notes)?;
    let Arrangement {
        mut lists,
        otherwise,
    } = arrange::lists(rows, body, import, &mut notes)?;
    let advice = otherwise
        .as_ref()
        .map_or(String::new(), |otherwise| format!(" ({otherwise})"));
    let value = zeros::restore(&mut lists, import.n, &mut notes)
        .and_then(|()| assemble::code_with_uracil(lists, &mut notes))
        .map_err(|error| with_advice(&error, &advice))?;
    notes.extend(otherwise);
    Ok(Noted { value, notes })
}

/// Why a table, or `only` one column of it, has no words: the likeliest attempt at one, if there is any.
fn no_words(sheet: &Sheet, only: Option<usize>) -> Error {
    for row in &sheet.rows {
        for (column, cell) in row.iter().enumerate() {
            if only.is_some_and(|only| only != column) {
                continue;
            }
            if is_scientific(cell) {
                return gather::fault(row, column, Bits);
            }
            if cell.len() > 5
                && !cell.contains(char::is_lowercase)
                && Bases.is_faulty(cell, cell.len())
            {
                return gather::fault(row, column, Bases);
            }
        }
    }
    if let Some(column) = only {
        return Error::input(
            format!("column {} holds no words", column + 1),
            format!("choose another with {}", Key("column")),
        );
    }
    match sheet
        .comments
        .iter()
        .find(|row| row.has(|cell| any_length(cell) > 3))
    {
        Some(row) => Error::input(
            "the file holds no binary words, nor DNA words, outside its comments",
            "start no row of words with #, % or //",
        )
        .at_line(row.line),
        None => Error::input(
            "the file holds no binary words, nor DNA words",
            "write one word on each line, such as 0011001, with a blank line between constituents",
        ),
    }
}
