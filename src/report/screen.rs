//! An answer on one screen of a terminal.

use super::answer::Answer;
use super::table::{Table, paragraphs, when};

const LINES: usize = 25;
pub(super) const COLUMNS: usize = 100;

/// A table keeps this many rows, however long the sentences are.
const FEWEST_ROWS: usize = 3;

/// Names in a table are cut to this length.
const LONGEST_NAME: usize = 26;

/// `answer` and the sentences on `files`, in the lines that `warnings` leave.
pub(super) fn screen(answer: &Answer, files: &[String], warnings: &[String]) -> String {
    let taken: usize = warnings
        .iter()
        .map(|warning| wrapped(&labelled(warning)).lines().count())
        .sum();
    let mut opening = vec![wrapped(&answer.verdict)];
    opening.extend(answer.remarks.iter().map(|remark| wrapped(remark)));
    let files = Vec::from_iter(files.iter().map(|sentence| wrapped(sentence))).join("\n");
    let with = |table: String| paragraphs(vec![opening.join("\n"), table, files.clone()]);
    if answer.table.rows.is_empty() {
        return with(String::new());
    }
    let setting = when(!answer.setting.is_empty(), wrapped(&answer.setting) + "\n");
    let used = taken + with(format!("{setting}the header")).lines().count();
    let rows = LINES.saturating_sub(used).max(FEWEST_ROWS);
    with(setting + &within(answer.table.clone(), rows))
}

/// A remark as a terminal shows it.
pub(crate) fn labelled(note: &str) -> String {
    let prefix = if note.starts_with("warning: ") {
        ""
    } else {
        "note: "
    };
    format!("{prefix}{note}")
}

/// `table` with at most so many lines under its header, and the columns that fit.
fn within(mut table: Table, lines: usize) -> String {
    let mut rest = String::new();
    if table.rows.len() > lines {
        rest = format!("\nand {} more rows", table.rows.len() - (lines - 1));
        table.rows.truncate(lines - 1);
    }
    while table.header.len() > 1
        && table
            .to_string()
            .lines()
            .any(|line| line.chars().count() > COLUMNS)
    {
        table.remove_column(table.header.len() - 1);
    }
    format!("{table}{rest}")
}

/// A name that leaves room for the numbers beside it. Its end stays, since that often tells it from others.
pub(super) fn shortened(name: &str) -> String {
    let signs: Vec<char> = name.chars().collect();
    if signs.len() <= LONGEST_NAME {
        return name.to_owned();
    }
    let kept = (LONGEST_NAME - 3) / 2;
    format!(
        "{}...{}",
        String::from_iter(&signs[..kept]),
        String::from_iter(&signs[signs.len() - kept..])
    )
}

/// `text` in lines that fit. A word that is too long, such as a path, stays whole, and so does an interval.
pub(crate) fn wrapped(text: &str) -> String {
    let mut words: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match words.last_mut() {
            Some(last) if last.starts_with('[') && last.ends_with(',') && !last.contains(']') => {
                *last += &format!(" {word}")
            }
            _ => words.push(word.to_owned()),
        }
    }
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut() {
            Some(line) if line.chars().count() + 1 + word.chars().count() <= COLUMNS => {
                *line += &format!(" {word}")
            }
            _ => lines.push(word),
        }
    }
    lines.join("\n")
}
