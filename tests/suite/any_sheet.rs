//! Sheets of words drawn at random, with every kind of column, heading and fault.

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use tvbforge::formats::{Import, Noted};

use crate::word_lists::{gzip, words};

/// A column beside the words: its heading, and its cell in each row.
fn label_column(rng: &mut Pcg64, rows: usize) -> Vec<String> {
    let kind = rng.random_range(0..12);
    let mut cell = |row: usize| match kind {
        0 => format!("{}{}", char::from(b'A' + row as u8 % 8), row / 8 + 1),
        1 => format!("C{}", row + 1),
        2 => (row + 1).to_string(),
        3 => format!("Sample #{}", row + 1),
        4 => format!("{}%", rng.random_range(0..=100)),
        5 => format!("{:.2}", rng.random::<f64>()),
        6 => rng.random_range(0..12_000).to_string(),
        7 => rng.random_range(0..2).to_string(),
        8 => format!("tag_{row}"),
        9 => format!("n:{row}"),
        10 => (*["CAT", "TAG", "GC", "A"].choose(rng).unwrap()).to_owned(),
        _ => (*[
            "Negative control",
            "Smith, J; \"wt\"",
            "",
            "Gata",
            "R&D",
            "n/a",
            "é",
        ]
        .choose(rng)
        .unwrap())
        .to_owned(),
    };
    let cells: Vec<String> = (0..rows).map(&mut cell).collect();
    let heading = [
        "Well",
        "ID",
        "Sample name",
        "GC %",
        "count",
        "no.",
        "N",
        "Name",
        "q",
    ]
    .choose(rng)
    .unwrap();
    [vec![(*heading).to_owned()], cells].concat()
}

/// A list of words, and a sheet that holds it.
struct Sheet {
    words: Vec<String>,
    text: String,
    bytes: Vec<u8>,
    /// The line of a word that was given an X.
    spoilt: Option<usize>,
}

fn any_sheet(rng: &mut Pcg64) -> Sheet {
    let signs = *["01", "ACGT", "ACGT", "acgt"].choose(rng).unwrap();
    let n = rng.random_range(6..=24);
    let mut words: Vec<String> = (0..rng.random_range(4..30))
        .map(|_| {
            (0..n)
                .map(|_| char::from(*signs.as_bytes().choose(rng).unwrap()))
                .collect()
        })
        .collect();
    words.sort();
    words.dedup();
    words.shuffle(rng);
    let heading = [
        "Sequence",
        "tag",
        "TAG",
        "barcode",
        "index",
        "Target",
        "Tag (5'-3')",
        "i7",
    ]
    .choose(rng)
    .unwrap();
    let mut column = [vec![(*heading).to_owned()], words.clone()].concat();
    let spoilt = rng.random_bool(0.2).then(|| {
        if rng.random() {
            1
        } else {
            rng.random_range(1..=words.len())
        }
    });
    if let Some(row) = spoilt {
        column[row].replace_range(2..3, "X");
    }
    let mut columns: Vec<_> = (0..rng.random_range(0..4))
        .map(|_| label_column(rng, words.len()))
        .collect();
    columns.insert(rng.random_range(0..=columns.len()), column);

    let separator = *[",", ",", ";", "\t", "\t", " | ", ", ", "  "]
        .choose(rng)
        .unwrap();
    let quote_all = rng.random_bool(0.2);
    let written = |cell: &str| match cell {
        "" if separator == "  " => "-".to_owned(),
        _ if separator == "  " => cell.replace([' ', ',', ';', '&'], "_"),
        _ if quote_all || cell.contains([',', ';', '"']) => {
            format!("\"{}\"", cell.replace('"', "\"\""))
        }
        _ => cell.to_owned(),
    };
    let row = |row: usize| {
        columns
            .iter()
            .map(|column| written(&column[row]))
            .collect::<Vec<_>>()
            .join(separator)
    };
    let mut lines = Vec::from_iter(
        rng.random_bool(0.2)
            .then(|| "Barcodes of run 12, set A".to_owned()),
    );
    lines.extend(rng.random_bool(0.6).then(|| row(0)));
    let spoilt = spoilt.map(|row| lines.len() + row);
    lines.extend((1..=words.len()).map(row));
    let text = lines.join(["\n", "\r\n", "\r"].choose(rng).unwrap())
        + ["", "\n", "\n\n"].choose(rng).unwrap();
    let bytes = match rng.random_range(0..6) {
        0 => format!("\u{feff}{text}").into_bytes(),
        1 => format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        2 => text.chars().map(|sign| sign as u8).collect(),
        3 => gzip(text.as_bytes()),
        _ => text.clone().into_bytes(),
    };
    Sheet {
        words,
        text: lines.join("\n"),
        bytes,
        spoilt,
    }
}

#[test]
fn any_sheet_gives_exactly_its_words_or_a_refusal_with_the_cause() {
    const SHEETS: usize = 3000;
    let mut rng = Pcg64::seed_from_u64(1);
    let mut refusals = Vec::new();
    for _ in 0..SHEETS {
        let sheet = any_sheet(&mut rng);
        match Import::new().parse(&sheet.bytes, "") {
            Ok(Noted { value, .. }) => {
                assert_eq!(sheet.spoilt, None, "{}", sheet.text);
                assert_eq!(
                    words(&value),
                    sheet.words.join(" ").to_uppercase(),
                    "{}",
                    sheet.text
                );
            }
            Err(error) if error.cause().contains("`X`") => {
                assert_eq!(error.line(), sheet.spoilt, "{}", sheet.text)
            }
            Err(error) => {
                assert!(
                    error.line().is_some() && error.fix().contains("--column"),
                    "{}\n{error}",
                    sheet.text
                );
                refusals.push(format!("{}\n{error}", sheet.text));
            }
        }
    }
    assert!(
        refusals.len() < SHEETS / 100,
        "{} refusals, such as\n{}",
        refusals.len(),
        refusals[0]
    );
}
