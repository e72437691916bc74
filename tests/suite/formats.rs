//! Codebook files: what is written is read back, and what people save is read or explained.

use proptest::prelude::*;
use tvbforge::code::{Sequence, TvbCode};
use tvbforge::formats::{Codebook, Export, Format, Import};

use crate::support::{any_code, assert_mentions, constituent, data, seeded, table_1};

fn parse(text: impl AsRef<[u8]>) -> tvbforge::Result<TvbCode> {
    Import::new().parse(text.as_ref(), "test").map(|book| book.value.code().clone())
}

fn small() -> TvbCode {
    TvbCode::new(vec![constituent("0001 0110 1011"), constituent("0000 0111 1100")], Sequence::Random).unwrap()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn export_then_import_is_the_identity(code in any_code(1..=32, 12), name in r#"[ -~é"'%#:\n\u{85}\u{2028}]{0,20}"#) {
        let book = Codebook::new(&name, code.clone());
        for format in [Format::Yaml, Format::Json] {
            let written = Export::new(&book).write(format).unwrap();
            prop_assert!(written.notes.is_empty());
            prop_assert_eq!(&Import::new().parse(&written.value, "").unwrap().value, &book);
        }
        for format in [Format::Text, Format::Csv] {
            let written = Export::new(&book).write(format).unwrap();
            let read = parse(&written.value).unwrap();
            prop_assert_eq!(read.constituents(), code.constituents());
            // Whatever changes the bits sent has been owned up to.
            prop_assert!(!written.notes.is_empty() || read.encode(&[1; 50], 0) == code.encode(&[1; 50], 0));
        }
    }
}

#[test]
fn version_1_files_open_whole() {
    for name in ["formats/codebook-v1.yaml", "formats/codebook-v1.json"] {
        let book = Codebook::load(data(name).to_str().unwrap()).unwrap().value;
        assert_eq!((book.name(), book.code().order(), book.code().seed()), ("sample", 2, 9));
        assert_eq!(
            (book.code().sequence(), book.code().watermark()),
            (&Sequence::Explicit([0, 1, 1].into()), &true.into())
        );
        let format = if name.ends_with("yaml") { Format::Yaml } else { Format::Json };
        assert_eq!(Export::new(&book).write(format).unwrap().value, std::fs::read(data(name)).unwrap());
    }
}

#[test]
fn layouts_that_people_use_give_one_code() {
    for text in [
        "0001\n0110\n1011\n\n0000\n0111\n1100",
        "# comment\n\n0001 # first\n% more\n0110\n1011\n\n\n\n0000\n0111\n1100\n\n",
        "0 0 0 1\n0 1 1 0\n1 0 1 1\n\n0\t0\t0\t0\n0\t1\t1\t1\n1,1,0,0\n",
        "0001\n\n0110\n\n1011\n\n\n\n0000\n\n0111\n\n1100\n",
        "C0:\n0001\n0110\n1011\nC1:\n0000\n0111\n1100\n",
        "Table 1 A (4,3,2) TVB code\n\n$C_0$\t$C_1$\n0001\t0000\n0110\t0111\n1011\t1100\n",
        "sep=;\r\n\"c0\";\"c1\"\r\n\"0001\";\"0000\"\r\n;\r\n=\"0110\";'0111\r\n1011;1100;\r\n",
        "| symbol | C0 | C1 |\n|---|---|---|\n| 0 | 0001 | 0000 |\n| 1 | 0110 | 0111 |\n| 2 | 1011 | 1100 |\n",
        "\\begin{tabular}{ll}\n0001 & 0000 \\\\\n0110 & 0111 \\\\\n\\hline\n1011 & 1100 \\\\\n\\end{tabular}\n",
        "\u{feff}constituents:\r\n- [0001, 0110, 1011]\r\n- ['0000', 0111, 1100]\r\nsequence: Random\r\n",
        r#"{"constituents": [["0001", "0110", "1011"], ["0000", "0111", "1100"]]}"#,
    ] {
        assert_eq!(parse(text), Ok(small()), "{text}");
        let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
            mark.encode_utf16().chain(text.encode_utf16()).flat_map(bytes).collect::<Vec<u8>>()
        };
        for saved in
            [utf16("\u{feff}", u16::to_le_bytes), utf16("\u{feff}", u16::to_be_bytes), utf16("", u16::to_le_bytes)]
        {
            assert_eq!(parse(saved), Ok(small()), "{text}");
        }
    }
}

#[test]
fn dropped_zeros_are_named_and_restored() {
    let saved = "C0,C1\n1,0\n110,111\n1011,1100\n";
    assert_mentions(&parse(saved).unwrap_err().to_string(), &["line 2", "dropped the leading zeros", "--n 4"]);
    let restored = Import::new().n(4).parse(saved.as_bytes(), "").unwrap();
    assert_eq!((restored.value.code(), restored.notes.len()), (&small(), 1));
    assert!(Import::new().n(3).parse(saved.as_bytes(), "").is_err());
}

#[test]
fn faults_are_named_with_their_line() {
    let yaml =
        String::from_utf8(Export::new(&Codebook::new("t", table_1())).write(Format::Yaml).unwrap().value).unwrap();
    for (text, expected) in [
        ("000\n011\n000\n".to_owned(), &["line 3", "000 is repeated"][..]),
        ("000\n0110\n".to_owned(), &["line 2", "ragged"]),
        ("0o00000\n0110000\n1110000\n".to_owned(), &["line 1", "not a binary word"]),
        ("000\n011\n\n101\n110\n111\n".to_owned(), &["line 4", "has 3 words"]),
        ("000 111\n011\n101 110\n".to_owned(), &["line 2", "1 cell"]),
        ("000\n011\nthe end\n".to_owned(), &["line 3", "`the end`"]),
        ("1.11E+11\n101\n".to_owned(), &["line 1", "spreadsheet"]),
        (String::new(), &["no binary words"]),
        (yaml.replace("0011110", "0000111"), &["line 12", "constituent 1", "0000111 is repeated"]),
        (yaml.replace("0101001", "010100"), &["line 14", "ragged"]),
        (yaml.replace("watermark", "watermrak"), &["line 8", "unknown key `watermrak`", "did you mean `watermark`"]),
        (yaml.replace("q: 8", "q: 16"), &["line 5", "q is given as 16"]),
        (yaml.replace("random", "[0, 4]"), &["line 7", "constituent 4"]),
        (yaml.replace("version: 1", "version: 2\nalphabet: dna"), &["line 2", "newer"]),
        ("{\"constituents\": [[\"00\",\n\"00\"]]}".to_owned(), &["line 2", "repeated"]),
        (format!("constituents: {}", "[".repeat(100_000)), &["nested too deeply"]),
    ] {
        assert_mentions(&parse(&text).unwrap_err().to_string(), expected);
    }
}

#[test]
fn a_huge_file_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(1 << 32).unwrap();
    assert_mentions(Codebook::load(file.path().to_str().unwrap()).unwrap_err().cause(), &["64 MiB"]);
}
