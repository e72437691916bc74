//! Which columns of a table hold words.

use std::collections::BTreeMap;

use super::cell::{Signs, is_heading, label};
use super::sheet::{Row, Sheet, counts_up};
use crate::code::MAX_N;

/// Beside longer words, words of up to this length are taken for labels, such as `CAT` or `10`.
const LABEL_LENGTH: usize = 3;

/// Where a table's words are, and what they look like.
#[derive(Debug)]
pub(super) struct Columns {
    pub signs: Signs,
    /// In rising order, counted from 0.
    pub words: Vec<usize>,
    /// The usual length of the word in a cell.
    pub n: usize,
    /// The usual number of cells in a row.
    pub width: usize,
    /// Whether each cell is one letter of the row's word.
    pub spelt: bool,
}

/// What one column holds.
#[derive(Debug, Default, Clone)]
struct Profile<'a> {
    filled: usize,
    words: usize,
    faulty: usize,
    longest: usize,
    first: &'a str,
    varies: bool,
    leading_zero: bool,
}

impl Profile<'_> {
    fn holds_words(&self) -> bool {
        let mostly = 2 * self.words > self.filled;
        mostly
            || self.words > 0
                && 4 * self.words >= self.filled
                && self.words + self.faulty == self.filled
    }
}

/// The cells of a row that are in question: all, or the one in the column that was asked for.
fn considered<'a>(row: &'a Row, only: Option<usize>) -> &'a [&'a str] {
    only.map_or(&row.cells[..], |column| {
        row.cells.get(column..=column).unwrap_or_default()
    })
}

/// Whether a table is of bits or of bases.
pub(super) fn signs(sheet: &Sheet, only: Option<usize>) -> Signs {
    let lengths = |signs: Signs| {
        let cells = sheet.rows.iter().flat_map(move |row| considered(row, only));
        cells
            .filter(|cell| !is_heading(cell) || cell.starts_with("TAG"))
            .filter_map(move |cell| signs.length(cell))
    };
    // Counts and flags often look like bits, but names seldom look like DNA.
    let is_name =
        |cell: &str| cell.starts_with(char::is_uppercase) && cell.ends_with(char::is_lowercase);
    let long = sheet
        .rows
        .iter()
        .flat_map(|row| considered(row, only))
        .filter(|cell| Signs::Bases.length(cell) > Some(LABEL_LENGTH) && !is_name(cell))
        .count();
    let in_most_rows = long > 1 && 2 * long > sheet.rows.len();
    let more = lengths(Signs::Bases).sum::<usize>() > lengths(Signs::Bits).sum();
    if in_most_rows || more {
        Signs::Bases
    } else {
        Signs::Bits
    }
}

/// The length that most of the letters in `cells` are in words of.
fn usual_length<'a>(cells: impl Iterator<Item = &'a str>, signs: Signs) -> Option<usize> {
    let lengths = cells.filter_map(|cell| signs.length(cell));
    commonest(
        lengths,
        |length, count| if length > MAX_N { 0 } else { length * count },
    )
}

fn commonest(
    values: impl Iterator<Item = usize>,
    weight: impl Fn(usize, usize) -> usize,
) -> Option<usize> {
    let mut counts = BTreeMap::new();
    values.for_each(|value| *counts.entry(value).or_insert(0) += 1);
    counts
        .into_iter()
        .max_by_key(|&(value, count)| weight(value, count))
        .map(|(value, _)| value)
}

impl Columns {
    /// Finds the columns of words, or takes the `only` one. There are none if no cell is a word.
    pub fn find(sheet: &Sheet, signs: Signs, only: Option<usize>) -> Option<Self> {
        let all = sheet
            .rows
            .iter()
            .flat_map(|row| considered(row, only))
            .copied();
        let n = match usual_length(all.clone(), signs)? {
            1 => longer_length(sheet, signs, only).unwrap_or(1),
            n => n,
        };
        let holds_word = |row: &&Row| {
            considered(row, only)
                .iter()
                .any(|cell| signs.length(cell) == Some(n))
        };
        let start = sheet.rows.iter().position(|row| holds_word(&row))?;
        let width = commonest(
            sheet
                .rows
                .iter()
                .filter(holds_word)
                .map(|row| row.cells.len()),
            |_, count| count,
        )?;
        // A title may hold a word by chance, but seldom has the table's width as well.
        let start = sheet
            .rows
            .iter()
            .position(|row| holds_word(&row) && row.cells.len() == width)
            .unwrap_or(start);
        let labelled = sheet.rows[..start]
            .last()
            .filter(|row| row.labels().is_some_and(|labels| labels.len() > 1));
        let rows: Vec<&Row> = sheet.rows[start..]
            .iter()
            .filter(|row| row.labels().is_none())
            .collect();
        let words = match (only, labelled) {
            (Some(column), _) => vec![column],
            (None, Some(header)) if header.cells.len() == width => (0..width)
                .filter(|&column| label(header.cell(column)).is_some())
                .collect(),
            _ => choose(&rows, signs, n, width),
        };
        let is_chosen = |column: &usize| words.binary_search(column).is_ok();
        let chosen = rows.iter().flat_map(|row| {
            (0..row.cells.len())
                .filter(is_chosen)
                .map(|column| row.cell(column))
        });
        let n = usual_length(chosen, signs)?;
        Some(Self {
            signs,
            spelt: n == 1 && words.len() > 1 && labelled.is_none(),
            words,
            n,
            width,
        })
    }

