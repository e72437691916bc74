//! Learning channels from strands and their reads, and channel files.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::support::{Run, assert_mentions, data};
use crate::word_lists::gzip;

/// Writes so many random strands to `refs` and their reads through `channel` to `reads`, and returns both.
fn record(folder: &Path, code: &str, strands: usize, channel: &str) -> [String; 2] {
    let zeros = "0 ".repeat(100 * strands);
    let references = Run::new(
        folder,
        &format!("encode {code} --symbols 100"),
        zeros.as_bytes(),
    )
    .text();
    let reads = Run::new(
        folder,
        &format!("transmit {channel}"),
        references.as_bytes(),
    )
    .text();
    fs::write(folder.join("refs"), &references).unwrap();
    fs::write(folder.join("reads"), &reads).unwrap();
    [references, reads]
}

fn fit(folder: &Path, flags: &str) -> Run {
    Run::new(
        folder,
        &format!("fit refs reads --output c.yaml --json {flags}"),
        b"",
    )
}

fn number(value: &Value, key: &str) -> f64 {
    value[key].as_f64().unwrap()
}

#[test]
fn the_textbook_channel_is_recovered_and_gets_no_memory() {
    for (code, truth) in [
        ("sparse:1,4,dna", [0.03, 0.01, 0.05]),
        ("sparse:1,2", [0.005, 0.02, 0.01]),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let [pi, pd, ps] = truth;
        record(
            folder.path(),
            code,
            250,
            &format!("--pi {pi} --pd {pd} --ps {ps} --reads 4"),
        );
        let found = fit(folder.path(), "").json();
        for (key, p) in ["pi", "pd", "ps"].into_iter().zip(truth) {
            // There are 80,000 letters, and doubt about the alignment at most doubles the variance.
            assert!(
                (number(&found, key) - p).abs() < 4.0 * (2.0 * p / 8e4).sqrt(),
                "{found}"
            );
        }
        assert_eq!(found["context"], 0);
        assert_eq!(
            found["bits_per_letter"],
            found["independent_bits_per_letter"]
        );
        assert!(
            fs::read_to_string(folder.path().join("c.html"))
                .unwrap()
                .contains("<svg")
        );
    }
}

/// The numbers in the table of a context.
fn table(file: &Path, context: &str) -> Vec<f64> {
    let text = fs::read_to_string(file).unwrap();
    let line = text
        .lines()
        .find(|line| line.contains(&format!("\"{context}\"")))
        .unwrap();
    line.split(['[', ']', ',', ' '])
        .filter_map(|cell| cell.parse().ok())
        .collect()
}

#[test]
fn a_channel_with_memory_is_recovered_with_its_context() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let truth = folder.join("truth.yaml");
    fs::copy(data("formats/channel-v1.yaml"), &truth).unwrap();
    record(
        folder,
        "sparse:1,4,dna",
        600,
        "--channel truth.yaml --reads 5",
    );
    let found = fit(folder, "").json();
    assert_eq!(found["context"], 2);
    assert!(
        number(&found, "bits_per_letter") < number(&found, "independent_bits_per_letter") - 0.03
    );
    let mut bursts = 0.0;
    for context in ["AC", "CG", "GT", "TA", "CA", "TG"] {
        let [found, truth] = [
            table(&folder.join("c.yaml"), context),
            table(&truth, context),
        ];
        for event in 0..3 {
            // Each context follows a match 17,000 times.
            let error = (2.0 * truth[event] / 17e3).sqrt();
            assert!(
                (found[event] - truth[event]).abs() < 4.0 * error,
                "{context}: {found:?}"
            );
        }
        // About 350 substitutions, of which 80% give one letter.
        let likeliest = (12..16).find(|&letter| truth[letter] == 0.8).unwrap();
        assert!(
            (found[likeliest] - 0.8).abs() < 0.12,
            "{context}: {found:?}"
        );
        bursts += found[11] / 6.0;
    }
    // An insertion follows another with a chance of 0.25, in about 1,300 cases.
    assert!((bursts - 0.25).abs() < 0.07, "{bursts}");
}

#[test]
fn every_format_gives_the_same_channel() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let [references, clusters] = record(folder, "sparse:1,4,dna", 20, "--p 0.02 --reads 3");
    let expected = fit(folder, "--context 0").json();
    let reads: Vec<&str> = clusters
        .lines()
        .filter(|line| !line.starts_with('='))
        .collect();
    let each = |lines: &[&str], record: &dyn Fn(usize, &str) -> String| -> String {
        lines
            .iter()
            .enumerate()
            .map(|(index, line)| record(index, line))
            .collect()
    };
    let references: Vec<&str> = references.lines().collect();
    let fasta = each(&references, &|index, line| {
        format!(">s{index} x\r\n{}\r\n{}\r\n", &line[..60], &line[60..])
    });
    fs::write(folder.join("refs"), gzip(fasta.as_bytes())).unwrap();
    for text in [
        format!("\u{feff}{}===\n", clusters.to_lowercase()),
        each(&reads, &|index, read| {
            format!(">s{}_{index}\n{read}\n", index / 3)
        }),
        each(&reads, &|index, read| {
            format!("@read{index}\n{read}\n+\n{}\n", "@".repeat(read.len()))
        }),
        each(&reads, &|index, read| format!(">s{index}\n{read}\n")),
        each(&reads, &|_, read| format!("{read}\n")),
    ] {
        fs::write(folder.join("reads"), gzip(text.as_bytes())).unwrap();
        assert_eq!(fit(folder, "--context 0").json(), expected, "{text}");
    }
}

