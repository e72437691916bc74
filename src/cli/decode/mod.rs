//! `decode`: received bits in, symbols or bytes out.

mod file;
mod sink;
mod source;

use std::path::{Path, PathBuf};

use super::Outcome;
use super::args::{self, Book, Channels, Pipe, SystemFlags};
use super::console::Console;
use super::output::Output;
use crate::codec::{Framing, Receiver};
use crate::error::{Error, Result};
use crate::formats::keyed::Keyed;
use crate::formats::{Noted, text};
use crate::inner::Letters;
use crate::probabilities::Probabilities;
use crate::run::Observer;
use sink::{Form, RESYNCHRONISED, Sink};
use source::Source;

#[derive(Debug, clap::Args)]
#[command(
    after_help = "Each line of the input is a frame, unless --stream is given. Give the flags that `encode` was given."
)]
pub(super) struct Args {
    /// Write the bytes that `encode --bytes` was given
    #[arg(long, conflicts_with_all = ["json", "posteriors"])]
    bytes: bool,
    /// Also give the inner decoder's posteriors, one row for each symbol
    #[arg(long)]
    posteriors: bool,
    /// A JSON file with N lists of q prior probabilities, used for every frame
    #[arg(long, value_name = "FILE", conflicts_with = "outer")]
    priors: Option<PathBuf>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    /// Replace the codebook's seed for its random sequence and watermark
    #[arg(long)]
    seed: Option<u64>,
    #[command(flatten)]
    pipe: Pipe,
    #[command(flatten)]
    book: Book,
    #[command(flatten)]
    channels: Channels,
    #[command(flatten)]
    system: SystemFlags,
}

pub(super) fn run(args: &Args, console: &Console) -> Outcome {
    args.book.check_apart_from(&args.pipe)?;
    args.pipe.check_apart(
        args.book
            .files(&args.system.frames)
            .chain(args.priors.as_deref()),
    )?;
    let channel = args.channels.single()?;
    let book = args.book.load_seeded(args.seed, console)?;
    let system = &args::system(&args.system, &book, console)?;
    if args.system.frames.symbols.is_none() && system.outer().is_none() && !args.bytes {
        return Err(Error::input(
            "the number of symbols in a frame is not given",
            "add --symbols N, or the --outer code that was used",
        )
        .into());
    }
    let priors = args
        .priors
        .as_deref()
        .map(|path| read_priors(path, console))
        .transpose()?;
    let mut input = args.pipe.text()?;
    input.alphabet = Some(book.code().alphabet());
    let mut source = Source {
        system,
        channel,
        priors,
        input,
    };
    let out = Output::open(args.pipe.output.as_deref())?;
    if args.bytes {
        return file::decode(&mut source, out, console);
    }
    let form = if args.json {
        Form::Json {
            posteriors: args.posteriors,
            extrinsic: args.posteriors && source.priors.is_some(),
        }
    } else {
        Form::Text {
            posteriors: args.posteriors,
        }
    };
    let mut sink = Sink::new(form, out, console);
    match system.framing() {
        Framing::Known => lines(&mut source, &mut sink)?,
        Framing::Stream(_) => source.stream(system, |frame| {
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

fn read_priors(path: &Path, console: &Console) -> Result<Probabilities> {
    let parse = |text: &str| {
        Probabilities::from_rows(&Keyed::Json(text).parse::<Vec<Vec<f64>>>()?).map(Noted::plain)
    };
    Ok(text::parse_file(path, parse)?.tell(|note| console.note(note)))
}

fn lines(source: &mut Source, sink: &mut Sink) -> Outcome {
    let system = source.system;
    let mut receiver = Receiver::new(system);
    let mut letters = Letters::default();
    while source.line(&mut letters, 1)? {
        if let Some(remark) = source.odd_length(&letters)? {
            sink.remark(&remark);
        }
        let frame = letters
            .frame(system.code(), source.channel, system.symbols())?
            .at(system.position(sink.frames()));
        let frame = source
            .priors
            .as_ref()
            .map_or(Ok(frame), |priors| frame.with_priors(priors))?;
        let decoded = receiver
            .decode(&frame)
            .map_err(|error| source.input.locate(error))?;
        sink.take(
            decoded.message,
            decoded.inner,
            decoded.converged != Some(false),
        )?;
    }
    Ok(())
}