    pub fn has(&self, column: usize) -> bool {
        self.words.binary_search(&column).is_ok()
    }

    /// The cells that `row` has in the columns of words.
    pub fn of<'a>(&'a self, row: &'a Row) -> impl Iterator<Item = &'a str> {
        self.words
            .iter()
            .map_while(|&column| row.cells.get(column).copied())
    }
}

/// The length of the words in a table that has more flags and one-letter names than letters in its words.
fn longer_length(sheet: &Sheet, signs: Signs, only: Option<usize>) -> Option<usize> {
    let is_long = |cell: &&str| signs.length(cell).is_some_and(|length| length > 1);
    let rows = sheet
        .rows
        .iter()
        .filter(|row| considered(row, only).iter().any(is_long))
        .count();
    let long = sheet
        .rows
        .iter()
        .flat_map(|row| considered(row, only))
        .copied()
        .filter(is_long);
    usual_length(long, signs).filter(|_| rows > 1 && 2 * rows > sheet.rows.len())
}

fn profiles<'a>(rows: &[&Row<'a>], signs: Signs, n: usize, width: usize) -> Vec<Profile<'a>> {
    let mut profiles = vec![Profile::default(); width];
    for row in rows {
        for (profile, &cell) in profiles
            .iter_mut()
            .zip(&row.cells)
            .filter(|(_, cell)| !cell.is_empty())
        {
            if profile.filled == 0 {
                profile.first = cell;
            }
            profile.filled += 1;
            profile.varies |= cell != profile.first;
            if let Some(length) = signs.length(cell) {
                profile.words += 1;
                profile.longest = profile.longest.max(length);
                profile.leading_zero |= length > 1 && cell.starts_with('0');
            } else {
                profile.faulty += usize::from(signs.is_faulty(cell, n));
            }
        }
    }
    profiles
}

/// The columns that could be meant as words.
fn choose(rows: &[&Row], signs: Signs, n: usize, width: usize) -> Vec<usize> {
    let profiles = profiles(rows, signs, n, width);
    let mut columns: Vec<usize> = (0..width)
        .filter(|&column| profiles[column].holds_words())
        .collect();
    // As letters, 0 to 3 may count up by chance.
    let may_count = signs != Signs::Digits || n > 1 || rows.len() > 4;
    let is_index = |column: usize| may_count && counts_up(rows.iter().map(|row| row.cell(column)));
    if n == 1 {
        columns.retain(|&column| column > 0 || !is_index(column));
    } else {
        narrow(&mut columns, |column| !is_index(column));
        // Whole primers, and the adapter that every row shares.
        narrow(&mut columns, |column| profiles[column].longest <= MAX_N);
        narrow(&mut columns, |column| {
            profiles[column].varies || profiles[column].filled < 2
        });
        let longest = columns
            .iter()
            .map(|&column| profiles[column].longest)
            .max()
            .unwrap_or(0);
        let may_lack_zeros =
            signs == Signs::Bits && !profiles.iter().any(|profile| profile.leading_zero);
        narrow(&mut columns, |column| {
            let profile = &profiles[column];
            let is_flag = profile.longest == 1 && profile.filled > 2;
            let has_names = profile.words + profile.faulty < profile.filled;
            let is_short = profile.longest < longest
                && (profile.longest <= LABEL_LENGTH || signs != Signs::Bases || has_names);
            // Short bits with a leading zero are words of the wrong length, and no numbers.
            let could_be_words = profile.words == profile.filled
                && (may_lack_zeros && !is_flag || profile.leading_zero);
            !is_short || could_be_words || rows.len() == 1
        });
    }
    if columns.is_empty() {
        // The likeliest column will be refused at its first fault.
        columns.extend(
            (0..width).max_by_key(|&column| profiles[column].words * profiles[column].longest),
        );
    }
    columns
}

/// Keeps the columns that pass a test, unless none does.
fn narrow(columns: &mut Vec<usize>, passes: impl Fn(usize) -> bool) {
    if columns.iter().any(|&column| passes(column)) {
        columns.retain(|&column| passes(column));
    }
}
