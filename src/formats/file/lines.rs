//! Lines of text, their comments, and the cells that delimiters part them into.

/// What a spreadsheet writes for a formula that failed. As comments, they would hide their rows.
const SHEET_ERRORS: [&str; 7] = [
    "#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!",
];

/// The most lines that one quoted cell may cover.
const MAX_CELL_LINES: usize = 20;

/// The lines of `text`, numbered from 1, without their comments. Spaces round them stay.
pub(crate) fn uncommented(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().map(|line| split_comment(line).0))
}

/// The lines that hold something, without the quotes and empty cells that a spreadsheet adds. As in
/// FASTA, a line that starts with `;` is a comment too.
pub(crate) fn filled(text: &str) -> impl Iterator<Item = (usize, &str)> {
    uncommented(text)
        .map(|(number, line)| {
            (
                number,
                line.trim()
                    .trim_end_matches([',', ';'])
                    .trim_matches('"')
                    .trim(),
            )
        })
        .filter(|(_, line)| !line.is_empty() && !line.starts_with(';'))
}

/// A line up to its first comment mark (`#`, `%` or `//`), and from that mark on.
pub(crate) fn split_comment(line: &str) -> (&str, &str) {
    for (at, mark) in line.match_indices(['#', '%', '/']) {
        let rest = &line[at..];
        if (mark != "/" || rest.starts_with("//"))
            && !SHEET_ERRORS.iter().any(|error| rest.starts_with(error))
        {
            return line.split_at(at);
        }
    }
    (line, "")
}

/// Whether `sign` is white space, or the punctuation that a spreadsheet puts between numbers.
pub(crate) fn is_filler(sign: char) -> bool {
    sign.is_whitespace() || matches!(sign, ',' | ';' | '"')
}

/// What stands between the fillers of a line.
pub(crate) fn values(line: &str) -> impl Iterator<Item = &str> {
    line.split(is_filler).filter(|value| !value.is_empty())
}

/// The cells of a line, as CSV has them: a delimiter in quotes is text. The quotes stay.
pub(crate) fn delimited(
    line: &str,
    is_delimiter: impl Fn(char) -> bool,
) -> impl Iterator<Item = &str> {
    let mut rest = Some(line);
    std::iter::from_fn(move || {
        let text = rest?;
        let quoted = quoted_length(text, &is_delimiter);
        let parted = text[quoted..].split_once(&is_delimiter);
        rest = parted.map(|(_, after)| after);
        Some(parted.map_or(text, |(tail, _)| &text[..quoted + tail.len()]))
    })
}

/// The length of the quoted cell that `text` starts with, or 0 if no quote closes at the end of a cell.
pub(crate) fn quoted_length(text: &str, is_delimiter: &dyn Fn(char) -> bool) -> usize {
    let Some(inside) = text.trim_start_matches(' ').strip_prefix('"') else {
        return 0;
    };
    let mut signs = inside.chars();
    let mut lines = 1;
    while lines <= MAX_CELL_LINES
        && let Some(sign) = signs.next()
    {
        let after = signs.as_str();
        match sign {
            '\n' => lines += 1,
            '"' if after.starts_with('"') => _ = signs.next(),
            '"' => {
                let next = after.chars().find(|&c| c != ' ' || is_delimiter(c));
                let closes = next.is_none_or(|c| c == '\n' || is_delimiter(c));
                return if closes { text.len() - after.len() } else { 0 };
            }
            _ => {}
        }
    }
    0
}

/// The number that `cells` count up from, one at a time. Two cells are too few to tell.
pub(crate) fn counts_from<'a>(mut cells: impl Iterator<Item = &'a str>) -> Option<u32> {
    let start: u32 = cells.next()?.parse().ok()?;
    let mut last = start;
    for cell in cells {
        last = last
            .checked_add(1)
            .filter(|&next| cell.parse() == Ok(next))?;
    }
    (last - start >= 2).then_some(start)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_delimiter_in_quotes_is_text() {
        let cells = |line| delimited(line, |c| c == ',').collect::<Vec<_>>();
        assert_eq!(cells(r#"a,"b,""c""",,d"#), ["a", r#""b,""c""""#, "", "d"]);
        assert_eq!(cells(r#""5,"tall,x"#), ["\"5", "\"tall", "x"]);
        let spaced: Vec<_> = delimited("\"a b\" 1\u{3000}0", char::is_whitespace).collect();
        assert_eq!(spaced, ["\"a b\"", "1", "0"]);
    }

    #[test]
    fn a_comment_starts_at_its_first_mark() {
        assert_eq!(split_comment("1/2 // a % b"), ("1/2 ", "// a % b"));
        assert_eq!(split_comment("#N/A,1 # a"), ("#N/A,1 ", "# a"));
    }

    #[test]
    fn counting_takes_three_numbers_in_a_row() {
        assert_eq!(counts_from(values("4 5 6")), Some(4));
        for line in ["0 1", "1 2 4", "1 2 x", "4294967295 0 1", ""] {
            assert_eq!(counts_from(values(line)), None);
        }
    }
}
