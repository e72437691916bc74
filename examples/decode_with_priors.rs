//! Decodes one frame twice: alone, and with priors such as an outer decoder of your own would give.

use std::io::Write;

use tvbforge::Probabilities;
use tvbforge::channel::Channel;
use tvbforge::code::Symbol;
use tvbforge::formats::Codebook;
use tvbforge::inner::{Decoder, DecoderKind, Frame};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let book = Codebook::load("briffa-7-8-4")?.value;
    let code = book.code();
    let channel = Channel::symmetric(0.1)?;
    // Only even symbols are sent, which the priors will say.
    let message: Vec<Symbol> = (0..200).map(|index| index * 2 % 8).collect();
    let received = channel.transmit(&code.encode(&message, 0)?, 1, 0)?;
    let priors = Probabilities::from_rows(&vec![[1.0, 0.0].repeat(4); message.len()])?;

    let frame = Frame::new(code, channel, message.len(), &received)?;
    let mut decoder = Decoder::new(DecoderKind::Fast);
    for (name, frame) in [
        ("alone", frame),
        ("with priors", frame.with_priors(&priors)?),
    ] {
        let decisions = decoder.decode(&frame)?.posteriors().decisions();
        let errors = message
            .iter()
            .zip(decisions)
            .filter(|&(&sent, found)| sent != found)
            .count();
        writeln!(
            std::io::stdout(),
            "{name}: {errors} of {} symbols are wrong",
            message.len()
        )?;
    }
    Ok(())
}
