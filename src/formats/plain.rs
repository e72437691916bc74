//! Codebooks as plain text, CSV or a table pasted from a paper.
//!
//! There are two layouts: one word to a line, its bits run together or spaced, with blank lines
//! between constituents; or a table with one column for each constituent.

use super::Noted;
use super::text::uncommented;
use crate::code::{Constituent, MAX_N, MAX_WORDS, Sequence, TvbCode, Word, check_size};
use crate::error::{Error, Result, quoted};

/// A word as it was written, with its line.
type Cell = (usize, String);

/// A line that holds words.
struct Row<'a> {
    line: usize,
    text: &'a str,
    /// The blank lines and labels between it and the row before.
    gap: usize,
}

/// The cells of a line, without the quotes and rules that spreadsheets and papers put round them.
fn cells(line: &str) -> impl Iterator<Item = &str> {
    let cells = line.split(|c: char| c.is_whitespace() || ",;|&".contains(c));
    cells
        .map(|cell| cell.trim_matches(|c| "\"'\u{201c}\u{201d}\u{2018}\u{2019}=$\\[]".contains(c)))
        .filter(|cell| !cell.is_empty())
}

/// Whether a cell names a constituent, as `C0`, `c_1` and `C_{12}:` do.
fn is_label(cell: &str) -> bool {
    let number = cell.strip_prefix(['C', 'c']).map(|rest| rest.trim_matches(['_', '{', '}', ':']));
    number.is_some_and(|number| number.parse::<usize>().is_ok())
}

/// Whether a line is meant as words, even if it has a typing error. Other lines are titles.
fn holds_words(line: &str) -> bool {
    let signs = || line.chars().filter(|c| c.is_alphanumeric());
    let bits = signs().filter(|c| matches!(c, '0' | '1')).count();
    bits > 0 && 10 * bits >= 6 * signs().count() && !cells(line).any(is_label)
}

/// Reads a code. `n`, if given, restores leading zeros.
pub(super) fn read(text: &str, n: Option<usize>) -> Result<Noted<TvbCode>> {
    let (mut rows, mut notes) = (Vec::<Row>::new(), Vec::new());
    let (mut gap, mut labelled_columns, mut titles) = (0, 0, Vec::new());
    for (line, text) in uncommented(text) {
        let labels = cells(text).filter(|cell| is_label(cell)).count();
        if holds_words(text) {
            rows.push(Row { line, text, gap: std::mem::take(&mut gap) });
            if rows.len() > MAX_WORDS {
                return Err(too_many_words().at_line(line));
            }
        } else if !text.contains(char::is_alphanumeric) || text.starts_with('\\') && !rows.is_empty() {
            gap += usize::from(cells(text).next().is_none());
        } else if labels > 0 && labels + 1 >= cells(text).count() {
            (gap, labelled_columns) = (gap + 2, if rows.is_empty() { labels } else { 0 });
        } else if rows.is_empty() {
            titles.push(line);
        } else {
            let fix = "write words with 0 and 1 only, and start any other line with #";
            return Err(Error::input(format!("{} is not a row of binary words", quoted(text)), fix).at_line(line));
        }
    }
    if rows.is_empty() {
        return Err(Error::input(
            "the file holds no binary words",
            "write one word on each line, such as 0011001, with a blank line between constituents",
        ));
    }
    if let Some(first) = titles.first() {
        notes
            .push(format!("{} line(s) from line {first} on were read as a title or header, and skipped", titles.len()));
    }
    let mut lists = arrange(&rows, labelled_columns, &mut notes)?;
    restore_zeros(&mut lists, n, &mut notes)?;
    let mut constituents: Vec<Constituent> = Vec::new();
    for (index, list) in lists.iter().enumerate() {
        let words = list.iter().map(|(line, text)| text.parse::<Word>().map_err(|error| error.at_line(*line)));
        let constituent =
            Constituent::located(words.collect::<Result<_>>()?, |symbol| list.get(symbol).map(|cell| cell.0))
                .map_err(|error| error.about(format!("constituent {index}")))?;
        TvbCode::check_alike(constituents.first().unwrap_or(&constituent), &constituent, index)
            .map_err(|error| error.at_line(list[0].0))?;
        check_size(constituent.n(), constituent.q(), lists.len())?;
        constituents.push(constituent);
    }
    Ok(Noted { value: TvbCode::new(constituents, Sequence::Random)?, notes })
}

