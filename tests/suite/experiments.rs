//! The one runner, from Rust, and what it gives to thresholds, Gaussian channels and fidelity.

use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use serde_json::Value;
use tvbforge::experiment::{Experiment, Observer, Options, Runner};
use tvbforge::formats::Codebook;
use tvbforge::{Error, ErrorKind, report};

use crate::support::{Run, assert_mentions, data, status};

fn json(folder: &Path, line: &str) -> Value {
    Run::new(folder, &format!("{line} --json"), b"").json()
}

fn table_1() -> [Codebook; 1] {
    [Codebook::load("briffa-7-8-4").unwrap().value]
}

#[test]
fn a_file_flags_and_a_caller_get_the_same_search() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let keys = "n: 5\nq: 4\norder: 2\ntune: rate\ntune_frames: 500\npopulation: 2\np: 0.1\nsymbols: 10\nframes: 20";
    fs::write(folder.join("search.yaml"), keys).unwrap();
    let flags: Vec<String> = keys
        .lines()
        .map(|line| format!("--{}", line.replace(':', "").replace('_', "-")))
        .collect();
    json(folder, &format!("search {} --out flags", flags.join(" ")));

    let mut options = Options::default();
    options.out = Some(folder.join("file"));
    let from_file = Experiment::from_file(folder.join("search.yaml"), &options)
        .unwrap()
        .remove(0);
    options.out = Some(folder.join("caller"));
    options.n = Some(5);
    options.q = Some(4);
    options.order = Some(2);
    options.tune = Some(tvbforge::search::Goal::Rate);
    options.tune_frames = Some(500);
    options.population = Some(2);
    options.p = Some(vec![0.1]);
    options.symbols = Some(10);
    options.frames = Some(20);
    let expected = Codebook::load(folder.join("flags/best.yaml").to_str().unwrap())
        .unwrap()
        .value;
    for experiment in [from_file, Experiment::search(&options).unwrap()] {
        let results = Runner::default().run(experiment).unwrap();
        report::save(&results).unwrap();
        assert_eq!(results.best(), Some(&expected));
        for name in ["best.yaml", "results.csv", "plots/stream-rate.svg"] {
            let own = fs::read(results.folder().unwrap().join(name)).unwrap();
            assert!(
                own == fs::read(folder.join("flags").join(name)).unwrap(),
                "{name}"
            );
        }
    }
}

#[test]
fn a_caller_is_held_to_the_checks_of_the_flags() {
    let refusal = |change: fn(&mut Options)| {
        let mut options = Options::default();
        options.p = Some(vec![0.1]);
        change(&mut options);
        Experiment::simulate(&table_1(), &options)
            .unwrap_err()
            .to_string()
    };
    assert_mentions(
        &refusal(|options| options.steps = Some(5)),
        &["steps has no effect"],
    );
    assert_mentions(
        &refusal(|options| options.frames = Some(0)),
        &["frames", "positive whole number"],
    );
    assert_mentions(
        &refusal(|options| options.coverage = Some(Vec::new())),
        &["coverage: ", "expected numbers"],
    );
    assert_mentions(
        &refusal(|options| options.ps = Some(vec![f64::NAN])),
        &["ps: "],
    );
    assert_mentions(
        &refusal(|options| options.threads = Some(0)),
        &["threads is 0"],
    );
    assert!(Experiment::simulate(&[], &Options::default()).is_err());
    assert!(Experiment::awgn(&[], &Options::default()).is_err());
}

/// Asks for a stop once there has been some progress.
#[derive(Default)]
struct Impatient {
    moved: AtomicBool,
    told: AtomicBool,
}

impl Observer for Impatient {
    fn update(&self, _: f64, _: &dyn Fn() -> String) {
        self.moved.store(true, Ordering::SeqCst);
    }

    fn interrupted(&self) -> bool {
        self.moved.load(Ordering::SeqCst)
    }

    fn stopping(&self, _: &Error) {
        self.told.store(true, Ordering::SeqCst);
    }
}

#[test]
fn every_task_stops_and_saves_when_its_observer_asks() {
    const ENDLESS: u64 = 1 << 60;
    let requests: [fn(Options) -> tvbforge::Result<Experiment>; 5] = [
        |mut options| {
            options.n = Some(14);
            options.q = Some(40);
            options.steps = Some(ENDLESS);
            Experiment::search(&options)
        },
        |mut options| {
            options.n = Some(14);
            options.distance = Some(5);
            options.rounds = Some(u32::MAX);
            Experiment::largest(&options)
        },
        |mut options| {
            options.p = Some(vec![0.1]);
            options.frames = Some(ENDLESS);
            Experiment::simulate(&table_1(), &options)
        },
        |mut options| {
            options.ser = Some(0.01);
            options.frames = Some(ENDLESS);
            Experiment::threshold(&table_1(), &options)
        },
        |mut options| {
            options.ebn0 = Some(vec![1.0]);
            options.blocks = Some(ENDLESS);
            options.stream_blocks = Some(5);
            Experiment::awgn(&["braided:104"], &options)
        },
    ];
    for request in requests {
        let folder = tempfile::tempdir().unwrap();
        let mut options = Options::default();
        options.out = Some(folder.path().join("out"));
        let observer = Impatient::default();
        let error = Runner::new(&observer)
            .run(request(options).unwrap())
            .unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Interrupted);
        assert!(observer.told.into_inner());
        let saved = status(folder.path(), "out");
        assert!(
            saved["state"] == "stopped" && saved["seconds"].as_f64().unwrap() > 0.0,
            "{saved}"
        );
        assert!(!folder.path().join("out/export").exists());
    }
}

