//! Parity-check matrices in MacKay's alist format, and in two shorter dialects.
//!
//! All start with `N M` (binary) or `N M q`.
//!
//! | Dialect | Then | Coefficients, unless they show otherwise |
//! |---|---|---|
//! | MacKay | largest weights, column and row weights, column lists, row lists; zero padding optional | elements; exponents if wide gaps set the pairs apart |
//! | Rows only | column and row weights, row lists | exponents |
//! | Blocks | column and row weights, rows of indices from 0, rows of coefficients | exponents + 1 |

use std::fmt::Write;

use super::lists::{Dialect, Lists};
use super::options::{Coefficients, Options};
use crate::error::{Error, Result};
use crate::formats::Noted;
use crate::formats::tokens::Tokens;
use crate::outer::{Entry, Field, ParityCheck, transpose};

pub(super) fn read(text: &str, options: Options) -> Result<Noted<ParityCheck>> {
    let mut numbers = Tokens::new(text);
    let header = numbers.on_this_line();
    let length = numbers.number("the header")?;
    let checks = numbers.number("the header")?;
    if !(2..=3).contains(&header) {
        return Err(Error::input(
            "this is not an alist header",
            "start with `N M`, or `N M q` for a q-ary matrix",
        )
        .at_line(numbers.line()));
    }
    let size = if header == 3 {
        numbers.number("the header")?
    } else {
        2
    };
    let field = Field::new(size).map_err(|error| {
        error
            .about("the alist header `N M q`")
            .at_line(numbers.line())
    })?;
    options
        .check_shape(checks, length)
        .map_err(|error| error.at_line(numbers.line()))?;
    let lists = Lists::read(&mut numbers, length, checks, field)?;
    let (form, note) = form(options.coefficients, &lists, field, sets_pairs_apart(text));
    let rows = lists.resolve(form, field)?;
    let matrix = if options.transposed {
        ParityCheck::new(field, checks, transpose(&rows, length))
    } else {
        ParityCheck::new(field, length, rows)
    };
    Ok(Noted {
        value: matrix?,
        notes: note.into_iter().collect(),
    })
}

/// The form of the coefficients, and a remark if it had to be assumed.
fn form(
    stated: Option<Coefficients>,
    lists: &Lists,
    field: Field,
    pairs_apart: bool,
) -> (Coefficients, Option<String>) {
    let has = |value: usize| {
        lists
            .rows
            .iter()
            .flat_map(|row| &row.entries)
            .any(|&(_, found)| found == value)
    };
    let (assumed, name, other) = match (stated, lists.dialect) {
        _ if field.size() == 2 => {
            return (
                if has(0) {
                    Coefficients::Exponents
                } else {
                    Coefficients::Elements
                },
                None,
            );
        }
        (Some(stated), _) => return (stated, None),
        (None, Dialect::Blocks) => (Coefficients::Exponents, "exponents + 1", "elements"),
        (None, _) if has(0) => return (Coefficients::Exponents, None),
        (None, _) if has(field.size() - 1) => return (Coefficients::Elements, None),
        (None, Dialect::MacKay) if !pairs_apart => {
            (Coefficients::Elements, "field elements", "exponents")
        }
        (None, _) => (Coefficients::Exponents, "exponents", "elements"),
    };
    (
        assumed,
        Some(format!(
            "the coefficients could be elements or exponents, and {name} were assumed; --coefficients {other} changes that"
        )),
    )
}

/// Whether wide gaps separate the pairs of index and coefficient. The Kaiserslautern database, whose
/// coefficients are exponents, lays its files out so.
fn sets_pairs_apart(text: &str) -> bool {
    let last = text.trim_end().lines().next_back().unwrap_or_default();
    last.contains("   ") && last.split("   ").all(|pair| pair.split(' ').count() == 2)
}

/// The matrix in MacKay's format: padded with zeros, and with field elements if it is not binary.
pub fn write(matrix: &ParityCheck) -> String {
    let (columns, rows, size) = (matrix.columns(), matrix.rows(), matrix.field().size());
    let heaviest = |lines: &[Vec<Entry>]| lines.iter().map(Vec::len).max().unwrap_or(0);
    let mut text = String::new();
    let mut line = |numbers: Vec<usize>| {
        let numbers: Vec<String> = numbers.iter().map(usize::to_string).collect();
        let _ = writeln!(text, "{}", numbers.join(" "));
    };
    line(
        [columns.len(), rows.len()]
            .into_iter()
            .chain((size > 2).then_some(size))
            .collect(),
    );
    line(vec![heaviest(&columns), heaviest(rows)]);
    line(columns.iter().map(Vec::len).collect());
    line(rows.iter().map(Vec::len).collect());
    let per_entry = if size > 2 { 2 } else { 1 };
    for lines in [&columns[..], rows] {
        let width = heaviest(lines) * per_entry;
        for entries in lines {
            let numbers = entries.iter().flat_map(|entry| {
                [entry.index + 1, usize::from(entry.value)]
                    .into_iter()
                    .take(per_entry)
            });
            line(numbers.chain(std::iter::repeat(0)).take(width).collect());
        }
    }
    text
}
