//! Files written by other tools, from the folder that `TVBFORGE_OUTSIDE_FILES` names.

use std::path::PathBuf;

use tvbforge::code::{Sequence, TvbCode};
use tvbforge::formats::{Codebook, alist};
use tvbforge::outer::LdpcCode;
use tvbforge::simulate::{Simulation, System};

use crate::error_rates::assert_agrees;
use crate::matrix_files::{expanded, sparse, table};
use crate::support::{Run, assert_mentions, run, symmetric};

fn path(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("TVBFORGE_OUTSIDE_FILES").expect("set TVBFORGE_OUTSIDE_FILES"))
        .join(name)
}

fn code(name: &str) -> TvbCode {
    Codebook::load(path(name).to_str().unwrap())
        .unwrap()
        .value
        .code()
        .clone()
}

const SEC: &str = "simcommsys/qids-gf2-tvb_modvec6_8_16_3-uncoded-gf16-50.txt";

#[test]
#[ignore = "needs the outside files"]
fn every_binary_codebook_loads() {
    for (name, size, watermark) in [
        (
            "simcommsys/qids-bool-tvb_4_8_b1-iter1-uncoded-gf16-750.txt",
            "(8,16,1)",
            true,
        ),
        (
            "simcommsys/qids-bool-tvb_4_8_h-uncoded-gf16-50.txt",
            "(8,16,1)",
            true,
        ),
        (SEC, "(8,16,6)", false),
        (
            "simcommsys/stream-qids-bool-tvb_modvec6_4_8_ld3-lookahead10-uncoded-gf16-5-float.txt",
            "(8,16,6)",
            false,
        ),
        (
            "codes/cpro1_result-12-2-36-seed1000.txt",
            "(12,36,1)",
            false,
        ),
        (
            "codes/cpro1_result-16-2-208-seed49008.txt",
            "(16,208,1)",
            false,
        ),
    ] {
        let code = code(name);
        assert_eq!(
            (code.to_string().as_str(), code.watermark()),
            (size, &watermark.into()),
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs the outside files"]
fn every_matrix_loads() {
    let matrix = |name: &str| {
        alist::Reader::new()
            .load(&path(&format!("alist/{name}")))
            .unwrap()
            .value
    };
    for (name, length, checks) in [
        ("bin_96x48_tabs.alist", 96, 48),
        ("bin_6x3_comments.alist", 6, 3),
        ("bin_273x82_padded.alist", 273, 82),
    ] {
        let code = LdpcCode::new(matrix(name)).unwrap();
        assert_eq!(
            (code.length(), code.matrix().rows().len()),
            (length, checks)
        );
        assert!(
            code.matrix()
                .accepts(&code.encode(&vec![1; code.dimension()]).unwrap())
        );
    }
    let exponents = matrix("gf64_16x8_kaiserslautern_exp.alist");
    assert_eq!((exponents.field().size(), exponents.length()), (64, 16));
    assert_eq!(matrix("gf64_16x8_labsticc_rows_only.txt"), exponents);
    assert_eq!(matrix("gf64_16x8_labsticc_0based.txt"), exponents);
}

#[test]
#[ignore = "needs the outside files"]
fn quasi_cyclic_and_dense_matrices_match_their_plain_expansions() {
    let load = |name: &str| alist::Reader::new().load(&path(name)).unwrap();
    let text = |name: &str| std::fs::read_to_string(path(name)).unwrap();

    let name = "matrices/dense_96x48.txt";
    assert_eq!(load(name).value, sparse(&table(&text(name)), 2));
    assert_eq!((load(name).value.length(), load(name).notes.len()), (96, 0));

    let name = "matrices/AR4JA_4096_8192.qc";
    let ar4ja = load(name);
    assert_eq!(
        ar4ja.value,
        sparse(&expanded(&table(&text(name))[1..=12], 512), 2)
    );
    assert_mentions(
        &ar4ja.notes.concat(),
        &["puncturing", "not applied", "2048 symbols"],
    );
    assert_eq!(
        LdpcCode::new(ar4ja.value).unwrap().to_string(),
        "LDPC (10240,4096) over GF(2)"
    );
}

#[test]
#[ignore = "needs the outside files"]
fn the_sec_code_gives_its_reference_error_rates() {
    let code = code(SEC);
    assert_eq!(code.sequence(), &Sequence::Cyclic);
    for (symbols, p, frames, ser, share, rate) in [
        (100, 0.02, 10_000, 2.31e-2, 0.01, 0.4885),
        (500, 0.07, 1000, 0.291, 0.005, 0.3351),
    ] {
        let counts = Simulation::new(1)
            .frames(frames)
            .run(&System::new(code.clone(), symbols).unwrap(), symmetric(p))
            .unwrap();
        assert_agrees(counts.ser(), ser, ser * share);
        assert_agrees(
            counts.rate(),
            rate,
            5e-5 + (counts.rate().high - counts.rate().low) / 2.0,
        );
    }
}

#[test]
#[ignore = "needs the outside files"]
fn inspect_confirms_the_distances_that_lists_state() {
    let inspect = |name: &str| {
        run(
            "inspect - --json",
            &std::fs::read(path(&format!("codes/{name}"))).unwrap(),
        )
        .json()
    };
    for name in [
        "cpro1_result-12-2-36-seed1000.txt",
        "cpro1_result-16-2-208-seed49008.txt",
    ] {
        assert_eq!(inspect(name)["constituents"][0]["deletions"], 2);
    }
    let sections = inspect("edittag-4nt-to-6nt.txt")["sections"].clone();
    let found = |section: &serde_json::Value| {
        format!(
            "{}nt ed{}",
            section["n"], section["constituents"][0]["min_distance"]
        )
    };
    assert_eq!(
        sections
            .as_array()
            .unwrap()
            .iter()
            .map(found)
            .collect::<Vec<_>>(),
        ["4nt ed3", "5nt ed3", "5nt ed4", "6nt ed3"]
    );
}

/// The channel is fitted to the first half of the real strands, and decodes the second.
#[test]
#[ignore = "needs the outside files"]
fn real_strands_that_the_fit_did_not_see_are_recovered() {
    let read = |name: &str| std::fs::read_to_string(path(name)).unwrap();
    let references = read("reads/nanopore-references.txt");
    let references: Vec<&str> = references.lines().collect();
    let mut clusters: Vec<String> = Vec::new();
    for line in read("reads/nanopore-clusters.txt").lines() {
        if line.starts_with('=') {
            clusters.push(String::new());
        }
        *clusters.last_mut().unwrap() += &format!("{line}\n");
    }
    let half = references.len() / 2;
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: String| std::fs::write(folder.path().join(name), text).unwrap();
    write("refs", references[..half].join("\n"));
    write("reads", clusters[..half].concat());
    write("letters.txt", "A\nC\nG\nT\n".to_owned());
    let fit = Run::new(folder.path(), "fit refs reads --output c.yaml --json", b"").json();
    assert!(fit["bits_per_letter"].as_f64().unwrap() < 0.37, "{fit}");
    for (reads, expected) in [(4, 0.727), (6, 0.896), (10, 0.963)] {
        let line =
            format!("decode letters.txt --symbols 110 --channel c.yaml --clusters --reads {reads}");
        let decoded = Run::new(folder.path(), &line, clusters[half..].concat().as_bytes()).text();
        let letter = |symbol: &str| char::from(b"ACGT"[symbol.parse::<usize>().unwrap()]);
        let strands = decoded
            .lines()
            .map(|line| line.split(' ').map(letter).collect::<String>());
        let right = strands
            .zip(&references[half..])
            .filter(|(found, sent)| found == *sent)
            .count();
        // A prototype's shares on other strands, less three standard errors.
        let least = expected - 3.0 * (expected * (1.0 - expected) / half as f64).sqrt();
        assert!(
            right as f64 > least * half as f64,
            "{reads} reads: {right} of {half}"
        );
    }
}
