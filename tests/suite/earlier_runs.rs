//! `report` draws earlier runs again.

use std::fs;
use std::path::Path;

use tvbforge::report::Overview;

use crate::support::{Run, assert_mentions, data};

fn summary(folder: &Path, line: &str) -> String {
    let document = Run::new(folder, &format!("{line} --json"), b"").json();
    document["summary"].as_str().unwrap().to_owned()
}

#[test]
fn one_run_comes_back_with_its_own_verdict_and_figure() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let line = "compare briffa-7-8-4 sparse:7,8 --ps 0.01,0.03,0.08 --measure fer --symbols 20 --frames 200";
    let verdict = summary(folder, &format!("{line} --out run --report page.html"));
    let read = |name: &str| fs::read_to_string(folder.join(name)).unwrap();
    assert_mentions(
        &read("run/plots/verdict.svg"),
        &["limit at rate", "(published)"],
    );
    fs::remove_file(folder.join("run/checkpoint.json")).unwrap();
    for source in ["run", "page.csv", "."] {
        assert_eq!(summary(folder, &format!("report {source}")), verdict);
        assert_eq!(read("overview-verdict.svg"), read("run/plots/verdict.svg"));
        assert_eq!(read("overview-verdict.tex"), read("run/plots/verdict.tex"));
    }
}

#[test]
fn separate_runs_are_compared_and_their_differences_are_named() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    for (out, code, channel) in [
        ("a", "briffa-7-8-4", "--p 0.02,0.04,0.06"),
        ("b", "sparse:7,8", "--p 0.01,0.02,0.03"),
        ("c", "sparse:7,8", "--p 0.01,0.02 --ps 0.02"),
    ] {
        summary(
            folder,
            &format!("simulate {code} {channel} --frames 60 --out {out}"),
        );
    }
    let alike = Run::new(folder, "report a b b", b"");
    assert_eq!(alike.stderr, "note: b is given twice, and is drawn once\n");
    assert_mentions(
        &alike.text(),
        &["briffa-7-8-4 withstands", "more noise than sparse:7,8"],
    );
    assert_mentions(
        &summary(folder, "report b a"),
        &["sparse:7,8 withstands", "less noise"],
    );
    let unlike = Run::new(folder, "report a b c --output all.html", b"");
    assert_mentions(
        &unlike.stderr,
        &["The channels of a and c differ in more than p"],
    );
    assert_mentions(
        &fs::read_to_string(folder.join("all.html")).unwrap(),
        &["sparse:7,8 in b", "sparse:7,8 in c"],
    );
}

#[test]
fn the_first_version_of_every_kind_of_results_is_drawn() {
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("page.html");
    let files = ["results", "limits", "thresholds", "awgn"]
        .map(|kind| data(&format!("formats/{kind}-v1.csv")));
    let overview = Overview::load(&files).unwrap().value;
    overview.save(&page, "a test").unwrap();
    let expected = [
        "tvb-5-4-1",
        "0.395 [0.0448, 0.863]",
        "0.7399 [0.7182, 0.7616]",
        "0.0447 [0.0422, 0.0472]",
        "braided:104",
    ];
    assert_mentions(&fs::read_to_string(page).unwrap(), &expected);
}

#[test]
fn results_that_a_spreadsheet_has_saved_say_the_same() {
    let folder = tempfile::tempdir().unwrap();
    summary(
        folder.path(),
        "simulate sparse:5,4 --p 0.1 --frames 20 --report page.html",
    );
    let good = fs::read_to_string(folder.path().join("page.csv")).unwrap();
    let expected = summary(folder.path(), "report page.csv");
    let good = good.replace("\"sparse:5,4\"", "NAME");
    for saved in [
        good.replace(',', ";"),
        good.replace(',', "\t") + " \n",
        good.replace("false", "FALSE")
            .replace("stage", "Stage")
            .replace(",20,", ",20.0,"),
        good.lines().map(|line| format!("0,{line}\n")).collect(),
    ] {
        fs::write(folder.path().join("saved.csv"), saved).unwrap();
        assert_eq!(
            summary(folder.path(), "report saved.csv").replace("NAME", "sparse:5,4"),
            expected
        );
    }
}

#[test]
fn bad_results_are_refused_with_their_line() {
    let folder = tempfile::tempdir().unwrap();
    let good = fs::read_to_string(data("formats/results-v1.csv")).unwrap();
    for (bad, expected) in [
        (
            good.replacen(",0.395,", ",many,", 1),
            &["line 2", "ser cannot be"][..],
        ),
        (good.replacen(",0.395,", ",7,", 1), &["line 2", "interval"]),
        (good.replacen(",0.395,", ",", 1), &["line 2", "cells"]),
        (good.replacen("\n1,", "\n2,", 1), &["line 2", "version 2"]),
        (
            good.replacen(",frames,", ",other,", 1),
            &["frames is missing"],
        ),
        ("name,word\n".to_owned(), &["line 1", "columns of results"]),
    ] {
        fs::write(folder.path().join("bad.csv"), bad).unwrap();
        Run::new(folder.path(), "report bad.csv", b"").refused(&[&["bad.csv"], expected].concat());
    }
    Run::new(folder.path(), "report .", b"").refused(&["no results.csv"]);
    assert!(!folder.path().join("overview.html").exists());
}

#[test]
fn no_file_of_the_user_is_replaced() {
    let source = data("formats/results-v1.csv");
    for (name, line) in [
        ("overview.html", "report old.csv"),
        ("overview-verdict.tex", "report old.csv"),
        (
            "page-framed-ser.tex",
            "simulate sparse:5,4 --p 0.1 --frames 2 --report page.html",
        ),
        (
            "page-limit.csv",
            "simulate sparse:5,4 --p 0.1 --frames 2 --report page.html",
        ),
    ] {
        let folder = tempfile::tempdir().unwrap();
        fs::copy(&source, folder.path().join("old.csv")).unwrap();
        fs::write(folder.path().join(name), "mine").unwrap();
        Run::new(folder.path(), line, b"").refused(&[name, "did not write it"]);
        assert_eq!(
            fs::read_to_string(folder.path().join(name)).unwrap(),
            "mine"
        );
        Run::new(folder.path(), "report old.csv --output old.csv", b"").refused(&["both an input"]);
    }
}
