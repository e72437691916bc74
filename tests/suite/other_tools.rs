//! Our exports in the tools that they are for. `.ci/run` installs those, and runs these tests.

use std::fs;
use std::process::Command;

use tvbforge::formats::{Codebook, Export, Format, Import};

use crate::support::{assert_mentions, builtin, table_1};

const NAME: &str = r#"it's "x" */ /* 100% <script>\n ??/ $_^&#{~} é 符"#;

/// Runs a shell script beside the export and `source`, and returns what it printed.
fn run_on(book: &Codebook, format: Format, source: &str, script: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder
            .path()
            .join("code")
            .with_extension(format.extension()),
        Export::new(book).write(format).unwrap().value,
    )
    .unwrap();
    fs::write(folder.path().join("source"), source).unwrap();
    let output = Command::new("sh")
        .args(["-ec", script])
        .current_dir(&folder)
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}{}",
        String::from_utf8_lossy(&output.stdout),
        String::from_utf8_lossy(&output.stderr)
    );
    output.stdout
}

fn printed(format: Format, source: &str, script: &str) -> String {
    String::from_utf8(run_on(
        &Codebook::new(NAME, table_1()),
        format,
        source,
        script,
    ))
    .unwrap()
}

#[test]
#[ignore = "needs Python with NumPy"]
fn numpy_loads_and_saves_the_array() {
    let source = "import numpy; a = numpy.load('code.npy'); print(a.shape, *a[2, 1])";
    assert_eq!(
        printed(Format::Npy, source, "${PYTHON:-python3} source"),
        "(4, 8, 7) 0 0 0 1 1 0 0\n"
    );
    let source = "import numpy; numpy.save('again', numpy.asfortranarray(numpy.load('code.npy').astype('>i4')))";
    let saved = run_on(
        &Codebook::new("", table_1()),
        Format::Npy,
        source,
        "${PYTHON:-python3} source; cat again.npy",
    );
    assert_eq!(
        Import::new().parse(&saved, "").unwrap().value.code(),
        &table_1()
    );
}

#[test]
#[ignore = "needs Octave"]
fn octave_runs_the_script() {
    let source = r"code; printf('%s\n', codebook.name); printf('%d', size(codebook.words), codebook.words(2, :, 3));";
    assert_eq!(
        printed(Format::Matlab, source, "octave-cli --norc --quiet source"),
        format!("{NAME}\n8740001100")
    );
}

#[test]
#[ignore = "needs gcc"]
fn gcc_compiles_the_header() {
    let source = "#include <stdio.h>\n#include \"code.h\"\n#include \"code.h\"\n\
                  int main(void) { printf(\"%s %d %u\", TVB_NAME, TVB_Q, (unsigned)tvb_words[2][1]); return 0; }\n";
    let script = "gcc -x c -std=c99 -pedantic -Wall -Wextra -Werror source; ./a.out";
    assert_eq!(printed(Format::C, source, script), format!("{NAME} 8 12"));
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn latex_sets_the_tables() {
    let source = r"\documentclass{article}\begin{document}\input{code.tex}\end{document}";
    let script = "pdflatex -halt-on-error -jobname page ./source >log || { cat log; exit 1; }; pdftotext page.pdf -; cat log";
    assert_mentions(
        &printed(Format::Latex, source, script),
        &["100% <script>", "[U+7B26]", "0001100"],
    );
    for name in ["ratzer-12-512-2", "rebuilt-7-4-32"] {
        let set = String::from_utf8(run_on(
            &Codebook::new(name, builtin(name)),
            Format::Latex,
            source,
            script,
        ))
        .unwrap();
        assert!(set.contains(name) && !set.contains("Overfull"), "{set}");
    }
}
