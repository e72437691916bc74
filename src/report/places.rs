//! Where pages, their CSV and their plots go, and what they may replace.

use std::fs;
use std::path::{Path, PathBuf};

use super::plot::{pgfplots, svg};
use super::subject::{Figure, Publication};
use super::{page, records};
use crate::error::{Error, Result};
use crate::experiment::{CSV, Job, LIMIT_CSV, PAGE, TaskKind};
use crate::formats::destination::Destination;
use crate::formats::save::{self, check_replaceable};
use crate::key::Key;
use crate::shard::Shard;

const REPORT: Key = Key("report");

/// Refuses to put a page that the user did not name in the place of anything but another page.
pub(crate) fn check_page(path: &Path) -> Result<()> {
    check_replaceable(
        path,
        &[page::SIGNATURE],
        &format!("move it, or name the page with {REPORT}"),
    )
}

pub(super) fn places(job: &Job) -> Vec<ReportFiles> {
    let folder = job.folder().filter(|_| job.kind != TaskKind::Largest);
    let in_folder = folder.map(|folder| ReportFiles {
        page: folder.join(PAGE),
        csv: Some([folder.join(CSV), folder.join(LIMIT_CSV)]),
        plot_folder: folder.join("plots"),
        plot_prefix: String::new(),
        unnamed: vec![folder.join(LIMIT_CSV)],
        fix: format!("move it, or choose another {}", Key("out")),
    });
    let named = job
        .options
        .report
        .as_ref()
        .map(|page| ReportFiles::beside(page, job.options.shard).with_csv());
    in_folder.into_iter().chain(named).collect()
}

/// The file of the limit that goes with the results in `csv`.
pub(super) fn limit_beside(csv: &Path) -> PathBuf {
    if csv.ends_with(CSV) && !csv.with_file_name(format!("results-{LIMIT_CSV}")).exists() {
        return csv.with_file_name(LIMIT_CSV);
    }
    csv.with_file_name(format!("{}-{LIMIT_CSV}", stem_of(csv)))
}

fn stem_of(path: &Path) -> String {
    path.file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

pub(super) struct ReportFiles {
    pub page: PathBuf,
    /// That of the results, and that of the limit.
    csv: Option<[PathBuf; 2]>,
    plot_folder: PathBuf,
    /// What stands before the name of each plot.
    plot_prefix: String,
    /// Those of the page and the CSV that neither the user has named nor the runner has claimed.
    unnamed: Vec<PathBuf>,
    fix: String,
}

impl ReportFiles {
    /// The page that the user named, and its plots beside it under the same name. A shard adds its number.
    pub fn beside(named: &Path, shard: Option<Shard>) -> Self {
        let mut page = named.to_owned();
        let mut unnamed = Vec::new();
        if let Some(shard) = shard {
            let extension = named
                .extension()
                .unwrap_or("html".as_ref())
                .to_string_lossy();
            page.set_file_name(format!(
                "{}-{}.{extension}",
                stem_of(named),
                shard.folder_name()
            ));
            unnamed.push(page.clone());
        }
        Self {
            plot_folder: page.with_file_name(""),
            plot_prefix: format!("{}-", stem_of(&page)),
            page,
            csv: None,
            unnamed,
            fix: format!("move it, or give {REPORT} another name"),
        }
    }

    fn with_csv(mut self) -> Self {
        let stem = stem_of(&self.page);
        let csv = [format!("{stem}.csv"), format!("{stem}-{LIMIT_CSV}")]
            .map(|name| self.page.with_file_name(name));
        self.unnamed.extend_from_slice(&csv);
        Self {
            csv: Some(csv),
            ..self
        }
    }

    pub fn check(&self) -> Result<()> {
        if self.csv.iter().flatten().any(|csv| *csv == self.page) {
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
        let pictures = svg::signatures();
        let signatures = Vec::from_iter(
            pictures
                .iter()
                .map(String::as_str)
                .chain([pgfplots::SIGNATURE]),
        );
        for entry in fs::read_dir(Path::new(".").join(&self.plot_folder))
            .into_iter()
            .flatten()
            .flatten()
        {
            let name = entry.file_name();
            if self.is_of_a_plot(&name.to_string_lossy()) {
                check_replaceable(&self.plot_folder.join(name), &signatures, &self.fix)?;
            }
        }
        Ok(())
    }

    fn is_of_a_plot(&self, file_name: &str) -> bool {
        let parts = file_name
            .strip_prefix(&self.plot_prefix)
            .and_then(|name| name.rsplit_once('.'));
        matches!(parts, Some((name, "svg" | "tex")) if Figure::is_name(name))
    }

    pub fn save(&self, publication: Publication, command: &str) -> Result<()> {
        // Nothing can stand beside a page that goes to a pipe.
        if matches!(Destination::of(&self.page), Destination::File(_)) {
            if let Some([results, limit]) = &self.csv {
                save::save(results, records::csv(&publication.records)?)?;
                // The limit of an earlier run must not pass for this one's.
                if !publication.limit.is_empty() || limit.exists() {
                    save::save(limit, records::csv(&publication.limit)?)?;
                }
            }
            for Figure { name, plot } in &publication.figures {
                let path = |extension| {
                    self.plot_folder.join(format!(
                        "{}{}.{extension}",
                        self.plot_prefix,
                        name.to_lowercase()
                    ))
                };
                save::save(&path("svg"), svg::draw(plot)?)?;
                save::save(&path("tex"), pgfplots::write(plot))?;
            }
        }
        save::save(&self.page, publication.page.html(command)?)
    }
}
