//! What `simulate` and `compare` share: their flags, and the run.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::args::{Channels, Running, Stopping, SystemFlags};
use super::console::Console;
use super::{Outcome, dry_run, results};
use crate::error::{Error, Result};
use crate::formats::Codebook;
use crate::formats::destination::check_apart;
use crate::formats::save::AtomicFile;
use crate::formats::values::Count;
use crate::measure::Measure;
use crate::run::artifacts::ReportFiles;
use crate::run::folder::Folder;
use crate::run::job::Job;
use crate::run::plan::Plan;
use crate::run::settings::Settings;
use crate::run::{command, pipeline};

#[derive(Debug, clap::Args, Serialize)]
pub(super) struct Measuring {
    #[command(flatten)]
    #[serde(skip)]
    pub running: Running,
    /// Write a page with the verdict and the curves, and beside it the CSV and the plots
    #[arg(long, value_name = "FILE.html")]
    #[serde(skip)]
    report: Option<PathBuf>,
    /// Keep checkpoints, the report and the CSV in this folder; the same command then resumes
    #[arg(long, value_name = "DIR")]
    #[serde(skip)]
    out: Option<PathBuf>,
    /// The measure that verdicts go by [default: fer with an outer code, otherwise ser]
    #[arg(long)]
    measure: Option<Measure>,
    /// Also measure how often the drift is found, on 200 frames or on this many
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "200", value_name = "FRAMES")]
    fidelity: Option<Count>,
    #[command(flatten)]
    #[serde(flatten)]
    channels: Channels,
    #[command(flatten)]
    #[serde(flatten)]
    system: SystemFlags,
    #[command(flatten)]
    #[serde(flatten)]
    stopping: Stopping,
}

impl Measuring {
    fn plan(&self, books: &[Codebook], console: &Console) -> Result<Plan> {
        let command = command::line(command::own_arguments(&["--shard", "--out", "--threads"]));
        Plan::new(
            Job::measure(
                Settings::of_flags(self)?,
                books,
                command,
                self.running.shard,
                console,
            )?,
            &|_, error| error,
        )
    }

    /// Checks the whole request, and returns its results folder.
    pub fn checked_folder(&self, books: &[Codebook], console: &Console) -> Result<Option<PathBuf>> {
        self.plan(books, console).map(|_| self.out.clone())
    }

    /// Measures `books`, which were read from `sources`.
    pub fn run(&self, books: &[Codebook], sources: &[String], console: &Console) -> Outcome {
        if self.running.shard.is_some() && self.out.is_none() {
            return Err(Error::input(
                "a shard needs a folder to leave its counts in",
                "add --out DIR",
            )
            .into());
        }
        let plan = self.plan(books, console)?;
        let path = self.out.as_ref().map(|out| plan.job.folder(out));
        let report = self
            .report
            .as_deref()
            .map(|page| ReportFiles::beside(page, self.running.shard));
        if let Some(report) = &report {
            let inputs = sources
                .iter()
                .chain(&self.system.frames.outer)
                .map(Path::new);
            check_apart(inputs, report.page())?;
            report.check(self.running.shard)?;
        }
        if self.running.dry_run {
            return dry_run::run(&[(plan, path)], self.running.json, console);
        }
        // A page that cannot be written is found out before the work, not after.
        if let Some(report) = &report {
            AtomicFile::create(report.page())?;
        }
        let study = match path {
            Some(path) => {
                pipeline::run_in(&Folder::open(&path, &plan.job, console)?, &plan, console)?
            }
            None => pipeline::run_unsaved(&plan, console)?,
        };
        if let Some(report) = &report {
            report.check(self.running.shard)?;
            report.save(&study)?;
        }
        results::print(
            vec![results::Finished::new(study, None)],
            self.running.json,
            console,
        )
    }
}
