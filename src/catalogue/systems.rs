//! The published systems: an inner code, an outer code and a decoder under one name.

use super::files;
use crate::code::Alphabet;
use crate::error::Result;
use crate::formats::values::RecipeText;
use crate::formats::{Codebook, Origin, OriginKind, Preset};
use crate::inner::DecoderKind;
use crate::outer::Recipe;

/// Davey and MacKay's Table II, and then Table 3 of Briffa 2014: each name, inner code and outer code.
const SYSTEMS: &[(&str, &str, &str)] = &[
    ("dm-a", "davey-mackay-a", "ldpc:500,250"),
    ("dm-b", "davey-mackay-b", "ldpc:500,250"),
    ("dm-c", "davey-mackay-c", "ldpc:666,333"),
    ("dm-d", "davey-mackay-d", "ldpc:999,888"),
    ("dm-e", "davey-mackay-e", "ldpc:800,500"),
    ("dm-f", "davey-mackay-f", "ldpc:667,500"),
    ("dm-g", "davey-mackay-g", "ldpc:777,333"),
    ("dm-h", "davey-mackay-h", "ldpc:666,333"),
    ("dm-i", "davey-mackay-i", "ldpc:1000,100"),
    ("n1a", "davey-mackay-d", "ldpc:999,888"),
    ("n1b", "rebuilt-10-256-3", "ldpc:499,444"),
    ("n2a", "davey-mackay-i", "ldpc:1000,100"),
    ("n2b", "rebuilt-6-8-12", "ldpc:1000,100"),
    ("n3", "ratzer-12-512-2", "ldpc:2997,1998,field=2"),
    ("n4", "rebuilt-7-8-8", "ldpc:666,333"),
    ("n5", "rebuilt-7-4-32", "ldpc:855,300"),
];

/// A published inner code that was offered in place of the sparse one of a system, with that system's outer code.
const REPLACEMENTS: &[(&str, &str)] = &[("briffa-hamming-6-16", "ldpc:667,500")];

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    SYSTEMS.iter().map(|&(name, ..)| name)
}

/// The systems whose rate is within 6% of `rate`, but for those that only repeat a later one's codes.
pub(crate) fn of_rate(alphabet: Alphabet, rate: f64) -> Result<Vec<Codebook>> {
    let replacements = REPLACEMENTS.iter().map(|&(inner, outer)| {
        let preset = Preset {
            outer: Some(RecipeText(outer.to_owned())),
            ..Preset::default()
        };
        let book = files::find(inner).map(|book| Ok(book?.with_preset(Some(preset))));
        (book, outer)
    });
    let named = SYSTEMS
        .iter()
        .rev()
        .map(|&(name, _, outer)| (find(name), outer));
    let mut books: Vec<Codebook> = Vec::new();
    for (book, outer) in replacements.chain(named) {
        let Some(book) = book.transpose()? else {
            continue;
        };
        let code = book.code();
        let own_rate = code.rate() * outer.parse::<Recipe>()?.rate();
        let is_new = books.iter().all(|other| other.code() != code);
        if code.alphabet() == alphabet && (own_rate / rate - 1.0).abs() < 0.06 && is_new {
            books.push(book);
        }
    }
    Ok(books)
}

/// The system of this name, in any letter case, if there is one.
pub(crate) fn find(name: &str) -> Option<Result<Codebook>> {
    let &(name, inner, outer) = SYSTEMS
        .iter()
        .find(|(known, ..)| known.eq_ignore_ascii_case(name))?;
    let (decoder, citation) = match name.strip_prefix("dm-") {
        Some(letter) => (
            DecoderKind::BitLevel,
            format!(
                "Davey and MacKay, IEEE Trans. Inf. Theory, 2001, Table II, code {}",
                letter.to_uppercase()
            ),
        ),
        None => (
            DecoderKind::Fast,
            format!(
                "Briffa, Buttigieg and Wesemeyer, J. Eng., 2014, Table 3, N{}",
                &name[1..]
            ),
        ),
    };
    let origin = Origin {
        kind: OriginKind::Rebuilt,
        citation: Some(citation),
        note: Some(format!(
            "The inner code is {inner}. The source prints no matrix, so it is built by a recipe."
        )),
        tool: None,
        command: None,
        search: None,
    };
    let preset = Preset {
        outer: Some(RecipeText(outer.to_owned())),
        decoder: Some(decoder),
        ..Preset::default()
    };
    Some(files::find(inner)?.map(|book| {
        Codebook::new(name, book.code().clone())
            .with_origin(Some(origin))
            .with_preset(Some(preset))
    }))
}
