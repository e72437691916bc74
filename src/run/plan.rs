//! A job, checked in full before any work starts.

use std::time::{Duration, Instant};

use super::job::{Job, Part, Task};
use super::settings::Settings;
use super::setup::Setup;
use super::tuning::Tuning;
use crate::channel::Channel;
use crate::code::{Alphabet, Sequence, TvbCode, Watermark};
use crate::deadline::GRACE;
use crate::error::{Error, Result, check_range};
use crate::formats::Codebook;
use crate::formats::values::{Count, Numbers};
use crate::measure::Simulation;
use crate::search::{MAX_ANNEALED_N, Problem, Search};

const DEFAULT_P: [f64; 3] = [0.01, 0.03, 0.1];
const DEFAULT_FRAMES: u64 = 1000;

/// The share of a time limit that is kept for the validation, and for writing the results.
const VALIDATION_SHARE: f64 = 0.2;
const WRITING_SHARE: f64 = 0.02;
const WRITING: Duration = Duration::from_secs(5);

/// Before tuning: the share of the time for the spectrum search, and the constituents that it lists.
const SHORTLIST_SHARE: f64 = 0.05;
const SHORTLIST: usize = 32;

/// Places an error at the first of some keys.
pub(crate) type Locate<'a> = &'a dyn Fn(&[&str], Error) -> Error;

#[derive(Debug, Clone)]
pub(crate) struct Plan {
    pub job: Job,
    pub search: Option<Search>,
    /// The codes to measure, after a search's own.
    pub books: Vec<Codebook>,
    pub tuning: Option<Tuning>,
    pub validation: Option<Validation>,
    /// The time for the work, less what preparing took and what writing the results takes.
    pub time: Option<Duration>,
    /// How long after that the frames under way are given up.
    pub grace: Duration,
}

#[derive(Debug, Clone)]
pub(crate) struct Validation {
    pub channels: Vec<Channel>,
    pub stages: Vec<Setup>,
    pub simulation: Simulation,
}

impl Plan {
    pub fn new(job: Job, locate: Locate) -> Result<Self> {
        let (settings, books) = (&job.settings, job.books()?);
        let start = Instant::now();
        let time_left = || {
            let working = |time: Duration| time - time.mul_f64(WRITING_SHARE).min(WRITING);
            settings
                .time
                .map(|time| working(time.0).saturating_sub(start.elapsed()))
        };
        let grace_left = || {
            let overrun = start
                .elapsed()
                .saturating_sub(settings.time.map_or(Duration::MAX, |time| time.0));
            GRACE.saturating_sub(overrun)
        };
        if job.task == Task::Measure {
            let (channels, simulation) = (
                settings.channels()?,
                settings.simulation().shard(job.shard()),
            );
            let validation = Validation {
                channels,
                stages: vec![Setup::new(settings, job.outer(settings.deadline())?)],
                simulation,
            };
            validation.check(&validation.stages[0], &books)?;
            let (time, grace) = (time_left(), grace_left());
            return Ok(Self {
                search: None,
                tuning: None,
                validation: Some(validation),
                job,
                books,
                time,
                grace,
            });
        }
        let validates = settings.validate != Some(false);
        let share = if validates {
            1.0 - VALIDATION_SHARE
        } else {
            1.0
        };
        let mut search = search(&job, locate)?;
        let mut validation = Validation::of_search(&job, &books, locate)?;
        let (time, grace) = (time_left(), grace_left());
        let working = time.map(|time| time.mul_f64(share));
        let tuning = Tuning::new(&job, &mut validation, working, locate)?;
        search = match tuning {
            // Every shard finds its own codes to start from.
            Some(_) => search
                .brief()
                .time(working.map(|time| time.mul_f64(SHORTLIST_SHARE))),
            None => search.shard(job.shard()).time(working),
        };
        // Shards leave the validation to their merge.
        let validation = (validates && !matches!(job.part, Part::Shard(_))).then_some(validation);
        Ok(Self {
            search: Some(search),
            tuning,
            validation,
            job,
            books,
            time,
            grace,
        })
    }

    /// A code of the size that is searched for, which shows whether the validation can be built.
    pub fn stand_in(settings: &Settings) -> Result<Codebook> {
        Ok(Codebook::new(
            &settings.name(),
            TvbCode::sparse_over(
                settings.alphabet.unwrap_or_default(),
                settings.n.unwrap_or(0),
                settings.q.unwrap_or(0),
            )?,
        ))
    }

    pub fn sequence(&self) -> Sequence {
        self.job
            .settings
            .sequence
            .clone()
            .map_or(Sequence::Random, |sequence| sequence.0)
    }
}

