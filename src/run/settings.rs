//! The keys of a search file, version 1. Each is also a flag of `search`, and the flags of the other
//! commands that measure are gathered under the same keys.

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::command;
use super::setup::{self, Outer};
use crate::catalogue;
use crate::channel::Channel;
use crate::code::{Alphabet, Constraints, Watermark};
use crate::deadline::{Deadline, GRACE};
use crate::distance::SpectrumKind;
use crate::error::{Error, Result, unwritable};
use crate::formats::alist::{Coefficients, Reader};
use crate::formats::values::{
    Count, LookaheadText, Numbers, Percentages, SequenceText, Time, Weights,
};
use crate::formats::watermark::WatermarkText;
use crate::formats::{Codebook, Preset};
use crate::inner::{BoundaryRule, DecoderKind};
use crate::measure::{Measure, Simulation};
use crate::search::{Goal, Method, WordSpace};

/// The settings of a search, as given.
#[derive(Debug, Clone, Default, Serialize, Deserialize, clap::Args)]
#[serde(deny_unknown_fields, expecting = "keys with values, such as `n: 7`")]
pub(crate) struct Settings {
    #[arg(skip)]
    pub version: Option<u32>,
    /// The name of the codebook [default: tvb-N-Q-ORDER]
    #[arg(long)]
    pub name: Option<String>,
    /// A system by name, such as n4, whose size and outer code are taken, and which is compared with
    #[arg(long, value_name = "NAME")]
    pub system: Option<String>,
    /// The letters of the words [default: binary]
    #[arg(long, ignore_case = true)]
    pub alphabet: Option<Alphabet>,
    /// The codeword length, in bits or letters
    #[arg(long)]
    pub n: Option<usize>,
    /// The number of symbols
    #[arg(long)]
    pub q: Option<usize>,
    /// The number of constituents, M [default: 1]
    #[arg(long)]
    pub order: Option<usize>,
    /// How to search [default: auto]
    #[arg(long)]
    pub method: Option<Method>,
    /// The spectrum to minimise [default: paths]
    #[arg(long)]
    pub spectrum: Option<SpectrumKind>,
    /// Accept only constituents with at least this minimum distance
    #[arg(long, value_name = "D")]
    pub min_distance: Option<usize>,
    /// The share of G and C in every word, in percent, such as 50 or 40-60
    #[arg(long, value_name = "PERCENT")]
    pub gc: Option<Percentages>,
    /// The longest run of one letter within a word
    #[arg(long, value_name = "LENGTH")]
    pub max_run: Option<usize>,
    /// Substrings that no word may hold, such as GGG,ACGT
    #[arg(long, value_name = "WORDS", value_delimiter = ',')]
    pub forbid: Option<Vec<String>>,
    /// A codebook to start from, which may have more than q words; repeat it for several
    #[arg(long, value_name = "CODEBOOK")]
    pub start: Option<Vec<String>>,
    /// List the best K constituents [default: the order]
    #[arg(long, value_name = "K")]
    pub keep: Option<usize>,
    /// random, cyclic, or a list of constituents such as 0,1,0,2 [default: random, unless tuned]
    #[arg(long)]
    pub sequence: Option<SequenceText>,
    /// Add a random watermark; or give =rll:4, =runs:2, =thue-morse, =bits:0110 or =file:PATH
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true", value_name = "KIND")]
    pub watermark: Option<WatermarkText>,
    /// The seed of the search and of the validation [default: 0]
    #[arg(long)]
    pub seed: Option<u64>,
    /// The time for the whole run, such as 90s or 8h
    #[arg(long)]
    pub time: Option<Time>,
    /// The most annealing steps, summed over all chains
    #[arg(long)]
    pub steps: Option<Count>,
    #[arg(skip)]
    pub threads: Option<usize>,
    /// The folder for the results [default: results/NAME]
    #[arg(long, value_name = "DIR")]
    pub out: Option<String>,

