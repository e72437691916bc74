//! The rounds of a design.

use std::collections::BTreeMap;
use std::sync::{Mutex, OnceLock};

use super::brief::{Aim, Brief, Handicap};
use super::entrant::{Entrant, InnerCode, OuterChoice, RaceCounts};
use super::fitting::Proposal;
use super::race::Race;
use super::settling::settled;
use super::sizes::Size;
use super::state::DesignState;
use super::transfer::TransferCurve;
use crate::code::{Constituent, TvbCode};
use crate::error::{Result, refuse};
use crate::parallel::{Clock, lock};
use crate::random::{self, Purpose};
use crate::search::sorting::sorted_by_key;
use crate::search::tune::{Shaping, polished, unless_out_of_time};
use crate::search::workers::for_each_place;
use crate::shard::Shard;

/// The sizes that each round works on. The last holds for all later rounds.
const SIZES: [usize; 4] = [8, 4, 4, 2];

/// From this round on, only the sizes that reached the last heat of the race go on.
const FIRST_OF_FINALISTS: u32 = 4;

/// A code that is given joins the first round if its size is among so many of the most promising.
const SIZES_OF_STARTS: usize = 20;

/// The nominal seconds that each gets in the first round, and the most, which is also what a kill can lose.
const FIRST_EFFORT: f64 = 1.5;
const MOST_EFFORT: f64 = 200.0;

/// The share of the time that making codes may take in the first round, so that there is always a race.
const MAKING_SHARE: f64 = 0.7;

/// The letters in a race's first heat, for each second of effort.
const RACE_LETTERS: f64 = 8e4;

/// Past this effort, races grow only with its root: better words gain more than a surer ranking.
const FULL_RACE_EFFORT: f64 = 6.0;

/// The frames of each point of a transfer curve.
const CURVE_FRAMES: u64 = 150;

/// Where the beam decodes, races and curves have so many times fewer frames.
const BEAM_COST: u64 = 6;

/// The inner codes of a round that go on to its race, and the systems that go on to the next one.
const RACED: usize = 4;
const KEPT: usize = 5;

/// From this round on, a code with at most this share of all words is polished, and not shaped anew.
const FIRST_POLISH: u32 = 2;
const SPARSE: f64 = 1.0 / 8.0;

/// The share of known symbols that codes are shaped for before any outer code is chosen, and the most.
const FIRST_KNOWN: f64 = 0.15;
const MOST_KNOWN: f64 = 0.35;

pub(crate) struct Designer {
    pub brief: Brief,
    seed: u64,
    /// Those that can have the rate, the most promising first.
    sizes: Vec<Size>,
    /// Codes that were tuned before.
    starts: Vec<TvbCode>,
    /// A system that works, for as long as there is no better one.
    stopgap: Entrant,
}

impl Designer {
    pub fn new(brief: Brief, mut starts: Vec<TvbCode>, seed: u64, shard: Shard) -> Result<Self> {
        let handicap = brief.first_handicap();
        let plain = |size: Size| OuterChoice {
            field: size.q,
            profile: "2:1/3:1".to_owned(),
        };
        let mut sizes = Size::ranked(brief.alphabet, brief.information_at(handicap.noise));
        sizes.retain(|&size| {
            let has_words = size.allowed(brief.alphabet, &brief.constraints).len() > size.q;
            has_words
                && plain(size)
                    .recipe(size, brief.space(), handicap.rate)
                    .is_ok()
        });
        let Some(&size) = sizes.first() else {
            let cause = format!(
                "no inner code with words of up to 10 bits leaves room for an outer code at a rate of {:.3} and a length of {}",
                handicap.rate, brief.length
            );
            return refuse(
                cause,
                "ask for a lower rate, a longer frame, or looser constraints",
            );
        };
        let promising = &sizes[..sizes.len().min(SIZES_OF_STARTS)];
        starts.retain(|code| {
            let mut words = code.constituents().iter().flat_map(Constituent::words);
            code.alphabet() == brief.alphabet
                && promising.contains(&Size::of(code))
                && words.all(|&word| brief.constraints.allows(word))
        });
        let seed = random::hash(seed, Purpose::Design, shard.number());
        let code = size.untuned(
            brief.alphabet,
            &brief.constraints,
            &mut random::generator(seed, Purpose::Sequence, 0),
        )?;
        let stopgap = Entrant {
            inner: InnerCode::new(&code),
            outer: plain(size),
            rate: handicap.rate,
            bottleneck: FIRST_KNOWN,
            counts: RaceCounts::default(),
        };
        Ok(Self {
            brief,
            seed,
            sizes,
            starts,
            stopgap,
        })
    }

    /// The best system so far.
    pub fn best(&self, state: &DesignState) -> Entrant {
        let proposed = state
            .proposals
            .values()
            .find_map(|proposal| proposal.entrants.first());
        let best = state.winner.as_ref().or(state.leaders.first()).or(proposed);
        best.unwrap_or(&self.stopgap).clone()
    }

