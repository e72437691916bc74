//! The cost of the automatic look-ahead, and the throughput of the braided decoder.

use tvbforge::channel::Channel;
use tvbforge::inner::{BoundaryRule, Lookahead};
use tvbforge::outer::BraidedCode;
use tvbforge::simulate::{Simulation, Streaming, System};

use crate::{Outcome, builtin, heading, timed};

/// The two settings take turns, so that a slow spell of the machine falls on both.
const TURNS: u64 = 10;

pub fn lookahead() -> Outcome {
    heading(
        "Streams of Table 1, 100 symbols, one thread",
        &["p", "Mean look-ahead", "Time against no look-ahead"],
    );
    let system = System::new(builtin("briffa-7-8-4")?, 100)?;
    for p in [0.01, 0.08] {
        let (mut seconds, mut mean) = ([0.0; 2], 0.0);
        for seed in 0..TURNS {
            for (lookahead, seconds) in [Lookahead::Fixed(0), Lookahead::default()]
                .into_iter()
                .zip(&mut seconds)
            {
                let system = system
                    .clone()
                    .streamed(Streaming::new(lookahead, BoundaryRule::Forward))?;
                let simulation = Simulation::new(seed).frames(3000).stream_frames(3000);
                let (counts, taken) = timed(1, || simulation.run(&system, Channel::symmetric(p)?))?;
                *seconds += taken;
                mean += counts.mean_lookahead() / TURNS as f64;
            }
        }
        println!("| {p} | {mean:.1} | {:.2} |", seconds[1] / seconds[0]);
    }
    Ok(())
}

pub fn braided() -> Outcome {
    heading(
        "The braided code at 0.1 dB, one thread",
        &["Recipe", "BER", "Horizontal iterations", "Message kbit/s"],
    );
    for recipe in ["braided:8000", "braided:8000,stop=1e-7"] {
        let code: BraidedCode = recipe.parse()?;
        let (counts, seconds) = timed(1, || {
            Simulation::new(0)
                .frames(300)
                .stream_frames(100)
                .run_awgn(&code, 0.1)
        })?;
        let speed = counts.blocks() as f64 * code.dimension() as f64 / seconds / 1e3;
        println!(
            "| `{recipe}` | {:.1e} | {:.1} | {speed:.0} |",
            counts.ber().value,
            counts.iterations().value
        );
    }
    Ok(())
}
