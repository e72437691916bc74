//! Which columns of a table hold words.

use std::collections::BTreeMap;

use super::cell::Signs::{self, Bases, Bits, Digits};
use super::cell::{is_heading, label};
use super::sheet::{Sheet, SheetRow, counts_up};
use crate::code::MAX_N;

/// Beside longer words, words of up to this length are taken for labels, such as `CAT` or `10`.
const LABEL_LENGTH: usize = 3;

/// Where a table's words are, and what they look like.
pub(super) struct WordColumns {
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

/// Whether a table is of bits or of bases.
pub(super) fn signs(sheet: &Sheet) -> Signs {
    let mut bases = 0;
    let mut bits = 0;
    let mut long = 0;
    for cell in sheet.candidates() {
        let length = Bases.length(cell);
        if !is_heading(cell) || cell.starts_with("TAG") {
            bases += length;
        }
        bits += Bits.length(cell);
        // Counts and flags often look like bits, but names seldom look like DNA, unless as `Gata` does.
        let is_name = cell.starts_with(char::is_uppercase) && cell.ends_with(char::is_lowercase);
        long += usize::from(length > LABEL_LENGTH && !is_name);
    }
    if bases > bits || is_most(long, sheet) {
        Bases
    } else {
        Bits
    }
}

/// Whether `count` is several, and more than one for every other row.
fn is_most(count: usize, sheet: &Sheet) -> bool {
    count > 1 && 2 * count > sheet.rows.len()
}

/// The length, of at least `least`, that most of the letters in `cells` are in words of.
fn usual_length(
    cells: &mut dyn Iterator<Item = &str>,
    signs: Signs,
    least: usize,
) -> Option<usize> {
    let lengths = &mut cells
        .map(|cell| signs.length(cell))
        .filter(|&length| length >= least);
    heaviest(lengths, |length| if length > MAX_N { 0 } else { length })
}

/// The value whose occurrences weigh most together.
fn heaviest(values: &mut dyn Iterator<Item = usize>, weight: fn(usize) -> usize) -> Option<usize> {
    let mut weights = BTreeMap::new();
    for value in values {
        *weights.entry(value).or_insert(0) += weight(value);
    }
    Some(weights.into_iter().max_by_key(|&(_, weight)| weight)?.0)
}

impl WordColumns {
    /// Finds the columns of words, or takes the one that was asked for. There are none if no cell is a word.
    pub fn find(sheet: &Sheet, signs: Signs) -> Option<Self> {
        let mut n = usual_length(&mut sheet.candidates(), signs, 1)?;
        // A table may have more flags and one-letter names than letters in its words.
        let has_longer = |row: &&SheetRow| sheet.considered(row).any(|cell| signs.length(cell) > 1);
        if n == 1 && is_most(sheet.rows.iter().filter(has_longer).count(), sheet) {
            n = usual_length(&mut sheet.candidates(), signs, 2)?;
        }
        let holds_word = |row: &SheetRow| sheet.considered(row).any(|cell| signs.length(cell) == n);
        let width = heaviest(
            &mut sheet
                .rows
                .iter()
                .filter(|row| holds_word(row))
                .map(SheetRow::width),
            |_| 1,
        )?;
        // A title may hold a word by chance, but seldom has the table's width as well.
        let start = sheet
            .rows
            .iter()
            .position(|row| holds_word(row) && row.width() == width)?;
        let labelled = sheet.rows[..start]
            .last()
            .filter(|row| row.labels.len() > 1);
        let rows: Vec<&SheetRow> = sheet.rows[start..]
            .iter()
            .filter(|row| !row.is_label())
            .collect();
        let words = match (sheet.only, labelled) {
            (Some(column), _) => vec![column],
            (_, Some(header)) if header.width() == width => (0..width)
                .filter(|&column| label(header.cell(column)).is_some())
                .collect(),
            _ => choose(&rows, signs, n, width),
        };
        let mut columns = Self {
            signs,
            words,
            n,
            width,
            spelt: false,
        };
        let n = usual_length(&mut rows.iter().flat_map(|row| columns.of(row)), signs, 1)?;
        columns.n = n;
        columns.spelt = n == 1 && columns.words.len() > 1 && labelled.is_none();
        Some(columns)
    }

    pub fn has(&self, column: usize) -> bool {
        self.words.binary_search(&column).is_ok()
    }

    /// Whether there are no other columns.
    pub fn are_all(&self) -> bool {
        self.words.len() == self.width
    }

