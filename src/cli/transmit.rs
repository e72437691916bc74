//! `transmit`: bits through the channel.

use std::io::Write;

use super::flags::{Flags, flags};
use super::inputs::Pipe;
use super::output::{CliResult, Output};
use crate::channel::Readout;
use crate::code::Alphabet;
use crate::error::{Error, check_range};
use crate::experiment::Group;
use crate::formats::bits::{SEPARATOR, Stop, TextReader, digits};
use crate::inner::Letters;

/// A long line is sent in pieces. A channel with memory starts afresh in each.
const PIECE_BITS: usize = 1 << 16;

/// The longest line that is held whole, to be cut into strands or read several times.
const MOST_HELD: usize = 1 << 24;

#[derive(Debug, clap::Args)]
#[command(args = flags(&[Group::Channel, Group::Reads]))]
#[command(after_help = "With --reads, --coverage or --loss, each line's reads follow a line of =.")]
pub(super) struct Args {
    /// The seed of the channel events
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// The letters of the input [default: told from its first letter]
    #[arg(long, ignore_case = true)]
    alphabet: Option<Alphabet>,
    #[command(flatten)]
    pipe: Pipe,
    #[command(flatten)]
    options: Flags,
}

struct Transmitter<'a> {
    args: &'a Args,
    readout: Readout,
    input: TextReader,
    out: Output,
}

pub(super) fn run(args: &Args) -> CliResult {
    let options = &args.options;
    args.pipe
        .check_apart(&Vec::from_iter(options.channel.iter().map(AsRef::as_ref)))?;
    check_range("strand", options.strand.unwrap_or(1), 1..=MOST_HELD)?;
    let mut transmitter = Transmitter {
        args,
        readout: options.readout()?,
        input: args.pipe.text()?,
        out: args.pipe.output()?,
    };
    transmitter.input.alphabet = args.alphabet;
    if options.has_depth() || options.strand.is_some() {
        transmitter.send_strands()?;
    } else {
        transmitter.send_pieces()?;
    }
    transmitter.out.finish()
}

impl Transmitter<'_> {
    /// Writes one read of `sent`, and returns whether it has a letter.
    fn send(&mut self, sent: &Letters, seed: u64, number: u64) -> CliResult<bool> {
        let alphabet = self.alphabet();
        let received = sent.transmit(self.readout.model(), alphabet, seed, number)?;
        let mut text = digits(alphabet, &received.bits);
        for position in received.unknown.iter_ones() {
            text[position] = b'N';
        }
        self.out.write_all(&text)?;
        Ok(!text.is_empty())
    }

    fn alphabet(&self) -> Alphabet {
        let of_channel = self
            .readout
            .model()
            .memory()
            .map(|channel| channel.alphabet());
        self.input.alphabet.or(of_channel).unwrap_or_default()
    }

    fn end_line(&mut self, has_letters: bool) -> CliResult {
        Ok(self
            .out
            .write_all(if has_letters { b"\n" } else { b"-\n" })?)
    }

    fn send_pieces(&mut self) -> CliResult {
        let mut sent = Letters::default();
        let mut stop = Stop::Line;
        let mut has_letters = false;
        for piece in 0.. {
            stop = self
                .input
                .letters(&mut sent, PIECE_BITS, stop == Stop::Limit)?;
            if stop == Stop::End {
                break;
            }
            has_letters |= self.send(&sent, self.args.seed, piece)?;
            if stop == Stop::Line {
                self.end_line(std::mem::take(&mut has_letters))?;
            }
        }
        Ok(())
    }

    fn send_strands(&mut self) -> CliResult {
        let options = &self.args.options;
        let longest = options.strand.unwrap_or(MOST_HELD);
        let mut sent = Letters::default();
        let mut stop = Stop::Line;
        let mut number = 0;
        loop {
            let goes_on = stop == Stop::Limit;
            stop = self.input.letters(&mut sent, longest, goes_on)?;
            match stop {
                Stop::End => return Ok(()),
                // The line ended with its last strand.
                Stop::Line if goes_on && sent.bits.is_empty() => continue,
                Stop::Limit if options.strand.is_none() => {
                    let cause = format!(
                        "the line has over {MOST_HELD} letters, which is too many to read several times"
                    );
                    return Err(self
                        .input
                        .locate(Error::input(cause, "add --strand L"))
                        .into());
                }
                _ => {}
            }
            if options.has_depth() {
                writeln!(self.out, "{SEPARATOR}")?;
            }
            for seed in self.readout.seeds_of_reads(self.args.seed, number) {
                let has_letters = self.send(&sent, seed, number)?;
                self.end_line(has_letters)?;
            }
            number += 1;
        }
    }
}
