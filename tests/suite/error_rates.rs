//! Simulated error rates against reference values from SimCommSys and a separate prototype.

use tvbforge::channel::Channel;
use tvbforge::inner::{BoundaryRule, DecoderKind};
use tvbforge::outer::Recipe;
use tvbforge::simulate::{Counts, Estimate, Measure, Simulation, Streaming, System, Verdict};

use crate::support::{builtin, on_threads, reference_ldpc, symmetric, table_1};

fn simulate(system: &System, channel: Channel, frames: u64) -> Counts {
    Simulation::new(1)
        .frames(frames)
        .run(system, channel)
        .unwrap()
}

/// Asserts that two values differ by under 3.3 standard errors. `spread` is the reference's 95% half-width.
#[track_caller]
pub fn assert_agrees(found: Estimate, reference: f64, spread: f64) {
    let allowed = 1.7 * ((found.high - found.low) / 2.0).hypot(spread);
    assert!(
        (found.value - reference).abs() < allowed,
        "{found:?} against {reference}"
    );
}

#[test]
fn inner_codes_give_the_reference_error_rates() {
    for (name, symbols, (pi, pd, ps), frames, ser, percent, rate) in [
        (
            "briffa-7-8-4",
            100,
            (0.01, 0.01, 0.0),
            20_000,
            2.31e-3,
            1.5,
            0.4274,
        ),
        (
            "briffa-7-8-4",
            100,
            (0.03, 0.03, 0.0),
            5000,
            2.465e-2,
            1.0,
            0.4145,
        ),
        (
            "briffa-7-8-4",
            100,
            (0.1, 0.1, 0.0),
            2000,
            0.341,
            0.5,
            0.2305,
        ),
        (
            "briffa-7-8-4",
            100,
            (0.02, 0.02, 0.02),
            5000,
            3.93e-2,
            0.7,
            0.4038,
        ),
        (
            "briffa-7-8-4",
            100,
            (0.0, 0.05, 0.0),
            5000,
            1.486e-2,
            1.0,
            0.4213,
        ),
        (
            "briffa-7-8-4",
            666,
            (0.01, 0.01, 0.0),
            3000,
            2.32e-3,
            1.3,
            0.4274,
        ),
        (
            "briffa-7-8-4",
            666,
            (0.1, 0.1, 0.0),
            400,
            0.356,
            0.4,
            0.2216,
        ),
        (
            "sparse:7,8",
            100,
            (0.01, 0.01, 0.0),
            5000,
            4.22e-2,
            0.6,
            0.4079,
        ),
        ("sparse:7,8", 666, (0.1, 0.1, 0.0), 400, 0.4205, 0.2, 0.1860),
        (
            "marker:3,0011/1100",
            100,
            (0.01, 0.01, 0.0),
            5000,
            5.01e-2,
            0.5,
            0.4047,
        ),
    ] {
        let counts = simulate(
            &System::new(builtin(name), symbols).unwrap(),
            Channel::new(pi, pd, ps).unwrap(),
            frames,
        );
        assert_agrees(counts.ser(), ser, ser * percent / 100.0);
        // The decoder's own confidence is only this accurate if its posteriors are right.
        assert_agrees(counts.expected_ser(), ser, ser * percent / 100.0);
        // The reference rates are rounded, and rest on at least as many frames as these.
        assert_agrees(
            counts.rate(),
            rate,
            5e-5 + (counts.rate().high - counts.rate().low) / 2.0,
        );
    }
}

fn stream(p: f64, lookahead: usize, rule: BoundaryRule, frames: u64) -> Estimate {
    let system = System::new(table_1(), 100)
        .unwrap()
        .streamed(Streaming::new(lookahead, rule))
        .unwrap();
    Simulation::new(1)
        .frames(frames)
        .stream_frames(frames / 20)
        .run(&system, symmetric(p))
        .unwrap()
        .ser()
}

#[test]
fn the_papers_boundary_rule_gives_the_reference_stream_rates() {
    assert_agrees(
        stream(0.02, 0, BoundaryRule::Paper, 1500),
        1.15e-2,
        0.05 * 1.15e-2,
    );
    assert_agrees(
        stream(0.05, 50, BoundaryRule::Paper, 400),
        8.06e-2,
        0.03 * 8.06e-2,
    );
    assert!(
        stream(0.08, 0, BoundaryRule::Paper, 400).low > 0.5,
        "it should lose the boundary, as SimCommSys does"
    );
}

#[test]
fn the_forward_rule_keeps_the_boundary() {
    let known = simulate(
        &System::new(table_1(), 100).unwrap(),
        symmetric(0.02),
        20_000,
    )
    .ser();
    let blind = stream(0.02, 0, BoundaryRule::Forward, 20_000);
    assert!(
        known.high < blind.low && blind.high < 1.15e-2,
        "{known:?} {blind:?}"
    );
    assert_agrees(
        stream(0.05, 50, BoundaryRule::Forward, 4000),
        8.06e-2,
        0.03 * 8.06e-2,
    );
    assert!(stream(0.08, 0, BoundaryRule::Forward, 4000).high < 0.25);
}

