//! A search request, checked in full before any work starts.

use std::path::PathBuf;
use std::time::Duration;

use super::Observer;
use super::search_file::Request;
use super::setup::{self, DEFAULT_LOOKAHEAD, Outer, Setup};
use crate::channel::Channel;
use crate::code::{Sequence, TvbCode, Watermark};
use crate::distance::SpectrumKind;
use crate::error::{Error, Result};
use crate::formats::values::Numbers;
use crate::formats::{Codebook, alist, catalogue};
use crate::search::{Problem, Search};
use crate::simulate::{Measure, Simulation};

const DEFAULT_P: [f64; 3] = [0.01, 0.03, 0.1];
const DEFAULT_FRAMES: u64 = 1000;

#[derive(Debug, Clone)]
pub(crate) struct Plan {
    pub name: String,
    pub out: PathBuf,
    pub command: String,
    pub seed: u64,
    pub time: Option<Duration>,
    pub search: Search,
    pub kind: SpectrumKind,
    pub sequence: Sequence,
    pub watermark: Watermark,
    /// The codes that the result is shown beside.
    pub rivals: Vec<Codebook>,
    pub validation: Option<Validation>,
}

#[derive(Debug, Clone)]
pub(crate) struct Validation {
    pub channels: Vec<Channel>,
    pub stages: Vec<Setup>,
    pub simulation: Simulation,
    pub measure: Option<Measure>,
}

impl Plan {
    pub fn new(request: &Request, observer: &dyn Observer) -> Result<Self> {
        let settings = &request.settings;
        let required = |value: Option<usize>, key: &str, example: usize| {
            let fix = format!("add `{key}: {example}` to a search file, or give --{key} {example}");
            value.ok_or_else(|| request.at(&[])(Error::input(format!("{key} is not given"), fix)))
        };
        let (n, q, order) = (required(settings.n, "n", 7)?, required(settings.q, "q", 8)?, settings.order.unwrap_or(1));
        let (kind, seed) = (settings.spectrum.unwrap_or_default(), settings.seed.unwrap_or(0));
        let problem = Problem::new(n, q, order).map_err(request.at(&["q", "n", "order"]))?.with_spectrum(kind);
        let problem =
            problem.with_min_distance(settings.min_distance.unwrap_or(1)).map_err(request.at(&["min_distance"]))?;
        let problem = problem.with_shortlist(settings.keep.unwrap_or(order)).map_err(request.at(&["keep"]))?;
        let search =
            Search::new(problem).method(settings.method.unwrap_or_default()).map_err(request.at(&["method"]))?;
        let sequence = settings.sequence.clone().map_or(Sequence::Random, |sequence| sequence.0);
        TvbCode::check_sequence(&sequence, order).map_err(request.at(&["sequence"]))?;

        let rivals = match &settings.compare {
            Some(sources) => {
                let load = |source: &String| Ok(Codebook::load(source)?.tell(|note| observer.note(note)));
                sources.iter().map(load).collect::<Result<_>>().map_err(request.at(&["compare"]))?
            }
            None => catalogue::of_size(n, q)?,
        };
        // Any code of this size shows whether the validation can be built.
        let validation = Validation::new(request, &TvbCode::sparse(n, q)?, &rivals, observer)?;
        let name = settings.name.clone().unwrap_or_else(|| format!("tvb-{n}-{q}-{order}"));
        Ok(Self {
            out: settings.out.as_ref().map_or_else(|| PathBuf::from("results").join(folder_name(&name)), PathBuf::from),
            name,
            command: settings.command()?,
            seed,
            time: settings.time.map(|time| time.0),
            search: search.seed(seed).steps(settings.steps.map(|steps| steps.0)),
            kind,
            sequence,
            watermark: settings.watermark.unwrap_or(false).into(),
            rivals,
            validation: (settings.validate != Some(false)).then_some(validation),
        })
    }
}

/// A name as one harmless component of a path.
fn folder_name(name: &str) -> String {
    let kept: String = name.chars().take(60).map(|c| if c.is_alphanumeric() || c == '_' { c } else { '-' }).collect();
    Some(kept.trim_matches('-')).filter(|kept| !kept.is_empty()).unwrap_or("search").to_owned()
}

impl Validation {
    fn new(request: &Request, stand_in: &TvbCode, rivals: &[Codebook], observer: &dyn Observer) -> Result<Self> {
        let settings = &request.settings;
        let default = Numbers(DEFAULT_P.to_vec());
        let p = settings
            .p
            .as_ref()
            .or((settings.pi.is_none() && settings.pd.is_none() && settings.ps.is_none()).then_some(&default));
        let channels = setup::channels(p, settings.pi.as_ref(), settings.pd.as_ref(), settings.ps.as_ref())
            .map_err(request.at(&["p", "pi", "pd", "ps"]))?;
        let check = |setup: &Setup, keys: &[&str]| {
            for rival in rivals {
                setup.system(rival.code()).map_err(|error| request.at(keys)(error.about(rival.name())))?;
            }
            setup.system(stand_in).map(|system| system.value).map_err(request.at(keys))
        };

        let reader =
            alist::Reader::new().coefficients(settings.coefficients).transposed(settings.transpose == Some(true));
        let outer = settings
            .outer
            .as_ref()
            .map(|source| Outer::load(source, reader))
            .transpose()
            .map_err(request.at(&["outer"]))?;
        let outer = outer.map(|outer| outer.tell(|note| observer.note(note)));
        let plain = Setup { decoder: settings.decoder, ..Setup::default() };
        let coded = Setup { outer, passes: settings.passes, iterations: settings.iterations, ..plain.clone() };
        let keys = ["outer", "passes", "iterations"];
        let block = coded.system(stand_in).map_err(request.at(&keys))?.value.symbols();

        let framed = Setup { symbols: settings.symbols.or(Some(block)), ..plain };
        let stream = Setup {
            lookahead: settings.lookahead.or(Some(DEFAULT_LOOKAHEAD)),
            boundary: settings.boundary,
            ..framed.clone()
        };
        let mut stages = Vec::new();
        for (wanted, setup, keys) in [
            (true, framed, &["symbols"][..]),
            (settings.stream != Some(false), stream, &["lookahead"]),
            (coded.outer.is_some(), coded, &keys),
        ] {
            if wanted {
                let system = check(&setup, keys)?;
                channels
                    .iter()
                    .try_for_each(|&channel| system.check_channel(channel))
                    .map_err(request.at(&["p", "pi", "pd"]))?;
                stages.push(setup);
            }
        }

        let errors = settings.errors.map(|errors| errors.0);
        let frames =
            settings.frames.map_or(if errors.is_some() { 10_000_000 } else { DEFAULT_FRAMES }, |frames| frames.0);
        let mut simulation = Simulation::new(settings.seed.unwrap_or(0)).frames(frames).errors(errors);
        if let Some(frames) = settings.stream_frames {
            simulation = simulation.stream_frames(frames.0);
        }
        Ok(Self { channels, stages, simulation, measure: settings.measure })
    }
}
