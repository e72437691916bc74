//! The answer comes first, fits one screen, and is right.

use std::fs;

use crate::support::{Run, assert_mentions, run};

const SIX: &str =
    "found-7-8-4-rate briffa-7-8-4 rebuilt-sec-7-8-8 davey-mackay-c marker-7-8-2 sparse:8,8";

/// What a command says, as one line.
fn summary(line: &str) -> String {
    let document = run(&format!("{line} --json"), b"").json();
    document["summary"].as_str().unwrap().to_owned()
}

/// The numbers that follow `start` in `text`.
pub fn numbers_after(text: &str, start: &str) -> Vec<f64> {
    let rest = text.split_once(start).unwrap_or_else(|| panic!("{text}")).1;
    let words = rest
        .split(' ')
        .map(|word| word.trim_matches(['[', ']', ',', '%', '.', ':']));
    words.map_while(|word| word.parse().ok()).collect()
}

#[test]
fn every_answer_fits_25_lines_of_100_columns() {
    let folder = tempfile::tempdir().unwrap();
    let long = "a-name-that-goes-on-for-much-longer-than-any-column-has-room-for";
    let many = Vec::from_iter((1..=40).map(|step| (f64::from(step) / 400.0).to_string())).join(",");
    for line in [
        format!(
            "search --n 6 --q 8 --order 4 --tune rate --p 0.1 --tune-frames 500 --population 2 --frames 5 --outer ldpc:40,20 --name {long}"
        ),
        "search --n 10 --q 32 --order 30 --steps 1e4 --method anneal --no-validate".to_owned(),
        "design --pd 0.01 --pi 0.002 --ps 0.01 --rate 0.5 --length 60 --rounds 0 --frames 2"
            .to_owned(),
        format!("simulate briffa-7-8-4 --p {many} --frames 3 --stream --report page.html"),
        format!("compare {SIX} --p 0.01,0.03,0.1 --frames 20"),
        format!("compare {SIX} {SIX} {SIX} {SIX} --p 0.1 --frames 2"),
        format!(
            "compare results/{}/best.yaml briffa-7-8-4 --pi 0.01,0.02 --pd 0.03 --ps 0.001 --reads 2 --frames 2",
            &long[..60]
        ),
        "largest --n 12 --deletions 1 --target 300".to_owned(),
        "limit --blocks 2 --ps 0.1,0.2 --length 100".to_owned(),
        "report page.csv".to_owned(),
    ] {
        let run = Run::new(folder.path(), &format!("--quiet {line}"), b"");
        let shown = run.stderr.clone() + &run.text();
        assert!(shown.lines().count() <= 25, "{shown}");
        // A path is not broken.
        let fits = |line: &str| line.chars().count() <= 100 || !line.contains(' ');
        assert!(shown.lines().all(fits), "{shown}");
    }
}

#[test]
fn rows_that_do_not_fit_are_counted_and_verbose_has_them() {
    let many =
        Vec::from_iter((1..=40).map(|step| (f64::from(step) / 1000.0).to_string())).join(",");
    let line = format!("simulate briffa-7-8-4 --symbols 5 --frames 2 --p {many}");
    let rows = |text: &str| text.lines().filter(|line| line.starts_with("p 0.")).count();
    let short = run(&line, b"").text();
    assert_mentions(&short, &[&format!("and {} more rows", 40 - rows(&short))]);
    assert_eq!(rows(&run(&format!("{line} --verbose"), b"").text()), 40);
}

/// Uncoded bits and a threefold repetition, under substitutions alone.
fn repetition_codes() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("once.txt"), "0\n1\n").unwrap();
    fs::write(folder.path().join("thrice.txt"), "000\n111\n").unwrap();
    folder
}

