//! Rows of words into constituents.

use super::body::TableBody;
use super::cell::{Signs, label};
use super::gather::WordRow;
use super::sheet::SheetRow;
use crate::error::{Error, Result};
use crate::formats::codebook::{Import, Written};
use crate::key::Key;

/// One list for each constituent.
pub(super) struct Arrangement {
    pub lists: Vec<Vec<Written>>,
    /// How else the table could be read, where the file does not say that it has several constituents.
    pub otherwise: Option<String>,
}

/// Sorts the words into constituents, and notes which columns they came from.
pub(super) fn lists(
    mut rows: Vec<WordRow>,
    body: &TableBody,
    import: &Import,
    notes: &mut Vec<String>,
) -> Result<Arrangement> {
    let columns = &body.columns;
    let header = body
        .labels()
        .filter(|_| import.column.is_none() && !import.one_list);
    let mut taken = &columns.words[..];
    if header.is_none()
        && !import.one_list
        && columns.signs == Signs::Bases
        && are_reverse_complements(&rows)
    {
        for row in &mut rows {
            row.words.pop();
        }
        notes.push(format!(
            "{} holds the words' reverse complements; headings C0 and C1 would make it a constituent",
            body.name(&taken[1..])
        ));
        taken = &taken[..1];
    }
    notes.extend(skipped_columns(
        body,
        taken,
        import.one_list && columns.are_all(),
    ));

    let ignored_blanks =
        |line| format!("the blank rows in the table, first above line {line}, were ignored");
    let one_list = Key("one_list");
    let mut lists: Vec<Vec<Written>> = Vec::new();
    let mut otherwise = None;
    if import.one_list
        || import.column.is_some() && columns.width > 1
        || rows.len() == 1 && header.is_none()
    {
        lists.push(rows.into_iter().flat_map(|row| row.words).collect());
    } else if rows.iter().all(|row| row.words.len() == 1) {
        lists = blocks(rows);
        if let [first, second, ..] = &lists[..]
            && header.is_none()
        {
            let line = second[0].line;
            // Unequal blocks are no constituents, and in a sheet blank rows part plates or batches.
            if columns.width > columns.words.len()
                && lists.iter().any(|list| list.len() != first.len())
            {
                notes.push(ignored_blanks(line));
                lists = vec![lists.concat()];
            } else {
                otherwise = Some(format!(
                    "blank lines, first above line {line}, part the words into {} constituents; {one_list} reads them as one list",
                    lists.len()
                ));
            }
        }
    } else if (0..)
        .zip(body.rows)
        .all(|(index, row)| label(row.cell(0)) == Some(index))
    {
        lists.extend(rows.into_iter().map(|row| row.words));
    } else {
        if let Some(row) = rows[1..].iter().find(|row| row.gap > 0) {
            notes.push(ignored_blanks(row.line));
        }
        lists.resize(taken.len(), Vec::new());
        for row in rows {
            for (list, word) in lists.iter_mut().zip(row.words) {
                list.push(word);
            }
        }
        if header.is_none() {
            otherwise = Some(format!(
                "{} were read as {} constituents; take one with {} NAME|NUMBER, or all as one list with {one_list}",
                body.name(taken),
                taken.len(),
                Key("column")
            ));
        }
    }
    if let Some(header) = header {
        follow_labels(&mut lists, header, notes)?;
    }
    Ok(Arrangement { lists, otherwise })
}

/// Says which columns hold something that was not taken. With `any_word`, words were taken from anywhere.
fn skipped_columns(body: &TableBody, taken: &[usize], any_word: bool) -> Option<String> {
    let mut skipped = Vec::new();
    for row in body.unlabelled() {
        for (column, cell) in row.iter().enumerate() {
            let is_taken =
                taken.binary_search(&column).is_ok() || any_word && body.columns.signs.spell(cell);
            if !is_taken
                && !cell.is_empty()
                && let Err(place) = skipped.binary_search(&column)
            {
                skipped.insert(place, column);
            }
        }
    }
    (!skipped.is_empty()).then(|| {
        format!(
            "the words were taken from {}, skipping {}",
            body.name(taken),
            body.name(&skipped)
        )
    })
}

/// One constituent for each run of rows between blank lines.
fn blocks(rows: Vec<WordRow>) -> Vec<Vec<Written>> {
    // Double-spaced text has a blank line after every word, so only wider gaps separate.
    let usual = rows.iter().skip(1).map(|row| row.gap).min().unwrap_or(0);
    let mut lists: Vec<Vec<Written>> = Vec::new();
    for row in rows {
        match lists.last_mut() {
            Some(list) if row.gap <= usual => list.extend(row.words),
            _ => lists.push(row.words),
        }
    }
    lists
}

/// Whether every row has two words, and the second is the first as the other strand reads it.
fn are_reverse_complements(rows: &[WordRow]) -> bool {
    let pairs = |first: &u8, second: &u8| {
        matches!(
            &[first, second].map(u8::to_ascii_uppercase),
            b"AT" | b"TA" | b"AU" | b"UA" | b"CG" | b"GC"
        )
    };
    let is_pair = |row: &WordRow| match &row.words[..] {
        [first, second] => {
            let mut bases = first.text.bytes().zip(second.text.bytes().rev());
            first.text.len() == second.text.len()
                && bases.all(|(first, second)| pairs(&first, &second))
        }
        _ => false,
    };
    // Short words can pair by chance.
    rows.len() > 1 && rows.iter().all(is_pair) && rows.len() * rows[0].words[0].text.len() >= 8
}

/// Puts the constituents in the order of their labels.
fn follow_labels(
    lists: &mut Vec<Vec<Written>>,
    header: &SheetRow,
    notes: &mut Vec<String>,
) -> Result<()> {
    let labels = &header.labels;
    if labels.len() > 1 && labels.len() != lists.len() {
        return Err(Error::input(
            format!(
                "the header names {} constituents, but the rows have {}",
                labels.len(),
                lists.len()
            ),
            "give each row one word for every constituent",
        )
        .at_line(header.line));
    }
    if !labels.is_sorted() {
        let mut order = Vec::from_iter(0..labels.len());
        order.sort_by_key(|&index| labels[index]);
        *lists = order
            .into_iter()
            .map(|index| lists[index].clone())
            .collect();
        notes.push("the columns were put in the order of their labels".to_owned());
    }
    Ok(())
}
