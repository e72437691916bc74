//! The single likeliest path through the lattice (Davey and MacKay, appendix A).

use super::emission::{Densities, Emission, emissions};
use super::frame::Frame;
use super::metric::{Boundary, StateMetric};

/// Paths below this share of the best one are dropped, unless their state has some posterior.
const BEAM: f64 = 1e-12;

/// The best path to one position.
#[derive(Clone, Copy, Default)]
struct Survivor {
    weight: f64,
    /// Where it stood at the word boundary before.
    origin: usize,
}

impl Survivor {
    fn better(self, other: Self) -> Self {
        if other.weight > self.weight {
            other
        } else {
            self
        }
    }

    fn times(mut self, factor: f64) -> Self {
        self.weight *= factor;
        self
    }
}

/// The position at each word boundary, on the likeliest path of words and channel events through a
/// frame with an open end. With `bit_level`, the words are taken as noise. `drifts` is the
/// posterior at each boundary.
pub(super) fn path(frame: &Frame, bit_level: bool, drifts: &[Boundary]) -> Vec<usize> {
    let code = frame.code;
    let received = frame.letters();
    let densities = Densities::new(frame);
    let mut weights = frame.start_metric();
    // For each symbol, the origin of the best path to each position after it.
    let mut origins = Vec::new();
    for (slot, posterior) in frame.slots().zip(&drifts[1..]) {
        let likely = posterior.positions();
        let end = (weights.positions().end + 2 * code.n())
            .max(likely.end)
            .min(received.len() + 1);
        let start = StateMetric::from_fn(weights.first..end, |origin| Survivor {
            weight: weights.at(origin),
            origin,
        });
        let mut next = start.map(|_, _| Survivor::default());
        if bit_level {
            cross_word(frame, &received, &start, &mut densities.at(slot), &mut next);
        } else {
            for symbol in 0..code.q() {
                let word = &mut emissions(code.word(slot, symbol), frame.channel);
                cross_word(frame, &received, &start, word, &mut next);
            }
        }
        let best = next
            .map(|_, path| path.weight)
            .largest()
            .max(f64::MIN_POSITIVE);
        next.trim(|position, path| path.weight >= BEAM * best || likely.contains(&position));
        weights = next.map(|_, path| path.weight / best);
        origins.push(next.map(|_, path| path.origin));
    }
    let ends = weights
        .iter()
        .map(|(origin, weight)| Survivor { weight, origin });
    let mut position = ends.fold(Survivor::default(), Survivor::better).origin;
    let mut path = vec![position];
    for origin in origins.iter().rev() {
        position = origin.at(position);
        path.push(position);
    }
    path.reverse();
    path
}

/// Carries the paths of `start` across one word, and keeps in `best` those that are better.
fn cross_word(
    frame: &Frame,
    received: &[u8],
    start: &StateMetric<Survivor>,
    word: &mut dyn Iterator<Item = Emission>,
    best: &mut StateMetric<Survivor>,
) {
    let mut row = start.weights.clone();
    for emission in word {
        // The best path after the insertions that come before this bit.
        let mut waiting = Survivor::default();
        // No letter leads into the first column, so any stands for it.
        for (cell, &letter) in row
            .iter_mut()
            .zip([0].iter().chain(&received[start.first..]))
        {
            let sent = waiting.times(frame.transmission() * emission[usize::from(letter)]);
            waiting = cell.better(waiting.times(frame.channel.pi()));
            *cell = sent.better(waiting.times(frame.channel.pd()));
        }
    }
    for (best, path) in best.weights.iter_mut().zip(row) {
        *best = best.better(path);
    }
}

#[cfg(test)]
mod tests {
    use crate::channel::Channel;
    use crate::code::{Bits, Constituent, Sequence, TvbCode};
    use crate::inner::{Decoder, DecoderKind, Frame};

    #[test]
    fn the_path_finds_the_word_that_lost_a_bit() {
        let words = ["0011", "0111"].map(|word| word.parse().unwrap());
        let constituent = Constituent::new(words.to_vec()).unwrap();
        let code = TvbCode::new(vec![constituent], Sequence::Cyclic).unwrap();
        let received: Bits = "001100100110011".chars().map(|bit| bit == '1').collect();
        let channel = Channel::symmetric(0.01).unwrap();
        let frame = Frame::new(&code, channel, 3, &received)
            .unwrap()
            .traced_openly();
        for kind in [DecoderKind::Fast, DecoderKind::Plain, DecoderKind::BitLevel] {
            let mut decoder = Decoder::new(kind);
            decoder.decode(&frame).unwrap();
            assert_eq!(decoder.viterbi(&frame), [0, 4, 7, 11], "{kind}");
        }
    }
}
