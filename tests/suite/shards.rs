//! Runs split into shards, and search files with several runs.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::support::{Run, assert_mentions, status};

fn run_shards(folder: &Path, line: &str, numbers: &[u64], count: u64) {
    for number in numbers {
        Run::new(folder, &format!("{line} --shard {number}/{count}"), b"").bytes();
    }
}

fn keys(document: &Value, keys: &[&str]) -> Vec<Value> {
    keys.iter().map(|key| document[key].clone()).collect()
}

#[test]
fn a_proof_needs_every_shard_and_counts_each_once() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, line) = (
        folder.path(),
        "search --n 7 --q 4 --order 3 --spectrum pairs --p 0.05 --frames 20",
    );
    let whole = Run::new(folder, &format!("{line} --out whole --json"), b"").json();
    assert_eq!(whole["optima"], 14);
    assert_eq!(
        Run::new(folder, &format!("{line} --out a --shard 1/4 --json"), b"").json()["proven"],
        false
    );
    run_shards(folder, &format!("{line} --out b"), &[1, 2, 4], 4);

    let partial = Run::new(folder, "merge a b --out merged --json", b"");
    assert_mentions(
        &partial.stderr,
        &["shard 1/4 is given twice", "missing shard(s): 3/4"],
    );
    assert_eq!(
        keys(&partial.json(), &["proven", "optima", "missing"]),
        [json!(false), Value::Null, json!([3])]
    );

    run_shards(folder, &format!("{line} --out c"), &[3], 4);
    let merged = Run::new(
        folder,
        "merge a b c/shard-3-of-4 c --out merged --json",
        b"",
    )
    .json();
    let compared = ["proven", "optima", "shortlist", "points"];
    assert_eq!(keys(&merged, &compared), keys(&whole, &compared));

    run_shards(folder, &format!("{line} --seed 1 --out d"), &[3], 4);
    Run::new(folder, "merge b d --out other", b"").refused(&["different run", "seed"]);
    Run::new(folder, "merge b whole --out other", b"").refused(&["not a shard"]);
    Run::new(folder, "merge b c --out whole", b"").refused(&["shard (whole, now merged)"]);
}

#[test]
fn an_unfinished_shard_proves_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let line = "search --n 9 --q 30 --method exhaustive --no-validate --time 300ms --out out";
    run_shards(folder.path(), line, &[1, 2], 2);
    assert_eq!(
        Run::new(folder.path(), "merge out --out out --json", b"").json()["proven"],
        false
    );
}

#[test]
fn shards_that_reach_different_levels_share_out_the_same_codes() {
    let folder = tempfile::tempdir().unwrap();
    // A list this long starts short, so its level rises in some shards before others.
    let line = "search --n 5 --q 3 --keep 400 --spectrum pairs --method exhaustive --no-validate";
    let whole = Run::new(folder.path(), &format!("{line} --out whole --json"), b"").json();
    run_shards(
        folder.path(),
        &format!("{line} --out out"),
        &[1, 2, 3, 4, 5, 6, 7],
        7,
    );
    let merged = Run::new(folder.path(), "merge out --out out --json", b"").json();
    assert_eq!(
        keys(&merged, &["optima", "shortlist"]),
        keys(&whole, &["optima", "shortlist"])
    );
}

#[test]
fn annealing_shards_add_up_to_one_run() {
    let folder = tempfile::tempdir().unwrap();
    let line = "search --n 9 --q 24 --keep 30 --method anneal --steps 1e6 --no-validate";
    let whole = Run::new(folder.path(), &format!("{line} --out whole --json"), b"").json();
    run_shards(folder.path(), &format!("{line} --out out"), &[1, 2, 3], 3);
    assert_eq!(
        Run::new(folder.path(), "merge out --out out --json", b"").json()["shortlist"],
        whole["shortlist"]
    );
}

