//! S-random interleavers: symbols less than S apart end up at least S apart.

use crate::error::{Result, refuse};
use crate::random::{self, Generator, Purpose};

/// A permutation of `length` places whose S is `spread`.
pub(super) fn interleaver(length: usize, spread: usize, seed: u64) -> Result<Vec<usize>> {
    for number in 0..(200_000 / length as u64).min(2000) {
        let rng = &mut random::generator(seed, Purpose::Interleaver, number);
        if let Some(found) = attempt(length, spread.saturating_sub(1), rng) {
            return Ok(found);
        }
    }
    let cause = format!("no interleaver of length {length} and spread {spread} was found");
    let fix = format!("lower the spread to about {}", (length / 2).isqrt());
    refuse(cause, fix)
}

/// One try at a permutation in which values up to `reach` places apart differ by more than that.
fn attempt(length: usize, reach: usize, rng: &mut Generator) -> Option<Vec<usize>> {
    let mut left: Vec<usize> = (0..length).collect();
    let mut chosen: Vec<usize> = Vec::new();
    while !left.is_empty() {
        let start = random::below(rng, left.len());
        let mut place = chosen.len();
        loop {
            let near = &chosen[place.saturating_sub(reach)..chosen.len().min(place + reach)];
            let fits =
                |&index: &usize| near.iter().all(|other| other.abs_diff(left[index]) > reach);
            if let Some(index) = (start..left.len()).chain(0..start).find(fits) {
                chosen.insert(place, left.swap_remove(index));
                break;
            }
            // No value that is left can stand here, so one is slipped in earlier.
            place = place.checked_sub(1)?;
        }
    }
    Some(chosen)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn near_places_are_sent_far_apart() {
        let mut order = interleaver(60, 5, 3).unwrap();
        for near in order.windows(5) {
            assert!(near[1..].iter().all(|other| other.abs_diff(near[0]) >= 5));
        }
        order.sort_unstable();
        assert_eq!(order, Vec::from_iter(0..60));
    }

    #[test]
    fn a_spread_that_no_permutation_has_is_refused() {
        assert!(interleaver(3, 2, 0).is_err());
    }
}
