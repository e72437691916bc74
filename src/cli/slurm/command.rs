//! Checking the run now, rather than in the queue, and submitting it.

use std::path::{Path, PathBuf};
use std::{env, io, process};

use clap::Parser;

use super::scripts::Array;
use crate::cli::console::Console;
use crate::cli::experiments::ExperimentCommand;
use crate::cli::flags::flags;
use crate::cli::output::{CliResult, print_blocks};
use crate::error::{Error, ErrorKind, Result, check_range, quoted, refuse};
use crate::experiment::{Group, MAX_THREADS, quoted_line};
use crate::formats::destination::Destination;
use crate::shard::Shard;

#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example: tvbforge slurm --shards 16 --cpus 8 --sbatch=--time=9:00:00 \
                        --submit -- search night.yaml"
)]
pub(in crate::cli) struct Args {
    /// The number of array tasks
    #[arg(long, value_name = "N")]
    shards: u64,
    /// The cores of each task
    #[arg(long, default_value_t = 1)]
    cpus: usize,
    /// An option to pass to sbatch, such as --sbatch=--partition=long; repeat it for several
    #[arg(long, value_name = "OPTION", allow_hyphen_values = true)]
    sbatch: Vec<String>,
    /// Submit the jobs, instead of only writing their scripts
    #[arg(long)]
    submit: bool,
    /// A command that takes --shard, without `tvbforge`
    #[arg(last = true, required = true, value_name = "COMMAND")]
    command: Vec<String>,
}

/// The command of one shard.
#[derive(Parser)]
#[command(no_binary_name = true, args = flags(&[Group::General]))]
struct ShardCommand {
    #[command(subcommand)]
    experiment: ExperimentCommand,
    #[arg(long, global = true)]
    quiet: bool,
}

pub(in crate::cli) fn run(args: &Args, console: &Console) -> CliResult {
    format!("1/{}", args.shards)
        .parse::<Shard>()
        .map_err(|fix| Error::input("--shards is out of range", fix))?;
    check_range("cpus", args.cpus, 1..=MAX_THREADS)?;
    check_inputs_last(&args.command)?;
    let out = checked_folder(&args.command, console)?;
    let directory = &env::current_dir().map_err(lost)?;
    let array = Array {
        program: &crate::cli::invocation::program().map_err(lost)?,
        directory,
        out: &directory.join(out),
        arguments: &args.command,
        shards: args.shards,
        cpus: args.cpus,
        options: &args.sbatch,
    };
    let script = array.write()?;
    let by_hand = quoted_line(&["sh", &script.to_string_lossy()]);
    if !args.submit {
        return print_blocks(&[format!("Wrote the scripts. Submit them with: {by_hand}")]);
    }
    if !process::Command::new("sh")
        .arg(&script)
        .status()
        .is_ok_and(|status| status.success())
    {
        let fix = format!("see sbatch's message above, then run: {by_hand}");
        return Err(Error::new(ErrorKind::System, "the jobs could not be submitted", fix).into());
    }
    Ok(())
}

fn lost(error: io::Error) -> Error {
    Error::new(
        ErrorKind::System,
        format!("cannot tell the program's path or folder: {error}"),
        "run it from a folder that exists",
    )
}

/// Refuses input that will be gone when the jobs start.
fn check_inputs_last(arguments: &[String]) -> Result<()> {
    for argument in arguments {
        // A path may be the whole argument, or follow `--flag=` or `file:`.
        let path = Path::new(argument.rsplit(['=', ':']).next().unwrap_or(argument));
        let is_pipe = !path.is_dir() && !matches!(Destination::of(path), Destination::File(_));
        if path == Path::new("-") || is_pipe {
            let cause = format!(
                "{} is standard input or a pipe, which the jobs cannot read",
                quoted(argument)
            );
            return refuse(
                cause,
                "save it to a file that every node can read, and name that",
            );
        }
    }
    Ok(())
}

/// Checks the command, and returns its results folder.
fn checked_folder(arguments: &[String], console: &Console) -> Result<PathBuf> {
    let command = ShardCommand::try_parse_from(arguments).map_err(|error| {
        if error.kind() == clap::error::ErrorKind::InvalidSubcommand {
            return Error::input(
                "this command cannot be sharded",
                "give design, search, largest, simulate, compare, threshold, limit or awgn",
            );
        }
        let message = error.to_string();
        let cause = message.lines().next().unwrap_or_default();
        Error::input(
            cause.trim_start_matches("error: "),
            "correct the command after --",
        )
    })?;
    let common = command.experiment.common();
    if common.dry_run || common.options.shard.is_some() || common.options.threads.is_some() {
        return refuse(
            "the command has --shard, --threads or --dry-run",
            "leave those out; --shards and --cpus set the first two",
        );
    }
    let mut experiments = command.experiment.experiments(console)?;
    let out = experiments
        .pop()
        .and_then(|experiment| experiment.job.options.out);
    out.ok_or(Error::input(
        "the shards need a folder to leave their counts in",
        "add --out DIR to the command",
    ))
}
