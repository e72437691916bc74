//! Runs end when they are told to, go on when they are asked again, and can be watched and scheduled.
//!
//! The work here would take minutes or hours if it overlooked its limit, so no test needs a stopwatch.

use std::fs;

use crate::support::{Run, assert_mentions, run, start, status, wait_until};

#[test]
fn a_stream_is_cut_short_by_the_time_limit() {
    let found = run(
        "compare sparse:5,4 marker:2,010/101 --p 0.01 --stream --stream-frames 1e12 --time 100ms --json",
        b"",
    );
    let points = found.json()["points"].clone();
    assert!(
        points[0]["frames"].as_u64().unwrap() > 0 && points[0]["frames"] == points[1]["frames"]
    );
    let blocks = run(
        "awgn braided:104 --ebn0 1 --stream-blocks 1e12 --threads 1 --time 100ms --json",
        b"",
    )
    .json();
    assert_eq!(blocks["points"][0]["streams"], 1);
}

#[test]
fn a_frame_that_cannot_end_in_time_is_given_up() {
    let endless = "--outer ldpc:3000,2900 --passes 1000 --iterations 100000 --time 10ms";
    let given_up = run(&format!("simulate briffa-7-8-4 --p 0.1 {endless}"), b"");
    assert_eq!((given_up.status, given_up.stdout.len()), (1, 0));
    assert_mentions(&given_up.stderr, &["the time ran out", "raise --time"]);
}

