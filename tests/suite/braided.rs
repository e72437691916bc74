//! The braided code, and the three remedies of its window decoder.

use tvbforge::outer::{BraidedCode, BraidedEncoder, WindowDecoder};
use tvbforge::simulate::{AwgnCounts, Simulation};

use crate::support::{on_threads, run};

fn message(block: usize, size: usize) -> Vec<u8> {
    (0..size)
        .map(|i| ((i + block) * (i + 3) / 7 % 2) as u8)
        .collect()
}

fn measure(recipe: &str, decibels: f64, blocks: u64, stream: u64) -> AwgnCounts {
    Simulation::new(1)
        .frames(blocks)
        .stream_frames(stream)
        .run_awgn(&recipe.parse().unwrap(), decibels)
        .unwrap()
}

#[test]
fn every_block_satisfies_both_parity_checks() {
    let code: BraidedCode = "braided:40".parse().unwrap();
    let mut encoder = BraidedEncoder::new(&code);
    let [p0, p1, p2] = code.permutors();
    assert!(
        [p0, p1, p2]
            .iter()
            .all(|permutor| (0..40).all(|place| permutor.contains(&place)))
            && p1 != p2
    );
    // Each encoder's inputs and parity over the whole chain, after two zeros.
    let mut rows = [vec![[0; 3]; 2], vec![[0; 3]; 2]];
    let mut before = vec![0; 120];
    for block in 0..4 {
        let sent = encoder.encode(&message(block, 40)).unwrap();
        assert_eq!(sent[..40], message(block, 40));
        rows[0].extend((0..40).map(|k| [sent[k], before[80 + p2[k]], sent[40 + k]]));
        rows[1].extend((0..40).map(|k| [sent[p0[k]], before[40 + p1[k]], sent[80 + k]]));
        before = sent;
    }
    // a + (1 + D^2) b + (1 + D + D^2) v = 0
    for x in rows.iter().flat_map(|row| row.windows(3)) {
        assert_eq!(x[2][0] ^ x[2][1] ^ x[0][1], x[2][2] ^ x[1][2] ^ x[0][2]);
    }
}

#[test]
fn half_the_bits_can_be_erased_and_a_closed_chain_gives_every_block() {
    let code: BraidedCode = "braided:400".parse().unwrap();
    let mut encoder = BraidedEncoder::new(&code);
    let mut decoder = WindowDecoder::new(&code);
    let mut decided = Vec::new();
    for block in 0..6 {
        let sent = encoder.encode(&message(block, 400)).unwrap();
        let mut ratios = vec![1.0; sent.len()];
        for (place, &bit) in sent.iter().enumerate() {
            if place * place % 1009 % 2 == 1 {
                ratios[place] = f32::from(bit) / f32::from(1 - bit);
            }
        }
        decoder.push(&ratios, block == 0).unwrap();
        decided.extend(decoder.decide());
        assert_eq!(decided.len(), block.saturating_sub(1));
    }
    decoder.close();
    decided.extend(std::iter::from_fn(|| decoder.decide()));
    assert!(
        decided.len() == 6
            && decided[..5]
                .iter()
                .enumerate()
                .all(|(block, found)| found.message == message(block, 400))
    );
    assert!(decoder.push(&[f32::NAN; 1200], false).is_err());
}

#[test]
fn the_papers_code_works_at_a_tenth_of_a_decibel_but_not_below_the_shannon_limit() {
    assert_eq!(
        measure("braided:8000,stop=1e-7", 0.1, 20, 10).block_errors(),
        0
    );
    assert!(measure("braided:8000", -0.6, 4, 4).ber().value > 0.03);
    let counts = || measure("braided:64,extend=4,resync=1", 1.0, 60, 10);
    assert_eq!(on_threads(1, counts), on_threads(3, counts));
}

#[test]
fn each_remedy_does_its_work() {
    let measure =
        |options: &str| measure(&format!("braided:256,horizontal=8{options}"), 0.7, 1500, 50);
    let plain = measure("");
    let extended = measure(",extend=6");
    let restarted = measure(",resync=1");
    let stopped = measure(",stop=1e-7");
    assert!(
        plain.bursts().mean() > 10.0 && restarted.bursts().longest() < 10,
        "{plain:?} {restarted:?}"
    );
    assert!(
        extended.bler().value < plain.bler().value
            && extended.mean_window() > 3.0
            && plain.mean_window() == 3.0
    );
    assert!(
        restarted.ber().high < plain.ber().low && restarted.resynchronisations() > 0,
        "{plain:?} {restarted:?}"
    );
    assert!(stopped.iterations().high < 8.0 && plain.iterations().value == 8.0);
}

#[test]
fn it_is_an_outer_code_under_a_stream() {
    let line = "simulate briffa-7-8-4 --outer braided:400,resync=1,stop=1e-7 --stream --p 0.07,0.2 --frames 20 --stream-frames 10 --json";
    let points = run(line, b"").json()["points"].clone();
    assert!(
        points[0]["inner_ser"].as_f64() > Some(0.1) && points[0]["fer"] == 0.0,
        "{points}"
    );
    assert!(
        points[1]["fer"] == 1.0 && points[1]["resynchronisations"].as_u64() > Some(1),
        "{points}"
    );

    let system = "briffa-7-8-4 --bytes --outer braided:800";
    let file = [7; 1000];
    let received = run(
        "transmit --p 0.05",
        &run(&format!("encode {system}"), &file).bytes(),
    )
    .bytes();
    assert_eq!(
        run(&format!("decode {system} --p 0.05"), &received).bytes(),
        file
    );
    run(&format!("decode {system},resync=1 --p 0.05"), b"0").refused(&["feedback"]);
    run("awgn braided:100 --ebn0 1", b"").refused(&["use 104"]);
    run("awgn braided:80,extend=2 --ebn0 1", b"").refused(&["extend is 2"]);
    assert_eq!(
        run("awgn braided:80 --ebn0 -3,9 --blocks 5 --json", b"").json()["points"][1]["ber"],
        0.0
    );
}
