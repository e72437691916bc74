//! `transmit`: bits or DNA letters through the channel, line by line.

use std::io::Write;

use super::Outcome;
use super::args::{Channels, Pipe};
use super::output::Output;
use crate::code::Alphabet;
use crate::formats::bits::{Stop, digits};
use crate::inner::Letters;

/// The channel forgets everything between two bits, so a long line can be sent in pieces.
const PIECE_BITS: usize = 1 << 16;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The letters of the input [default: told from the first one]
    #[arg(long, ignore_case = true)]
    alphabet: Option<Alphabet>,
    /// The seed of the channel events
    #[arg(long, default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    pipe: Pipe,
    #[command(flatten)]
    channels: Channels,
}

pub(super) fn run(args: &Args) -> Outcome {
    args.pipe.check_apart([])?;
    let channel = args.channels.single()?;
    let (mut input, mut out) = (
        args.pipe.text()?,
        Output::open(args.pipe.output.as_deref())?,
    );
    input.alphabet = args.alphabet;
    let (mut sent, mut stop, mut line_is_empty) = (Letters::default(), Stop::Line, true);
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
