//! The built-in codebooks, and constructions by name.

use super::Codebook;
use super::document::Document;
use super::keyed::Keyed;
use crate::code::{TvbCode, Word};
use crate::error::{Error, Result, quoted};

macro_rules! files {
    ($($folder:literal / $name:literal,)*) => {
        &[$(($name, include_str!(concat!("../../codebooks/", $folder, "/", $name, ".yaml"))),)*]
    };
}

const FILES: &[(&str, &str)] = files!["published" / "briffa-7-8-4",];

/// The constructions, as an example and what it means.
pub(crate) const CONSTRUCTIONS: &[(&str, &str)] = &[
    ("sparse:7,8", "the 8 lightest words of 7 bits, under a random watermark"),
    ("marker:3,0011/1100", "3 uncoded bits, then one of the markers at random"),
];

/// The names of the built-in codebooks.
pub fn names() -> impl Iterator<Item = &'static str> {
    FILES.iter().map(|&(name, _)| name)
}

/// Every built-in codebook.
pub fn all() -> Result<Vec<Codebook>> {
    names().filter_map(find).collect()
}

/// Whether `name` is built in, rather than a path.
pub(crate) fn knows(name: &str) -> bool {
    find(name).is_some()
}

/// The built-in codebook or construction of this name, if there is one.
pub(super) fn find(name: &str) -> Option<Result<Codebook>> {
    if let Some((name, text)) = FILES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)) {
        return Some(Document::read(Keyed::Yaml(text), name));
    }
    let (kind, arguments) = name.split_once(':')?;
    let (example, _) = CONSTRUCTIONS.iter().find(|(example, _)| example.split(':').next() == Some(kind))?;
    let malformed = || Error::input(format!("cannot read {}", quoted(name)), format!("write it as in {example}"));
    let number = |text: &str| text.trim().parse::<usize>().map_err(|_| malformed());
    let words = |list: &str| list.split('/').map(|word| word.trim().parse()).collect::<Result<Vec<Word>>>();
    let build = || {
        let (first, second) = arguments.rsplit_once(',').ok_or_else(malformed)?;
        match kind {
            "sparse" => TvbCode::sparse(number(first)?, number(second)?),
            _ => TvbCode::marker(number(first)?, &words(second)?),
        }
    };
    Some(build().map(|code| Codebook::new(name, code)))
}
