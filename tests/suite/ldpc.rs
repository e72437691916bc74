//! LDPC construction, encoding and decoding.

use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use tvbforge::Probabilities;
use tvbforge::formats::alist;
use tvbforge::outer::{Entry, Field, LdpcCode, ParityCheck, Recipe, SumProduct};

use crate::decoder::{gap, messages};
use crate::support::{Run, data, reference_ldpc, run, seeded};

fn build(recipe: &str) -> LdpcCode {
    recipe.parse::<Recipe>().unwrap().build().unwrap()
}

fn matrix(size: usize, dense: &[Vec<u8>]) -> Option<ParityCheck> {
    let sparse = |row: &Vec<u8>| {
        row.iter()
            .enumerate()
            .filter(|entry| *entry.1 != 0)
            .map(|(index, &value)| Entry { index, value })
            .collect()
    };
    ParityCheck::new(
        Field::new(size).unwrap(),
        dense[0].len(),
        dense.iter().map(sparse).collect(),
    )
    .ok()
}

/// Whether every check holds, by long multiplication.
fn satisfies(matrix: &ParityCheck, word: &[u8]) -> bool {
    let field = matrix.field();
    matrix.rows().iter().all(|row| {
        let product = |entry: &Entry| {
            (0..8).fold(0, |sum, bit| {
                sum ^ ((u16::from(word[entry.index]) * (u16::from(entry.value) >> bit & 1)) << bit)
            })
        };
        let sum = row.iter().fold(0, |sum, entry| sum ^ product(entry));
        (field.bits()..15).rev().fold(sum, |sum, bit| {
            sum ^ ((field.polynomial() * (sum >> bit & 1)) << (bit - field.bits()))
        }) == 0
    })
}

fn codewords(matrix: &ParityCheck) -> Vec<Vec<u8>> {
    let words = messages(matrix.field().size(), matrix.length())
        .map(|word| word.iter().map(|&symbol| symbol as u8).collect::<Vec<u8>>());
    words.filter(|word| satisfies(matrix, word)).collect()
}

fn some_codeword(code: &LdpcCode) -> Vec<u8> {
    code.encode(
        &(0..code.dimension())
            .map(|i| ((i * i + 3 * i) / 2 % code.field().size()) as u8)
            .collect::<Vec<_>>(),
    )
    .unwrap()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_encoder_gives_exactly_the_null_space(
        size in prop_oneof![Just(2usize), Just(4)],
        rows in prop::collection::vec(prop::collection::vec(prop_oneof![Just(0u8), 0..4u8], 6), 1..5),
    ) {
        // A repeated row makes sure of a dependent one.
        let dense: Vec<Vec<u8>> = rows.iter().chain(&rows[..1]).map(|row| row.iter().map(|value| value % size as u8).collect()).collect();
        let Some(matrix) = matrix(size, &dense) else { return Ok(()) };
        let code = LdpcCode::new(matrix.clone()).unwrap();
        let expected = codewords(&matrix);
        prop_assert_eq!(size.pow(code.dimension() as u32), expected.len());
        prop_assert!(code.dependent_rows() >= 1);
        for word in expected {
            let message: Vec<u8> = code.message_positions().iter().map(|&position| word[position]).collect();
            prop_assert_eq!(code.encode(&message).unwrap(), word);
        }
    }
}

#[test]
fn message_positions_need_not_be_the_first() {
    let code = LdpcCode::new(matrix(2, &[vec![1, 1, 0, 0], vec![0, 0, 1, 1]]).unwrap()).unwrap();
    assert_eq!(code.message_positions(), [0, 2]);
    assert_eq!(code.encode(&[1, 0]).unwrap(), [1, 1, 0, 0]);
}

