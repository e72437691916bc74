//! `auto` places the points where a code begins to fail.

use std::fs;

use serde_json::Value;

use crate::answers::numbers_after;
use crate::support::{Run, assert_mentions, run};

fn column(document: &Value, key: &str) -> Vec<f64> {
    let points = document["points"].as_array().unwrap();
    points
        .iter()
        .map(|point| point[key].as_f64().unwrap())
        .collect()
}

#[test]
fn with_no_channel_the_points_span_the_waterfall() {
    let found = run(
        "simulate briffa-7-8-4 --outer ldpc:60,30 --frames 300 --json",
        b"",
    )
    .json();
    let fer = column(&found, "fer");
    assert_eq!(column(&found, "pi"), column(&found, "pd"));
    assert!(
        fer.len() == 6 && fer.is_sorted() && fer[0] < 0.03 && fer[5] > 0.6,
        "{fer:?}"
    );
    assert!(
        fer.iter().filter(|fer| (0.01..0.9).contains(*fer)).count() >= 3,
        "{fer:?}"
    );
}

#[test]
fn any_probability_can_be_auto_and_the_limit_is_that_of_the_formula() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("thrice.txt"), "000\n111\n").unwrap();
    let line = "simulate thrice.txt --ps auto --measure fer --frames 2000 --out run --json";
    let found = Run::new(folder.path(), line, b"").json();
    assert!(column(&found, "pi").iter().all(|&pi| pi == 0.0));
    // 100 symbols of SER 3 Ps² - 2 Ps³ have FER 0.01 at Ps 0.0058. The normal approximation for rate 1/3
    // and 300 bits has it at 0.125.
    let summary = found["summary"].as_str().unwrap();
    let [noise, low, high] = numbers_after(summary, "FER 0.01 at Ps ")[..] else {
        panic!("{summary}")
    };
    assert!((low..high).contains(&0.0058), "{summary}");
    let percent = numbers_after(summary, "which is ")[0];
    assert!((percent - 100.0 * noise / 0.125).abs() < 0.8, "{summary}");
    assert_mentions(
        &fs::read_to_string(folder.path().join("run/report.html")).unwrap(),
        &["limit at rate 0.333 in 300 bits"],
    );
}

#[test]
fn every_code_of_a_comparison_gets_its_waterfall() {
    let found = run(
        "compare briffa-7-8-4 sparse:7,8 --symbols 50 --frames 300 --json",
        b"",
    )
    .json();
    let ser = column(&found, "ser");
    for code in 0..2 {
        let own = Vec::from_iter(ser.iter().skip(code).step_by(2));
        assert!(
            own.iter().filter(|ser| (5e-4..0.3).contains(**ser)).count() >= 3,
            "{own:?}"
        );
    }
}

#[test]
fn shards_and_a_resumed_run_have_the_points_and_counts_of_one_run() {
    let folder = tempfile::tempdir().unwrap();
    let done = |line: &str| {
        Run::new(folder.path(), &format!("{line} --json"), b"").json()["points"].clone()
    };
    let line = "simulate sparse:5,4 --pd auto --ps 0.001 --symbols 50";
    let whole = done(&format!("{line} --frames 40"));
    done(&format!("{line} --frames 10 --out again"));
    assert_eq!(done(&format!("{line} --frames 40 --out again")), whole);
    for shard in 1..=2 {
        done(&format!("{line} --frames 40 --out parts --shard {shard}/2"));
    }
    let merged = done("merge parts --out parts");
    for key in ["pd", "symbol_errors"] {
        let of = |points: &Value| {
            Vec::from_iter(
                points
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(|point| point[key].clone()),
            )
        };
        assert_eq!(of(&merged), of(&whole));
    }
}

#[test]
fn a_search_file_takes_auto_and_keeps_the_channel_that_it_tuned_for() {
    let folder = tempfile::tempdir().unwrap();
    let file = "n: 4\nq: 2\np: auto\nsymbols: 20\nframes: 10\nstream: false\ntune: ser\ntune_frames: 100\n";
    fs::write(folder.path().join("search.yaml"), file).unwrap();
    Run::new(folder.path(), "search search.yaml", b"").refused(&["--tune-p"]);
    let places = column(
        &Run::new(
            folder.path(),
            "search search.yaml --tune-p 0.1234 --json",
            b"",
        )
        .json(),
        "pi",
    );
    assert!(
        places.len() > 6 && places.contains(&0.1234) && places.is_sorted(),
        "{places:?}"
    );
}

#[test]
fn a_design_without_a_channel_takes_one_somewhat_below_the_limit() {
    let folder = tempfile::tempdir().unwrap();
    let line = "design --rate 0.7 --length 400 --rounds 0 --frames 2 --json";
    let found = Run::new(folder.path(), line, b"").json();
    assert!(
        (0.7..0.78).contains(&found["finite_rate"].as_f64().unwrap()),
        "{found}"
    );
}

#[test]
fn auto_is_refused_where_it_has_no_meaning() {
    run("transmit --p auto", b"01").refused(&["cannot be auto"]);
    run("threshold briffa-7-8-4 --ser 0.1 --ps auto", b"").refused(&["cannot be auto"]);
    run("simulate briffa-7-8-4 --pi auto --pd auto", b"").refused(&["one auto"]);
    run("simulate briffa-7-8-4 --p auto --ps 0,0.1", b"").refused(&["list"]);
    run("simulate briffa-7-8-4 --p 0 --noise auto", b"").refused(&["no errors to scale"]);
    run("design --fer 0.1 --length 100 --dry-run", b"").refused(&["needs a channel"]);
}