#[test]
fn outer_codes_give_the_reference_error_rates() {
    // The reference's frame errors and frames, in one pass.
    for (p, errors, trials, frames) in [(0.09, 43.0, 303.0, 400), (0.1, 77.0, 92.0, 200)] {
        let system = System::concatenated(table_1(), reference_ldpc("gf8-666-333")).unwrap();
        let reference: f64 = errors / trials;
        let spread = 1.96 * (reference * (1.0 - reference) / trials).sqrt();
        assert_agrees(
            simulate(&system, symmetric(p), frames).fer(),
            reference,
            spread,
        );
    }
}

#[test]
fn outer_codes_keep_the_error_rates_of_long_runs() {
    // The first release's FER on other events, with its 95% half-width.
    for (inner, outer, passes, p, frames, fer, spread) in [
        ("briffa-7-8-4", "gf8-666-333", 1, 0.09, 800, 0.1147, 0.0116),
        ("briffa-7-8-4", "gf8-666-333", 3, 0.11, 200, 0.3627, 0.0246),
        ("sparse:5,16", "gf16-999-888", 1, 0.008, 400, 0.206, 0.0146),
    ] {
        let system = System::concatenated(builtin(inner), reference_ldpc(outer))
            .unwrap()
            .with_passes(passes)
            .unwrap();
        let counts = simulate(&system, symmetric(p), frames);
        assert_agrees(counts.fer(), fer, spread);
        assert!(
            counts.mean_passes() < passes as f64 || passes == 1,
            "success should end the passes"
        );
    }
}

#[test]
fn outer_codes_do_no_worse_than_the_reference_where_errors_are_rare() {
    // The last column is the upper end of the reference's 95% interval.
    for (inner, outer, passes, p, frames, most) in [
        ("briffa-7-8-4", "gf8-666-333", 3, 0.1, 200, 0.063),
        ("sparse:5,16", "gf16-999-888", 1, 0.006, 400, 0.048),
    ] {
        let system = System::concatenated(builtin(inner), reference_ldpc(outer))
            .unwrap()
            .with_passes(passes)
            .unwrap();
        let fer = simulate(&system, symmetric(p), frames).fer();
        assert!(fer.value < most, "{inner} at {p}: {fer:?}");
    }
}

fn concatenated(recipe: &str) -> System {
    System::concatenated(
        table_1(),
        recipe.parse::<Recipe>().unwrap().build().unwrap(),
    )
    .unwrap()
}

#[test]
fn passes_help_a_binary_outer_code() {
    let once = concatenated("ldpc:900,450");
    let systems = [once.clone(), once.with_passes(4).unwrap()];
    let comparison = Simulation::new(1)
        .frames(200)
        .compare(&systems, symmetric(0.08))
        .unwrap();
    assert_eq!(comparison.verdict(1, Measure::Fer), Verdict::Better);
    assert_eq!(
        simulate(&systems[0], symmetric(0.04), 200).frame_errors(),
        0
    );
}

#[test]
fn undetected_errors_are_counted_apart() {
    let counts = simulate(&concatenated("ldpc:8,6,field=8"), symmetric(0.1), 2000);
    assert!(0 < counts.undetected_errors() && counts.undetected_errors() < counts.frame_errors());
}

#[test]
fn no_errors_give_an_upper_bound() {
    let counts = simulate(&System::new(table_1(), 50).unwrap(), symmetric(0.0), 100);
    for estimate in [counts.ser(), counts.fer()] {
        assert!(
            estimate.value == 0.0 && estimate.low == 0.0 && (estimate.high - 0.0362).abs() < 1e-4,
            "{estimate:?}"
        );
    }
}

#[test]
fn the_number_of_threads_does_not_change_the_counts() {
    let framed = System::new(table_1(), 40).unwrap();
    for system in [
        framed.clone().streamed(Streaming::default()).unwrap(),
        framed,
        concatenated("ldpc:40,30,field=8"),
    ] {
        for simulation in [
            Simulation::new(7).frames(333),
            Simulation::new(7).errors(57).stream_frames(4),
        ] {
            let run = |threads| {
                on_threads(threads, || {
                    simulation.run(&system, symmetric(0.04)).unwrap()
                })
            };
            let counts = run(1);
            assert_eq!(counts, run(6));
            assert!(counts.frames() == 333 || (57..61).contains(&counts.frame_errors()));
        }
    }
}

#[test]
fn both_decoders_count_the_same_errors() {
    let fast = System::new(builtin("sparse:6,11"), 50).unwrap();
    let comparison = Simulation::new(1)
        .frames(100)
        .compare(
            &[fast.clone(), fast.with_decoder(DecoderKind::Plain)],
            symmetric(0.05),
        )
        .unwrap();
    let [fast, plain] = comparison.counts() else {
        panic!()
    };
    // Exact ties between symbols may fall either way.
    assert!(
        fast.symbol_errors() > 500 && fast.symbol_errors().abs_diff(plain.symbol_errors()) < 10
    );
    assert!((fast.rate().value - plain.rate().value).abs() < 1e-6);
}
