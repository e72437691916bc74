//! Tuning a code with the decoder in the loop.
//!
//! A small population climbs in generations of growing length. After each, all are scored on common
//! fresh events. The better half goes on; the rest give way to kicked copies of it and to a fresh start.

mod climb;
mod hints;
mod moves;
mod objective;
mod population;

use std::sync::Mutex;
use std::time::Duration;

use rayon::prelude::*;

use crate::code::{Constituent, Constraints, TvbCode};
use crate::deadline::Deadline;
use crate::error::{Error, ErrorKind, Result, check_range};
use crate::parallel::{Clock, lock};
use crate::random::{self, Purpose};
use crate::shard::Shard;
use climb::Climb;
use moves::Moves;
use objective::Scorer;
pub use objective::{Goal, Objective};
use population::Member;
pub(crate) use population::Population;

/// The frames of each climb in the first generation, and their growth from one to the next.
const FIRST_FRAMES: f64 = 300.0;
const GROWTH: f64 = 1.5;
/// In nominal seconds: the longest climb, which is also the most that a kill can lose; the longest
/// in the first generation; and the budget when none is given.
const LONGEST_CLIMB: f64 = 15.0;
const LONGEST_FIRST: f64 = 0.5;
const DEFAULT_BUDGET: f64 = 60.0;
/// The frames that score a climb's result, as a share of the climb's.
const SCORING: f64 = 0.06;

/// A cyclic finalist is also tried with a skip in its sequence once in so many symbols.
const SAFE_RARITY: usize = 4;

const DEFAULT_POPULATION: usize = 8;
const MAX_POPULATION: usize = 1024;

/// A tuning run and its budget. It uses the current rayon pool, one thread for each code.
///
/// Without a time limit, the result depends only on its settings.
#[derive(Debug, Clone)]
pub struct Tuner {
    objective: Objective,
    model: TvbCode,
    starts: Vec<TvbCode>,
    shortlist: Vec<Constituent>,
    min_distance: usize,
    constraints: Constraints,
    free_sequence: bool,
    population: usize,
    seed: u64,
    time: Option<Duration>,
    frames: Option<u64>,
    shard: Shard,
}

impl Tuner {
    /// Tunes codes of the size and watermark of `start`, which is one of the codes to start from.
    pub fn new(start: TvbCode, objective: Objective) -> Self {
        Self {
            objective,
            shortlist: start.constituents().to_vec(),
            starts: vec![start.clone()],
            model: start,
            min_distance: 1,
            constraints: Constraints::default(),
            free_sequence: true,
            population: DEFAULT_POPULATION,
            seed: 0,
            time: None,
            frames: None,
            shard: Shard::WHOLE,
        }
    }

    /// Also starts from `code`, which needs the same n and q. Its constituents are repeated or cut
    /// to the order, and join those that moves draw on.
    pub fn with_start(mut self, code: &TvbCode) -> Result<Self> {
        let Self { model, .. } = &self;
        let constituents = code
            .constituents()
            .iter()
            .cycle()
            .take(model.order())
            .cloned()
            .collect();
        let keeps_sequence = self.free_sequence && code.order() == model.order();
        let sequence = if keeps_sequence {
            code.sequence()
        } else {
            model.sequence()
        }
        .clone();
        self.starts
            .push(TvbCode::new(constituents, sequence)?.with_watermark(model.watermark().clone()));
        self.with_shortlist(code.constituents())
    }

    /// Adds constituents that moves and fresh starts draw on.
    pub fn with_shortlist(mut self, constituents: &[Constituent]) -> Result<Self> {
        let (n, q) = (self.model.n(), self.model.q());
        if let Some(other) = constituents
            .iter()
            .find(|other| (other.alphabet(), other.n(), other.q()) != (self.model.alphabet(), n, q))
        {
            let cause = format!(
                "a ({},{}) code cannot start the tuning of a ({n},{q}) code",
                other.n(),
                other.q()
            );
            return Err(Error::input(
                cause,
                "give a code with the same alphabet, n and q",
            ));
        }
        self.shortlist.extend_from_slice(constituents);
        self.checked()
    }

    /// Keeps every constituent at this minimum distance, which those to start from must have.
    pub fn with_min_distance(mut self, distance: usize) -> Result<Self> {
        self.min_distance = distance.max(1);
        self.checked()
    }

