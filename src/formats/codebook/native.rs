//! The native format, version 1. YAML and JSON have the same keys.

use serde::{Deserialize, Serialize};

use super::{Choices, Codebook, Driver, Holds, Origin, Outgoing, Preset, assemble};
use crate::code::{Alphabet, Sequence, TvbCode, Watermark, Word};
use crate::error::{Error, Result, refuse};
use crate::formats::keyed::{Keyed, Step, to_json, to_yaml};
use crate::formats::values::{SequenceText, joined};
use crate::formats::watermark::{self, WatermarkSource};

const VERSION: u32 = 1;

pub(super) const YAML: Driver = Driver {
    extension: "yaml",
    holds: Holds::Everything,
    choices: Choices::None,
    claims: |file| {
        has_key(
            file.text,
            &["constituents", "version", "sequence", "watermark", "n", "q"],
        )
    },
    read: |file| read(Keyed::Yaml(file.text), file.name),
    write: write_yaml,
};

pub(super) const JSON: Driver = Driver {
    extension: "json",
    claims: |file| file.text.trim_start().starts_with('{'),
    read: |file| read(Keyed::Json(file.text), file.name),
    write: |file| Ok(to_json(&NativeFile::of(file))?.into()),
    ..YAML
};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a codebook's keys")]
struct NativeFile {
    version: Option<u32>,
    name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    alphabet: Option<Alphabet>,
    n: Option<usize>,
    q: Option<usize>,
    order: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sequence: Option<SequenceText>,
    watermark: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    watermark_pattern: Option<WatermarkSource>,
    seed: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    system: Option<Preset>,
    #[serde(skip_serializing_if = "Option::is_none")]
    origin: Option<Origin>,
    /// Strings, since YAML would read `1100` as a number and lose the zeros of `0011`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    constituents: Vec<Vec<String>>,
}

impl NativeFile {
    fn of(file: &Outgoing) -> Self {
        let Outgoing { book, code, .. } = file;
        let constituents = code
            .constituents()
            .iter()
            .map(|constituent| constituent.words().iter().map(Word::to_string).collect());
        Self {
            version: Some(VERSION),
            name: Some(book.name().to_owned()),
            alphabet: Some(code.alphabet()).filter(|&alphabet| alphabet != Alphabet::Binary),
            n: Some(code.n()),
            q: Some(code.q()),
            order: Some(code.order()),
            sequence: Some(SequenceText(code.sequence().clone())),
            watermark: Some(*code.watermark() != Watermark::None),
            watermark_pattern: watermark::pattern(code.watermark()),
            system: book.preset().cloned(),
            seed: Some(code.seed()),
            origin: book.origin().cloned(),
            constituents: constituents.collect(),
        }
    }
}

/// YAML with lists written across the page, as the serialiser would put each item on a line.
fn write_yaml(file: &mut Outgoing) -> Result<Vec<u8>> {
    let mut keys = NativeFile::of(file);
    let mut lists = String::new();
    if let Sequence::Explicit(list) = file.code.sequence() {
        keys.sequence = None;
        let lines = list.chunks(32).map(|line| joined(line, ", "));
        lists += &format!("sequence: [{}]\n", joined(lines, ",\n     "));
    }
    lists += "constituents:\n";
    for words in keys.constituents.drain(..) {
        let lines = words
            .chunks(8)
            .map(|line| format!("\"{}\"", line.join("\", \"")));
        lists += &format!("  - [{}]\n", joined(lines, ",\n     "));
    }
    let keys = to_yaml(&keys)?;
    Ok(
        format!(
            "# tvbforge codebook. Words are written in the order they are sent.\n{keys}{lists}"
        )
        .into(),
    )
}

fn read(source: Keyed, name: &str) -> Result<Vec<Codebook>> {
    source.check_version(VERSION)?;
    let file: NativeFile = source.parse()?;
    let at_key = |key| move |error: Error| error.at_line(source.line_of(&[Step::Key(key)]));
    let mut constituents = Vec::new();
    for (index, words) in file.constituents.iter().enumerate() {
        let line_of = |symbol| {
            source.line_of(&[
                Step::Key("constituents"),
                Step::Index(index),
                Step::Index(symbol),
            ])
        };
        let words = &mut words.iter().map(|word| word.trim());
        constituents.push(
            assemble::constituent(&constituents, words, &line_of)
                .map_err(at_key("constituents"))?,
        );
    }
    let mut code = TvbCode::new(constituents, Sequence::Random).map_err(at_key("constituents"))?;
    for (key, stated) in [("n", file.n), ("q", file.q), ("order", file.order)] {
        if let Some(stated) = stated {
            assemble::check_stated(&code, key, stated).map_err(at_key(key))?;
        }
    }
    if let Some(stated) = file.alphabet
        && stated != code.alphabet()
    {
        let cause = format!(
            "alphabet is given as {stated}, but the words are {}",
            code.alphabet()
        );
        return Err(at_key("alphabet")(Error::input(
            cause,
            "correct it or the words, or leave it out",
        )));
    }
    if let Some(sequence) = file.sequence {
        code = code.with_sequence(sequence.0).map_err(at_key("sequence"))?;
    }
    let watermark = match (file.watermark, file.watermark_pattern) {
        (Some(false), Some(_)) => refuse(
            "watermark is false, but has a pattern",
            "leave one of them out",
        ),
        (_, Some(pattern)) => pattern.inline(),
        (random, None) => Ok(random.unwrap_or(false).into()),
    };
    code = code
        .with_watermark(watermark.map_err(at_key("watermark_pattern"))?)
        .with_seed(file.seed.unwrap_or(0));
    let book = Codebook::new(file.name.as_deref().unwrap_or(name), code);
    Ok(vec![book.with_origin(file.origin).with_preset(file.system)])
}

/// Whether `text` has a list or the key for one, without which it is no YAML codebook.
pub(super) fn lists_words(text: &str) -> bool {
    text.contains('[')
        || has_key(text, &["constituents"])
        || text.lines().any(|line| line.trim_start().starts_with("- "))
}

/// Whether a line starts with one of `keys`, in any letter case. A name such as `n:1` is no key.
fn has_key(text: &str, keys: &[&str]) -> bool {
    text.lines()
        .filter_map(|line| line.split_once(':'))
        .any(|(key, value)| {
            let is_key =
                value.chars().next().is_none_or(char::is_whitespace) || value.contains('[');
            is_key && keys.contains(&&*key.trim().trim_matches(['"', '\'', '{']).to_lowercase())
        })
}
