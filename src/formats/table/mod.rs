//! Words in plain text, CSV, a sheet of barcodes or a table pasted from a paper.
//!
//! The text is split into cells, and the columns that hold words are found from all the rows together.
//! One such column is a list, which blank lines may part into constituents; several are a constituent each.
//! Whatever is skipped is named in a note.

mod arrange;
mod body;
mod cell;
mod columns;
mod gather;
mod named;
mod printed;
mod sheet;
mod split;
mod zeros;

use self::body::Body;
use self::cell::{Signs, is_scientific};
use self::columns::Columns;
use self::sheet::{Row, Sheet, counts_up};
use self::split::Separator;
use super::{Noted, assemble};
use crate::code::TvbCode;
use crate::error::{Error, Result, quoted};

/// What the user has said about a table.
#[derive(Debug, Clone, Copy)]
pub(super) struct Choice<'a> {
    /// The word length, which restores leading zeros.
    pub n: Option<usize>,
    /// The heading of the column of words, or its number from 1.
    pub column: Option<&'a str>,
    /// Whether all the words are one constituent.
    pub one_list: bool,
}

/// Whether `text` is in a shape that only this module reads, though it starts like a tag list or FASTA.
pub(super) fn claims(text: &str) -> bool {
    let is_sample_sheet =
        printed::data_section(text).section.is_some() && text.contains([',', '\t', ';']);
    is_sample_sheet || printed::r_vector(text).is_some()
}

/// Reads a code.
pub(super) fn read(text: &str, choice: Choice) -> Result<Noted<TvbCode>> {
    if let Some(sheet) = printed::r_vector(text).or_else(|| printed::nested_arrays(text)) {
        return read_sheet(&sheet?, choice);
    }
    let part = printed::data_section(text);
    let separator = Separator::of(part.text);
    let sheet = Sheet::split(part.text, part.first_line, separator)?;
    let mut code = read_sheet(&sheet, choice).or_else(|error| {
        let again = match separator {
            _ if choice.column.is_some() => None,
            Separator::Loose => with_spaced_names(sheet, choice),
            Separator::Delimiter(_) => {
                drop(sheet);
                with_mixed_separators(&part, choice)
            }
        };
        again.ok_or(error)
    })?;
    if let Some(section) = part.section {
        code.notes.insert(
            0,
            format!(
                "only the section {} of the sample sheet was read",
                quoted(section)
            ),
        );
    }
    Ok(code)
}

/// Reads a table with spaces both between its cells and in its names.
fn with_spaced_names(mut sheet: Sheet, choice: Choice) -> Option<Noted<TvbCode>> {
    let columns = Columns::find(&sheet, columns::signs(&sheet, None), None)
        .filter(|columns| columns.n > 1)?;
    sheet.join_names(columns.signs, columns.n);
    read_sheet(&sheet, choice).ok()
}

/// Reads a table that was lined up by eye, if its rows then all have the same cells.
fn with_mixed_separators(part: &printed::Part, choice: Choice) -> Option<Noted<TvbCode>> {
    let sheet = Sheet::split(part.text, part.first_line, Separator::Loose).ok()?;
    let columns = Columns::find(&sheet, columns::signs(&sheet, None), None)?;
    let is_even = |row: &Row| row.cells.len() == columns.width || row.labels().is_some();
    // With more labels than one before the words, a cell that was refused could pass for one of them.
    let is_bare = columns.words.len() + usize::from(!columns.has(0)) == columns.width;
    let body = Body::find(&sheet, &columns);
    // A first row that was refused could pass for a title.
    let is_word = |cell: &&str| columns.signs.length(cell) == Some(columns.n);
    let skips_word = body.above.iter().any(|row| row.cells.iter().any(is_word));
    let is_regular = is_bare && !skips_word && body.rows.iter().all(is_even);
    is_regular.then(|| read_columns(&sheet, &columns, choice).ok())?
}

fn read_sheet(sheet: &Sheet, choice: Choice) -> Result<Noted<TvbCode>> {
    let only = choice
        .column
        .map(|name| named::column(sheet, name))
        .transpose()?;
    let signs = columns::signs(sheet, only);
    let read = match Columns::find(sheet, signs, only) {
        Some(columns) => read_columns(sheet, &columns, choice),
        None => Err(no_words(sheet, only)),
    };
    read.or_else(|error| {
        let digits = Columns::find(sheet, Signs::Digits, only)
            .filter(|columns| is_quaternary(sheet, columns));
        let mut code = match digits {
            Some(columns) if signs == Signs::Bits || columns.n > 3 && !has_bases(sheet) => {
                read_columns(sheet, &columns, choice)?
            }
            _ => return Err(error),
        };
        code.notes.push(
            "the words have digits above 1, so 0 to 3 are taken as the letters A, C, G and T"
                .to_owned(),
        );
        Ok(code)
    })
}

fn has_bases(sheet: &Sheet) -> bool {
    sheet
        .rows
        .iter()
        .flat_map(|row| &row.cells)
        .any(|cell| Signs::Bases.length(cell) > Some(3))
}

