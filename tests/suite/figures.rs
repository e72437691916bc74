//! Pages in a browser, and figures in LaTeX. `.ci/run` installs those, and runs the tests that need them.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::support::{Run, assert_mentions, shell};

const NAMES: [&str; 2] = ["a_b & 50%", "<b>"];

/// A folder with `page.html` and all kinds of figures, of two codes with awkward names.
fn comparison() -> (TempDir, String) {
    let folder = tempfile::tempdir().unwrap();
    for (file, name, words) in [
        ("a.json", NAMES[0], r#"["0000", "1111"]"#),
        ("b.json", NAMES[1], r#"["0001", "0111"]"#),
    ] {
        fs::write(
            folder.path().join(file),
            format!(r#"{{"name": "{name}", "constituents": [{words}]}}"#),
        )
        .unwrap();
    }
    let line = "compare a.json b.json --p 0,0.01,0.05 --symbols 20 --frames 100 --fidelity=3 --report page.html";
    let printed = Run::new(folder.path(), line, b"").text();
    (folder, printed)
}

fn read(folder: &Path, name: &str) -> String {
    fs::read_to_string(folder.join(name)).unwrap()
}

#[test]
fn names_stay_text_and_the_source_has_the_data_of_the_csv() {
    let (folder, printed) = comparison();
    let folder = folder.path();
    assert_mentions(&printed, &NAMES);
    assert_mentions(&Run::new(folder, "report page.csv", b"").text(), &NAMES);
    for file in ["page.html", "page-verdict.svg", "overview.html"] {
        let text = read(folder, file);
        assert!(!text.contains("<b>") && !text.contains("b & 5"), "{file}");
        assert_mentions(&text, &["a_b &amp; 50%", "&lt;b&gt;"]);
    }
    let source = read(folder, "page-verdict.tex");
    assert_mentions(&source, &[r"a\_b \& 50\%", r"\textless{}b\textgreater{}"]);

    let numbers = |line: &str| {
        line.split(' ')
            .map(str::parse)
            .collect::<Result<Vec<f64>, _>>()
            .ok()
    };
    let rows = Vec::from_iter(source.lines().filter_map(numbers));
    let results = read(folder, "page.csv");
    let lines = Vec::from_iter(results.lines().map(|line| Vec::from_iter(line.split(','))));
    assert_eq!(lines.len(), 7);
    for line in &lines[1..] {
        let cell = |name| {
            line[lines[0].iter().position(|&column| column == name).unwrap()]
                .parse::<f64>()
                .unwrap()
        };
        let columns: &[&str] = if cell("ser") == 0.0 {
            &["pi", "ser_high"]
        } else {
            &["pi", "ser", "ser_low", "ser_high"]
        };
        let agrees = |row: &Vec<f64>| {
            row.len() == columns.len()
                && row
                    .iter()
                    .zip(columns)
                    .all(|(found, &name)| (found - cell(name)).abs() <= 1e-5 * found)
        };
        assert!(rows.iter().any(agrees), "{line:?}");
    }
}

#[test]
#[ignore = "needs pdflatex with pgfplots"]
fn every_figure_compiles_alone_and_within_a_paper() {
    let (folder, _) = comparison();
    let folder = folder.path();
    for line in [
        "limit --ps 0.1,0.2 --blocks 2 --length 99 --report limit.html",
        "awgn braided:104 --ebn0=-1,9 --blocks 4 --report awgn.html",
    ] {
        Run::new(folder, line, b"").text();
    }
    let compile = r#"pdflatex -halt-on-error -interaction=batchmode "$file" >/dev/null || { cat "${file%.tex}.log"; exit 1; }"#;
    let script =
        format!(r#"for svg in *.svg; do file=${{svg%.svg}}.tex; {compile}; echo "$file"; done"#);
    assert!(shell(folder, &script).lines().count() >= 19);

    let paper = r"\documentclass{article}\usepackage{pgfplots}\begin{document}
        \input{page-verdict.tex}\input{limit-limit-rate.tex} The end.\end{document}";
    fs::write(folder.join("paper.tex"), paper).unwrap();
    let set = shell(
        folder,
        &format!("file=paper.tex; {compile}; pdftotext paper.pdf -"),
    );
    assert_mentions(
        &set,
        &[
            "b & 50%",
            "<b>",
            "upper bound",
            "information rate",
            "The end.",
        ],
    );
}

/// Shows the page in a frame of so many pixels, and writes what it sees there into its own body.
const HARNESS: &str = r#"<!DOCTYPE html><body><iframe src="PAGE" width="WIDTH" height="800" onload="
    const page = this.contentDocument;
    const opening = page.querySelector('figure svg').getBoundingClientRect();
    page.querySelectorAll('details').forEach(part => part.open = true);
    const pictures = [...page.querySelectorAll('svg')];
    const drawn = pictures.filter(svg => svg.getBoundingClientRect().width > 250 && svg.getBBox().height > 300
        && [...svg.querySelectorAll('polyline')].some(line => line.getTotalLength() > 100));
    const root = page.documentElement;
    document.body.append([pictures.length, drawn.length, opening.bottom < 800, root.scrollWidth <= root.clientWidth,
        page.querySelectorAll('b').length].join('|'));
"></iframe>"#;

/// What the harness saw, and what the browser's console showed. No host name can be resolved.
fn in_chromium(folder: &Path, page: &str, width: u32) -> (String, Vec<String>) {
    let harness = HARNESS
        .replace("PAGE", page)
        .replace("WIDTH", &width.to_string());
    fs::write(folder.join("harness.html"), harness).unwrap();
    // Chromium has no sandbox for root.
    let script = r#"chromium --headless $([ "$(id -u)" = 0 ] && echo --no-sandbox) --disable-gpu --user-data-dir=profile \
        --disable-background-networking --host-resolver-rules='MAP * ~NOTFOUND' --allow-file-access-from-files \
        --enable-logging=stderr --dump-dom "file://$PWD/harness.html" 2>console"#;
    let seen = shell(folder, script);
    let seen = seen
        .rsplit("</iframe>")
        .next()
        .unwrap()
        .split('<')
        .next()
        .unwrap()
        .trim()
        .to_owned();
    let console = read(folder, "console");
    (
        seen,
        console
            .lines()
            .filter(|line| line.contains(":CONSOLE"))
            .map(str::to_owned)
            .collect(),
    )
}

#[test]
#[ignore = "needs Chromium"]
fn a_page_draws_its_figures_offline_at_desktop_and_phone_widths() {
    let (folder, _) = comparison();
    let folder = folder.path();
    for width in [1280, 360] {
        assert_eq!(
            in_chromium(folder, "page.html", width),
            ("15|15|true|true|0".to_owned(), Vec::new())
        );
    }
    // The check can fail.
    let damaged = read(folder, "page.html").replace("</body>", r#"<img src="missing.png"></body>"#);
    fs::write(folder.join("damaged.html"), damaged).unwrap();
    assert!(!in_chromium(folder, "damaged.html", 1280).1.is_empty());
}
