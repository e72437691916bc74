//! `.qc`, Matrix Market and dense text.

use proptest::prelude::*;
use tvbforge::formats::alist::{self, Reader};

use super::{
    HAMMING, Table, any_case, expanded, hamming, read, refusal, sparse, table, transposed,
};
use crate::support::{assert_mentions, seeded};

fn joined(table: &Table, cell: impl Fn(i16) -> String, separator: &str, row_end: &str) -> String {
    let row = |row: &Vec<i16>| {
        row.iter()
            .map(|&value| cell(value))
            .collect::<Vec<_>>()
            .join(separator)
    };
    table.iter().map(row).collect::<Vec<_>>().join(row_end)
}

fn plain(table: &Table, separator: &str, row_end: &str) -> String {
    joined(table, |value| value.to_string(), separator, row_end)
}

/// A sheet with a heading, and a label before each row.
fn labelled(table: &Table, corner: &str, label: impl Fn(usize) -> String) -> String {
    let heading: Vec<String> = (0..table[0].len()).map(&label).collect();
    let rows = plain(table, ",", "\n");
    let rows: Vec<String> = rows
        .lines()
        .enumerate()
        .map(|(index, row)| format!("{},{row}", label(index)))
        .collect();
    format!("{corner}{}\n{}\n", heading.join(","), rows.join("\n"))
}

fn market(table: &Table, explicit_zeros: bool) -> String {
    let mut lines = Vec::new();
    for (row, values) in (1..).zip(table) {
        for (column, value) in (1..)
            .zip(values)
            .filter(|(_, value)| explicit_zeros || **value != 0)
        {
            lines.insert(0, format!("{row} {column} {value}\n"));
        }
    }
    let sizes = format!("{} {} {}", table.len(), table[0].len(), lines.len());
    format!(
        "%%MatrixMarket matrix coordinate integer general\n% a comment\n{sizes}\n{}",
        lines.concat()
    )
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_matrix_comes_back_from_every_text_form(case in any_case()) {
        let stored = &case.stored;
        let float = |value: i16| format!("{:.6e}", f64::from(value));
        let sizes = format!("{} {}", stored.len(), stored[0].len());
        let columns = joined(&transposed(stored), float, "\n", "\n");
        let mut files = vec![
            market(stored, false),
            market(stored, true),
            format!("%%MatrixMarket matrix array real general\n{sizes}\n{columns}"),
        ];
        // One column of text could be anything.
        if stored[0].len() > 1 {
            files.extend([" ", ",", ", ", ";", "\t"].map(|separator| plain(stored, separator, "\r\n")));
            files.extend([
                joined(stored, float, " ", "\n"),
                joined(stored, |value| format!("{value},00"), ";", "\n"),
                joined(stored, |value| format!("\"{value},0\""), ",", "\n"),
                format!("{stored:?}"),
                format!("{stored:#?}"),
                format!("H = [{}];", plain(stored, " ", "; ")),
                format!("[{}]", plain(stored, " ", "]\n[")),
                labelled(stored, ",", |index| index.to_string()),
                labelled(stored, "\"\",", |index| format!("\"V{index}\"")),
            ]);
        }
        for file in files {
            let matrix = case.reader.parse(file.as_bytes()).map(|matrix| matrix.value);
            prop_assert_eq!(matrix.as_ref(), Ok(&case.expected), "{}", file);
        }
        prop_assert_eq!(read(alist::write(&case.expected)).value, case.expected);
    }

    #[test]
    fn shifts_expand_to_rotated_identities(
        (z, mut shifts) in (2..=16i16, 2..=6usize).prop_flat_map(|(z, columns)| {
            (Just(z as usize), prop::collection::vec(prop::collection::vec(-1..z, columns), 1..columns))
        })
    ) {
        shifts[0][0] = 1;
        let file = |shifts: &Table| format!("{} {} {z}\n\n{}\n", shifts[0].len(), shifts.len(), plain(shifts, " ", "\n"));
        prop_assert_eq!(read(file(&shifts)).value, sparse(&expanded(&shifts, z), 2));
        let tall = transposed(&shifts);
        let matrix = Reader::new().transposed(true).parse(file(&tall).as_bytes()).unwrap();
        prop_assert_eq!(matrix.value, sparse(&transposed(&expanded(&tall, z)), 2));
    }
}

