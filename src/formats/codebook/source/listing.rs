//! What the languages share: the banner, and the reading of a file line by line.

use crate::code::{Alphabet, TvbCode};
use crate::error::{Error, Result, quoted};
use crate::formats::codebook::{Codebook, Incoming, Written, assemble};
use crate::formats::file::{refuse_at, truncated};
use crate::formats::values::SequenceText;
use crate::formats::watermark::WatermarkSource;

const VERSION: u32 = 1;

/// The keys of the native format that a source file can have.
const KEYS: [&str; 7] = [
    "n",
    "q",
    "order",
    "sequence",
    "watermark",
    "watermark_pattern",
    "seed",
];

/// The text of the comment on the first line.
pub(super) fn banner(language: &str) -> String {
    format!(
        "tvbforge codebook for {language}, format version {VERSION}. Words are in the order they are sent."
    )
}

/// Whether the first line of a file has this part of a banner.
fn opens_with(file: &Incoming, part: &str) -> bool {
    file.text
        .trim_start()
        .lines()
        .next()
        .is_some_and(|line| line.contains(part))
}

pub(super) fn has_banner(file: &Incoming, language: &str) -> bool {
    opens_with(file, &format!("tvbforge codebook for {language},"))
}

/// Reads a file, each line of which `take_line` understands.
pub(super) fn read(
    file: &Incoming,
    take_line: fn(&mut SourceListing, &str) -> Result<()>,
) -> Result<Vec<Codebook>> {
    if !opens_with(file, &format!("version {VERSION}.")) {
        return refuse_at(
            1,
            "the file has a later format version",
            "use a newer tvbforge",
        );
    }
    let mut listing = SourceListing {
        name: file.name.to_owned(),
        ..SourceListing::default()
    };
    for line in file.text.lines() {
        listing.line += 1;
        take_line(&mut listing, line.trim()).map_err(|error| error.at_line(listing.line))?;
    }
    if !listing.complete {
        return Err(truncated("the file ends early").at_line(listing.line));
    }
    let mut code = assemble::code(&listing.lists)?;
    for (key, value) in KEYS.into_iter().zip(listing.values) {
        if let Some(Written { line, text }) = value {
            code = apply(code, key, &text).map_err(|error| error.at_line(line))?;
        }
    }
    Ok(vec![Codebook::new(&listing.name, code)])
}

fn apply(code: TvbCode, key: &str, value: &str) -> Result<TvbCode> {
    Ok(match key {
        "sequence" => code.with_sequence(parse::<SequenceText>(value)?.0)?,
        "watermark" => code.with_watermark(parse::<bool>(value)?.into()),
        "watermark_pattern" => code.with_watermark(parse::<WatermarkSource>(value)?.inline()?),
        "seed" => code.with_seed(parse(value)?),
        _ => assemble::check_stated(&code, key, parse(value)?).and(Ok(code))?,
    })
}

/// What has been read of a source file.
#[derive(Default)]
pub(super) struct SourceListing {
    line: usize,
    pub name: String,
    pub alphabet: Alphabet,
    /// The last value of each of [`KEYS`].
    values: [Option<Written>; KEYS.len()],
    lists: Vec<Vec<Written>>,
    words: usize,
    /// The constituent that the next word, or the first word of a row, belongs to.
    pub current: usize,
    /// Whether the file's last line was met.
    pub complete: bool,
}

impl SourceListing {
    pub fn set(&mut self, key: &str, value: &str) {
        if let Some(index) = KEYS.iter().position(|&known| known == key) {
            self.values[index] = Some(Written {
                line: self.line,
                text: value.to_owned(),
            });
        } else if key == "alphabet" && value == "dna" {
            self.alphabet = Alphabet::Dna;
        }
    }

    /// The word length that has been stated, or 0.
    pub fn n(&self) -> Result<u8> {
        self.values[0].as_ref().map_or(Ok(0), |n| parse(&n.text))
    }

    pub fn push(&mut self, constituent: usize, text: String) -> Result<()> {
        self.words += 1;
        assemble::check_count(self.words, self.line)?;
        if constituent == self.lists.len() {
            self.lists.push(Vec::new());
        }
        let list = self
            .lists
            .get_mut(constituent)
            .ok_or_else(|| edited("a constituent is missing before this one"))?;
        list.push(Written {
            line: self.line,
            text,
        });
        Ok(())
    }
}

pub(super) fn parse<T: std::str::FromStr>(text: &str) -> Result<T> {
    text.trim()
        .parse()
        .map_err(|_| edited(&format!("cannot read {}", quoted(text))))
}

/// Refuses a file that is no longer as it was written.
pub(super) fn edited(cause: &str) -> Error {
    Error::input(cause, "export the codebook again")
}
