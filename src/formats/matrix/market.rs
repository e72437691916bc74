//! The Matrix Market exchange format: a banner, the sizes, and then coordinates from 1 or whole columns.

use super::entries::{Entries, too_few};
use super::{Parsed, Reader};
use crate::error::{Result, quoted, refuse};
use crate::formats::file::{Tokens, values};

/// How a file stores its matrix.
struct Banner {
    /// Every value, column by column, in place of one line for each entry.
    array: bool,
    /// Entries without values, which are 1.
    pattern: bool,
    /// Only one triangle.
    symmetric: bool,
}

/// Reads `text` if it has a banner among the comments that it starts with.
pub(super) fn read(text: &str, reader: Reader) -> Option<Parsed> {
    for (number, line) in (1..).zip(text.lines()) {
        let mut words = values(line);
        let Some(first) = words.next() else { continue };
        if first
            .trim_start_matches('%')
            .eq_ignore_ascii_case("MatrixMarket")
        {
            let kind = words
                .take(4)
                .collect::<Vec<_>>()
                .join(" ")
                .to_ascii_lowercase();
            let banner = Banner::parse(&kind).map_err(|error| error.at_line(number));
            return Some(
                Tokens::new(text)
                    .located(|tokens| banner?.entries(tokens, reader))
                    .and_then(Entries::finish),
            );
        }
        if !first.starts_with(['%', '#']) {
            break;
        }
    }
    None
}

impl Banner {
    fn parse(kind: &str) -> Result<Self> {
        match kind.split(' ').collect::<Vec<_>>()[..] {
            ["matrix", "coordinate", "pattern", "general" | "symmetric"]
            | [
                "matrix",
                "coordinate" | "array",
                "integer" | "unsigned-integer" | "real" | "double",
                "general" | "symmetric",
            ] => Ok(Self {
                array: kind.contains("array"),
                pattern: kind.contains("pattern"),
                symmetric: kind.contains("symmetric"),
            }),
            _ => refuse(
                format!(
                    "the Matrix Market type {} cannot be a parity-check matrix",
                    quoted(kind)
                ),
                "use `matrix`, then `coordinate` or `array`, `pattern`, `integer` or `real`, and `general` or `symmetric`",
            ),
        }
    }

    fn entries(self, tokens: &mut Tokens, reader: Reader) -> Result<Entries> {
        let Self {
            array,
            pattern,
            symmetric,
        } = self;
        expect(
            tokens,
            if array {
                "rows columns"
            } else {
                "rows columns entries"
            },
        )?;
        let rows = tokens.number("the sizes")?;
        let columns = tokens.number("the sizes")?;
        let mut entries = Entries::of_shape(reader, rows, columns)?;
        if symmetric && rows != columns {
            return refuse(
                format!("a matrix of {rows} rows and {columns} columns cannot be symmetric"),
                "write `general` in the banner",
            );
        }
        let stored = if !array {
            tokens.number("the sizes")?
        } else if symmetric {
            rows * (rows + 1) / 2
        } else {
            rows * columns
        };

        let mut row = 0;
        let mut column = 0;
        for found in 0..stored {
            if tokens.peek().is_none() {
                return Err(too_few(found, stored, "entries"));
            }
            if !array {
                expect(
                    tokens,
                    if pattern {
                        "row column"
                    } else {
                        "row column value"
                    },
                )?;
                row = index(tokens, "row", rows)?;
                column = index(tokens, "column", columns)?;
            } else if row == rows {
                column += 1;
                row = if symmetric { column } else { 0 };
            }
            let value = if pattern {
                "1"
            } else {
                tokens.word("the entries")?
            };
            entries.line = Some(tokens.line);
            entries.push_text(row, column, value)?;
            if symmetric && row != column {
                entries.push_text(column, row, value)?;
            }
            row += 1;
        }
        match tokens.next() {
            Some(surplus) => refuse(
                format!(
                    "{} follows the last of the {stored} entries",
                    quoted(surplus)
                ),
                "remove it, or correct the sizes",
            ),
            None => Ok(entries),
        }
    }
}

/// The next row or column, counted from 0.
fn index(tokens: &mut Tokens, axis: &str, size: usize) -> Result<usize> {
    let index: usize = tokens.number("the entries")?;
    if index == 0 || index > size {
        return refuse(
            format!("{axis} {index} is out of range"),
            format!("count from 1 to {size}"),
        );
    }
    Ok(index - 1)
}

/// Refuses a line that does not have one value for each of `names`.
fn expect(tokens: &mut Tokens, names: &str) -> Result<()> {
    let found = tokens.on_this_line();
    let expected = values(names).count();
    if found == expected {
        return Ok(());
    }
    tokens.word("the sizes")?;
    refuse(
        format!(
            "the line has {found} value(s), where the Matrix Market banner calls for {expected}"
        ),
        format!("write `{names}`"),
    )
}
