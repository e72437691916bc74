//! Rows of words into constituents.

use std::collections::BTreeSet;

use super::Choice;
use super::body::Body;
use super::cell::{Signs, label};
use super::columns::Columns;
use super::gather::Words;
use crate::error::{Error, Result};
use crate::formats::assemble::Cell;

/// One list for each constituent.
pub(super) struct Lists {
    pub lists: Vec<Vec<Cell>>,
    /// How else the table could be read, where the file does not say that it has several constituents.
    pub otherwise: Option<String>,
}

/// Sorts the words into constituents, and notes which columns they came from.
pub(super) fn lists(
    mut rows: Vec<Words>,
    body: &Body,
    columns: &Columns,
    choice: Choice,
    notes: &mut Vec<String>,
) -> Result<Lists> {
    let name = |list: &[usize]| body.name(list, columns.width);
    let labels = body
        .labels()
        .filter(|_| choice.column.is_none() && !choice.one_list);
    let mut taken = columns.words.clone();
    if labels.is_none()
        && !choice.one_list
        && columns.signs == Signs::Bases
        && are_reverse_complements(&rows)
    {
        rows.iter_mut().for_each(|row| row.words.truncate(1));
        let second = name(&taken.split_off(1));
        notes.push(format!(
            "{second} holds the words' reverse complements; headings C0 and C1 would make it a constituent"
        ));
    }
    let flows = choice.one_list && taken.len() == columns.width;
    let mut skipped = BTreeSet::new();
    for row in body.rows.iter().filter(|row| row.labels().is_none()) {
        let is_taken = |column| {
            taken.binary_search(&column).is_ok()
                || flows && columns.signs.length(row.cell(column)).is_some()
        };
        skipped.extend(
            (0..row.cells.len())
                .filter(|&column| !row.cell(column).is_empty() && !is_taken(column)),
        );
    }
    if !skipped.is_empty() {
        notes.push(format!(
            "the words were taken from {}, skipping {}",
            name(&taken),
            name(&Vec::from_iter(skipped))
        ));
    }

    let is_single = rows.iter().all(|row| row.words.len() == 1);
    if choice.one_list
        || choice.column.is_some() && columns.width > 1
        || rows.len() == 1 && labels.is_none()
    {
        return Ok(Lists {
            lists: vec![rows.into_iter().flat_map(cells).collect()],
            otherwise: None,
        });
    }
    let mut lists = if is_single {
        let mut blocks = blocks(rows, labels.is_some());
        // Unequal blocks are no constituents, and in a sheet blank rows part plates or batches.
        let is_sheet = blocks.otherwise.is_some() && columns.width > columns.words.len();
        let size = blocks.lists[0].len();
        if is_sheet && blocks.lists.iter().any(|list| list.len() != size) {
            notes.push(ignored_blanks(blocks.lists[1][0].0));
            blocks.lists = vec![blocks.lists.concat()];
            blocks.otherwise = None;
        }
        blocks
    } else if body
        .rows
        .iter()
        .enumerate()
        .all(|(index, row)| label(row.cell(0)) == Some(index))
    {
        Lists {
            lists: rows.into_iter().map(|row| cells(row).collect()).collect(),
            otherwise: None,
        }
    } else {
        if let Some(row) = rows.iter().skip(1).find(|row| row.gap > 0) {
            notes.push(ignored_blanks(row.line));
        }
        let mut lists = vec![Vec::new(); taken.len()];
        for row in rows {
            lists
                .iter_mut()
                .zip(cells(row))
                .for_each(|(list, cell)| list.push(cell));
        }
        let otherwise = format!(
            "{} were read as {} constituents; take one with --column NAME|NUMBER, or all as one list with --one-list",
            name(&taken),
            taken.len()
        );
        Lists {
            lists,
            otherwise: labels.is_none().then_some(otherwise),
        }
    };
    if let Some((header, labels)) = labels {
        follow_labels(&mut lists.lists, &labels, notes)
            .map_err(|error| error.at_line(header.line))?;
    }
    Ok(lists)
}

fn ignored_blanks(line: usize) -> String {
    format!("the blank rows in the table, first above line {line}, were ignored")
}

fn cells(row: Words) -> impl Iterator<Item = Cell> {
    row.words.into_iter().map(move |word| (row.line, word))
}

/// One constituent for each run of rows between blank lines.
fn blocks(rows: Vec<Words>, labelled: bool) -> Lists {
    // Double-spaced text has a blank line after every word, so only wider gaps separate.
    let usual = rows.iter().skip(1).map(|row| row.gap).min().unwrap_or(0);
    let mut lists: Vec<Vec<Cell>> = Vec::new();
    for row in rows {
        match lists.last_mut() {
            Some(list) if row.gap <= usual => list.extend(cells(row)),
            _ => lists.push(cells(row).collect()),
        }
    }
    let otherwise = lists.get(1).filter(|_| !labelled).map(|second| {
        format!(
            "blank lines, first above line {}, part the words into {} constituents; --one-list reads them as one list",
            second[0].0,
            lists.len()
        )
    });
    Lists { lists, otherwise }
}

/// Whether every row has two words, and the second is the first as the other strand reads it.
fn are_reverse_complements(rows: &[Words]) -> bool {
    let pairs = |(first, second): (u8, u8)| {
        let pair = [first.to_ascii_uppercase(), second.to_ascii_uppercase()];
        matches!(&pair, b"AT" | b"TA" | b"AU" | b"UA" | b"CG" | b"GC")
    };
    let is_pair = |row: &Words| match &row.words[..] {
        [first, second] => {
            first.len() == second.len() && first.bytes().zip(second.bytes().rev()).all(pairs)
        }
        _ => false,
    };
    // Short words can pair by chance.
    rows.len() > 1 && rows.iter().all(is_pair) && rows.len() * rows[0].words[0].len() >= 8
}

/// Puts the columns of a table in the order of their labels.
fn follow_labels(
    columns: &mut Vec<Vec<Cell>>,
    labels: &[usize],
    notes: &mut Vec<String>,
) -> Result<()> {
    if labels.len() > 1 && labels.len() != columns.len() {
        let cause = format!(
            "the header names {} constituents, but the rows have {}",
            labels.len(),
            columns.len()
        );
        return Err(Error::input(
            cause,
            "give each row one word for every constituent",
        ));
    }
    if !labels.is_sorted() {
        let mut labelled: Vec<_> = labels.iter().zip(columns.drain(..)).collect();
        labelled.sort_by_key(|&(label, _)| label);
        columns.extend(labelled.into_iter().map(|(_, column)| column));
        notes.push("the columns were put in the order of their labels".to_owned());
    }
    Ok(())
}
