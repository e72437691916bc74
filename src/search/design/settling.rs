//! The highest rate at which a system meets a frame error rate.

use super::brief::{Brief, Handicap};
use super::entrant::{Entrant, RaceCounts};
use super::race::Race;
use crate::error::Result;
use crate::parallel::Clock;
use crate::random::{self, Purpose};
use crate::search::tune::unless_out_of_time;

/// The most rates that are tried, and the errors that each should see.
const STEPS: u32 = 6;
const ERRORS: f64 = 60.0;

/// As shares of the target, which leave room for chance: what is aimed at, what passes, and what is near enough.
const AIM: f64 = 0.7;
const PASS: f64 = 0.85;
const NEAR: f64 = 0.5;

/// `entrant` at the highest rate that was seen to meet `target`, or else at the best guess.
pub(super) fn settled(
    mut entrant: Entrant,
    target: f64,
    brief: &Brief,
    seed: u64,
    clock: Clock,
) -> Result<Entrant> {
    let next = |entrant: &Entrant| {
        let handicap = Handicap {
            noise: 1.0,
            rate: entrant.rate,
        };
        handicap.faster_by(brief.slack(entrant.counts.fer(), AIM * target))
    };
    let mut met: Option<Entrant> = None;
    for step in (0..STEPS).take_while(|_| !clock.expired()) {
        let race = Race {
            brief,
            handicap: next(&entrant),
            seed: random::hash(seed, Purpose::Design, step.into()),
            // Three heats have seven times the frames of the first.
            frames: (ERRORS / target / 7.0).clamp(10.0, 1e5) as u64,
            clock: Clock::start(clock.left().map(|left| left / (STEPS - step).min(3))),
        };
        let Some(measured) = unless_out_of_time(race.run(vec![entrant.clone()]))?.pop() else {
            break;
        };
        entrant = measured;
        let RaceCounts { frames, errors, .. } = entrant.counts;
        if errors as f64 <= PASS * target * frames as f64 {
            if met.as_ref().is_none_or(|met| met.rate < entrant.rate) {
                met = Some(entrant.clone());
            }
            if entrant.counts.fer() > NEAR * target {
                break;
            }
        }
    }
    entrant.rate = entrant.rate.min(next(&entrant).rate);
    Ok(met.unwrap_or(entrant))
}
