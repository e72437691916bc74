//! What is printed is what was asked for, measured on what is sent.

use std::fs;
use std::num::NonZeroU16;

use serde_json::Value;
use tvbforge::code::{Sequence, Watermark};
use tvbforge::formats::catalogue;

use crate::support::{Run, assert_mentions, builtin, run};

const THREE: &[u8] = b"000\n111\n\n000\n001\n\n010\n011\n";

fn number(point: &Value, key: &str) -> f64 {
    point[key].as_f64().unwrap()
}

#[test]
fn a_resumed_run_measures_the_joint_rate_that_it_lacks() {
    let folder = tempfile::tempdir().unwrap();
    let points = |flags: &str| {
        let line = format!("simulate marker-7-8-2 --p 0.04 --json {flags}");
        Run::new(folder.path(), &line, b"").json()["points"].clone()
    };
    for frames in [20, 40] {
        points(&format!("--frames {frames} --out j"));
        let joint = format!("--frames {frames} --measure joint-rate");
        let resumed = points(&format!("{joint} --out j"));
        assert!(number(&resumed[0], "joint_rate") > 0.3);
        assert_eq!(resumed, points(&joint));
    }
    points("--frames 4 --out split --shard 1/2");
    points("--frames 4 --out split --shard 2/2 --measure joint-rate");
    Run::new(folder.path(), "merge split --out split", b"").refused(&["joint-rate in only some"]);
}

#[test]
fn frames_run_on_through_the_sequence() {
    const FRAMES: f64 = 9000.0;
    // A majority of three bits is wrong with probability 0.028, and a single bit with 0.1.
    for (flags, expected) in [
        ("--sequence cyclic", (0.028 + 0.1 + 0.1) / 3.0),
        ("--sequence 0,0,0,1", (3.0 * 0.028 + 0.1) / 4.0),
        ("--sequence cyclic --watermark", (0.028 + 0.1 + 0.1) / 3.0),
        (
            "--sequence cyclic --stream --stream-frames 1 --lookahead 0 --resync 0",
            (0.028 + 0.1 + 0.1) / 3.0,
        ),
    ] {
        let line = format!("simulate - {flags} --symbols 1 --ps 0.1 --frames {FRAMES} --json");
        let ser = number(&run(&line, THREE).json()["points"][0], "ser");
        assert!(
            (ser - expected).abs() < 4.0 * (expected / FRAMES).sqrt(),
            "{flags}: {ser}"
        );
    }
}

#[test]
fn a_cyclic_stream_is_warned_of_and_its_slips_are_counted() {
    let flags =
        "--p 0.1 --symbols 200 --stream --lookahead 100 --frames 60 --stream-frames 30 --json";
    let cyclic = run(&format!("simulate found-7-8-8-rate {flags}"), b"");
    assert_mentions(&cyclic.stderr, &["warning", "repeats every 8", "slip"]);
    assert_mentions(
        &run("encode found-7-8-8-rate --stream", b"1 2").stderr,
        &["slip"],
    );
    let safe = run(&format!("simulate found-7-8-8-stream {flags}"), b"");
    assert!(!safe.stderr.contains("slip"), "{}", safe.stderr);
    assert!(number(&safe.json()["points"][0], "achievable_rate") > 0.24);

    let slipping = run(
        "simulate marker:3,0011 --p 0.1 --stream --lookahead 20 --frames 200 --stream-frames 20 --json",
        b"",
    )
    .json();
    assert!(
        number(&slipping["points"][0], "achievable_rate_high")
            < number(&slipping["points"][0], "rate_low")
    );
}

#[test]
fn every_cyclic_found_code_has_a_stream_safe_one_beside_it() {
    let cyclic = catalogue::names().filter(|name| *builtin(name).sequence() == Sequence::Cyclic);
    let names: Vec<&str> = cyclic.collect();
    assert_eq!(names.len(), 3);
    for name in names {
        let safe = builtin(&format!("{}-stream", name.trim_end_matches("-rate")));
        assert_eq!(safe.to_string(), builtin(name).to_string());
        assert!(matches!(safe.sequence(), Sequence::Explicit(list) if list.len() > 200));
    }
}

#[test]
fn a_search_that_validates_a_stream_does_not_end_in_a_code_that_slips() {
    let folder = tempfile::tempdir().unwrap();
    let sequence = |flags: &str| {
        let line = format!(
            "search --n 7 --q 8 --order 8 --method anneal --steps 1e3 --start found-7-8-8-rate --tune rate --p 0.14 \
             --tune-frames 1 --population 2 --symbols 150 --lookahead 50 --no-validate --json {flags}"
        );
        let best = Run::new(folder.path(), &line, b"").json()["best"].clone();
        Run::new(
            folder.path(),
            &format!("inspect {} --json", best.as_str().unwrap()),
            b"",
        )
        .json()["sequence"]
            .clone()
    };
    assert_eq!(sequence("--stream=false --out framed"), "cyclic");
    assert!(sequence("--out stream").is_array());
}

