//! A header for C99 and C++.

use std::fmt::Write;

use super::{Parts, banner, parse};
use crate::code::{Alphabet, Sequence, Watermark, Word};
use crate::error::{Error, Result};
use crate::formats::values::joined;
use crate::formats::{Codebook, watermark};

pub(in crate::formats) fn write(book: &Codebook) -> String {
    let code = book.code();
    let (name, n, q, order, seed) = (
        literal(book.name()),
        code.n(),
        code.q(),
        code.order(),
        code.seed(),
    );
    let (rule, watermark) = (
        code.sequence(),
        u8::from(*code.watermark() != Watermark::None),
    );
    let mut body = format!(
        "#include <stdint.h>\n\n#define TVB_NAME \"{name}\"\n#define TVB_N {n}\n#define TVB_Q {q}\n\
         #define TVB_ORDER {order}\n#define TVB_SEQUENCE \"{rule}\"\n#define TVB_WATERMARK {watermark}\n\
         #define TVB_SEED {seed}ULL\n\n"
    );
    if let Some(pattern) = watermark::pattern(code.watermark()) {
        let _ = write!(body, "#define TVB_WATERMARK_PATTERN \"{pattern}\"\n\n");
    }
    if let Sequence::Explicit(list) = rule {
        let _ = write!(
            body,
            "/* Position i uses constituent tvb_sequence[i % TVB_PERIOD]. */\n#define TVB_PERIOD {}\n\
             static const uint16_t tvb_sequence[TVB_PERIOD] = {{{}}};\n\n",
            list.len(),
            joined(list.iter(), ", ")
        );
    }
    body += match code.alphabet() {
        Alphabet::Binary => "/* Bit TVB_N - 1 of a word is sent first. */\n",
        Alphabet::Dna => {
            "#define TVB_ALPHABET \"dna\"\n\n/* Two bits a letter, A, C, G, T from 0. The top one is sent first. */\n"
        }
    };
    let width = if n * code.alphabet().bits() > 32 {
        64
    } else {
        32
    };
    let _ = writeln!(
        body,
        "static const uint{width}_t tvb_words[TVB_ORDER][TVB_Q] = {{"
    );
    for constituent in code.constituents() {
        let words = constituent
            .words()
            .iter()
            .map(|word| format!("        {:#x}, /* {word} */\n", word.packed()));
        let _ = write!(body, "    {{\n{}    }},\n", words.collect::<String>());
    }
    // With a guard of its own, a second codebook in one program is an error instead of being skipped.
    let guard = format!("TVB_CODEBOOK_{:08X}_H", crc32fast::hash(body.as_bytes()));
    format!(
        "/* {} */\n#ifndef {guard}\n#define {guard}\n\n{body}}};\n\n#endif\n",
        banner("C")
    )
}

/// The inside of a string literal. Octal escapes keep out quotes, trigraphs and comment marks.
fn literal(text: &str) -> String {
    let plain = |byte: u8| byte.is_ascii_alphanumeric() || b" -_.,:()".contains(&byte);
    text.bytes()
        .map(|byte| {
            if plain(byte) {
                char::from(byte).to_string()
            } else {
                format!("\\{byte:03o}")
            }
        })
        .collect()
}

fn unescaped(literal: &str) -> String {
    let mut pieces = literal.split('\\');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        let (digits, rest) = piece.split_at_checked(3).unwrap_or(("", piece));
        bytes.extend(
            u8::from_str_radix(digits, 8)
                .into_iter()
                .chain(rest.bytes()),
        );
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

pub(super) fn take_line(parts: &mut Parts, line: &str) -> Result<()> {
    if let Some((key, value)) = line
        .strip_prefix("#define TVB_")
        .and_then(|rest| rest.split_once(' '))
    {
        match (key, value.trim().trim_matches('"')) {
            ("NAME", name) => parts.name = Some(unescaped(name)),
            ("WATERMARK", value) => {
                parts.set("watermark", if value == "0" { "false" } else { "true" })
            }
            (key, value) => parts.set(&key.to_lowercase(), value.trim_end_matches("ULL")),
        }
    } else if let Some((_, list)) = line.split_once("tvb_sequence[TVB_PERIOD] = {") {
        parts.set("sequence", list.trim_end_matches(['}', ';']));
    } else if let Some(word) = line.strip_prefix("0x") {
        // The compiler reads the number and not the comment, so this does too.
        let n = parts
            .keys
            .iter()
            .find(|(_, key, _)| key == "n")
            .map_or(Ok(0), |(_, _, n)| parse::<u8>(n))?;
        let value =
            u64::from_str_radix(word.split(',').next().unwrap_or(word), 16).map_err(|_| {
                Error::input(
                    "this is not a hexadecimal word",
                    "export the codebook again",
                )
            })?;
        parts.push(
            parts.current,
            Word::unpack(parts.alphabet, value, n.into())?.to_string(),
        )?;
    }
    parts.current += usize::from(line == "},");
    parts.complete |= line == "#endif";
    Ok(())
}
