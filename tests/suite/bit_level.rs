//! The bit-level decoder against the paper's equations, written out with no pruning.

use proptest::prelude::*;
use tvbforge::Probabilities;
use tvbforge::channel::Channel;
use tvbforge::code::{BitsRef, Symbol, TvbCode};
use tvbforge::inner::{Decoder, DecoderKind, Frame};

use crate::decoder::gap;
use crate::support::{builtin, run, seeded};

/// Table I: the chance that a bit, flipped with probability `flip` if it is transmitted, gives `out`.
fn emitted(channel: Channel, limit: usize, bit: bool, flip: f64, out: &BitsRef) -> f64 {
    let burst = |count: usize| match count {
        0 => 1.0,
        _ if count > limit => 0.0,
        _ => (channel.pi() / 2.0).powi(count as i32) / (1.0 - channel.pi().powi(limit as i32)),
    };
    let transmitted = out.last().map_or(0.0, |last| {
        burst(out.len() - 1) * if *last == bit { 1.0 - flip } else { flip }
    });
    burst(out.len()) * channel.pd() + transmitted * channel.pt()
}

/// Equation (4), for a sparse code under a watermark.
fn likelihoods(
    code: &TvbCode,
    channel: Channel,
    limit: usize,
    symbols: usize,
    received: &BitsRef,
) -> Vec<Vec<f64>> {
    let ones: u32 = code.constituents()[0]
        .words()
        .iter()
        .map(|word| word.value().count_ones())
        .sum();
    let density = f64::from(ones) / (code.q() * code.n()) as f64;
    let pf = density * (1.0 - channel.ps()) + (1.0 - density) * channel.ps();
    // Fixing one symbol, and taking the others as noise, is what the two passes around it amount to.
    let given = |place: usize, symbol: usize| {
        let mut metric = vec![0.0; received.len() + 1];
        metric[0] = 1.0;
        for position in 0..symbols {
            let (word, flip) = if position == place {
                (symbol, channel.ps())
            } else {
                (0, pf)
            };
            for bit in code.encode(&[word as Symbol], position as u64).unwrap() {
                let from = |from: usize, to: usize| {
                    metric[from] * emitted(channel, limit, bit, flip, &received[from..to])
                };
                metric = (0..metric.len())
                    .map(|to| {
                        (to.saturating_sub(limit + 1)..=to)
                            .map(|at| from(at, to))
                            .sum()
                    })
                    .collect();
            }
        }
        metric[received.len()]
    };
    (0..symbols)
        .map(|place| (0..code.q()).map(|symbol| given(place, symbol)).collect())
        .collect()
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn likelihoods_are_those_of_the_paper(
        (n, q) in prop_oneof![Just((5, 16)), Just((6, 8)), Just((4, 3))],
        (pi, pd, ps) in (prop_oneof![Just(0.0), 0.0..0.2], 0.001..0.2, prop_oneof![Just(0.0), 0.0..0.1]),
        limit in 2..5usize,
        message in prop::collection::vec(0..3 as Symbol, 1..9),
        seed: u64,
    ) {
        let code = TvbCode::sparse(n, q).unwrap().with_seed(seed);
        let channel = Channel::new(pi, pd, ps).unwrap();
        let received = channel.transmit(&code.encode(&message, 0).unwrap(), seed, 0).unwrap();
        let expected = Probabilities::from_rows(&likelihoods(&code, channel, limit, message.len(), &received)).unwrap();
        let frame = Frame::new(&code, channel, message.len(), &received).unwrap();
        let mut decoder = Decoder::bit_level(limit).unwrap();
        prop_assert!(gap(decoder.decode(&frame).unwrap().posteriors(), &expected) < 1e-5);
    }
}

#[test]
fn it_is_exact_for_a_code_whose_bits_are_independent() {
    let code = builtin("marker:3,0011/1100");
    let channel = Channel::new(0.03, 0.05, 0.01).unwrap();
    let message: Vec<Symbol> = (0..300).map(|i| (i * i / 5 % 8) as Symbol).collect();
    let received = channel
        .transmit(&code.encode(&message, 0).unwrap(), 1, 0)
        .unwrap();
    let frame = Frame::new(&code, channel, message.len(), &received).unwrap();
    let exact = Decoder::new(DecoderKind::Plain)
        .decode(&frame)
        .unwrap()
        .posteriors()
        .clone();
    let error = |insertions| {
        let mut decoder = Decoder::bit_level(insertions).unwrap();
        gap(decoder.decode(&frame).unwrap().posteriors(), &exact)
    };
    assert!(error(12) < 1e-5);
    assert!(error(1) > 1e-3);
}

#[test]
fn a_sliding_window_does_as_well_as_known_boundaries() {
    let measure = |flags: &str| {
        let line = format!(
            "simulate sparse:7,8 --decoder bit-level --p 0.03 --symbols 200 --frames 200 --json {flags}"
        );
        run(&line, b"").json()["points"][0].clone()
    };
    let known = measure("");
    for rule in ["forward", "paper"] {
        let stream = measure(&format!(
            "--stream --stream-frames 20 --lookahead 30 --boundary {rule}"
        ));
        assert!(
            stream["ser_low"].as_f64().unwrap() < known["ser_high"].as_f64().unwrap(),
            "{stream} {known}"
        );
    }
    assert!(known["achievable_rate"].as_f64().unwrap() != known["rate"].as_f64().unwrap());
    assert_eq!(known["decoder"], "bit-level");
}
