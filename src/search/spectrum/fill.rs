//! Filling a short list with the best codes one word away from those on it. Chains that all reach
//! the same optimum leave it short.

use std::collections::HashSet;

use super::costs::PairCosts;
use super::loads::{LoadedCode, Replacement};
use super::shortlist::Shortlist;
use crate::code::Word;
use crate::distance::SpectrumShares;
use crate::parallel::Clock;
use crate::search::symmetry::Symmetry;

/// Fills `shortlist` as far as replacements can. Once time is up, any replacements will do.
pub(super) fn fill(shortlist: &mut Shortlist, costs: &PairCosts, group: &[Symmetry], clock: Clock) {
    let keep = costs.problem.keep;
    let mut code = LoadedCode::new(costs);
    let mut expanded = HashSet::new();
    while shortlist.cutoff().is_none() {
        let mut candidates = shortlist.candidates.iter();
        let fresh = candidates.find(|candidate| expanded.insert(candidate.constituent.clone()));
        let Some(origin) = fresh.cloned() else { return };
        let words = origin.constituent.words();
        code.set(words, origin.spectrum.min_distance(), clock);
        let mut replacements = code.cheapest_replacements(keep, clock);
        let hurried = clock.expired();
        if hurried {
            replacements.extend(all_replacements(words, &costs.list.words).take(keep));
        }
        let mut shares = SpectrumShares::new(words, costs.problem.kind);
        for Replacement { place, word } in replacements {
            if shortlist.cutoff().is_some() && clock.expired() {
                return;
            }
            if words.contains(&word) {
                continue;
            }
            let mut spectrum = origin.spectrum.clone();
            spectrum.subtract(shares.in_place(place, words[place]).counts());
            spectrum.add(shares.in_place(place, word).counts());
            let mut changed = words.to_vec();
            changed[place] = word;
            shortlist.offer(group, &changed, &spectrum);
        }
        if hurried {
            return;
        }
    }
}

/// Every replacement of one of the sorted `words` by another of `listed`.
fn all_replacements(words: &[Word], listed: &[Word]) -> impl Iterator<Item = Replacement> {
    let free = listed
        .iter()
        .filter(|word| words.binary_search(word).is_err());
    free.flat_map(|&word| (0..words.len()).map(move |place| Replacement { place, word }))
}
