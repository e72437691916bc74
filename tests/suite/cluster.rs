//! Shards under a real scheduler. `.ci/with-slurm` starts one for these tests.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::{Run, assert_mentions, status, wait_until};

fn shell(folder: &Path, script: &str) -> String {
    let output = Command::new("sh")
        .args(["-c", script, env!("CARGO_BIN_EXE_tvbforge")])
        .current_dir(folder)
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{script}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

fn assert_as_one_process(folder: &Path, line: &str) {
    Run::new(folder, &format!("{line} --out whole"), b"").bytes();
    let best = |out: &str| fs::read_to_string(folder.join(out).join("best.yaml")).unwrap();
    assert_mentions(&best("out"), &["proven: true"]);
    assert_eq!(best("out"), best("whole"));
}

#[test]
#[ignore = "needs Slurm"]
fn an_array_survives_a_killed_and_requeued_task() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, line) = (
        folder.path(),
        "search --n 8 --q 14 --method exhaustive --no-validate",
    );
    let submitted = Run::new(
        folder,
        &format!("slurm --shards 4 --submit -- {line} --out out"),
        b"",
    )
    .text();
    let job = submitted
        .split([' ', ','])
        .find(|word| word.parse::<u64>().is_ok())
        .unwrap();

    let second = || status(folder, "out/shard-2-of-4");
    wait_until(|| {
        second()["stage"] == "search, exhaustive" && second()["fraction"].as_f64() > Some(0.0)
    });
    // Slurm kills the task with SIGTERM, and queues it again.
    shell(folder, &format!("scontrol requeue {job}_2"));
    wait_until(|| shell(folder, "squeue --noheader").is_empty());

    assert_mentions(
        &fs::read_to_string(folder.join("out/slurm/shard-2.log")).unwrap(),
        &["resuming"],
    );
    assert_as_one_process(folder, line);
}

#[test]
#[ignore = "needs GNU parallel"]
fn the_same_shards_run_under_gnu_parallel() {
    let folder = tempfile::tempdir().unwrap();
    let line = "search --n 7 --q 8 --order 4 --no-validate";
    shell(
        folder.path(),
        &format!(
            "parallel \"$0\" {line} --out out --shard {{}}/3 ::: 1 2 3 && \"$0\" merge out --out out"
        ),
    );
    assert_as_one_process(folder.path(), line);
}
