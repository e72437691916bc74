//! Alist files: dialects, and the faults that such files have.

use tvbforge::formats::alist::{self, Coefficients, Reader};
use tvbforge::outer::{ParityCheck, Recipe};

use crate::support::assert_mentions;

/// Rows (1, x, 0, x^2) and (0, x^3, x^6, 1) over GF(8), where x^3 = 3 and x^6 = 5.
const MACKAY: &str =
    "4 2 8\n2 3\n1 2 1 2\n3 3\n1 1 0 0\n1 2 2 3\n2 5 0 0\n1 4 2 1\n1 1 2 2 4 4\n2 3 3 5 4 1\n";

fn parse(text: &str) -> ParityCheck {
    Reader::new().parse(text.as_bytes()).unwrap().value
}

#[test]
fn writing_then_reading_is_the_identity() {
    assert_eq!(alist::write(&parse(MACKAY)), MACKAY);
    for recipe in [
        "ldpc:30,10",
        "ldpc:30,10,field=4",
        "ldpc:30,15,field=256,weight=2.2",
        "ldpc:2,1",
        "ldpc:3,1,field=8",
    ] {
        let code = recipe.parse::<Recipe>().unwrap().build().unwrap();
        assert_eq!(&parse(&alist::write(code.matrix())), code.matrix());
    }
}

#[test]
fn every_dialect_gives_one_matrix() {
    for text in [
        "# unpadded, unsorted\r\n4\t2\t8\r\n2 3\r\n\r\n1 2 1 2\r\n3 3\r\n1 1\r\n2 3 1 2\r\n2 5\r\n1 4 2 1\r\n4 4 1 1 2 2\r\n2 3 3 5 4 1",
        "4 2 8\n2 3\n1 2 1 2\n3 3\n1 0\n1 1 2 3\n2 6\n1 2 2 0\n1 0 2 1 4 2\n2 3 3 6 4 0\n",
        "4 2 8\n\n1 2 1 2\n3 3\n\n1 0  2 1  4 2\n2 3  3 6  4 0\n",
        "4 2 8\n1 2 1 2\n3 3\n0 1 3\n1 2 3\n1 2 3\n4 7 1\n",
    ] {
        assert_eq!(parse(text), parse(MACKAY), "{text}");
    }
    let bare = "3 2\n2 2\n1 2 1\n2 2\n1\n1 2\n2\n1 2\n2 3\n";
    assert_eq!(
        parse(bare),
        parse("3 2 2\n2 2\n1 2 1\n2 2\n1 1 0 0\n1 1 2 1\n2 1 0 0\n1 1 2 1\n2 1 3 1\n")
    );
}

#[test]
fn an_ambiguous_form_is_named_with_its_flag() {
    let assumed = Reader::new().parse(MACKAY.as_bytes()).unwrap();
    assert_mentions(
        &assumed.notes.concat(),
        &["field elements were assumed", "--coefficients exponents"],
    );
    let stated = Reader::new()
        .coefficients(Coefficients::Exponents)
        .parse(MACKAY.as_bytes())
        .unwrap();
    assert!(stated.notes.is_empty());
    let wide = Reader::new()
        .parse(
            MACKAY
                .replace("2 3 3 5 4 1", "2 3   3 5   4 1   ")
                .as_bytes(),
        )
        .unwrap();
    assert_mentions(
        &wide.notes.concat(),
        &["exponents were assumed", "--coefficients elements"],
    );
    assert_eq!(wide.value, stated.value);
    assert_eq!(
        stated.value.rows()[0]
            .iter()
            .map(|entry| entry.value)
            .collect::<Vec<_>>(),
        [2, 4, 6]
    );
}

#[test]
fn a_transposed_matrix_is_refused_until_the_flag_says_so() {
    let transposed =
        "2 4 8\n3 2\n3 3\n1 2 1 2\n1 1 2 2 4 4\n2 3 3 5 4 1\n1 1\n1 2 2 3\n2 5\n1 4 2 1\n";
    assert_mentions(
        &Reader::new()
            .parse(transposed.as_bytes())
            .unwrap_err()
            .to_string(),
        &["transposed", "--transpose"],
    );
    assert_eq!(
        Reader::new()
            .transposed(true)
            .parse(transposed.as_bytes())
            .unwrap()
            .value,
        parse(MACKAY)
    );
}

#[test]
fn faults_are_named_with_their_line() {
    for (from, to, expected) in [
        ("2 3 3 5 4 1\n", "2 3 3", &["line 10", "truncated"][..]),
        ("2 5 0 0", "2 6 0 0", &["line 7", "disagree about column 3"]),
        ("3 3\n", "3 2\n", &["line 4", "disagree"]),
        ("2 2 4 4", "2 2 9 4", &["line 9", "index 9 is out of range"]),
        ("2 2 4 4", "2 2 2 4", &["line 9", "listed twice"]),
        ("4 2 8", "4 2 4", &["line 7", "out of range for GF(4)"]),
        ("4 2 8", "4 2 6", &["line 1", "GF(6)"]),
        ("4 2 8", "99999999 99999 8", &["line 1", "out of range"]),
        ("1 4 2 1", "1 4 x 1", &["line 8", "`x`"]),
        ("4 1\n", "4 1\n7\n", &["line 11", "follows the last row"]),
    ] {
        let error = Reader::new()
            .parse(MACKAY.replace(from, to).as_bytes())
            .unwrap_err();
        assert_mentions(&error.to_string(), expected);
    }
}