#[test]
fn sum_product_is_exact_on_a_tree() {
    for size in [2u8, 4, 8, 16] {
        let value = |k: u8| 1 + k % (size - 1);
        let matrix = matrix(
            usize::from(size),
            &[
                vec![value(1), value(4), value(6), 0],
                vec![0, 0, value(2), value(9)],
            ],
        )
        .unwrap();
        let input: Vec<Vec<f64>> = (1..5)
            .map(|i| {
                (0..usize::from(size))
                    .map(|x| ((x * 7 + i * 3) % 11 + 1 + x * i % 3) as f64)
                    .collect()
            })
            .collect();
        let mut expected = vec![vec![0.0; usize::from(size)]; 4];
        for word in codewords(&matrix) {
            for i in 0..4 {
                expected[i][usize::from(word[i])] += (0..4)
                    .filter(|&j| j != i)
                    .map(|j| input[j][usize::from(word[j])])
                    .product::<f64>();
            }
        }
        let mut decoder = SumProduct::new(&LdpcCode::new(matrix).unwrap());
        let outcome = decoder
            .decode(&Probabilities::from_rows(&input).unwrap(), 5)
            .unwrap();
        // One sweep makes the messages from the last check exact, and a second all the others.
        let exact = if outcome.iterations >= 2 { 0 } else { 2 };
        let found: Vec<Vec<f64>> = decoder
            .extrinsic()
            .rows()
            .map(|row| row.iter().map(|&p| f64::from(p)).collect())
            .collect();
        let gap = gap(
            &Probabilities::from_rows(&found[exact..]).unwrap(),
            &Probabilities::from_rows(&expected[exact..]).unwrap(),
        );
        assert!(
            outcome.iterations > 0 && gap < 1e-5,
            "GF({size}): {gap} after {outcome:?}"
        );
    }
}

#[test]
fn every_field_corrects_errors_and_erasures() {
    for size in (1..=8).map(|bits| 1usize << bits) {
        let code = build(&format!("ldpc:120,60,field={size}"));
        let word = some_codeword(&code);
        assert!(code.dimension() == 60 && satisfies(code.matrix(), &word));
        let belief = |(i, &sent): (usize, &u8)| -> Vec<f64> {
            let favoured = usize::from(sent) ^ usize::from(i % 30 == 7);
            (0..size)
                .map(|x| {
                    if i % 8 == 0 || x == favoured {
                        1.0
                    } else {
                        0.03 / size as f64
                    }
                })
                .collect()
        };
        let mut decoder = SumProduct::new(&code);
        let outcome = decoder
            .decode(
                &Probabilities::from_rows(&word.iter().enumerate().map(belief).collect::<Vec<_>>())
                    .unwrap(),
                50,
            )
            .unwrap();
        assert!(
            outcome.converged && outcome.iterations > 0 && decoder.decision() == word,
            "GF({size})"
        );
    }
}

#[test]
fn messages_do_not_saturate_over_many_iterations() {
    for recipe in [
        "ldpc:60,30,field=8",
        "ldpc:60,20,field=4,weight=12",
        "ldpc:60,30",
    ] {
        let code = build(recipe);
        let size = code.field().size();
        // Certain, and far from any codeword.
        let rows: Vec<Vec<f64>> = (0..60)
            .map(|i| {
                (0..size)
                    .map(|x| f64::from(u8::from(x == i * i / 7 % size)))
                    .collect()
            })
            .collect();
        let mut decoder = SumProduct::new(&code);
        assert_eq!(
            decoder
                .decode(&Probabilities::from_rows(&rows).unwrap(), 3000)
                .unwrap()
                .iterations,
            3000
        );
        assert!(
            decoder
                .extrinsic()
                .rows()
                .all(|row| (row.iter().sum::<f32>() - 1.0).abs() < 1e-4),
            "{recipe}"
        );
    }
}

#[test]
fn a_recipe_always_names_the_same_matrix() {
    let written = std::fs::read_to_string(data("formats/ldpc-24-12-gf8.alist")).unwrap();
    assert_eq!(alist::write(build("ldpc:24,12,field=8").matrix()), written);
    assert_ne!(
        alist::write(build("ldpc:24,12,field=8,seed=1").matrix()),
        written
    );
}

#[test]
fn the_reference_matrices_encode() {
    for (name, dimension) in [("gf8-666-333", 333), ("gf16-999-888", 888)] {
        let code = reference_ldpc(name);
        assert!(code.dimension() == dimension && satisfies(code.matrix(), &some_codeword(&code)));
    }
}