#[test]
fn the_frames_of_shards_add_up_to_one_run() {
    for flags in [
        "--frames 101",
        "--frames 2",
        "--frames 38 --stream --stream-frames 5",
    ] {
        let folder = tempfile::tempdir().unwrap();
        let line = format!("compare briffa-7-8-4 sparse:7,8 --p 0.02,0.1 {flags}");
        let whole = Run::new(folder.path(), &format!("{line} --json"), b"").json();
        run_shards(folder.path(), &format!("{line} --out out"), &[1, 2, 3], 3);
        for _ in 0..2 {
            let merged = Run::new(folder.path(), "merge out --out out --json", b"").json();
            for point in 0..4 {
                let compared = [
                    "frames",
                    "units",
                    "symbol_errors",
                    "frame_errors",
                    "ser_high",
                    "ratio_low",
                ];
                assert_eq!(
                    keys(&merged["points"][point], &compared),
                    keys(&whole["points"][point], &compared),
                    "{flags}"
                );
            }
        }
    }
}

#[test]
fn one_file_lists_several_runs() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, text) = (
        folder.path(),
        "q: 4\np: 0.1\nframes: 5\nruns:\n  - n: 5\n  - {n: 6, pd: 0.02}\n  - {n: 5, p: 0.2}\n",
    );
    fs::write(folder.join("sizes.yaml"), text).unwrap();
    let describe = |run: &Value| {
        (
            run["best"].as_str().unwrap().to_owned(),
            keys(&run["points"][0], &["pi", "pd"]),
        )
    };
    let expected = |out: &str| {
        [
            ("tvb-5-4-1", 0.1, 0.1),
            ("tvb-6-4-1", 0.1, 0.02),
            ("tvb-5-4-1-2", 0.2, 0.2),
        ]
        .map(|(name, pi, pd)| {
            (
                format!("{out}/{name}/best.yaml"),
                vec![json!(pi), json!(pd)],
            )
        })
    };
    let found = Run::new(folder, "search sizes.yaml --json", b"").json();
    assert_eq!(
        found["runs"]
            .as_array()
            .unwrap()
            .iter()
            .map(describe)
            .collect::<Vec<_>>(),
        expected("results/sizes")
    );
    assert_eq!(status(folder, "results/sizes")["state"], "finished");

    run_shards(folder, "search sizes.yaml --out split", &[1, 2], 2);
    let merged = Run::new(folder, "merge split --out split --json", b"").json();
    assert!(expected("split").iter().all(|run| {
        merged["runs"]
            .as_array()
            .unwrap()
            .iter()
            .any(|found| describe(found) == *run)
    }));

    fs::write(
        folder.join("sizes.yaml"),
        format!("{text}  - n: 5\n    q: 40\n"),
    )
    .unwrap();
    Run::new(folder, "search sizes.yaml --out bad", b"").refused(&["line 9", "q = 40"]);
    assert!(!folder.join("bad").exists());
}

#[test]
#[cfg(unix)]
fn the_slurm_scripts_keep_odd_paths_as_text() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, out) = (folder.path(), "it's$(echo)%a;`x`");
    Run::new(
        folder,
        &format!("slurm --shards 2 -- search --n 6 --q 8 --no-validate --out {out}"),
        b"",
    )
    .bytes();
    for (script, argument) in [("shard.sh", "1"), ("shard.sh", "2"), ("merge.sh", "")] {
        let path = folder.join(out).join("slurm").join(script);
        assert!(
            std::process::Command::new("sh")
                .arg(path)
                .arg(argument)
                .output()
                .unwrap()
                .status
                .success()
        );
    }
    assert_mentions(
        &fs::read_to_string(folder.join(out).join("best.yaml")).unwrap(),
        &["proven: true", "optima: 4"],
    );
    Run::new(folder, "slurm --shards 2 -- search --n 6 --q 99", b"").refused(&["impossible"]);
    Run::new(
        folder,
        "slurm --shards 2 -- simulate sparse:5,4 --p 0.1",
        b"",
    )
    .refused(&["--out"]);
}
