//! A script that defines the structure `codebook`.

use std::fmt::Write;

use super::{Parts, banner, parse};
use crate::code::{Alphabet, Sequence, Watermark};
use crate::error::Result;
use crate::formats::values::joined;
use crate::formats::{Codebook, watermark};

pub(in crate::formats) fn write(book: &Codebook) -> String {
    let code = book.code();
    let sequence = match code.sequence() {
        Sequence::Explicit(list) => format!("[{}]", joined(list.iter(), ", ")),
        rule => format!("'{rule}'"),
    };
    let mut text = format!(
        "% {}\n% codebook.words(symbol + 1, :, constituent + 1) is one word. A sequence counts constituents from 0.\n\
         codebook = struct();\n",
        banner("MATLAB and Octave")
    );
    for (key, value) in [
        ("name", format!("'{}'", book.name().replace('\'', "''"))),
        ("n", code.n().to_string()),
        ("q", code.q().to_string()),
        ("order", code.order().to_string()),
        ("sequence", sequence),
        (
            "watermark",
            (*code.watermark() != Watermark::None).to_string(),
        ),
        ("seed", format!("uint64({})", code.seed())),
    ] {
        let _ = writeln!(text, "codebook.{key} = {value};");
    }
    if let Some(pattern) = watermark::pattern(code.watermark()) {
        let _ = writeln!(text, "codebook.watermark_pattern = '{pattern}';");
    }
    if code.alphabet() == Alphabet::Dna {
        text += "% The letters A, C, G and T are 0 to 3.\ncodebook.alphabet = 'dna';\n";
    }
    for (index, constituent) in (1..).zip(code.constituents()) {
        let rows = constituent
            .words()
            .iter()
            .map(|word| format!("  {}\n", joined(word.letters(), " ")));
        let _ = write!(
            text,
            "codebook.words(:, :, {index}) = [\n{}];\n",
            rows.collect::<String>()
        );
    }
    text
}

pub(super) fn take_line(parts: &mut Parts, line: &str) -> Result<()> {
    if let Some((key, value)) = line
        .strip_prefix("codebook.")
        .and_then(|rest| rest.split_once(" = "))
    {
        let value = value.strip_suffix(';').unwrap_or(value);
        if let Some(index) = key.strip_prefix("words(:, :,") {
            parts.current = parse::<usize>(index.trim_end_matches(')'))?.saturating_sub(1);
        } else if key == "name" {
            parts.name = value
                .strip_prefix('\'')
                .and_then(|name| Some(name.strip_suffix('\'')?.replace("''", "'")));
        } else {
            parts.set(
                key,
                value
                    .trim_start_matches("uint64(")
                    .trim_matches(['\'', '[', ']', ')']),
            );
        }
    } else if line.starts_with(|c: char| c.is_ascii_digit()) {
        let sign = |digit: char| {
            digit
                .to_digit(4)
                .and_then(|letter| parts.alphabet.signs().get(letter as usize))
                .map_or(digit, |&sign| sign.into())
        };
        parts.push(
            parts.current,
            line.split_whitespace()
                .flat_map(str::chars)
                .map(sign)
                .collect(),
        )?;
    }
    if !line.is_empty() && !line.starts_with('%') {
        parts.complete = line == "];";
    }
    Ok(())
}