    /// Keeps every word within `constraints`, which those to start from must keep to.
    pub fn with_constraints(mut self, constraints: Constraints) -> Result<Self> {
        constraints.check(self.model.alphabet())?;
        self.constraints = constraints;
        self.checked()
    }

    fn checked(self) -> Result<Self> {
        self.check_length()?;
        if let Some(word) = self
            .shortlist
            .iter()
            .flat_map(Constituent::words)
            .find(|&&word| !self.constraints.allows(word))
        {
            return Err(Error::input(
                format!("a code to start from has {word}, which the constraints rule out"),
                "leave it out, or loosen them",
            ));
        }
        if self
            .shortlist
            .iter()
            .all(|constituent| self.moves().checked(constituent.words().to_vec()).is_some())
        {
            return Ok(self);
        }
        let cause = format!(
            "a code to start from is below the minimum distance {}",
            self.min_distance
        );
        Err(Error::input(
            cause,
            "leave it out, or lower the minimum distance",
        ))
    }

    /// Moves change the low 32 bits of a word.
    fn check_length(&self) -> Result<()> {
        check_range("n", self.model.n(), 1..=32 / self.model.alphabet().bits())
    }

    /// Sets the number of codes that climb side by side. The default is 8.
    pub fn with_population(mut self, population: usize) -> Result<Self> {
        check_range("population", population, 2..=MAX_POPULATION)?;
        self.population = population;
        Ok(self)
    }

    /// Keeps the sequence of the first code to start from, instead of tuning it too.
    #[must_use]
    pub fn fixed_sequence(mut self) -> Self {
        self.free_sequence = false;
        self
    }

    /// Sets the seed.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Sets a time limit. Tuning uses all of it, unless its frames run out first.
    #[must_use]
    pub fn time(mut self, time: impl Into<Option<Duration>>) -> Self {
        self.time = time.into();
        self
    }

    /// Limits the frames that all climbs together decode. Only whole generations are run.
    #[must_use]
    pub fn frames(mut self, frames: impl Into<Option<u64>>) -> Self {
        self.frames = frames.into();
        self
    }

    /// Makes this one of several populations, with its own seed and its share of the frames.
    pub(crate) fn shard(self, shard: Shard) -> Self {
        Self { shard, ..self }
    }

    /// Tunes, and returns the finalists, best first. Their order rests on few frames, so measure them.
    pub fn run(&self) -> Result<Vec<TvbCode>> {
        self.check_length()?;
        let population = Mutex::default();
        self.resume(&population, Duration::ZERO, &|_, _| {})?;
        Ok(self.finalists(&lock(&population)))
    }

    /// The best distinct codes of `population`, or the codes to start from if it has none.
    pub(crate) fn finalists(&self, population: &Population) -> Vec<TvbCode> {
        let finalists: Vec<TvbCode> = population
            .finalists()
            .filter_map(|member| member.code(&self.model))
            .collect();
        if finalists.is_empty() {
            self.starts.clone()
        } else {
            finalists
        }
    }

    /// `code` in a sequence that a stream cannot slip along, if it has a short period and may be changed.
    pub(crate) fn stream_safe(&self, code: &TvbCode) -> Option<TvbCode> {
        code.short_period()
            .filter(|_| self.free_sequence && code.order() > 1)?;
        let rng = &mut random::generator(self.seed, Purpose::Sequence, 0);
        code.clone()
            .with_sequence(self.moves().skipping(SAFE_RARITY, rng))
            .ok()
    }

    /// The best code of the last generation that was finished.
    pub(crate) fn leader(&self, population: &Population) -> Option<TvbCode> {
        population.leaders.first()?.code(&self.model)
    }

