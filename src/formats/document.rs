//! The codebook format, version 1. YAML and JSON have the same keys.

use serde::{Deserialize, Serialize};

use super::keyed::{Keyed, Step, to_yaml};
use super::values::SequenceText;
use super::watermark::{self, WatermarkText};
use super::{Codebook, Origin, Preset, assemble};
use crate::code::{Alphabet, Constituent, Sequence, TvbCode, Watermark, Word};
use crate::error::{Error, Result};

const VERSION: u32 = 1;

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a codebook's keys")]
pub(crate) struct Document {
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
    watermark_pattern: Option<WatermarkText>,
    seed: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    system: Option<Preset>,
    #[serde(skip_serializing_if = "Option::is_none")]
    origin: Option<Origin>,
    /// Strings, since YAML would read `1100` as a number and lose the zeros of `0011`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    constituents: Vec<Vec<String>>,
}

impl Document {
    pub fn of(book: &Codebook) -> Self {
        let code = book.code();
        let words =
            |constituent: &Constituent| constituent.words().iter().map(Word::to_string).collect();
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
            constituents: code.constituents().iter().map(words).collect(),
        }
    }

    /// YAML with lists written across the page, as the serialiser would put each item on a line.
    pub fn into_yaml(mut self) -> Result<String> {
        let constituents = std::mem::take(&mut self.constituents);
        let explicit = self
            .sequence
            .take_if(|sequence| matches!(sequence.0, Sequence::Explicit(_)));
        let mut text = format!(
            "# tvbforge codebook. Words are written in the order they are sent.\n{}",
            to_yaml(&self)?
        );
        if let Some(SequenceText(Sequence::Explicit(list))) = explicit {
            text += &format!(
                "sequence: {}\n",
                flow_list(list.iter().map(usize::to_string).collect(), 32)
            );
        }
        text += "constituents:\n";
        for words in constituents {
            text += &format!(
                "  - {}\n",
                flow_list(words.iter().map(|word| format!("\"{word}\"")).collect(), 8)
            );
        }
        Ok(text)
    }

    /// Reads a codebook, which is called `name` unless it names itself.
    pub fn read(source: Keyed, name: &str) -> Result<Codebook> {
        source.check_version(VERSION)?;
        let document: Self = source.parse()?;
        let at_key = |key: &'static str| {
            move |error: Error| error.at_line(source.line_of(&[Step::Key(key)]))
        };
        let mut constituents: Vec<Constituent> = Vec::new();
        for (index, texts) in document.constituents.iter().enumerate() {
            let line_of = |symbol| {
                source.line_of(&[
                    Step::Key("constituents"),
                    Step::Index(index),
                    Step::Index(symbol),
                ])
            };
            let words = texts.iter().enumerate().map(|(symbol, text)| {
                text.trim()
                    .parse()
                    .map_err(|error: Error| error.at_line(line_of(symbol)))
            });
            let constituent = Constituent::located(words.collect::<Result<_>>()?, line_of)
                .map_err(|error| {
                    at_key("constituents")(error.about(format!("constituent {index}")))
                })?;
            TvbCode::check_alike(
                constituents.first().unwrap_or(&constituent),
                &constituent,
                index,
            )
            .map_err(|error| error.at_line(line_of(0)))?;
            constituents.push(constituent);
        }
        let code = TvbCode::new(constituents, Sequence::Random).map_err(at_key("constituents"))?;
        for (key, stated) in [
            ("n", document.n),
            ("q", document.q),
            ("order", document.order),
        ] {
            stated
                .map_or(Ok(()), |stated| assemble::check_stated(&code, key, stated))
                .map_err(at_key(key))?;
        }
        if let Some(stated) = document
            .alphabet
            .filter(|&stated| stated != code.alphabet())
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
        let watermark = match (document.watermark, document.watermark_pattern) {
            (Some(false), Some(_)) => Err(Error::input(
                "watermark is false, but has a pattern",
                "leave one of them out",
            )),
            (_, Some(pattern)) => pattern.inline(),
            (random, None) => Ok(random.unwrap_or(false).into()),
        };
        let code = code
            .with_sequence(
                document
                    .sequence
                    .map_or(Sequence::Random, |sequence| sequence.0),
            )
            .map_err(at_key("sequence"))?
            .with_watermark(watermark.map_err(at_key("watermark_pattern"))?)
            .with_seed(document.seed.unwrap_or(0));
        Ok(
            Codebook::new(document.name.as_deref().unwrap_or(name), code)
                .with_origin(document.origin)
                .with_preset(document.system),
        )
    }
}

fn flow_list(items: Vec<String>, per_line: usize) -> String {
    let lines: Vec<String> = items.chunks(per_line).map(|line| line.join(", ")).collect();
    format!("[{}]", lines.join(",\n     "))
}
