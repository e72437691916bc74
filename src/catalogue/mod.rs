//! The built-in codebooks, and constructions by name.

pub(crate) mod records;
pub(crate) mod systems;

use std::path::Path;

use crate::code::{Alphabet, TvbCode, Word};
use crate::error::{Error, Result, quoted};
use crate::formats::document::Document;
use crate::formats::keyed::Keyed;
use crate::formats::watermark::WatermarkText;
use crate::formats::{Codebook, Noted};

macro_rules! files {
    ($($folder:literal / $name:literal,)*) => {
        &[$(($name, include_str!(concat!("../../codebooks/", $folder, "/", $name, ".yaml"))),)*]
    };
}

const FILES: &[(&str, &str)] = files![
    "published" / "briffa-7-8-4",
    "published" / "briffa-hamming-6-16",
    "published" / "briffa-parity-5-16",
    "published" / "davey-mackay-a",
    "published" / "davey-mackay-b",
    "published" / "davey-mackay-c",
    "published" / "davey-mackay-d",
    "published" / "davey-mackay-e",
    "published" / "davey-mackay-f",
    "published" / "davey-mackay-g",
    "published" / "davey-mackay-h",
    "published" / "davey-mackay-i",
    "published" / "marker-7-8-2",
    "published" / "ratzer-12-512-2",
    "rebuilt" / "rebuilt-10-256-3",
    "rebuilt" / "rebuilt-6-8-12",
    "rebuilt" / "rebuilt-7-4-32",
    "rebuilt" / "rebuilt-7-8-8",
    "rebuilt" / "rebuilt-balanced-8-16",
    "rebuilt" / "rebuilt-sec-7-8-8",
    "found" / "found-10-256-3",
    "found" / "found-5-16-8",
    "found" / "found-6-8-12",
    "found" / "found-6-8-12-stream",
    "found" / "found-7-4-32",
    "found" / "found-7-4-32-stream",
    "found" / "found-7-8-4-rate",
    "found" / "found-7-8-4-ser",
    "found" / "found-7-8-8-joint",
    "found" / "found-7-8-8-rate",
    "found" / "found-7-8-8-stream",
    "found" / "found-8-16-6",
    "found" / "found-dna-4-16-4",
];

/// The constructions, as an example and what it means.
pub(crate) const CONSTRUCTIONS: &[(&str, &str)] = &[
    (
        "sparse:7,8",
        "the 8 lightest words of 7 bits, under a random watermark; add ,dna for letters",
    ),
    (
        "marker:3,0011/1100",
        "3 uncoded bits, then one of the markers at random",
    ),
    (
        "modified:CODEBOOK,0000/0101",
        "the codebook's words plus one of the modification vectors at random",
    ),
    (
        "watermarked:CODEBOOK,rll:3",
        "the codebook or system under another watermark, named as for --watermark",
    ),
];

/// The names of the built-in codebooks.
pub fn names() -> impl Iterator<Item = &'static str> {
    FILES.iter().map(|&(name, _)| name)
}

/// Every built-in codebook.
pub fn all() -> Result<Vec<Codebook>> {
    FILES
        .iter()
        .map(|(name, text)| Document::read(Keyed::Yaml(text), name))
        .collect()
}

/// The distinct published and rebuilt codes with `q` words of `n` letters.
pub(crate) fn of_size(alphabet: Alphabet, n: usize, q: usize) -> Result<Vec<Codebook>> {
    let mut books: Vec<Codebook> = Vec::new();
    for book in all()?.into_iter().filter(|book| book.citation().is_some()) {
        if (book.code().alphabet(), book.code().n(), book.code().q()) == (alphabet, n, q)
            && books.iter().all(|other| other.code() != book.code())
        {
            books.push(book);
        }
    }
    Ok(books)
}

/// `source`, with the path in it, if there is one, taken as relative to `folder`.
pub(crate) fn anchored(source: &str, folder: &Path) -> String {
    match derived(source) {
        Some((kind, base, rest)) if derived(base).is_none() => {
            let rest = rest.strip_prefix("file:").map_or(rest.to_owned(), |path| {
                format!("file:{}", folder.join(path).display())
            });
            format!("{kind}:{},{rest}", anchored(base, folder))
        }
        None if find(source).is_none() => folder.join(source).display().to_string(),
        _ => source.to_owned(),
    }
}

/// The kind, the codebook and the last argument of a construction that changes another codebook.
fn derived(source: &str) -> Option<(&str, &str, &str)> {
    let (kind, arguments) = source
        .split_once(':')
        .filter(|(kind, _)| ["modified", "watermarked"].contains(kind))?;
    arguments
        .rsplit_once(',')
        .map(|(base, rest)| (kind, base, rest))
}

/// The built-in codebook or construction of this name, if there is one.
pub(crate) fn find(name: &str) -> Option<Result<Noted<Codebook>>> {
    if let Some((name, text)) = FILES
        .iter()
        .find(|(known, _)| known.eq_ignore_ascii_case(name))
    {
        return Some(Document::read(Keyed::Yaml(text), name).map(Noted::plain));
    }
    if let Some(system) = systems::find(name) {
        return Some(system.map(Noted::plain));
    }
    let (kind, arguments) = name.split_once(':')?;
    let (example, _) = CONSTRUCTIONS
        .iter()
        .find(|(example, _)| example.split(':').next() == Some(kind))?;
    let malformed = || {
        Error::input(
            format!("cannot read {}", quoted(name)),
            format!("write it as in {example}"),
        )
    };
    let number = |text: &str| text.trim().parse::<usize>().map_err(|_| malformed());
    let words = |list: &str| {
        list.split('/')
            .map(|word| word.trim().parse())
            .collect::<Result<Vec<Word>>>()
    };
    let named = |code: TvbCode| Noted::plain(Codebook::new(name, code));
    let build = || {
        let (first, second) = arguments.rsplit_once(',').ok_or_else(malformed)?;
        match kind {
            "sparse" if second.trim().eq_ignore_ascii_case("dna") => {
                let (n, q) = first.split_once(',').ok_or_else(malformed)?;
                TvbCode::sparse_over(Alphabet::Dna, number(n)?, number(q)?).map(named)
            }
            "sparse" => TvbCode::sparse(number(first)?, number(second)?).map(named),
            "marker" => TvbCode::marker(number(first)?, &words(second)?).map(named),
            _ if derived(first).is_some() => Err(malformed()),
            _ => {
                let Noted { value: base, notes } = Codebook::load(first)?;
                let code = if kind == "modified" {
                    base.code().modified(&words(second)?)?
                } else {
                    base.code().clone().with_watermark(
                        second
                            .parse::<WatermarkText>()
                            .map_err(|_| malformed())?
                            .load()?,
                    )
                };
                Ok(Noted {
                    value: named(code).value.with_preset(base.preset().cloned()),
                    notes,
                })
            }
        }
    };
    Some(build())
}
