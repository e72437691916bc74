//! The tuning stage of a search, and the ranking of its finalists.

use std::time::Duration;

use super::Quiet;
use super::folder::Folder;
use super::job::{Job, Part, fingerprint};
use super::plan::{Locate, Plan, Validation};
use super::recorder::Recorder;
use super::settings::Settings;
use super::setup::Setup;
use super::sweeps::{self, RANKING, Sitting};
use crate::channel::Channel;
use crate::code::{Constituent, TvbCode};
use crate::codec::{DEFAULT_SYMBOLS, Streaming};
use crate::error::{Error, Result};
use crate::formats::Codebook;
use crate::measure::{Counts, Estimate, Simulation};
use crate::parallel::lock;
use crate::report::numbers::short;
use crate::report::{Contender, Sweep, TuningSummary};
use crate::search::{Goal, Objective, Tuner};

/// The share of the time before validation that the ranking gets.
const RANKING_SHARE: f64 = 0.08;

/// Each finalist is measured on this share of the frames that tuning took, within bounds.
const RANKING_FRAMES: f64 = 0.01;
const FEWEST_FRAMES: f64 = 100.0;
const MOST_FRAMES: f64 = 1e5;

/// The most cyclic finalists that are also tried in a sequence that is safe for streams.
const SAFE_FINALISTS: usize = 3;

/// Ranking takes this many streams, so that one slip does not decide it.
const STREAMS: u64 = 10;

/// With one channel to tune for and no others given, the curve is drawn at these multiples of it.
const CURVE: [f64; 4] = [0.1, 0.3, 0.6, 1.25];

#[derive(Debug, Clone)]
pub(crate) struct Tuning {
    pub objective: Objective,
    /// The whole system, at the real length.
    ranking: Setup,
    /// How a stream is decoded, if one is validated.
    stream: Option<Streaming>,
    /// The time for the spectrum search, the tuning and the ranking together.
    time: Option<Duration>,
}

impl Tuning {
    /// The tuning that `job` asks for, if any. Its channels are added to the validation's.
    pub fn new(
        job: &Job,
        validation: &mut Validation,
        time: Option<Duration>,
        locate: Locate,
    ) -> Result<Option<Self>> {
        const KEYS: [&str; 4] = ["tune_p", "weights", "tune_frames", "population"];
        let settings = &job.settings;
        let Some(goal) = settings.tune else {
            let given = settings.given()?;
            let stray = |key| {
                locate(
                    &[key],
                    Error::input(
                        format!("{key} has no effect without tune"),
                        "add --tune rate, or leave it out",
                    ),
                )
            };
            return KEYS
                .into_iter()
                .find(|key| given.contains_key(*key))
                .map_or(Ok(None), |key| Err(stray(key)));
        };
        let at = |error| locate(&["weights", "tune_p", "p", "pi", "pd", "tune"], error);
        let tuned = if settings.tune_p.is_some() {
            Settings {
                p: settings.tune_p.clone(),
                pi: None,
                pd: None,
                ..settings.clone()
            }
        } else {
            settings.clone()
        };
        let channels = tuned.channels().map_err(at)?;
        let weights = settings
            .weights
            .clone()
            .map_or_else(|| vec![1.0; channels.len()], |weights| weights.0);
        if weights.len() != channels.len() {
            let cause = format!(
                "weights has {} value(s), for {} channel(s)",
                weights.len(),
                channels.len()
            );
            return Err(at(Error::input(
                cause,
                "give one weight for each channel that is tuned for",
            )));
        }
        let weighted: Vec<_> = channels.iter().copied().zip(weights).collect();
        let objective = Objective::new(
            goal,
            &weighted,
            validation.stages[0].symbols.unwrap_or(DEFAULT_SYMBOLS),
        )
        .map_err(at)?;

        if settings.tune_p.is_none() || !settings.has_channel() {
            validation.channels = if let [channel] = channels[..] {
                around(channel)
            } else {
                Vec::new()
            };
        }
        validation.channels.extend(
            channels
                .iter()
                .filter(|channel| !validation.channels.contains(channel))
                .collect::<Vec<_>>(),
        );
        validation
            .channels
            .sort_by(|a, b| (a.pi() + a.pd() + a.ps()).total_cmp(&(b.pi() + b.pd() + b.ps())));
        let stand_in = Plan::stand_in(settings)?;
        validation
            .check(&validation.stages[0], std::slice::from_ref(&stand_in))
            .map_err(at)?;

        let ranking = validation
            .stages
            .iter()
            .rfind(|stage| stage.outer.is_some() || stage.stream.is_none())
            .cloned()
            .unwrap_or_default();
        let stream = validation.stages.iter().find_map(|stage| stage.stream);
        let tuning = Self {
            objective,
            ranking,
            stream,
            time,
        };
        // The stand-in has no minimum distance, so the codes to start from are checked on their own.
        tuning
            .tuner(job, stand_in.code(), &[])
            .map_err(|error| locate(&["population", "start"], error))?;
        for start in starts(job)? {
            let alone = bounded(
                Tuner::new(start.code().clone(), tuning.objective.clone()),
                settings,
            );
            alone.map_err(|error| locate(&["start"], error.about(start.name())))?;
        }
        Ok(Some(tuning))
    }

