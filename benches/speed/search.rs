//! The exhaustive search and the annealer, on two threads.

use std::time::Duration;

use tvbforge::distance::SpectrumKind::{Pairs, Paths};
use tvbforge::search::{Method, Problem, Search};

use crate::{Outcome, heading, timed};

/// Annealing with more time only adds chains, so a seed that succeeds early needs no longer run.
const LIMITS: [u64; 3] = [1, 3, 10];

pub fn run() -> Outcome {
    heading(
        "Exhaustive search, two threads",
        &["Size", "Spectrum", "Proven optimum", "Nodes", "Seconds"],
    );
    for kind in [Pairs, Paths] {
        let search =
            Search::new(Problem::new(8, 12, 1)?.with_spectrum(kind)).method(Method::Exhaustive)?;
        let (outcome, seconds) = timed(2, || search.run())?;
        println!(
            "| (8,12) | {kind} | {} | {:.1e} | {seconds:.1} |",
            outcome.shortlist[0].spectrum, outcome.nodes as f64
        );
    }

    heading(
        "Annealing, two threads",
        &[
            "Size",
            "Spectrum",
            "Goal",
            "Seconds allowed when seeds 1 to 5 reached it",
        ],
    );
    for (n, q, kind, goal) in [
        (8, 16, Pairs, &[0, 0, 37, 66][..]),
        (8, 16, Paths, &[0, 0, 154, 355]),
        (10, 32, Pairs, &[0, 0, 54, 248]),
        (10, 32, Paths, &[0, 0, 135, 2682]),
        (10, 256, Pairs, &[0, 2116, 7668]),
        (10, 256, Paths, &[0, 5322, 24419]),
        (12, 64, Paths, &[0, 0, 91, 7400]),
    ] {
        let search =
            Search::new(Problem::new(n, q, 1)?.with_spectrum(kind)).method(Method::Anneal)?;
        let needed = |seed: u64| -> Outcome<String> {
            for limit in LIMITS {
                let (outcome, _) = timed(2, || {
                    search
                        .clone()
                        .seed(seed)
                        .time(Duration::from_secs(limit))
                        .run()
                })?;
                if outcome.shortlist[0].spectrum.counts()[..goal.len()] <= *goal {
                    return Ok(limit.to_string());
                }
            }
            Ok("missed".to_owned())
        };
        let seconds = (1..=5).map(needed).collect::<Outcome<Vec<_>>>()?;
        println!("| ({n},{q}) | {kind} | {goal:?} | {} |", seconds.join(", "));
    }
    Ok(())
}
