//! Racing systems end to end on common events. After each heat the worse half drops out.

use std::cmp::Reverse;

use super::brief::{Brief, Handicap};
use super::entrant::{Entrant, RaceCounts};
use crate::deadline::Deadline;
use crate::error::Result;
use crate::measure::Simulation;
use crate::parallel::Clock;
use crate::search::sorting::sorted_by_key;

const HEATS: u64 = 3;

/// The fewest systems in a heat.
const FINALISTS: usize = 3;

/// An undetected error counts so many times more, since on a cleaner channel those are what is left.
const FLOOR_WEIGHT: u64 = 2;

/// Short streams give many independent ones.
const STREAM_FRAMES: u64 = 10;

impl RaceCounts {
    /// The frame error rate, kept clear of 0 and 1.
    pub(super) fn fer(self) -> f64 {
        (self.errors as f64 + 0.5) / (self.frames as f64 + 1.0)
    }

    fn loss(self) -> f64 {
        (self.errors + FLOOR_WEIGHT * self.undetected.min(self.frames - self.errors)) as f64
    }
}

pub(super) struct Race<'a> {
    pub brief: &'a Brief,
    pub handicap: Handicap,
    pub seed: u64,
    /// Those of the first heat. Each later one has twice as many.
    pub frames: u64,
    pub clock: Clock,
}

impl Race<'_> {
    /// Those of `entrants` that can have the race's rate, best first. Equals keep their order.
    pub fn run(&self, mut entrants: Vec<Entrant>) -> Result<Vec<Entrant>> {
        for entrant in &mut entrants {
            entrant.rate = self.handicap.rate;
            entrant.counts = RaceCounts::default();
        }
        entrants.retain(|entrant| entrant.recipe(self.brief).is_ok());
        let deadline = Deadline::after(self.clock.left());
        let mut systems = Vec::new();
        for entrant in &entrants {
            systems.push(entrant.system(self.brief, deadline)?);
        }
        let readout = self.brief.link_at(self.handicap)?.readout;
        let mut running: Vec<usize> = (0..entrants.len()).collect();
        for heat in 0..HEATS {
            if running.is_empty() {
                break;
            }
            let field: Vec<_> = running
                .iter()
                .map(|&index| systems[index].clone())
                .collect();
            let found = Simulation::new(self.seed)
                .redrawn(heat)
                .frames(self.frames << heat)
                .stream_frames(STREAM_FRAMES)
                .time(self.clock.left())
                .deadline(deadline)
                .compare(&field, readout.clone())?;
            for (&index, counts) in running.iter().zip(found.counts()) {
                let own = &mut entrants[index].counts;
                own.frames += counts.frames();
                own.errors += counts.frame_errors();
                own.undetected += counts.undetected_errors();
            }
            running = sorted_by_key(&running, |&index| entrants[index].counts.loss());
            running.truncate(FINALISTS.max(running.len().div_ceil(2)));
        }
        let mut ranked = sorted_by_key(&entrants, |entrant| entrant.counts.loss());
        ranked.sort_by_key(|entrant| Reverse(entrant.counts.frames));
        Ok(ranked)
    }
}