    fn tuner(&self, job: &Job, untuned: &TvbCode, shortlist: &[Constituent]) -> Result<Tuner> {
        let settings = &job.settings;
        let mut tuner =
            Tuner::new(untuned.clone(), self.objective.clone()).with_shortlist(shortlist)?;
        if settings.sequence.is_some() {
            tuner = tuner.fixed_sequence();
        }
        if let Some(population) = settings.population {
            tuner = tuner.with_population(population)?;
        }
        let tuner = starts(job)?
            .iter()
            .try_fold(tuner, |tuner, start| tuner.with_start(start.code()))?;
        let tuner = tuner
            .seed(settings.seed.unwrap_or(0))
            .frames(settings.tune_frames.map(|frames| frames.0))
            .shard(job.shard());
        Ok(tuner.time(self.time.map(|time| time.mul_f64(1.0 - RANKING_SHARE))))
    }

    /// The seconds that tuning and ranking will take.
    pub fn forecast(&self, job: &Job) -> Result<f64> {
        Ok(self
            .tuner(job, Plan::stand_in(&job.settings)?.code(), &[])?
            .forecast()?
            / (1.0 - RANKING_SHARE))
    }

    /// Tunes from the code with the best spectrum, and returns the winner.
    /// `name` makes a codebook of a code, for the best one so far.
    pub(super) fn run(
        &self,
        job: &Job,
        (untuned, shortlist): (&TvbCode, &[Constituent]),
        name: impl Fn(TvbCode) -> Codebook + Send + 'static,
        folder: &Folder,
        recorder: &Recorder,
    ) -> Result<(TvbCode, TuningSummary)> {
        let (checkpoint, goal) = (&folder.checkpoint, self.objective.goal());
        let tuner = bounded(self.tuner(job, untuned, shortlist)?, &job.settings)?;
        let spent = |work: &str| lock(&checkpoint.timesheet).spent(work);
        if job.part != Part::Merged {
            let own = tuner.clone();
            folder.set_interim(Some(Box::new(move |checkpoint| {
                own.leader(&lock(&checkpoint.population)).map(&name)
            })));
            lock(&checkpoint.timesheet).switch(Some("tune".to_owned()));
            recorder.begin(&format!("tune, {goal}"));
            let best = std::sync::Mutex::new(
                lock(&checkpoint.population)
                    .history
                    .iter()
                    .map(|step| step.1)
                    .fold(f64::MIN, f64::max),
            );
            tuner.resume(
                &checkpoint.population,
                spent("search") + spent("tune"),
                &|score, fraction| {
                    let shown = |score: f64| format!("{goal} about {}", short(score.abs()));
                    if let Some(score) = score.filter(|&score| score > *lock(&best)) {
                        *lock(&best) = score;
                        recorder.improved(shown(score));
                    }
                    recorder.update(fraction, &|| score.map(shown).unwrap_or_default());
                },
            )?;
            lock(&checkpoint.timesheet).switch(None);
        }
        let population = lock(&checkpoint.population).clone();
        let mut finalists = tuner.finalists(&population);
        // The ranking is left to the merge, which sees every shard's finalists.
        let winner = if matches!(job.part, Part::Shard(_)) {
            0
        } else {
            if self.stream.is_some() {
                let safe: Vec<TvbCode> = finalists
                    .iter()
                    .filter_map(|code| tuner.stream_safe(code))
                    .collect();
                finalists.extend(safe.into_iter().take(SAFE_FINALISTS));
            }
            finalists.extend(Some(untuned.clone()).filter(|untuned| !finalists.contains(untuned)));
            self.rank(job, &finalists, population.frames, recorder)?
        };
        folder.set_interim(None);
        let history = population
            .history
            .iter()
            .map(|&(frames, score)| (frames, if goal == Goal::Ser { -score } else { score }));
        let (objective, seconds) = (self.objective.clone(), spent("tune").as_secs_f64());
        Ok((
            finalists.swap_remove(winner),
            TuningSummary {
                objective,
                frames: population.frames as u64,
                seconds,
                history: history.collect(),
            },
        ))
    }

