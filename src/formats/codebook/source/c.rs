//! A header for C99 and C++.

use super::listing::{SourceListing, banner, edited, has_banner, read};
use crate::code::{Alphabet, Sequence, Watermark, Word};
use crate::error::Result;
use crate::formats::codebook::{Choices, Driver, Holds, Outgoing};
use crate::formats::values::joined;
use crate::formats::watermark;

const LANGUAGE: &str = "C";

pub(crate) const C: Driver = Driver {
    extension: "h",
    holds: Holds::Code,
    choices: Choices::None,
    claims: |file| has_banner(file, LANGUAGE),
    read: |file| read(file, take_line),
    write,
};

fn write(file: &mut Outgoing) -> Result<Vec<u8>> {
    let code = file.code;
    let mut body = format!(
        "#include <stdint.h>\n\n#define TVB_NAME \"{}\"\n#define TVB_N {}\n#define TVB_Q {}\n\
         #define TVB_ORDER {}\n#define TVB_SEQUENCE \"{}\"\n#define TVB_WATERMARK {}\n\
         #define TVB_SEED {}ULL\n\n",
        literal(file.book.name()),
        code.n(),
        code.q(),
        code.order(),
        code.sequence(),
        u8::from(*code.watermark() != Watermark::None),
        code.seed()
    );
    if let Some(pattern) = watermark::pattern(code.watermark()) {
        body += &format!("#define TVB_WATERMARK_PATTERN \"{pattern}\"\n\n");
    }
    if let Sequence::Explicit(list) = code.sequence() {
        body += &format!(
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
    let width = (code.n() * code.alphabet().bits()).next_multiple_of(32);
    body += &format!("static const uint{width}_t tvb_words[TVB_ORDER][TVB_Q] = {{\n");
    for constituent in code.constituents() {
        body += "    {\n";
        for word in constituent.words() {
            body += &format!("        {:#x}, /* {word} */\n", word.packed());
        }
        body += "    },\n";
    }
    // With a guard of its own, a second codebook in one program is an error instead of being skipped.
    let guard = format!("TVB_CODEBOOK_{:08X}_H", crc32fast::hash(body.as_bytes()));
    Ok(format!(
        "/* {} */\n#ifndef {guard}\n#define {guard}\n\n{body}}};\n\n#endif\n",
        banner(LANGUAGE)
    )
    .into())
}

/// The inside of a string literal. Octal escapes keep out quotes, trigraphs and comment marks.
fn literal(text: &str) -> String {
    let mut literal = String::new();
    for byte in text.bytes() {
        if byte.is_ascii_alphanumeric() || b" -_.,:()".contains(&byte) {
            literal.push(byte.into());
        } else {
            literal += &format!("\\{byte:03o}");
        }
    }
    literal
}

fn unescaped(literal: &str) -> String {
    let mut pieces = literal.split('\\');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        let (digits, rest) = piece.split_at_checked(3).unwrap_or(("", piece));
        bytes.extend(u8::from_str_radix(digits, 8));
        bytes.extend(rest.bytes());
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

fn take_line(listing: &mut SourceListing, line: &str) -> Result<()> {
    if let Some(definition) = line.strip_prefix("#define TVB_")
        && let Some((key, value)) = definition.split_once(' ')
    {
        let value = value.trim().trim_matches('"');
        match key {
            "NAME" => listing.name = unescaped(value),
            "WATERMARK" => listing.set("watermark", &(value != "0").to_string()),
            _ => listing.set(&key.to_lowercase(), value.trim_end_matches("ULL")),
        }
    } else if let Some((_, list)) = line.split_once("tvb_sequence[TVB_PERIOD] = {") {
        listing.set("sequence", list.trim_end_matches(['}', ';']));
    } else if let Some(word) = line.strip_prefix("0x") {
        // The compiler reads the number and not the comment, so this does too.
        let n = listing.n()?.into();
        let digits = word.split(',').next().unwrap_or(word);
        let value = u64::from_str_radix(digits, 16)
            .map_err(|_| edited("this is not a hexadecimal word"))?;
        listing.push(
            listing.current,
            Word::unpack(listing.alphabet, value, n)?.to_string(),
        )?;
    }
    listing.current += usize::from(line == "},");
    listing.complete |= line == "#endif";
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::{literal, unescaped};

    #[test]
    fn a_name_is_escaped_byte_by_byte() {
        assert_eq!(literal("a\"1 é*/"), r"a\0421 \303\251\052\057");
        assert_eq!(unescaped(r"a\0421 \303\251\052\057"), "a\"1 é*/");
    }
}
