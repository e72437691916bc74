//! Where a table's words begin, and what stands above them.

use super::cell::{Signs, are_alike, is_heading, is_number, label};
use super::columns::Columns;
use super::sheet::{Row, Sheet, counts_up};
use super::split::Separator;
use crate::error::quoted;
use crate::formats::values::joined;

/// The most columns that a message lists.
const LISTED: usize = 8;

/// A table, parted at its first row of words.
pub(super) struct Body<'a> {
    /// The titles and the header.
    pub above: &'a [Row<'a>],
    pub rows: &'a [Row<'a>],
}

impl<'a> Body<'a> {
    /// Starts the body at the first row that is meant as words, however faulty it is.
    pub fn find(sheet: &'a Sheet, columns: &Columns) -> Self {
        let is_sound = |row: &Row| {
            columns
                .of(row)
                .any(|cell| columns.signs.length(cell) == Some(columns.n))
        };
        let sound = || sheet.rows.iter().filter(|row| is_sound(row));
        let model = sound().nth(1).or_else(|| sound().next());
        let sizes = usize::from(states_sizes(&sheet.rows, columns));
        let is_data =
            |row: &Row| model.is_some_and(|model| is_data(row, model, columns, sheet.separator));
        let start = sheet.rows[sizes..]
            .iter()
            .position(is_data)
            .map_or(sheet.rows.len(), |start| sizes + start);
        let (above, rows) = sheet.rows.split_at(start);
        Self { above, rows }
    }

    /// The constituents that the header names.
    pub fn labels(&self) -> Option<(&Row<'a>, Vec<usize>)> {
        self.above
            .iter()
            .rev()
            .find_map(|row| Some((row, row.labels()?)))
    }

    /// Columns as messages name them: by number, and by heading if there is one.
    pub fn name(&self, columns: &[usize], width: usize) -> String {
        let header = self
            .above
            .last()
            .filter(|header| header.cells.len() == width);
        let name = |&column: &usize| match header.map(|header| header.cell(column)) {
            None | Some("") => (column + 1).to_string(),
            Some(heading) => format!("{} ({})", column + 1, quoted(heading)),
        };
        let noun = if columns.len() == 1 {
            "column"
        } else {
            "columns"
        };
        let more = if columns.len() > LISTED {
            " and more"
        } else {
            ""
        };
        format!(
            "{noun} {}{more}",
            joined(columns.iter().take(LISTED).map(name), ", ")
        )
    }

    /// Says which lines above the words were skipped.
    pub fn note(&self) -> Option<String> {
        let mut titles = self.above.iter().filter(|row| row.labels().is_none());
        let first = titles.next()?;
        Some(format!(
            "{} line(s) from line {} on were read as a title or header, and skipped: {}",
            1 + titles.count(),
            first.line,
            quoted(&first.text.replace('\t', " "))
        ))
    }
}

/// Whether the first row gives the length and the number of the words, as `10 4` does.
fn states_sizes(rows: &[Row], columns: &Columns) -> bool {
    let [first, rest @ ..] = rows else {
        return false;
    };
    let n = if columns.spelt {
        columns.words.len()
    } else {
        columns.n
    };
    let states = |size: usize| first.cells.contains(&size.to_string().as_str());
    let is_word = |cell| columns.signs.length(cell) == Some(columns.n);
    let fits = first.cells.len() == columns.width && columns.of(first).all(is_word);
    let is_alone = first.cells.len() == 1 && first.cell(0).len() + 1 < n;
    let is_numbered =
        first.cells.len() == columns.width && !columns.has(0) && columns.of(first).any(is_word);
    !fits
        && !is_numbered
        && first.cells.iter().all(|cell| is_number(cell))
        && states(rest.len())
        && (states(n) || is_alone)
}

/// Whether `row` is meant as words, as `model` is, or is a title or header.
fn is_data(row: &Row, model: &Row, columns: &Columns, separator: Separator) -> bool {
    let Columns { signs, n, .. } = *columns;
    let is_word = |cell: &str| signs.length(cell).is_some();
    let is_whole = |cell: &str| signs.length(cell) == Some(n);
    let as_wide = row.cells.len() == columns.width;
    if columns.spelt {
        let numbers_columns = signs != Signs::Digits && counts_up(columns.of(row));
        let letters = columns.of(row).filter(|cell| is_word(cell)).count();
        return !numbers_columns
            && (10 * letters >= 6 * columns.words.len() || signs.fill(row.text));
    }
    if columns
        .of(row)
        .any(|cell| is_whole(cell) && !heads_triplets(cell, row, model, columns))
    {
        // A sentence may have `1` or `A` in the right place.
        return as_wide || n > 2 || signs.fill(row.text);
    }
    if has_like_names(row, model, columns) {
        return true;
    }
    if columns.of(row).any(is_heading)
        || row.labels().is_some() && columns.of(row).all(|cell| label(cell).is_some())
    {
        return false;
    }
    // A word in the wrong place: the row lacks a name, or its name has a separator in it.
    let from_right = columns.width.saturating_sub(columns.words[0]);
    let is_shifted = match row.cells.len().checked_sub(from_right) {
        _ if row.cells.len() <= columns.width => {
            (n > 3 || !as_wide) && row.cells.iter().any(|cell| is_whole(cell))
        }
        Some(column) if n > 3 || columns.words[0] > 0 => is_whole(row.cell(column)),
        _ => false,
    };
    let is_prose = separator == Separator::Loose && !signs.fill(row.text);
    let is_ragged = as_wide && !is_prose && columns.of(row).all(is_word);
    let is_faulty = columns.of(row).any(|cell| signs.is_faulty(cell, n)) && !(is_prose && !as_wide);
    let has_only_words = row.cells.len() > 1 && row.cells.iter().all(|cell| is_word(cell));
    is_shifted
        || is_ragged
        || is_faulty
        || has_only_words
        || signs == Signs::Bits && !is_prose && signs.fill(row.text)
}

/// Whether the word TAG is the heading of a list of three-letter words.
fn heads_triplets(cell: &str, row: &Row, model: &Row, columns: &Columns) -> bool {
    let in_lower_case = columns
        .of(model)
        .all(|word| !word.contains(char::is_uppercase));
    let has_digit = |row: &Row| row.text.contains(|c: char| c.is_ascii_digit());
    let differs =
        cell == "Tag" || cell == "tag" && !in_lower_case || has_digit(model) && !has_digit(row);
    cell.eq_ignore_ascii_case("tag") && row.line < model.line && differs
}

/// Whether the row's names continue the numbered names of `model`.
fn has_like_names(row: &Row, model: &Row, columns: &Columns) -> bool {
    let is_numbered = |&column: &usize| model.cell(column).contains(|c: char| c.is_ascii_digit());
    let names = (0..row.cells.len()).filter(|&column| !columns.has(column));
    let mut numbered = names.filter(is_numbered).peekable();
    let is_alike =
        |column| model.cell(column).len() < 100 && are_alike(row.cell(column), model.cell(column));
    let is_title =
        row.cells.len() == 1 && is_number(row.cell(0)) && row.cell(0).len() > model.cell(0).len();
    let is_header = row
        .labels()
        .is_some_and(|labels| labels.len() > 1 || labels == [0]);
    row.cells.len() <= columns.width
        && !is_title
        && !is_header
        && numbered.peek().is_some()
        && numbered.all(is_alike)
}
