//! Measured channels, strands and groups of reads, from the command line.

use std::fs;

use serde_json::Value;

use crate::support::{Run, assert_mentions, data, run};

const SYSTEM: &str = "found-dna-4-16-4 --outer ldpc:108,54 --strand 50";

fn number(value: &Value, key: &str) -> f64 {
    value[key].as_f64().unwrap()
}

fn groups(text: &str) -> Vec<Vec<&str>> {
    let mut groups: Vec<Vec<&str>> = Vec::new();
    for line in text.lines() {
        if line.starts_with('=') {
            groups.push(Vec::new());
        } else {
            groups.last_mut().unwrap().push(line);
        }
    }
    groups
}

#[test]
fn a_file_comes_back_from_strands_that_are_lost_or_read_several_times() {
    let file: Vec<u8> = (0..=255).collect();
    let strands = run(&format!("encode {SYSTEM} --bytes"), &file).text();
    assert!(
        strands.lines().all(|line| line.len() == 50) && strands.lines().count().is_multiple_of(9)
    );
    let reads = run(
        "transmit --channel nanopore --coverage 3",
        strands.as_bytes(),
    )
    .text();
    assert_eq!(groups(&reads).len(), strands.lines().count());
    assert!(groups(&reads).iter().any(Vec::is_empty));
    let line = format!("decode {SYSTEM} --bytes --clusters --channel nanopore --passes 5");
    assert_eq!(run(&line, reads.as_bytes()).bytes(), file);
}

#[test]
fn version_1_of_strands_and_their_system_still_decodes() {
    let line = "decode formats/strand-system-v1.yaml --channel formats/channel-v1.yaml --bytes --input formats/strands-v1.txt";
    assert_eq!(run(line, b"").text(), "strands\n");
    let encoded = run("encode formats/strand-system-v1.yaml --bytes", b"strands\n").bytes();
    assert_eq!(encoded, fs::read(data("formats/strands-v1.txt")).unwrap());
}

#[test]
fn groups_are_marked_or_counted_and_what_is_left_out_is_said() {
    let decode = |flags: &str, input: &str| {
        let line = format!(
            "decode sparse:1,4,dna --watermark=false --symbols 6 --p 0.02 --ps 0.02 {flags}"
        );
        run(&line, input.as_bytes())
    };
    let long = "A".repeat(3000);
    let marked = format!("==\nACGTAC\nACTAC\nACGNAC\n\n=====\n=\r\nttgcaa\n{long}\n");
    let found = decode("--clusters --json", &marked);
    assert_mentions(
        &found.stderr,
        &[
            "frame 2: 1 strand(s) have no read",
            "1 read(s) are left out, being far longer",
        ],
    );
    let found = found.json();
    assert_eq!(found["frames"], 3);
    assert_eq!(
        found["symbols"].to_string(),
        "[0,1,2,3,0,1,0,0,0,0,0,0,3,3,2,1,0,0]"
    );
    assert_mentions(
        &decode("--reads 2", &marked).stderr,
        &["1 read(s) after the first 2"],
    );
    let counted = decode(
        "--reads 3",
        "ACGTAC\nCGTAC\nACGTAC\nGGGTTT\nGGGTT\nGGGTTT\n",
    );
    assert_eq!(counted.text(), "0 1 2 3 0 1\n2 2 2 3 3 3\n");
    decode("", &marked).refused(&["line 1", "--clusters"]);
    decode("--clusters", "ACGTAC\n=\nACGTAC\n").refused(&["line 1", "before any line of `=`"]);
    decode("--clusters", "=\nACGTAC\nACXTAC\n").refused(&["line 3", "`X`"]);
    decode("--clusters", "").refused(&["no frame"]);
}

#[test]
fn more_reads_add_to_those_of_fewer() {
    let sent = "ACGTTGCAAC".repeat(10);
    let reads = |flags: &str| {
        run(
            &format!("transmit --channel nanopore {flags}"),
            sent.as_bytes(),
        )
        .text()
    };
    let three = reads("--reads 3");
    assert!(three.starts_with(&reads("--reads 2")) && three.contains(&reads("")));
    assert_ne!(groups(&three)[0][1], groups(&three)[0][2]);
    assert_eq!(groups(&reads("--strand 25 --reads 1")).len(), 4);
}

