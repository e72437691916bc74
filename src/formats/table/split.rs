//! Lines into cells: which separator a text has, with its quotes and comments.

use super::cell::{any_length, is_nearly_word, label};
use crate::formats::text::comment_start;

/// In the order of preference where several would do.
const DELIMITERS: [char; 7] = ['\t', ';', ',', '|', '&', ':', '='];
/// The lines with words that the separator is judged from.
const SAMPLE: usize = 200;
/// The most lines that one quoted cell may cover.
const MAX_CELL_LINES: usize = 20;

/// What parts the cells of a line.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Separator {
    /// One sign, as in CSV. Cells may be quoted or empty, and may hold spaces.
    Delimiter(char),
    /// Any run of spaces and punctuation.
    Loose,
}

impl Separator {
    /// The delimiter that sets the word apart in most lines that have one.
    pub fn of(text: &str) -> Self {
        let mut lines = 0;
        let mut votes = [0; DELIMITERS.len()];
        for line in text.lines().filter(|line| commented(line).is_none()) {
            let whole = longest_word(line);
            let kept = &line[..comment_start(line).unwrap_or(line.len())];
            let line = if longest_word(kept) >= whole {
                kept
            } else {
                line
            };
            let mut has_word = whole > 0;
            for (votes, delimiter) in votes.iter_mut().zip(DELIMITERS) {
                let is_word = |cell| any_length(cell) >= whole.max(1);
                if line.trim_end().contains(delimiter)
                    && Self::Delimiter(delimiter).cells(line).any(is_word)
                    || delimiter == '\t'
                        && line.contains('\t')
                        && line.split('\t').map(bare).any(is_word)
                {
                    *votes += 1;
                    has_word = true;
                }
            }
            lines += usize::from(has_word);
            if lines == SAMPLE {
                break;
            }
        }
        let most = votes.into_iter().max().unwrap_or(0);
        match votes.iter().position(|&votes| votes == most) {
            Some(best) if most > 0 && 2 * most >= lines => Self::Delimiter(DELIMITERS[best]),
            _ => Self::Loose,
        }
    }

    /// The cells of a line, without comments and the marks that spreadsheets and papers put round them.
    pub fn cells<'a>(self, line: &'a str) -> Box<dyn Iterator<Item = &'a str> + 'a> {
        let Self::Delimiter(delimiter) = self else {
            return Box::new(loose(uncommented(line)));
        };
        // A Markdown row opens with a rule. An indented one, with none at its end, has an empty cell.
        let is_ruled =
            delimiter == '|' && (line.starts_with('|') || line.trim_end().ends_with('|'));
        let inside = line.trim_start().strip_prefix('|').filter(|_| is_ruled);
        let mut rest = Some(inside.unwrap_or(line));
        Box::new(std::iter::from_fn(move || {
            let text = rest?;
            let from = quoted_length(text, delimiter).unwrap_or(0);
            let end = text[from..].find(delimiter).map(|at| from + at);
            rest = end.map(|end| &text[end + 1..]);
            Some(without_remark(bare(&text[..end.unwrap_or(text.len())])))
        }))
    }

    /// The length of the first record of `text`: one line, or more if a quoted cell has line breaks.
    pub fn record_length(self, text: &str) -> usize {
        let line_end = |from: usize| text[from..].find('\n').map_or(text.len(), |at| from + at);
        let mut end = line_end(0);
        let Self::Delimiter(delimiter) = self else {
            return end;
        };
        if commented(&text[..end]).is_some() || !text[..end].contains('"') {
            return end;
        }
        let mut start = 0;
        loop {
            let quoted = quoted_length(&text[start..], delimiter).unwrap_or(0);
            if start + quoted > end {
                // Stray quotes and ditto marks must not swallow the rows between them.
                let cell = &text[start..start + quoted];
                if cell
                    .split([delimiter, '\n'])
                    .skip(1)
                    .any(|part| any_length(bare(part)) > 1)
                {
                    return end;
                }
                end = line_end(start + quoted);
            }
            let Some(at) = text[start + quoted..end].find(delimiter) else {
                return end;
            };
            start += quoted + at + 1;
        }
    }
}

/// The length of the quoted cell that `text` starts with, if its quote closes at the end of a cell.
fn quoted_length(text: &str, delimiter: char) -> Option<usize> {
    let inside = text.trim_start_matches(' ').strip_prefix('"')?;
    let mut signs = inside.char_indices().peekable();
    let mut lines = 1;
    while let Some((at, sign)) = signs.next() {
        lines += usize::from(sign == '\n');
        if lines > MAX_CELL_LINES {
            return None;
        }
        if sign == '"' && signs.next_if(|&(_, next)| next == '"').is_none() {
            let after = inside[at + 1..].trim_start_matches(' ');
            let closes = after.is_empty() || after.starts_with([delimiter, '\n']);
            return closes.then_some(text.len() - inside.len() + at + 1);
        }
    }
    None
}

/// The text of a line that is all comment.
pub(super) fn commented(line: &str) -> Option<&str> {
    let line = line.trim_start().trim_start_matches('"');
    line.strip_prefix(['#', '%'])
        .or_else(|| line.strip_prefix("//"))
        .filter(|_| comment_start(line) == Some(0))
}

/// A line up to its comment. The marks in `Sample #1 ACGT` and `50% ACGT` start none.
fn uncommented(line: &str) -> &str {
    let Some(start) = comment_start(line) else {
        return line;
    };
    let (kept, comment) = line.split_at(start);
    let is_digit = |sign: char| sign.is_ascii_digit();
    let in_name = comment
        .strip_prefix('#')
        .is_some_and(|rest| rest.starts_with(is_digit))
        || comment.starts_with('%') && kept.ends_with(is_digit);
    // A word with a fault counts too, so that its row is split as the others are.
    let length = |cell: &str| {
        if is_nearly_word(cell) {
            cell.len()
        } else {
            any_length(cell)
        }
    };
    let longest = |text| loose(text).map(length).max();
    if in_name && longest(comment) > longest(kept).max(Some(3)) {
        line
    } else {
        kept
    }
}

/// A cell without the comment after its word or label. In any other cell, `#` and `%` are text.
fn without_remark(cell: &str) -> &str {
    let Some(start) = comment_start(cell) else {
        return cell;
    };
    let kept = bare(&cell[..start]);
    let is_percentage = &cell[start..] == "%";
    if !is_percentage && (any_length(kept) > 0 || label(kept).is_some()) {
        kept
    } else {
        cell
    }
}

fn loose(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| c.is_whitespace() || ",;|&".contains(c))
        .map(bare)
        .filter(|cell| !cell.is_empty())
}

fn longest_word(line: &str) -> usize {
    loose(line).map(any_length).max().unwrap_or(0)
}

fn bare(cell: &str) -> &str {
    cell.trim_matches(|c: char| {
        c.is_whitespace() || "\"'\u{201c}\u{201d}\u{2018}\u{2019}=$\\[]".contains(c)
    })
}
