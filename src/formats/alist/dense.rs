//! A dense matrix as text: rows of numbers, with the labels that pandas, R and spreadsheets put around them.

use super::cells::{Bracketed, Row, table};
use super::entries::{Entries, Place, number};
use super::options::Options;
use crate::error::{Error, Result};
use crate::formats::Noted;
use crate::outer::ParityCheck;

/// Why a text is not a dense matrix.
pub(super) enum Refusal {
    /// It does not even start with a row of numbers.
    NoMatrix(Error),
    Faulty(Error),
}

/// Numbers that count up are labels only if there are this many, since 0 and 1 are the commonest entries.
const FEWEST_COUNTED: usize = 3;

/// What stands above the entries.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Heading {
    #[default]
    None,
    /// The names or the numbers of the columns.
    Labels { line: usize },
    /// The numbers of rows and columns, in either order.
    Sizes { line: usize, rows: usize },
}

/// What stands before the entries of each row.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Index {
    #[default]
    None,
    /// A name, which is no number.
    Names,
    /// Anything: the heading leaves room for it, or it counts the rows.
    Any,
}

#[derive(Debug, Clone, Copy, Default)]
struct Labels {
    heading: Heading,
    index: Index,
}

pub(super) fn read(text: &str, options: Options) -> Result<Noted<ParityCheck>, Refusal> {
    if let Some(rows) = Bracketed::new(text) {
        return read_rows(rows, Labels::default(), options);
    }
    let labels = Labels::of(text).map_err(Refusal::Faulty)?;
    read_rows(
        table(text).skip(usize::from(labels.heading != Heading::None)),
        labels,
        options,
    )
}

fn read_rows<'a>(
    mut rows: impl Iterator<Item = Result<Row<'a>>>,
    labels: Labels,
    options: Options,
) -> Result<Noted<ParityCheck>, Refusal> {
    let first = rows
        .next()
        .unwrap_or_else(|| Err(Error::input("the file holds no numbers", "")));
    let first = first.map_err(Refusal::NoMatrix)?;
    let cells = labels.entries_of(&first);
    if let Some(Err(error)) = cells.first().map(|cell| number(cell)) {
        return Err(Refusal::NoMatrix(error.at_line(first.line)));
    }
    if cells.len() < 2 {
        return Err(Refusal::NoMatrix(
            Error::input("the row has fewer than 2 entries", "").at_line(first.line),
        ));
    }
    gather(&first, rows, labels, options).map_err(Refusal::Faulty)
}

fn gather<'a>(
    first: &Row,
    others: impl Iterator<Item = Result<Row<'a>>>,
    labels: Labels,
    options: Options,
) -> Result<Noted<ParityCheck>> {
    let mut entries = Entries::new(options);
    let mut take = |row: usize, cells: &Row| {
        for (column, cell) in labels.entries_of(cells).iter().enumerate() {
            let place = Place {
                row,
                column,
                line: Some(cells.line),
            };
            entries.push(place, number(cell).map_err(|error| place.blame(error))?)?;
        }
        Ok(())
    };
    take(0, first)?;
    let mut rows = 1;
    for row in others {
        let row = row?;
        labels
            .check_alike(first, &row)
            .map_err(|error| error.at_line(row.line))?;
        take(rows, &row)?;
        rows += 1;
    }
    let columns = labels.entries_of(first).len();

    let mut notes = Vec::new();
    match labels.heading {
        Heading::Sizes { line, rows: stated } if stated != rows => {
            let cause = format!(
                "the sizes call for {stated} rows of {columns} entries, but there are {rows}"
            );
            return Err(Error::input(
                cause,
                "get a complete copy of the file, or correct its sizes",
            )
            .at_line(line));
        }
        Heading::Labels { line } => notes.push(format!(
            "line {line} was taken as the labels of the columns"
        )),
        _ => {}
    }
    if labels.index != Index::None {
        notes.push("the first column was taken as the labels of the rows".to_owned());
    }
    if let Some(last) = notes.last_mut() {
        last.push_str("; rows in brackets are read without labels");
    }
    if first.run_together {
        if rows > columns && !options.transposed {
            return Err(Error::input(
                format!(
                    "the file has {rows} words of {columns} digits, so it is a codebook or a transposed matrix"
                ),
                "give a parity-check matrix, or add --transpose",
            ));
        }
        notes.push(
            "each digit was read as one entry of a matrix, though a codebook would look the same"
                .to_owned(),
        );
    }
    let mut matrix = entries.finish(rows, columns)?;
    matrix.notes.splice(0..0, notes);
    Ok(matrix)
}

