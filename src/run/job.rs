//! What a run is to do, with its input files inside it, so that its folder needs nothing else.

use std::fmt;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::Observer;
use super::largest::Sought;
use super::request::{Request, folder_name};
use super::settings::Settings;
use super::setup::Outer;
use crate::catalogue;
use crate::code::TvbCode;
use crate::deadline::Deadline;
use crate::error::{Result, unwritable};
use crate::formats::watermark::WatermarkText;
use crate::formats::{Codebook, Export, Format, Import, Preset, alist};
use crate::shard::Shard;

/// Keys that a resumed run may change: its budget, and what has no effect on the results.
const FREE_KEYS: [&str; 12] = [
    "time",
    "steps",
    "tune_frames",
    "frames",
    "errors",
    "threads",
    "out",
    "version",
    "measure",
    "fidelity",
    "coefficients",
    "transpose",
];

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Task {
    Search,
    /// `simulate` or `compare`.
    Measure,
    Largest(Sought),
}

/// How much of the work a folder holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Part {
    Whole,
    Shard(Shard),
    Merged,
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Whole => f.write_str("whole"),
            Self::Shard(shard) => write!(f, "shard {shard}"),
            Self::Merged => f.write_str("merged"),
        }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Job {
    pub task: Task,
    pub part: Part,
    /// Its folder among the runs of one search file.
    pub run: Option<String>,
    /// A command that does the whole of it.
    pub command: String,
    pub settings: Settings,
    /// The codebooks to measure, or a search's rivals, as JSON.
    books: Vec<String>,
    /// The codebooks that tuning starts from.
    starts: Vec<String>,
    /// The outer code's matrix, if a file gave it, as an alist.
    matrix: Option<String>,
}

impl Job {
    pub fn search(
        request: &Request,
        shard: Option<Shard>,
        observer: &dyn Observer,
    ) -> Result<Self> {
        let settings = &request.settings;
        let load = |source: &String| Ok(Codebook::load(source)?.tell(|note| observer.note(note)));
        let rivals = match &settings.compare {
            Some(sources) => sources.iter().map(load).collect(),
            None => catalogue::of_size(
                settings.alphabet.unwrap_or_default(),
                settings.n.unwrap_or(0),
                settings.q.unwrap_or(0),
            ),
        };
        let rivals = rivals.map_err(|error| request.locate(&["compare"], error))?;
        let starts = settings
            .start
            .iter()
            .flatten()
            .map(|source| stored(&load(source)?))
            .collect::<Result<_>>();
        let starts = starts.map_err(|error| request.locate(&["start"], error))?;
        // The stages of a search decide on the outer code, so a rival brings only its decoder.
        let inner = |book: Codebook| {
            let preset = book.preset().map(|preset| Preset {
                decoder: preset.decoder,
                ..Preset::default()
            });
            book.with_preset(preset)
        };
        let rivals: Vec<Codebook> = rivals.into_iter().map(inner).collect();
        let watermark = settings
            .watermark
            .as_ref()
            .map(WatermarkText::load)
            .transpose()?
            .map(WatermarkText::Known);
        let job = Self::measure(
            Settings {
                watermark,
                ..settings.clone()
            },
            &rivals,
            settings.command()?,
            shard,
            observer,
        );
        Ok(Self {
            task: Task::Search,
            starts,
            run: request.run.clone(),
            ..job.map_err(|error| request.locate(&["outer"], error))?
        })
    }

    pub fn measure(
        settings: Settings,
        books: &[Codebook],
        command: String,
        shard: Option<Shard>,
        observer: &dyn Observer,
    ) -> Result<Self> {
        let file = settings
            .outer
            .as_ref()
            .filter(|source| Outer::is_file(source));
        let matrix = file
            .map(|file| settings.reader().load(Path::new(file)))
            .transpose()?;
        Ok(Self {
            task: Task::Measure,
            part: shard.map_or(Part::Whole, Part::Shard),
            run: None,
            command,
            books: books.iter().map(stored).collect::<Result<_>>()?,
            starts: Vec::new(),
            matrix: matrix.map(|matrix| alist::write(&matrix.tell(|note| observer.note(note)))),
            settings,
        })
    }

    pub fn largest(
        sought: Sought,
        settings: Settings,
        command: String,
        shard: Option<Shard>,
    ) -> Self {
        let (part, task) = (
            shard.map_or(Part::Whole, Part::Shard),
            Task::Largest(sought),
        );
        Self {
            task,
            part,
            run: None,
            command,
            settings,
            books: Vec::new(),
            starts: Vec::new(),
            matrix: None,
        }
    }

    /// A short text that differs if the problems do.
    pub fn digest(&self) -> Result<String> {
        Ok(format!(
            "{:08x}",
            crc32fast::hash(Value::from(self.identity()?).to_string().as_bytes())
        ))
    }

    /// The job of putting this shard together with the others.
    pub fn merged(self) -> Self {
        Self {
            part: Part::Merged,
            ..self
        }
    }

    pub fn books(&self) -> Result<Vec<Codebook>> {
        restored(&self.books)
    }

    pub fn starts(&self) -> Result<Vec<Codebook>> {
        restored(&self.starts)
    }

