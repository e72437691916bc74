//! Codebooks as source code: MATLAB or Octave, C and LaTeX, all at format version 1.
//!
//! Only files in the shape that tvbforge writes are read back. Their first line marks them.

pub(super) mod c;
pub(super) mod latex;
pub(super) mod matlab;

use super::Codebook;
use super::assemble::{self, Cell};
use super::values::SequenceText;
use super::watermark::WatermarkText;
use crate::code::{Alphabet, MAX_WORDS};
use crate::error::{Error, Result, quoted};

const VERSION: u32 = 1;

/// The text of the comment on the first line.
fn banner(language: &str) -> String {
    format!(
        "tvbforge codebook for {language}, format version {VERSION}. Words are in the order they are sent."
    )
}

/// Reads `text` if it starts with a banner. The codebook is called `name` unless it names itself.
pub(super) fn read(text: &str, name: &str) -> Option<Result<Codebook>> {
    let (language, rest) = text
        .trim_start()
        .lines()
        .next()?
        .split_once("tvbforge codebook for ")?
        .1
        .split_once(',')?;
    let take_line = match language {
        "C" => c::take_line,
        "LaTeX" => latex::take_line,
        "MATLAB and Octave" => matlab::take_line,
        _ => return None,
    };
    let read = || {
        if !rest.contains(&format!("version {VERSION}.")) {
            return Err(Error::input(
                "the file has a later format version",
                "use a newer tvbforge",
            )
            .at_line(1));
        }
        let mut parts = Parts::default();
        for (number, line) in (1..).zip(text.lines()) {
            parts.line = number;
            take_line(&mut parts, line.trim()).map_err(|error| error.at_line(number))?;
        }
        parts.finish(name)
    };
    Some(read())
}

/// What has been read of a source file.
#[derive(Default)]
struct Parts {
    line: usize,
    name: Option<String>,
    alphabet: Alphabet,
    /// The keys of the native format, each with its line and the text of its value.
    keys: Vec<(usize, String, String)>,
    lists: Vec<Vec<Cell>>,
    words: usize,
    /// The constituent that the next word, or the first word of a row, belongs to.
    current: usize,
    /// Whether the file's last line was met.
    complete: bool,
}

impl Parts {
    fn set(&mut self, key: &str, value: &str) {
        if (key, value) == ("alphabet", "dna") {
            self.alphabet = Alphabet::Dna;
        }
        self.keys.retain(|(_, other, _)| other != key);
        if [
            "n",
            "q",
            "order",
            "sequence",
            "watermark",
            "watermark_pattern",
            "seed",
        ]
        .contains(&key)
        {
            self.keys
                .push((self.line, key.to_owned(), value.to_owned()));
        }
    }

    fn push(&mut self, constituent: usize, word: String) -> Result<()> {
        self.words += 1;
        if self.words > MAX_WORDS {
            return Err(assemble::too_many_words());
        }
        if constituent == self.lists.len() {
            self.lists.push(Vec::new());
        }
        let gap = || {
            Error::input(
                "a constituent is missing before this one",
                "export the codebook again",
            )
        };
        self.lists
            .get_mut(constituent)
            .ok_or_else(gap)?
            .push((self.line, word));
        Ok(())
    }

    fn finish(self, name: &str) -> Result<Codebook> {
        if !self.complete {
            let fix = "get a complete copy of the file";
            return Err(
                Error::input("the file ends early, so it is truncated", fix).at_line(self.line)
            );
        }
        let mut code = assemble::code(&self.lists)?;
        for (line, key, value) in &self.keys {
            let changed = match key.as_str() {
                "sequence" => {
                    parse::<SequenceText>(value).and_then(|sequence| code.with_sequence(sequence.0))
                }
                "watermark" => {
                    parse::<bool>(value).map(|random| code.with_watermark(random.into()))
                }
                "watermark_pattern" => parse(value)
                    .and_then(WatermarkText::inline)
                    .map(|watermark| code.with_watermark(watermark)),
                "seed" => parse(value).map(|seed| code.with_seed(seed)),
                _ => parse(value)
                    .and_then(|stated| assemble::check_stated(&code, key, stated))
                    .map(|()| code),
            };
            code = changed.map_err(|error| error.at_line(*line))?;
        }
        Ok(Codebook::new(self.name.as_deref().unwrap_or(name), code))
    }
}

fn parse<T: std::str::FromStr>(text: &str) -> Result<T> {
    let unreadable = |_| {
        Error::input(
            format!("cannot read {}", quoted(text)),
            "export the codebook again",
        )
    };
    text.trim().parse().map_err(unreadable)
}
