//! Limits, irregular and spread outer codes, and whole designs.

use std::fs;
use std::path::Path;

use serde_json::Value;
use tvbforge::channel::Channel;
use tvbforge::code::{Alphabet, TvbCode};
use tvbforge::outer::{Entry, Field, LdpcCode, ParityCheck, Recipe};
use tvbforge::simulate::{Measure, Simulation, System, Verdict};

use crate::support::{Run, assert_mentions, builtin, data, run, symmetric};

fn number(value: &Value, key: &str) -> f64 {
    value[key].as_f64().unwrap()
}

fn ldpc(recipe: &str) -> LdpcCode {
    recipe.parse::<Recipe>().unwrap().build().unwrap()
}

#[test]
fn limits_agree_with_the_reference() {
    const BLOCKS: f64 = 100.0;
    let found = run(
        "limit --p 0.018,0.052,0.135,0.28 --blocks 100 --length 5000 --fer 0.01 --json",
        b"",
    )
    .json();
    // The rate and the spread between 60 blocks of 5,000 bits, from an exact recursion over whole blocks.
    let reference = [
        (0.771, 0.014),
        (0.525, 0.012),
        (0.228, 0.009),
        (0.069, 0.005),
    ];
    for (index, (rate, spread)) in reference.into_iter().enumerate() {
        let point = &found["points"][index];
        let error = spread * (1.0 / 60.0 + 1.0 / BLOCKS).sqrt();
        let own = number(point, "information_rate");
        assert!((own - rate).abs() < 4.0 * error, "{point}");
        let own_spread = (own - number(point, "finite_rate")) / 2.326;
        assert!(
            (own_spread - spread).abs() < 4.0 * error / 2f64.sqrt(),
            "{point}"
        );
    }
}

#[test]
fn without_drift_the_limit_is_that_of_the_symmetric_channel() {
    let ps: f64 = 0.1;
    let entropy = -ps * ps.log2() - (1.0 - ps) * (1.0 - ps).log2();
    for (alphabet, others) in [(Alphabet::Binary, 1f64), (Alphabet::Dna, 3.0)] {
        let channel = Channel::new(0.0, 0.0, ps).unwrap();
        let limit = Simulation::new(1)
            .frames(200)
            .limit(channel, alphabet)
            .unwrap();
        let capacity = (others + 1.0).log2() - entropy - ps * others.log2();
        let dispersion = ps * (1.0 - ps) * ((1.0 - ps) * others / ps).log2().powi(2);
        assert!((limit.rate().value - capacity).abs() < 4.0 * (dispersion / 1e6).sqrt());
        assert!((limit.dispersion() / dispersion - 1.0).abs() < 4.0 * (2f64 / 200.0).sqrt());
    }
}

#[test]
fn the_shards_of_a_limit_add_up_to_the_whole() {
    let folder = tempfile::tempdir().unwrap();
    let run = |line: &str| Run::new(folder.path(), line, b"").json();
    let line = "limit --p 0.02 --blocks 10 --json";
    run(&format!("{line} --out parts --shard 1/2"));
    run(&format!("{line} --out parts --shard 2/2"));
    let rate = |found: Value| number(&found["points"][0], "information_rate");
    assert!((rate(run("merge parts --out parts --json")) - rate(run(line))).abs() < 1e-12);
}

/// The sets of `size` columns that hold a codeword, counted by brute force.
fn dependent_sets(code: &LdpcCode, size: u32) -> usize {
    let columns = code.matrix().columns();
    let is_dependent = |set: &u32| {
        let chosen = (0..columns.len()).filter(|index| set >> index & 1 == 1);
        // As the rows of a matrix, dependent columns are dependent rows.
        let rows: Vec<Vec<Entry>> = chosen.map(|index| columns[index].clone()).collect();
        let matrix = ParityCheck::new(code.field(), code.matrix().rows().len(), rows).unwrap();
        LdpcCode::new(matrix).unwrap().dependent_rows() > 0
    };
    let sets = (0..1u32 << columns.len()).filter(|set| set.count_ones() == size);
    sets.filter(is_dependent).count()
}

#[test]
fn a_profile_leaves_no_codeword_on_short_cycles() {
    let count = |weights: &str| -> usize {
        let of_seed = |seed| {
            dependent_sets(
                &ldpc(&format!("ldpc:14,8,field=8,{weights},seed={seed}")),
                3,
            )
        };
        (0..10).map(of_seed).sum()
    };
    assert!(count("weight=2") > 5);
    assert_eq!(count("profile=2"), 0);
}

#[test]
fn a_profile_names_one_matrix_with_its_weights() {
    let text = "ldpc:100,50,field=16,profile=2:80/3:15/8:5,seed=3";
    let recipe: Recipe = text.parse().unwrap();
    assert_eq!(
        (recipe.to_string(), recipe.field()),
        (text.to_owned(), Field::new(16).ok())
    );
    let code = recipe.build().unwrap();
    let columns = code.matrix().columns();
    let count = |weight| {
        columns
            .iter()
            .filter(|column| column.len() == weight)
            .count()
    };
    assert_eq!([2, 3, 8].map(count), [80, 15, 5]);
    let alist = tvbforge::formats::alist::write(code.matrix());
    assert_eq!(crc32fast::hash(alist.as_bytes()), 0x4ffc6121);
    for faulty in ["ldpc:10,8,profile=3", "ldpc:100,50,weight=2,profile=2"] {
        assert!(faulty.parse::<Recipe>().is_err());
    }
}

