//! NumPy's `.npy` and SciPy's `.npz`.

use std::io::{Cursor, Write};

use proptest::prelude::*;
use tvbforge::formats::Import;
use zip::write::{SimpleFileOptions, ZipWriter};

use super::{Table, any_case, refusal, transposed};
use crate::support::{assert_mentions, constituent, data, seeded};

const TYPES: [&str; 11] = [
    "u1", "u2", "u4", "u8", "i1", "i2", "i4", "i8", "f2", "f4", "f8",
];

fn npy(descr: &str, fortran_order: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header =
        format!("{{'descr': '{descr}', 'fortran_order': {fortran_order}, 'shape': ({shape}), }}\n");
    [
        b"\x93NUMPY\x01\0",
        &[header.len() as u8, 0][..],
        header.as_bytes(),
        data,
    ]
    .concat()
}

/// The bytes of numbers in a type such as `<i4`.
fn encoded(descr: &str, numbers: &[i16]) -> Vec<u8> {
    let mut all = Vec::new();
    for &number in numbers {
        let single = f32::from(number).to_bits();
        let mut bytes = match &descr[1..] {
            "f2" if number == 0 => vec![0, 0],
            "f2" => (((single >> 13) - (112 << 10)) as u16)
                .to_le_bytes()
                .to_vec(),
            "f4" => single.to_le_bytes().to_vec(),
            "f8" => f64::from(number).to_le_bytes().to_vec(),
            _ => i64::from(number).to_le_bytes()[..descr[2..].parse().unwrap()].to_vec(),
        };
        if descr.starts_with('>') {
            bytes.reverse();
        }
        all.extend(bytes);
    }
    all
}

fn vector(numbers: &[i16]) -> Vec<u8> {
    npy(
        "<i4",
        "False",
        &format!("{},", numbers.len()),
        &encoded("<i4", numbers),
    )
}

fn zipped(members: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        zip.start_file(format!("{name}.npy"), SimpleFileOptions::default())
            .unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn sparse_file(format: &str, shape: &[i16], arrays: [(&str, &[i16]); 3]) -> Vec<u8> {
    let mut members = vec![
        ("format", npy("|S3", "False", "", format.as_bytes())),
        ("shape", vector(shape)),
    ];
    members.extend(arrays.map(|(name, numbers)| (name, vector(numbers))));
    zipped(&members)
}

/// The non-zero entries of a table, row by row.
#[derive(Default)]
struct Compressed {
    starts: Vec<i16>,
    rows: Vec<i16>,
    columns: Vec<i16>,
    values: Vec<i16>,
}

fn compressed(table: &Table) -> Compressed {
    let mut entries = Compressed {
        starts: vec![0],
        ..Compressed::default()
    };
    for (row, values) in (0..).zip(table) {
        for (column, &value) in (0..).zip(values).filter(|(_, value)| **value != 0) {
            entries.rows.push(row);
            entries.columns.push(column);
            entries.values.push(value);
        }
        entries.starts.push(entries.values.len() as i16);
    }
    entries
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_matrix_comes_back_from_every_array(case in any_case(), kind in prop::sample::select(&TYPES[..]), big: bool) {
        let descr = format!("{}{kind}", if big { '>' } else { '<' });
        let shape = [case.stored.len() as i16, case.stored[0].len() as i16];
        let sides = format!("{}, {}", shape[0], shape[1]);
        let dense = npy(&descr, "False", &sides, &encoded(&descr, &case.stored.concat()));
        let csr = compressed(&case.stored);
        let csc = compressed(&transposed(&case.stored));
        for file in [
            npy(&descr, "True", &sides, &encoded(&descr, &transposed(&case.stored).concat())),
            zipped(&[("H", dense.clone())]),
            dense,
            sparse_file("csr", &shape, [("indptr", &csr.starts), ("indices", &csr.columns), ("data", &csr.values)]),
            sparse_file("csc", &shape, [("indptr", &csc.starts), ("indices", &csc.columns), ("data", &csc.values)]),
            sparse_file("coo", &shape, [("row", &csc.columns), ("col", &csc.rows), ("data", &csc.values)]),
        ] {
            prop_assert_eq!(&case.reader.parse(&file).unwrap().value, &case.expected);
        }
    }
}

#[test]
fn codebooks_may_be_float16_and_hold_negative_zeros() {
    let halves = [0x8000u16, 0, 0x3c00, 0x3c00, 0x3c00, 0x8000]
        .map(u16::to_le_bytes)
        .concat();
    let doubles = [-0.0f64, 0.0, 1.0, 1.0, 1.0, -0.0]
        .map(f64::to_be_bytes)
        .concat();
    for file in [
        npy("<f2", "False", "2, 3", &halves),
        npy(">f8", "False", "1, 2, 3", &doubles),
    ] {
        assert_eq!(
            Import::new()
                .parse(&file, "")
                .unwrap()
                .value
                .code()
                .constituents(),
            [constituent("001 110")]
        );
    }
}

#[test]
fn faulty_arrays_are_refused_for_their_cause() {
    let csr = |starts: &[i16], indices: &[i16]| {
        sparse_file(
            "csr",
            &[2, 3],
            [("indptr", starts), ("indices", indices), ("data", &[1, 1])],
        )
    };
    let sample = std::fs::read(data("matrices/h.npz")).unwrap();
    for (file, expected) in [
        (npy("<i8", "False", "3, 99999999999", &[]), "65536"),
        (
            npy("<i8", "False", "60000, 65000", &[0; 8]),
            "8 bytes of data",
        ),
        (
            npy("|i1", "False", "1, 2", &[1, 255]),
            "row 1, column 2: -1 is not an element",
        ),
        (
            npy("<f2", "False", "1, 2", &[0, 0x7e, 0, 0]),
            "NaN is not an element",
        ),
        (npy("<c8", "False", "1, 2", &[0; 16]), "`<c8`"),
        (npy("|O", "False", "", b"pickle"), "scipy.sparse.save_npz"),
        (vector(&[1, 0, 1]), "1 dimension"),
        (csr(&[0, 1, 2], &[0, 3]), "`indices` holds 3"),
        (csr(&[0, 2, 1], &[0, 1]), "`indptr` does not rise"),
        (csr(&[0, 1, 2], &[0]), "differ in length"),
        (
            csr(&[0, 2, 2], &[1, 1]),
            "row 1, column 2: the entry is listed twice",
        ),
        (
            sparse_file(
                "dia",
                &[2, 3],
                [("offsets", &[0]), ("data", &[1]), ("more", &[])],
            ),
            ".tocsr()",
        ),
        (
            zipped(&[("H", vector(&[1])), ("G", vector(&[1]))]),
            "2 arrays (`H`, `G`)",
        ),
        (zipped(&[]), "no NumPy array"),
        (sample[..500].to_vec(), "the .npz file is damaged"),
    ] {
        assert_mentions(&refusal(file), &[expected]);
    }
}

#[test]
fn an_archive_unpacks_to_no_more_than_it_states_or_the_limit() {
    let honest = zipped(&[("H", npy("|u1", "False", "2, 500", &[1; 1000]))]);
    let record = honest
        .windows(4)
        .rposition(|start| start == b"PK\x01\x02")
        .unwrap();
    for (size, expected) in [(1u32 << 30, "limit of 64 MiB"), (100, "damaged")] {
        let mut file = honest.clone();
        file[record + 24..][..4].copy_from_slice(&size.to_le_bytes());
        assert_mentions(&refusal(file), &[expected]);
    }
}