/// Whether 2 and 3 are too common in the words to be typing errors.
fn is_quaternary(sheet: &Sheet, columns: &Columns) -> bool {
    let rows = Body::find(sheet, columns).rows;
    let is_high = |cell: &str| Signs::Digits.length(cell).is_some() && cell.contains(['2', '3']);
    let high = rows
        .iter()
        .filter(|row| columns.of(row).any(is_high))
        .count();
    // Row numbers are no words.
    let is_index = counts_up(rows.iter().map(|row| row.cell(columns.words[0])));
    let is_numbered_bits = is_index && rows.iter().all(|row| !columns.of(row).skip(1).any(is_high));
    high > 1 && 3 * high >= rows.len() && !is_numbered_bits && (columns.spelt || columns.n > 1)
}

fn read_columns(sheet: &Sheet, columns: &Columns, choice: Choice) -> Result<Noted<TvbCode>> {
    let body = Body::find(sheet, columns);
    if body.rows.is_empty() {
        return Err(no_words(sheet, None));
    }
    check_letters(&body, columns)?;
    let mut notes = Vec::from_iter(body.note());
    notes.extend(commented_words(sheet, columns));
    let rows = gather::words(&body, columns, choice, &mut notes)?;
    let arrange::Lists {
        mut lists,
        otherwise,
    } = arrange::lists(rows, &body, columns, choice, &mut notes)?;
    notes.extend(assemble::uracil_as_thymine(&mut lists));
    let code =
        zeros::restore(&mut lists, choice.n, &mut notes).and_then(|()| assemble::code(&lists));
    let value = code.map_err(|error| match &otherwise {
        Some(otherwise) => Error::new(
            error.kind(),
            error.cause(),
            format!("{} ({otherwise})", error.fix()),
        )
        .at_line(error.line()),
        None => error,
    })?;
    notes.extend(otherwise);
    Ok(Noted { value, notes })
}

/// Where each cell is a letter, refuses a column that would be skipped from the middle or the end of the words.
fn check_letters(body: &Body, columns: &Columns) -> Result<()> {
    let (true, [first, .., last]) = (columns.spelt, &columns.words[..]) else {
        return Ok(());
    };
    let is_numbered = counts_up(
        body.rows
            .iter()
            .filter(|row| row.labels().is_none())
            .map(|row| row.cell(0)),
    );
    let is_digit =
        |cell: &str| columns.signs == Signs::Bits && Signs::Digits.length(cell) == Some(1);
    for column in (usize::from(is_numbered)..columns.width).filter(|&column| !columns.has(column)) {
        let is_letter = |row: &Row| {
            is_digit(row.cell(column)) || columns.signs.length(row.cell(column)).is_some()
        };
        let is_beside = column + 1 == *first || column == last + 1;
        let is_inside = (*first..*last).contains(&column);
        if is_inside
            || is_beside
                && body
                    .rows
                    .iter()
                    .all(|row| is_letter(row) || row.cell(column) == "N")
        {
            let faulty = body
                .rows
                .iter()
                .find(|row| columns.signs.length(row.cell(column)).is_none());
            if let Some(row) = faulty {
                return Err(
                    gather::fault(row.cell(column), column, columns.signs).at_line(row.line)
                );
            }
        }
    }
    Ok(())
}

/// Says that comments look like rows of the table, as a row named `#3` does.
fn commented_words(sheet: &Sheet, columns: &Columns) -> Option<String> {
    let is_word = |cell: &str| columns.signs.length(cell) == Some(columns.n);
    let is_row = |row: &&Row| row.cells.len() == columns.width && columns.of(row).all(is_word);
    let first = sheet.comments.iter().find(is_row)?;
    Some(format!(
        "comments that look like rows of words, first on line {}, were skipped",
        first.line
    ))
}

/// Why a table has no words: the likeliest attempt at one, if there is any.
fn no_words(sheet: &Sheet, only: Option<usize>) -> Error {
    for row in &sheet.rows {
        for (column, &cell) in row
            .cells
            .iter()
            .enumerate()
            .filter(|&(column, _)| only.is_none_or(|only| only == column))
        {
            if is_scientific(cell) {
                return gather::fault(cell, column, Signs::Bits).at_line(row.line);
            }
            if cell.len() > 5
                && !cell.contains(char::is_lowercase)
                && Signs::Bases.is_faulty(cell, cell.len())
            {
                return gather::fault(cell, column, Signs::Bases).at_line(row.line);
            }
        }
    }
    if let Some(column) = only {
        return Error::input(
            format!("column {} holds no words", column + 1),
            "choose another with --column",
        );
    }
    let has_word = |row: &&Row| row.cells.iter().any(|word| cell::any_length(word) > 3);
    if let Some(row) = sheet.comments.iter().find(has_word) {
        let cause = "the file holds no binary words, nor DNA words, outside its comments";
        return Error::input(cause, "start no row of words with #, % or //").at_line(row.line);
    }
    Error::input(
        "the file holds no binary words, nor DNA words",
        "write one word on each line, such as 0011001, with a blank line between constituents",
    )
}
