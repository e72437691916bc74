//! Writing a codebook's words as plain text or CSV. The `table` module reads both.

use super::values::joined;
use crate::code::TvbCode;

/// One column for each constituent.
pub(super) fn csv(code: &TvbCode) -> String {
    let header = joined((0..code.order()).map(|index| format!("C{index}")), ",");
    let row = |symbol: usize| {
        joined(
            code.constituents()
                .iter()
                .map(|constituent| constituent.words()[symbol]),
            ",",
        )
    };
    joined(std::iter::once(header).chain((0..code.q()).map(row)), "\n") + "\n"
}

/// One word on each line.
pub(super) fn text(code: &TvbCode) -> String {
    joined(
        code.constituents()
            .iter()
            .map(|constituent| joined(constituent.words(), "\n")),
        "\n\n",
    ) + "\n"
}
