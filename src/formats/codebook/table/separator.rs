//! Lines into cells: which separator a text has, with its quotes and comments.

use super::cell::{any_length, is_digit, label, rough_length};
use crate::formats::file::{delimited, quoted_length, split_comment};

/// In the order of preference where several would do.
const DELIMITERS: [char; 7] = ['\t', ';', ',', '|', '&', ':', '='];
/// The lines with words that the separator is judged from.
const SAMPLE: usize = 200;

/// What parts the cells of a line.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Separator {
    /// One sign, as in CSV. Cells may be quoted or empty, and may hold spaces.
    Delimiter(char),
    /// Any run of spaces and punctuation.
    #[default]
    Loose,
}

impl Separator {
    /// The delimiter that sets the word apart in most lines that have one.
    pub fn of(text: &str) -> Self {
        let mut lines = 0;
        let mut votes = [0; DELIMITERS.len()];
        for mut line in text.lines().filter(|line| commented(line).is_none()) {
            let whole = longest(line, any_length);
            let (kept, _) = split_comment(line);
            if longest(kept, any_length) >= whole {
                line = kept;
            }
            let is_word = |cell| any_length(cell) >= whole.max(1);
            let mut has_word = whole > 0;
            for (votes, delimiter) in votes.iter_mut().zip(DELIMITERS) {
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
        let mut best = Self::Loose;
        let mut most = 0;
        for (votes, delimiter) in votes.into_iter().zip(DELIMITERS) {
            if votes > most && 2 * votes >= lines {
                best = Self::Delimiter(delimiter);
                most = votes;
            }
        }
        best
    }

    /// The cells of a line, without comments and the marks that spreadsheets and papers put round them.
    pub fn cells<'a>(self, mut line: &'a str) -> Box<dyn Iterator<Item = &'a str> + 'a> {
        let Self::Delimiter(delimiter) = self else {
            return Box::new(loose(uncommented(line)));
        };
        // A Markdown row opens with a rule. An indented one, with none at its end, has an empty cell.
        if delimiter == '|' && (line.starts_with('|') || line.trim_end().ends_with('|')) {
            line = line.trim_start().strip_prefix('|').unwrap_or(line);
        }
        Box::new(
            delimited(line, move |c| c == delimiter)
                .map(bare)
                .map(without_remark),
        )
    }

    /// The length of the first record of `text`: one line, or more if a quoted cell has line breaks.
    pub fn record_length(self, text: &str) -> usize {
        let line_end = |from: usize| text[from..].find('\n').map_or(text.len(), |at| from + at);
        let mut end = line_end(0);
        let line = &text[..end];
        if let Self::Delimiter(delimiter) = self
            && line.contains('"')
            && commented(line).is_none()
        {
            let mut start = 0;
            loop {
                let closed = start + quoted_length(&text[start..], &|c| c == delimiter);
                if closed > end {
                    // Stray quotes and ditto marks must not swallow the rows between them.
                    let mut parts = text[start..closed].split([delimiter, '\n']).skip(1);
                    if parts.any(|part| any_length(bare(part)) > 1) {
                        break;
                    }
                    end = line_end(closed);
                }
                let Some(at) = text[closed..end].find(delimiter) else {
                    break;
                };
                start = closed + at + 1;
            }
        }
        end
    }
}

/// The text of a line that is all comment.
pub(super) fn commented(line: &str) -> Option<&str> {
    match split_comment(line.trim_start().trim_start_matches('"')) {
        ("", comment) => comment.strip_prefix("//").or_else(|| comment.get(1..)),
        _ => None,
    }
}

/// A line up to its comment. The marks in `Sample #1 ACGT` and `50% ACGT` start none.
fn uncommented(line: &str) -> &str {
    let (kept, comment) = split_comment(line);
    let in_name = matches!(comment.as_bytes(), [b'#', b'0'..=b'9', ..])
        || comment.starts_with('%') && kept.ends_with(is_digit);
    // A word with a fault counts too, so that its row is split as the others are.
    if in_name && longest(comment, rough_length) > longest(kept, rough_length).max(3) {
        line
    } else {
        kept
    }
}

/// A cell without the comment after its word or label. In any other cell, `#` and `%` are text.
fn without_remark(cell: &str) -> &str {
    let (kept, comment) = split_comment(cell);
    let kept = bare(kept);
    if !matches!(comment, "" | "%") && (any_length(kept) > 0 || label(kept).is_some()) {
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

fn longest(line: &str, length: fn(&str) -> usize) -> usize {
    loose(line).map(length).max().unwrap_or(0)
}

fn bare(cell: &str) -> &str {
    cell.trim_matches(|c: char| {
        c.is_whitespace() || "\"'\u{201c}\u{201d}\u{2018}\u{2019}=$\\[]".contains(c)
    })
}

#[cfg(test)]
mod tests {
    use super::Separator;

    #[test]
    fn the_separator_is_the_one_that_sets_the_word_apart() {
        for (line, expected) in [
            ("Smith, J;ACGTAC;0,5", ["Smith, J", "ACGTAC", "0,5"]),
            ("a;b\tACGTAC # first\t50%", ["a;b", "ACGTAC", "50%"]),
            ("Sample #1 ACGTAC", ["Sample", "#1", "ACGTAC"]),
            ("| 1 | $0011$ | x", ["1", "0011", "x"]),
        ] {
            assert_eq!(Vec::from_iter(Separator::of(line).cells(line)), expected);
        }
    }
}