    /// The best finalist end to end, on events that tuning never saw, and as a stream if one is
    /// validated. Of those whose frame error rate under the outer code could be the lowest, it has the best score.
    fn rank(
        &self,
        job: &Job,
        finalists: &[TvbCode],
        frames: f64,
        recorder: &Recorder,
    ) -> Result<usize> {
        let contender = |(index, code): (usize, &TvbCode)| Contender {
            name: format!("finalist {index}"),
            provenance: String::new(),
            code: code.clone(),
            preset: None,
        };
        let contenders: Vec<Contender> = finalists.iter().enumerate().map(contender).collect();
        let mut setups = vec![self.ranking.clone()];
        if self.stream.is_some() {
            setups[0].stream = self.stream;
            // A stream has no joint rate.
            if self.objective.goal() == Goal::JointRate {
                setups.push(Setup::new(
                    &Settings {
                        symbols: Some(self.objective.symbols()),
                        ..Settings::default()
                    },
                    None,
                ));
            }
        }
        let prepare = |setup| sweeps::prepare(&contenders, setup, &job.settings, &Quiet);
        let mut sweeps = setups.iter().map(prepare).collect::<Result<Vec<Sweep>>>()?;
        let frames = (frames * RANKING_FRAMES).clamp(FEWEST_FRAMES, MOST_FRAMES) as u64;
        let sitting = Sitting {
            name: RANKING,
            codes: fingerprint(finalists)?
                + if self.stream.is_some() {
                    ", as streams"
                } else {
                    ""
                },
            simulation: Simulation::new(job.settings.seed.unwrap_or(0))
                .redrawn(0)
                .frames(frames)
                .stream_frames((frames / STREAMS).min(50)),
            time: self.time.map(|time| time.mul_f64(RANKING_SHARE)),
            frozen: false,
        };
        let (channels, weights): (Vec<Channel>, Vec<f64>) =
            self.objective.channels().iter().copied().unzip();
        sitting.measure(&mut sweeps, &channels, recorder)?;

        if sweeps
            .iter()
            .any(|sweep| sweep.points.len() < channels.len())
        {
            return Ok(0);
        }
        let counts = |index: usize| {
            sweeps[0]
                .points
                .iter()
                .map(move |(_, comparison)| &comparison.counts()[index])
        };
        let fer = |index: usize, end: fn(Estimate) -> f64| -> f64 {
            counts(index)
                .map(Counts::fer)
                .zip(&weights)
                .map(|(fer, weight)| weight * end(fer))
                .sum()
        };
        let bar = (0..finalists.len())
            .map(|index| fer(index, |fer| fer.high))
            .fold(f64::INFINITY, f64::min);
        let eligible = (0..finalists.len())
            .filter(|&index| self.ranking.outer.is_none() || fer(index, |fer| fer.value) <= bar);
        let score = |&index: &usize| {
            if self.stream.is_none() {
                return self.objective.score(counts(index));
            }
            let framed = sweeps[1..]
                .iter()
                .flat_map(|sweep| &sweep.points)
                .map(|(_, found)| &found.counts()[index]);
            self.objective.stream_score(
                &counts(index).collect::<Vec<_>>(),
                &framed.collect::<Vec<_>>(),
            )
        };
        Ok(eligible
            .max_by(|a, b| score(a).total_cmp(&score(b)))
            .unwrap_or(0))
    }
}

/// The codes to start tuning from. Larger ones start the spectrum search instead.
fn starts(job: &Job) -> Result<Vec<Codebook>> {
    Ok(job
        .starts()?
        .into_iter()
        .filter(|book| Some(book.code().q()) <= job.settings.q)
        .collect())
}

/// `tuner`, held to the minimum distance and the constraints.
fn bounded(tuner: Tuner, settings: &Settings) -> Result<Tuner> {
    tuner
        .with_min_distance(settings.min_distance.unwrap_or(1))?
        .with_constraints(settings.constraints()?)
}

/// Channels like this one, cleaner and noisier.
fn around(channel: Channel) -> Vec<Channel> {
    let scaled = |p: f64, factor: f64| format!("{:.2e}", p * factor).parse().unwrap_or(p);
    let like = |factor| {
        Channel::new(
            scaled(channel.pi(), factor),
            scaled(channel.pd(), factor),
            scaled(channel.ps(), factor),
        )
    };
    CURVE
        .into_iter()
        .filter_map(|factor| like(factor).ok())
        .filter(|like| like.pt() > 0.1)
        .collect()
}
