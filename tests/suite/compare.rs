//! Comparisons, thresholds and their reports.

use std::fs;

use serde_json::{Value, json};

use crate::support::{Run, assert_mentions, run};

fn column(document: &Value, key: &str) -> Vec<Value> {
    document["points"]
        .as_array()
        .unwrap()
        .iter()
        .map(|point| point[key].clone())
        .collect()
}

#[test]
fn a_code_against_itself_is_cannot_tell() {
    for measure in ["ser", "fer", "rate"] {
        let found = run(
            &format!(
                "compare briffa-7-8-4 briffa-7-8-4 --p 0.03 --frames 300 --measure {measure} --json"
            ),
            b"",
        )
        .json();
        assert_eq!(
            (&found["points"][1]["verdict"], &found["points"][1]["ratio"]),
            (&json!("cannot tell yet"), &json!(1.0))
        );
    }
}

#[test]
fn table_1_beats_the_sparse_and_marker_codes() {
    let found = run(
        "compare briffa-7-8-4 davey-mackay-c marker-7-8-2 --p 0.01 --frames 2000 --json",
        b"",
    )
    .json();
    assert_eq!(
        column(&found, "verdict"),
        [Value::Null, json!("worse"), json!("worse")]
    );
    // The reference error rates are 2.31e-3 and 4.22e-2.
    let sparse = |key: &str| found["points"][1][key].as_f64().unwrap();
    assert!(
        (sparse("ratio") - 4.22e-2 / 2.31e-3).abs()
            < 0.85 * (sparse("ratio_high") - sparse("ratio_low"))
    );
    assert_eq!(found["codes"][1]["constituents"][0]["min_distance"], 1);
}

#[test]
fn a_crossover_and_unequal_rates_are_named() {
    let folder = tempfile::tempdir().unwrap();
    // Sparse words tell each other apart badly, but their watermark keeps them in step.
    fs::write(
        folder.path().join("one.txt"),
        "0000000 0000111 0011001 0110110 1001010 1100001 1111000 1111111",
    )
    .unwrap();
    let line = "compare one.txt sparse:7,8 sparse:6,8 --p 0.005,0.1 --symbols 300 --frames 100 --report out/page.html --json";
    let found = Run::new(folder.path(), line, b"").json();
    let crossover = &found["crossovers"][0];
    assert_eq!(
        [&crossover["code"], &crossover["low"], &crossover["high"]],
        [&json!("sparse:7,8"), &json!(0.005), &json!(0.1)]
    );
    assert_mentions(
        &found["warnings"].to_string(),
        &["code rates differ: sparse:6,8"],
    );
    let read = |name: &str| fs::read_to_string(folder.path().join("out").join(name)).unwrap();
    assert_mentions(
        &read("page.html"),
        &["cross between p 0.005 and 0.1", &format!("tvbforge {line}")],
    );
    assert_eq!(read("page.csv").lines().count(), 7);
    assert_mentions(&read("page-framed-ser.svg"), &["<svg", "Symbol error rate"]);
}

#[test]
fn a_search_meets_the_catalogue_unasked() {
    let folder = tempfile::tempdir().unwrap();
    let printed = Run::new(
        folder.path(),
        "search --n 5 --q 16 --steps 1e4 --p 0.01 --frames 200 --stream=false --verbose",
        b"",
    )
    .text();
    assert_mentions(
        &printed,
        &[
            "tvb-5-16-1 against briffa-parity-5-16",
            "tvb-5-16-1 against davey-mackay-a",
        ],
    );
    assert!(
        !printed.contains("davey-mackay-d"),
        "it has the same words as code A"
    );
}

#[test]
fn threshold_intervals_hold_the_exact_answer() {
    // With substitutions alone, three uncoded bits are wrong with probability 1 - (1 - Ps)^3.
    let exact = 1.0 - 0.99f64.cbrt();
    let holds = |seed: &u64| {
        let line =
            format!("threshold marker:3,0 --vary ps --ser 0.01 --symbols 50 --seed {seed} --json");
        let found = run(&line, b"").json();
        let [low, high] = ["low", "high"].map(|key| found["thresholds"][0][key].as_f64().unwrap());
        assert!(high / low < 1.6, "{found}");
        (low..=high).contains(&exact)
    };
    // At 95%, five misses in twenty have a chance of 0.3%.
    assert!((0..20).filter(holds).count() >= 16);
}

#[test]
fn thresholds_of_a_rate_and_of_no_channel() {
    // The reference rate at p 0.1 is 0.2305.
    let found = &run(
        "threshold briffa-7-8-4 --rate 0.2305 --frames 1000 --json",
        b"",
    )
    .json()["thresholds"][0];
    let [low, value, high] = ["low", "value", "high"].map(|key| found[key].as_f64().unwrap());
    assert!(
        (value - 0.1).abs() < high - low && high - low < 0.003,
        "{found}"
    );
    let unreachable = run("threshold briffa-7-8-4 --rate 0.5 --frames 50", b"");
    assert_eq!(unreachable.status, 1);
    assert_mentions(&unreachable.stderr, &["not seen to pass 0.5"]);
    run("threshold briffa-7-8-4 --ser 0.1 --p 0.1", b"").refused(&["searched over"]);
}
