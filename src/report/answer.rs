//! What a reader is told first.

use super::table::Table;

/// The answer to a run, for one screen of a terminal or the top of a page.
#[derive(Debug, Clone, Default)]
pub(super) struct Answer {
    /// One sentence.
    pub verdict: String,
    /// Where it holds, and what else must be known.
    pub remarks: Vec<String>,
    /// What the table is of.
    pub setting: String,
    /// Its columns are in the order of their importance, since a narrow screen loses the last ones.
    pub table: Table,
}

impl Answer {
    /// The verdict and the remarks as one text.
    pub fn sentences(&self) -> String {
        let mut sentences = vec![self.verdict.as_str()];
        sentences.extend(self.remarks.iter().map(String::as_str));
        sentences.join(" ")
    }
}
