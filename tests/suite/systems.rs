//! Systems by name.

use std::fs;

use serde_json::json;

use crate::support::{Run, run};

#[test]
fn each_system_has_the_length_and_rate_that_its_paper_prints() {
    for (name, bits, rate) in [
        ("dm-a", 2500, 0.40),
        ("dm-b", 3000, 0.33),
        ("dm-c", 4662, 0.21),
        ("dm-d", 4995, 0.71),
        ("dm-e", 4000, 0.50),
        ("dm-f", 4002, 0.50),
        ("dm-g", 4662, 0.21),
        ("dm-h", 4662, 0.21),
        ("dm-i", 6000, 0.05),
        ("N1a", 4995, 0.71),
        ("N1b", 4990, 0.71),
        ("N2a", 6000, 0.05),
        ("N2b", 6000, 0.05),
        ("N3", 3996, 0.50),
        ("N4", 4662, 0.21),
        ("N5", 5985, 0.10),
    ] {
        let point =
            run(&format!("simulate {name} --p 0.001 --frames 1 --json"), b"").json()["points"][0]
                .clone();
        let number = |key: &str| point[key].as_f64().unwrap();
        assert_eq!(
            (number("n") * number("symbols"), number("fer")),
            (f64::from(bits), 0.0),
            "{name}"
        );
        assert!((number("code_rate") - rate).abs() < 0.005, "{name}");
        assert_eq!(
            point["decoder"],
            if name.starts_with("dm") {
                "bit-level"
            } else {
                "fast"
            }
        );
    }
}

#[test]
fn the_symbol_level_decoder_beats_the_bit_level_one_on_code_d() {
    let compared = run("compare dm-d n1a --p 0.0065 --frames 30 --json", b"").json();
    assert_eq!(
        [
            &compared["points"][1]["measure"],
            &compared["points"][1]["verdict"]
        ],
        ["fer", "better"]
    );
    let replaced = run(
        "compare dm-d n1a --p 0.0065 --frames 3 --decoder fast --json",
        b"",
    )
    .json();
    assert_eq!(replaced["points"][0]["rate"], replaced["points"][1]["rate"]);
}

#[test]
fn a_system_travels_in_a_codebook_and_into_a_search() {
    let exported = run("export dm-h --format yaml", b"").bytes();
    assert_eq!(
        run("inspect - --json", &exported).json()["system"],
        json!({ "outer": "ldpc:666,333", "decoder": "bit-level" })
    );
    run(
        "inspect -",
        b"constituents: [[0, 1]]\nsystem: {outer: a.alist}",
    )
    .refused(&["line 2", "recipe"]);

    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("search.yaml"),
        "system: dm-h\np: 0.01\nframes: 2\nstream: false",
    )
    .unwrap();
    let points = Run::new(folder.path(), "search search.yaml --json", b"").json()["points"].clone();
    let row = |index: usize| {
        json!([
            points[index]["code"],
            points[index]["outer"],
            points[index]["decoder"]
        ])
    };
    assert_eq!(row(1), json!(["dm-h", null, "bit-level"]));
    assert_eq!(
        row(2),
        json!(["tvb-7-8-1", "LDPC (666,333) over GF(8)", "fast"])
    );
}
