//! The words alone, as lists and tables.

use crate::code::TvbCode;

/// The words of one symbol in each constituent, for every symbol.
pub(super) fn rows(code: &TvbCode) -> impl Iterator<Item = Vec<String>> {
    (0..code.q())
        .map(|symbol| code.constituents().iter().map(|constituent| constituent.words()[symbol].to_string()).collect())
}

pub(super) fn csv(code: &TvbCode) -> String {
    let header: Vec<String> = (0..code.order()).map(|index| format!("C{index}")).collect();
    std::iter::once(header).chain(rows(code)).map(|row| row.join(",") + "\n").collect()
}

pub(super) fn text(code: &TvbCode) -> String {
    let blocks: Vec<String> = code
        .constituents()
        .iter()
        .map(|constituent| constituent.words().iter().map(|word| format!("{word}\n")).collect())
        .collect();
    blocks.join("\n")
}
