//! How near the decoder comes to the processor's limit on multiply-adds.

use std::hint::black_box;
use std::time::Instant;

use fearless_simd::{Level, dispatch, f32x8, prelude::*};
use tvbforge::channel::Channel;
use tvbforge::code::Symbol;
use tvbforge::inner::{Decoder, DecoderKind, Frame};

use crate::{Outcome, builtin, heading};

/// Multiply-adds a second, in independent chains of eight lanes that never leave the registers.
fn limit() -> f64 {
    const CHAINS: usize = 12;
    const ROUNDS: usize = 20_000_000;
    let start = Instant::now();
    dispatch!(Level::new(), simd => {
        let factor = f32x8::splat(simd, black_box(0.5));
        let mut chains = black_box([factor; CHAINS]);
        for _ in 0..ROUNDS {
            for chain in &mut chains {
                *chain = chain.mul_add(factor, factor);
            }
        }
        black_box(chains);
    });
    (8 * CHAINS * ROUNDS) as f64 / start.elapsed().as_secs_f64()
}

pub fn run() -> Outcome {
    heading(
        "The inner decoder alone",
        &[
            "Work",
            "p",
            "Multiply-adds/s",
            "Limit",
            "Share of the limit",
        ],
    );
    let cases = [
        ("briffa-7-8-4", 666, 0.01, 4000),
        ("briffa-7-8-4", 666, 0.1, 1500),
        ("rebuilt-10-256-3", 499, 0.01, 150),
    ];
    for (name, symbols, p, frames) in cases {
        let (code, channel) = (builtin(name)?, Channel::symmetric(p)?);
        let mut decoder = Decoder::new(DecoderKind::Fast);
        let (before, mut work, mut seconds) = (limit(), 0, 0.0);
        let mut rng = <rand_pcg::Pcg64Mcg as rand::SeedableRng>::seed_from_u64(1);
        for number in 0..frames {
            let message: Vec<Symbol> = (0..symbols)
                .map(|_| rand::RngExt::random_range(&mut rng, 0..code.q() as Symbol))
                .collect();
            let received = channel.transmit(&code.encode(&message, 0)?, 1, number)?;
            let start = Instant::now();
            work += decoder
                .decode(&Frame::new(&code, channel, symbols, &received)?)?
                .multiplications();
            seconds += start.elapsed().as_secs_f64();
        }
        let (speed, limit) = (work as f64 / seconds, before.max(limit()));
        println!(
            "| {code}, {symbols} symbols | {p} | {speed:.2e} | {limit:.2e} | {:.0}% |",
            100.0 * speed / limit
        );
    }
    Ok(())
}