    /// Tune the code with the decoder in the loop, for this measure
    #[arg(long, help_heading = "Tuning")]
    pub tune: Option<Goal>,
    /// The values of p to tune for, where they differ from those to validate at
    #[arg(
        long,
        help_heading = "Tuning",
        value_name = "P",
        allow_negative_numbers = true
    )]
    pub tune_p: Option<Numbers>,
    /// The weight of each channel that is tuned for [default: equal]
    #[arg(long, help_heading = "Tuning", allow_negative_numbers = true)]
    pub weights: Option<Weights>,
    /// The most frames that tuning decodes [default: about a minute of one core, or all of --time]
    #[arg(long, help_heading = "Tuning", value_name = "FRAMES")]
    pub tune_frames: Option<Count>,
    /// The codes that climb side by side, and so the most threads that tuning uses [default: 8]
    #[arg(long, help_heading = "Tuning")]
    pub population: Option<usize>,

    #[arg(skip)]
    pub validate: Option<bool>,
    /// Pi = Pd; a comma list makes a sweep [default: 0.01,0.03,0.1]
    #[arg(long, help_heading = "Validation", allow_negative_numbers = true)]
    pub p: Option<Numbers>,
    /// The insertion probability
    #[arg(long, help_heading = "Validation", allow_negative_numbers = true)]
    pub pi: Option<Numbers>,
    /// The deletion probability
    #[arg(long, help_heading = "Validation", allow_negative_numbers = true)]
    pub pd: Option<Numbers>,
    /// The substitution probability [default: 0]
    #[arg(long, help_heading = "Validation", allow_negative_numbers = true)]
    pub ps: Option<Numbers>,
    /// The block length of the stages without an outer code [default: the outer code's, or 100]
    #[arg(long, help_heading = "Validation", value_name = "N")]
    pub symbols: Option<usize>,
    /// The most frames at each point [default: 1000 unless --errors is given]
    #[arg(long, help_heading = "Validation")]
    pub frames: Option<Count>,
    /// Stop each point at this many frame errors
    #[arg(long, help_heading = "Validation")]
    pub errors: Option<Count>,
    /// Also validate as a stream [default: true]
    #[arg(long, help_heading = "Validation", num_args = 0..=1, require_equals = true, default_missing_value = "true", value_name = "BOOL")]
    pub stream: Option<bool>,
    /// The symbols decoded beyond each frame of a stream; or auto, or auto:LIMIT [default: auto]
    #[arg(long, help_heading = "Validation")]
    pub lookahead: Option<LookaheadText>,
    /// Look for a stream's boundary afresh after this many lost frames, or with 0 never [default: 1]
    #[arg(long, help_heading = "Validation", value_name = "FRAMES")]
    pub resync: Option<usize>,
    /// How far to either side a lost boundary is looked for [default: a frame, and at least 1000]
    #[arg(long, help_heading = "Validation", value_name = "BITS")]
    pub reach: Option<usize>,
    /// The start of a stream's first frame is unknown too
    #[arg(long, help_heading = "Validation", num_args = 0..=1, require_equals = true, default_missing_value = "true", value_name = "BOOL")]
    pub acquire: Option<bool>,
    /// How a stream's decoder treats the unknown end of a frame [default: forward]
    #[arg(long, help_heading = "Validation")]
    pub boundary: Option<BoundaryRule>,
    /// The frames in each independent stream [default: 50]
    #[arg(long, help_heading = "Validation")]
    pub stream_frames: Option<Count>,
    /// Also validate under this outer code: an alist file, or a recipe such as ldpc:666,333, turbo:8 or braided:2000
    #[arg(long, help_heading = "Validation")]
    pub outer: Option<String>,
    /// How the matrix file writes its non-zero entries [default: told from their range]
    #[arg(long, help_heading = "Validation")]
    pub coefficients: Option<Coefficients>,
    /// The matrix file's columns are the checks
    #[arg(long, help_heading = "Validation", num_args = 0..=1, require_equals = true, default_missing_value = "true", value_name = "BOOL")]
    pub transpose: Option<bool>,
    /// The most rounds between the inner and the outer decoder [default: 1]
    #[arg(long, help_heading = "Validation")]
    pub passes: Option<usize>,
    /// Also end the passes once the estimated symbol error rate is below this
    #[arg(long, help_heading = "Validation", value_name = "RATE")]
    pub stop_below: Option<f64>,
    /// The most iterations of the outer decoder in each pass [default: 50]
    #[arg(long, help_heading = "Validation")]
    pub iterations: Option<usize>,
    /// The inner decoder [default: fast]
    #[arg(long, help_heading = "Validation")]
    pub decoder: Option<DecoderKind>,
    /// The most insertions before one bit that the bit-level decoder allows for [default: 2]
    #[arg(long, help_heading = "Validation", value_name = "I")]
    pub insertions: Option<usize>,
    /// Also measure how often the drift is found, on 200 frames or on this many
    #[arg(long, help_heading = "Validation", num_args = 0..=1, require_equals = true, default_missing_value = "200", value_name = "FRAMES")]
    pub fidelity: Option<Count>,
    /// The measure that verdicts go by [default: fer with an outer code, otherwise that of --tune, or ser]
    #[arg(long, help_heading = "Validation")]
    pub measure: Option<Measure>,
    /// A codebook to compare with; repeat it for several [default: the published and rebuilt codes of this n and q]
    #[arg(long, help_heading = "Validation", value_name = "CODEBOOK")]
    pub compare: Option<Vec<String>>,

    /// Several searches, each these settings with some keys replaced.
    #[arg(skip)]
    pub runs: Option<Vec<Settings>>,
}