/// Asserts that a run gives the same `key` whole, resumed from a smaller budget, and merged from shards.
#[track_caller]
fn assert_resumes_and_merges(line: &str, small: &str, large: &str, key: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path();
    let whole = json(path, &format!("{line} {large}"))[key].clone();
    assert_ne!(
        json(path, &format!("{line} {small} --out resumed"))[key],
        whole
    );
    assert_eq!(
        json(path, &format!("{line} {large} --out resumed"))[key],
        whole
    );
    json(path, &format!("{line} {large} --out split --shard 2/2"));
    let partial = json(path, "merge split --out split");
    assert!(partial["missing"][0] == 1 && partial[key].is_array() && partial[key] != whole);
    json(path, &format!("{line} {large} --out split --shard 1/2"));
    assert_eq!(json(path, "merge split --out split")[key], whole);
    folder
}

fn assert_files(folder: &Path, csv: &str, plot: &str) {
    let read = |name: &str| fs::read_to_string(folder.join("split").join(name)).unwrap();
    let sample = fs::read_to_string(data(&format!("formats/{csv}"))).unwrap();
    assert!(read("results.csv").starts_with(sample.lines().next().unwrap()));
    assert_eq!(read("results.csv").lines().count(), sample.lines().count());
    assert!(read("report.html").contains(&read(&format!("plots/{plot}"))));
}

#[test]
fn thresholds_resume_merge_and_have_a_page() {
    let line = "threshold briffa-7-8-4 sparse:7,8 --ser 0.05 --symbols 30";
    let folder = assert_resumes_and_merges(line, "--frames 50", "--frames 150", "thresholds");
    assert_files(folder.path(), "thresholds-v1.csv", "threshold-ser.svg");
    Run::new(
        folder.path(),
        &format!("{line} --vary pd --out resumed"),
        b"",
    )
    .refused(&["differs in vary"]);
}

#[test]
fn gaussian_channels_resume_merge_and_have_a_page() {
    let line = "awgn braided:104 --ebn0 0.5,1 --stream-blocks 10";
    let folder = assert_resumes_and_merges(line, "--blocks 25", "--blocks 45", "points");
    assert_files(folder.path(), "awgn-v1.csv", "awgn-ber.svg");
    Run::new(
        folder.path(),
        "awgn braided:112 --ebn0 0.5,1 --stream-blocks 10 --out resumed",
        b"",
    )
    .refused(&["differs in codes"]);
}

#[test]
fn limits_resume_and_have_a_page() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::create_dir(folder.join("split")).unwrap();
    let saved = folder.join("split/checkpoint.json");
    fs::copy(data("formats/checkpoint-v1-limit.json"), saved).unwrap();
    let line = "limit --p 0.02,0.05 --length 1000 --blocks 6";
    let resumed = Run::new(folder, &format!("{line} --out split --json"), b"");
    assert_mentions(&resumed.stderr, &["resuming"]);
    assert_eq!(resumed.json()["points"], json(folder, line)["points"]);
    assert_files(folder, "limits-v1.csv", "limit-rate.svg");
}

#[test]
fn fidelity_resumes_and_merges() {
    let line = "simulate briffa-7-8-4 --p 0.05,0.1 --symbols 12 --frames 4";
    assert_resumes_and_merges(line, "--fidelity=7", "--fidelity=21", "fidelity");
}

#[test]
fn saved_thresholds_and_gaussian_counts_go_on() {
    for (name, line, key) in [
        (
            "threshold",
            "threshold sparse:7,8 --ser 0.05 --symbols 30 --frames 150",
            "thresholds",
        ),
        (
            "awgn",
            "awgn braided:104 --ebn0 1 --stream-blocks 10 --blocks 45",
            "points",
        ),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let folder = folder.path();
        fs::copy(
            data(&format!("formats/checkpoint-v1-{name}.json")),
            folder.join("checkpoint.json"),
        )
        .unwrap();
        let resumed = Run::new(folder, &format!("{line} --out . --json"), b"");
        assert_mentions(&resumed.stderr, &["resuming"]);
        assert_eq!(resumed.json()[key], json(folder, line)[key]);
    }
}