#[test]
fn lost_strands_are_erasures() {
    let point = |flags: &str| {
        run(&format!("simulate {flags} --p 0 --json"), b"").json()["points"][0].clone()
    };
    // Of 2,000 strands a fifth are lost, with a standard error of 0.009.
    let alone = point("found-dna-4-16-4 --strand 40 --symbols 100 --loss 0.2 --frames 200");
    assert!((number(&alone, "rate") - 0.8).abs() < 0.036);
    let coded = point(&format!("{SYSTEM} --loss 0.05 --frames 100"));
    assert_eq!(
        (number(&coded, "code_rate"), number(&coded, "fer")),
        (216.0 / 450.0, 0.0)
    );
    assert_eq!(
        (&coded["strand"], &coded["loss"]),
        (&50.into(), &0.05.into())
    );
}

#[test]
fn a_replay_of_simulated_reads_gives_the_simulations_rate() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let run = |line: &str, input: &[u8]| Run::new(folder, line, input);
    let references = run(
        "encode sparse:1,4,dna --symbols 60",
        "0 ".repeat(60 * 400).as_bytes(),
    )
    .bytes();
    fs::write(folder.join("refs"), &references).unwrap();
    run("transmit --p 0.05 --reads 3 --output reads", &references).bytes();
    // Under a watermark the letters are random either way, and the textbook channel treats all alike.
    let line = "simulate sparse:4,16,dna --p 0.05 --reads 1,2 --json";
    let replayed = run(
        &format!("{line} --replay refs,reads --frames 400 --out kept"),
        b"",
    );
    assert!(!replayed.stderr.contains("more than once"));
    let replayed = replayed.json();
    let simulated = run(&format!("{line} --strand 60 --frames 400"), b"").json();
    for point in 0..2 {
        let [replayed, simulated] = [&replayed["points"][point], &simulated["points"][point]];
        let width = number(simulated, "rate_high") - number(simulated, "rate_low");
        assert!((number(replayed, "rate") - number(simulated, "rate")).abs() < 1.5 * width);
        assert_eq!(
            (&replayed["replayed"], &replayed["symbols"]),
            (&true.into(), &15.into())
        );
    }
    let longer = format!("{line} --replay refs,reads --frames 401 --out kept");
    assert_mentions(&run(&longer, b"").stderr, &["resuming", "more than once"]);
    run(&format!("{line} --replay refs,reads --strand 64"), b"").refused(&["60 dna letters", "64"]);
    run(
        "transmit --p 0.05 --reads 3 --seed 1 --output reads",
        &references,
    )
    .bytes();
    run(&longer, b"").refused(&["differs in replay"]);
}

#[test]
fn a_run_holds_its_channel_file() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let run = |line: &str| Run::new(folder, line, b"");
    fs::copy(data("formats/channel-v1.yaml"), folder.join("c.yaml")).unwrap();
    let line =
        "simulate found-dna-4-16-4 --channel c.yaml --strand 40 --coverage 1,2 --frames 20 --json";
    let whole = run(line).json();
    run(&format!("{line} --out parts --shard 1/2")).json();
    run(&format!("{line} --out parts --shard 2/2")).json();
    fs::write(folder.join("c.yaml"), "pi: 0.01\n").unwrap();
    run(&format!("{line} --out parts --shard 1/2")).refused(&["differs in channel"]);
    let merged = run("merge parts --out parts --json").json();
    for key in ["symbol_errors", "channel", "coverage"] {
        assert_eq!(merged["points"][1][key], whole["points"][1][key]);
    }
}

