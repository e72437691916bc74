//! The Matrix Market exchange format: a banner, the sizes, and then coordinates from 1 or whole columns.

use super::entries::{Entries, Place, number, truncated};
use super::options::Options;
use crate::error::{Error, Result, quoted};
use crate::formats::Noted;
use crate::formats::tokens::Tokens;
use crate::outer::ParityCheck;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Layout {
    /// A row, a column and a value on each line.
    Coordinates,
    /// A row and a column on each line, where the entry is 1.
    Pattern,
    /// Every value, column by column.
    Array,
}

struct Header {
    layout: Layout,
    /// Only one triangle is stored.
    symmetric: bool,
    rows: usize,
    columns: usize,
    /// How many entries the file stores.
    stored: usize,
}

pub(super) fn has_banner(text: &str) -> bool {
    banner(text).is_some()
}

pub(super) fn read(text: &str, options: Options) -> Result<Noted<ParityCheck>> {
    let mut tokens = Tokens::new(text);
    let header = Header::read(text, &mut tokens, options)?;
    let first_row = |column: usize| if header.symmetric { column } else { 0 };
    let mut in_order = (0..header.columns).flat_map(|column| {
        (first_row(column)..header.rows).map(move |row| Place {
            row,
            column,
            line: None,
        })
    });

    let mut entries = Entries::new(options);
    for found in 0..header.stored {
        if tokens.peek().is_none() {
            return Err(truncated(found, header.stored, "entries").at_line(tokens.line()));
        }
        let mut place = match in_order.next() {
            Some(place) if header.layout == Layout::Array => place,
            _ => header.coordinates(&mut tokens)?,
        };
        let value = if header.layout == Layout::Pattern {
            "1"
        } else {
            tokens.word("the entries")?
        };
        place.line = Some(tokens.line());
        let value = number(value).map_err(|error| place.blame(error))?;
        entries.push(place, value)?;
        if header.symmetric && place.row != place.column {
            entries.push(
                Place {
                    row: place.column,
                    column: place.row,
                    ..place
                },
                value,
            )?;
        }
    }
    if let Ok(surplus) = tokens.word("the end") {
        let cause = format!(
            "{} follows the last of the {} entries",
            quoted(surplus),
            header.stored
        );
        return Err(Error::input(cause, "remove it, or correct the sizes").at_line(tokens.line()));
    }
    entries.finish(header.rows, header.columns)
}

/// The number of the banner's line, and its words in lower case, without the first.
fn banner(text: &str) -> Option<(usize, Vec<String>)> {
    let separates = |c: char| c.is_whitespace() || matches!(c, ',' | ';' | '"');
    for (number, line) in (1..).zip(text.lines()) {
        let mut words = line.split(separates).filter(|word| !word.is_empty());
        let Some(first) = words.next() else { continue };
        if first
            .trim_start_matches('%')
            .eq_ignore_ascii_case("MatrixMarket")
        {
            return Some((number, words.take(4).map(str::to_ascii_lowercase).collect()));
        }
        if !first.starts_with(['%', '#']) {
            break;
        }
    }
    None
}

impl Header {
    fn read(text: &str, tokens: &mut Tokens, options: Options) -> Result<Self> {
        let (banner_line, words) = banner(text).unwrap_or_default();
        let unknown = || {
            Error::input(
                format!("the Matrix Market type {} cannot be a parity-check matrix", quoted(&words.join(" "))),
                "use `matrix`, then `coordinate` or `array`, `pattern`, `integer` or `real`, and `general` or `symmetric`",
            )
            .at_line(banner_line)
        };
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        let [
            "matrix",
            storage,
            values,
            symmetry @ ("general" | "symmetric"),
        ] = words[..]
        else {
            return Err(unknown());
        };
        let is_numeric = matches!(values, "integer" | "unsigned-integer" | "real" | "double");
        let layout = match storage {
            "coordinate" if values == "pattern" => Layout::Pattern,
            "coordinate" if is_numeric => Layout::Coordinates,
            "array" if is_numeric => Layout::Array,
            _ => return Err(unknown()),
        };
        let symmetric = symmetry == "symmetric";

        expect(
            tokens,
            if layout == Layout::Array {
                &["rows", "columns"]
            } else {
                &["rows", "columns", "entries"]
            },
        )?;
        let rows = tokens.number("the sizes")?;
        let columns = tokens.number("the sizes")?;
        options
            .check_shape(rows, columns)
            .map_err(|error| error.at_line(tokens.line()))?;
        if symmetric && rows != columns {
            let cause =
                format!("a matrix of {rows} rows and {columns} columns cannot be symmetric");
            return Err(Error::input(cause, "write `general` in the banner").at_line(tokens.line()));
        }
        let stored = match layout {
            Layout::Array if symmetric => rows * (rows + 1) / 2,
            Layout::Array => rows * columns,
            _ => tokens.number("the sizes")?,
        };
        Ok(Self {
            layout,
            symmetric,
            rows,
            columns,
            stored,
        })
    }

    /// The row and the column that start the next line.
    fn coordinates(&self, tokens: &mut Tokens) -> Result<Place> {
        expect(
            tokens,
            if self.layout == Layout::Pattern {
                &["row", "column"]
            } else {
                &["row", "column", "value"]
            },
        )?;
        let mut index = |axis: &str, size: usize| {
            let index: usize = tokens.number("the entries")?;
            if !(1..=size).contains(&index) {
                let cause = format!("{axis} {index} is out of range");
                return Err(
                    Error::input(cause, format!("count from 1 to {size}")).at_line(tokens.line())
                );
            }
            Ok(index - 1)
        };
        Ok(Place {
            row: index("row", self.rows)?,
            column: index("column", self.columns)?,
            line: None,
        })
    }
}

/// Refuses a line that does not have one value for each of `names`.
fn expect(tokens: &mut Tokens, names: &[&str]) -> Result<()> {
    let found = tokens.on_this_line();
    if found == names.len() {
        return Ok(());
    }
    tokens.word("the sizes")?;
    let cause = format!(
        "the line has {found} value(s), where the Matrix Market banner calls for {}",
        names.len()
    );
    Err(Error::input(cause, format!("write `{}`", names.join(" "))).at_line(tokens.line()))
}
