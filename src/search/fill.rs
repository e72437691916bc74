//! Filling a short list with the best codes one swap away from those on it. Chains that all reach the same
//! optimum leave it short.

use std::collections::HashSet;

use super::chain::{Chain, Swap};
use super::shortlist::Shortlist;
use super::weights::Weights;
use super::{Candidate, Problem};
use crate::code::Word;
use crate::distance::{Shares, Spectrum};
use crate::parallel::Clock;

/// Fills `shortlist` as far as swaps can. Once time is up, any swaps will do.
pub(super) fn fill(shortlist: &mut Shortlist, problem: Problem, weights: &Weights, clock: Clock) {
    let group = problem.space.symmetries();
    let mut chain = Chain::new(problem, weights, clock);
    let mut expanded = HashSet::new();
    while shortlist.cutoff().is_none() {
        let fresh = shortlist
            .candidates()
            .find(|candidate| expanded.insert(candidate.constituent.clone()));
        let Some(origin) = fresh.cloned() else { return };
        let words = origin.constituent.words();
        let mut swaps = chain.cheapest_swaps(words, origin.spectrum.min_distance(), problem.keep);
        let hurried = clock.expired();
        if hurried {
            swaps.extend(any_swaps(words, &weights.listing.words).take(problem.keep));
        }
        let mut shares = Shares::new(words, problem.kind);
        for swap in swaps.into_iter().filter(|swap| !words.contains(&swap.word)) {
            if shortlist.cutoff().is_some() && clock.expired() {
                return;
            }
            let mut swapped = words.to_vec();
            swapped[swap.place] = swap.word;
            shortlist.offer(
                &group,
                &swapped,
                &spectrum_after(&origin, swap, &mut shares),
            );
        }
        if hurried {
            return;
        }
    }
}

/// Every swap of one of the sorted `words` for one of `listed`.
fn any_swaps(words: &[Word], listed: &[Word]) -> impl Iterator<Item = Swap> {
    let free = listed
        .iter()
        .filter(|word| words.binary_search(word).is_err());
    free.flat_map(|&word| (0..words.len()).map(move |place| Swap { place, word }))
}

/// `shares` is for the words of `origin`.
fn spectrum_after(origin: &Candidate, swap: Swap, shares: &mut Shares) -> Spectrum {
    let mut share = |word: Word| {
        let others = shares
            .of(word)
            .enumerate()
            .filter(|&(place, _)| place != swap.place);
        Spectrum::tally(word.n(), others.map(|(_, pair)| pair))
    };
    let lost = share(origin.constituent.words()[swap.place]);
    origin.spectrum.exchanged(&lost, &share(swap.word))
}
