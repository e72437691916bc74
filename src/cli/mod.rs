//! The command line: one file for each subcommand. It is the only code that prints.

mod args;
mod awgn;
mod compare;
mod console;
mod decode;
mod drift;
mod dry_run;
mod encode;
mod export;
mod inspect;
mod interrupt;
mod largest;
mod ldpc;
mod list;
mod measuring;
mod merge;
mod output;
mod results;
mod search;
mod simulate;
mod slurm;
mod status;
mod threshold;
mod transmit;

use std::io;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::error::{Error, ErrorKind, check_range};
use console::Console;
use output::Output;

const MAX_THREADS: usize = 4096;

/// Designs and validates codebooks for channels that insert, delete and substitute symbols.
#[derive(Debug, Parser)]
#[command(
    name = "tvbforge",
    version,
    after_help = "Start with: tvbforge search --n 7 --q 8 --order 4"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// The number of threads [default: one for each core]
    #[arg(long, global = true, help_heading = "General")]
    threads: Option<usize>,
    /// Show no progress
    #[arg(long, global = true, help_heading = "General")]
    quiet: bool,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Search for a code, validate it, and write it out
    Search(Box<search::Args>),
    /// Find the largest code for a minimum distance, or for a number of deletions
    Largest(largest::Args),
    /// Show a codebook's words and spectra
    Inspect(inspect::Args),
    /// Measure a codebook's error rates
    Simulate(simulate::Args),
    /// Compare codebooks on the same channel events
    Compare(compare::Args),
    /// Find the channel at which a code reaches a given SER, FER or rate
    Threshold(threshold::Args),
    /// Measure braided codes alone, over a Gaussian channel
    Awgn(awgn::Args),
    /// Write a codebook in another format
    Export(export::Args),
    /// Turn symbols, or a file's bytes, into bits
    Encode(encode::Args),
    /// Send bits through the channel
    Transmit(transmit::Args),
    /// Turn received bits back into symbols or bytes
    Decode(decode::Args),
    /// Show how far a run is
    Status(status::Args),
    /// Put the shards of a run together
    Merge(merge::Args),
    /// Write or submit a Slurm job array for a run
    Slurm(slurm::Args),
    /// List the built-in codebooks and systems
    List(list::Args),
    /// Show the drift distribution and the state limits
    Drift(drift::Args),
    /// Build, check or convert an LDPC code
    Ldpc(ldpc::Args),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Why a command stopped early.
#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error(transparent)]
    Library(#[from] Error),
    #[error("cannot write the output: {0}\n  fix: check that the disk is not full")]
    Output(#[from] io::Error),
}

type Outcome<T = ()> = Result<T, Failure>;

/// Runs the command given in the process's arguments.
pub fn main() -> ExitCode {
    let cli = Cli::parse();
    interrupt::watch();
    let console = Console::new(cli.quiet);
    match run(cli, &console) {
        Ok(()) => ExitCode::SUCCESS,
        // The reader has all it wants, as with `| head`.
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => {
            ExitCode::SUCCESS
        }
        Err(failure) => {
            console.say(&format!("error: {failure}"));
            let bad_input = |error: &Error| {
                matches!(
                    error.kind(),
                    ErrorKind::Input | ErrorKind::Impossible | ErrorKind::Undecodable
                )
            };
            ExitCode::from(
                if matches!(&failure, Failure::Library(error) if bad_input(error)) {
                    2
                } else {
                    1
                },
            )
        }
    }
}

fn run(cli: Cli, console: &Console) -> Outcome {
    if !matches!(cli.command, Command::Search(_)) {
        use_threads(cli.threads)?;
    }
    match cli.command {
        Command::Search(args) => search::run(&args, cli.threads, console),
        Command::Largest(args) => largest::run(&args, console),
        Command::Inspect(args) => inspect::run(&args, console),
        Command::Simulate(args) => simulate::run(&args, console),
        Command::Compare(args) => compare::run(&args, console),
        Command::Threshold(args) => threshold::run(&args, console),
        Command::Awgn(args) => awgn::run(&args, console),
        Command::Export(args) => export::run(&args, console),
        Command::Encode(args) => encode::run(&args, console),
        Command::Transmit(args) => transmit::run(&args),
        Command::Decode(args) => decode::run(&args, console),
        Command::Status(args) => status::run(&args, console),
        Command::Merge(args) => merge::run(&args, console),
        Command::Slurm(args) => slurm::run(&args, console),
        Command::List(args) => list::run(&args),
        Command::Drift(args) => drift::run(&args),
        Command::Ldpc(args) => ldpc::run(&args, console),
        Command::Completions { shell } => {
            // The generator panics on a closed pipe, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "tvbforge", &mut script);
            Output::stdout().whole(script)
        }
    }
}

fn use_threads(threads: Option<usize>) -> Result<(), Error> {
    let Some(threads) = threads else {
        return Ok(());
    };
    check_range("threads", threads, 1..=MAX_THREADS)?;
    let failed = |error| {
        Error::new(
            ErrorKind::System,
            format!("cannot start {threads} threads: {error}"),
            "ask for fewer",
        )
    };
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build_global()
        .map_err(failed)
}
