//! The subcommands, and the exit status.

use std::ffi::OsString;
use std::io;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use super::console::Console;
use super::experiments::ExperimentCommand;
use super::flags::{Flags, flags};
use super::output::{CliResult, Failure, Output};
use super::{
    decode, drift, encode, export, fit, inspect, invocation, ldpc, list, merge, overview, signals,
    slurm, status, transmit,
};
use crate::error::ErrorKind;
use crate::experiment::{Group, thread_pool};
use crate::interrupt::Interrupt;

/// Designs and validates codebooks for channels that insert, delete and substitute symbols.
#[derive(Debug, Parser)]
#[command(name = "tvbforge", version, args = flags(&[Group::General]))]
#[command(after_help = "Start with: tvbforge design --p 0.04 --rate 0.5 --length 4000 --time 100s")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    general: Flags,
    /// Show no progress
    #[arg(long, global = true, help_heading = "General")]
    quiet: bool,
}

#[derive(Debug, Subcommand)]
enum Command {
    #[command(flatten)]
    Experiment(ExperimentCommand),
    /// Learn a channel from known strands and their reads
    Fit(fit::Args),
    /// Draw one page from the results of earlier runs
    Report(overview::Args),
    /// Show a codebook's words and spectra
    Inspect(inspect::Args),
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
    /// List the built-in codebooks, systems and channels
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

/// Runs the command given in the process's arguments.
pub fn main() -> ExitCode {
    ExitCode::from(exit_status())
}

/// The same for a script of another language, given its path and its arguments. Returns the exit status.
pub fn main_of_script(words: Vec<OsString>) -> u8 {
    invocation::set_script(words);
    exit_status()
}

fn exit_status() -> u8 {
    let cli = Cli::parse_from(invocation::words());
    signals::watch();
    let console = &Console::new(cli.quiet);
    let done = match cli.general.threads {
        None => run(&cli.command, console),
        threads => match thread_pool(threads, Interrupt::default()) {
            Ok(pool) => pool.install(|| run(&cli.command, console)),
            Err(error) => Err(error.into()),
        },
    };
    let Err(failure) = done else {
        return 0;
    };
    let status = match &failure {
        // The reader has all it wants, as with `| head`.
        Failure::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => {
            return 0;
        }
        Failure::Output(_) => 1,
        Failure::Library(error) => match error.kind() {
            ErrorKind::Input | ErrorKind::Impossible | ErrorKind::Undecodable => 2,
            _ => 1,
        },
    };
    console.say(&format!("error: {failure}"));
    status
}

fn run(command: &Command, console: &Console) -> CliResult {
    match command {
        Command::Experiment(command) => command.run(console),
        Command::Fit(args) => fit::run(args, console),
        Command::Report(args) => overview::run(args, console),
        Command::Inspect(args) => inspect::run(args, console),
        Command::Export(args) => export::run(args, console),
        Command::Encode(args) => encode::run(args, console),
        Command::Transmit(args) => transmit::run(args),
        Command::Decode(args) => decode::run(args, console),
        Command::Status(args) => status::run(args, console),
        Command::Merge(args) => merge::run(args, console),
        Command::Slurm(args) => slurm::run(args, console),
        Command::List(args) => list::run(args),
        Command::Drift(args) => drift::run(args, console),
        Command::Ldpc(args) => ldpc::run(args, console),
        Command::Completions { shell } => {
            // The generator panics on a closed pipe, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "tvbforge", &mut script);
            Output::stdout().whole(script)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_subcommand_has_a_flag_twice_or_requires_one_that_it_lacks() {
        Cli::command().debug_assert();
    }
}
