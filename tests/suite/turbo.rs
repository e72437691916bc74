//! The turbo codes against their polynomials and against enumeration.

use tvbforge::Probabilities;
use tvbforge::outer::{TurboCode, TurboDecoder};

use crate::decoder::messages;
use crate::support::run;

/// `value` times alpha to the `power`, in the field of `polynomial`.
fn times_alpha(value: u8, power: usize, polynomial: u8) -> u8 {
    (0..power).fold(value, |value, _| (value << 1).min(value << 1 ^ polynomial))
}

#[test]
fn codewords_satisfy_the_papers_polynomials() {
    for (recipe, length, spread, polynomial, forward) in [
        ("turbo:8", 171, 10, 0xb, [[1, 4], [5, 4]]),
        ("turbo:16", 150, 9, 0x13, [[1, 4], [2, 9]]),
    ] {
        let code: TurboCode = recipe.parse().unwrap();
        let order = code.interleaver();
        assert!(order.len() == length && (0..length).all(|place| order.contains(&place)));
        assert!(order.windows(spread).all(|near| {
            near[1..]
                .iter()
                .all(|other| other.abs_diff(near[0]) >= spread)
        }));

        let message: Vec<u8> = (0..length)
            .map(|i| (i * i / 3 % code.field().size()) as u8)
            .collect();
        let word = code.encode(&message).unwrap();
        let filtered = |sequence: &[u8], [near, far]: [usize; 2]| {
            let padded = [&[0, 0], sequence].concat();
            let output = |x: &[u8]| {
                x[2] ^ times_alpha(x[1], near, polynomial) ^ times_alpha(x[0], far, polynomial)
            };
            padded.windows(3).map(output).collect::<Vec<_>>()
        };
        let inputs = [
            message.clone(),
            order.iter().map(|&place| message[place]).collect(),
        ];
        assert_eq!(word[..length], message);
        // A parity sequence times the feedback polynomial is the input times its feed-forward one.
        for (index, parity) in word[length..].chunks(length).enumerate() {
            assert_eq!(
                filtered(parity, [0, 4]),
                filtered(&inputs[index / 2], forward[index % 2]),
                "{recipe} {index}"
            );
        }
    }
}

#[test]
fn with_one_encoder_erased_the_decoder_is_exact() {
    for (recipe, q) in [("turbo:8,length=4", 8), ("turbo:16,length=3", 16)] {
        let code: TurboCode = recipe.parse().unwrap();
        let length = code.dimension();
        for erased in [1, 3] {
            let known = |place: usize| !(erased * length..(erased + 2) * length).contains(&place);
            let weight = |place: usize, symbol: usize| {
                if known(place) {
                    1.0 + ((place + 3) * (symbol + 5) % 11) as f64
                } else {
                    1.0
                }
            };
            let rows: Vec<Vec<f64>> = (0..5 * length)
                .map(|place| (0..q).map(|symbol| weight(place, symbol)).collect())
                .collect();
            let mut exact = vec![vec![0.0; q]; rows.len()];
            for message in messages(q, length) {
                let word = code
                    .encode(
                        &message
                            .iter()
                            .map(|&symbol| symbol as u8)
                            .collect::<Vec<_>>(),
                    )
                    .unwrap();
                let own = |place: usize| rows[place][usize::from(word[place])];
                let all: f64 = (0..rows.len()).map(own).product();
                for (place, exact) in exact.iter_mut().enumerate() {
                    exact[usize::from(word[place])] += all / own(place);
                }
            }
            let mut decoder = TurboDecoder::new(&code);
            let exact = Probabilities::from_rows(&exact).unwrap();
            decoder
                .decode(&Probabilities::from_rows(&rows).unwrap(), 2)
                .unwrap();
            let rows = decoder.extrinsic().rows().zip(exact.rows());
            for (place, (found, exact)) in rows.enumerate() {
                for (found, exact) in found.iter().zip(exact) {
                    assert!(!known(place) || (found - exact).abs() < 1e-5, "{recipe}");
                }
            }
        }
    }
}

#[test]
fn turbo_codes_clean_up_after_the_inner_decoder() {
    for system in [
        "sparse:7,8 --outer turbo:8",
        "rebuilt-balanced-8-16 --outer turbo:16 --passes 2",
    ] {
        let points = run(
            &format!("simulate {system} --iterations 10 --p 0.1,0.25 --frames 6 --json"),
            b"",
        )
        .json()["points"]
            .clone();
        assert!(
            points[0]["inner_ser"].as_f64() > Some(0.3) && points[0]["fer"] == 0.0,
            "{points}"
        );
        assert!(
            points[1]["fer"] == 1.0 && points[1]["undetected_errors"] == 0,
            "{points}"
        );
    }
    run("simulate sparse:7,8 --p 0.1 --outer turbo:4", b"").refused(&["no turbo code over GF(4)"]);
    run("simulate sparse:7,8 --p 0.1 --outer turbo:8,lenght=9", b"").refused(&["`lenght=9`"]);
    run("export sparse:7,8 --format simcommsys --outer turbo:8", b"").refused(&["turbo (855,171)"]);
}
