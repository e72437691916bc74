//! Where a table's words begin, and what stands above them.

use super::cell::{Signs, are_alike, is_digit, is_heading, is_number, label};
use super::columns::WordColumns;
use super::separator::Separator;
use super::sheet::{Sheet, SheetRow, counts_up};
use crate::error::quoted;
use crate::formats::values::joined;

/// The most columns that a message lists.
const LISTED: usize = 8;

/// A table, parted at its first row of words.
pub(super) struct TableBody<'a> {
    pub columns: WordColumns,
    /// The titles and the header.
    pub above: &'a [SheetRow<'a>],
    pub rows: &'a [SheetRow<'a>],
}

impl<'a> TableBody<'a> {
    /// Starts the body at the first row that is meant as words, however faulty it is.
    pub fn find(sheet: &'a Sheet, signs: Signs) -> Option<Self> {
        let columns = WordColumns::find(sheet, signs)?;
        // The second sound row, if there is one, as the first may be a header.
        let model = sheet
            .rows
            .iter()
            .filter(|row| columns.of(row).any(|cell| columns.fit(cell)))
            .take(2)
            .last()?;
        let mut start = usize::from(states_sizes(&sheet.rows[0], sheet.rows.len() - 1, &columns));
        while sheet
            .rows
            .get(start)
            .is_some_and(|row| !is_data(row, model, &columns, sheet.separator))
        {
            start += 1;
        }
        let (above, rows) = sheet.rows.split_at(start);
        Some(Self {
            columns,
            above,
            rows,
        })
    }

    /// The header that names constituents.
    pub fn labels(&self) -> Option<&SheetRow<'a>> {
        self.above.iter().rfind(|row| row.is_label())
    }

    /// The rows of the body that are no labels.
    pub fn unlabelled(&self) -> impl Iterator<Item = &SheetRow<'a>> {
        self.rows.iter().filter(|row| !row.is_label())
    }

    /// Columns as messages name them: by number, and by heading if there is one.
    pub fn name(&self, columns: &[usize]) -> String {
        let header = self
            .above
            .last()
            .filter(|header| header.width() == self.columns.width);
        let name = |&column: &usize| match header.map_or("", |header| header.cell(column)) {
            "" => (column + 1).to_string(),
            heading => format!("{} ({})", column + 1, quoted(heading)),
        };
        let names = joined(columns.iter().take(LISTED).map(name), ", ");
        match columns.len() {
            1 => format!("column {names}"),
            ..=LISTED => format!("columns {names}"),
            _ => format!("columns {names} and more"),
        }
    }

    /// Says which lines above the words were skipped.
    pub fn note(&self) -> Option<String> {
        let mut titles = self.above.iter().filter(|row| !row.is_label());
        let first = titles.next()?;
        Some(format!(
            "{} line(s) from line {} on were read as a title or header, and skipped: {}",
            1 + titles.count(),
            first.line,
            quoted(&first.text.replace('\t', " "))
        ))
    }
}

/// Whether the first row gives the length of the words and the number of `others` below it, as `10 4` does.
fn states_sizes(first: &SheetRow, others: usize, columns: &WordColumns) -> bool {
    let n = if columns.spelt {
        columns.words.len()
    } else {
        columns.n
    };
    let states = |size: usize| first.has(|cell| cell == size.to_string());
    let is_alone = first.width() == 1 && first.cell(0).len() + 1 < n;
    let is_numbered = first.width() == columns.width
        && !columns.has(0)
        && columns.of(first).any(|cell| columns.fit(cell));
    !columns.fit_row(first)
        && !is_numbered
        && first.iter().all(is_number)
        && states(others)
        && (states(n) || is_alone)
}

/// Whether `row` is meant as words, as `model` is, or is a title or header.
fn is_data(row: &SheetRow, model: &SheetRow, columns: &WordColumns, separator: Separator) -> bool {
    let WordColumns {
        signs, n, width, ..
    } = *columns;
    let is_word = |cell: &str| signs.spell(cell);
    let as_wide = row.width() == width;
    let is_filled = signs.fill(row.text);
    if columns.spelt {
        let numbers_columns = signs != Signs::Digits && counts_up(columns.of(row));
        let letters = columns.of(row).filter(|cell| is_word(cell)).count();
        return !numbers_columns && (10 * letters >= 6 * columns.words.len() || is_filled);
    }
    if columns
        .of(row)
        .any(|cell| columns.fit(cell) && !heads_triplets(cell, row, model, columns))
    {
        // A sentence may have `1` or `A` in the right place.
        return as_wide || n > 2 || is_filled;
    }
    if has_like_names(row, model, columns) {
        return true;
    }
    if columns.of(row).any(is_heading)
        || row.is_label() && columns.of(row).all(|cell| label(cell).is_some())
    {
        return false;
    }
    // A word in the wrong place: the row lacks a name, or its name has a separator in it.
    let first = columns.words[0];
    let is_shifted = if row.width() <= width {
        (n > 3 || !as_wide) && row.has(|cell| columns.fit(cell))
    } else {
        (n > 3 || first > 0) && columns.fit(row.cell(first + row.width() - width))
    };
    let is_prose = separator == Separator::Loose && !is_filled;
    let is_ragged = as_wide && !is_prose && columns.of(row).all(is_word);
    let is_faulty = (as_wide || !is_prose) && columns.of(row).any(|cell| signs.is_faulty(cell, n));
    let has_only_words = row.width() > 1 && row.iter().all(is_word);
    is_shifted || is_ragged || is_faulty || has_only_words || signs == Signs::Bits && is_filled
}

/// Whether the word TAG is the heading of a list of three-letter words.
fn heads_triplets(cell: &str, row: &SheetRow, model: &SheetRow, columns: &WordColumns) -> bool {
    let has_capitals = columns
        .of(model)
        .any(|word| word.contains(char::is_uppercase));
    let differs = cell == "Tag"
        || cell == "tag" && has_capitals
        || model.text.contains(is_digit) && !row.text.contains(is_digit);
    cell.eq_ignore_ascii_case("tag") && row.line < model.line && differs
}

/// Whether the row's names continue the numbered names of `model`.
fn has_like_names(row: &SheetRow, model: &SheetRow, columns: &WordColumns) -> bool {
    let is_title =
        row.width() == 1 && is_number(row.cell(0)) && row.cell(0).len() > model.cell(0).len();
    let is_header = row.labels.len() > 1 || row.labels == [0];
    let mut alike = false;
    for (column, (name, known)) in row.iter().zip(model.iter()).enumerate() {
        if !columns.has(column) && known.contains(is_digit) {
            alike = known.len() < 100 && are_alike(name, known);
            if !alike {
                break;
            }
        }
    }
    alike && row.width() <= columns.width && !is_title && !is_header
}
