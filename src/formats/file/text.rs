//! Opening files, reading them whole, and naming them in messages.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::encoding::decode;
use super::gzip::{self, Unzipping};
use crate::error::{Error, Result, refuse};
use crate::formats::Noted;

/// The largest file that is read whole: 64 MiB.
pub const MAX_FILE_BYTES: u64 = 64 << 20;

/// How messages name `path`, where `-` is standard input.
pub(crate) fn display_name(path: &Path) -> String {
    if path == Path::new("-") {
        "standard input".to_owned()
    } else {
        one_line(&path.to_string_lossy())
    }
}

/// Replaces control characters and line breaks, which no name should carry into other files.
pub(crate) fn one_line(text: &str) -> String {
    const BREAKS: &str = "\u{2028}\u{2029}\u{feff}\u{fffe}\u{ffff}\u{a0}";
    text.replace(|c: char| c.is_control() || BREAKS.contains(c), " ")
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
    Ok(Box::new(Unzipping::Unread(open_raw(path)?)))
}

/// As [`open`], with the bytes as they are.
pub(crate) fn open_raw(path: &Path) -> Result<Box<dyn Read>> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin().lock()));
    }
    let file = File::open(path).map_err(|error| unreadable(&error).in_file(display_name(path)))?;
    Ok(Box::new(file))
}

/// Reads all of a file, unpacked if it is gzip, up to the size limit.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    read_up_to(path, MAX_FILE_BYTES)
}

/// As [`read`], with another limit.
pub(crate) fn read_up_to(path: &Path, limit: u64) -> Result<Vec<u8>> {
    check_size(
        path.metadata().map_or(0, |metadata| metadata.len()),
        limit,
        "",
    )
    .and_then(|()| read_all(&mut open_raw(path)?, limit, ""))
    .and_then(|bytes| Ok(unzipped(bytes.into(), limit)?.into_owned()))
    .map_err(|error| error.in_file(display_name(path)))
}

/// The content of a file: unpacked if it is gzip, up to `limit` bytes, and otherwise as it is.
pub(crate) fn unzipped(bytes: Cow<[u8]>, limit: u64) -> Result<Cow<[u8]>> {
    if !bytes.starts_with(gzip::MAGIC) {
        return Ok(bytes);
    }
    read_all(
        &mut Unzipping::Unread(Box::new(&*bytes)),
        limit,
        " once it is unpacked",
    )
    .map(Cow::Owned)
}

fn read_all(source: &mut dyn Read, limit: u64, when: &str) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source
        .take(limit + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| unreadable(&error))?;
    check_size(bytes.len() as u64, limit, when)?;
    Ok(bytes)
}

fn check_size(bytes: u64, limit: u64, when: &str) -> Result<()> {
    if bytes <= limit {
        return Ok(());
    }
    refuse(
        format!(
            "the file is larger than the limit of {} MiB{when}",
            limit >> 20
        ),
        "check that this is the right file",
    )
}

/// Reads a text file and parses it. Errors and remarks name the file.
pub(crate) fn parse_file<T>(
    path: &Path,
    parse: impl FnOnce(&str) -> Result<Noted<T>>,
) -> Result<Noted<T>> {
    let mut notes = Vec::new();
    let parsed = decode(&read(path)?, &mut notes).and_then(|text| Ok(parse(&text)?.after(notes)));
    about_file(path, parsed)
}

/// Makes the error, or the remarks, name the file.
pub(crate) fn about_file<T>(path: &Path, parsed: Result<Noted<T>>) -> Result<Noted<T>> {
    let name = display_name(path);
    Ok(parsed.map_err(|error| error.in_file(&name))?.in_file(&name))
}
