//! The words of each row. No row of the body is passed over: it gives its words or is refused.

use super::body::TableBody;
use super::cell::Signs::{self, Bases, Bits, Digits};
use super::cell::{is_number, is_scientific};
use super::columns::WordColumns;
use super::sheet::{SheetRow, counts_up};
use crate::error::{Error, Result, quoted, refuse};
use crate::formats::codebook::{Import, Written, assemble};
use crate::key::Key;

/// The words of one row.
pub(super) struct WordRow {
    pub line: usize,
    /// The blank lines between it and the row before. A line that names a constituent counts as two.
    pub gap: usize,
    pub words: Vec<Written>,
}

/// Takes the words from every row of the body, which has at least one.
pub(super) fn words(
    body: &TableBody,
    import: &Import,
    notes: &mut Vec<String>,
) -> Result<Vec<WordRow>> {
    let columns = &body.columns;
    let signs = columns.signs;
    if columns.spelt {
        check_letters(body)?;
    }
    // Among named rows, `C1` alone is a well without its word, unless the list began with such a label.
    let is_named =
        columns.width > columns.words.len() && (columns.has(0) || !is_number(body.rows[0].cell(0)));
    let has_blocks = !is_named || body.labels().is_some_and(|header| header.labels.len() == 1);
    let mut rows = Vec::new();
    let mut gap = 0;
    let mut count = 0;
    let mut trimmed = None;
    for row in body.rows {
        let line = row.line;
        gap += row.gap;
        if has_blocks && row.is_label() {
            gap += 2;
            continue;
        }
        let mut words: Vec<Written> = Vec::new();
        for cell in word_cells(row, columns, import).map_err(|error| error.at_line(line))? {
            let core = signs.core(cell);
            if signs == Bases && core != cell {
                trimmed.get_or_insert(cell);
            }
            let letters = core.chars().filter_map(|sign| match signs {
                Digits => "ACGT".chars().nth(sign.to_digit(4)? as usize),
                _ => signs.has(sign).then_some(sign),
            });
            match words.first_mut() {
                Some(word) if columns.spelt => word.text.extend(letters),
                _ => words.push(Written {
                    line,
                    text: letters.collect(),
                }),
            }
        }
        count += words.len();
        assemble::check_count(count, line)?;
        rows.push(WordRow { line, gap, words });
        gap = 0;
    }
    if let Some(cell) = trimmed {
        notes.push(format!(
            "marks round the words were dropped: {} is {}",
            quoted(cell),
            quoted(Bases.core(cell))
        ));
    }
    Ok(rows)
}

/// Where each cell is a letter, refuses a column that would be skipped from the middle or the end of the words.
fn check_letters(body: &TableBody) -> Result<()> {
    let WordColumns {
        signs,
        ref words,
        width,
        ..
    } = body.columns;
    let first = words[0];
    let last = words[words.len() - 1];
    let is_numbered = counts_up(body.unlabelled().map(|row| row.cell(0)));
    let is_letter =
        |cell| signs.spell(cell) || cell == "N" || signs == Bits && Digits.length(cell) == 1;
    for column in first.saturating_sub(1).max(is_numbered.into())..width.min(last + 2) {
        if !body.columns.has(column)
            && ((first..last).contains(&column)
                || body.rows.iter().all(|row| is_letter(row.cell(column))))
            && let Some(row) = body.rows.iter().find(|row| !signs.spell(row.cell(column)))
        {
            return Err(fault(row, column, signs));
        }
    }
    Ok(())
}

/// The cells of a row that hold its words, all of them sound.
fn word_cells<'a>(
    row: &SheetRow<'a>,
    columns: &WordColumns,
    import: &Import,
) -> Result<Vec<&'a str>> {
    let WordColumns {
        signs,
        ref words,
        n,
        width,
        spelt,
    } = *columns;
    let is_chosen = import.column.is_some();
    let filled = || row.iter().filter(|cell| !cell.is_empty());
    if import.one_list
        && !is_chosen
        && !spelt
        && columns.are_all()
        && filled().all(|cell| columns.fit(cell))
    {
        return Ok(filled().collect());
    }
    let is_meant = |cell: &str| signs.spell(cell) || signs.is_faulty(cell, n);
    if columns.are_all() && !row.has(is_meant) {
        return refuse(
            format!(
                "{} is not a row of {} words",
                quoted(row.text),
                signs.adjective()
            ),
            "write words with 0 and 1 or with A, C, G and T only, and start any other line with #",
        );
    }
    if row.width() != width {
        let cause = format!(
            "this row has {} cell(s), but most have {width}",
            row.width()
        );
        if spelt {
            return refuse(cause, "give every word the same length");
        }
        let has_stray_word = n > 2
            && (0..row.width()).any(|column| !columns.has(column) && columns.fit(row.cell(column)));
        // In a bare list, anything after a word may be the rest of it.
        let has_stray_letters = columns.has(width - 1) && row.iter().skip(width).any(is_meant);
        let is_short = words.len() > 1 && columns.of(row).count() < words.len();
        if is_short || !is_chosen && (has_stray_word || has_stray_letters) {
            let fix = format!(
                "give every row the same cells; or take one column with {}, or every word with {}",
                Key("column"),
                Key("one_list")
            );
            return refuse(cause, fix);
        }
    }
    match words.iter().find(|&&column| !signs.spell(row.cell(column))) {
        Some(&column) => Err(fault(row, column, signs)),
        None => Ok(columns.of(row).collect()),
    }
}

/// Why a cell is no word.
pub(super) fn fault(row: &SheetRow, column: usize, signs: Signs) -> Error {
    let cell = row.cell(column);
    let shown = quoted(cell);
    let is_decimal = cell.contains('.') && signs.fill(cell) && cell.parse::<f64>().is_ok();
    let (cause, fix) = if cell.is_empty() {
        (
            format!("this row has no word in column {}", column + 1),
            "fill it in, or start the line with # to leave the row out",
        )
    } else if signs != Bases && (is_scientific(cell) || is_decimal) {
        (
            format!("a spreadsheet has rewritten a word as the number {shown}"),
            "format the cells as text, and enter the words again",
        )
    } else {
        let stray = signs
            .core(cell)
            .matches(|sign| !signs.has(sign))
            .next()
            .unwrap_or(" ");
        (
            format!(
                "{shown} is not a {} word, as it has {}",
                signs.adjective(),
                quoted(stray)
            ),
            "write words with 0 and 1 or with A, C, G and T only, or start the line with # to leave the row out",
        )
    };
    Error::input(cause, fix).at_line(row.line)
}
