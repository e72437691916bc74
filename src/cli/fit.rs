//! `fit`: a channel from known strands and their reads.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::console::Console;
use super::experiments::own_command;
use super::output::{CliResult, Output};
use crate::error::{Result, refuse};
use crate::experiment::ChannelFit;
use crate::formats::destination::{Destination, check_apart};
use crate::formats::text::display_name;
use crate::report;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The known strands: one on each line, FASTA or FASTQ, gzipped or not
    references: PathBuf,
    /// Their reads: for each strand a line of = and then its reads; or FASTA or FASTQ in any order
    reads: PathBuf,
    /// Write the channel to this file, for --channel
    #[arg(long, value_name = "FILE")]
    output: PathBuf,
    /// Write the page of plots here [default: beside the channel's file]
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// The letters that an error depends on, or 0 for the textbook channel [default: chosen on held-out strands]
    #[arg(long, value_name = "LETTERS")]
    context: Option<usize>,
    /// The name of the channel [default: that of its file]
    #[arg(long)]
    name: Option<String>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: &Args, console: &Console) -> CliResult {
    let page_path = page_path(args)?;
    for output in page_path.iter().chain([&args.output]) {
        check_apart([args.references.as_path(), &args.reads], output)?;
    }
    // Files that cannot be written show now, and not after the work.
    let channel = Output::open(&args.output)?;
    let page = page_path.as_deref().map(Output::open).transpose()?;
    let stem = args
        .output
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy();
    console.note("fitting, which takes up to a minute");
    let name = args.name.as_deref().unwrap_or(&stem);
    let fit = ChannelFit::new(&args.references, &args.reads, name, args.context)?;
    channel.whole(fit.to_yaml()?)?;
    let mut written = display_name(&args.output);
    if let Some((page, path)) = page.zip(page_path) {
        page.whole(report::fit_page(&fit, &own_command())?)?;
        written += &format!(" and {}", display_name(&path));
    }
    let mut out = Output::stdout();
    if args.json {
        return out.whole(report::fit_json(&fit)?);
    }
    writeln!(out, "{}\nWrote {written}", report::fit_text(&fit))?;
    out.finish()
}

/// Where the page goes. Nothing can stand beside a channel that goes to a pipe.
fn page_path(args: &Args) -> Result<Option<PathBuf>> {
    if [&args.output]
        .into_iter()
        .chain(&args.report)
        .any(|path| path == Path::new("-"))
    {
        return refuse("the summary takes standard output", "name a file");
    }
    let is_file = matches!(Destination::of(&args.output), Destination::File(_));
    let beside = is_file.then(|| args.output.with_extension("html"));
    let page = args.report.clone().or(beside);
    if page.as_ref() == Some(&args.output) {
        return refuse(
            "the channel and its page would be one file",
            "give --output a name that ends in .yaml",
        );
    }
    if let (None, Some(page)) = (&args.report, &page) {
        report::check_page(page)?;
    }
    Ok(page)
}