impl Labels {
    fn of(text: &str) -> Result<Self> {
        let mut rows = table(text);
        let Some(first) = rows.next().transpose()? else {
            return Ok(Self::default());
        };
        let second = rows.next().transpose()?;
        let heading = second
            .as_ref()
            .map_or(Heading::None, |second| heading(&first, second));
        let labelled = matches!(heading, Heading::Labels { .. });
        let top = second
            .as_ref()
            .filter(|_| heading != Heading::None)
            .unwrap_or(&first);

        let counts_rows = |start: usize| {
            let rows = table(text).skip(usize::from(heading != Heading::None));
            counts_from(
                start,
                rows.map(|row| {
                    row.ok()
                        .and_then(|row| row.cells.first().copied())
                        .unwrap_or("")
                }),
            )
        };
        let has_corner =
            labelled && (first.cells.len() < top.cells.len() || is_corner(first.cells[0]));
        let index = if top.run_together || matches!(heading, Heading::Sizes { .. }) {
            Index::None
        } else if has_corner || counts_rows(0) || labelled && counts_rows(1) {
            Index::Any
        } else if second.is_some()
            && [Some(top), second.as_ref()]
                .into_iter()
                .flatten()
                .all(is_named)
        {
            Index::Names
        } else {
            Index::None
        };
        Ok(Self { heading, index })
    }

    fn entries_of<'r, 'a>(self, row: &'r Row<'a>) -> &'r [&'a str] {
        row.cells
            .get(usize::from(self.index != Index::None)..)
            .unwrap_or_default()
    }

    /// Refuses a row that is not laid out as the first is.
    fn check_alike(self, first: &Row, row: &Row) -> Result<()> {
        let found = self.entries_of(row).len();
        let expected = self.entries_of(first).len();
        let cause = if found != expected {
            format!(
                "the row has {found} entries, but the one on line {} has {expected}",
                first.line
            )
        } else if row.indent != first.indent {
            format!(
                "the row starts in another column than the one on line {}",
                first.line
            )
        } else if self.index == Index::Names && !is_named(row) {
            format!(
                "the row starts with a number, but the one on line {} with a name",
                first.line
            )
        } else {
            return Ok(());
        };
        Err(Error::input(
            cause,
            "give every row in full, with its zeros, and start a comment with #",
        ))
    }
}

/// What the first row is to the second.
fn heading(first: &Row, second: &Row) -> Heading {
    let line = first.line;
    let width = second.cells.len();
    if let [a, b] = first.cells[..]
        && let (Ok(a), Ok(b)) = (a.parse::<usize>(), b.parse::<usize>())
        && width > 2
        && !first.run_together
        && (a == width || b == width)
    {
        return Heading::Sizes {
            line,
            rows: if b == width { a } else { b },
        };
    }
    let Some((&corner, rest)) = first.cells.split_first().filter(|_| !first.run_together) else {
        return Heading::None;
    };
    let is_text = |cell: &&str| cell.contains(char::is_alphabetic) && number(cell).is_err();
    let counts = |start: usize, cells: &[&str]| counts_from(start, cells.iter().copied());
    let is_labels = if first.cells.len() == width {
        first.cells.iter().all(is_text)
            || counts(0, &first.cells)
            || is_text(&corner) && (counts(0, rest) || counts(1, rest))
    } else {
        first.cells.len() + 1 == width
            && (first.cells.iter().all(is_text)
                || counts(0, &first.cells)
                || counts(1, &first.cells)
                || first.cells == ["0", "1"])
    };
    if is_labels {
        Heading::Labels { line }
    } else {
        Heading::None
    }
}

fn counts_from<'a>(start: usize, cells: impl Iterator<Item = &'a str>) -> bool {
    let mut next = start;
    for cell in cells {
        if cell.parse() != Ok(next) {
            return false;
        }
        next += 1;
    }
    next >= start + FEWEST_COUNTED
}

/// Whether a label is one that heads a column of row numbers.
fn is_corner(label: &str) -> bool {
    ["index", "row", "check", "id", "unnamed: 0"]
        .iter()
        .any(|known| label.eq_ignore_ascii_case(known))
}

/// Whether a row is a name and then a number.
fn is_named(row: &Row) -> bool {
    matches!(row.cells[..], [name, entry, ..] if number(name).is_err() && name.contains(char::is_alphabetic) && number(entry).is_ok())
}
