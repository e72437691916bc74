//! Codebooks as plain text, CSV or a table pasted from a paper.
//!
//! There are two layouts: one word to a line, its bits run together or spaced, with blank lines
//! between constituents; or a table with one column for each constituent.

use super::Noted;
use super::assemble::{self, Cell, too_many_words};
use super::text::uncommented;
use super::values::joined;
use crate::code::{Alphabet, MAX_N, MAX_WORDS, TvbCode};
use crate::error::{Error, Result, quoted};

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

/// The number of the constituent that a cell names, as `C0`, `c_1` and `C_{12}:` do.
fn label(cell: &str) -> Option<usize> {
    cell.strip_prefix(['C', 'c'])?.trim_matches(['_', '{', '}', ':']).parse().ok()
}

fn is_in(alphabet: Alphabet, cell: &str) -> bool {
    cell.bytes().all(|sign| Alphabet::of_sign(sign).is_some_and(|found| found.0 == alphabet))
}

/// The alphabet that most of the text's words are in.
fn alphabet_of(text: &str) -> Alphabet {
    let letters = |alphabet| {
        uncommented(text)
            .flat_map(|(_, line)| cells(line))
            .filter(|cell| is_in(alphabet, cell))
            .map(str::len)
            .sum::<usize>()
    };
    if letters(Alphabet::Dna) > letters(Alphabet::Binary) { Alphabet::Dna } else { Alphabet::Binary }
}

/// Whether a line is meant as words, even if it has a typing error. Other lines are titles.
fn holds_words(line: &str, alphabet: Alphabet) -> bool {
    let mostly = |text: &str| {
        let signs = || text.chars().filter(|c| c.is_alphabetic() || alphabet == Alphabet::Binary && c.is_numeric());
        let letters = signs().filter(|&c| is_in(alphabet, c.encode_utf8(&mut [0; 4]))).count();
        letters > 0 && 10 * letters >= 6 * signs().count()
    };
    // A barcode may have a name before it, and a list of them the heading "tag".
    let named = || cells(line).nth(1).is_some_and(|word| word.len() > 3 && is_in(alphabet, word));
    let meant = if alphabet == Alphabet::Dna {
        mostly(line) && !["Tag", "Tags", "tags"].contains(&line) || named()
    } else {
        mostly(line)
    };
    meant && cells(line).all(|cell| label(cell).is_none())
}

/// Reads a code. `n`, if given, restores leading zeros.
pub(super) fn read(text: &str, n: Option<usize>) -> Result<Noted<TvbCode>> {
    let (mut rows, mut notes) = (Vec::<Row>::new(), Vec::new());
    let (mut gap, mut header, mut titles) = (0, (0, Vec::new()), Vec::new());
    let alphabet = alphabet_of(text);
    for (line, text) in uncommented(text) {
        let labels: Vec<usize> = cells(text).filter_map(label).collect();
        if holds_words(text, alphabet) {
            rows.push(Row { line, text, gap: std::mem::take(&mut gap) });
            if rows.len() > MAX_WORDS {
                return Err(too_many_words().at_line(line));
            }
        } else if !text.contains(char::is_alphanumeric) || text.starts_with('\\') && !rows.is_empty() {
            gap += usize::from(cells(text).next().is_none());
        } else if !labels.is_empty() && labels.len() + 1 >= cells(text).count() {
            (gap, header) = (gap + 2, (line, if rows.is_empty() { labels } else { Vec::new() }));
        } else if rows.is_empty() {
            titles.push(line);
        } else {
            let fix = "write words with 0 and 1 or with A, C, G and T only, and start any other line with #";
            return Err(Error::input(format!("{} is not a row of {alphabet} words", quoted(text)), fix).at_line(line));
        }
    }
    if rows.is_empty() {
        return Err(Error::input(
            "the file holds no binary words, nor DNA words",
            "write one word on each line, such as 0011001, with a blank line between constituents",
        ));
    }
    if let Some(first) = titles.first() {
        notes
            .push(format!("{} line(s) from line {first} on were read as a title or header, and skipped", titles.len()));
    }
    let mut lists = arrange(&rows, alphabet, header.1.len(), &mut notes)?;
    follow_labels(&mut lists, &header.1, &mut notes).map_err(|error| error.at_line(header.0))?;
    restore_zeros(&mut lists, n, &mut notes)?;
    Ok(Noted { value: assemble::code(&lists)?, notes })
}

/// Puts the columns of a table in the order of their labels.
fn follow_labels(columns: &mut Vec<Vec<Cell>>, labels: &[usize], notes: &mut Vec<String>) -> Result<()> {
    if labels.len() > 1 && labels.len() != columns.len() {
        let cause = format!("the header names {} constituents, but the rows have {}", labels.len(), columns.len());
        return Err(Error::input(cause, "give each row one word for every constituent"));
    }
    if !labels.is_sorted() {
        let mut labelled: Vec<_> = labels.iter().zip(columns.drain(..)).collect();
        labelled.sort_by_key(|&(label, _)| label);
        columns.extend(labelled.into_iter().map(|(_, column)| column));
        notes.push("the columns were put in the order of their labels".to_owned());
    }
    Ok(())
}

/// Sorts the cells into one list for each constituent.
fn arrange(
    rows: &[Row],
    alphabet: Alphabet,
    labelled_columns: usize,
    notes: &mut Vec<String>,
) -> Result<Vec<Vec<Cell>>> {
    let counts_from = |first: usize| {
        (first..).zip(rows).all(|(index, row)| cells(row.text).next().is_some_and(|cell| cell == index.to_string()))
    };
    let has_name = |row: &Row| {
        cells(row.text).nth(1).is_some() && cells(row.text).next().is_some_and(|cell| !is_in(alphabet, cell))
    };
    let named = alphabet == Alphabet::Dna && rows.iter().all(has_name);
    let numbered = usize::from(named || rows.len() > 2 && (counts_from(0) || counts_from(1)));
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

/// One column for each constituent.
pub(super) fn csv(code: &TvbCode) -> String {
    let header = joined((0..code.order()).map(|index| format!("C{index}")), ",");
    let row = |symbol: usize| joined(code.constituents().iter().map(|constituent| constituent.words()[symbol]), ",");
    joined(std::iter::once(header).chain((0..code.q()).map(row)), "\n") + "\n"
}

/// One word on each line.
pub(super) fn text(code: &TvbCode) -> String {
    joined(code.constituents().iter().map(|constituent| joined(constituent.words(), "\n")), "\n\n") + "\n"
}
