//! The words of each row. No row of the body is passed over: it gives its words or is refused.

use super::Choice;
use super::body::Body;
use super::cell::{Signs, is_number, is_scientific};
use super::columns::Columns;
use super::sheet::Row;
use crate::code::MAX_WORDS;
use crate::error::{Error, Result, quoted};
use crate::formats::assemble::too_many_words;

/// The words of one row.
pub(super) struct Words {
    pub line: usize,
    /// The blank lines between it and the row before. A line that names a constituent counts as two.
    pub gap: usize,
    pub words: Vec<String>,
}

/// Takes the words from every row of the body.
pub(super) fn words(
    body: &Body,
    columns: &Columns,
    choice: Choice,
    notes: &mut Vec<String>,
) -> Result<Vec<Words>> {
    // Among named rows, `C1` alone is a well without its word, unless the list began with such a label.
    let is_named =
        columns.width > columns.words.len() && (columns.has(0) || !is_number(body.rows[0].cell(0)));
    let has_blocks = !is_named || body.labels().is_some_and(|(_, labels)| labels.len() == 1);
    let mut rows = Vec::new();
    let mut gap = 0;
    let mut count = 0;
    let mut trimmed = None;
    for row in body.rows {
        gap += row.gap;
        if has_blocks && row.labels().is_some() {
            gap += 2;
            continue;
        }
        let cells = word_cells(row, columns, choice).map_err(|error| error.at_line(row.line))?;
        if columns.signs == Signs::Bases && trimmed.is_none() {
            trimmed = cells
                .iter()
                .copied()
                .find(|&cell| Signs::Bases.core(cell) != cell);
        }
        let words = cells.iter().map(|cell| written(cell, columns.signs));
        let words: Vec<String> = if columns.spelt {
            vec![words.collect()]
        } else {
            words.collect()
        };
        count += words.len();
        if count > MAX_WORDS {
            return Err(too_many_words().at_line(row.line));
        }
        rows.push(Words {
            line: row.line,
            gap: std::mem::take(&mut gap),
            words,
        });
    }
    if let Some(cell) = trimmed {
        notes.push(format!(
            "marks round the words were dropped: {} is {}",
            quoted(cell),
            quoted(Signs::Bases.core(cell))
        ));
    }
    Ok(rows)
}

/// The cells of a row that hold its words, all of them sound.
fn word_cells<'a>(row: &Row<'a>, columns: &Columns, choice: Choice) -> Result<Vec<&'a str>> {
    let Columns {
        signs, n, width, ..
    } = *columns;
    let is_whole = |cell: &str| signs.length(cell) == Some(n);
    let flows = choice.one_list && choice.column.is_none() && !columns.spelt;
    if flows
        && columns.words.len() == width
        && row
            .cells
            .iter()
            .all(|cell| cell.is_empty() || is_whole(cell))
    {
        return Ok(row
            .cells
            .iter()
            .copied()
            .filter(|cell| !cell.is_empty())
            .collect());
    }
    let is_meant = |cell: &&str| signs.length(cell).is_some() || signs.is_faulty(cell, n);
    if width == columns.words.len() && !row.cells.iter().any(is_meant) {
        let fix =
            "write words with 0 and 1 or with A, C, G and T only, and start any other line with #";
        return Err(Error::input(
            format!(
                "{} is not a row of {} words",
                quoted(row.text),
                signs.adjective()
            ),
            fix,
        ));
    }
    let surplus = |column: &usize| !columns.has(*column) && is_whole(row.cell(*column));
    let has_stray_word =
        choice.column.is_none() && (0..row.cells.len()).any(|column| surplus(&column));
    // In a bare list, anything after a word may be the rest of it.
    let has_stray_letters = (width..row.cells.len())
        .any(|column| columns.has(width - 1) && is_meant(&row.cell(column)));
    let is_short = columns.words.len() > 1
        && columns
            .words
            .last()
            .is_some_and(|&last| last >= row.cells.len());
    let is_irregular = columns.spelt
        || is_short
        || has_stray_word && n > 2
        || choice.column.is_none() && has_stray_letters;
    if row.cells.len() != width && is_irregular {
        let cause = format!(
            "this row has {} cell(s), but most have {width}",
            row.cells.len()
        );
        let fix = "give every row the same cells; or take one column with --column, or every word with --one-list";
        return Err(Error::input(
            cause,
            if columns.spelt {
                "give every word the same length"
            } else {
                fix
            },
        ));
    }
    let sound = |&column: &usize| match row.cell(column) {
        cell if signs.length(cell).is_some() => Ok(cell),
        cell => Err(fault(cell, column, signs)),
    };
    columns.words.iter().map(sound).collect()
}

/// Why `cell` is no word.
pub(super) fn fault(cell: &str, column: usize, signs: Signs) -> Error {
    if cell.is_empty() {
        let cause = format!("this row has no word in column {}", column + 1);
        return Error::input(
            cause,
            "fill it in, or start the line with # to leave the row out",
        );
    }
    if signs != Signs::Bases
        && (is_scientific(cell)
            || cell.contains('.') && signs.fill(cell) && cell.parse::<f64>().is_ok())
    {
        let cause = format!(
            "a spreadsheet has rewritten a word as the number {}",
            quoted(cell)
        );
        return Error::input(cause, "format the cells as text, and enter the words again");
    }
    let stray = signs
        .core(cell)
        .chars()
        .find(|&sign| !signs.has(sign))
        .unwrap_or(' ');
    Error::input(
        format!(
            "{} is not a {} word, as it has {}",
            quoted(cell),
            signs.adjective(),
            quoted(&stray.to_string())
        ),
        "write words with 0 and 1 or with A, C, G and T only, or start the line with # to leave the row out",
    )
}

/// The word in a sound cell.
fn written(cell: &str, signs: Signs) -> String {
    let letters = signs.core(cell).chars().filter(|&sign| signs.has(sign));
    let base = |digit: char| ['A', 'C', 'G', 'T'][digit as usize - '0' as usize];
    if signs == Signs::Digits {
        letters.map(base).collect()
    } else {
        letters.collect()
    }
}
