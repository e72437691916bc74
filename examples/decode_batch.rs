//! Decodes 1,000 frames on all cores, and prints how many that makes in a second.
//!
//! `benches/from_python.py` sets the Python package beside it. The argument is p.

use std::io::Write;
use std::time::Instant;

use rayon::prelude::*;
use tvbforge::channel::Channel;
use tvbforge::code::Symbol;
use tvbforge::formats::Codebook;
use tvbforge::inner::{Decoder, DecoderKind, Frame};

const FRAMES: u64 = 1000;
const SYMBOLS: u64 = 666;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let book = Codebook::load("briffa-7-8-4")?.value;
    let code = book.code();
    let channel = Channel::symmetric(std::env::args().nth(1).map_or(Ok(0.01), |p| p.parse())?)?;
    let mut frames = Vec::new();
    for frame in 0..FRAMES {
        let message =
            Vec::from_iter((0..SYMBOLS).map(|index| ((index * index / 3 + frame) % 8) as Symbol));
        frames.push(channel.transmit(&code.encode(&message, 0)?, 1, frame)?);
    }

    let start = Instant::now();
    let decode = |decoder: &mut Decoder, received: &tvbforge::code::Bits| {
        let frame = Frame::new(code, channel, SYMBOLS as usize, received)?;
        Ok(decoder.decode(&frame)?.posteriors().clone())
    };
    let tables = frames
        .par_iter()
        .map_init(|| Decoder::new(DecoderKind::Fast), decode);
    let tables: Vec<_> = tables.collect::<tvbforge::Result<_>>()?;
    let speed = tables.len() as f64 / start.elapsed().as_secs_f64();
    Ok(writeln!(std::io::stdout(), "{speed:.0}")?)
}
