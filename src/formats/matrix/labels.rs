//! The labels that pandas, R and spreadsheets put round a dense matrix.

use super::entries::number;
use super::rows::{DenseRow, rows};
use crate::error::Result;
use crate::formats::file::counts_from;

/// What stands above the entries.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Heading {
    #[default]
    None,
    /// The names or the numbers of the columns.
    Labels,
    /// The numbers of rows and columns, in either order.
    Sizes { rows: usize },
}

#[derive(Default)]
pub(super) struct DenseLabels {
    pub heading: Heading,
    pub heading_line: usize,
    /// Whether the first cell of each row is a label.
    pub indexed: bool,
    /// Whether only their being names shows that, so that every row needs one.
    pub named: bool,
}

impl DenseLabels {
    pub fn of(text: &str) -> Result<Self> {
        let start = rows(text).take(2).collect::<Result<Vec<_>>>()?;
        let [first, second] = &start[..] else {
            return Ok(Self::default());
        };
        let heading = heading(first, second.cells.len());
        let headed = heading != Heading::None;
        let top = if headed { second } else { first };
        let first_cells = rows(text).skip(headed.into()).map(|row| match row {
            Ok(row) if !row.cells.is_empty() => row.cells[0],
            _ => "",
        });
        let count_start = counts_from(first_cells);
        // A heading may leave room for an index, or head it.
        let is_index = count_start == Some(0)
            || heading == Heading::Labels
                && (count_start == Some(1)
                    || first.cells.len() < top.cells.len()
                    || is_corner(first.cells[0]));
        let has_room = !top.run_together && !matches!(heading, Heading::Sizes { .. });
        let named = has_room && !is_index && is_named(top) && is_named(second);
        Ok(Self {
            heading,
            heading_line: first.line,
            indexed: has_room && is_index || named,
            named,
        })
    }
}

/// What the first row is to a second row of `width` cells.
fn heading(first: &DenseRow, width: usize) -> Heading {
    let cells = &first.cells[..];
    if first.run_together || cells.is_empty() {
        return Heading::None;
    }
    if let [a, b] = cells
        && let Ok(a) = a.parse()
        && let Ok(b) = b.parse()
        && width > 2
        && (a == width || b == width)
    {
        return Heading::Sizes {
            rows: if b == width { a } else { b },
        };
    }
    let count_start = |cells: &[&str]| counts_from(cells.iter().copied());
    let counts = |cells| matches!(count_start(cells), Some(0 | 1));
    let are_names = cells.iter().all(|cell| is_text(cell));
    let is_labels = if cells.len() == width {
        are_names || count_start(cells) == Some(0) || is_text(cells[0]) && counts(&cells[1..])
    } else {
        cells.len() + 1 == width && (are_names || counts(cells) || cells == ["0", "1"])
    };
    if is_labels {
        Heading::Labels
    } else {
        Heading::None
    }
}

/// Whether a label is one that heads a column of row numbers.
fn is_corner(label: &str) -> bool {
    matches!(
        &*label.to_ascii_lowercase(),
        "index" | "row" | "check" | "id" | "unnamed: 0"
    )
}

fn is_text(cell: &str) -> bool {
    cell.contains(char::is_alphabetic) && number(cell).is_err()
}

/// Whether a row is a name and then a number.
pub(super) fn is_named(row: &DenseRow) -> bool {
    matches!(row.cells[..], [name, entry, ..] if is_text(name) && number(entry).is_ok())
}
