//! `encode`: symbols or bytes in, bits out.

use std::io::{Read, Write};

use super::Outcome;
use super::args::{self, Book, Frames, Pipe};
use super::console::Console;
use super::output::Output;
use crate::code::Symbol;
use crate::error::{Error, Result};
use crate::formats::bits::{TextReader, digits};
use crate::formats::text::unreadable;
use crate::inner::MAX_SYMBOLS;
use crate::simulate::{ByteFrames, System};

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
struct Sender {
    system: System,
    out: Output,
    stream: bool,
    sent: u64,
}

impl Sender {
    fn send(&mut self, message: &[Symbol]) -> Outcome {
        self.out.write_all(&digits(&self.system.encode(message, self.sent)?))?;
        self.sent += 1;
        Ok(self.out.write_all(if self.stream { b"" } else { b"\n" })?)
    }
}

pub(super) fn run(args: &Args, console: &Console) -> Outcome {
    args.book.check_apart_from(&args.pipe)?;
    let book = args.book.load_seeded(args.seed, console)?;
    let system = args::system(&args.frames, &book, console)?;
    let mut sender =
        Sender { system, out: Output::open(args.pipe.output.as_deref())?, stream: args.frames.stream, sent: 0 };
    if args.bytes {
        send_bytes(&args.pipe, &mut sender)?;
    } else {
        send_symbols(
            &mut args.pipe.text()?,
            args.frames.symbols.is_none() && sender.system.outer().is_none(),
            &mut sender,
        )?;
    }
    sender.out.write_all(if sender.stream { b"\n" } else { b"" })?;
    sender.out.finish()
}

fn send_bytes(pipe: &Pipe, sender: &mut Sender) -> Outcome {
    let (frames, mut input) = (ByteFrames::new(&sender.system)?, pipe.bytes()?);
    loop {
        let mut data = Vec::new();
        (&mut input)
            .take(frames.capacity() as u64)
            .read_to_end(&mut data)
            .map_err(|error| unreadable(&error).in_file(pipe.name()))?;
        sender.send(&frames.pack(&data, sender.sent))?;
        if data.len() < frames.capacity() {
            return Ok(());
        }
    }
}

fn send_symbols(input: &mut TextReader, one_frame: bool, sender: &mut Sender) -> Outcome {
    let alphabet = sender.system.message_alphabet();
    let length = if one_frame { MAX_SYMBOLS + 1 } else { sender.system.message_length() };
    loop {
        let message: Vec<Symbol> =
            std::iter::from_fn(|| input.symbol(alphabet).transpose()).take(length).collect::<Result<_>>()?;
        let fault = match message.len() {
            0 if sender.sent > 0 => return Ok(()),
            0 => Error::input(
                "there are no symbols to encode",
                format!("give numbers from 0 to {}, separated by spaces", alphabet - 1),
            ),
            count if one_frame => {
                sender.system = System::new(sender.system.code().clone(), count)?;
                return sender.send(&message);
            }
            count if count < length => Error::input(
                format!("the last frame has only {count} of its {length} symbols"),
                "give a whole number of frames",
            ),
            _ => {
                sender.send(&message)?;
                continue;
            }
        };
        return Err(input.locate(fault).into());
    }
}