fn too_many_words() -> Error {
    Error::input(format!("the file holds more than the limit of {MAX_WORDS} words"), "use fewer constituents")
}

/// Sorts the cells into one list for each constituent.
fn arrange(rows: &[Row], labelled_columns: usize, notes: &mut Vec<String>) -> Result<Vec<Vec<Cell>>> {
    let counts_from = |first: usize| {
        (first..).zip(rows).all(|(index, row)| cells(row.text).next().is_some_and(|cell| cell == index.to_string()))
    };
    let numbered = usize::from(rows.len() > 2 && (counts_from(0) || counts_from(1)));
    let cells_of = |row: &Row<'_>| -> Vec<String> {
        cells(row.text).skip(numbered).take(MAX_WORDS + 1).map(str::to_owned).collect()
    };
    let width = cells_of(&rows[0]).len();
    let spaced_bits =
        labelled_columns < 2 && rows.iter().all(|row| cells(row.text).skip(numbered).all(|cell| cell.len() == 1));
    if spaced_bits || rows.iter().all(|row| cells(row.text).nth(numbered + 1).is_none()) {
        // Double-spaced text has a blank line after every word, so only wider gaps separate.
        let usual = rows[1..].iter().map(|row| row.gap).min().unwrap_or(0);
        let blocks = rows.chunk_by(|_, next| next.gap <= usual);
        return Ok(blocks.map(|block| block.iter().map(|row| (row.line, cells_of(row).concat())).collect()).collect());
    }
    if let [row] = rows {
        return Ok(vec![cells_of(row).into_iter().map(|cell| (row.line, cell)).collect()]);
    }
    if width.saturating_mul(rows.len()) > MAX_WORDS {
        return Err(too_many_words());
    }
    let mut columns = vec![Vec::new(); width];
    for row in rows {
        let cells = cells_of(row);
        if cells.len() != width {
            let cause = format!("this row has {} cell(s), but the first has {width}", cells.len());
            return Err(Error::input(cause, "give each row one word for every constituent").at_line(row.line));
        }
        columns.iter_mut().zip(cells).for_each(|(column, cell)| column.push((row.line, cell)));
    }
    if let Some(row) = rows[1..].iter().find(|row| row.gap > 0) {
        notes.push(format!("the blank rows in the table, first above line {}, were ignored", row.line));
    }
    Ok(columns)
}

/// Pads words to `n` bits, or explains that a spreadsheet has treated them as numbers.
fn restore_zeros(lists: &mut [Vec<Cell>], n: Option<usize>, notes: &mut Vec<String>) -> Result<()> {
    let all = || lists.iter().flatten();
    if let Some((line, text)) = all().find(|(_, text)| text.contains(['e', 'E', '.']) && text.parse::<f64>().is_ok()) {
        let cause = format!("a spreadsheet has rewritten a word as the number {}", quoted(text));
        return Err(Error::input(cause, "format the cells as text, and enter the words again").at_line(*line));
    }
    let longest = all().map(|(_, text)| text.len()).max().unwrap_or(0);
    let Some((line, short)) = all().find(|(_, text)| text.len() < n.unwrap_or(longest)).cloned() else { return Ok(()) };
    // A spreadsheet drops all leading zeros, so words that kept some are simply ragged.
    if all().any(|(_, text)| text.len() > 1 && text.starts_with('0') || text.contains(|c| c != '0' && c != '1'))
        || longest > MAX_N
    {
        return Ok(());
    }
    let Some(n) = n else {
        return Err(Error::input(
            format!("ragged word lengths: {short} is shorter than {longest} bits, and it looks as if a spreadsheet has dropped the leading zeros"),
            format!("give the word length to restore them, probably --n {longest}"),
        )
        .at_line(line));
    };
    lists.iter_mut().flatten().for_each(|(_, text)| *text = format!("{text:0>n$}"));
    notes.push(format!("leading zeros were restored, to {n} bits"));
    Ok(())
}