impl Settings {
    /// The settings that `flags` stand for. Its fields, and those of its parts, are named as keys.
    pub fn of_flags(flags: &impl Serialize) -> Result<Self> {
        serde_json::to_value(flags)
            .and_then(serde_json::from_value)
            .map_err(|error| unwritable(&error))
    }

    /// The keys that are set, with their values.
    pub fn given(&self) -> Result<Map<String, Value>> {
        let Value::Object(mut keys) =
            serde_json::to_value(self).map_err(|error| unwritable(&error))?
        else {
            return Ok(Map::new());
        };
        keys.retain(|_, value| !value.is_null());
        Ok(keys)
    }

    /// These settings with every key that `over` gives replaced.
    pub fn under(&self, over: &Self) -> Result<Self> {
        let mut base = self.clone();
        // One form of the channel replaces the other.
        if over.p.is_some() {
            (base.pi, base.pd) = (None, None);
        } else if over.pi.is_some() || over.pd.is_some() {
            let p = base.p.take();
            (base.pi, base.pd) = (base.pi.or(p.clone()), base.pd.or(p));
        }
        let mut keys = base.given()?;
        keys.extend(over.given()?);
        Self::of_flags(&keys)
    }

    /// The channels of the sweep.
    pub fn channels(&self) -> Result<Vec<Channel>> {
        setup::channels(
            self.p.as_ref(),
            self.pi.as_ref(),
            self.pd.as_ref(),
            self.ps.as_ref(),
        )
    }

    pub fn has_channel(&self) -> bool {
        [&self.p, &self.pi, &self.pd, &self.ps]
            .iter()
            .any(|list| list.is_some())
    }

    /// The seed and the limits on frames and errors.
    pub fn simulation(&self) -> Simulation {
        let count = |count: Option<Count>| count.map(|count| count.0);
        let simulation = Simulation::new(self.seed.unwrap_or(0))
            .frames(count(self.frames))
            .errors(count(self.errors));
        count(self.stream_frames).map_or(simulation, |frames| simulation.stream_frames(frames))
    }

    /// When to give up, for work that starts now.
    pub fn deadline(&self) -> Deadline {
        Deadline::after(self.time.map(|time| time.0 + GRACE))
    }

    /// How to read the outer code's matrix file.
    pub fn reader(&self) -> Reader {
        Reader::new()
            .coefficients(self.coefficients)
            .transposed(self.transpose == Some(true))
    }

