//! The search file, version 1. Each key is also a flag of `search`, and the flag wins.

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::command;
use super::setup::Outer;
use crate::distance::SpectrumKind;
use crate::error::{Error, Result, unwritable};
use crate::formats::alist::Coefficients;
use crate::formats::keyed::{Keyed, Step};
use crate::formats::values::{Count, Numbers, SequenceText, Time};
use crate::formats::{Noted, catalogue, text};
use crate::inner::{BoundaryRule, DecoderKind};
use crate::search::Method;
use crate::simulate::Measure;

const VERSION: u32 = 1;

/// The settings of a search, as given.
#[derive(Debug, Clone, Default, Serialize, Deserialize, clap::Args)]
#[serde(deny_unknown_fields, expecting = "keys with values, such as `n: 7`")]
pub(crate) struct Settings {
    #[arg(skip)]
    pub version: Option<u32>,
    /// The name of the codebook [default: tvb-N-Q-ORDER]
    #[arg(long)]
    pub name: Option<String>,
    /// The codeword length in bits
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
    /// List the best K constituents [default: the order]
    #[arg(long, value_name = "K")]
    pub keep: Option<usize>,
    /// random, cyclic, or a list of constituents such as 0,1,0,2 [default: random]
    #[arg(long)]
    pub sequence: Option<SequenceText>,
    /// Add a random watermark to the code
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true", value_name = "BOOL")]
    pub watermark: Option<bool>,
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
    /// The symbols decoded beyond each frame of a stream [default: 50]
    #[arg(long, help_heading = "Validation")]
    pub lookahead: Option<usize>,
    /// How a stream's decoder treats the unknown end of a frame [default: forward]
    #[arg(long, help_heading = "Validation")]
    pub boundary: Option<BoundaryRule>,
    /// The frames in each independent stream [default: 50]
    #[arg(long, help_heading = "Validation")]
    pub stream_frames: Option<Count>,
    /// Also validate under this outer code: an alist file, or a recipe such as ldpc:666,333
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
    /// The most sum-product iterations in each pass [default: 50]
    #[arg(long, help_heading = "Validation")]
    pub iterations: Option<usize>,
    /// The inner decoder [default: fast]
    #[arg(long, help_heading = "Validation")]
    pub decoder: Option<DecoderKind>,
    /// The measure that verdicts go by [default: fer with an outer code, otherwise ser]
    #[arg(long, help_heading = "Validation")]
    pub measure: Option<Measure>,
    /// A codebook to compare with; repeat it for several [default: the built-in codes of this n and q]
    #[arg(long, help_heading = "Validation", value_name = "CODEBOOK")]
    pub compare: Option<Vec<String>>,
}

impl Settings {
    /// The keys that are set, with their values.
    fn given(&self) -> Result<Map<String, Value>> {
        let Value::Object(mut keys) = serde_json::to_value(self).map_err(|error| unwritable(&error))? else {
            return Ok(Map::new());
        };
        keys.retain(|_, value| !value.is_null());
        Ok(keys)
    }

    /// Makes the paths of input files relative to `folder`.
    fn anchor(&mut self, folder: &Path) {
        for source in self.outer.iter_mut().filter(|source| !Outer::is_recipe(source)) {
            *source = folder.join(&source).display().to_string();
        }
        self.compare.iter_mut().flatten().for_each(|source| *source = catalogue::anchored(source, folder));
    }

    /// A command that runs this search with no search file.
    pub fn command(&self) -> Result<String> {
        let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let mut arguments = vec!["search".to_owned()];
        for (key, value) in &self.given()? {
            let values = match (key.as_str(), value) {
                ("version" | "out" | "threads", _) | ("validate", Value::Bool(true)) => continue,
                ("validate", _) => {
                    arguments.push("--no-validate".to_owned());
                    continue;
                }
                ("compare", Value::Array(list)) => list.iter().map(text).collect(),
                (_, Value::Array(list)) => vec![list.iter().map(text).collect::<Vec<_>>().join(",")],
                _ => vec![text(value)],
            };
            let flag = format!("--{}", key.replace('_', "-"));
            for shown in values {
                arguments.extend(if value.is_boolean() || shown.starts_with('-') {
                    vec![format!("{flag}={shown}")]
                } else {
                    vec![flag.clone(), shown]
                });
            }
        }
        Ok(command::line(arguments))
    }
}

/// Settings that remember where each key came from.
#[derive(Debug, Clone)]
pub(crate) struct Request {
    pub settings: Settings,
    /// The search file's name and text.
    file: Option<(String, String)>,
    from_flags: Map<String, Value>,
}

impl Request {
    /// Reads the search file, if there is one, and lays the flags over it.
    pub fn new(path: Option<&Path>, flags: Settings) -> Result<Noted<Self>> {
        let from_flags = flags.given()?;
        let Some(path) = path else { return Ok(Noted::plain(Self { settings: flags, file: None, from_flags })) };
        text::parse_file(path, |text| {
            let source = Keyed::Yaml(text);
            source.check_version(VERSION)?;
            let mut file: Settings = source.parse()?;
            file.anchor(path.parent().unwrap_or(Path::new("")));
            // A flag for one form of the channel replaces the file's other form.
            if flags.p.is_some() {
                (file.pi, file.pd) = (None, None);
            } else if flags.pi.is_some() || flags.pd.is_some() {
                let p = file.p.take();
                (file.pi, file.pd) = (file.pi.or(p.clone()), file.pd.or(p));
            }
            let mut keys = file.given()?;
            keys.extend(from_flags.clone());
            let settings = serde_json::from_value(Value::Object(keys)).map_err(|error| unwritable(&error))?;
            Ok(Noted::plain(Self { settings, file: Some((text::display_name(path), text.to_owned())), from_flags }))
        })
    }

    /// Places an error at the line of the first of `keys` that is given, unless a flag gave it.
    pub fn at<'a>(&'a self, keys: &'a [&str]) -> impl Fn(Error) -> Error + 'a {
        move |error| {
            let Some((name, text)) = &self.file else { return error };
            // The message starts with the name of the value at fault, where there is one.
            let named = keys.iter().find(|key| error.cause().to_lowercase().split(' ').next() == Some(key));
            let given = |key: &&&str| {
                self.from_flags.contains_key(**key) || Keyed::Yaml(text).line_of(&[Step::Key(key)]).is_some()
            };
            match named.filter(given).or(keys.iter().find(given)) {
                Some(key) if self.from_flags.contains_key(*key) => error,
                key => error.at_line(key.and_then(|key| Keyed::Yaml(text).line_of(&[Step::Key(key)]))).in_file(name),
            }
        }
    }
}
