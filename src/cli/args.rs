//! Flags that several subcommands share. Those that serialise are named as the keys of a search file.

use std::io::Read;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::console::Console;
use crate::channel::Channel;
use crate::codec::System;
use crate::error::{Error, Result};
use crate::formats::alist::Coefficients;
use crate::formats::bits::TextReader;
use crate::formats::destination::check_apart;
use crate::formats::values::{Count, LookaheadText, Numbers, SequenceText, Time};
use crate::formats::watermark::WatermarkText;
use crate::formats::{Codebook, Import, text};
use crate::inner::{BoundaryRule, DecoderKind};
use crate::run::Observer;
use crate::run::settings::Settings;
use crate::run::setup::Setup;
use crate::shard::Shard;

/// How to read codebooks, and what to change in them.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Codebook")]
pub(super) struct Reading {
    /// The word length, to restore leading zeros that a spreadsheet has dropped
    #[arg(long)]
    n: Option<usize>,
    /// The section to take from a tag list that has several, such as "6nt ed3"
    #[arg(long, value_name = "NAME")]
    section: Option<String>,
    /// The column of a table that holds the words: its heading, or its number from 1
    #[arg(long, value_name = "NAME|NUMBER")]
    column: Option<String>,
    /// Read all the words as one list, whatever blank lines or columns part them
    #[arg(long)]
    one_list: bool,
    /// Replace the sequence: random, cyclic, or a list of constituents such as 0,1,0,2
    #[arg(long)]
    sequence: Option<SequenceText>,
    /// Add a random watermark; or give =false, =rll:4, =runs:2, =thue-morse, =bits:0110 or =file:PATH
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true", value_name = "KIND")]
    watermark: Option<WatermarkText>,
}

impl Reading {
    pub fn load_all(&self, sources: &[String], console: &Console) -> Result<Vec<Codebook>> {
        if sources.iter().filter(|source| *source == "-").count() > 1 {
            return Err(Error::input(
                "standard input can hold only one codebook",
                "give the others as files",
            ));
        }
        let books = self
            .import()
            .load_each(sources)?
            .tell(|note| console.note(note));
        books.into_iter().map(|book| self.changed(book)).collect()
    }

    pub fn load(&self, source: &str, console: &Console) -> Result<Codebook> {
        self.changed(self.import().load(source)?.tell(|note| console.note(note)))
    }

    fn import(&self) -> Import {
        Import::new()
            .n(self.n)
            .section(self.section.as_deref())
            .column(self.column.as_deref())
            .one_list(self.one_list)
    }

    fn changed(&self, book: Codebook) -> Result<Codebook> {
        let mut code = book.code().clone();
        if let Some(sequence) = &self.sequence {
            code = code.with_sequence(sequence.0.clone())?;
        }
        if let Some(watermark) = &self.watermark {
            code = code.with_watermark(watermark.load()?);
        }
        Ok(book.with_code(code))
    }
}

/// One codebook.
#[derive(Debug, clap::Args)]
pub(super) struct Book {
    /// A file in any readable format, - for standard input, or a built-in name (see `list`)
    pub codebook: String,
    #[command(flatten)]
    reading: Reading,
}

impl Book {
    /// The files that are read for the codebook and for its outer code.
    pub fn files<'a>(&'a self, frames: &'a Frames) -> impl Iterator<Item = &'a Path> {
        std::iter::once(&self.codebook)
            .chain(&frames.outer)
            .map(Path::new)
    }

    pub fn load(&self, console: &Console) -> Result<Codebook> {
        self.reading.load(&self.codebook, console)
    }

    /// Loads the codebook, or every section of a tag list.
    pub fn load_sections(&self, console: &Console) -> Result<Vec<Codebook>> {
        let books = self
            .reading
            .import()
            .load_all(&self.codebook)?
            .tell(|note| console.note(note));
        books
            .into_iter()
            .map(|book| self.reading.changed(book))
            .collect()
    }

    /// Loads the codebook, with `seed` in place of its own if one is given.
    pub fn load_seeded(&self, seed: Option<u64>, console: &Console) -> Result<Codebook> {
        let book = self.load(console)?;
        let code = book
            .code()
            .clone()
            .with_seed(seed.unwrap_or(book.code().seed()));
        Ok(book.with_code(code))
    }

    /// Refuses to take both the codebook and the data from standard input.
    pub fn check_apart_from(&self, pipe: &Pipe) -> Result<()> {
        if self.codebook == "-" && pipe.input == Path::new("-") {
            return Err(Error::input(
                "the codebook and the data cannot both come from standard input",
                "give the data with --input FILE",
            ));
        }
        Ok(())
    }
}

#[derive(Debug, clap::Args, Serialize)]
#[command(next_help_heading = "Channel")]
pub(super) struct Channels {
    /// Pi = Pd; a comma list makes a sweep
    #[arg(long, allow_negative_numbers = true)]
    p: Option<Numbers>,
    /// The insertion probability [default: 0]
    #[arg(long, allow_negative_numbers = true)]
    pi: Option<Numbers>,
    /// The deletion probability [default: 0]
    #[arg(long, allow_negative_numbers = true)]
    pd: Option<Numbers>,
    /// The substitution probability [default: 0]
    #[arg(long, allow_negative_numbers = true)]
    ps: Option<Numbers>,
}

impl Channels {
    /// The channel, if any probability is given.
    pub fn optional(&self) -> Result<Option<Channel>> {
        Settings::of_flags(self)?
            .has_channel()
            .then(|| self.single())
            .transpose()
    }

