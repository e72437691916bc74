//! Codebook files: what is written is read back, and what people save is read or explained.

use clap::ValueEnum;
use proptest::prelude::*;
use tvbforge::code::{Alphabet, Sequence, TvbCode};
use tvbforge::distance::{Spectrum, SpectrumKind};
use tvbforge::formats::{Codebook, Export, Format, Import, catalogue};

use crate::support::{any_code, assert_mentions, builtin, constituent, data, seeded, table_1};

fn parse(text: impl AsRef<[u8]>) -> tvbforge::Result<TvbCode> {
    Import::new()
        .parse(text.as_ref(), "test")
        .map(|book| book.value.code().clone())
}

fn binary_formats() -> impl Iterator<Item = Format> {
    Format::value_variants()
        .iter()
        .copied()
        .filter(|format| format.takes(Alphabet::Binary))
}

fn small() -> TvbCode {
    TvbCode::new(
        vec![constituent("0001 0110 1011"), constituent("0000 0111 1100")],
        Sequence::Random,
    )
    .unwrap()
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
        for format in [Format::Matlab, Format::C] {
            let read = Import::new().parse(&Export::new(&book).write(format).unwrap().value, "").unwrap().value;
            prop_assert_eq!(&read, &book);
        }
        for format in [Format::Text, Format::Csv, Format::Npy, Format::Latex, Format::Simcommsys] {
            let written = Export::new(&book).write(format).unwrap();
            let read = parse(&written.value).unwrap();
            let unrolled = format == Format::Simcommsys && matches!(code.sequence(), Sequence::Explicit(_));
            prop_assert!(unrolled || read.constituents() == code.constituents());
            // Whatever changes the bits sent has been owned up to.
            prop_assert!(!written.notes.is_empty() || read.encode(&[1; 50], 0) == code.encode(&[1; 50], 0));
        }
    }

    #[test]
    fn written_out_positions_encode_the_same_frame(code in any_code(2..=12, 6), positions in 2..60usize) {
        let book = Codebook::new("", code.clone());
        let message = vec![1; positions];
        for format in binary_formats() {
            let mut read = parse(Export::new(&book).positions(positions).write(format).unwrap().value).unwrap();
            if *read.sequence() == Sequence::Random {
                read = read.with_sequence(Sequence::Cyclic).unwrap();
            }
            prop_assert_eq!(read.with_seed(1).encode(&message, 0), code.encode(&message, 0), "{:?}", format);
        }
    }
}

#[test]
fn a_code_too_large_for_one_page_reads_back_from_latex() {
    let code = builtin("modified:marker:7,01,000000000/000000001/000000010/000000100/000001000");
    assert_eq!(
        parse(
            Export::new(&Codebook::new("", code.clone()))
                .write(Format::Latex)
                .unwrap()
                .value
        ),
        Ok(code)
    );
}

#[test]
fn a_file_cut_short_is_refused() {
    let book = Codebook::new("t", table_1());
    for format in [
        Format::Json,
        Format::Yaml,
        Format::Npy,
        Format::Matlab,
        Format::C,
        Format::Latex,
    ] {
        let whole = Export::new(&book).write(format).unwrap().value;
        assert!(
            (200..whole.len() - 2).all(|length| parse(&whole[..length]).is_err()),
            "{format:?}"
        );
    }
}

#[test]
fn arrays_of_other_types_and_layouts_give_one_code() {
    let array = |keys: &str, data: Vec<u8>| {
        [
            b"\x93NUMPY\x01\0",
            &[keys.len() as u8, 0][..],
            keys.as_bytes(),
            &data,
        ]
        .concat()
    };
    let expected = TvbCode::new(vec![constituent("001 110")], Sequence::Random);
    let floats = [0f64, 1.0, 0.0, 1.0, 1.0, 0.0]
        .iter()
        .flat_map(|bit| bit.to_be_bytes())
        .collect();
    assert_eq!(
        parse(array(
            "{'descr': '>f8', 'fortran_order': True, 'shape': (2, 3), }",
            floats
        )),
        expected
    );
    let keys = "{'shape': (1, 2, 3), 'fortran_order': False, 'descr': '|b1'}";
    assert_eq!(parse(array(keys, vec![0, 0, 1, 1, 1, 0])), expected);
    assert_mentions(
        parse(array(keys, vec![0, 0, 1, 1, 4, 0]))
            .unwrap_err()
            .cause(),
        &["[0, 1, 1] is neither 0 nor 1"],
    );
    let letters = Import::new()
        .parse(&array(keys, vec![0, 0, 1, 1, 2, 0]), "")
        .unwrap();
    assert_eq!(
        letters.value.code().constituents(),
        [constituent("AAC CGA")]
    );
    assert_mentions(&letters.notes[0], &["A, C, G and T"]);
    assert_mentions(
        parse(array(&keys.replace("(1,", "(99999999999,"), vec![]))
            .unwrap_err()
            .cause(),
        &["out of range"],
    );
}