#[test]
fn a_default_that_is_spelt_out_resumes() {
    for (first, again) in [
        (
            "simulate sparse:5,4 --p 0.1",
            "simulate sparse:5,4 --p 0.1 --symbols 100",
        ),
        (
            "simulate sparse:5,4 --p 0.1",
            "simulate sparse:5,4 --pi 0.1 --pd 0.1",
        ),
        (
            "simulate sparse:5,4 --pd 0.1,0.2",
            "simulate sparse:5,4 --pi 0 --pd 0.1,0.2 --ps 0,0",
        ),
        (
            "simulate sparse:5,4 --p 0.1 --stream",
            "simulate sparse:5,4 --p 0.1 --stream --reach 1000",
        ),
        (
            "simulate sparse:5,4 --p 0.1 --outer ldpc:40,20",
            "simulate sparse:5,4 --p 0.1 --outer ldpc:40,20,seed=0 --symbols 40",
        ),
        (
            "simulate dm-a --p 0.01",
            "simulate dm-a --p 0.01 --decoder bit-level --passes 1",
        ),
        (
            "search --n 5 --q 4",
            "search --n 5 --q 4 --p 0.01,0.03,0.1 --keep 1 --symbols 100 --name tvb-5-4-1",
        ),
    ] {
        let folder = tempfile::tempdir().unwrap();
        Run::new(folder.path(), &format!("{first} --frames 1 --out out"), b"").bytes();
        let resumed = Run::new(folder.path(), &format!("{again} --frames 2 --out out"), b"");
        assert_mentions(&resumed.stderr, &["resuming"]);
        assert_eq!(resumed.status, 0, "{}", resumed.stderr);
    }
    let folder = tempfile::tempdir().unwrap();
    let line = "simulate sparse:5,4 --p 0.1 --frames 1 --stream --out out";
    Run::new(folder.path(), line, b"").bytes();
    for other in [
        "--symbols 99",
        "--reach 999",
        "--lookahead 3",
        "--ps 0.1",
        "--decoder plain",
        "--outer ldpc:100,50",
    ] {
        let key = other.split([' ', '-']).nth(2).unwrap();
        Run::new(folder.path(), &format!("{line} {other}"), b"").refused(&[&format!("{key} (")]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_live_run_is_running_where_there_are_no_locks() {
    use std::process::{Command, Stdio};

    const NO_LOCKS: &str = r#"
        unsafe extern "C" { fn __errno_location() -> *mut i32; }
        #[unsafe(no_mangle)]
        pub extern "C" fn flock(_: i32, _: i32) -> i32 { unsafe { *__errno_location() = 37 }; -1 }"#;
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("nolocks.rs"), NO_LOCKS).unwrap();
    let compiled = Command::new("rustc")
        .args(["--crate-type=cdylib", "nolocks.rs"])
        .current_dir(folder)
        .status();
    assert!(compiled.unwrap().success());
    let mut child = Command::new(env!("CARGO_BIN_EXE_tvbforge"))
        .args("simulate sparse:5,4 --p 0.1 --time 1h --threads 1 --out out".split(' '))
        .env("LD_PRELOAD", folder.join("libnolocks.so"))
        .current_dir(folder)
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    wait_until(|| {
        status(folder, "out")["seconds"]
            .as_f64()
            .is_some_and(|seconds| seconds > 0.0)
    });
    let live = status(folder, "out")["state"].clone();
    assert!(child.try_wait().unwrap().is_none());
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    assert_mentions(
        &String::from_utf8_lossy(&child.wait_with_output().unwrap().stderr),
        &["has no locks"],
    );
    assert_eq!(
        [live, status(folder, "out")["state"].clone()],
        ["running", "stopped"]
    );

    let mut child = start(
        folder,
        "simulate sparse:5,4 --p 0.1 --time 1h --threads 1 --out out",
    );
    wait_until(|| status(folder, "out")["state"] == "running");
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!(status(folder, "out")["state"], "stopped");
}

/// Writes the scripts for `line`, and returns what they ask of a stand-in for `sbatch`, one call on each line.
#[cfg(unix)]
fn submissions(folder: &std::path::Path, line: &str) -> Vec<String> {
    Run::new(folder, line, b"").bytes();
    let script =
        "sbatch() { echo \"$*\" >> calls; wc -l < calls | tr -d ' '; }; . out/slurm/submit.sh";
    assert!(
        std::process::Command::new("sh")
            .args(["-c", script])
            .current_dir(folder)
            .output()
            .unwrap()
            .status
            .success()
    );
    let calls = fs::read_to_string(folder.join("calls")).unwrap();
    fs::remove_file(folder.join("calls")).unwrap();
    calls.lines().map(str::to_owned).collect()
}

#[test]
#[cfg(unix)]
fn slurm_gets_arrays_that_it_accepts() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let sweep = "simulate --p 0.1 --frames 3000 --out out -- sparse:5,4";
    for option in [
        "--array=1-4%2",
        "-a1-4%2",
        "--array=%2",
        "--array --sbatch=1-4%2",
    ] {
        let calls = submissions(
            folder,
            &format!("slurm --shards 4 --sbatch={option} --sbatch=-d9 -- {sweep}"),
        );
        assert_eq!((calls.len(), calls[0].matches("--array").count()), (2, 1));
        assert_mentions(&calls[0], &["--array=1-4%2 --dependency=9 "]);
        assert!(
            !calls[1].contains("1-4") && calls[1].contains("merge.log --dependency=afterany:1 "),
            "{calls:?}"
        );
    }
    Run::new(
        folder,
        &format!("slurm --shards 4 --sbatch=--array=0-3 -- {sweep}"),
        b"",
    )
    .refused(&["from 1 to 4"]);

    let calls = submissions(folder, &format!("slurm --shards 2001 -- {sweep}"));
    for (call, expected) in calls.iter().zip([
        "--array=1-1000 ",
        "--array=1-1000 ",
        "--array=1-1 ",
        "afterany:1:2:3 ",
    ]) {
        assert_mentions(call, &[expected]);
    }
    assert!(
        calls.len() == 4 && calls[2].ends_with("shard.sh  2000"),
        "{calls:?}"
    );
    let mut last = std::process::Command::new("sh");
    last.args(["out/slurm/shard.sh", "", "2000"])
        .env("SLURM_ARRAY_TASK_ID", "1")
        .current_dir(folder);
    assert!(last.output().unwrap().status.success());
    assert_eq!(
        status(folder, "out/shard-2001-of-2001")["state"],
        "finished"
    );
}

#[test]
fn slurm_refuses_input_that_the_jobs_will_not_have() {
    let folder = tempfile::tempdir().unwrap();
    Run::new(folder.path(), "slurm --shards 2 -- search -", b"n: 5\nq: 4")
        .refused(&["standard input", "save it"]);
    Run::new(
        folder.path(),
        "slurm --shards 2 -- simulate - --p 0.1 --out out",
        b"00\n11",
    )
    .refused(&["standard input"]);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}