#[test]
fn a_larger_field_is_spread_over_small_words_and_gains() {
    let system = |recipe| {
        let system = System::concatenated(builtin("found-7-4-32-stream"), ldpc(recipe));
        system.unwrap().with_passes(10).unwrap()
    };
    let systems = [
        system("ldpc:400,140,field=4,weight=3"),
        system("ldpc:200,70,field=16,profile=2"),
    ];
    assert_eq!(
        (systems[1].frame_length(), systems[1].code_rate()),
        (2800, 0.1)
    );
    let found = Simulation::new(1)
        .frames(60)
        .compare(&systems, symmetric(0.195))
        .unwrap();
    assert_eq!(found.verdict(1, Measure::Fer), Verdict::Better);
    assert!(
        System::concatenated(TvbCode::sparse(7, 8).unwrap(), ldpc("ldpc:20,10,field=16")).is_err()
    );
}

const SMALL: &str = "design --pd 0.04 --alphabet dna --length 150 --rate 1.2";

fn design(folder: &Path, line: &str) -> Value {
    Run::new(folder, &format!("{line} --json"), b"").json()
}

#[test]
#[ignore = "takes about a minute"]
fn a_design_beats_a_watermark_system_and_its_file_brings_its_outer_code() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(
        folder.join("d.yaml"),
        "version: 1\npd: 0.05\nlength: 400\nrate: 0.5\nrounds: 1\nframes: 300\n",
    )
    .unwrap();
    let found = design(folder, "design d.yaml --out first");
    assert!(number(&found, "code_rate") >= 0.5 && number(&found, "length") <= 400.0);
    assert!(found["candidates"].as_array().unwrap().len() > 1);
    assert_eq!(design(folder, "design d.yaml --out first"), found);
    fs::rename(folder.join("first"), folder.join("moved")).unwrap();
    let point = |line: &str| {
        design(folder, &format!("simulate {line} --pd 0.05 --frames 300"))["points"][0].clone()
    };
    let again = point("moved/best.yaml");
    assert_eq!(
        (&again["fer"], &again["code_rate"]),
        (&found["fer"], &found["code_rate"])
    );
    let plain = point("sparse:6,16 --outer ldpc:66,50 --passes 10");
    assert!(
        number(&found, "fer_high") < number(&plain, "fer_low"),
        "{found} {plain}"
    );
}

#[test]
fn a_design_out_of_time_still_gives_a_system_and_its_shards_merge() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    for shard in ["1/2", "2/2"] {
        let run = Run::new(
            folder,
            &format!("{SMALL} --rounds 0 --frames 20 --out out --shard {shard}"),
            b"",
        );
        assert_mentions(&run.stderr, &["this system is a guess"]);
    }
    let merged = design(folder, "merge out --out out");
    assert!(number(&merged, "code_rate") >= 1.2 && merged["frames"] == 20);
}

#[test]
fn a_version_1_design_goes_on_from_its_checkpoint() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    for (sample, name) in [
        ("design-v1.yaml", "d.yaml"),
        ("checkpoint-v1-design.json", "checkpoint.json"),
    ] {
        fs::copy(data(&format!("formats/{sample}")), folder.join(name)).unwrap();
    }
    let found = design(folder, "design d.yaml --frames 400 --out .");
    assert_eq!(found["outer"], "ldpc:50,30,field=32,profile=2:95/3:5");
    assert_eq!(found["candidates"][0]["frames"], 5600);
    assert_eq!(found["frames"], 400);
}

#[test]
fn a_lower_frame_error_rate_is_met_at_a_lower_rate() {
    let rate_at = |fer: f64| {
        let folder = tempfile::tempdir().unwrap();
        let line = format!("design --p 0.02 --length 300 --fer {fer} --rounds 0 --frames 600");
        let found = design(folder.path(), &line);
        assert!(number(&found, "fer_low") < fer, "{found}");
        assert!(number(&found, "fer_high") > fer / 5.0, "{found}");
        number(&found, "code_rate")
    };
    assert!(rate_at(0.05) < rate_at(0.5));
}

#[test]
fn a_stream_design_is_measured_as_a_stream() {
    let folder = tempfile::tempdir().unwrap();
    let line = format!("{SMALL} --stream --rounds 0 --frames 100");
    let found = design(folder.path(), &line);
    assert_eq!(found["points"][0]["stage"], "outer-stream");
    let line = "simulate results/design-150/best.yaml --pd 0.04 --stream --frames 100";
    assert_eq!(
        design(folder.path(), line)["points"][0]["fer"],
        found["fer"]
    );
}

#[test]
fn what_cannot_be_designed_is_refused_at_once() {
    for (line, cause) in [
        (
            "--p 0.052 --length 1000 --rate 0.6",
            "information rate is 0.52",
        ),
        ("--p 0.05 --length 1000", "either a rate or"),
        ("--p 0.05 --length 1000 --fer 2", "out of range"),
        ("--p 0.05 --rate 0.3", "length is not given"),
        ("--p 0.05 --length 8 --rate 0.3", "longer frame"),
        ("--p 0 --length 1000 --rate 0.3", "needs no code"),
    ] {
        run(&format!("design {line}"), b"").refused(&[cause]);
    }
}
