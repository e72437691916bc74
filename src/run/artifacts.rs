//! The files that a run leaves.

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use crate::code::{Sequence, TvbCode};
use crate::error::Result;
use crate::formats::save::save;
use crate::formats::{Codebook, Export, Format};
use crate::report::{SearchSummary, Study, page, records};

/// The files that mark a folder as holding results.
pub(crate) const RESULTS: [&str; 5] = ["best.yaml", "words.txt", "shortlist.yaml", "results.csv", "report.html"];

/// The winning codebook in a search folder.
pub(crate) fn best(folder: &Path) -> PathBuf {
    folder.join("best.yaml")
}

pub(crate) fn save_best(folder: &Path, book: &Codebook) -> Result<()> {
    write_yaml(book, &best(folder))
}

fn write_yaml(book: &Codebook, path: &Path) -> Result<()> {
    save(path, Export::new(book).write(Format::Yaml)?.value)
}

/// Writes the winner, its exports, and the shortlist as one codebook.
pub(crate) fn save_search(folder: &Path, book: &Codebook, summary: &SearchSummary) -> Result<()> {
    save_best(folder, book)?;
    let constituents = summary.outcome.shortlist.iter().map(|candidate| candidate.constituent.clone()).collect();
    let shortlist = Codebook::new(&format!("{} shortlist", book.name()), TvbCode::new(constituents, Sequence::Random)?);
    write_yaml(
        &shortlist.with_origin(book.origin().cloned().filter(|_| summary.tuning.is_none())),
        &folder.join("shortlist.yaml"),
    )?;
    save_exports(folder, book)
}

/// Writes `book` in every format that takes its alphabet, with a file that says what each has lost.
pub(crate) fn save_exports(folder: &Path, book: &Codebook) -> Result<()> {
    let mut notes = String::new();
    for &format in Format::value_variants().iter().filter(|format| format.takes(book.code().alphabet())) {
        match Export::new(book).write(format) {
            Ok(file) => {
                save(&folder.join("export/best").with_extension(format.extension()), &file.value)?;
                notes.extend(file.notes.iter().map(|note| format!("best.{}: {note}\n", format.extension())));
            }
            Err(error) => notes += &format!("best.{} is not written: {}\n", format.extension(), error.cause()),
        }
    }
    if notes.is_empty() { Ok(()) } else { save(&folder.join("export/NOTES"), notes) }
}

/// Writes `report.html`, `results.csv` and `plots/`.
pub(crate) fn save_study(folder: &Path, study: &Study) -> Result<()> {
    save_report(&folder.join("report.html"), &folder.join("results.csv"), |name| folder.join("plots").join(name), study)
}

/// Writes the page, and beside it the CSV and the plots under the same name.
pub(crate) fn save_page(page: &Path, study: &Study) -> Result<()> {
    let stem = page.file_stem().unwrap_or_default().to_string_lossy();
    let beside = |ending: &str| page.with_file_name(format!("{stem}{ending}"));
    save_report(page, &beside(".csv"), |name| beside(&format!("-{name}")), study)
}

fn save_report(page: &Path, csv: &Path, plot_path: impl Fn(&str) -> PathBuf, study: &Study) -> Result<()> {
    save(csv, records::csv(&study.sweeps)?)?;
    page::plots(study)?.iter().try_for_each(|(name, svg)| save(&plot_path(name), svg))?;
    save(page, page::html(study)?)
}