#[test]
fn recipes_keep_the_matrices_and_codewords_of_the_first_release() {
    for (recipe, matrix, codeword) in [
        ("ldpc:900,450", 0x5c4b_98bd, 0x49fb_ad17),
        ("ldpc:666,333,field=8", 0xd197_75fa, 0x32e0_e65c),
        (
            "ldpc:600,60,field=4,weight=2.2,seed=3",
            0x0b15_55f0,
            0xc61d_3a18,
        ),
        ("ldpc:400,200,weight=4", 0x100c_1212, 0x4225_65c0),
        ("ldpc:300,100,field=256,weight=7", 0x63a7_9a2f, 0x4e67_b929),
    ] {
        let code = build(recipe);
        assert_eq!(
            crc32fast::hash(alist::write(code.matrix()).as_bytes()),
            matrix,
            "{recipe}"
        );
        assert_eq!(crc32fast::hash(&some_codeword(&code)), codeword, "{recipe}");
    }
}

/// Adds a 1 to each of `columns`, in three rows at random.
fn scatter(rows: &mut [Vec<Entry>], columns: std::ops::Range<usize>) {
    let mut rng = Pcg64Mcg::seed_from_u64(1);
    let third = rows.len() / 3;
    for index in columns {
        for band in 0..3 {
            rows[band * third + rng.random_range(0..third)].push(Entry { index, value: 1 });
        }
    }
}

#[test]
fn a_long_matrix_with_a_staircase_encodes() {
    let checks = 32_400;
    let mut rows = vec![Vec::new(); checks];
    scatter(&mut rows, 0..checks);
    for (row, entries) in rows.iter_mut().enumerate() {
        entries.extend((row.saturating_sub(1)..=row).map(|step| Entry {
            index: checks + step,
            value: 1,
        }));
    }
    let code =
        LdpcCode::new(ParityCheck::new(Field::new(2).unwrap(), 2 * checks, rows).unwrap()).unwrap();
    assert_eq!(code.message_positions(), Vec::from_iter(0..checks));
    let word = some_codeword(&code);
    assert!(word[checks..].contains(&1) && satisfies(code.matrix(), &word));
}

#[test]
fn a_long_matrix_that_fills_in_is_refused() {
    let mut rows = vec![Vec::new(); 32_400];
    scatter(&mut rows, 0..64_800);
    let error =
        LdpcCode::new(ParityCheck::new(Field::new(2).unwrap(), 64_800, rows).unwrap()).unwrap_err();
    assert!(
        error.cause().contains("rows times columns is 134217728"),
        "{error}"
    );
}

#[test]
fn a_refusal_names_the_limit() {
    run("ldpc ldpc:70000,69000", b"").refused(&["code length is 70000", "65536"]);
    run("ldpc ldpc:20000,10000", b"").refused(&[
        "rows times columns",
        "134217728",
        "at least 13290",
    ]);
    run("ldpc ldpc:40000,39000", b"").refused(&["non-zero entries", "100000", "at most 33333"]);
    let cause = |rows| {
        ParityCheck::new(Field::new(2).unwrap(), 60_000, rows)
            .unwrap_err()
            .cause()
            .to_owned()
    };
    assert!(cause(vec![Vec::new(); 70_000]).contains("number of checks is 70000"));
    let full: Vec<Entry> = (0..60_000).map(|index| Entry { index, value: 1 }).collect();
    assert!(cause(vec![full; 9]).contains("non-zero entries is 540000"));
}

#[test]
fn a_bare_kind_of_recipe_asks_for_sizes_unless_it_is_a_file() {
    for (kind, example) in [
        ("ldpc", "ldpc:666,333"),
        ("turbo", "turbo:8"),
        ("braided", "braided:8000"),
    ] {
        run(
            &format!("simulate briffa-7-8-4 --p 0.1 --outer {kind}"),
            b"",
        )
        .refused(&["needs its sizes", example]);
    }
    let folder = tempfile::tempdir().unwrap();
    std::fs::copy(
        data("formats/ldpc-24-12-gf8.alist"),
        folder.path().join("ldpc"),
    )
    .unwrap();
    assert_eq!(
        Run::new(folder.path(), "ldpc ldpc --json", b"").json()["length"],
        24
    );
}
