//! The files that a run leaves.

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::Observer;
use crate::code::{Sequence, TvbCode};
use crate::error::Result;
use crate::formats::save::{AtomicFile, save};
use crate::formats::{Codebook, Export, Format};
use crate::report::{SearchSummary, Study, page, records};

/// The winning codebook in a search folder.
pub(crate) fn best(folder: &Path) -> PathBuf {
    folder.join("best.yaml")
}

/// Finds out now, not after hours of work, that `folder` cannot be written.
pub(crate) fn check_writable(folder: &Path) -> Result<()> {
    AtomicFile::create(&best(folder)).map(drop)
}

/// Writes the winner in every format, and the shortlist as one codebook.
pub(crate) fn save_search(
    folder: &Path,
    book: &Codebook,
    summary: &SearchSummary,
    observer: &dyn Observer,
) -> Result<()> {
    let write = |book: &Codebook, format: Format, path: PathBuf| {
        save(&path, Export::new(book).write(format)?.tell(|note| observer.note(note)))
    };
    write(book, Format::Yaml, best(folder))?;
    let constituents = summary.outcome.shortlist.iter().map(|candidate| candidate.constituent.clone()).collect();
    let shortlist = Codebook::new(&format!("{} shortlist", book.name()), TvbCode::new(constituents, Sequence::Random)?);
    write(&shortlist.with_origin(book.origin().cloned()), Format::Yaml, folder.join("shortlist.yaml"))?;
    Format::value_variants()
        .iter()
        .try_for_each(|&format| write(book, format, folder.join("export/best").with_extension(format.extension())))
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
