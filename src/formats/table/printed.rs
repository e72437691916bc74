//! Lists in the shapes that particular programs give them: R, nested arrays and sample sheets.

use super::cell::{any_length, is_number};
use super::sheet::{Row, Sheet};
use super::split::{Separator, commented};
use crate::error::{Error, Result};

/// The part of a text that holds its table.
pub(super) struct Part<'a> {
    pub text: &'a str,
    pub first_line: usize,
    /// The title of its section, in a sample sheet.
    pub section: Option<&'a str>,
}

/// The `[Data]` section of an Illumina sample sheet, or else all of `text`.
pub(super) fn data_section(text: &str) -> Part<'_> {
    let mut part = Part {
        text,
        first_line: 1,
        section: None,
    };
    let mut start = 0;
    let mut offset = 0;
    for (number, line) in (1..).zip(text.split_inclusive('\n')) {
        let title = line.trim_matches(|c: char| c.is_whitespace() || ",;\"".contains(c));
        let name = title
            .strip_prefix('[')
            .and_then(|title| title.strip_suffix(']'));
        let name = name.filter(|name| name.chars().all(|c| c.is_alphabetic() || c == '_'));
        if name.is_some() && part.section.is_some() {
            part.text = &text[start..offset];
            break;
        }
        offset += line.len();
        if name
            .is_some_and(|name| ["data", "bclconvert_data"].contains(&name.to_lowercase().as_str()))
        {
            start = offset;
            part = Part {
                text: &text[start..],
                first_line: number + 1,
                section: Some(title),
            };
        }
    }
    part
}

/// A vector as R prints it, with `[1]` before the first word, as one word to a row.
pub(super) fn r_vector(text: &str) -> Option<Result<Sheet<'_>>> {
    fn place(line: &str) -> Option<&str> {
        let (place, words) = line.trim().strip_prefix('[')?.split_once("] ")?;
        (is_number(place) && !words.is_empty()).then_some(place)
    }
    let lines = || {
        (1..)
            .zip(text.lines())
            .filter(|(_, line)| !line.trim().is_empty() && !line.starts_with(['>', '#']))
    };
    let is_vector =
        lines().all(|(_, line)| place(line).is_some()) && place(lines().next()?.1)? == "1";
    let read = || {
        let mut sheet = Sheet::new(Separator::Loose);
        let mut next = 1;
        for (line, text) in lines() {
            // Each vector starts again from 1.
            let mut gap = usize::from(place(text) == Some("1"));
            if gap == 1 {
                next = 1;
            }
            if place(text) != Some(&next.to_string()) {
                let cause = format!(
                    "this line of R's output should start with [{next}], so words are missing"
                );
                return Err(Error::input(cause, "copy all of the output").at_line(line));
            }
            for word in Separator::Loose.cells(text).skip(1) {
                sheet.push(Row {
                    line,
                    text: word,
                    cells: vec![word],
                    gap: std::mem::take(&mut gap),
                })?;
                next += 1;
            }
        }
        Ok(sheet)
    };
    is_vector.then(read)
}

/// Nested arrays of single letters, as JSON, Python and NumPy write them, with a row for each innermost array.
pub(super) fn nested_arrays(whole: &str) -> Option<Result<Sheet<'_>>> {
    let is_remark = |line: &&str| line.trim().is_empty() || commented(line).is_some();
    let remarks = whole.split_inclusive('\n').take_while(is_remark);
    let text = &whole[remarks.clone().map(str::len).sum()..];
    let inside = text.trim_start().strip_prefix('[')?;
    let cells = || {
        text.split(['[', ']'])
            .flat_map(|part| Separator::Loose.cells(part))
    };
    // A few other cells, such as `null`, are faults in the array.
    let letters = || cells().filter(|cell| any_length(cell) == 1).count();
    if !inside.trim_start().starts_with('[') || 2 * letters() <= cells().count() {
        return None;
    }
    let read = || {
        let mut sheet = Sheet::new(Separator::Loose);
        let mut line = 1 + remarks.count();
        let mut depth = 0isize;
        let mut gap = 0;
        for part in text.split_inclusive(['[', ']']) {
            let cells: Vec<&str> = Separator::Loose.cells(part).collect();
            if !cells.is_empty() {
                sheet.push(Row {
                    line,
                    text: part.trim(),
                    cells,
                    gap: std::mem::take(&mut gap),
                })?;
            } else if part.ends_with(']') {
                gap = 1;
            }
            depth += isize::from(part.ends_with('[')) - isize::from(part.ends_with(']'));
            line += part.matches('\n').count();
        }
        if depth != 0 {
            let cause = "the brackets do not match, so the array may be truncated";
            return Err(Error::input(cause, "get a complete copy of the file")
                .at_line(whole.lines().count()));
        }
        Ok(sheet)
    };
    Some(read())
}