    fn moves(&self) -> Moves<'_> {
        Moves {
            model: &self.model,
            shortlist: &self.shortlist,
            min_distance: self.min_distance,
            constraints: &self.constraints,
            free_sequence: self.free_sequence,
        }
    }

    /// The frames of each climb in a generation.
    fn effort(&self, generation: u32) -> f64 {
        let cost = self.objective.nominal_seconds(&self.model);
        let first = FIRST_FRAMES.min(LONGEST_FIRST / cost);
        (first * GROWTH.powf(f64::from(generation)))
            .min(LONGEST_CLIMB / cost)
            .clamp(10.0, 1e7)
    }

    /// This shard's frames.
    fn budget(&self) -> f64 {
        let default = if self.time.is_some() {
            f64::INFINITY
        } else {
            DEFAULT_BUDGET / self.objective.nominal_seconds(&self.model)
        };
        self.frames.map_or(default, |frames| frames as f64) / self.shard.count() as f64
    }

    /// The seconds that tuning will take on the current pool, from the speed of a few frames.
    pub(crate) fn forecast(&self) -> Result<f64> {
        let (mut scorer, clock) = (
            Scorer::new(&self.objective, &self.model, 0, Deadline::NEVER)?,
            Clock::start(None),
        );
        (0..3).try_for_each(|frame| scorer.score(&self.model, frame).map(drop))?;
        let threads = rayon::current_num_threads().min(self.population) as f64;
        let seconds = self.budget() * clock.elapsed().as_secs_f64() / 3.0 / threads;
        Ok(seconds.min(self.time.map_or(f64::INFINITY, |time| time.as_secs_f64())))
    }

    /// Goes on from `population`, which has taken the time `spent`, and keeps it up to date.
    /// `observe` sees the best score so far and the share of the budget used.
    pub(crate) fn resume(
        &self,
        population: &Mutex<Population>,
        spent: Duration,
        observe: &(dyn Fn(Option<f64>, f64) + Sync),
    ) -> Result<()> {
        let clock = Clock::resume(self.time, spent);
        while !clock.expired() {
            let known = lock(population).clone();
            let (generation, effort) = (known.generation, self.effort(known.generation));
            let after = known.frames + effort * self.population as f64;
            if after > self.budget() && generation > 0 {
                break;
            }
            let seed = random::hash(
                self.seed,
                Purpose::Tuning,
                self.shard.item(u64::from(generation)),
            );
            let climb = |place: usize| {
                if known.climbed.contains_key(&place) || clock.expired() {
                    return Ok(());
                }
                let member = self.climb(&known, place, seed, clock)?;
                let population = &mut *lock(population);
                population.climbed.insert(place, member);
                let frames = population.frames + effort * population.climbed.len() as f64;
                observe(
                    population.best_score(),
                    clock.fraction().max(frames / self.budget()).min(1.0),
                );
                Ok(())
            };
            // The leaders go first, in case time runs out.
            (0..self.population).par_bridge().try_for_each(climb)?;
            let population = &mut *lock(population);
            if population.climbed.len() >= self.population {
                population.advance(after);
            }
        }
        Ok(())
    }

    /// The climb of one place in a generation, and its score on that generation's events.
    fn climb(&self, known: &Population, place: usize, seed: u64, clock: Clock) -> Result<Member> {
        let (moves, effort) = (self.moves(), self.effort(known.generation));
        let mut rng = random::generator(seed, Purpose::Tuning, place as u64);
        let leader = |rank: usize| {
            known
                .leaders
                .get(rank)
                .and_then(|leader| leader.code(&self.model))
        };
        let kept = self.population.div_ceil(2);
        let settled = known.generation > 0 && place < kept;
        let start = match known.generation {
            0 => self.starts.iter().rev().nth(place).cloned(),
            _ if settled => leader(place),
            _ if place + 1 < self.population.max(3) => {
                leader(place - kept).map(|code| moves.kicked(&code, &mut rng))
            }
            _ => None,
        };
        let code =
            start.unwrap_or_else(|| moves.fresh(place + known.generation as usize, &mut rng));
        let scorer = |events: u64| {
            Scorer::new(
                &self.objective,
                &self.model,
                random::hash(seed, Purpose::Tuning, events),
                Deadline::after(clock.left()),
            )
        };
        let code = Climb {
            moves: &moves,
            scorer: scorer(place as u64)?,
            rng,
            clock,
            code,
        }
        .run(effort * (1.0 - SCORING), settled)?;
        let (mut scorer, frames) = (scorer(u64::MAX)?, (effort * SCORING).ceil() as u64);
        let frames_due = (0..frames).take_while(|_| !clock.expired());
        let scores = match frames_due
            .map(|frame| scorer.score(&code, frame))
            .collect::<Result<Vec<_>>>()
        {
            Err(error) if error.kind() == ErrorKind::OutOfTime => Vec::new(),
            scores => scores?,
        };
        // A score that time cut short is not comparable with the others.
        Ok(Member::new(
            &code,
            (scores.len() as u64 == frames).then(|| scores.iter().sum::<f64>() / frames as f64),
        ))
    }
}
