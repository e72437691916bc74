//! What a decoder must know beforehand when a frame's end is unknown: how well the code explains
//! received bits. It is measured on trial frames, which depend on no seed.

use super::System;
use super::watchdog::Watchdog;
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
    pub watchdog: Watchdog,
}

impl Calibration {
    pub fn new(system: &System, channel: Channel) -> Result<Self> {
        Self::measure(system, channel, Deadline::NEVER)
    }

    pub fn measure(system: &System, channel: Channel, deadline: Deadline) -> Result<Self> {
        let discount = discount(system, channel, deadline)?;
        let inside = fits(system, channel, discount, true, deadline)?;
        let outside = fits(system, channel, discount, false, deadline)?;
        Ok(Self {
            discount,
            watchdog: Watchdog::new(&inside, &outside, system.symbols() as f64 / SYMBOLS as f64),
        })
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
    (0..2).try_fold(1.0, |discount, _| {
        Ok((-fits(system, channel, discount, true, deadline)?
            .iter()
            .sum::<f64>()
            / letters)
            .exp()
            .clamp(0.25, 1.0))
    })
}

/// The fit of each trial frame, to a decoder that is in step or is not.
fn fits(
    system: &System,
    channel: Channel,
    discount: f64,
    in_step: bool,
    deadline: Deadline,
) -> Result<Vec<f64>> {
    let [code, assumed] =
        [0, u64::from(!in_step)].map(|seed| system.code().clone().with_seed(seed));
    let mut decoder = if system.decoder() == DecoderKind::Plain {
        Decoder::new(DecoderKind::Fast)
    } else {
        system.inner_decoder()
    }
    .with_deadline(deadline);
    let fit = |trial: u64| {
        let (rng, position) = (
            &mut random::generator(0, Purpose::Message, trial),
            trial * SYMBOLS as u64,
        );
        let message: Vec<Symbol> = (0..3 * SYMBOLS)
            .map(|_| random::below(rng, code.q()) as Symbol)
            .collect();
        let received = channel.transmit_letters(
            code.alphabet(),
            &code.encode(&message, position)?,
            0,
            trial,
        )?;
        let frame = Frame::new(&assumed, channel, SYMBOLS, &received)?
            .traced_openly()
            .discounted(discount);
        let frame = frame.at(if in_step {
            position
        } else {
            position + 1 + trial
        });
        let fit = decoder
            .decode(&frame)
            .map_or(0.0, |decoded| decoded.fit(1.0));
        deadline.check("decoding a frame").map(|()| fit)
    };
    (0..TRIALS).map(fit).collect()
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
        let (code, channel, discount) = (
            marker(&["0011"]),
            Channel::new(0.08, 0.05, 0.01).unwrap(),
            0.7f64,
        );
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
