//! The flags of `decode`, and the choice of what it reads and writes.

use std::path::{Path, PathBuf};

use super::clusters::ClusterReader;
use super::file;
use super::sink::{RESYNCHRONISED, Sink, Style};
use super::source::Source;
use crate::cli::console::Console;
use crate::cli::flags::{flags, id};
use crate::cli::inputs::{Book, Pipe};
use crate::cli::output::CliResult;
use crate::codec::{Framing, Receiver};
use crate::error::{Error, Result};
use crate::experiment::Group;
use crate::formats::keyed::Keyed;
use crate::formats::{Noted, text};
use crate::inner::{Frame, Letters};
use crate::probabilities::Probabilities;

#[derive(Debug, clap::Args)]
#[command(args = flags(&[Group::Channel, Group::Clusters, Group::Decoding]))]
#[command(
    after_help = "Each line of the input is a frame or a strand, unless --stream is given. \
                        Give the flags that `encode` was given."
)]
pub(in crate::cli) struct Args {
    /// Write the bytes that `encode --bytes` was given
    #[arg(long, conflicts_with_all = ["json", "posteriors"])]
    bytes: bool,
    /// The input is groups of reads, each after a line of =; with --reads, only the first are taken
    #[arg(long, conflicts_with = id("stream"))]
    clusters: bool,
    /// Also give the inner decoder's posteriors, one row for each symbol
    #[arg(long)]
    posteriors: bool,
    /// A JSON file with N lists of q prior probabilities, used for every frame
    #[arg(long, value_name = "FILE", conflicts_with = id("outer"))]
    priors: Option<PathBuf>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pipe: Pipe,
    #[command(flatten)]
    book: Book,
}

pub(in crate::cli) fn run(args: &Args, console: &Console) -> CliResult {
    let mut files = args.book.files();
    files.extend(args.priors.as_deref());
    args.pipe.check_apart(&files)?;
    let options = &args.book.options;
    let readout = options.readout()?;
    let system = &args.book.system(&args.book.load(console)?, console)?;
    system.check_readout(&readout)?;
    if let Some(caution) = system.caution_for(&readout) {
        console.note(caution);
    }
    let is_plain =
        system.link(readout.clone()).is_textbook() && options.reads.is_none() && !args.clusters;
    let reads = options.reads.as_ref().map(|reads| reads[0]);
    let clusters = (!is_plain).then(|| ClusterReader::new(args.clusters, reads));
    if options.symbols.is_none()
        && system.outer().is_none()
        && system.strand().is_none()
        && !args.bytes
    {
        let fix = "add --symbols N, or the --outer code that was used";
        return Err(Error::input("the number of symbols in a frame is not given", fix).into());
    }
    let priors = match &args.priors {
        Some(path) => Some(console.noted(read_priors(path)?)),
        None => None,
    };
    let mut source = Source {
        system,
        model: readout.model().clone(),
        channel: readout.mean(),
        priors,
        input: args.pipe.text()?,
    };
    source.input.alphabet = Some(system.code().alphabet());
    let out = args.pipe.output()?;
    if args.bytes {
        return file::decode(&mut source, clusters, out, console);
    }
    let style = Style {
        json: args.json,
        posteriors: args.posteriors,
        extrinsic: args.posteriors && args.priors.is_some(),
    };
    let mut sink = Sink::new(style, out, console);
    match (system.framing(), clusters) {
        (Framing::Known, None) => lines(&mut source, &mut sink)?,
        (Framing::Known, Some(clusters)) => groups(&mut source, clusters, &mut sink, console)?,
        (Framing::Stream(_), _) => source.stream(system, |frame| {
            if frame.resynchronised {
                sink.remark(RESYNCHRONISED);
            }
            sink.take(&frame.message, &frame.inner, !frame.failed())
        })?,
    }
    if sink.frames() == 0 {
        return Err(source.empty().into());
    }
    sink.finish()
}

fn read_priors(path: &Path) -> Result<Noted<Probabilities>> {
    text::parse_file(path, |text| {
        let rows: Vec<Vec<f64>> = Keyed::Json(text).parse()?;
        Probabilities::from_rows(&rows).map(Noted::plain)
    })
}

fn lines(source: &mut Source, sink: &mut Sink) -> CliResult {
    let system = source.system;
    let mut receiver = Receiver::new(system);
    let mut letters = Letters::default();
    while source.line(&mut letters, 1)? {
        if let Some(remark) = source.odd_length(&letters)? {
            sink.remark(&remark);
        }
        let frame = letters.frame(system.code(), source.channel, system.symbols())?;
        decode(
            frame.at(system.position(sink.frames())),
            &mut receiver,
            source,
            sink,
        )?;
    }
    Ok(())
}

fn groups(
    source: &mut Source,
    mut reader: ClusterReader,
    sink: &mut Sink,
    console: &Console,
) -> CliResult {
    let mut receiver = Receiver::new(source.system);
    while let Some(clusters) = reader.frame(source)? {
        let frame = source
            .system
            .frame(sink.frames(), &source.model, &clusters)?;
        let lost = clusters
            .iter()
            .filter(|cluster| cluster.reads().is_empty())
            .count();
        if lost > 0 && source.system.outer().is_none() {
            sink.remark(&format!(
                "{lost} strand(s) have no read, so their symbols are guesses"
            ));
        }
        decode(frame, &mut receiver, source, sink)?;
    }
    for remark in reader.remarks() {
        console.note(&remark);
    }
    Ok(())
}

fn decode<'a>(
    mut frame: Frame<'a>,
    receiver: &mut Receiver,
    source: &'a Source,
    sink: &mut Sink,
) -> CliResult {
    if let Some(priors) = &source.priors {
        frame = frame.with_priors(priors)?;
    }
    let decoded = receiver
        .decode(&frame)
        .map_err(|error| source.input.locate(error))?;
    sink.take(
        decoded.message,
        decoded.inner,
        decoded.converged != Some(false),
    )
}
