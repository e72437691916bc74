//! `decode`: received bits in, symbols or bytes out.

mod sink;

use std::path::{Path, PathBuf};

use super::Outcome;
use super::args::{self, Book, Channels, Pipe, SystemFlags};
use super::console::Console;
use super::output::Output;
use crate::channel::{Channel, Drift};
use crate::code::Bits;
use crate::error::{Error, Result};
use crate::formats::bits::{Stop, TextReader};
use crate::formats::keyed::Keyed;
use crate::formats::{Noted, text};
use crate::inner::Frame;
use crate::probabilities::Probabilities;
use crate::run::Observer;
use crate::simulate::{ByteFrames, Framing, Receiver, StreamReceiver, System};
use sink::{Form, Sink};

/// How many bits of a stream are read at a time.
const PIECE_BITS: usize = 1 << 12;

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

struct Job<'a> {
    system: &'a System,
    channel: Channel,
    priors: Option<Probabilities>,
    input: TextReader,
    sink: Sink<'a>,
}

pub(super) fn run(args: &Args, console: &Console) -> Outcome {
    args.book.check_apart_from(&args.pipe)?;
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
    let priors = args.priors.as_deref().map(|path| read_priors(path, console)).transpose()?;
    let form = match (args.bytes, args.json) {
        (true, _) => Form::Bytes(ByteFrames::new(system)?),
        (_, true) => Form::Json { posteriors: args.posteriors, extrinsic: args.posteriors && priors.is_some() },
        _ => Form::Text { posteriors: args.posteriors },
    };
    let mut input = args.pipe.text()?;
    input.alphabet = Some(book.code().alphabet());
    let sink = Sink::new(form, Output::open(args.pipe.output.as_deref())?, console);
    let mut job = Job { system, channel, priors, input, sink };
    match system.framing() {
        Framing::Known => job.lines()?,
        Framing::Stream(_) => job.stream()?,
    }
    if job.sink.frames() == 0 {
        return Err(job
            .input
            .locate(Error::input("the input holds no frame", "give the received bits as 0 and 1, and check --symbols"))
            .into());
    }
    job.sink.finish()
}

fn read_priors(path: &Path, console: &Console) -> Result<Probabilities> {
    let parse = |text: &str| Probabilities::from_rows(&Keyed::Json(text).parse::<Vec<Vec<f64>>>()?).map(Noted::plain);
    Ok(text::parse_file(path, parse)?.tell(|note| console.note(note)))
}

impl Job<'_> {
    fn lines(&mut self) -> Outcome {
        let (sent, alphabet) = (self.system.frame_length(), self.system.code().alphabet());
        let units = alphabet.units();
        let drift = Drift::new(self.channel, sent)?;
        // Far beyond any frame that this channel could give, and far short of exhausting memory.
        let longest = 2 * sent + (drift.mean().max(0.0) + 40.0 * drift.deviation()) as usize + 1000;
        let (mut received, mut receiver) = (Bits::new(), Receiver::new(self.system));
        loop {
            match self.input.bits(&mut received, longest, false)? {
                Stop::End => return Ok(()),
                Stop::Limit => {
                    let cause = format!("the line has over {longest} {units}, but a frame has about {sent}");
                    return Err(self
                        .input
                        .locate(Error::input(cause, "check --symbols, or add --stream for frames that run together"))
                        .into());
                }
                Stop::Line => {}
            }
            let length = received.len() / alphabet.bits();
            if (length as f64 - sent as f64 - drift.mean()).abs() > 8.0 * drift.deviation() + 8.0 {
                self.sink.remark(&format!(
                    "its {length} {units} are unlikely for {sent} sent at {}; check the flags",
                    self.channel
                ));
            }
            let frame = Frame::new(self.system.code(), self.channel, self.system.symbols(), &received)?;
            let frame = frame.at(self.system.position(self.sink.frames()));
            let frame = self.priors.as_ref().map_or(Ok(frame), |priors| frame.with_priors(priors))?;
            let decoded = receiver.decode(&frame).map_err(|error| self.input.locate(error))?;
            self.sink.take(decoded.message, decoded.inner, decoded.converged != Some(false))?;
        }
    }

    fn stream(&mut self) -> Outcome {
        if self.system.braided().is_some_and(|code| code.settings().resync.is_some()) {
            let cause = "a braided code resynchronises through a feedback channel, and a pipe has none";
            return Err(Error::input(cause, "leave resync out of the recipe").into());
        }
        let mut receiver = StreamReceiver::new(self.system, self.channel)?.with_priors(self.priors.take());
        let (mut piece, mut stop) = (Bits::new(), Stop::Line);
        while stop != Stop::End {
            stop = self.input.bits(&mut piece, PIECE_BITS, stop == Stop::Limit)?;
            receiver.push(&piece);
            if stop == Stop::End {
                receiver.close();
            }
            while let Some(frame) = receiver.receive()? {
                if frame.resynchronised {
                    self.sink.remark("the stream is lost, so the next boundary is looked for afresh");
                }
                self.sink.take(&frame.message, &frame.inner, !frame.failed())?;
            }
        }
        Ok(())
    }
}
