//! `encode`: symbols or bytes in, bits out.

use std::io::{Read, Write};

use super::console::Console;
use super::inputs::{Book, Pipe};
use super::output::{CliResult, Output};
use crate::code::Symbol;
use crate::codec::{ByteFrames, Framing, Sender, System};
use crate::error::Error;
use crate::formats::bits::{TextReader, digits};
use crate::formats::text::unreadable;
use crate::inner::MAX_SYMBOLS;

#[derive(Debug, clap::Args)]
#[command(
    after_help = "Without --symbols, --outer, --strand or --bytes, all the symbols make one frame."
)]
pub(super) struct Args {
    /// Encode the input's bytes, instead of reading symbols as numbers
    #[arg(long)]
    bytes: bool,
    #[command(flatten)]
    pipe: Pipe,
    #[command(flatten)]
    book: Book,
}

/// Writes frames, each strand on its own line or all on one.
struct FrameWriter {
    sender: Sender,
    out: Output,
    stream: bool,
}

pub(super) fn run(args: &Args, console: &Console) -> CliResult {
    args.pipe.check_apart(&args.book.files())?;
    let system = args.book.system(&args.book.load(console)?, console)?;
    let mut writer = FrameWriter {
        sender: Sender::new(&system),
        out: args.pipe.output()?,
        stream: system.framing() != Framing::Known,
    };
    if args.bytes {
        writer.send_bytes(&args.pipe)?;
    } else {
        let one_frame = args.book.options.symbols.is_none()
            && system.outer().is_none()
            && system.strand().is_none();
        writer.send_symbols(&mut args.pipe.text()?, one_frame)?;
    }
    writer.out.whole(if writer.stream { "\n" } else { "" })
}

impl FrameWriter {
    fn send(&mut self, message: &[Symbol]) -> CliResult {
        let bits = self.sender.encode(message)?;
        let system = self.sender.system();
        for strand in digits(system.code().alphabet(), &bits).chunks(system.strand_length()) {
            self.out.write_all(strand)?;
            self.out.write_all(if self.stream { b"" } else { b"\n" })?;
        }
        Ok(())
    }

    fn send_bytes(&mut self, pipe: &Pipe) -> CliResult {
        let frames = ByteFrames::new(self.sender.system())?;
        let mut input = pipe.bytes()?;
        loop {
            let mut data = Vec::new();
            let read = (&mut input)
                .take(frames.capacity() as u64)
                .read_to_end(&mut data);
            read.map_err(|error| unreadable(&error).in_file(pipe.name()))?;
            self.send(&frames.pack(&data, self.sender.frames()))?;
            if data.len() < frames.capacity() {
                return Ok(());
            }
        }
    }

    fn send_symbols(&mut self, input: &mut TextReader, one_frame: bool) -> CliResult {
        let system = self.sender.system().clone();
        let alphabet = system.message_alphabet();
        let length = if one_frame {
            MAX_SYMBOLS + 1
        } else {
            system.message_length()
        };
        let fault = loop {
            let mut message = Vec::new();
            while message.len() < length
                && let Some(symbol) = input.symbol(alphabet)?
            {
                message.push(symbol);
            }
            match message.len() {
                0 if self.sender.frames() > 0 => return Ok(()),
                0 => {
                    break Error::input(
                        "there are no symbols to encode",
                        format!(
                            "give numbers from 0 to {}, separated by spaces",
                            alphabet - 1
                        ),
                    );
                }
                count if one_frame => {
                    self.sender = Sender::new(&System::new(system.code().clone(), count)?);
                    return self.send(&message);
                }
                count if count < length => {
                    break Error::input(
                        format!("the last frame has only {count} of its {length} symbols"),
                        "give a whole number of frames",
                    );
                }
                _ => self.send(&message)?,
            }
        };
        Err(input.locate(fault).into())
    }
}