    /// What every word must keep to.
    pub fn constraints(&self) -> Result<Constraints> {
        let mut constraints = Constraints::default();
        if let Some(Percentages(least, most)) = self.gc {
            constraints = constraints.with_gc(least, most)?;
        }
        if let Some(run) = self.max_run {
            constraints = constraints.with_longest_run(run)?;
        }
        let about = |error: Error| error.about("forbid has a fault");
        self.forbid
            .iter()
            .flatten()
            .try_fold(constraints, |constraints, part| {
                constraints.forbidding(part.trim().parse().map_err(about)?)
            })
    }

    /// The allowed words of `n` letters.
    pub fn space(&self, n: usize) -> Result<WordSpace> {
        WordSpace::new(self.alphabet.unwrap_or_default(), n, self.constraints()?)
    }

    /// The watermark of a job, which has read any file that gave it.
    pub fn watermark(&self) -> Watermark {
        if let Some(WatermarkText::Known(watermark)) = &self.watermark {
            watermark.clone()
        } else {
            Watermark::None
        }
    }

    /// These settings over those that `system` stands for.
    pub fn with_system(&self) -> Result<Self> {
        let Some(source) = &self.system else {
            return Ok(self.clone());
        };
        let book = Codebook::load(source)?.value;
        let (
            code,
            Preset {
                outer,
                passes,
                iterations,
                ..
            },
        ) = (book.code(), book.preset().cloned().unwrap_or_default());
        let (n, q, order, compare) = (
            Some(code.n()),
            Some(code.q()),
            Some(code.order()),
            Some(vec![source.clone()]),
        );
        let implied = Self {
            n,
            q,
            order,
            outer: outer.map(|outer| outer.0),
            passes,
            iterations,
            compare,
            ..Self::default()
        };
        Self {
            alphabet: Some(code.alphabet()),
            ..implied
        }
        .under(self)
    }

    /// The name of the search's codebook.
    pub fn name(&self) -> String {
        let [n, q, order] = [self.n, self.q, self.order].map(|size| size.unwrap_or(1));
        self.name.clone().unwrap_or_else(|| {
            format!(
                "{}-{n}-{q}-{order}",
                if self.alphabet == Some(Alphabet::Dna) {
                    "dna"
                } else {
                    "tvb"
                }
            )
        })
    }

    /// Makes the paths of input files relative to `folder`.
    pub fn anchor(&mut self, folder: &Path) {
        for source in self
            .outer
            .iter_mut()
            .filter(|source| Outer::is_file(source))
        {
            *source = folder.join(&source).display().to_string();
        }
        self.compare
            .iter_mut()
            .chain(&mut self.start)
            .flatten()
            .chain(&mut self.system)
            .for_each(|source| *source = catalogue::anchored(source, folder));
        if let Some(WatermarkText::File(path)) = &mut self.watermark {
            *path = folder.join(&path);
        }
        self.runs
            .iter_mut()
            .flatten()
            .for_each(|run| run.anchor(folder));
    }

    /// A command that runs this search with no search file.
    pub fn command(&self) -> Result<String> {
        let text = |value: &Value| {
            value
                .as_str()
                .map_or_else(|| value.to_string(), str::to_owned)
        };
        let mut arguments = vec!["search".to_owned()];
        for (key, value) in &self.given()? {
            let values = match (key.as_str(), value) {
                ("version" | "out" | "threads", _) | ("validate", Value::Bool(true)) => continue,
                ("validate", _) => {
                    arguments.push("--no-validate".to_owned());
                    continue;
                }
                ("compare" | "start", Value::Array(list)) => list.iter().map(text).collect(),
                (_, Value::Array(list)) => {
                    vec![list.iter().map(text).collect::<Vec<_>>().join(",")]
                }
                _ => vec![text(value)],
            };
            let flag = format!("--{}", key.replace('_', "-"));
            for shown in values {
                arguments.extend(
                    if value.is_boolean()
                        || matches!(key.as_str(), "watermark" | "fidelity")
                        || shown.starts_with('-')
                    {
                        vec![format!("{flag}={shown}")]
                    } else {
                        vec![flag.clone(), shown]
                    },
                );
            }
        }
        Ok(command::line(arguments))
    }
}
