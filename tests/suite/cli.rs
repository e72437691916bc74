//! The commands, flags and JSON keys that scripts rely on.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::json;

use crate::support::{Run, assert_mentions, data, run};

fn project(path: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[test]
fn the_quickstart_designs_validates_and_exports() {
    let folder = tempfile::tempdir().unwrap();
    fs::copy(
        project("searches/quickstart.yaml"),
        folder.path().join("quickstart.yaml"),
    )
    .unwrap();
    let found = Run::new(
        folder.path(),
        "search quickstart.yaml --tune-frames 1 --frames 20 --p 0.1 --json",
        b"",
    )
    .json();
    assert_eq!(
        (&found["proven"], &found["spectrum"]),
        (&json!(false), &json!([0, 0, 21, 109, 0, 0, 70]))
    );
    let rows: Vec<_> = found["points"]
        .as_array()
        .unwrap()
        .iter()
        .map(|point| format!("{} {}", point["stage"], point["code"]).replace('"', ""))
        .collect();
    assert_eq!(
        rows,
        ["framed", "stream", "outer"]
            .map(|stage| ["quickstart", "untuned", "briffa-7-8-4"]
                .map(|code| format!("{stage} {code}")))
            .concat()
    );

    let best = found["best"].as_str().unwrap();
    let book = Run::new(folder.path(), &format!("inspect {best} --json"), b"").json();
    assert_eq!(
        [
            &book["n"],
            &book["q"],
            &book["order"],
            &book["origin"]["search"]["seed"]
        ],
        [7, 8, 4, 1]
    );
    let read =
        |name: &str| fs::read_to_string(folder.path().join(best).with_file_name(name)).unwrap();
    assert_eq!(read("results.csv").lines().count(), 10);
    assert_mentions(
        &read("report.html"),
        &["<svg", "proven it optimal", "the published briffa-7-8-4"],
    );
    assert_mentions(
        &read("export/best.json"),
        &[book["constituents"][3]["words"][7].as_str().unwrap()],
    );

    // The recorded command needs no search file, and gives the same files.
    let again = book["origin"]["command"]
        .as_str()
        .unwrap()
        .replace("tvbforge ", "")
        + " --out again";
    Run::new(folder.path(), &again, b"").bytes();
    for name in ["best.yaml", "results.csv"] {
        assert_eq!(
            fs::read_to_string(folder.path().join("again").join(name)).unwrap(),
            read(name)
        );
    }
}

#[test]
fn every_shipped_search_file_is_valid() {
    let folder = tempfile::tempdir().unwrap();
    let files = fs::read_dir(project("searches"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .chain([data("formats/search-v1.yaml")]);
    for (number, file) in files.filter(|file| file.is_file()).enumerate() {
        fs::copy(&file, folder.path().join("search.yaml")).unwrap();
        if fs::read_to_string(&file).unwrap().contains("\nlength: ") {
            Run::new(folder.path(), "design search.yaml --dry-run", b"").bytes();
            continue;
        }
        let line =
            format!("search search.yaml --method anneal --p 0.01 --out {number} --dry-run --json");
        assert!(
            Run::new(folder.path(), &line, b"").json()["seconds"].as_f64() > Some(0.0),
            "{file:?}"
        );
    }
}

#[test]
fn bad_search_files_are_refused_before_any_work() {
    for (text, flags, expected) in [
        (
            "n: 7\nq: 8\nordre: 4",
            "",
            &[
                "search.yaml, line 3",
                "unknown key `ordre`",
                "did you mean `order`",
            ][..],
        ),
        (
            "n: 7\nq: 8\nmethod: aneal",
            "",
            &["line 3", "did you mean `anneal`"],
        ),
        ("n: 3\nq: 9", "", &["line 2", "only 2^3 = 8 words"]),
        ("q: 9\nn: 40", "", &["line 2", "n is 40"]),
        (
            "n: 7\nq: 8\np: [0.1, 0.5]",
            "",
            &["line 3", "Pi + Pd must be below 1"],
        ),
        ("n: 7\nq: 8\np: 0,01", "", &["line 3", "decimal point"]),
        ("n: 7\nq: 8\nframes: 1.5", "", &["line 3", "whole number"]),
        ("n: 7\nq: 8\ntime: 90", "", &["line 3", "unit"]),
        (
            "n: 7\nq: 8\nouter: ldpc:60,30,field=16",
            "",
            &["line 3", "GF(16) does not fit", "q = 8"],
        ),
        ("n: 7\nq: 6\nouter: ldpc:60,30", "", &["line 3", "q = 6"]),
        (
            "n: 7\nq: 8\npasses: 2",
            "",
            &["line 3", "need an outer code"],
        ),
        (
            "n: 7\nq: 8\nsequence: [0, 1]",
            "",
            &["line 3", "the order is 1"],
        ),
        (
            "n: 7\nq: 8\ncompare: [brifa-7-8-4]",
            "",
            &["line 3", "did you mean `briffa-7-8-4`"],
        ),
        ("n: 7\nn: 8", "", &["duplicate"]),
        ("version: 2\nn: 7", "", &["line 1", "newer"]),
        ("n: 7", "", &["q is not given"]),
        ("n: 7\nq: 8", "--q 200", &["error: q = 200"]),
    ] {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("search.yaml"), text).unwrap();
        Run::new(folder.path(), &format!("search search.yaml {flags}"), b"").refused(expected);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1, "{text}");
    }
}

#[test]
fn bad_flags_are_refused() {
    run("simulate briffa-7-8-4 --pi 0.7 --pd 0.3", b"").refused(&["Pi + Pd"]);
    run("simulate briffa-7-8-4 --p -0.1", b"").refused(&["not a probability"]);
    run("simulate briffa-7-8-4 --noise 2", b"").refused(&["no channel"]);
    run("simulate briffa-7-8-4 --p 0.1 --symbols 0", b"").refused(&["symbols is 0"]);
    run("simulate briffa-7-8-4 --p 0.1 --symbols 99999999999", b"").refused(&["out of range"]);
    run("simulate briffa-7-8-4 --pi 0.99999", b"").refused(&["standard deviation"]);
    run(
        "simulate briffa-7-8-4 --p 0.1 --outer reference/gf16-999-888.alist",
        b"",
    )
    .refused(&["GF(16) does not fit"]);
    run(
        "simulate briffa-7-8-4 --p 0.1 --outer ldpc:60,30 --symbols 50",
        b"",
    )
    .refused(&["sets the block length to 60"]);
    run(
        "simulate briffa-7-8-4 --p 0.1 --outer ldpc:61,30,field=2",
        b"",
    )
    .refused(&["multiple of 3"]);
    run("inspect sparse:3,9", b"").refused(&["impossible"]);
    run("inspect missing.yaml", b"").refused(&["neither a file nor a built-in"]);
    run("ldpc ldpc:30,60", b"").refused(&["smaller dimension"]);
}

#[test]
fn json_documents_have_their_keys() {
    let exported = run("export sparse:3,2 --format json", b"").bytes();
    let document: serde_json::Value = serde_json::from_slice(&exported).unwrap();
    for (key, value) in [
        ("n", json!(3)),
        ("q", json!(2)),
        ("sequence", json!("random")),
        ("watermark", json!(true)),
        ("constituents", json!([["000", "001"]])),
    ] {
        assert_eq!(document[key], value);
    }
    let inspected = run("inspect - --json", &exported).json();
    assert_eq!(
        inspected["constituents"],
        json!([{ "words": ["000", "001"], "min_distance": 1, "deletions": 0, "pairs": [1, 0, 0], "paths": [1, 0, 0] }])
    );

    let points = run(
        "simulate briffa-7-8-4 --pi 0.02,0.04 --pd 0.05 --frames 1e2 --json",
        b"",
    )
    .json()["points"]
        .clone();
    let point = |key: &str| points[1][key].as_f64().unwrap();
    assert_eq!(
        ["pi", "pd", "ps", "frames"].map(point),
        [0.04, 0.05, 0.0, 100.0]
    );
    assert_eq!(point("ser"), point("symbol_errors") / 1e4);
    assert_eq!(point("fer"), point("frame_errors") / 100.0);
    assert!(
        ["ser_low", "ser", "ser_high"]
            .map(point)
            .is_sorted_by(|a, b| a < b)
    );
    assert!(point("ser_high") < 1.5 * point("ser_low") && point("fer_low") < point("fer"));
    assert!(
        ["rate_low", "rate", "rate_high", "code_rate"]
            .map(point)
            .is_sorted_by(|a, b| a < b)
    );

    let drift = run("drift --bits 7 --pi 0.05 --pd 0.1 --at -2 --json", b"").json();
    assert!((drift["distribution"][0]["probability"].as_f64().unwrap() - 9.972475e-2).abs() < 1e-8);
    assert_eq!(
        run("drift --n 7 --symbols 666 --p 0.1 --json", b"").json()["limits"][2]["lower"],
        -1
    );
    assert_eq!(
        run("list --json", b"").json()["codebooks"][0]["name"],
        "briffa-7-8-4"
    );
}

#[test]
fn results_keep_the_columns_of_version_1() {
    let folder = tempfile::tempdir().unwrap();
    Run::new(
        folder.path(),
        "search --n 5 --q 4 --frames 2 --out out",
        b"",
    )
    .bytes();
    let header = |path: &Path| {
        fs::read_to_string(path)
            .unwrap()
            .lines()
            .next()
            .unwrap()
            .to_owned()
    };
    assert!(
        header(&folder.path().join("out/results.csv"))
            .starts_with(&header(&data("formats/results-v1.csv")))
    );
}

#[test]
fn ldpc_writes_what_it_reads() {
    let matrix = run("ldpc ldpc:60,30 --q 16 --output -", b"").bytes();
    let summary = run("ldpc - --json", &matrix).json();
    assert_eq!(
        [&summary["length"], &summary["dimension"], &summary["field"]],
        [60, 30, 16]
    );
    assert_eq!(summary["column_weight"], 2.6);
}

#[test]
fn a_name_stays_text_in_every_file() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("search.yaml"),
        "n: 5\nq: 4\nframes: 2\nname: \"=<script>'/../\\e[0m\"",
    )
    .unwrap();
    let found = Run::new(folder.path(), "search search.yaml --json", b"").json();
    assert_eq!(found["best"], "results/script--------0m/best.yaml");
    let read = |name: &str| {
        fs::read_to_string(folder.path().join("results/script--------0m").join(name)).unwrap()
    };
    for name in ["report.html", "plots/framed-ser.svg"] {
        assert!(
            !read(name).contains("<script") && read(name).contains("script&"),
            "{name}"
        );
    }
    assert_mentions(&read("results.csv"), &[",'=<script>"]);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tvbforge"));
    let mut child = command
        .args(["export", "marker:12,01/10/11/00", "--format", "json"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn the_manual_names_every_flag() {
    let pages = fs::read_dir(project("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let manual: String = pages
        .filter(|page| page.is_file())
        .map(|page| fs::read_to_string(page).unwrap())
        .collect();
    let help = run("--help", b"").text();
    let commands = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .map_while(|line| line.split_whitespace().next());
    let mut checked = 0;
    for command in commands.filter(|&command| command != "help") {
        let help = run(&format!("{command} --help"), b"").text();
        for flag in help.lines().filter_map(|line| {
            line.trim()
                .strip_prefix("--")?
                .split([' ', '[', ']', ',', ';'])
                .next()
        }) {
            let as_key = format!("`{}`", flag.replace('-', "_"));
            assert!(
                manual.contains(&format!("--{flag}"))
                    || command == "search" && manual.contains(&as_key),
                "{command} --{flag}"
            );
            checked += 1;
        }
    }
    assert!(checked > 200, "only {checked} flags were found");
}