    pub fn single(&self) -> Result<Channel> {
        match Settings::of_flags(self)?.channels()?[..] {
            [channel] => Ok(channel),
            _ => Err(Error::input(
                "this command takes one channel, not a sweep",
                "give one value for each probability",
            )),
        }
    }
}

/// How to read a matrix file.
#[derive(Debug, clap::Args, Serialize)]
pub(super) struct Matrix {
    /// How the matrix file writes its non-zero entries [default: told from their range]
    #[arg(long)]
    coefficients: Option<Coefficients>,
    /// The matrix file's columns are the checks
    #[arg(long)]
    transpose: bool,
}

/// What a frame is made of.
#[derive(Debug, clap::Args, Serialize)]
#[command(next_help_heading = "Frames")]
pub(super) struct Frames {
    /// The block length N, in symbols [default: 100]
    #[arg(long, value_name = "N")]
    pub symbols: Option<usize>,
    /// An outer code, which sets the block length: an alist file, or a recipe such as ldpc:666,333, turbo:8 or braided:2000
    #[arg(long)]
    pub outer: Option<String>,
    #[command(flatten)]
    #[serde(flatten)]
    matrix: Matrix,
    /// Frames follow each other with no known boundaries
    #[arg(long)]
    pub stream: bool,
}

/// How frames are decoded.
#[derive(Debug, clap::Args, Serialize)]
#[command(next_help_heading = "Decoding")]
pub(super) struct Decoding {
    /// The symbols decoded beyond each frame of a stream; or auto, or auto:LIMIT [default: auto]
    #[arg(long, requires = "stream")]
    lookahead: Option<LookaheadText>,
    /// Look for a stream's boundary afresh after this many lost frames, or with 0 never [default: 1]
    #[arg(long, requires = "stream", value_name = "FRAMES")]
    resync: Option<usize>,
    /// How far to either side a lost boundary is looked for [default: a frame, and at least 1000]
    #[arg(long, requires = "stream", value_name = "BITS")]
    reach: Option<usize>,
    /// The start of a stream's first frame is unknown too
    #[arg(long, requires = "stream")]
    acquire: bool,
    /// How a stream's decoder treats the unknown end of a frame [default: forward]
    #[arg(long, requires = "stream")]
    boundary: Option<BoundaryRule>,
    /// The most rounds between the inner and the outer decoder [default: 1]
    #[arg(long)]
    passes: Option<usize>,
    /// Also end the passes once the estimated symbol error rate is below this
    #[arg(long, value_name = "RATE")]
    stop_below: Option<f64>,
    /// The most iterations of the outer decoder in each pass [default: 50]
    #[arg(long)]
    iterations: Option<usize>,
    /// The inner decoder [default: fast]
    #[arg(long)]
    decoder: Option<DecoderKind>,
    /// The most insertions before one bit that the bit-level decoder allows for [default: 2]
    #[arg(long, value_name = "I")]
    insertions: Option<usize>,
}

/// A whole system but for its inner code.
#[derive(Debug, clap::Args, Serialize)]
pub(super) struct SystemFlags {
    #[command(flatten)]
    #[serde(flatten)]
    pub frames: Frames,
    #[command(flatten)]
    #[serde(flatten)]
    decoding: Decoding,
}

/// The system that `flags` make of a codebook.
pub(super) fn system(flags: &impl Serialize, book: &Codebook, console: &Console) -> Result<System> {
    Ok(Setup::load(&Settings::of_flags(flags)?, console)?
        .system(book.code(), book.preset())?
        .tell(|note| console.note(note)))
}

/// When a simulation stops.
#[derive(Debug, clap::Args, Serialize)]
#[command(next_help_heading = "Stopping (with no limit given: 200 frame errors or 1e5 frames)")]
pub(super) struct Stopping {
    /// The most frames at each point
    #[arg(long)]
    frames: Option<Count>,
    /// Stop each point at this many frame errors
    #[arg(long)]
    errors: Option<Count>,
    /// The time for all points together, such as 90s or 8h
    #[arg(long)]
    time: Option<Time>,
    /// The frames in each independent stream [default: 50]
    #[arg(long, requires = "stream")]
    stream_frames: Option<Count>,
    /// The seed of the messages, sequences and channel events
    #[arg(long, default_value_t = 0)]
    seed: u64,
}

/// How a long run is split and tried out.
#[derive(Debug, clap::Args)]
pub(super) struct Running {
    /// Print one JSON document
    #[arg(long)]
    pub json: bool,
    /// Do only part K of N, in a folder of its own under --out; `merge` puts the parts together
    #[arg(long, value_name = "K/N")]
    pub shard: Option<Shard>,
    /// Check the request and estimate its time and memory, but write nothing
    #[arg(long)]
    pub dry_run: bool,
}

/// The two ends of a filter.
#[derive(Debug, clap::Args)]
pub(super) struct Pipe {
    /// Read this file instead of standard input
    #[arg(
        long,
        value_name = "FILE",
        default_value = "-",
        hide_default_value = true
    )]
    input: PathBuf,
    /// Write this file instead of standard output
    #[arg(long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl Pipe {
    /// Refuses an output that is the input, or one of the `others` that are read.
    pub fn check_apart<'a>(&'a self, others: impl IntoIterator<Item = &'a Path>) -> Result<()> {
        let inputs = others.into_iter().chain([self.input.as_path()]);
        check_apart(inputs, self.output.as_deref().unwrap_or(Path::new("-")))
    }

    pub fn bytes(&self) -> Result<Box<dyn Read>> {
        text::open_raw(&self.input)
    }

    pub fn text(&self) -> Result<TextReader> {
        Ok(TextReader::new(text::open(&self.input)?, self.name()))
    }

    pub fn name(&self) -> String {
        text::display_name(&self.input)
    }
}
