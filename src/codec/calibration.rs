//! What a decoder must know beforehand when a frame's end is unknown: how well the code explains
//! received bits. It is measured on trial frames, which depend on no seed.

use super::System;
use super::sequential_test::SequentialTest;
use crate::channel::Channel;
use crate::code::{Sequence, Symbol, Watermark};
use crate::deadline::Deadline;
use crate::error::Result;
use crate::inner::{Decoder, DecoderKind, Frame};
use crate::random::{self, Purpose};

/// The trial frames, and their symbols.
const TRIALS: u64 = 32;
const SYMBOLS: usize = 120;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Calibration {
    pub discount: f64,
    pub test: SequentialTest,
}

impl Calibration {
    pub fn measure(system: &System, channel: Channel, deadline: Deadline) -> Result<Self> {
        let discount = discount(system, channel, deadline)?;
        let inside = fits(system, channel, discount, true, deadline)?;
        let outside = fits(system, channel, discount, false, deadline)?;
        let scale = system.symbols() as f64 / SYMBOLS as f64;
        let test = SequentialTest::new(&inside, &outside, scale);
        Ok(Self { discount, test })
    }
}

/// The [discount](Frame::discounted) of received letters under which a slip by one period of the code
/// is favoured in neither direction. It is 1 for a code that has no period.
pub(crate) fn discount(system: &System, channel: Channel, deadline: Deadline) -> Result<f64> {
    let code = system.code();
    if *code.watermark() != Watermark::None
        || *code.sequence() == Sequence::Random && code.order() > 1
    {
        return Ok(1.0);
    }
    let letters = (TRIALS as usize * SYMBOLS * code.n()) as f64 * channel.stretch();
    // The first measurement gains from the very slips that it is meant to undo, so it is made again.
    let mut discount = 1.0;
    for _ in 0..2 {
        let fit: f64 = fits(system, channel, discount, true, deadline)?
            .iter()
            .sum();
        discount = (-fit / letters).exp().clamp(0.25, 1.0);
    }
    Ok(discount)
}

/// The fit of each trial frame, to a decoder that is in step or is not.
fn fits(
    system: &System,
    channel: Channel,
    discount: f64,
    in_step: bool,
    deadline: Deadline,
) -> Result<Vec<f64>> {
    let code = system.code().clone().with_seed(0);
    let assumed = code.clone().with_seed(u64::from(!in_step));
    let decoder = match system.decoder() {
        DecoderKind::Plain => Decoder::new(DecoderKind::Fast),
        _ => system.inner_decoder(),
    };
    let mut decoder = decoder.with_deadline(deadline);
    let mut fits = Vec::new();
    for trial in 0..TRIALS {
        let rng = &mut random::generator(0, Purpose::Message, trial);
        let message: Vec<_> = (0..3 * SYMBOLS)
            .map(|_| random::below(rng, code.q()) as Symbol)
            .collect();
        let position = trial * SYMBOLS as u64;
        let sent = code.encode(&message, position)?;
        let received = channel.transmit_letters(code.alphabet(), &sent, 0, trial)?;
        let slip = if in_step { 0 } else { 1 + trial };
        let frame = Frame::new(&assumed, channel, SYMBOLS, &received)?
            .traced_openly()
            .discounted(discount)
            .at(position + slip);
        let decoded = decoder.decode(&frame);
        fits.push(decoded.map_or(0.0, |decoded| decoded.fit(1.0)));
        deadline.check("decoding a frame")?;
    }
    Ok(fits)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::code::TvbCode;

    fn marker(markers: &[&str]) -> TvbCode {
        TvbCode::marker(
            3,
            &markers
                .iter()
                .map(|word| word.parse().unwrap())
                .collect::<Vec<_>>(),
        )
        .unwrap()
    }

    #[test]
    fn on_a_clean_channel_the_discount_is_the_redundancy() {
        let of = |code| {
            discount(
                &System::new(code, 10).unwrap(),
                Channel::symmetric(0.0).unwrap(),
                Deadline::NEVER,
            )
            .unwrap()
        };
        assert!((of(marker(&["0011"])) - 0.5f64.powf(4.0 / 7.0)).abs() < 1e-4);
        assert_eq!(of(marker(&["0011", "1100"])), 1.0);
    }

    #[test]
    fn a_discount_weighs_each_end_by_its_length() {
        let code = marker(&["0011"]);
        let channel = Channel::new(0.08, 0.05, 0.01).unwrap();
        let discount = 0.7f64;
        let received = channel
            .transmit(&code.encode(&[1, 6, 3, 0, 5].repeat(8), 0).unwrap(), 0, 0)
            .unwrap();
        let frame = Frame::new(&code, channel, 10, &received)
            .unwrap()
            .traced_openly();
        let mut plain = Decoder::new(DecoderKind::Plain);
        let open = plain.decode(&frame).unwrap();
        let weigh = |(end, share): (usize, f32)| {
            f64::from(share) * discount.powf(end as f64 - 70.0 * channel.stretch())
        };
        let expected = open.fit(1.0) + open.drifts()[10].shares().map(weigh).sum::<f64>().ln();
        for kind in [DecoderKind::Plain, DecoderKind::Fast] {
            let found = Decoder::new(kind)
                .decode(&frame.discounted(discount))
                .unwrap()
                .fit(1.0);
            assert!(
                (found - expected).abs() < 1e-3 && (found - open.fit(1.0)).abs() > 0.1,
                "{found} {expected}"
            );
        }
    }
}
