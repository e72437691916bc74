//! Files as people save them, turned into plain text.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Noted;
use super::gzip::{self, Unzipping};
use crate::error::{Error, Result};

/// The largest file that is read whole: 64 MiB.
pub const MAX_FILE_BYTES: u64 = 64 << 20;

/// What a spreadsheet writes for a formula that failed. As comments, they would hide their rows.
const SHEET_ERRORS: [&str; 7] = [
    "#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!",
];

/// How messages name `path`, where `-` is standard input.
pub(crate) fn display_name(path: &Path) -> String {
    if path == Path::new("-") {
        "standard input".to_owned()
    } else {
        one_line(&path.display().to_string())
    }
}

/// Replaces control characters and line breaks, which no name should carry into other files.
pub(crate) fn one_line(text: &str) -> String {
    let breaks = |c: char| {
        c.is_control()
            || matches!(
                c,
                '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}' | '\u{a0}'
            )
    };
    text.chars()
        .map(|c| if breaks(c) { ' ' } else { c })
        .collect()
}

pub(crate) fn unreadable(error: &io::Error) -> Error {
    if error
        .get_ref()
        .is_some_and(|inner| inner.is::<gzip::Damaged>())
    {
        return Error::input(error.to_string(), "get a complete copy of the file");
    }
    Error::input(
        format!("cannot read: {error}"),
        "check the path and its permissions",
    )
}

/// Opens a file, or standard input for `-`, and unpacks it if it is gzip.
pub(crate) fn open(path: &Path) -> Result<Box<dyn Read>> {
    Ok(Box::new(Unzipping::new(open_raw(path)?)))
}

/// As [`open`], with the bytes as they are.
pub(crate) fn open_raw(path: &Path) -> Result<Box<dyn Read>> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin().lock()));
    }
    Ok(Box::new(File::open(path).map_err(|error| {
        unreadable(&error).in_file(display_name(path))
    })?))
}

/// Reads all of a file, unpacked if it is gzip, up to the size limit.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    read_up_to(path, MAX_FILE_BYTES)
}

/// As [`read`], with another limit.
pub(crate) fn read_up_to(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let bytes = if path.metadata().is_ok_and(|metadata| metadata.len() > limit) {
        Err(too_large(limit, ""))
    } else {
        read_all(open_raw(path)?, limit, "").and_then(|bytes| {
            match unzipped_up_to(&bytes, limit)? {
                Cow::Owned(unpacked) => Ok(unpacked),
                Cow::Borrowed(_) => Ok(bytes),
            }
        })
    };
    bytes.map_err(|error| error.in_file(display_name(path)))
}

/// The content of a file: unpacked if it is gzip, up to the size limit, and otherwise as it is.
pub(crate) fn unzipped(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    unzipped_up_to(bytes, MAX_FILE_BYTES)
}

fn unzipped_up_to(bytes: &[u8], limit: u64) -> Result<Cow<'_, [u8]>> {
    if !bytes.starts_with(gzip::MAGIC) {
        return Ok(Cow::Borrowed(bytes));
    }
    read_all(Unzipping::new(bytes), limit, " once it is unpacked").map(Cow::Owned)
}

fn read_all(source: impl Read, limit: u64, when: &str) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source
        .take(limit + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| unreadable(&error))?;
    if bytes.len() as u64 > limit {
        Err(too_large(limit, when))
    } else {
        Ok(bytes)
    }
}

fn too_large(limit: u64, when: &str) -> Error {
    let cause = format!(
        "the file is larger than the limit of {} MiB{when}",
        limit >> 20
    );
    Error::input(cause, "check that this is the right file")
}

/// Reads a text file and parses it. Errors and remarks name the file.
pub(crate) fn parse_file<T>(
    path: &Path,
    parse: impl FnOnce(&str) -> Result<Noted<T>>,
) -> Result<Noted<T>> {
    let name = display_name(path);
    parse_bytes(&read(path)?, parse)
        .map(|parsed| parsed.in_file(&name))
        .map_err(|error| error.in_file(&name))
}

/// Decodes text and parses it, keeping the remarks of both steps.
pub(crate) fn parse_bytes<T>(
    bytes: &[u8],
    parse: impl FnOnce(&str) -> Result<Noted<T>>,
) -> Result<Noted<T>> {
    let text = decode(&unzipped(bytes)?)?;
    let mut parsed = parse(&text.value)?;
    parsed.notes.splice(0..0, text.notes);
    Ok(parsed)
}

/// Undoes encodings, byte-order marks, foreign line ends and non-breaking spaces.
fn decode(bytes: &[u8]) -> Result<Noted<String>> {
    let mut notes = Vec::new();
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, _)), _) => encoding,
        (None, [1..=255, 0, _, 0, ..]) => UTF_16LE,
        (None, [0, 1..=255, 0, ..]) => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => {
            notes.push(
                "the file is not UTF-8, so it was read as Windows-1252; this can only affect names and comments"
                    .to_owned(),
            );
            WINDOWS_1252
        }
    };
    let (text, _) = encoding.decode_with_bom_removal(bytes);
    if text.contains('\0') {
        return Err(Error::input(
            "this is not a text file",
            "save it as plain text or CSV, in UTF-8 or UTF-16",
        ));
    }
    // DOS ends a file with Ctrl-Z, and files joined together keep their byte-order marks.
    let text = text
        .trim_end_matches('\u{1a}')
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    Ok(Noted {
        value: unfenced(&text)
            .replace('\u{a0}', " ")
            .replace(['\u{feff}', '\u{200b}'], ""),
        notes,
    })
}

/// `text` without a Markdown code fence round it. Its lines keep their numbers.
fn unfenced(text: &str) -> &str {
    match (text.trim_end().strip_suffix("\n```"), text.find('\n')) {
        (Some(fenced), Some(first_end)) if text.starts_with("```") => &fenced[first_end..],
        _ => text,
    }
}

/// The lines of `text`, numbered from 1 and without their comments (`#`, `%` or `//`).
/// A line that holds only a comment is left out, so it does not count as a blank line.
pub(crate) fn uncommented(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.lines()).filter_map(|(number, line)| {
        let comment = comment_start(line);
        let kept = line[..comment.unwrap_or(line.len())].trim();
        (comment.is_none() || !kept.trim_matches('"').is_empty()).then_some((number, kept))
    })
}

/// Where the first comment mark of a line is.
pub(super) fn comment_start(line: &str) -> Option<usize> {
    let is_mark = |at: &usize| {
        let rest = &line[*at..];
        let is_error = SHEET_ERRORS.iter().any(|error| rest.starts_with(error));
        !is_error && (!rest.starts_with('/') || rest.starts_with("//"))
    };
    line.match_indices(['#', '%', '/'])
        .map(|(at, _)| at)
        .find(is_mark)
}
