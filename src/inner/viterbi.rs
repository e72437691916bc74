//! The single likeliest path through the lattice (Davey and MacKay, appendix A).

use super::frame::{Boundary, End, Frame};
use super::model::{self, Densities, Emission};

/// Paths below this share of the best one are dropped, unless their state has some posterior.
const BEAM: f64 = 1e-12;

/// The best path to one position: its weight, and where it stood at the word boundary before.
type Survivor = (f64, usize);

/// The position at each word boundary, on the likeliest path of words and channel events. With
/// `bit_level`, the words are taken as noise. `drifts` is the posterior at each boundary.
pub(super) fn path(frame: &Frame, bit_level: bool, drifts: &[Boundary]) -> Vec<usize> {
    let (code, channel) = (frame.code, &frame.channel);
    let received = frame.letters();
    let densities = Densities::new(code, channel);
    let start = frame
        .start
        .iter()
        .map(|&weight| (f64::from(weight), 0))
        .collect();
    let mut stages: Vec<(usize, Vec<Survivor>)> = vec![(frame.first, start)];
    for (slot, likely) in code.slots(frame.position).zip(&drifts[1..]) {
        let (first, before) = &stages[stages.len() - 1];
        let likely = likely.first..likely.first + likely.weights.len();
        let end = (first + before.len() + 2 * code.n())
            .max(likely.end)
            .min(received.len() + 1);
        let mut next = vec![Survivor::default(); end - first];
        for symbol in 0..if bit_level { 1 } else { code.q() } {
            let mut row: Vec<Survivor> = before
                .iter()
                .map(|&(weight, _)| weight)
                .zip(*first..)
                .collect();
            row.resize(next.len(), Survivor::default());
            let cross = |emission| cross(frame, &mut row, emission, &received[*first..]);
            if bit_level {
                densities.at(slot).for_each(cross);
            } else {
                model::known(code.word(slot, symbol), channel).for_each(cross);
            }
            next.iter_mut()
                .zip(row)
                .for_each(|(best, other)| *best = better(*best, other));
        }
        let best = next
            .iter()
            .fold(f64::MIN_POSITIVE, |best, &(weight, _)| weight.max(best));
        let kept =
            |&index: &usize| next[index].0 >= BEAM * best || likely.contains(&(first + index));
        let (from, to) = (
            (0..next.len()).find(kept).unwrap_or(0),
            (0..next.len()).rfind(kept).unwrap_or(0),
        );
        stages.push((
            first + from,
            next[from..=to]
                .iter()
                .map(|&(weight, origin)| (weight / best, origin))
                .collect(),
        ));
    }
    let (first, last) = &stages[stages.len() - 1];
    let likeliest = last
        .iter()
        .map(|&(weight, _)| weight)
        .zip(*first..)
        .fold(Survivor::default(), better)
        .1;
    let mut path = vec![if frame.end == End::Known {
        received.len()
    } else {
        likeliest
    }];
    for (first, survivors) in stages[1..].iter().rev() {
        path.push(
            survivors
                .get(path[path.len() - 1].wrapping_sub(*first))
                .map_or(0, |&(_, origin)| origin),
        );
    }
    path.reverse();
    path
}

fn better(a: Survivor, b: Survivor) -> Survivor {
    if b.0 > a.0 { b } else { a }
}

/// Carries the survivors across one bit, with each received bit weighted by 2.
fn cross(frame: &Frame, row: &mut [Survivor], emission: Emission, received: &[u8]) {
    let (pi, pd, pt) = (frame.channel.pi(), frame.channel.pd(), frame.channel.pt());
    let times = |(weight, origin): Survivor, factor: f64| (weight * factor, origin);
    let mut waiting = Survivor::default();
    for (cell, &bit) in row.iter_mut().zip([0].iter().chain(received)) {
        let sent = times(waiting, frame.weight() * pt * emission[usize::from(bit)]);
        waiting = better(*cell, times(waiting, pi));
        *cell = better(sent, times(waiting, pd));
    }
}