    /// Does one more round, if the time left allows one as thorough as the last. Returns whether it did.
    pub fn advance(&self, state: &Mutex<DesignState>, clock: Clock) -> Result<bool> {
        let known = lock(state).clone();
        let Some(effort) = self.effort(&known, clock) else {
            return Ok(false);
        };
        let started = clock.elapsed();
        let handicap = self.handicap(&known);
        let failure = OnceLock::new();
        let sizes = self.sizes_of_round(&known)?;
        let (starts, making) = if known.round == 0 {
            let time = clock.left().map(|left| left.mul_f64(MAKING_SHARE));
            (&self.starts[..], Clock::start(time))
        } else {
            (&[][..], clock)
        };
        for_each_place(starts.len() + sizes.len(), &|place| {
            if known.proposals.contains_key(&place) {
                return;
            }
            let code = match starts.get(place) {
                Some(code) => Ok(Some(code.clone())),
                None => self.make_code(&known, sizes[place - starts.len()], place, effort, making),
            };
            let propose = |code| self.propose(&known, &code, making);
            match code.and_then(|code| code.map_or(Ok(None), propose)) {
                Ok(Some(proposal)) => _ = lock(state).proposals.insert(place, proposal),
                Ok(None) => {}
                Err(error) => _ = failure.set(error),
            }
        });
        if let Some(error) = failure.into_inner() {
            return Err(error);
        }
        let proposals: Vec<Proposal> = lock(state).proposals.values().cloned().collect();
        let mut entrants = known.leaders.clone();
        for proposal in sorted_by_key(&proposals, |proposal| -proposal.promise)
            .into_iter()
            .take(RACED)
        {
            entrants.extend(proposal.entrants);
        }
        let race = self.race(handicap, known.round.into(), effort, clock);
        let leaders = unless_out_of_time(race.run(entrants))?;
        // A race that was cut short says less than the one before.
        if leaders.is_empty() || clock.expired() && known.round > 0 {
            return Ok(false);
        }
        *lock(state) = DesignState {
            round: known.round + 1,
            handicap: Some(handicap),
            effort,
            seconds: (clock.elapsed() - started).as_secs_f64(),
            proposals: BTreeMap::new(),
            leaders: self.kept(leaders)?,
            winner: None,
        };
        Ok(true)
    }

    /// The share of the effort of `rounds` that lies before the middle of one of them, counted from 0.
    pub fn share_done(round: u32, rounds: u32) -> f64 {
        let doublings = (MOST_EFFORT / FIRST_EFFORT).log2();
        let before = |round: f64| {
            let growing = FIRST_EFFORT * (round.min(doublings).exp2() - 1.0);
            growing + MOST_EFFORT * (round - doublings).max(0.0)
        };
        (before(f64::from(round) + 0.5) / before(rounds.into())).min(1.0)
    }

    /// Races the leaders once more, as after a merge.
    pub fn rerank(&self, state: &Mutex<DesignState>, clock: Clock) -> Result<()> {
        let known = lock(state).clone();
        let handicap = self.handicap(&known);
        let race = self.race(handicap, u64::MAX, known.effort, clock);
        let leaders = unless_out_of_time(race.run(known.leaders))?;
        if !leaders.is_empty() {
            let mut state = lock(state);
            state.leaders = leaders;
            state.handicap = Some(handicap);
        }
        Ok(())
    }

    /// The leader. If a frame error rate is given, it gets the highest rate at which it is seen to meet that.
    pub fn conclude(&self, state: &Mutex<DesignState>, clock: Clock) -> Result<Entrant> {
        let known = lock(state).clone();
        let mut winner = self.best(&known);
        if let (Aim::Fer(target), None) = (self.brief.aim, known.winner) {
            winner = settled(winner, target, &self.brief, self.seed, clock)?;
        }
        lock(state).winner = Some(winner.clone());
        Ok(winner)
    }

    fn handicap(&self, known: &DesignState) -> Handicap {
        match known.handicap.zip(known.leaders.first()) {
            Some((handicap, leader)) => self.brief.next_handicap(handicap, leader.counts.fer()),
            None => self.brief.first_handicap(),
        }
    }

    /// Twice that of the last round, or as much as there is time for.
    fn effort(&self, known: &DesignState, clock: Clock) -> Option<f64> {
        let left = clock
            .left()
            .map_or(f64::INFINITY, |left| left.as_secs_f64());
        if clock.expired() {
            return None;
        }
        if known.round == 0 {
            let turns = SIZES[0].div_ceil(rayon::current_num_threads());
            return Some(FIRST_EFFORT.min(left / (3 * turns) as f64));
        }
        let affordable = 0.9 * known.effort * left / known.seconds.max(1e-3);
        (affordable > 0.7 * known.effort)
            .then(|| affordable.min(2.0 * known.effort).min(MOST_EFFORT))
    }