#[test]
fn limits_rise_with_memory_and_with_reads() {
    let rate = |flags: &str| {
        let found = run(&format!("limit {flags} --json"), b"").json();
        ["information_rate_low", "information_rate_high"]
            .map(|key| number(&found["points"][0], key))
    };
    let textbook = rate("--alphabet dna --pi 0.02 --pd 0.023 --ps 0.017 --blocks 40");
    let strands = rate("--channel nanopore --strand 110 --blocks 40");
    assert!(
        textbook[1] < strands[0]
            && strands[1] < rate("--channel nanopore --reads 2 --blocks 10")[0]
    );
    // Two reads of a bit that is flipped with a chance of 0.1 carry 0.742 of it.
    let [low, high] = rate("--ps 0.1 --reads 2 --blocks 40");
    assert!(((low + high) / 2.0 - 0.742).abs() < high - low);
}

#[test]
fn a_code_is_tuned_for_a_measured_channel_within_limits_that_hold_across_words() {
    let folder = tempfile::tempdir().unwrap();
    let line = "search --channel nanopore --n 4 --q 8 --order 2 --max-run 2 --forbid GCG --across-words --strand 40 --symbols 10 \
                --reads 2 --noise 3 --tune rate --tune-frames 200 --population 2 --frames 10 --out out --json";
    let found = Run::new(folder.path(), line, b"").json();
    assert!(
        found["points"]
            .as_array()
            .unwrap()
            .iter()
            .all(|point| point["reads"] == 2 && point["stage"] == "framed")
    );
    let symbols: String = (0..3000)
        .map(|index: u64| format!("{} ", index.pow(3) % 1009 % 8))
        .collect();
    let strands = Run::new(
        folder.path(),
        "encode out/best.yaml --strand 42",
        symbols.as_bytes(),
    )
    .text();
    for barred in ["AAA", "CCC", "GGG", "TTT", "GCG"] {
        assert!(!strands.contains(barred));
    }
}

#[test]
fn a_design_for_strands_brings_them_with_it() {
    let folder = tempfile::tempdir().unwrap();
    let run = |line: &str| Run::new(folder.path(), line, b"").json();
    let channel = "--channel nanopore --reads 2 --frames 10 --json";
    let found = run(&format!(
        "design {channel} --strand 53 --length 230 --rate 1.2 --max-run 3 --across-words --rounds 0 --out ."
    ));
    assert!(found["length"] == 212 && number(&found, "code_rate") >= 1.2);
    let again = &run(&format!("simulate best.yaml {channel}"))["points"][0];
    assert!(
        again["strand"] == 53
            && (number(again, "code_rate") - number(&found, "code_rate")).abs() < 1e-12
    );
    assert!(
        run("inspect best.yaml --json")["letters"]["longest_run_across_words"]
            .as_u64()
            .unwrap()
            <= 3
    );
}

#[test]
fn what_does_not_go_together_is_refused() {
    for (flags, cause) in [
        ("briffa-7-8-4 --channel nanopore", "is for dna letters"),
        (
            "found-dna-4-16-4 --channel nanopor",
            "did you mean `nanopore`",
        ),
        (
            "found-dna-4-16-4 --channel nanopore --ps 0.1",
            "cannot stand beside",
        ),
        (
            "found-dna-4-16-4 --channel nanopore --noise 100",
            "out of range",
        ),
        ("briffa-7-8-4 --p 0.01 --reads 0", "out of range"),
        (
            "briffa-7-8-4 --p 0.01 --reads 2 --coverage 2",
            "one or the other",
        ),
        ("briffa-7-8-4 --p 0.01 --reads 2 --stream", "read once"),
        ("briffa-7-8-4 --p 0.01 --strand 70 --stream", "no stream"),
        ("briffa-7-8-4 --p 0.01 --strand 6", "out of range"),
        ("briffa-7-8-4 --p 0.01 --loss 1", "out of range"),
        ("briffa-7-8-4 --p 0.01 --reads 2 --fidelity", "one read"),
        ("dm-a --p 0.01 --reads 2", "bit-level"),
        ("briffa-7-8-4 --p 0.01 --replay one", "two files"),
    ] {
        run(&format!("simulate {flags}"), b"").refused(&[cause]);
    }
}
