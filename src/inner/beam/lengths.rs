//! The weight of the rest of a read, by its length alone.

use std::ops::Range;

use crate::channel::Channel;
use crate::code::Alphabet;

/// Student's distribution with seven degrees of freedom, whose tails leave room for bursts.
const FREEDOM: f32 = 7.0;
const PEAK: f32 = 0.385;

/// The variance with no letter left.
const LEAST_VARIANCE: f32 = 0.3;

/// The weight of a read that does not end with its strand, so that even such a read decodes.
const OVERHANG: f32 = 1e-9;

/// The most that the discount changes a weight by, either way.
const MOST_DISCOUNT: f32 = 1e6;

/// These weights only guide the beam, but for those at the end of the strand.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct LengthModel {
    /// The mean and the variance of the letters received for each one sent.
    stretch: f32,
    variance: f32,
    /// The factor for each letter that a read has got further. The metrics weigh a received letter as a
    /// random one, but reads of one strand mostly repeat each other. Without this, a run that is one
    /// letter short would lead the true one by a letter's weight in every read.
    discount: f32,
}

impl LengthModel {
    pub fn new(channel: Channel, alphabet: Alphabet, reads: usize) -> Self {
        let variance = (channel.pi() + channel.pd() * channel.pt()) / (1.0 - channel.pi()).powi(2);
        let letter_bits = alphabet.bits() as f64;
        let bits_in_each = letter_bits / reads as f64 + error_bits(channel, alphabet);
        Self {
            stretch: channel.stretch() as f32,
            variance: variance as f32,
            discount: (bits_in_each - letter_bits).min(0.0).exp2() as f32,
        }
    }

    /// Replaces `weights` with those of the `positions` in a read of some `length`, when so many letters are
    /// still to be `sent`. The `likeliest` position has no discount.
    #[inline]
    pub fn weigh(
        self,
        positions: Range<usize>,
        likeliest: usize,
        length: usize,
        sent: usize,
        weights: &mut Vec<f32>,
    ) {
        weights.clear();
        if sent == 0 {
            weights
                .extend(positions.map(|position| if position == length { 1.0 } else { OVERHANG }));
            return;
        }
        let variance = LEAST_VARIANCE + self.variance * sent as f32;
        let peak = PEAK / variance.sqrt();
        let narrowness = 1.0 / (FREEDOM * variance);
        let mut discount = f64::from(self.discount).powi(positions.start as i32 - likeliest as i32);
        for position in positions {
            let excess = (length - position) as f32 - self.stretch * sent as f32;
            let chance = (peak / (1.0 + excess * excess * narrowness).powi(4)).max(OVERHANG);
            weights.push(chance * (discount as f32).clamp(1.0 / MOST_DISCOUNT, MOST_DISCOUNT));
            discount *= f64::from(self.discount);
        }
    }
}

/// The entropy of what the channel does to one letter.
fn error_bits(channel: Channel, alphabet: Alphabet) -> f64 {
    let size = alphabet.size() as f64;
    let substitution = channel.pt() * channel.ps();
    let bits = |(p, ways): (f64, f64)| if p > 0.0 { p * (ways / p).log2() } else { 0.0 };
    let outcomes = [
        (channel.pt() - substitution, 1.0),
        (substitution, size - 1.0),
        (channel.pd(), 1.0),
        (channel.pi(), size),
    ];
    outcomes.map(bits).iter().sum()
}
