//! `transmit`: bits through the channel.

use std::io::Write;

use super::flags::{Flags, flags};
use super::inputs::Pipe;
use super::output::CliResult;
use crate::code::Alphabet;
use crate::experiment::Group;
use crate::formats::bits::{Stop, digits};
use crate::inner::Letters;

/// The channel forgets everything between two bits, so a long line can be sent in pieces.
const PIECE_BITS: usize = 1 << 16;

#[derive(Debug, clap::Args)]
#[command(args = flags(&[Group::Channel]))]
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

pub(super) fn run(args: &Args) -> CliResult {
    args.pipe.check_apart(&[])?;
    let channel = args.options.channel()?;
    let mut input = args.pipe.text()?;
    input.alphabet = args.alphabet;
    let mut out = args.pipe.output()?;
    let mut sent = Letters::default();
    let mut stop = Stop::Line;
    let mut line_is_empty = true;
    for piece in 0.. {
        stop = input.letters(&mut sent, PIECE_BITS, stop == Stop::Limit)?;
        if stop == Stop::End {
            break;
        }
        let alphabet = input.alphabet.unwrap_or_default();
        let received = sent.transmit(channel, alphabet, args.seed, piece)?;
        let mut text = digits(alphabet, &received.bits);
        for position in received.unknown.iter_ones() {
            text[position] = b'N';
        }
        out.write_all(&text)?;
        line_is_empty &= text.is_empty();
        if stop == Stop::Line {
            out.write_all(if line_is_empty { b"-\n" } else { b"\n" })?;
            line_is_empty = true;
        }
    }
    out.finish()
}
