//! The files that a run leaves.

use std::fs;
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use crate::code::{Sequence, TvbCode};
use crate::error::{Error, Result};
use crate::formats::destination::Destination;
use crate::formats::save::{check_replaceable, save};
use crate::formats::{Codebook, Export, Format};
use crate::report::{SearchSummary, Study, page, plot, records};
use crate::shard::Shard;

/// The files that mark a folder as holding results.
const RESULTS: [&str; 6] = [
    "best.yaml",
    "words.txt",
    "shortlist.yaml",
    "results.csv",
    "report.html",
    "export/NOTES",
];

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
    let constituents = summary
        .outcome
        .shortlist
        .iter()
        .map(|candidate| candidate.constituent.clone())
        .collect();
    let shortlist = Codebook::new(
        &format!("{} shortlist", book.name()),
        TvbCode::new(constituents, Sequence::Random)?,
    );
    write_yaml(
        &shortlist.with_origin(book.origin().cloned().filter(|_| summary.tuning.is_none())),
        &folder.join("shortlist.yaml"),
    )?;
    save_exports(folder, book)
}

/// Writes `book` in every format that takes its alphabet, with a file that says what each has lost.
pub(crate) fn save_exports(folder: &Path, book: &Codebook) -> Result<()> {
    let mut notes = String::new();
    for &format in Format::value_variants()
        .iter()
        .filter(|format| format.takes(book.code().alphabet()))
    {
        match Export::new(book).write(format) {
            Ok(file) => {
                save(
                    &folder
                        .join("export/best")
                        .with_extension(format.extension()),
                    &file.value,
                )?;
                notes.extend(
                    file.notes
                        .iter()
                        .map(|note| format!("best.{}: {note}\n", format.extension())),
                );
            }
            Err(error) => {
                notes += &format!(
                    "best.{} is not written: {}\n",
                    format.extension(),
                    error.cause()
                )
            }
        }
    }
    if notes.is_empty() {
        Ok(())
    } else {
        save(&folder.join("export/NOTES"), notes)
    }
}

/// The first file in `folder` that a run there would replace.
pub(crate) fn in_the_way(folder: &Path) -> Option<PathBuf> {
    let exports = Format::value_variants()
        .iter()
        .map(|format| format!("export/best.{}", format.extension()));
    let named = RESULTS
        .iter()
        .map(|name| name.to_string())
        .chain(exports)
        .map(PathBuf::from);
    let plots = ReportFiles::in_folder(folder).existing_plots();
    let plots = plots
        .iter()
        .filter_map(|plot| plot.strip_prefix(folder).ok())
        .map(Path::to_owned);
    named
        .chain(plots)
        .find(|name| folder.join(name).symlink_metadata().is_ok())
}

/// Where a page, its CSV and its plots go.
pub(crate) struct ReportFiles {
    page: PathBuf,
    csv: PathBuf,
    plot_folder: PathBuf,
    /// What stands before the name of each plot.
    plot_prefix: String,
}

impl ReportFiles {
    /// `report.html`, `results.csv` and `plots/`.
    pub fn in_folder(folder: &Path) -> Self {
        Self {
            page: folder.join("report.html"),
            csv: folder.join("results.csv"),
            plot_folder: folder.join("plots"),
            plot_prefix: String::new(),
        }
    }

    /// The page that the user named, and the rest beside it under the same name. A shard adds its number.
    pub fn beside(page: &Path, shard: Option<Shard>) -> Self {
        let mut stem = page
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        let mut page = page.to_owned();
        if let Some(shard) = shard {
            stem = format!("{stem}-{}", shard.folder_name());
            let extension = page
                .extension()
                .unwrap_or("html".as_ref())
                .to_string_lossy();
            page = page.with_file_name(format!("{stem}.{extension}"));
        }
        Self {
            csv: page.with_file_name(format!("{stem}.csv")),
            plot_folder: page.with_file_name(""),
            plot_prefix: format!("{stem}-"),
            page,
        }
    }

    /// Refuses to replace anything but the named page and this tool's own files.
    pub fn check(&self, shard: Option<Shard>) -> Result<()> {
        let fix = "move it, or give --report another name";
        if self.page == self.csv {
            let cause = "the page would have the name of the CSV that goes beside it";
            return Err(
                Error::input(cause, "give --report a name that ends in .html")
                    .in_file(self.page.display()),
            );
        }
        if shard.is_some() {
            check_replaceable(&self.page, &[page::SIGNATURE], fix)?;
        }
        check_replaceable(&self.csv, &records::CSV_SIGNATURES, fix)?;
        let signatures = plot::signatures();
        let signatures: Vec<&str> = signatures.iter().map(String::as_str).collect();
        for plot in self.existing_plots() {
            check_replaceable(&plot, &signatures, fix)?;
        }
        Ok(())
    }

    pub fn page(&self) -> &Path {
        &self.page
    }

    fn existing_plots(&self) -> Vec<PathBuf> {
        let entries = fs::read_dir(Path::new(".").join(&self.plot_folder))
            .into_iter()
            .flatten()
            .flatten();
        let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
        let plots = names.filter(|name| {
            name.strip_prefix(&self.plot_prefix)
                .is_some_and(page::is_plot_name)
        });
        plots.map(|name| self.plot_folder.join(name)).collect()
    }

    pub fn save(&self, study: &Study) -> Result<()> {
        // Nothing can stand beside a page that goes to a pipe.
        if matches!(Destination::of(&self.page), Destination::File(_)) {
            save(&self.csv, records::csv(&study.sweeps)?)?;
            for (name, svg) in page::plots(study)? {
                save(
                    &self.plot_folder.join(format!("{}{name}", self.plot_prefix)),
                    svg,
                )?;
            }
        }
        save(&self.page, page::html(study)?)
    }
}
