//! Codes that are built from their names, such as `sparse:7,8`.

use crate::code::{Alphabet, TvbCode, Word};
use crate::error::{Error, Result, quoted};
use crate::formats::watermark::WatermarkSource;
use crate::formats::{Codebook, Noted};
use crate::key::Key;

/// The constructions, as an example and what it means.
pub(crate) fn constructions() -> [(&'static str, String); 4] {
    let sparse = "the 8 lightest words of 7 bits, under a random watermark; add ,dna for letters";
    let marker = "3 uncoded bits, then one of the markers at random";
    let modified = "the codebook's words plus one of the modification vectors at random";
    let watermarked = format!(
        "the codebook or system under another watermark, named as for {}",
        Key("watermark")
    );
    [
        ("sparse:7,8", sparse.into()),
        ("marker:3,0011/1100", marker.into()),
        ("modified:CODEBOOK,0000/0101", modified.into()),
        ("watermarked:CODEBOOK,rll:3", watermarked),
    ]
}

/// The example of the construction that `name` starts with, if there is one.
pub(super) fn example(name: &str) -> Option<&str> {
    let kind = &name[..=name.find(':')?];
    constructions()
        .iter()
        .map(|&(example, _)| example)
        .find(|example| example.starts_with(kind))
}

/// The codebook and the last argument, if `name` is a construction that changes another codebook.
pub(super) fn derived(name: &str) -> Option<(&str, &str)> {
    name.strip_prefix("modified:")
        .or(name.strip_prefix("watermarked:"))?
        .rsplit_once(',')
}

/// Builds `name`, which is like `example`. `load` gives the codebook that it changes, if any.
pub(super) fn build(
    name: &str,
    example: &str,
    load: fn(&str) -> Result<Noted<Codebook>>,
) -> Result<Noted<Codebook>> {
    let malformed = || {
        Error::input(
            format!("cannot read {}", quoted(name)),
            format!("write it as in {example}"),
        )
    };
    let number = |text: &str| text.trim().parse().map_err(|_| malformed());
    let (kind, arguments) = name.split_once(':').unwrap_or_default();
    let (first, last) = arguments.rsplit_once(',').ok_or_else(malformed)?;
    let words = || {
        last.split('/')
            .map(|word| word.trim().parse())
            .collect::<Result<Vec<Word>>>()
    };
    let code = match kind {
        "sparse" if last.trim().eq_ignore_ascii_case("dna") => {
            let (n, q) = first.split_once(',').ok_or_else(malformed)?;
            TvbCode::sparse_over(Alphabet::Dna, number(n)?, number(q)?)
        }
        "sparse" => TvbCode::sparse(number(first)?, number(last)?),
        "marker" => TvbCode::marker(number(first)?, &words()?),
        _ if derived(first).is_some() => Err(malformed()),
        _ => {
            let base = load(first)?;
            let code = base.value.code().clone();
            let code = if kind == "modified" {
                code.modified(&words()?)?
            } else {
                code.with_watermark(
                    last.parse::<WatermarkSource>()
                        .map_err(|_| malformed())?
                        .load()?,
                )
            };
            return Ok(
                base.map(|base| Codebook::new(name, code).with_preset(base.preset().cloned()))
            );
        }
    };
    Ok(Noted::plain(Codebook::new(name, code?)))
}
