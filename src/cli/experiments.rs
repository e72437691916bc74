//! The subcommands that are experiments. All that tells them apart is how each is asked for.

use std::path::{Path, PathBuf};

use super::console::Console;
use super::dry_run;
use super::flags::{Flags, flags, task_flags};
use super::inputs::load_codebooks;
use super::invocation;
use super::output::{CliResult, Output};
use crate::error::Result;
use crate::experiment::{Experiment, Group, Options, Results, TaskKind, command_line};
use crate::formats::destination::check_apart;
use crate::formats::save::AtomicFile;
use crate::report;

#[derive(Debug, clap::Subcommand)]
pub(super) enum ExperimentCommand {
    /// Find the best system for a channel, a --length, and a --rate or a --fer
    #[command(args = task_flags(TaskKind::Design), mut_arg("dry_run", without_forecast))]
    Design {
        /// A design file; flags override its keys, and are enough without it
        #[arg(value_name = "FILE.yaml")]
        file: Option<PathBuf>,
        #[command(flatten)]
        common: Common,
    },
    /// Search for a code, validate it, and write it out
    #[command(args = task_flags(TaskKind::Search))]
    Search {
        /// A search file; flags override its keys, and are enough without it
        #[arg(value_name = "FILE.yaml")]
        file: Option<PathBuf>,
        #[command(flatten)]
        common: Common,
    },
    /// Find the largest code of length --n for a --distance, or for a number of --deletions
    #[command(args = task_flags(TaskKind::Largest), mut_arg("dry_run", without_forecast))]
    Largest(Common),
    /// Measure a codebook's error rates
    #[command(args = task_flags(TaskKind::Simulate), args = flags(&[Group::Codebook]))]
    Simulate {
        /// A file in any readable format, - for standard input, or a built-in name (see `list`)
        codebook: String,
        #[command(flatten)]
        common: Common,
    },
    /// Compare codebooks on the same channel events
    #[command(args = task_flags(TaskKind::Simulate), args = flags(&[Group::Codebook]))]
    Compare {
        /// Files or built-in names; the verdict is about the first
        #[arg(value_name = "CODEBOOK", required = true, num_args = 2..)]
        codebooks: Vec<String>,
        #[command(flatten)]
        common: Common,
    },
    /// Find the channel at which a code reaches a given --ser, --fer or --rate
    #[command(args = task_flags(TaskKind::Threshold), args = flags(&[Group::Codebook]), mut_arg("dry_run", without_forecast))]
    Threshold {
        /// Files or built-in names; each is set against the first
        #[arg(value_name = "CODEBOOK", required = true)]
        codebooks: Vec<String>,
        #[command(flatten)]
        common: Common,
    },
    /// Estimate a channel's information rate, and with --length the best rate of a frame
    #[command(args = task_flags(TaskKind::Limit), mut_arg("dry_run", without_forecast))]
    Limit(Common),
    /// Measure braided codes alone, over a Gaussian channel
    #[command(args = task_flags(TaskKind::Awgn), mut_arg("dry_run", without_forecast))]
    Awgn {
        /// Recipes, such as braided:8000,extend=6,resync=1,stop=1e-7
        #[arg(value_name = "CODE", required = true)]
        codes: Vec<String>,
        #[command(flatten)]
        common: Common,
    },
}

#[derive(Debug, clap::Args)]
pub(super) struct Common {
    #[command(flatten)]
    printing: Printing,
    /// Check the request and estimate its time and memory, but write nothing
    #[arg(long)]
    pub dry_run: bool,
    #[command(flatten)]
    pub options: Flags,
}

/// How results are printed.
#[derive(Debug, clap::Args)]
pub(super) struct Printing {
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    /// Print every table, and not only the answer
    #[arg(long)]
    verbose: bool,
}

impl Printing {
    pub fn print(&self, runs: &[Results], console: &Console) -> CliResult {
        console.warn(&Vec::from_iter(runs.iter().flat_map(report::warnings)));
        Output::stdout().whole(if self.json {
            report::json(runs)?
        } else if self.verbose {
            report::text(runs)
        } else {
            report::summary(runs)
        })
    }
}

