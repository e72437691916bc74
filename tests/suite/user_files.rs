//! No command destroys a file that the user did not name as its output.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use crate::support::{Run, assert_mentions};

const CODE: &str = "000\n111\n";
const SWEEP: &str = "simulate sparse:5,4 --p 0.1 --frames 4";

fn read(folder: &Path, name: &str) -> String {
    fs::read_to_string(folder.join(name)).unwrap()
}

fn write(folder: &Path, name: &str, text: &str) {
    fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
    fs::write(folder.join(name), text).unwrap();
}

/// Runs a shell script in which `$0` is the program.
#[cfg(unix)]
fn shell(folder: &Path, script: &str) -> Output {
    Command::new("sh")
        .args(["-c", script, env!("CARGO_BIN_EXE_tvbforge")])
        .current_dir(folder)
        .output()
        .unwrap()
}

#[test]
fn a_report_replaces_only_its_own_side_files() {
    for (name, text) in [("a.csv", CODE), ("a-framed-ser.svg", "<svg>mine</svg>")] {
        let folder = tempfile::tempdir().unwrap();
        let folder = folder.path();
        write(folder, name, text);
        Run::new(folder, &format!("{SWEEP} --report a.html"), b"")
            .refused(&[name, "did not write it"]);
        assert_eq!(read(folder, name), text);
        assert_eq!(fs::read_dir(folder).unwrap().count(), 1);

        for seed in [1, 2] {
            Run::new(
                folder,
                &format!("{SWEEP} --seed {seed} --report b.html"),
                b"",
            )
            .bytes();
            assert_mentions(&read(folder, "b.csv"), &[&format!(",0.4,{seed},0.1,")]);
        }
        Run::new(folder, &format!("{SWEEP} --report c.csv"), b"").refused(&["name of the CSV"]);
    }
}

#[test]
fn a_results_folder_keeps_what_was_in_it() {
    let search = "search --n 5 --q 4 --frames 2 --out out";
    for (name, line) in [
        ("out/export/best.csv", search),
        ("out/plots/framed-ser.svg", search),
        (
            "out/slurm/submit.sh",
            &format!("slurm --shards 2 -- {search}"),
        ),
    ] {
        let folder = tempfile::tempdir().unwrap();
        write(folder.path(), name, "mine");
        Run::new(folder.path(), line, b"").refused(&[name.rsplit('/').next().unwrap()]);
        assert_eq!(read(folder.path(), name), "mine");
    }
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), "out/.partial-notes.txt", "mine");
    Run::new(folder.path(), search, b"").bytes();
    assert_eq!(read(folder.path(), "out/.partial-notes.txt"), "mine");
}

#[test]
fn each_shard_has_its_own_report() {
    let folder = tempfile::tempdir().unwrap();
    for shard in ["1/2", "2/2", "2/2"] {
        Run::new(
            folder.path(),
            &format!("{SWEEP} --out out --shard {shard} --report r.html"),
            b"",
        )
        .bytes();
    }
    assert_ne!(
        read(folder.path(), "r-shard-1-of-2.csv"),
        read(folder.path(), "r-shard-2-of-2.csv")
    );
    assert_mentions(&read(folder.path(), "r-shard-1-of-2.html"), &["<svg"]);
}

#[test]
#[cfg(unix)]
fn an_input_is_never_the_output() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    write(folder, "a.txt", CODE);
    write(folder, "message", "0 1");
    std::os::unix::fs::symlink("a.txt", folder.join("soft")).unwrap();
    fs::hard_link(folder.join("a.txt"), folder.join("hard")).unwrap();
    for line in [
        "transmit --p 0.1 --input a.txt --output a.txt",
        "transmit --p 0.1 --input a.txt --output soft",
        "transmit --p 0.1 --input hard --output ./a.txt",
        "transmit --p 0.1 --output a.txt < a.txt",
        "transmit --p 0.1 --input a.txt >> a.txt",
        "encode sparse:5,4 --bytes --input a.txt --output soft",
        "encode a.txt --input message --output a.txt",
        "decode sparse:3,2 --symbols 1 --p 0.1 --input a.txt --output hard",
        "export a.txt --format latex --output a.txt",
        "simulate a.txt --p 0.1 --frames 1 --report soft",
    ] {
        let output = shell(folder, &format!("\"$0\" {line}"));
        assert_eq!(output.status.code(), Some(2), "{line}");
        assert_mentions(
            &String::from_utf8_lossy(&output.stderr),
            &["both an input and the output"],
        );
        assert_eq!(read(folder, "a.txt"), CODE);
    }
    // The native format holds everything, so it can be changed in place.
    Run::new(folder, "export a.txt --output a.yaml", b"").bytes();
    Run::new(folder, "export a.yaml --seed 5 --output a.yaml", b"").bytes();
    assert_mentions(&read(folder, "a.yaml"), &["seed: 5"]);
}

#[test]
#[cfg(unix)]
fn a_descriptor_is_appended_to() {
    let folder = tempfile::tempdir().unwrap();
    let export = "\"$0\" export sparse:1,2 --format text --output";
    let script = format!(
        "echo before > log; {export} /dev/stdout >> log; {export} /dev/fd/3 3>> log; \
         {{ {export} /dev/stdout; echo after; }} > other"
    );
    assert!(shell(folder.path(), &script).status.success());
    assert_eq!(read(folder.path(), "log"), "before\n0\n1\n0\n1\n");
    assert_eq!(read(folder.path(), "other"), "0\n1\nafter\n");
}

#[test]
#[cfg(unix)]
fn a_replaced_file_keeps_its_mode_and_its_link() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    symlink("private.txt", folder.join("link.txt")).unwrap();
    Run::new(folder, "export sparse:1,2 --output link.txt", b"").bytes();
    fs::set_permissions(
        folder.join("private.txt"),
        fs::Permissions::from_mode(0o700),
    )
    .unwrap();
    Run::new(folder, "export sparse:2,2 --output link.txt", b"").bytes();
    assert_eq!(read(folder, "private.txt"), "00\n01\n");
    assert_eq!(
        folder
            .join("private.txt")
            .metadata()
            .unwrap()
            .permissions()
            .mode()
            & 0o777,
        0o700
    );
}
