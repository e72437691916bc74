//! Text as people save it, turned into UTF-8 with plain line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Result, refuse};

/// Undoes encodings, byte-order marks, foreign line ends and non-breaking spaces.
pub(crate) fn decode(bytes: &[u8], notes: &mut Vec<String>) -> Result<String> {
    let encoding = match bytes {
        [1..=255, 0, _, 0, ..] => UTF_16LE,
        [0, 1..=255, 0, ..] => UTF_16BE,
        _ if Encoding::for_bom(bytes).is_some() || str::from_utf8(bytes).is_ok() => UTF_8,
        _ => {
            notes.push("the file is not UTF-8, so it was read as Windows-1252; this can only affect names and comments".to_owned());
            WINDOWS_1252
        }
    };
    // A byte-order mark overrules the encoding that was guessed.
    let (text, ..) = encoding.decode(bytes);
    if text.contains('\0') {
        return refuse(
            "this is not a text file",
            "save it as plain text or CSV, in UTF-8 or UTF-16",
        );
    }
    // DOS ends a file with Ctrl-Z, and files joined together keep their byte-order marks.
    let text = text
        .trim_end_matches('\u{1a}')
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    Ok(unfenced(&text)
        .replace('\u{a0}', " ")
        .replace(['\u{feff}', '\u{200b}'], ""))
}

/// `text` without a Markdown code fence round it. Its lines keep their numbers.
fn unfenced(text: &str) -> &str {
    match text.trim_end().strip_suffix("\n```") {
        Some(fenced) if text.starts_with("```") => fenced.trim_start_matches(|c| c != '\n'),
        _ => text,
    }
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_way_of_saving_gives_one_text() {
        for (bytes, noted) in [
            (&b"\xc3\xa9\n1"[..], 0),
            (b"\xef\xbb\xbf\xc3\xa9\r\n1\x1a", 0),
            (b"\xff\xfe\xe9\0\r\x001\0", 0),
            (b"\xfe\xff\0\xe9\0\n\x001", 0),
            (b"\xe9\0\n\x001\0", 0),
            (b"\xe9\r\n1", 1),
        ] {
            let mut notes = Vec::new();
            assert_eq!(decode(bytes, &mut notes).unwrap(), "é\n1");
            assert_eq!(notes.len(), noted);
        }
    }
}