/// The fields between a `tvb` modem's thresholds and its codebook type, for 2 words of 3 bits.
const MODEM_FIELDS: [&str; 12] = [
    "3 1",
    "1 1 1 0 3 1",
    "1 1 0 1 3 1",
    "1 1 0 1 7 3 1",
    "1 1 1 2 512 7 3 1",
    "1 1 1 0 7 3 2",
    "1 1 1 0 1 7 3 2",
    "1 1 1 2 64 7 3 2",
    "1e-10 1 1 1 1 7 3 2",
    "1e-10 1 0 7 3 2",
    "1e-10 1 0 7 2",
    "5 1e-10 1 0 7 2",
];

#[test]
fn every_version_of_the_simcommsys_modem_is_read() {
    let words = |lists: &[&str], sequence| {
        TvbCode::new(
            lists.iter().map(|list| constituent(list)).collect(),
            sequence,
        )
    };
    for (version, fields) in (1..).zip(MODEM_FIELDS) {
        let n = if version >= 11 { "3" } else { "" };
        let file = |rest: &str| {
            parse(format!(
                "commsys<bool,vector>\n# modem\ntvb<gf2,double,float>\n{version}\n0\n0\n{fields}\n{rest}\n"
            ))
        };
        let two = format!("2\n(a,b%)\n2\n{n}\n0 0 1\n1 1 0\n# next\n{n}\n010\n111\n0");
        assert_eq!(
            file(&two),
            words(&["001 110", "010 111"], Sequence::Cyclic),
            "{version}"
        );
        let sparse =
            words(&["000 100"], Sequence::Random).map(|code| code.with_watermark(true.into()));
        assert_eq!(file(&format!("0\n{n}\n1")), sparse, "{version}");
        let modified = format!("2\nname\n1\n{n}\n0 0 1\n1 1 0\n3\n2\n0 0 0\n0 1 1");
        assert_eq!(
            file(&modified),
            words(&["001 110", "010 101"], Sequence::Random),
            "{version}"
        );
        assert_mentions(file("1\n3\n0").unwrap_err().cause(), &["random codebook"]);
        assert_mentions(
            file(&two[..two.len() - 6]).unwrap_err().cause(),
            &["truncated"],
        );
    }
}

#[test]
fn a_table_follows_its_labels() {
    let shuffled = Import::new()
        .parse(b"C1,C0\n0000,0001\n0111,0110\n1100,1011\n", "")
        .unwrap();
    assert_eq!((shuffled.value.code(), shuffled.notes.len()), (&small(), 1));
    assert_mentions(
        parse("C0,C1,C2\n00,01\n11,10\n").unwrap_err().cause(),
        &["names 3 constituents"],
    );
}

#[test]
fn every_format_keeps_its_first_version() {
    let book = Codebook::load(data("formats/codebook-v1.yaml").to_str().unwrap())
        .unwrap()
        .value;
    for format in binary_formats() {
        let read = parse(
            std::fs::read(data(&format!("formats/codebook-v1.{}", format.extension()))).unwrap(),
        )
        .unwrap();
        assert_eq!(
            read.constituents()[..2],
            *book.code().constituents(),
            "{format:?}"
        );
    }
}

#[test]
fn the_catalogue_holds_what_its_sources_describe() {
    assert!(
        catalogue::all()
            .unwrap()
            .iter()
            .zip(catalogue::names())
            .all(|(book, name)| book.name() == name)
    );
    for (letter, n, q) in [
        ('a', 5, 16),
        ('b', 6, 16),
        ('c', 7, 8),
        ('d', 5, 16),
        ('e', 5, 16),
        ('f', 6, 16),
        ('g', 6, 8),
        ('h', 7, 8),
        ('i', 6, 8),
    ] {
        assert_eq!(
            builtin(&format!("davey-mackay-{letter}")),
            TvbCode::sparse(n, q).unwrap()
        );
    }
    assert_eq!(builtin("ratzer-12-512-2"), builtin("marker:9,001/110"));
    assert_eq!(builtin("marker-7-8-2"), builtin("marker:3,0011/1100"));
    for name in ["briffa-parity-5-16", "briffa-hamming-6-16"] {
        let values: Vec<u32> = builtin(name).constituents()[0]
            .words()
            .iter()
            .map(|word| word.value())
            .collect();
        assert!(
            values
                .iter()
                .all(|a| values.iter().all(|b| values.contains(&(a ^ b)))),
            "{name} is not linear"
        );
        assert_eq!(
            values[1..].iter().map(|value| value.count_ones()).min(),
            Some(2)
        );
    }
    let distances = |name: &str| -> Vec<usize> {
        builtin(name)
            .constituents()
            .iter()
            .map(|words| Spectrum::of(words, SpectrumKind::Pairs).min_distance())
            .collect()
    };
    assert_eq!(
        (distances("rebuilt-sec-7-8-8"), distances("rebuilt-7-8-8")),
        (vec![3; 8], vec![3; 8])
    );
}

