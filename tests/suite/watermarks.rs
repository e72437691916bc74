//! Watermarks other than the random one.

use std::fs;
use std::num::NonZeroU16;

use tvbforge::code::{Bits, TvbCode, Watermark};
use tvbforge::formats::{Codebook, Export, Format, Import};

use crate::support::{Run, assert_mentions, bits, run};

/// The watermark itself, since symbol 0 of a sparse code is the zero word.
fn sent(watermark: Watermark, n: usize, symbols: usize) -> Bits {
    TvbCode::sparse(n, 2)
        .unwrap()
        .with_watermark(watermark)
        .with_seed(5)
        .encode(&vec![0; symbols], 0)
        .unwrap()
}

fn limited(longest: u16) -> Watermark {
    Watermark::RunLimited(NonZeroU16::new(longest).unwrap())
}

#[test]
fn fixed_watermarks_are_the_known_sequences() {
    assert_eq!(
        sent(Watermark::ThueMorse, 5, 4),
        bits("01101001100101101001")
    );
    assert_eq!(
        sent(Watermark::repeating(bits("0010111")).unwrap(), 5, 3),
        bits("001011100101110")
    );
    assert_eq!(sent(limited(1), 3, 2), bits("010101"));
}

#[test]
fn a_run_limited_watermark_is_the_free_one_with_long_runs_ended() {
    let free = sent(limited(u16::MAX), 1, 7000);
    assert!(free.count_ones().abs_diff(3500) < 4 * 42);
    for longest in [2, 3, 6] {
        let mut expected = Bits::new();
        for drawn in free.iter().by_vals() {
            let full = expected.len() >= longest
                && expected[expected.len() - longest..]
                    .iter()
                    .all(|bit| *bit == drawn);
            expected.push(drawn != full);
        }
        assert_eq!(sent(limited(longest as u16), 7, 1000), expected);
    }
}

#[test]
fn a_pattern_survives_the_formats_that_hold_it_and_is_named_by_the_rest() {
    for watermark in [
        limited(3),
        Watermark::ThueMorse,
        Watermark::repeating(bits("0011010")).unwrap(),
    ] {
        let book = Codebook::new(
            "marked",
            TvbCode::sparse(5, 4).unwrap().with_watermark(watermark),
        );
        for format in [Format::Yaml, Format::Json, Format::Matlab, Format::C] {
            let file = Export::new(&book).write(format).unwrap();
            assert_eq!(
                Import::new().parse(&file.value, "").unwrap().value,
                book,
                "{format:?}"
            );
        }
        for format in [Format::Simcommsys, Format::Csv] {
            assert_mentions(
                &Export::new(&book).write(format).unwrap().notes.concat(),
                &["cannot hold", "watermark"],
            );
        }
    }
}

#[test]
fn a_file_gives_the_watermark_to_commands_and_search_files() {
    let folder = tempfile::tempdir().unwrap();
    let run = |line: &str, input: &[u8]| Run::new(folder.path(), line, input);
    fs::create_dir(folder.path().join("in")).unwrap();
    fs::write(
        folder.path().join("in/mark.txt"),
        "\u{feff}# seven bits\r\n0010\r\n1 1 1\r\n",
    )
    .unwrap();
    assert_eq!(
        run("encode sparse:5,2 --watermark=file:in/mark.txt", b"0 0").text(),
        "0010111001\n"
    );
    assert_eq!(
        run("encode watermarked:sparse:5,2,file:in/mark.txt", b"0 0").text(),
        "0010111001\n"
    );

    fs::write(
        folder.path().join("in/search.yaml"),
        "n: 5\nq: 4\nwatermark: file:mark.txt\nvalidate: false",
    )
    .unwrap();
    run("search in/search.yaml --out out", b"").bytes();
    let book = run("export out/best.yaml --format json", b"").json();
    assert!(book["watermark"] == true && book["watermark_pattern"] == "bits:0010111");
}

#[test]
fn bad_watermarks_are_refused() {
    run("inspect sparse:5,2 --watermark=file:-", b"01\n02")
        .refused(&["line 2", "`2` is not a bit"]);
    run("inspect sparse:5,2 --watermark=file:-", b"").refused(&["bits in the watermark is 0"]);
    run("inspect watermarked:sparse:5,2,rll:0", b"").refused(&["cannot read"]);
    run(
        "inspect -",
        b"watermark_pattern: file:x\nconstituents: [[0, 1]]",
    )
    .refused(&["line 1", "from a file"]);
}