    pub fn outer(&self, deadline: Deadline) -> Result<Option<Outer>> {
        let reader = alist::Reader::new().coefficients(alist::Coefficients::Elements);
        let build = |source: &String| match &self.matrix {
            Some(matrix) => {
                Outer::of_matrix(reader.parse(matrix.as_bytes())?.value, source, deadline)
            }
            None => source.parse(),
        };
        self.settings.outer.as_ref().map(build).transpose()
    }

    pub fn shard(&self) -> Shard {
        if let Part::Shard(shard) = self.part {
            shard
        } else {
            Shard::WHOLE
        }
    }

    /// Where its files go, under the folder that the user named.
    pub fn folder(&self, out: &Path) -> PathBuf {
        let mut folder = out.to_owned();
        folder.extend(self.run.as_deref().map(folder_name));
        if let Part::Shard(shard) = self.part {
            folder.push(shard.folder_name());
        }
        folder
    }

    /// The job as one process would do it all, with no time limit.
    pub fn in_full(mut self) -> Self {
        self.part = Part::Whole;
        self.settings.validate = None;
        self.settings.time = None;
        self
    }

    /// The keys that `other` gives differently. Budgets and shards do not count.
    pub fn differences(&self, other: &Self) -> Result<Vec<Difference>> {
        let (own, other) = (self.identity()?, other.identity()?);
        let mut keys: Vec<&String> = own
            .keys()
            .chain(other.keys().filter(|key| !own.contains_key(*key)))
            .collect();
        keys.retain(|&key| own.get(key) != other.get(key));
        let difference = |key: &String| Difference {
            key: key.clone(),
            before: own.get(key).cloned(),
            now: other.get(key).cloned(),
        };
        Ok(keys.into_iter().map(difference).collect())
    }

    /// All that decides the results, with keys at their default left out and files by their content.
    fn identity(&self) -> Result<Map<String, Value>> {
        let searching = self.task == Task::Search;
        let defaults = json!({
            "alphabet": "binary", "order": 1, "method": "auto", "spectrum": "paths", "min_distance": 1, "sequence": "random",
            "watermark": false, "seed": 0, "ps": [0.0], "passes": 1, "iterations": 50, "decoder": "fast", "insertions": 2,
            "stream": searching, "lookahead": "auto", "resync": 1, "acquire": false,
            "boundary": "forward", "stream_frames": 50, "population": 8,
        });
        let mut keys = self.settings.given()?;
        // To tuning, a sequence that is not given is not the default, but free.
        let tuned = |key: &str| key == "sequence" && self.settings.tune.is_some();
        keys.retain(|key, value| {
            tuned(key)
                || !FREE_KEYS.contains(&key.as_str())
                    && key != "validate"
                    && defaults.get(key) != Some(value)
        });
        let digest = |text: &str| format!("content {:08x}", crc32fast::hash(text.as_bytes()));
        keys.extend(
            self.matrix
                .as_deref()
                .map(|matrix| ("outer".to_owned(), digest(matrix).into())),
        );
        // The built-in rivals may grow from release to release.
        if !searching || self.settings.compare.is_some() {
            let books = self.books()?;
            let codes = books
                .iter()
                .map(|book| fingerprint([book.code()]))
                .collect::<Result<Vec<_>>>()?;
            if books.iter().any(|book| book.preset().is_some()) {
                keys.insert(
                    "systems".to_owned(),
                    json!(books.iter().map(Codebook::preset).collect::<Vec<_>>()),
                );
                // Given beside a system, these replace its own even at their defaults.
                keys.extend(
                    self.settings
                        .given()?
                        .into_iter()
                        .filter(|(key, _)| Preset::KEYS.contains(&key.as_str())),
                );
            }
            keys.insert(
                if searching { "compare" } else { "codebooks" }.to_owned(),
                codes.into(),
            );
        }
        if !self.starts.is_empty() {
            keys.insert(
                "start".to_owned(),
                fingerprint(self.starts()?.iter().map(Codebook::code))?.into(),
            );
        }
        keys.insert(
            "command".to_owned(),
            if let Task::Largest(sought) = self.task {
                json!(format!("largest, {}", sought.separation()))
            } else {
                json!(self.task)
            },
        );
        Ok(keys)
    }
}

/// A key that two jobs give differently.
pub(crate) struct Difference {
    pub key: String,
    before: Option<Value>,
    now: Option<Value>,
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let show = |value: &Option<Value>| {
            value.as_ref().map_or("not given".to_owned(), |value| {
                value.to_string().chars().take(80).collect()
            })
        };
        write!(
            f,
            "{} ({}, now {})",
            self.key,
            show(&self.before),
            show(&self.now)
        )
    }
}

fn stored(book: &Codebook) -> Result<String> {
    String::from_utf8(Export::new(book).write(Format::Json)?.value)
        .map_err(|error| unwritable(&error))
}

fn restored(books: &[String]) -> Result<Vec<Codebook>> {
    books
        .iter()
        .map(|json| Ok(Import::new().parse(json.as_bytes(), "")?.value))
        .collect()
}

/// A short text that differs if the codes do.
pub(crate) fn fingerprint<'a>(codes: impl IntoIterator<Item = &'a TvbCode>) -> Result<String> {
    let mut hasher = crc32fast::Hasher::new();
    for code in codes {
        hasher.update(
            &Export::new(&Codebook::new("", code.clone()))
                .write(Format::Json)?
                .value,
        );
    }
    Ok(format!("content {:08x}", hasher.finalize()))
}
