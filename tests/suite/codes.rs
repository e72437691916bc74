//! Words, constituents, sequences and constructions.

use tvbforge::code::{Constituent, Sequence, TvbCode};

use crate::support::{assert_mentions, bits, builtin, constituent, table_1};

#[test]
fn words_are_sent_as_written() {
    let code = TvbCode::new(
        vec![constituent("001 110 011"), constituent("100 000 111")],
        Sequence::Cyclic,
    )
    .unwrap();
    assert_eq!(code.encode(&[0, 0, 2, 1], 0).unwrap(), bits("001100011000"));
    assert_eq!(code.encode(&[0], 1).unwrap(), bits("100"));
    let explicit = code
        .with_sequence(Sequence::Explicit([1, 1, 0].into()))
        .unwrap();
    assert_eq!(
        explicit.encode(&[0, 0, 0, 0], 0).unwrap(),
        bits("100100001100")
    );
    assert!(explicit.encode(&[3], 0).is_err());
}

#[test]
fn a_random_sequence_depends_only_on_seed_and_position() {
    let code = table_1().with_watermark(true.into()).with_seed(5);
    let message: Vec<u16> = (0..100).map(|i| i * 5 % 8).collect();
    let whole = code.encode(&message, 0).unwrap();
    assert_eq!(code.encode(&message[60..], 60).unwrap(), whole[60 * 7..]);
    assert_ne!(code.with_seed(6).encode(&message, 0).unwrap(), whole);
}

#[test]
fn a_random_sequence_is_uniform_and_independent() {
    const DRAWS: u64 = 80_000;
    let code = table_1();
    let mut pairs = [0.0f64; 16];
    for i in 0..DRAWS {
        pairs[4 * code.constituent_at(2 * i) + code.constituent_at(2 * i + 1)] += 1.0;
    }
    let expected = DRAWS as f64 / 16.0;
    let chi_squared: f64 = pairs
        .iter()
        .map(|count| (count - expected).powi(2) / expected)
        .sum();
    // The 99.9% point for 15 degrees of freedom.
    assert!(chi_squared < 37.7, "{chi_squared}");
}

#[test]
fn invalid_codes_cannot_be_built() {
    let build = |words: &[&str]| {
        Constituent::new(words.iter().map(|word| word.parse().unwrap()).collect())
            .unwrap_err()
            .to_string()
    };
    assert_mentions(&build(&["01", "10", "01"]), &["01 is repeated"]);
    assert_mentions(&build(&["01", "100"]), &["ragged"]);
    assert_mentions(&build(&["01"]), &["at least two"]);

    assert!(
        TvbCode::new(
            vec![constituent("00 11"), constituent("00 11 01")],
            Sequence::Random
        )
        .is_err()
    );
    assert!(TvbCode::new(vec![constituent("00 11")], Sequence::Explicit([1].into())).is_err());
    assert!(TvbCode::new(vec![], Sequence::Random).is_err());
}

#[test]
fn sparse_codes_hold_the_lightest_words() {
    for (n, q) in [(5, 16), (7, 8), (6, 11), (4, 16)] {
        let mut lightest: Vec<u32> = (0..1 << n).collect();
        lightest.sort_by_key(|value| value.count_ones());
        let code = builtin(&format!("sparse:{n},{q}"));
        assert_eq!(
            code.constituents()[0]
                .words()
                .iter()
                .map(|word| word.value())
                .collect::<Vec<_>>(),
            lightest[..q]
        );
        assert!((0..10).any(|position| code.watermark_at(position).value() != 0));
    }
}

#[test]
fn marker_codes_append_each_marker() {
    assert_eq!(
        builtin("marker:2,01/10").constituents(),
        [
            constituent("0001 0101 1001 1101"),
            constituent("0010 0110 1010 1110")
        ]
    );
}