#[test]
fn a_watermark_can_limit_runs_of_letters() {
    for longest in 1..4 {
        let watermark = Watermark::LetterRuns(NonZeroU16::new(longest).unwrap());
        let code = builtin("sparse:5,4,dna").with_watermark(watermark);
        let letters: Vec<u8> = (0..2000)
            .flat_map(|position| code.watermark_at(position).letters())
            .collect();
        assert_eq!(
            letters.chunk_by(|a, b| a == b).map(<[u8]>::len).max(),
            Some(longest.into())
        );
        for letter in 0..4 {
            let count = letters.iter().filter(|&&other| other == letter).count() as f64;
            assert!((count - 2500.0).abs() < 4.0 * (10_000.0 * 0.25 * 0.75f64).sqrt());
        }
    }
    let zeros = b"0 0 0 0 0 0";
    let exported = run(
        "export sparse:5,4,dna --watermark=runs:2 --format yaml",
        b"",
    )
    .text();
    assert_mentions(&exported, &["runs:2"]);
    assert_eq!(
        run("encode sparse:5,4,dna --watermark=runs:2", zeros).text(),
        "CTCATGCAAGGCGATAAGTTAGTCTAATGC\n"
    );
    assert_mentions(
        &run("encode sparse:5,4,dna --watermark=rll:2", zeros).stderr,
        &["runs:2 limits runs of letters"],
    );
}

#[test]
fn a_threshold_takes_any_rate_that_the_code_has() {
    let found = run(
        "threshold sparse:4,64,dna --rate 1.2 --symbols 30 --frames 60 --json",
        b"",
    )
    .json();
    let p = number(&found["thresholds"][0], "value");
    let there = run(
        &format!("simulate sparse:4,64,dna --p {p} --symbols 30 --frames 240 --json"),
        b"",
    )
    .json();
    let half = number(&there["points"][0], "rate_high") - number(&there["points"][0], "rate");
    // The threshold rests on a quarter as many frames.
    assert!((number(&there["points"][0], "rate") - 1.2).abs() < 2.0 * half * 5f64.sqrt());
    assert_mentions(
        &run("threshold sparse:4,64,dna --rate 1.6", b"").stderr,
        &["only 1.5000"],
    );
}

#[test]
fn a_threshold_says_how_many_frames_it_needs() {
    let starved = run(
        "threshold briffa-7-8-4 --fer 1e-3 --symbols 10 --frames 50",
        b"",
    );
    assert_eq!(starved.status, 1);
    // 0.999^3688 is the first power below 0.025.
    assert_mentions(&starved.stderr, &["50 frames", "at least 3688", "--frames"]);
}

#[test]
fn bits_and_letters_are_not_compared_in_silence() {
    for command in ["compare --p 0.05", "threshold --ser 0.1"] {
        let line = format!("{command} sparse:4,4 sparse:4,4,dna --symbols 20 --frames 50");
        assert_mentions(&run(&line, b"").stderr, &["channels differ"]);
    }
}

#[test]
fn the_manual_counts_the_records_that_the_shipped_codes_beat() {
    let project = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let records = fs::read_to_string(project.join("codebooks/records.tsv")).unwrap();
    assert_mentions(
        &records,
        &["deletions\t2\t16\t2\t226\t", "edit\t4\t10\t6\t68\t"],
    );
    let mut beaten = 0;
    for entry in fs::read_dir(project.join("codebooks/largest")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let [_, _, n, kind, parameter] = name.split('-').collect::<Vec<_>>()[..] else {
            panic!("{name}")
        };
        let code = builtin(path.to_str().unwrap());
        let metric = if kind == "distance" { "edit" } else { kind };
        let key = format!("{metric}\t{}\t{n}\t{parameter}\t", code.alphabet().size());
        let record = records
            .lines()
            .find_map(|line| line.strip_prefix(&key)?.split('\t').next())
            .unwrap();
        beaten += usize::from(code.q() > record.parse().unwrap());
    }
    assert_mentions(
        &fs::read_to_string(project.join("README.md")).unwrap(),
        &[&format!("{beaten} codes are larger")],
    );
    assert_mentions(
        &fs::read_to_string(project.join("docs/largest.md")).unwrap(),
        &[&format!(", {beaten} beat the")],
    );
}

#[test]
fn feedback_that_rules_out_the_received_bits_is_a_failed_frame() {
    let line = "simulate briffa-hamming-6-16 --outer ldpc:667,500 --pd 0.0745 --frames 200 --json";
    let errors = |passes: u32| {
        let point =
            &crate::support::run(&format!("{line} --passes {passes}"), b"").json()["points"][0];
        assert_eq!(point["frames"], 200);
        point["frame_errors"].as_u64().unwrap()
    };
    assert!((1..errors(1)).contains(&errors(10)));
}
