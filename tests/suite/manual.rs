//! The manual's links lead somewhere, and its commands run.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};

use crate::support::{data, shell};

/// Stands for the binary. It gives long runs a few seconds or no rounds. A threshold, which needs more, is only
/// checked, and nothing is submitted to a cluster.
const HURRIED: &str = r#"#!/bin/bash
arguments=()
while (($#)); do
    case $1 in
        --time) shift ;;
        --submit) ;;
        *) arguments+=("$1") ;;
    esac
    shift
done
case ${arguments[0]} in
    design) arguments+=(--rounds 0 --frames 10) ;;
    threshold) arguments+=(--dry-run) ;;
    search | largest | simulate | compare | limit | awgn) arguments+=(--time 2s) ;;
esac
exec PROGRAM "${arguments[@]}"
"#;

/// Programs of others, and the commands that run these tests.
const NOT_RUN: [&str; 6] = [
    "quicksimulation",
    "cargo test",
    "cargo bench",
    "pip ",
    "maturin ",
    "python ",
];

fn project() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn pages() -> Vec<PathBuf> {
    let files = fs::read_dir(project().join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let mut pages = Vec::from_iter(files.filter(|file| file.extension() == Some("md".as_ref())));
    pages.push(project().join("README.md"));
    pages.sort();
    pages
}

/// A folder with the files that the manual takes its reader to have.
fn desk() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    for name in ["searches", "tests", "README.md"] {
        symlink(project().join(name), at(name)).unwrap();
    }
    for (name, source) in [
        (
            "best.yaml",
            project().join("codebooks/published/briffa-7-8-4.yaml"),
        ),
        (
            "night.yaml",
            project().join("searches/overnight-10-256.yaml"),
        ),
        ("paper.pdf", data("matrices/h.npz")),
        ("h.npz", data("matrices/h.npz")),
        ("barcodes.fasta", data("formats/dna-v1.fasta")),
    ] {
        fs::copy(source, at(name)).unwrap();
    }
    fs::write(
        at("SampleSheet.csv"),
        "[Data]\nSample_ID,index,index2\na,ACGTAC,GGTTAA\nb,TGCATG,CCATGA\n",
    )
    .unwrap();
    fs::create_dir(at("bin")).unwrap();
    fs::write(
        at("bin/tvbforge"),
        HURRIED.replace("PROGRAM", env!("CARGO_BIN_EXE_tvbforge")),
    )
    .unwrap();
    fs::set_permissions(at("bin/tvbforge"), fs::Permissions::from_mode(0o755)).unwrap();
    folder
}

#[test]
#[ignore = "takes a few minutes, and needs GNU parallel"]
fn every_command_runs() {
    let mut commands = 0;
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let blocks = text
            .split("```sh\n")
            .skip(1)
            .map(|rest| rest.split("```").next().unwrap());
        let lines = blocks
            .flat_map(str::lines)
            .filter(|line| !NOT_RUN.iter().any(|start| line.starts_with(start)));
        let script = Vec::from_iter(lines)
            .join("\n")
            .replace("cargo run --release --", "tvbforge");
        // What goes to the background is waited for, so that its failure counts.
        let script = script.replace(" &\n", "\n");
        commands += script.matches("tvbforge ").count();
        shell(desk().path(), &format!("PATH=$PWD/bin:$PATH\n{script}"));
    }
    assert!(commands > 60, "{commands}");
}

#[test]
fn every_link_leads_to_a_page_and_a_heading() {
    let anchor = |heading: &str| {
        let kept = heading
            .trim()
            .chars()
            .filter(|&sign| sign.is_alphanumeric() || " -".contains(sign));
        String::from_iter(kept).to_lowercase().replace(' ', "-")
    };
    let mut links = 0;
    for page in pages() {
        for rest in fs::read_to_string(&page).unwrap().split("](").skip(1) {
            let link = rest.split(')').next().unwrap();
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                page.clone()
            } else {
                page.with_file_name(file)
            };
            let text = fs::read_to_string(target).unwrap_or_else(|_| panic!("{page:?}: {link}"));
            let mut headings = text.lines().filter_map(|line| line.strip_prefix('#'));
            let is_there = heading.is_empty()
                || headings.any(|line| anchor(line.trim_start_matches('#')) == heading);
            assert!(is_there, "{page:?}: {link}");
            links += 1;
        }
    }
    assert!(links > 100);
}
