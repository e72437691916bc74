//! Parity-check matrices in MacKay's alist format, and in two shorter dialects.
//!
//! All start with `N M` (binary) or `N M q`.
//!
//! | Dialect | Then | Coefficients, unless they show otherwise |
//! |---|---|---|
//! | MacKay | largest weights, column and row weights, column lists, row lists; zero padding optional | elements; exponents if wide gaps set the pairs apart |
//! | Rows only | column and row weights, row lists | exponents |
//! | Blocks | column and row weights, rows of indices from 0, rows of coefficients | exponents + 1 |

use super::Coefficients::{self, Elements, Exponents};
use super::lists::{Alist, Dialect};
use super::{Parsed, Reader};
use crate::formats::Noted;
use crate::formats::file::Tokens;
use crate::formats::values::joined;
use crate::key::Key;
use crate::outer::ParityCheck;

pub(super) fn read(text: &str, reader: Reader) -> Parsed {
    let alist = Tokens::new(text).located(|tokens| Alist::read(tokens, reader))?;
    let mut notes = Vec::new();
    let size = alist.field.size();
    let has = |value| {
        alist
            .rows
            .iter()
            .any(|row| row.coefficients.contains(&value))
    };
    let mut assume = |form: Coefficients, name| {
        let other = if form == Elements {
            "exponents"
        } else {
            "elements"
        };
        notes.push(format!(
            "the coefficients could be elements or exponents, and {name} were assumed; {} {other} changes that",
            Key("coefficients")
        ));
        form
    };
    let form = match reader.coefficients {
        Some(stated) if size > 2 => stated,
        _ if alist.dialect == Dialect::Blocks => assume(Exponents, "exponents + 1"),
        _ if has(0) => Exponents,
        _ if size == 2 || has(size - 1) => Elements,
        _ if alist.dialect == Dialect::MacKay && !sets_pairs_apart(text) => {
            assume(Elements, "field elements")
        }
        _ => assume(Exponents, "exponents"),
    };
    let value = reader.matrix(
        alist.field,
        alist.column_weights.len(),
        alist.checked_rows(form)?,
    )?;
    Ok(Noted { value, notes })
}

/// Whether wide gaps separate the pairs of index and coefficient. The Kaiserslautern database, whose
/// coefficients are exponents, lays its files out so.
fn sets_pairs_apart(text: &str) -> bool {
    let last = text.trim_end().lines().next_back().unwrap_or_default();
    last.contains("   ") && last.split("   ").all(|pair| pair.split(' ').count() == 2)
}

/// The matrix in MacKay's format: padded with zeros, and with field elements if it is not binary.
///
/// ```
/// use tvbforge::formats::alist::{self, Reader};
///
/// let matrix = Reader::new().parse(b"[[1, 1, 0], [0, 1, 1]]")?.value;
/// assert_eq!(alist::write(&matrix), "3 2\n2 2\n1 2 1\n2 2\n1 0\n1 2\n2 0\n1 2\n2 3\n");
/// # Ok::<(), tvbforge::Error>(())
/// ```
pub fn write(matrix: &ParityCheck) -> String {
    let size = matrix.field().size();
    // The first four lines take their values for the columns, and then for the rows.
    let mut lines = vec![Vec::new(); 4];
    for (side, lists) in [&matrix.columns(), matrix.rows()].into_iter().enumerate() {
        let heaviest = lists.iter().map(Vec::len).max().unwrap_or(0);
        lines[0].push(lists.len());
        lines[1].push(heaviest);
        for list in lists {
            lines[2 + side].push(list.len());
            let mut line = Vec::new();
            for entry in list {
                line.push(entry.index + 1);
                if size > 2 {
                    line.push(entry.value.into());
                }
            }
            line.resize(if size > 2 { 2 * heaviest } else { heaviest }, 0);
            lines.push(line);
        }
    }
    if size > 2 {
        lines[0].push(size);
    }
    lines.iter().map(|line| joined(line, " ") + "\n").collect()
}