    /// The cells that `row` has in the columns of words.
    pub fn of<'a>(&self, row: &SheetRow<'a>) -> impl Iterator<Item = &'a str> {
        self.words
            .iter()
            .map_while(|&column| row.cells.get(column).copied())
    }

    /// Whether `cell` is a word of the usual length.
    pub fn fit(&self, cell: &str) -> bool {
        self.signs.length(cell) == self.n
    }

    /// Whether `row` has the usual width, and such a word in each of these columns.
    pub fn fit_row(&self, row: &SheetRow) -> bool {
        row.width() == self.width && self.of(row).all(|cell| self.fit(cell))
    }
}

/// What one column holds.
#[derive(Default, Clone)]
struct ColumnProfile<'a> {
    filled: usize,
    words: usize,
    /// The cells that are neither words nor meant as words.
    names: usize,
    longest: usize,
    last: &'a str,
    varies: bool,
    leading_zero: bool,
}

/// The columns that could be meant as words.
fn choose(rows: &[&SheetRow], signs: Signs, n: usize, width: usize) -> Vec<usize> {
    let mut all = vec![ColumnProfile::default(); width];
    for row in rows {
        for (profile, cell) in all
            .iter_mut()
            .zip(row.iter())
            .filter(|(_, cell)| !cell.is_empty())
        {
            let length = signs.length(cell);
            profile.varies |= profile.filled > 0 && cell != profile.last;
            profile.last = cell;
            profile.filled += 1;
            profile.words += usize::from(length > 0);
            profile.names += usize::from(length == 0 && !signs.is_faulty(cell, n));
            profile.longest = profile.longest.max(length);
            profile.leading_zero |= length > 1 && cell.starts_with('0');
        }
    }
    let mut columns = Vec::from_iter(0..width);
    columns.retain(|&column| {
        let ColumnProfile {
            filled,
            words,
            names,
            ..
        } = all[column];
        2 * words > filled || words > 0 && 4 * words >= filled && names == 0
    });
    // As letters, 0 to 3 may count up by chance.
    let may_count = signs != Digits || n > 1 || rows.len() > 4;
    let is_index = |column| may_count && counts_up(rows.iter().map(|row| row.cell(column)));
    if n == 1 {
        columns.retain(|&column| column > 0 || !is_index(column));
    } else {
        narrow(&mut columns, &|column| !is_index(column));
        // Whole primers, and the adapter that every row shares.
        narrow(&mut columns, &|column| all[column].longest <= MAX_N);
        narrow(&mut columns, &|column| {
            all[column].varies || all[column].filled < 2
        });
        let usual = columns.iter().map(|&column| all[column].longest).max();
        let may_lack_zeros = signs == Bits && !all.iter().any(|profile| profile.leading_zero);
        narrow(&mut columns, &|column| {
            let ColumnProfile {
                filled,
                words,
                names,
                longest,
                leading_zero,
                ..
            } = all[column];
            let is_flag = longest == 1 && filled > 2;
            let is_short =
                Some(longest) < usual && (longest <= LABEL_LENGTH || signs != Bases || names > 0);
            // Short bits with a leading zero are words of the wrong length, and no numbers.
            let could_be_words = words == filled && (may_lack_zeros && !is_flag || leading_zero);
            !is_short || could_be_words || rows.len() == 1
        });
    }
    if columns.is_empty() {
        // The likeliest column will be refused at its first fault.
        columns.extend((0..width).max_by_key(|&column| all[column].words * all[column].longest));
    }
    columns
}

/// Keeps the columns that pass a test, unless none does.
fn narrow(columns: &mut Vec<usize>, passes: &dyn Fn(usize) -> bool) {
    if columns.iter().copied().any(passes) {
        columns.retain(|&column| passes(column));
    }
}

#[cfg(test)]
mod tests {
    use super::super::separator::Separator;
    use super::*;

    #[test]
    fn counts_flags_and_shared_adapters_are_no_words() {
        for (text, expected) in [
            (
                "1,AATG,ACGTAC,1\n2,AATG,CATGGT,0\n3,AATG,GGATCC,1",
                &[2][..],
            ),
            ("CAT,ACGT,AAGC\nTAG,CATG,CTAG", &[1, 2]),
            ("10,0011,1\n11,0101,0\n100,1110,1", &[1]),
            ("1,0,1\n2,1,1\n3,1,0", &[1, 2]),
        ] {
            let sheet = Sheet::split(text, 1, Separator::Delimiter(',')).unwrap();
            assert_eq!(
                WordColumns::find(&sheet, signs(&sheet)).unwrap().words,
                expected,
                "{text}"
            );
        }
    }
}
