//! The information that what comes back holds about one block of random letters.

use std::f64::consts::LN_2;

use super::reception::{FramePlace, Reception};
use super::sampler::Conditions;
use super::trial::random_message;
use crate::channel::{ChannelModel, Link, MarkovInput, Transmission};
use crate::code::{Alphabet, Bits, Constituent, Sequence, TvbCode, Word};
use crate::error::Result;
use crate::inner::{Decoder, DecoderKind};
use crate::probabilities::Probabilities;
use crate::random::{self, Purpose};

/// The letters that count in each block of one read, and those sent before and after so that its ends do not show.
pub(super) const BLOCK: usize = 5000;
const MARGIN: usize = 1000;

/// The bits that one read holds about block `number` of an endless `input`.
pub(super) fn of_one_read(
    model: &ChannelModel,
    input: MarkovInput,
    number: u64,
    seed: u64,
) -> Result<f64> {
    let alphabet = input.alphabet;
    let rng = &mut random::generator(seed, Purpose::Message, number);
    let letters = input.draw(BLOCK + 2 * MARGIN, rng);
    let transmission = Transmission {
        alphabet,
        sent: &alphabet.bits_of(&letters),
        seed,
        frame: number,
    };
    // Where the two ends of the block fall in the read.
    let ends = [MARGIN, MARGIN + BLOCK];
    let mut places = ends;
    let mut read = Bits::new();
    model.draw(transmission, &mut read, &mut |position, change| {
        for (place, end) in places.iter_mut().zip(ends) {
            if position < end {
                *place = place.saturating_add_signed(change as isize);
            }
        }
    })?;
    let read = &alphabet.letters(&read)[..places[1]];
    Ok(model.information(input, &letters, read)[places[0]..]
        .iter()
        .sum())
}

/// The bits that the reads of some strands hold about their `letters`, by the joint decoder's evidence.
pub(super) fn of_strands(
    link: &Link,
    alphabet: Alphabet,
    letters: usize,
    number: u64,
    conditions: Conditions,
) -> Result<f64> {
    let words = (0..alphabet.size() as u64).map(|letter| Word::masked(alphabet, letter, 1));
    let uncoded = TvbCode::new(vec![Constituent::new(words.collect())?], Sequence::Cyclic)?;
    let message = random_message(letters, alphabet.size(), conditions.seed, number);
    let place = FramePlace {
        seed: conditions.seed,
        number,
        position: 0,
    };
    let mut reception = Reception::new(link.clone());
    reception.transmit(&uncoded, &message, place)?;
    let frame = reception.frame(&uncoded, letters)?.weighed();
    let certain = Probabilities::certain(&message, alphabet.size());
    let mut decoder = Decoder::new(DecoderKind::Fast).with_deadline(conditions.deadline);
    let given = decoder.decode(&frame.with_priors(&certain)?)?.evidence();
    let alone = decoder.decode(&frame)?.evidence();
    Ok(given
        .zip(alone)
        .map_or(0.0, |(given, alone)| (given - alone) / LN_2))
}