#[test]
fn dense_text_is_read_as_programs_write_it() {
    let rows = table(HAMMING);
    for file in [
        "[[1. 1. 0. 1. 1.\n  0. 0.]\n [1. 0. 1. 1. 0.\n  1. 0.]\n [0. 1. 1. 1. 0.\n  0. 1.]]"
            .to_owned(),
        format!("array({rows:?},\n      dtype=uint8)"),
        format!("H = [\n{HAMMING}];"),
        format!("H =\n\n{HAMMING}"),
        format!("# savetxt's header\n{HAMMING}"),
        format!("sep=;\n{};;\n;;;;\n", plain(&rows, ";", ";;\n")),
        format!("3 7\n{HAMMING}"),
        format!("7 3\n{HAMMING}"),
        joined(
            &rows,
            |value| ["False", "TRUE"][value as usize].to_owned(),
            ",",
            "\n",
        ),
    ] {
        let matrix = read(&file);
        assert_eq!((matrix.value, matrix.notes), (hamming(), vec![]), "{file}");
    }
}

#[test]
fn what_is_taken_as_labels_or_digits_is_noted() {
    let rows = table(HAMMING);
    let indexed = "0 1 1 0 1 1 0 0\n1 1 0 1 1 0 1 0\n2 0 1 1 1 0 0 1";
    for (file, expected) in [
        (
            format!("0 1 2 3 4 5 6\n{HAMMING}"),
            &["line 1 was taken as the labels"][..],
        ),
        (
            format!("a b c d e f g\n{HAMMING}"),
            &["line 1 was taken as the labels"],
        ),
        (indexed.to_owned(), &["first column"]),
        (
            format!("   0 1 2 3 4 5 6\n{indexed}"),
            &["line 1", "first column"],
        ),
        (
            labelled(&rows, "name,", |index| (index + 1).to_string()),
            &["line 1", "first column"],
        ),
        (
            format!("x {}", plain(&rows, " ", "\ny ")),
            &["first column"],
        ),
        (plain(&rows, "", "\n"), &["each digit"]),
    ] {
        let matrix = read(&file);
        assert_eq!(matrix.value, hamming(), "{file}");
        assert_mentions(&matrix.notes.concat(), expected);
    }
    assert_eq!(
        read("[[0, 1, 2, 3], [1, 1, 1, 1]]").value,
        sparse(&table("0 1 2 3\n1 1 1 1"), 4)
    );
}

#[test]
fn a_file_that_two_formats_could_mean_is_noted() {
    let both = read("3 1 4\n0 1 2\n");
    assert_eq!(both.value, sparse(&expanded(&table("0 1 2"), 4), 2));
    assert_mentions(
        &both.notes.concat(),
        &["as a .qc file and as a dense matrix", "brackets"],
    );
    assert_eq!(
        read("[3 1 4\n0 1 2]").value,
        sparse(&table("3 1 4\n0 1 2"), 8)
    );
    assert_mentions(
        &read("2 3 1\n1 0 2\n").notes.concat(),
        &["read as a dense matrix"],
    );

    let alist = "2 2\n1 1\n1 1\n1 1\n1 0\n2 0\n1 0\n2 0\n";
    let narrow = Reader::new()
        .transposed(true)
        .parse(alist.as_bytes())
        .unwrap();
    assert_eq!(narrow.value, sparse(&table("1 0\n0 1"), 2));
    assert_mentions(
        &narrow.notes.concat(),
        &["as an alist and as a dense matrix"],
    );
}

#[test]
fn no_start_of_an_alist_passes_for_a_matrix() {
    for matrix in [hamming(), sparse(&table("1 7 0\n0 1 2"), 8)] {
        let whole = alist::write(&matrix);
        let lines: Vec<&str> = whole.lines().collect();
        for kept in 1..lines.len() {
            assert_mentions(&refusal(lines[..kept].join("\n")), &["truncated"]);
        }
    }
}

#[test]
fn puncturing_and_large_shifts_are_noted() {
    let matrix = read("4 2 5\n0 1 7 -1\n-1 3 0 4\n\n1 1 1 0\n");
    assert_eq!(
        matrix.value,
        sparse(&expanded(&table("0 1 2 -1\n-1 3 0 4"), 5), 2)
    );
    assert_mentions(
        &matrix.notes.concat(),
        &["modulo Z", "line 5", "not applied", "the 5 symbols"],
    );
}

#[test]
fn matrix_market_patterns_and_triangles_are_filled_in() {
    let expected = sparse(&table("1 1 0\n1 0 1\n0 1 0"), 2);
    assert_eq!(
        read("%%MatrixMarket matrix coordinate pattern symmetric\n3 3 3\n1 1\n2 1\n3 2\n").value,
        expected
    );
    assert_eq!(
        read("%%matrixmarket MATRIX array integer symmetric\n3 3\n1\n1\n0\n0\n1\n0\n").value,
        expected
    );
}

