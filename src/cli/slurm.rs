//! `slurm`: a run as a job array, with a merge after it.

use std::path::{Path, PathBuf};
use std::process;

use clap::Parser;

use super::args::Running;
use super::console::Console;
use super::output::print_blocks;
use super::{Cli, Command, MAX_THREADS, Outcome};
use crate::error::{Error, ErrorKind, Result, check_range, quoted};
use crate::formats::destination::Destination;
use crate::run::command::quoted_line;
use crate::run::slurm::Array;
use crate::shard::Shard;

#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example: tvbforge slurm --shards 16 --cpus 8 --sbatch=--time=9:00:00 --submit -- search night.yaml"
)]
pub(super) struct Args {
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
    /// A search, largest, simulate or compare command, without `tvbforge`
    #[arg(last = true, required = true, value_name = "COMMAND")]
    command: Vec<String>,
}

pub(super) fn run(args: &Args, console: &Console) -> Outcome {
    format!("1/{}", args.shards)
        .parse::<Shard>()
        .map_err(|fix| Error::input("--shards is out of range", fix))?;
    check_range("cpus", args.cpus, 1..=MAX_THREADS)?;
    check_inputs_last(&args.command)?;
    let out = checked_folder(&args.command, console)?;
    let lost = |error| {
        Error::new(
            ErrorKind::System,
            format!("cannot tell the program's path or folder: {error}"),
            "run it from a folder that exists",
        )
    };
    let (program, directory) = (
        std::env::current_exe().map_err(lost)?,
        std::env::current_dir().map_err(lost)?,
    );
    let array = Array {
        program: &program,
        directory: &directory,
        out: &directory.join(out),
        arguments: &args.command,
        shards: args.shards,
        cpus: args.cpus,
        options: &args.sbatch,
    };
    let script = array.write()?;
    let by_hand = quoted_line(["sh", &script.to_string_lossy()]);
    if !args.submit {
        return print_blocks([format!("Wrote the scripts. Submit them with: {by_hand}")]);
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

/// Refuses input that will be gone when the jobs start.
fn check_inputs_last(arguments: &[String]) -> Result<()> {
    for argument in arguments {
        // A path may be the whole argument, or follow `--flag=` or `file:`.
        let path = argument.rsplit(['=', ':']).next().unwrap_or(argument);
        let is_pipe = !Path::new(path).is_dir()
            && !matches!(Destination::of(Path::new(path)), Destination::File(_));
        if path == "-" || is_pipe {
            let cause = format!(
                "{} is standard input or a pipe, which the jobs cannot read",
                quoted(argument)
            );
            return Err(Error::input(
                cause,
                "save it to a file that every node can read, and name that",
            ));
        }
    }
    Ok(())
}

/// Checks the command now, rather than in the queue, and returns its results folder.
fn checked_folder(arguments: &[String], console: &Console) -> Result<PathBuf> {
    let cli = Cli::try_parse_from(
        std::iter::once("tvbforge").chain(arguments.iter().map(String::as_str)),
    )
    .map_err(|error| {
        let message = error.to_string();
        Error::input(
            message
                .lines()
                .next()
                .unwrap_or_default()
                .trim_start_matches("error: "),
            "correct the command after --",
        )
    })?;
    let taken = |running: &Running| running.shard.is_some() || running.dry_run;
    let (taken, out) = match &cli.command {
        Command::Search(search) => (
            taken(&search.running),
            search
                .plans(None, console)?
                .pop()
                .map(|(request, _)| request.out),
        ),
        Command::Simulate(simulate) => (
            taken(&simulate.measuring.running),
            simulate
                .measuring
                .checked_folder(&simulate.books(console)?, console)?,
        ),
        Command::Compare(compare) => (
            taken(&compare.measuring.running),
            compare
                .measuring
                .checked_folder(&compare.books(console)?, console)?,
        ),
        Command::Largest(largest) => (largest.shard.is_some(), Some(largest.plan()?.2)),
        _ => {
            return Err(Error::input(
                "this command cannot be sharded",
                "give search, largest, simulate or compare",
            ));
        }
    };
    if taken || cli.threads.is_some() {
        return Err(Error::input(
            "the command has --shard, --threads or --dry-run",
            "leave those out; --shards and --cpus set the first two",
        ));
    }
    out.ok_or_else(|| {
        Error::input(
            "the shards need a folder to leave their counts in",
            "add --out DIR to the command",
        )
    })
}