    fn race(&self, handicap: Handicap, number: u64, effort: f64, clock: Clock) -> Race<'_> {
        let effort = effort.min((effort * FULL_RACE_EFFORT).sqrt());
        Race {
            brief: &self.brief,
            handicap,
            seed: random::hash(self.seed, Purpose::Redraw, number),
            frames: (effort * RACE_LETTERS / (self.cost() * self.brief.length as u64) as f64)
                .clamp(10.0, 1e5) as u64,
            clock,
        }
    }

    /// What a frame costs, beside one of the fast decoder.
    fn cost(&self) -> u64 {
        if self.brief.link.is_textbook() {
            1
        } else {
            BEAM_COST
        }
    }

    /// Those of the leaders, over again if they are too few and each try starts afresh.
    fn sizes_of_round(&self, known: &DesignState) -> Result<Vec<Size>> {
        let count = SIZES[(known.round as usize).min(SIZES.len() - 1)];
        let Some(best) = known.leaders.first() else {
            return Ok(self.sizes.iter().copied().take(count).collect());
        };
        let is_late = known.round >= FIRST_OF_FINALISTS;
        let mut sizes = Vec::new();
        for leader in &known.leaders {
            let size = leader.size()?;
            let is_out = is_late && leader.counts.frames < best.counts.frames;
            if !is_out && !sizes.contains(&size) {
                sizes.push(size);
            }
        }
        if is_late && sizes.iter().all(|&size| self.is_sparse(size)) {
            sizes.truncate(count);
            return Ok(sizes);
        }
        Ok(sizes.into_iter().cycle().take(count).collect())
    }

    fn is_sparse(&self, size: Size) -> bool {
        size.q as f64 <= SPARSE * f64::from(1 << (size.n * self.brief.alphabet.bits()))
    }

    /// The best few, and the best of each other size.
    fn kept(&self, ranked: Vec<Entrant>) -> Result<Vec<Entrant>> {
        let mut kept = Vec::new();
        let mut sizes = Vec::new();
        for entrant in ranked {
            let size = entrant.size()?;
            if kept.len() < 3 || !sizes.contains(&size) && kept.len() <= KEPT {
                kept.push(entrant);
                sizes.push(size);
            }
        }
        Ok(kept)
    }

    /// A new inner code of `size`, unless the time runs out.
    fn make_code(
        &self,
        known: &DesignState,
        size: Size,
        place: usize,
        effort: f64,
        clock: Clock,
    ) -> Result<Option<TvbCode>> {
        let brief = &self.brief;
        let link = &brief.link_at(self.handicap(known))?;
        let seed = random::hash(self.round_seed(known), Purpose::Tuning, place as u64);
        let leader = known.leader_of(size);
        let is_sparse = self.is_sparse(size);
        let polish = leader.filter(|_| is_sparse && known.round >= FIRST_POLISH);
        let rng = &mut random::generator(seed, Purpose::Sequence, 0);
        let shaping = Shaping {
            model: &match polish {
                Some(leader) => leader.code()?,
                None => size.untuned(brief.alphabet, &brief.constraints, rng)?,
            },
            constraints: &brief.constraints,
            link,
            known: match leader {
                _ if brief.passes == 1 || is_sparse && polish.is_none() => 0.0,
                Some(leader) => leader.bottleneck.min(MOST_KNOWN),
                None => FIRST_KNOWN,
            },
            seed,
        };
        if polish.is_some() {
            return polished(&shaping, effort, clock);
        }
        shaping.run(effort / shaping.nominal_seconds(), clock)
    }

    /// `code` with the outer codes that suit it, unless the time runs out.
    fn propose(
        &self,
        known: &DesignState,
        code: &TvbCode,
        clock: Clock,
    ) -> Result<Option<Proposal>> {
        let handicap = self.handicap(known);
        let link = &self.brief.link_at(handicap)?;
        let frames = CURVE_FRAMES / self.cost();
        let curve = TransferCurve::measure(code, link, self.round_seed(known), frames, clock)?;
        let mut proposal = Proposal::new(code, &curve, &self.brief, handicap.rate)?;
        // The outer code that has won races so far may well win with the new words.
        if let Some(leader) = known.leader_of(Size::of(code))
            && proposal
                .entrants
                .iter()
                .all(|own| own.outer != leader.outer)
        {
            proposal.entrants.push(Entrant {
                inner: InnerCode::new(code),
                ..leader.clone()
            });
        }
        Ok((!clock.expired()).then_some(proposal))
    }

    fn round_seed(&self, known: &DesignState) -> u64 {
        random::hash(self.seed, Purpose::Tuning, known.round.into())
    }
}