fn without_forecast(dry_run: clap::Arg) -> clap::Arg {
    dry_run.help("Check the request, but write nothing")
}

impl ExperimentCommand {
    pub fn common(&self) -> &Common {
        match self {
            Self::Design { common, .. }
            | Self::Search { common, .. }
            | Self::Largest(common)
            | Self::Limit(common)
            | Self::Simulate { common, .. }
            | Self::Compare { common, .. }
            | Self::Threshold { common, .. }
            | Self::Awgn { common, .. } => common,
        }
    }

    /// What it asks for, checked in full.
    pub fn experiments(&self, console: &Console) -> Result<Vec<Experiment>> {
        let given = &self.common().options;
        let options = |kind: TaskKind| Options {
            command: Some(own_command()),
            ..given.only(&kind.groups())
        };
        if let Some(page) = &given.report {
            check_apart(
                given
                    .channel
                    .iter()
                    .chain(given.replay.iter().flatten())
                    .map(Path::new),
                page,
            )?;
        }
        let books = |sources: &[String]| {
            if let Some(page) = &given.report {
                check_apart(sources.iter().chain(&given.outer).map(Path::new), page)?;
            }
            load_codebooks(sources, given, console)
        };
        let experiment = match self {
            Self::Search {
                file: Some(file), ..
            } => return Experiment::from_file(file, given),
            Self::Design {
                file: Some(file), ..
            } => Experiment::design_from_file(file, given),
            Self::Design { .. } => Experiment::design(given),
            Self::Search { .. } => Experiment::search(given),
            Self::Largest(_) => Experiment::largest(&options(TaskKind::Largest)),
            Self::Limit(_) => Experiment::limit(&options(TaskKind::Limit)),
            Self::Simulate { codebook, .. } => Experiment::simulate(
                &books(std::slice::from_ref(codebook))?,
                &options(TaskKind::Simulate),
            ),
            Self::Compare { codebooks, .. } => {
                Experiment::simulate(&books(codebooks)?, &options(TaskKind::Simulate))
            }
            Self::Threshold { codebooks, .. } => {
                Experiment::threshold(&books(codebooks)?, &options(TaskKind::Threshold))
            }
            Self::Awgn { codes, .. } => Experiment::awgn(
                &Vec::from_iter(codes.iter().map(String::as_str)),
                &options(TaskKind::Awgn),
            ),
        };
        Ok(vec![experiment?])
    }

    pub fn run(&self, console: &Console) -> CliResult {
        let common = self.common();
        let experiments = self.experiments(console)?;
        // A later run's folder is checked now, not after the earlier ones have taken the night.
        for (index, experiment) in experiments.iter().enumerate() {
            if index > 0 || common.dry_run {
                console.runner().check(experiment)?;
            }
            report::check(experiment)?;
        }
        if common.dry_run {
            return dry_run::run(&experiments, common.printing.json, console);
        }
        // So is a page that cannot be written.
        if let Some(page) = &common.options.report {
            AtomicFile::create(page)?;
        }
        let mut runs = Vec::new();
        for experiment in experiments {
            let results = console.saving_on_signal(|runner| runner.run(experiment))?;
            report::save(&results)?;
            runs.push(results);
        }
        common.printing.print(&runs, console)
    }
}

/// This process's command, without the flags that differ from shard to shard.
pub(super) fn own_command() -> String {
    const LEFT_OUT: [&str; 3] = ["--shard", "--out", "--threads"];
    let mut arguments = invocation::words()
        .into_iter()
        .skip(1)
        .map(|argument| argument.to_string_lossy().into_owned());
    let mut kept = Vec::new();
    while let Some(argument) = arguments.next() {
        match argument.split_once('=') {
            None if argument == "--" => kept.extend([argument].into_iter().chain(&mut arguments)),
            None if LEFT_OUT.contains(&argument.as_str()) => drop(arguments.next()),
            Some((flag, _)) if LEFT_OUT.contains(&flag) => {}
            _ => kept.push(argument),
        }
    }
    command_line(&kept)
}
