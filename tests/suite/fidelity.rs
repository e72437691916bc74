//! Fidelity, and the limits and operation counts of `drift`.

use std::fs;

use tvbforge::channel::{Channel, Drift};
use tvbforge::code::{Sequence, TvbCode};
use tvbforge::inner::DecoderKind;
use tvbforge::simulate::{Estimator, Fidelity, System};

use crate::support::{
    Run, assert_mentions, builtin, constituent, on_threads, run, symmetric, table_1,
};

#[test]
fn a_code_that_hides_the_drift_has_the_fidelity_of_a_guess() {
    // Every string is a message, so the best estimate is the peak of the drift distribution.
    let code = TvbCode::new(vec![constituent("00 01 10 11")], Sequence::Random).unwrap();
    let (channel, frames) = (Channel::new(0.02, 0.09, 0.0).unwrap(), 3000);
    for decoder in [DecoderKind::Fast, DecoderKind::Plain, DecoderKind::BitLevel] {
        let system = System::new(code.clone(), 12).unwrap().with_decoder(decoder);
        let fidelity = Fidelity::measure(&system, channel, frames, 1).unwrap();
        let [likeliest, viterbi] =
            [Estimator::SumProduct, Estimator::Viterbi].map(|kind| fidelity.by_position(kind));
        for index in 0..12 {
            let drift = Drift::new(channel, 2 * (index + 1)).unwrap();
            let peak = (-5..=0).map(|m| drift.probability(m)).fold(0.0, f64::max);
            let allowed = 4.0 * (0.25 / frames as f64).sqrt();
            // The likeliest single path has no event at all.
            assert!(
                (likeliest[index] - peak).abs() < allowed
                    && (viterbi[index] - drift.probability(0)).abs() < allowed
            );
        }
    }
}

#[test]
fn the_sum_product_estimate_beats_the_viterbi_path_and_gains_from_lookahead() {
    let measure = |p: f64| {
        Fidelity::measure(&System::new(table_1(), 200).unwrap(), symmetric(p), 60, 1).unwrap()
    };
    let (clean, noisy) = (measure(0.003), measure(0.11));
    assert!(clean.overall(Estimator::Viterbi).low > 0.98);
    assert!(noisy.overall(Estimator::SumProduct).low > noisy.overall(Estimator::Viterbi).high);
    assert!(noisy.overall(Estimator::LookAhead).value > noisy.overall(Estimator::SumProduct).value);
    assert!(clean.suggested_lookahead().unwrap() < 5 && noisy.suggested_lookahead().unwrap() > 5);

    let system = System::new(builtin("sparse:7,8"), 30).unwrap();
    let positions = || {
        Fidelity::measure(&system, symmetric(0.1), 20, 1)
            .unwrap()
            .by_position(Estimator::Viterbi)
    };
    assert_eq!(on_threads(1, positions), on_threads(3, positions));
}

#[test]
fn fidelity_reaches_the_report_from_a_search_file() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("search.yaml"),
        "n: 5\nq: 4\np: 0.05\nframes: 5\nfidelity: 7",
    )
    .unwrap();
    let found = Run::new(folder.path(), "search search.yaml --out out --json", b"").json();
    assert_eq!(found["fidelity"][0]["frames"], 7);
    assert_eq!(
        found["fidelity"][0]["viterbi"]["by_position"]
            .as_array()
            .unwrap()
            .len(),
        100
    );
    let read = |name: &str| fs::read_to_string(folder.path().join("out").join(name)).unwrap();
    assert_mentions(
        &read("report.html"),
        &["<summary>Fidelity", "suggested look-ahead", "--fidelity=7"],
    );
    assert_mentions(&read("plots/drift-1.svg"), &["true path"]);
}

#[test]
fn gaussian_limits_are_close_only_for_long_noisy_frames() {
    let document = run("drift --n 10 --symbols 500 --q 32 --p 0.1 --json", b"").json();
    let number = |span: usize, key: &str| document["limits"][span][key].as_f64().unwrap();
    let gaussian =
        |span: usize, key: &str| document["limits"][span]["gaussian"][key].as_f64().unwrap();
    // 6.467 deviations leave 1e-10, and the variance is 2 T p / (1 - p).
    assert_eq!(
        gaussian(0, "upper"),
        (6.467 * (1000.0f64 / 0.9).sqrt()).ceil()
    );
    assert!((gaussian(0, "states") / number(0, "states") - 1.0).abs() < 0.01);
    assert!(gaussian(1, "outside") > 1e3 * number(1, "outside"));
    // A drift above 2 takes three insertions and a transmission, or four insertions.
    assert!((gaussian(2, "outside") / (1e-3 * 0.8 + 1e-4) - 1.0).abs() < 1e-6);

    let cost = |row: usize| document["complexity"][row]["operations"].as_f64().unwrap();
    assert_eq!(
        cost(1),
        500.0 * 10.0 * 32.0 * number(0, "states") * number(1, "states") * number(2, "states")
    );
    assert_eq!(cost(0) / cost(1), number(1, "states"));
    assert!(cost(1) > cost(2) && cost(2) > cost(3));
}
