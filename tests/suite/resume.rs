//! Runs that are killed, interrupted, damaged or extended.

use std::fs;
use std::path::Path;
use std::process::{Child, Command};
use std::time::Duration;

use rand::{RngExt, SeedableRng};
use serde_json::json;

use crate::support::{Run, assert_mentions, data, start, status, wait_until};

const ENDLESS: &str = "search --n 10 --q 64 --order 2 --time 1h --threads 1 --out out";

fn read(folder: &Path, file: &str) -> String {
    fs::read_to_string(folder.join(file)).unwrap()
}

fn finish(folder: &Path, line: &str) {
    Run::new(folder, line, b"").bytes();
}

/// The words and the counts, without the command that made them.
fn results(folder: &Path, out: &str) -> (Vec<String>, String) {
    let best = fs::read_to_string(folder.join(out).join("best.yaml")).unwrap_or_default();
    let kept = best
        .lines()
        .filter(|line| !line.contains("command:"))
        .map(str::to_owned);
    (kept.collect(), read(folder, &format!("{out}/results.csv")))
}

fn signal(child: &Child, name: &str) {
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -s {name} {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
}

/// Runs `line` to its end in spite of `kills` SIGKILLs, each a random while after it saved new work.
fn survives_kills(line: &str, kills: usize) {
    let folder = tempfile::tempdir().unwrap();
    let (folder, rng) = (folder.path(), &mut rand_pcg::Pcg64Mcg::seed_from_u64(1));
    finish(folder, &format!("{line} --out unbroken"));
    let mut killed = 0;
    // A fast machine finishes before all the kills are used, and then starts again.
    for attempt in 0..100 {
        let out = format!("broken-{attempt}");
        while killed < kills && status(folder, &out)["state"] != "finished" {
            let before = status(folder, &out)["seconds"].as_f64().unwrap_or(0.0);
            let mut child = start(
                folder,
                &format!("{line} --out {out} --threads {}", 1 + killed % 3),
            );
            wait_until(|| {
                child.try_wait().unwrap().is_some()
                    || status(folder, &out)["seconds"].as_f64() > Some(before + 0.15)
            });
            std::thread::sleep(Duration::from_millis(rng.random_range(0..200)));
            child.kill().unwrap();
            killed += usize::from(!child.wait().unwrap().success());
        }
        finish(folder, &format!("{line} --out {out}"));
        assert_eq!(results(folder, &out), results(folder, "unbroken"));
        assert!(fs::read_dir(folder.join(out)).unwrap().all(|entry| {
            !entry
                .unwrap()
                .file_name()
                .to_string_lossy()
                .contains("partial")
        }));
        if killed == kills {
            return;
        }
    }
    panic!("the run always ends before it can be killed");
}

#[test]
fn a_killed_proof_ends_as_an_unbroken_one() {
    survives_kills(
        "search --n 8 --q 12 --order 3 --spectrum pairs --method exhaustive --no-validate",
        6,
    );
}

#[test]
fn killed_annealing_ends_as_an_unbroken_one() {
    survives_kills(
        "search --n 10 --q 100 --order 5 --method anneal --steps 6e6 --no-validate",
        6,
    );
}

#[test]
fn a_killed_validation_ends_as_an_unbroken_one() {
    survives_kills(
        "search --n 6 --q 4 --order 2 --p 0.05,0.1 --frames 1010 --errors 900 --outer ldpc:60,30",
        8,
    );
}

#[test]
fn killed_tuning_ends_as_an_unbroken_one() {
    survives_kills(
        "search --n 6 --q 4 --order 3 --tune rate --p 0.1 --tune-frames 3e4 --frames 50 --outer ldpc:100,40",
        6,
    );
}

#[test]
fn a_larger_budget_continues() {
    for (line, small, large) in [
        (
            "search --n 9 --q 30 --method anneal --p 0.02 --stream-frames 7",
            "--steps 2e4 --frames 10",
            "--steps 5e5 --frames 30",
        ),
        (
            "compare sparse:5,4 marker:2,010 --p 0.03,0.1 --stream --stream-frames 7",
            "--frames 10",
            "--frames 40",
        ),
        (
            "simulate briffa-7-8-4 --p 0.01",
            "--errors 10",
            "--errors 30",
        ),
        (
            "search --n 5 --q 4 --order 2 --tune ser --p 0.05 --symbols 30 --frames 9",
            "--tune-frames 3e3",
            "--tune-frames 2e4",
        ),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let folder = folder.path();
        finish(folder, &format!("{line} {small} --out twice"));
        let again = Run::new(folder, &format!("{line} {large} --out twice"), b"");
        assert_mentions(&again.stderr, &["resuming"]);
        finish(folder, &format!("{line} {large} --out once"));
        assert_eq!(results(folder, "twice"), results(folder, "once"));
    }
}

#[test]
fn another_run_is_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, line) = (folder.path(), "search --n 5 --q 4 --frames 5 --out out");
    finish(folder, line);
    let before = results(folder, "out");
    Run::new(
        folder,
        "search --n 5 --q 3 --seed 2 --frames 9 --out out",
        b"",
    )
    .refused(&["q (4, now 3)", "seed (not given, now 2)"]);
    Run::new(folder, &format!("{line} --no-validate"), b"").refused(&["validate"]);
    Run::new(folder, "simulate sparse:5,4 --p 0.1 --out out", b"").refused(&["command"]);
    // A default that is spelled out is no change.
    finish(folder, &format!("{line} --order 1 --method auto --seed 0"));
    assert_eq!(results(folder, "out"), before);

    fs::create_dir(folder.join("mine")).unwrap();
    fs::write(folder.join("mine/best.yaml"), "precious").unwrap();
    Run::new(folder, "search --n 5 --q 4 --out mine", b"").refused(&["best.yaml is already here"]);
    assert_eq!(read(folder, "mine/best.yaml"), "precious");

    fs::write(folder.join("code.txt"), "00\n11").unwrap();
    finish(folder, "simulate code.txt --p 0.1 --frames 5 --out sweep");
    fs::write(folder.join("code.txt"), "01\n10").unwrap();
    Run::new(
        folder,
        "simulate code.txt --p 0.1 --frames 5 --out sweep",
        b"",
    )
    .refused(&["codebooks"]);
}

