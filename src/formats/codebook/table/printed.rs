//! Lists in the shapes that particular programs give them: R, nested arrays and sample sheets.

use super::cell::{any_length, is_number};
use super::separator::Separator::Loose;
use super::separator::commented;
use super::sheet::Sheet;
use crate::error::{Error, Result};
use crate::formats::file::{is_filler, refuse_at};

/// Whether `text` is one of these, though it starts like a tag list or FASTA.
pub(super) fn claims(text: &str) -> bool {
    data_section(text).is_some() && text.contains([',', '\t', ';']) || is_r_vector(text)
}

/// The part of an Illumina sample sheet that holds its table.
pub(super) struct DataSection<'a> {
    pub title: &'a str,
    pub first_line: usize,
    pub text: &'a str,
}

pub(super) fn data_section(text: &str) -> Option<DataSection<'_>> {
    let mut lines = text.split_inclusive('\n');
    let mut start = 0;
    for (number, line) in (1..).zip(&mut lines) {
        start += line.len();
        if let Some(title) = title(line)
            && matches!(&*title.to_lowercase(), "[data]" | "[bclconvert_data]")
        {
            let length = lines
                .take_while(|line| self::title(line).is_none())
                .map(str::len)
                .sum();
            return Some(DataSection {
                title,
                first_line: number + 1,
                text: &text[start..][..length],
            });
        }
    }
    None
}

/// The title, such as `[Header]`, of the section that starts at `line`.
fn title(line: &str) -> Option<&str> {
    let title = line.trim_matches(is_filler);
    let name = title.strip_prefix('[')?.strip_suffix(']')?;
    name.chars()
        .all(|c| c.is_alphabetic() || c == '_')
        .then_some(title)
}

/// Whether `text` is a vector as R prints it, with `[1]` before the first word.
pub(super) fn is_r_vector(text: &str) -> bool {
    let mut places = r_output(text).map(|(_, line)| r_place(line));
    places.next() == Some(Some("1")) && places.all(|place| place.is_some())
}

fn r_output(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..)
        .zip(text.lines())
        .filter(|(_, line)| !line.trim().is_empty() && !line.starts_with(['>', '#']))
}

/// The place in its vector of the first word of a line.
fn r_place(line: &str) -> Option<&str> {
    let (place, _) = line.trim().strip_prefix('[')?.split_once("] ")?;
    is_number(place).then_some(place)
}

/// R's vectors, with one word to a row.
pub(super) fn r_vectors(text: &str) -> Result<Sheet<'_>> {
    let mut sheet = Sheet::default();
    let mut next = 1;
    for (number, line) in r_output(text) {
        // Each vector starts again from 1.
        if r_place(line) == Some("1") {
            sheet.gap = 1;
            next = 1;
        } else if r_place(line) != Some(&next.to_string()) {
            return refuse_at(
                number,
                format!("this line of R's output should start with [{next}], so words are missing"),
                "copy all of the output",
            );
        }
        for word in Loose.cells(line).skip(1) {
            sheet.push(number, word, vec![word])?;
            next += 1;
        }
    }
    Ok(sheet)
}

/// Nested arrays of single letters, as JSON, Python and NumPy write them, with a row for each innermost array.
pub(super) fn nested_arrays(whole: &str) -> Result<Option<Sheet<'_>>> {
    let mut text = whole;
    let mut line = 1;
    while let Some((first, rest)) = text.split_once('\n')
        && (first.trim().is_empty() || commented(first).is_some())
    {
        text = rest;
        line += 1;
    }
    let cells = || text.split(['[', ']']).flat_map(|part| Loose.cells(part));
    // A few other cells, such as `null`, are faults in the array.
    if !text
        .chars()
        .filter(|c| !c.is_whitespace())
        .take(2)
        .eq(['[', '['])
        || 2 * cells().filter(|cell| any_length(cell) == 1).count() <= cells().count()
    {
        return Ok(None);
    }
    if text.matches('[').count() != text.matches(']').count() {
        return Err(Error::input(
            "the brackets do not match, so the array may be truncated",
            "get a complete copy of the file",
        )
        .at_line(whole.lines().count()));
    }
    let mut sheet = Sheet::default();
    for part in text.split_inclusive(['[', ']']) {
        let cells: Vec<&str> = Loose.cells(part).collect();
        if !cells.is_empty() {
            sheet.push(line, part, cells)?;
        } else if part.ends_with(']') {
            sheet.gap = 1;
        }
        line += part.matches('\n').count();
    }
    Ok(Some(sheet))
}
