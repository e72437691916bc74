//! The transfer (EXIT) curve of an inner code.

use crate::channel::Link;
use crate::code::{Symbol, TvbCode};
use crate::error::Result;
use crate::parallel::Clock;
use crate::random::{self, Purpose};
use crate::search::tune::SymbolProbe;

/// The shares of known symbols at which it is measured are 0 and multiples of this.
const SPACING: f64 = 0.3;
const POINTS: usize = 4;

/// The extrinsic information about a symbol against that of the priors, both as shares of log q.
#[derive(Debug, Clone, Copy)]
pub(super) struct TransferCurve(pub [f64; POINTS]);

impl TransferCurve {
    /// Measures each point on so many `frames`, or on fewer once `clock` has run out.
    pub fn measure(
        code: &TvbCode,
        link: &Link,
        seed: u64,
        frames: u64,
        clock: Clock,
    ) -> Result<Self> {
        let q = code.q();
        let uniform = vec![1.0 / q as f32; q];
        let mut points = [0.0; POINTS];
        for (index, point) in points.iter_mut().enumerate() {
            let mut probe = SymbolProbe::new(link, SPACING * index as f64, seed);
            let mut sum = 0.0;
            let mut count = 0f64;
            for frame in (0..frames).take_while(|&frame| frame == 0 || !clock.expired()) {
                let rng = &mut random::generator(seed, Purpose::Message, frame);
                let message: Vec<Symbol> = (0..SymbolProbe::SYMBOLS)
                    .map(|_| random::below(rng, q) as Symbol)
                    .collect();
                for score in probe
                    .scores(code, &message, frame, &|_| &uniform)?
                    .into_iter()
                    .flatten()
                {
                    sum += f64::from(score);
                    count += 1.0;
                }
            }
            *point = 1.0 + sum / count.max(1.0) / (q as f64).log2();
        }
        Ok(Self(points))
    }

    /// The extrinsic information for this information in the priors.
    pub fn at(&self, prior: f64) -> f64 {
        let place = prior / SPACING;
        let below = (place as usize).min(POINTS - 2);
        let rise = self.0[below + 1] - self.0[below];
        (self.0[below] + rise * (place - below as f64)).clamp(0.0, 1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::Channel;
    use crate::code::Watermark;

    #[test]
    fn priors_help_only_where_the_channel_drifts() {
        let measure = |code: &TvbCode, channel: Channel| {
            TransferCurve::measure(code, &channel.into(), 1, 200, Clock::start(None)).unwrap()
        };
        // Uncoded bits with a tenth flipped carry 1 - h(0.1). The last point has 12,000 bits of deviation 1.
        let flat = measure(
            &TvbCode::sparse(3, 8).unwrap(),
            Channel::new(0.0, 0.0, 0.1).unwrap(),
        );
        assert!(
            flat.0
                .iter()
                .all(|point| (point - 0.531).abs() < 4.0 / 12_000f64.sqrt()),
            "{flat:?}"
        );
        let code = TvbCode::sparse(5, 16)
            .unwrap()
            .with_watermark(Watermark::from(true));
        let rising = measure(&code, Channel::symmetric(0.05).unwrap());
        assert!(
            rising.0.is_sorted() && rising.at(1.0) > rising.at(0.0) + 0.1,
            "{rising:?}"
        );
    }
}