fn search(job: &Job, locate: Locate) -> Result<Search> {
    let settings = &job.settings;
    let at = |keys: &'static [&str]| move |error| locate(keys, error);
    let required = |value: Option<usize>, key: &str, example: usize| {
        let fix = format!("add `{key}: {example}` to a search file, or give --{key} {example}");
        value.ok_or_else(|| locate(&[], Error::input(format!("{key} is not given"), fix)))
    };
    let (n, q, order) = (
        required(settings.n, "n", 7)?,
        required(settings.q, "q", 8)?,
        settings.order.unwrap_or(1),
    );
    if settings.alphabet != Some(Alphabet::Dna) {
        check_range("n", n, 1..=MAX_ANNEALED_N).map_err(at(&["n"]))?;
    }
    let space = settings
        .space(n)
        .map_err(at(&["gc", "max_run", "forbid", "n"]))?;
    if space.is_constrained() && settings.watermark() != Watermark::None {
        let cause = "watermark would change the words, and so break their constraints";
        return Err(locate(
            &["watermark"],
            Error::input(cause, "leave out one or the other"),
        ));
    }
    let problem = Problem::within(space, q, order)
        .map_err(at(&["q", "n", "order"]))?
        .with_spectrum(settings.spectrum.unwrap_or_default());
    let problem = problem
        .with_min_distance(settings.min_distance.unwrap_or(1))
        .map_err(at(&["min_distance"]))?;
    let problem = problem
        .with_shortlist(settings.keep.unwrap_or(if settings.tune.is_some() {
            order.max(SHORTLIST)
        } else {
            order
        }))
        .map_err(at(&["keep"]))?;
    let mut search = Search::new(problem)
        .method(settings.method.unwrap_or_default())
        .map_err(at(&["method"]))?;
    // Tuning takes a code of the right size as it is.
    for book in job
        .starts()?
        .iter()
        .filter(|book| settings.tune.is_none() || book.code().q() > q)
    {
        let started = book
            .code()
            .constituents()
            .iter()
            .try_fold(search, Search::starting_from);
        search = started.map_err(|error| locate(&["start"], error.about(book.name())))?;
    }
    if let Some(sequence) = &settings.sequence {
        TvbCode::check_sequence(&sequence.0, order).map_err(at(&["sequence"]))?;
    }
    Ok(search
        .seed(settings.seed.unwrap_or(0))
        .steps(settings.steps.map(|steps| steps.0)))
}

impl Validation {
    /// Known boundaries, a stream, and the outer code if there is one.
    fn of_search(job: &Job, rivals: &[Codebook], locate: Locate) -> Result<Self> {
        let mut settings = job.settings.clone();
        if !settings.has_channel() {
            settings.p = Some(Numbers(DEFAULT_P.to_vec()));
        }
        settings.frames = settings.frames.or(Some(Count(if settings.errors.is_some() {
            10_000_000
        } else {
            DEFAULT_FRAMES
        })));
        let channels = settings
            .channels()
            .map_err(|error| locate(&["p", "pi", "pd", "ps"], error))?;
        let mut validation = Self {
            channels,
            stages: Vec::new(),
            simulation: settings.simulation(),
        };

        let (stand_in, keys) = (
            Plan::stand_in(&settings)?,
            ["outer", "passes", "iterations", "stop_below"],
        );
        let outer = job
            .outer(settings.deadline())
            .map_err(|error| locate(&keys, error))?;
        let coded = Setup::new(
            &Settings {
                symbols: None,
                stream: None,
                ..settings.clone()
            },
            outer,
        );
        let block = coded
            .system(stand_in.code(), None)
            .map_err(|error| locate(&keys, error))?
            .value
            .symbols();
        let alone = Settings {
            symbols: settings.symbols.or(Some(block)),
            passes: None,
            iterations: None,
            stop_below: None,
            ..settings.clone()
        };
        let inner = |stream: bool| {
            Setup::new(
                &Settings {
                    stream: Some(stream),
                    ..alone.clone()
                },
                None,
            )
        };
        for (wanted, setup, keys) in [
            (true, inner(false), &["symbols", "p", "pi", "pd"][..]),
            (
                settings.stream != Some(false),
                inner(true),
                &["lookahead", "reach", "boundary"],
            ),
            (coded.outer.is_some(), coded, &keys),
        ] {
            if wanted {
                let checked = validation
                    .check(&setup, std::slice::from_ref(&stand_in))
                    .and_then(|()| validation.check(&setup, rivals));
                checked.map_err(|error| locate(keys, error))?;
                validation.stages.push(setup);
            }
        }
        Ok(validation)
    }

    pub fn check(&self, setup: &Setup, books: &[Codebook]) -> Result<()> {
        books.iter().try_for_each(|book| {
            let about = |error: Error| {
                if books.len() > 1 {
                    error.about(book.name())
                } else {
                    error
                }
            };
            let system = setup
                .system(book.code(), book.preset())
                .map_err(about)?
                .value;
            self.channels
                .iter()
                .try_for_each(|&channel| system.check_channel(channel))
        })
    }
}
