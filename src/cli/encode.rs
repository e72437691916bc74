//! `encode`: symbols or bytes in, bits out.

use std::io::{Read, Write};

use super::Outcome;
use super::args::{self, Book, Frames, Pipe};
use super::console::Console;
use super::output::Output;
use crate::code::Symbol;
use crate::codec::{ByteFrames, Framing, Sender, System};
use crate::error::{Error, Result};
use crate::formats::bits::{TextReader, digits};
use crate::formats::text::unreadable;
use crate::inner::MAX_SYMBOLS;

#[derive(Debug, clap::Args)]
#[command(after_help = "Without --symbols, --outer or --bytes, all the symbols make one frame.")]
pub(super) struct Args {
    /// Encode the input's bytes, instead of reading symbols as numbers
    #[arg(long)]
    bytes: bool,
    /// Replace the codebook's seed for its random sequence and watermark
    #[arg(long)]
    seed: Option<u64>,
    #[command(flatten)]
    pipe: Pipe,
    #[command(flatten)]
    book: Book,
    #[command(flatten)]
    frames: Frames,
}

/// Writes frames, each on its own line or all on one.
struct Writer {
    sender: Sender,
    out: Output,
    stream: bool,
}

impl Writer {
    fn send(&mut self, message: &[Symbol]) -> Outcome {
        self.out.write_all(&digits(
            self.sender.system().code().alphabet(),
            &self.sender.encode(message)?,
        ))?;
        Ok(self.out.write_all(if self.stream { b"" } else { b"\n" })?)
    }
}

pub(super) fn run(args: &Args, console: &Console) -> Outcome {
    args.book.check_apart_from(&args.pipe)?;
    args.pipe.check_apart(args.book.files(&args.frames))?;
    let book = args.book.load_seeded(args.seed, console)?;
    let system = args::system(&args.frames, &book, console)?;
    let (out, stream) = (
        Output::open(args.pipe.output.as_deref())?,
        system.framing() != Framing::Known,
    );
    let mut writer = Writer {
        sender: Sender::new(&system),
        out,
        stream,
    };
    if args.bytes {
        send_bytes(&args.pipe, &mut writer)?;
    } else {
        send_symbols(
            &mut args.pipe.text()?,
            args.frames.symbols.is_none() && system.outer().is_none(),
            &mut writer,
        )?;
    }
    writer.out.write_all(if stream { b"\n" } else { b"" })?;
    writer.out.finish()
}

fn send_bytes(pipe: &Pipe, writer: &mut Writer) -> Outcome {
    let (frames, mut input) = (ByteFrames::new(writer.sender.system())?, pipe.bytes()?);
    loop {
        let mut data = Vec::new();
        (&mut input)
            .take(frames.capacity() as u64)
            .read_to_end(&mut data)
            .map_err(|error| unreadable(&error).in_file(pipe.name()))?;
        writer.send(&frames.pack(&data, writer.sender.frames()))?;
        if data.len() < frames.capacity() {
            return Ok(());
        }
    }
}

fn send_symbols(input: &mut TextReader, one_frame: bool, writer: &mut Writer) -> Outcome {
    let alphabet = writer.sender.system().message_alphabet();
    let length = if one_frame {
        MAX_SYMBOLS + 1
    } else {
        writer.sender.system().message_length()
    };
    loop {
        let message: Vec<Symbol> = std::iter::from_fn(|| input.symbol(alphabet).transpose())
            .take(length)
            .collect::<Result<_>>()?;
        let fault = match message.len() {
            0 if writer.sender.frames() > 0 => return Ok(()),
            0 => Error::input(
                "there are no symbols to encode",
                format!(
                    "give numbers from 0 to {}, separated by spaces",
                    alphabet - 1
                ),
            ),
            count if one_frame => {
                writer.sender =
                    Sender::new(&System::new(writer.sender.system().code().clone(), count)?);
                return writer.send(&message);
            }
            count if count < length => Error::input(
                format!("the last frame has only {count} of its {length} symbols"),
                "give a whole number of frames",
            ),
            _ => {
                writer.send(&message)?;
                continue;
            }
        };
        return Err(input.locate(fault).into());
    }
}