#[test]
fn signals_save_and_say_how_to_go_on() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    for (name, code) in [("INT", 130), ("TERM", 143), ("HUP", 129)] {
        let before = status(folder, "out")["seconds"].as_f64().unwrap_or(0.0);
        let mut child = start(folder, ENDLESS);
        wait_until(|| {
            status(folder, "out")["seconds"].as_f64() > Some(before + 0.3)
                && folder.join("out/best.yaml").exists()
        });
        let running = status(folder, "out");
        assert_eq!(
            (&running["state"], &running["stage"]),
            (&json!("running"), &json!("search, anneal"))
        );
        assert_mentions(
            &Run::new(folder, "status out", b"").text(),
            &[
                "best so far",
                "spectrum 0 ",
                "time left",
                "last improvement",
            ],
        );
        Run::new(folder, ENDLESS, b"").refused(&["another process"]);
        assert_eq!(
            Run::new(folder, "inspect out/best.yaml --json", b"").json()["q"],
            64
        );

        signal(&child, name);
        // Under nohup the hang-up is rightly ignored.
        if name == "HUP"
            && fs::read_to_string("/proc/self/status").is_ok_and(|status| ignores_hangup(&status))
        {
            return child.kill().and_then(|()| child.wait().map(drop)).unwrap();
        }
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(code));
        assert_mentions(
            &String::from_utf8_lossy(&output.stderr),
            &["saved in out", "same command again"],
        );
        assert_eq!(status(folder, "out")["state"], "stopped");
    }
}

fn ignores_hangup(status: &str) -> bool {
    status.lines().any(|line| {
        line.starts_with("SigIgn") && line.ends_with(['1', '3', '5', '7', '9', 'b', 'd', 'f'])
    })
}

#[test]
#[cfg(target_os = "linux")]
fn nohup_is_respected() {
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new("nohup");
    let command = command
        .arg(env!("CARGO_BIN_EXE_tvbforge"))
        .args(ENDLESS.split(' '))
        .current_dir(&folder);
    let mut child = command
        .stdout(std::process::Stdio::null())
        .stderr(std::process::Stdio::null())
        .spawn()
        .unwrap();
    wait_until(|| status(folder.path(), "out")["state"] == "running");
    signal(&child, "HUP");
    let before = status(folder.path(), "out")["seconds"].as_f64().unwrap();
    wait_until(|| {
        child.try_wait().unwrap().is_some()
            || status(folder.path(), "out")["seconds"].as_f64() > Some(before + 0.3)
    });
    signal(&child, "TERM");
    assert_eq!(child.wait().unwrap().code(), Some(143));
}