#[test]
fn odd_reads_are_counted_and_mismatched_files_are_refused_by_cause() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let [references, clusters] = record(folder, "sparse:1,4,dna", 20, "--p 0.02 --reads 2");
    let with = |references: &str, reads: &str| {
        fs::write(folder.join("refs"), references).unwrap();
        fs::write(folder.join("reads"), reads).unwrap();
        fit(folder, "--context 1")
    };
    let first = references.lines().next().unwrap();
    let odd = format!("{clusters}=\n=\nNN{}\n{}\n", &first[2..], "ACCA".repeat(25));
    let found = with(&format!("{references}{first}\n{first}\n"), &odd).json();
    let counts = [
        "strands",
        "reads",
        "empty_clusters",
        "reads_with_n",
        "far_reads",
    ]
    .map(|key| number(&found, key));
    assert_eq!(counts, [22.0, 42.0, 1.0, 1.0, 1.0]);
    let kept = fs::read(folder.join("c.yaml")).unwrap();

    let backwards: String = references
        .lines()
        .rev()
        .map(|line| format!("{line}\n"))
        .collect();
    let complement = |sign| "TGCA".chars().nth("ACGT".find(sign).unwrap()).unwrap();
    let turned = |line: &str| {
        line.chars()
            .rev()
            .map(complement)
            .chain(['\n'])
            .collect::<String>()
    };
    let turned: String = references.lines().map(turned).collect();
    for (references, reads, causes) in [
        (
            &clusters[..],
            &references[..],
            &["refs, line 1", "references first"][..],
        ),
        (
            &references[101..],
            &clusters,
            &["20 clusters, but 19 references"],
        ),
        (
            &format!("{first}\n{}", &references[..1919]),
            &clusters,
            &["one place out of step"],
        ),
        (&backwards, &clusters, &["no more like their references"]),
        (&turned, &clusters, &["reverse complements"]),
        (
            &references,
            &turned,
            &["20 of the 20 reads resemble no reference"],
        ),
        (&references, "=\n0101\n", &["reads, line 2", "binary"]),
        (&references, "=\nACGT\nACQT\n", &["reads, line 3", "`Q`"]),
        (
            &references,
            "@a\nACGT\n+\nII",
            &["reads, line 4", "qualities"],
        ),
        ("ACGT\nANGT\n", &clusters, &["refs, line 2", "N"]),
        (&references, "", &["no reads"]),
        ("", &clusters, &["no references"]),
        (first, &format!("=\n{first}\n"), &["fewer than two strands"]),
    ] {
        with(references, reads).refused(causes);
    }
    assert_eq!(fs::read(folder.join("c.yaml")).unwrap(), kept);
    fs::write(folder.join("c.html"), "mine").unwrap();
    with(&references, &clusters).refused(&["c.html", "would be replaced"]);
    Run::new(folder, "fit refs reads --output refs", b"")
        .refused(&["both an input and the output"]);
}

#[test]
fn a_faulty_channel_file_is_refused_at_its_line() {
    let folder = tempfile::tempdir().unwrap();
    let sample = fs::read_to_string(data("formats/channel-v1.yaml")).unwrap();
    let with = |text: &str| {
        fs::write(folder.path().join("c.yaml"), text).unwrap();
        Run::new(folder.path(), "transmit --channel c.yaml", b"ACGT\n")
    };
    assert_eq!(with("pd: 0\n").text(), "ACGT\n");
    for (old, new, cause) in [
        ("version: 1", "version: 2", "newer tvbforge"),
        ("context: 2", "context: 3", "no table for AAA"),
        ("context: 2", "contxt: 2", "did you mean `context`"),
        ("\"GT\"", "\"GU\"", "no context"),
        ("\"TT\"", "\"GT\"", "given twice"),
        ("\"TT\"", "\"AA\"", "its own substitute"),
        ("\"CA\", [0.02", "\"CA\", [2", "out of range"),
        ("\"CA\", [0.02", "\"CA\", [.nan", "out of range"),
        (
            "[0.25, 0.25, 0.25, 0.25]",
            "[0.25, 0.25, 0.5]",
            "no distribution",
        ),
    ] {
        let line = sample[..sample.find(old).unwrap()].lines().count()
            + usize::from(!old.starts_with(['"', '[']));
        let refusal = with(&sample.replacen(old, new, 1));
        assert_mentions(&refusal.stderr, &[&format!("c.yaml, line {line}:")]);
        refusal.refused(&[cause]);
    }
    with("").refused(&["no channel"]);
}
