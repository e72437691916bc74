//! The codebooks that are compiled in.

use crate::code::{Alphabet, Sequence, TvbCode};
use crate::error::Result;
use crate::formats::{Codebook, Import};

macro_rules! files {
    ($($folder:literal { $($name:literal)* })*) => {
        &[$($(($name, include_str!(concat!("../../codebooks/", $folder, "/", $name, ".yaml"))),)*)*]
    };
}

/// The name and the text of each file, listed by folder.
const FILES: &[(&str, &str)] = files! {
    "published" {
        "briffa-7-8-4"
        "briffa-hamming-6-16"
        "briffa-parity-5-16"
        "davey-mackay-a"
        "davey-mackay-b"
        "davey-mackay-c"
        "davey-mackay-d"
        "davey-mackay-e"
        "davey-mackay-f"
        "davey-mackay-g"
        "davey-mackay-h"
        "davey-mackay-i"
        "marker-7-8-2"
        "ratzer-12-512-2"
    }
    "rebuilt" {
        "rebuilt-10-256-3"
        "rebuilt-6-8-12"
        "rebuilt-7-4-32"
        "rebuilt-7-8-8"
        "rebuilt-balanced-8-16"
        "rebuilt-sec-7-8-8"
    }
    "found" {
        "design-050"
        "design-100"
        "design-214"
        "design-500"
        "design-711"
        "found-10-256-3"
        "found-5-16-8"
        "found-6-8-12"
        "found-6-8-12-stream"
        "found-7-4-32"
        "found-7-4-32-stream"
        "found-7-8-4-rate"
        "found-7-8-4-ser"
        "found-7-8-8-joint"
        "found-7-8-8-rate"
        "found-7-8-8-stream"
        "found-8-16-6"
        "found-dna-4-16-4"
        "nanopore-100"
        "nanopore-150"
    }
};

/// The names of the built-in codebooks.
///
/// ```
/// assert!(tvbforge::catalogue::names().any(|name| name == "briffa-7-8-4"));
/// ```
pub fn names() -> impl Iterator<Item = &'static str> {
    FILES.iter().map(|&(name, _)| name)
}

/// Every built-in codebook.
pub fn all() -> Result<Vec<Codebook>> {
    names().filter_map(find).collect()
}

/// The codebook of this name, in any letter case, if there is one.
pub(super) fn find(name: &str) -> Option<Result<Codebook>> {
    let (name, text) = FILES
        .iter()
        .find(|(known, _)| known.eq_ignore_ascii_case(name))?;
    Some(
        Import::new()
            .parse(text.as_bytes(), name)
            .map(|book| book.value),
    )
}

/// The inner codes that were tuned alone, in a sequence that is safe in a stream.
pub(crate) fn tuned() -> Result<Vec<TvbCode>> {
    let mut codes = Vec::new();
    for book in all()? {
        let code = book.code();
        let is_safe =
            matches!(code.sequence(), Sequence::Explicit(_)) && code.short_period().is_none();
        if is_safe && book.citation().is_none() && book.preset().is_none() {
            codes.push(code.clone());
        }
    }
    Ok(codes)
}

/// The distinct published and rebuilt codes with `q` words of `n` letters.
pub(crate) fn of_size(alphabet: Alphabet, n: usize, q: usize) -> Result<Vec<Codebook>> {
    let mut books: Vec<Codebook> = Vec::new();
    for book in all()? {
        let code = book.code();
        let fits = code.alphabet() == alphabet && code.n() == n && code.q() == q;
        if fits && book.citation().is_some() && books.iter().all(|other| other.code() != code) {
            books.push(book);
        }
    }
    Ok(books)
}