#[test]
fn the_gain_in_noise_is_that_of_the_formulas_and_is_about_the_first_code() {
    let folder = repetition_codes();
    let verdict = |codes| {
        let line = format!("compare {codes} --ps 0.005,0.02,0.04,0.08 --frames 500 --json");
        Run::new(folder.path(), &line, b"").json()["summary"]
            .as_str()
            .unwrap()
            .to_owned()
    };
    // The SER is Ps and 3 Ps² - 2 Ps³, which are 0.01 at 0.01 and 0.0589.
    let better = verdict("thrice.txt once.txt");
    let [_, low, high] = numbers_after(&better, "thrice withstands ")[..] else {
        panic!("{better}")
    };
    assert!(
        low < 489.0 && 489.0 < high && high - low < 160.0,
        "{better}"
    );
    assert_mentions(
        &better,
        &[
            "more noise than once",
            "SER 0.01 at Ps 0.05",
            "better at Ps 0.005 to 0.08",
        ],
    );

    let worse = verdict("once.txt thrice.txt");
    let [_, low, high] = numbers_after(&worse, "once withstands ")[..] else {
        panic!("{worse}")
    };
    assert!(low <= 83.0 && 83.0 <= high, "{worse}");
    assert_mentions(
        &worse,
        &["less noise than thrice", "worse at Ps 0.005 to 0.08"],
    );
}

#[test]
fn at_one_channel_the_verdict_is_the_ratio_of_errors() {
    let folder = repetition_codes();
    let found = Run::new(
        folder.path(),
        "compare thrice.txt once.txt --ps 0.1 --frames 300",
        b"",
    )
    .text();
    let [_, low, high] = numbers_after(&found, "thrice makes ")[..] else {
        panic!("{found}")
    };
    assert!((low..high).contains(&(0.1 / 0.028)), "{found}");
    assert_mentions(&found, &["times fewer symbol errors than once"]);
}

#[test]
fn a_code_that_wins_only_on_noisy_channels_is_said_to() {
    let found = summary("compare found-7-8-4-rate briffa-7-8-4 --p 0.01,0.02,0.12 --frames 100");
    assert_mentions(
        &found,
        &[
            "the published briffa-7-8-4",
            "better at p 0.12; it is worse at p 0.01 to 0.02",
        ],
    );
}

#[test]
fn a_search_under_an_outer_code_says_where_its_inner_code_loses() {
    let folder = tempfile::tempdir().unwrap();
    let line = "search --n 7 --q 8 --order 4 --compare found-7-8-4-rate --outer ldpc:100,50 --p 0.02,0.12 --frames 50 --stream=false --json";
    let found = Run::new(folder.path(), line, b"").json();
    let expected =
        "Without the outer code, its SER is worse than that of found-7-8-4-rate at p 0.12.";
    assert_mentions(found["summary"].as_str().unwrap(), &[expected]);
}

#[test]
fn the_frames_that_a_verdict_needs_are_asked_for_once_and_are_enough() {
    let line = "compare found-7-8-4-ser briffa-7-8-4 --p 0.01,0.012,0.014";
    let open = summary(&format!("{line} --frames 20"));
    assert_eq!(open.matches("--frames").count(), 1, "{open}");
    let frames = numbers_after(&open, "--frames ")[0];
    let settled = summary(&format!("{line} --frames {frames}"));
    assert_mentions(&settled, &["better at p 0.01 to 0.014"]);
    assert!(!settled.contains("--frames"), "{settled}");
}

#[test]
fn no_errors_give_a_bound_and_no_verdict() {
    let alone = summary("simulate briffa-7-8-4 --p 0 --frames 50");
    // 1 - 0.025^(1/50)
    assert_mentions(
        &alone,
        &["no error in 50 frames", "below 0.0711", "--p auto"],
    );
    assert_mentions(
        &summary("compare briffa-7-8-4 sparse:7,8 --p 0 --frames 50"),
        &["Neither"],
    );
}

#[test]
fn the_verdict_is_against_the_strongest_rival_in_any_order() {
    for rivals in [
        "sparse:7,8 briffa-7-8-4 marker-7-8-2",
        "briffa-7-8-4 marker-7-8-2 sparse:7,8",
    ] {
        for points in ["0.02", "0.01,0.02,0.04,0.06"] {
            let found = summary(&format!(
                "compare found-7-8-4-rate {rivals} --p {points} --frames 60"
            ));
            assert_mentions(&found, &["Of the 3 others, briffa-7-8-4 does best."]);
        }
    }
}