#[test]
fn faults_are_named_with_their_line() {
    let market = |rest: &str| format!("%%MatrixMarket matrix coordinate integer general\n{rest}");
    for (file, expected) in [
        (
            "4 2 5\n0 1 2 -1\n-1 3 0\n".to_owned(),
            &["line 3", "3 shifts"][..],
        ),
        (
            "4 2 8\n0 1 2 -1\n".to_owned(),
            &["line 2", "1 of its 2 rows"],
        ),
        ("4 2 5\n0 1 2 3\n1 3 x 4\n".to_owned(), &["line 3", "`x`"]),
        (
            "4 2 5\n0 1 2 3\n1 3 -2 4\n".to_owned(),
            &["line 3", "-2 is out of range"],
        ),
        (
            "4 1 5\n0 1 2 3\n1 3 0 4\n".to_owned(),
            &["line 3", "other than a puncturing pattern"],
        ),
        (
            "4 2 99999999999\n0 1 2 3\n1 3 0 4\n".to_owned(),
            &["line 1", "65536"],
        ),
        (
            format!(
                "16 15 4096\n{}",
                "0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0\n".repeat(15)
            ),
            &["line 10", "524288"],
        ),
        (market("2 3 2\n1 1 1\n"), &["line 3", "1 of its 2 entries"]),
        (
            market("2 3 1\n1 1 1\n2 2 1\n"),
            &["line 4", "follows the last"],
        ),
        (market("2 3 2\n1 1 1\n1 1 1\n"), &["line 4", "listed twice"]),
        (
            market("2 3 1\n1 0 1\n"),
            &["line 3", "column 0 is out of range"],
        ),
        (
            market("2 3 2\n1 1\n2 2\n"),
            &["line 3", "`row column value`"],
        ),
        (market("2 3 1\n1 1 0\n"), &["every entry is zero"]),
        (market("3 2 1\n1 1 1\n"), &["line 2", "--transpose"]),
        (market("2 70000 1\n"), &["line 2", "65536"]),
        (
            market("2 3 1\n1 1 1\n").replace("integer", "complex"),
            &["line 1", "complex"],
        ),
        (
            "1 1 0 1\n1 0 1\n".to_owned(),
            &["line 2", "3 entries", "line 1 has 4"],
        ),
        (
            "1 1 0 1\n1 0 l 1\n".to_owned(),
            &["line 2", "column 3", "`l` is not a number"],
        ),
        (
            "1 1 0 1\n1 0 0.5 1\n".to_owned(),
            &["line 2", "0.5 is not an element"],
        ),
        (
            "1 1 0 1\n1 0 256 1\n".to_owned(),
            &["line 2", "256 is not an element"],
        ),
        (
            "0 1 2 -1\n-1 3 0 4\n".to_owned(),
            &["line 1", "`columns rows Z`"],
        ),
        (
            "#DIV/0!,1,0,1\n1,0,1,1\n0,1,1,1\n".to_owned(),
            &["line 1", "`#DIV/0!` is not a number"],
        ),
        (
            "Hamming,,,\n,,,\n1,1,0,1\n1,0,1,1\n".to_owned(),
            &["line 1", "`Hamming` is not a number", "comment"],
        ),
        ("1,1,,1\n1,,1,1\n".to_owned(), &["line 1", "empty"]),
        (
            "1\t1\t1\t\n\t1\t1\t1\n".to_owned(),
            &["line 2", "another column"],
        ),
        (
            "1 1 0; 1 0 1\n".to_owned(),
            &["line 1", "`1 1 0` is not a number"],
        ),
        (
            "[[1 0 ... 0 1]\n [0 1 ... 1 0]]".to_owned(),
            &["line 1", "left out in printing"],
        ),
        (
            "[[1, 0, 1],\n [0, 1, 1],\n".to_owned(),
            &["line 2", "truncated"],
        ),
        (
            format!("4 7\n{HAMMING}"),
            &["line 1", "4 rows", "there are 3"],
        ),
        ("1 ".repeat(70_000), &["line 1", "65536"]),
        (
            "7 3 5\n3 4\n1 1 1\n".to_owned(),
            &["line 1", "alist header", "GF(5)"],
        ),
    ] {
        assert_mentions(&refusal(file), expected);
    }
}
