//! Parity-check matrices in the formats other than alist.

mod arrays;
mod text;

use tvbforge::formats::Noted;
use tvbforge::formats::alist::{Coefficients, Reader};
use tvbforge::outer::{Entry, Field, ParityCheck};

use crate::support::{assert_mentions, data, run};
use proptest::prelude::*;

/// Every entry of a matrix, row by row.
pub type Table = Vec<Vec<i16>>;

const HAMMING: &str = "1 1 0 1 1 0 0\n1 0 1 1 0 1 0\n0 1 1 1 0 0 1\n";

pub fn table(text: &str) -> Table {
    let row = |line: &str| {
        line.split_whitespace()
            .map(|entry| entry.parse().unwrap())
            .collect()
    };
    text.lines()
        .filter(|line| !line.trim().is_empty())
        .map(row)
        .collect()
}

pub fn sparse(table: &Table, q: usize) -> ParityCheck {
    let row = |row: &Vec<i16>| {
        let entries = row.iter().enumerate().filter(|(_, value)| **value != 0);
        entries
            .map(|(index, &value)| Entry {
                index,
                value: value as u8,
            })
            .collect()
    };
    ParityCheck::new(
        Field::new(q).unwrap(),
        table[0].len(),
        table.iter().map(row).collect(),
    )
    .unwrap()
}

/// Replaces each shift by an identity matrix whose rows are rotated to the right.
pub fn expanded(shifts: &[Vec<i16>], z: usize) -> Table {
    let mut rows = Vec::new();
    for line in shifts {
        for k in 0..z {
            let mut row = Vec::new();
            for &shift in line {
                let mut block = vec![0; z];
                if shift >= 0 {
                    block[k] = 1;
                    block.rotate_right(shift as usize);
                }
                row.extend(block);
            }
            rows.push(row);
        }
    }
    rows
}

fn transposed(table: &Table) -> Table {
    (0..table[0].len())
        .map(|column| table.iter().map(|row| row[column]).collect())
        .collect()
}

fn hamming() -> ParityCheck {
    sparse(&table(HAMMING), 2)
}

#[track_caller]
fn read(file: impl AsRef<[u8]>) -> Noted<ParityCheck> {
    let file = file.as_ref();
    Reader::new()
        .parse(file)
        .unwrap_or_else(|error| panic!("{error}\n{}", String::from_utf8_lossy(file)))
}

#[track_caller]
fn refusal(file: impl AsRef<[u8]>) -> String {
    Reader::new().parse(file.as_ref()).unwrap_err().to_string()
}

/// A matrix as a file holds it, and how to read that file.
#[derive(Debug)]
struct Case {
    stored: Table,
    reader: Reader,
    expected: ParityCheck,
}

fn any_case() -> impl Strategy<Value = Case> {
    let sizes = (
        1..=5usize,
        6..=12usize,
        prop::sample::select(&[2i16, 2, 4, 16, 128][..]),
        any::<bool>(),
    );
    sizes.prop_flat_map(|(rows, columns, q, transpose)| {
        let row = prop::collection::vec(prop_oneof![Just(0), 1..q], columns);
        prop::collection::vec(row, rows).prop_map(move |mut table| {
            // The largest element fixes the field, and here it rules out labels that count from 0.
            table[0][0] = q - 1;
            Case {
                expected: sparse(&table, q as usize),
                stored: if transpose { transposed(&table) } else { table },
                reader: Reader::new().transposed(transpose),
            }
        })
    })
}

#[test]
fn each_sample_gives_its_matrix() {
    for name in [
        "h.mtx",
        "h-dense.txt",
        "h-dense.csv",
        "h.npy",
        "h.npz",
        "h.alist.gz",
    ] {
        let path = data("matrices").join(name);
        let matrix = Reader::new().load(&path).unwrap();
        assert_eq!(
            (&matrix.value, matrix.notes.len()),
            (&hamming(), 0),
            "{name}"
        );
        assert_eq!(read(std::fs::read(path).unwrap()), matrix);
        assert_mentions(
            &run(&format!("ldpc matrices/{name}"), b"").text(),
            &["(7,4)"],
        );
    }
    let quasi_cyclic = Reader::new().load(&data("matrices/h.qc")).unwrap();
    assert_eq!(
        quasi_cyclic.value,
        sparse(&expanded(&table("0 1 2 -1\n-1 3 0 4"), 5), 2)
    );
    assert_mentions(&run("ldpc matrices/h.qc", b"").text(), &["(20,10)"]);
}

#[test]
fn the_field_is_the_smallest_unless_it_is_stated() {
    let text = "1 4 0 3\n0 1 1 2\n";
    assert_eq!(read(text).value, sparse(&table(text), 8));
    assert_mentions(
        &read(text).notes.concat(),
        &["largest entry is 4", "GF(8)", "--q"],
    );
    let stated = run("ldpc - --q 64 --json", text.as_bytes());
    assert_eq!(stated.stderr, "");
    assert_eq!(stated.json()["field"], 64);
    run("ldpc - --q 4", text.as_bytes()).refused(&[
        "line 1",
        "column 2",
        "4 is not an element of GF(4)",
    ]);
    run("ldpc matrices/h.alist.gz --q 4", b"").refused(&["over GF(2), but --q is 4"]);
    let exponents = Reader::new()
        .coefficients(Coefficients::Exponents)
        .parse(text.as_bytes());
    assert_mentions(
        exponents.unwrap_err().cause(),
        &["only an alist can hold exponents"],
    );
}

#[test]
fn other_files_are_refused_for_what_they_are() {
    for name in [
        "codebook-v1.json",
        "codebook-v1.yaml",
        "codebook-v1.csv",
        "codebook-v1.txt",
        "codebook-v1.npy",
        "dna-v1.fasta",
    ] {
        assert_mentions(
            &refusal(std::fs::read(data("formats").join(name)).unwrap()),
            &["is a codebook"],
        );
    }
    for (file, expected) in [
        (&b""[..], "holds no numbers"),
        (
            b"Dear Ann,\nthe matrix is in the post.\n",
            "`Dear` is not a number",
        ),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
    ] {
        assert_mentions(
            &refusal(file),
            &["no parity-check matrix was found", expected],
        );
    }
}
