//! Where pages, their CSV and their plots go, and what they may replace.

use std::fs;
use std::path::{Path, PathBuf};

use super::render::report_of;
use super::subject::Publication;
use super::{canvas, page, records};
use crate::error::{Error, Result};
use crate::experiment::{CSV, Experiment, Job, PAGE, Results, TaskKind};
use crate::formats::destination::Destination;
use crate::formats::save::{self, check_replaceable};
use crate::key::Key;

const REPORT: Key = Key("report");

/// Refuses an experiment whose pages would replace files that tvbforge did not write. [`save`]
/// checks again, but only once the work is done.
pub fn check(experiment: &Experiment) -> Result<()> {
    places(&experiment.job)
        .iter()
        .try_for_each(ReportFiles::check)
}

/// Writes the page, the CSV and the plots: into the results' folder, and where `report` names.
pub fn save(results: &Results) -> Result<()> {
    let places = places(&results.job);
    if !places.is_empty()
        && let Some(publication) = report_of(results).publication(results)?
    {
        for files in places {
            files.check()?;
            files.save(&publication)?;
        }
    }
    Ok(())
}

/// Refuses to put a page that the user did not name in the place of anything but another page.
pub(crate) fn check_page(path: &Path) -> Result<()> {
    check_replaceable(
        path,
        &[page::SIGNATURE],
        &format!("move it, or name the page with {REPORT}"),
    )
}

fn places(job: &Job) -> Vec<ReportFiles> {
    let folder = job.folder().filter(|_| job.kind != TaskKind::Largest);
    let in_folder = folder.map(|folder| ReportFiles {
        page: folder.join(PAGE),
        csv: folder.join(CSV),
        plot_folder: folder.join("plots"),
        plot_prefix: String::new(),
        unnamed: Vec::new(),
        fix: format!("move it, or choose another {}", Key("out")),
    });
    let named = job
        .options
        .report
        .as_ref()
        .map(|page| ReportFiles::beside(page, job));
    in_folder.into_iter().chain(named).collect()
}

struct ReportFiles {
    page: PathBuf,
    csv: PathBuf,
    plot_folder: PathBuf,
    /// What stands before the name of each plot.
    plot_prefix: String,
    /// Those of the page and the CSV that neither the user has named nor the runner has claimed.
    unnamed: Vec<PathBuf>,
    fix: String,
}

impl ReportFiles {
    /// The page that the user named, and the rest beside it under the same name. A shard adds its number.
    fn beside(named: &Path, job: &Job) -> Self {
        let mut stem = named
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        let mut page = named.to_owned();
        let mut unnamed = Vec::new();
        if let Some(shard) = job.options.shard {
            stem = format!("{stem}-{}", shard.folder_name());
            let extension = named
                .extension()
                .unwrap_or("html".as_ref())
                .to_string_lossy();
            page.set_file_name(format!("{stem}.{extension}"));
            unnamed.push(page.clone());
        }
        let csv = page.with_file_name(format!("{stem}.csv"));
        unnamed.push(csv.clone());
        Self {
            plot_folder: page.with_file_name(""),
            plot_prefix: format!("{stem}-"),
            page,
            csv,
            unnamed,
            fix: format!("move it, or give {REPORT} another name"),
        }
    }

    fn check(&self) -> Result<()> {
        if self.page == self.csv {
            let cause = "the page would have the name of the CSV that goes beside it";
            return Err(
                Error::input(cause, format!("give {REPORT} a name that ends in .html"))
                    .in_file(self.page.display()),
            );
        }
        let signatures = [&records::SIGNATURES[..], &[page::SIGNATURE]].concat();
        for file in &self.unnamed {
            check_replaceable(file, &signatures, &self.fix)?;
        }
        let signatures = canvas::signatures();
        let signatures: Vec<&str> = signatures.iter().map(String::as_str).collect();
        for entry in fs::read_dir(Path::new(".").join(&self.plot_folder))
            .into_iter()
            .flatten()
            .flatten()
        {
            let name = entry.file_name();
            if name
                .to_string_lossy()
                .strip_prefix(&self.plot_prefix)
                .is_some_and(page::is_plot_name)
            {
                check_replaceable(&self.plot_folder.join(name), &signatures, &self.fix)?;
            }
        }
        Ok(())
    }

    fn save(&self, publication: &Publication) -> Result<()> {
        // Nothing can stand beside a page that goes to a pipe.
        if matches!(Destination::of(&self.page), Destination::File(_)) {
            save::save(&self.csv, records::csv(&publication.records)?)?;
            for figure in &publication.figures {
                let name = format!("{}{}.svg", self.plot_prefix, figure.name.to_lowercase());
                save::save(&self.plot_folder.join(name), &figure.svg)?;
            }
        }
        save::save(&self.page, &publication.html)
    }
}