#[test]
fn a_damaged_checkpoint_falls_back_to_the_one_before() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, line) = (folder.path(), "search --n 6 --q 4 --frames 20 --out out");
    finish(folder, line);
    let before = results(folder, "out");
    let damages: [fn(String) -> String; 3] = [
        |text| text[..text.len() / 2].to_owned(),
        |text| text.replace("\"frames\":20", "\"frames\":21"),
        |_| String::new(),
    ];
    for damage in damages {
        fs::write(
            folder.join("out/checkpoint.json"),
            damage(read(folder, "out/checkpoint.json")),
        )
        .unwrap();
        let again = Run::new(folder, line, b"");
        assert_mentions(&again.stderr, &["warning", "checkpoint.json is damaged"]);
        assert_eq!((again.status, results(folder, "out")), (0, before.clone()));
    }
    fs::write(
        folder.join("out/checkpoint.json"),
        read(folder, "out/checkpoint.json").replacen("\"version\":1", "\"version\":99", 1),
    )
    .unwrap();
    Run::new(folder, line, b"").refused(&["version 99", "newer"]);
    for name in ["checkpoint.json", "checkpoint.previous.json"] {
        fs::write(folder.join("out").join(name), "{").unwrap();
    }
    Run::new(folder, line, b"").refused(&["every checkpoint here is damaged"]);
    assert_eq!(results(folder, "out"), before);
}

#[test]
fn a_write_that_fails_leaves_the_last_good_state() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, line) = (
        folder.path(),
        "simulate sparse:5,4 --p 0.01,0.02,0.03,0.04,0.05,0.06,0.07,0.08,0.09,0.1 --frames 300",
    );
    // The limit on file size lets the first checkpoint through, and stops it once it has grown.
    let script = format!("ulimit -f 6; exec \"$0\" {line} --out out");
    let output = Command::new("sh")
        .args(["-c", &script, env!("CARGO_BIN_EXE_tvbforge")])
        .current_dir(folder)
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_mentions(
        &String::from_utf8_lossy(&output.stderr),
        &["cannot write", "disk is not full"],
    );
    assert_eq!(status(folder, "out")["state"], "stopped");
    let again = Run::new(folder, &format!("{line} --out out"), b"");
    assert!(
        again.status == 0 && !again.stderr.contains("damaged"),
        "{}",
        again.stderr
    );
    finish(folder, &format!("{line} --out unbroken"));
    assert_eq!(results(folder, "out"), results(folder, "unbroken"));
}

#[test]
fn a_dry_run_checks_and_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let seconds = |frames: &str| {
        let line = format!("search --n 6 --q 4 --p 0.1 --frames {frames} --dry-run --json");
        let found = Run::new(folder.path(), &line, b"").json();
        assert!(
            found["bytes"].as_f64() > Some(1e6) && found["stages"].as_array().unwrap().len() == 3
        );
        found["seconds"].as_f64().unwrap()
    };
    assert!(seconds("1e12") > 1e4 * seconds("10"));
    assert!(seconds("1e12 --time 1h") <= 3600.0);
    Run::new(folder.path(), "search --n 6 --q 400 --dry-run", b"").refused(&["impossible"]);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}

#[test]
fn version_1_checkpoints_resume() {
    for (name, line) in [
        (
            "proof",
            "search --n 8 --q 12 --spectrum pairs --method exhaustive --no-validate",
        ),
        (
            "annealing",
            "search --n 9 --q 20 --method anneal --steps 4e6 --no-validate",
        ),
        (
            "tuning",
            "search --n 5 --q 4 --order 3 --tune rate --p 0.1 --tune-frames 2e4 --no-validate",
        ),
        ("sweep", "simulate sparse:5,4 --p 0.1 --frames 4000"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("old")).unwrap();
        fs::copy(
            data(&format!("formats/checkpoint-v1-{name}.json")),
            folder.path().join("old/checkpoint.json"),
        )
        .unwrap();
        let before = status(folder.path(), "old");
        assert!(
            before["state"] == "stopped" && before["fraction"].as_f64() > Some(0.0),
            "{before}"
        );
        let found = Run::new(folder.path(), &format!("{line} --out old --json"), b"").json();
        match name {
            "proof" => {
                assert_eq!(
                    (&found["spectrum"], &found["optima"]),
                    (&json!([0, 0, 11, 51, 0, 2, 0, 2]), &json!(2))
                )
            }
            "annealing" => assert_eq!(found["min_distance"], 3),
            "tuning" => assert_eq!(found["tuning"]["goal"], "rate"),
            _ => assert_eq!(found["points"][0]["frames"], 4000),
        }
    }
}
