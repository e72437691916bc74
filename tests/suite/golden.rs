//! What every subcommand prints and writes on fixed seeds.
//!
//! Each file in `tests/golden/` is a transcript. A line `$ ARGUMENTS` is a command, which may end in
//! `< FILE`, `<<< TEXT` or `> FILE`, and all up to the next one is what came of it. The commands of one
//! file share a folder. `TVBFORGE_BLESS=1 cargo test golden` writes the transcripts anew.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use crate::support::Run;

/// Longer files stand in a transcript as their checksum.
const SHOWN_BYTES: usize = 2500;

/// Single-precision sums differ in their last digits from one processor to another.
const ROUNDING: f64 = 1e-5;

type Files = BTreeMap<PathBuf, String>;

fn transcript(commands: &[&str]) -> String {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path().canonicalize().unwrap();
    let mut transcript = String::new();
    let mut before = Files::new();
    for command in commands {
        writeln!(transcript, "$ {command}").unwrap();
        transcript += &outcome(&folder, command);
        let mut after = Files::new();
        read_files(&folder, &folder, &mut after);
        for (path, text) in after
            .iter()
            .filter(|(path, text)| before.get(*path) != Some(text))
        {
            // The numbers of a CSV are compared within their rounding, which a checksum cannot do.
            let is_long = text.len() > SHOWN_BYTES && path.extension() != Some("csv".as_ref());
            if is_long || text.contains('\0') {
                writeln!(
                    transcript,
                    "[file {}: {:08x}]",
                    path.display(),
                    crc32fast::hash(text.as_bytes())
                )
                .unwrap();
            } else {
                write!(transcript, "[file {}]\n{text}", path.display()).unwrap();
            }
        }
        before = after;
    }
    transcript
}

fn outcome(folder: &Path, command: &str) -> String {
    let (command, output) = command.split_once(" > ").unwrap_or((command, ""));
    let (command, input) = match (command.split_once(" <<< "), command.split_once(" < ")) {
        (Some((command, text)), _) => (command, text.replace("\\n", "\n").into_bytes()),
        (None, Some((command, file))) => (command, fs::read(folder.join(file)).unwrap()),
        (None, None) => (command, Vec::new()),
    };
    if command == "cat" {
        fs::write(folder.join(output), input).unwrap();
        return String::new();
    }
    let run = Run::new(folder, &format!("--quiet {command}"), &input);
    let mut text = String::new();
    if output.is_empty() {
        text += &String::from_utf8_lossy(&run.stdout);
    } else {
        fs::write(folder.join(output), &run.stdout).unwrap();
    }
    if !run.stderr.is_empty() {
        write!(text, "[stderr]\n{}", run.stderr).unwrap();
    }
    if run.status != 0 {
        writeln!(text, "[status {}]", run.status).unwrap();
    }
    masked(&text, folder)
}

fn read_files(root: &Path, folder: &Path, files: &mut Files) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        if path.is_dir() {
            read_files(root, &path, files);
        } else if !name.starts_with("checkpoint") && name != ".lock" {
            let text = String::from_utf8_lossy(&fs::read(&path).unwrap()).into_owned();
            files.insert(
                path.strip_prefix(root).unwrap().to_owned(),
                masked(&text, root),
            );
        }
    }
}

/// `text` without what depends on the clock or the machine.
fn masked(text: &str, folder: &Path) -> String {
    let mut text = text
        .replace(env!("CARGO_BIN_EXE_tvbforge"), "PROGRAM")
        .replace(folder.to_str().unwrap(), "FOLDER");
    if let (Some(from), Some(to)) = (
        text.find("<summary>The search</summary>"),
        text.find("<summary>Shortlist</summary>"),
    ) {
        text.replace_range(from..to, "");
    }
    // The last digits of a figure's data depend on the processor. `figures.rs` holds them to the CSV.
    if text.starts_with("% A figure") {
        return format!("{} lines of pgfplots\n", text.lines().count());
    }
    let timed_keys = [
        "\"seconds\"",
        "\"saved\"",
        "\"improved\"",
        "\"seconds_left\"",
        "\"fraction\"",
        "\"detail\"",
    ];
    let mut masked = String::new();
    for line in text.lines() {
        let timed =
            timed_keys
                .iter()
                .chain(&["time used", "saved ", "last improvement", "note: resuming"]);
        if let Some(start) = timed
            .into_iter()
            .find(|start| line.trim_start().starts_with(*start))
        {
            writeln!(masked, "{} ...", start.trim()).unwrap();
            continue;
        }
        let mut words: Vec<&str> = line.split(' ').collect();
        for place in 1..words.len() {
            if words[place].split(|c: char| !c.is_alphabetic()).next() == Some("s")
                && words[place - 1].parse::<f64>().is_ok()
            {
                words[place - 1] = "...";
            }
        }
        writeln!(masked, "{}", words.join(" ")).unwrap();
    }
    masked
}

fn lines_agree(found: &str, expected: &str) -> bool {
    let agree = |(a, b): (&str, &str)| match (a.parse::<f64>(), b.parse::<f64>()) {
        (Ok(x), Ok(y)) if a.contains('.') && b.contains('.') => (x - y).abs() <= ROUNDING * y.abs(),
        _ => a == b,
    };
    let found: Vec<&str> = found.split([' ', ',']).collect();
    let expected: Vec<&str> = expected.split([' ', ',']).collect();
    found.len() == expected.len() && found.into_iter().zip(expected).all(agree)
}

fn check(name: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/golden/{name}.txt"));
    let expected = fs::read_to_string(&path).unwrap();
    let commands: Vec<&str> = expected
        .lines()
        .filter_map(|line| line.strip_prefix("$ "))
        .collect();
    assert!(!commands.is_empty());
    let found = transcript(&commands);
    if std::env::var_os("TVBFORGE_BLESS").is_some() {
        return fs::write(path, found).unwrap();
    }
    for (number, (found, expected)) in (1..).zip(found.lines().zip(expected.lines())) {
        assert!(
            lines_agree(found, expected),
            "{name}.txt, line {number}:\n   found {found}\nexpected {expected}"
        );
    }
    assert_eq!(
        found.lines().count(),
        expected.lines().count(),
        "{name}.txt"
    );
}

macro_rules! transcripts {
    ($($name:ident),*) => {$(
        #[test]
        #[cfg_attr(not(all(target_os = "linux", target_arch = "x86_64")), ignore = "recorded on x86-64 Linux")]
        fn $name() {
            check(stringify!($name));
        }
    )*};
}

transcripts!(
    codebooks, largest, measuring, pipes, refusals, search, shards, thresholds
);