#[test]
fn version_1_files_open_whole() {
    for name in ["formats/codebook-v1.yaml", "formats/codebook-v1.json"] {
        let book = Codebook::load(data(name).to_str().unwrap()).unwrap().value;
        assert_eq!(
            (book.name(), book.code().order(), book.code().seed()),
            ("sample", 2, 9)
        );
        assert_eq!(
            (book.code().sequence(), book.code().watermark()),
            (&Sequence::Explicit([0, 1, 1].into()), &true.into())
        );
        let format = if name.ends_with("yaml") {
            Format::Yaml
        } else {
            Format::Json
        };
        assert_eq!(
            Export::new(&book).write(format).unwrap().value,
            std::fs::read(data(name)).unwrap()
        );
    }
}

#[test]
fn a_version_1_file_keeps_its_system_and_watermark() {
    let path = data("formats/system-v1.yaml");
    let book = Codebook::load(path.to_str().unwrap()).unwrap().value;
    assert_eq!(
        Export::new(&book).write(Format::Yaml).unwrap().value,
        std::fs::read(path).unwrap()
    );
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
            mark.encode_utf16()
                .chain(text.encode_utf16())
                .flat_map(bytes)
                .collect::<Vec<u8>>()
        };
        for saved in [
            utf16("\u{feff}", u16::to_le_bytes),
            utf16("\u{feff}", u16::to_be_bytes),
            utf16("", u16::to_le_bytes),
        ] {
            assert_eq!(parse(saved), Ok(small()), "{text}");
        }
    }
}

#[test]
fn dropped_zeros_are_named_and_restored() {
    let saved = "C0,C1\n1,0\n110,111\n1011,1100\n";
    assert_mentions(
        &parse(saved).unwrap_err().to_string(),
        &["line 2", "dropped the leading zeros", "--n 4"],
    );
    let restored = Import::new().n(4).parse(saved.as_bytes(), "").unwrap();
    assert_eq!((restored.value.code(), restored.notes.len()), (&small(), 1));
    assert!(Import::new().n(3).parse(saved.as_bytes(), "").is_err());
}

#[test]
fn faults_are_named_with_their_line() {
    let yaml = String::from_utf8(
        Export::new(&Codebook::new("t", table_1()))
            .write(Format::Yaml)
            .unwrap()
            .value,
    )
    .unwrap();
    for (text, expected) in [
        (
            "000\n011\n000\n".to_owned(),
            &["line 3", "000 is repeated"][..],
        ),
        ("000\n0110\n".to_owned(), &["line 2", "ragged"]),
        (
            "0o00000\n0110000\n1110000\n".to_owned(),
            &["line 1", "not a binary word"],
        ),
        (
            "000\n011\n\n101\n110\n111\n".to_owned(),
            &["line 4", "has 3 words"],
        ),
        ("000 111\n011\n101 110\n".to_owned(), &["line 2", "1 cell"]),
        ("000\n011\nthe end\n".to_owned(), &["line 3", "`the end`"]),
        ("1.11E+11\n101\n".to_owned(), &["line 1", "spreadsheet"]),
        (String::new(), &["no binary words"]),
        (
            yaml.replace("0011110", "0000111"),
            &["line 12", "constituent 1", "0000111 is repeated"],
        ),
        (yaml.replace("0101001", "010100"), &["line 14", "ragged"]),
        (
            yaml.replace("watermark", "watermrak"),
            &[
                "line 8",
                "unknown key `watermrak`",
                "did you mean `watermark`",
            ],
        ),
        (
            yaml.replace("q: 8", "q: 16"),
            &["line 5", "q is given as 16"],
        ),
        (
            yaml.replace("random", "[0, 4]"),
            &["line 7", "constituent 4"],
        ),
        (
            yaml.replace("version: 1", "version: 2\nalphabet: dna"),
            &["line 2", "newer"],
        ),
        (
            "{\"constituents\": [[\"00\",\n\"00\"]]}".to_owned(),
            &["line 2", "repeated"],
        ),
        (
            format!("constituents: {}", "[".repeat(100_000)),
            &["nested too deeply"],
        ),
    ] {
        assert_mentions(&parse(&text).unwrap_err().to_string(), expected);
    }
}

#[test]
fn a_huge_file_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(1 << 32).unwrap();
    assert_mentions(
        Codebook::load(file.path().to_str().unwrap())
            .unwrap_err()
            .cause(),
        &["64 MiB"],
    );
}
