//! A script that defines the structure `codebook`.

use super::listing::{SourceListing, banner, has_banner, parse, read};
use crate::code::{Alphabet, Sequence, Watermark};
use crate::error::Result;
use crate::formats::codebook::{Choices, Driver, Holds, Outgoing};
use crate::formats::values::joined;
use crate::formats::watermark;

const LANGUAGE: &str = "MATLAB and Octave";

pub(crate) const MATLAB: Driver = Driver {
    extension: "m",
    holds: Holds::Code,
    choices: Choices::None,
    claims: |file| has_banner(file, LANGUAGE),
    read: |file| read(file, take_line),
    write,
};

fn write(file: &mut Outgoing) -> Result<Vec<u8>> {
    let code = file.code;
    let sequence = match code.sequence() {
        Sequence::Explicit(list) => format!("[{}]", joined(list.iter(), ", ")),
        rule => format!("'{rule}'"),
    };
    let mut text = format!(
        "% {}\n% codebook.words(symbol + 1, :, constituent + 1) is one word. A sequence counts constituents from 0.\n\
         codebook = struct();\ncodebook.name = '{}';\ncodebook.n = {};\ncodebook.q = {};\ncodebook.order = {};\n\
         codebook.sequence = {sequence};\ncodebook.watermark = {};\ncodebook.seed = uint64({});\n",
        banner(LANGUAGE),
        file.book.name().replace('\'', "''"),
        code.n(),
        code.q(),
        code.order(),
        *code.watermark() != Watermark::None,
        code.seed()
    );
    if let Some(pattern) = watermark::pattern(code.watermark()) {
        text += &format!("codebook.watermark_pattern = '{pattern}';\n");
    }
    if code.alphabet() == Alphabet::Dna {
        text += "% The letters A, C, G and T are 0 to 3.\ncodebook.alphabet = 'dna';\n";
    }
    for (index, constituent) in (1..).zip(code.constituents()) {
        text += &format!("codebook.words(:, :, {index}) = [\n");
        for word in constituent.words() {
            text += &format!("  {}\n", joined(word.letters(), " "));
        }
        text += "];\n";
    }
    Ok(text.into())
}

fn take_line(listing: &mut SourceListing, line: &str) -> Result<()> {
    if let Some(assignment) = line.strip_prefix("codebook.")
        && let Some((key, value)) = assignment.split_once(" = ")
    {
        let value = value.strip_suffix(';').unwrap_or(value);
        if let Some(index) = key.strip_prefix("words(:, :,") {
            listing.current = parse::<usize>(index.trim_end_matches(')'))?.saturating_sub(1);
        } else if key != "name" {
            listing.set(
                key,
                value
                    .trim_start_matches("uint64(")
                    .trim_matches(['\'', '[', ']', ')']),
            );
        } else if let Some(name) = value
            .strip_prefix('\'')
            .and_then(|name| name.strip_suffix('\''))
        {
            listing.name = name.replace("''", "'");
        }
    } else if line.starts_with(|c: char| c.is_ascii_digit()) {
        let mut word = line.replace(char::is_whitespace, "");
        for (digit, &sign) in ('0'..).zip(listing.alphabet.signs()) {
            word = word.replace(digit, &char::from(sign).to_string());
        }
        listing.push(listing.current, word)?;
    }
    if !line.is_empty() && !line.starts_with('%') {
        listing.complete = line == "];";
    }
    Ok(())
}
