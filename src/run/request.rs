//! From a search file and flags to the searches that they ask for.

use std::path::{Path, PathBuf};

use super::settings::Settings;
use crate::error::{Error, Result, check_range};
use crate::formats::keyed::{Keyed, Step};
use crate::formats::values::Time;
use crate::formats::{Noted, text};

const VERSION: u32 = 1;
const MAX_RUNS: usize = 1000;

/// The settings of one search, which remember where each key came from.
#[derive(Debug, Clone)]
pub(crate) struct Request {
    pub settings: Settings,
    /// The folder for all the runs of the file.
    pub out: PathBuf,
    /// This run's folder within it, if the file lists runs.
    pub run: Option<String>,
    source: Source,
}

#[derive(Debug, Clone, Default)]
struct Source {
    /// The search file's name and text.
    file: Option<(String, String)>,
    /// The number of the entry under `runs`.
    entry: usize,
    flags: Vec<String>,
}

impl Request {
    /// Reads the search file, if there is one, and lays the flags over each of its runs.
    pub fn all(path: Option<&Path>, flags: &Settings) -> Result<Noted<Vec<Self>>> {
        let source = Source {
            flags: flags.given()?.into_iter().map(|(key, _)| key).collect(),
            ..Source::default()
        };
        let Some(path) = path else {
            return Ok(Noted::plain(vec![Self::single(flags, source)?]));
        };
        text::parse_file(path, |text| {
            Keyed::Yaml(text).check_version(VERSION)?;
            let mut file: Settings = Keyed::Yaml(text).parse()?;
            file.anchor(path.parent().unwrap_or(Path::new("")));
            let source = Source {
                file: Some((text::display_name(path), text.to_owned())),
                ..source
            };
            let Some(runs) = file.runs.take() else {
                return Ok(Noted::plain(vec![Self::single(
                    &file.under(flags)?,
                    source,
                )?]));
            };
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            let at_runs =
                |error: Error| error.at_line(Keyed::Yaml(text).line_of(&[Step::Key("runs")]));
            Self::listed(&file, &runs, flags, &stem, &source)
                .map(Noted::plain)
                .map_err(at_runs)
        })
    }

    fn single(settings: &Settings, source: Source) -> Result<Self> {
        let settings = settings.with_system()?;
        Ok(Self {
            out: out_folder(&settings, &settings.name()),
            settings,
            run: None,
            source,
        })
    }

    fn listed(
        file: &Settings,
        runs: &[Settings],
        flags: &Settings,
        stem: &str,
        source: &Source,
    ) -> Result<Vec<Self>> {
        check_range("the number of runs", runs.len(), 1..=MAX_RUNS)?;
        let common = file.under(flags)?;
        let out = out_folder(&common, common.name.as_deref().unwrap_or(stem));
        let mut requests: Vec<Self> = Vec::new();
        for (entry, run) in runs.iter().enumerate() {
            if run.runs.is_some()
                || run.out.is_some()
                || run.threads.is_some()
                || run.time.is_some()
            {
                let cause = format!(
                    "run {} sets runs, out, threads or time, which hold for the whole file",
                    entry + 1
                );
                return Err(Error::input(cause, "move that key to the top of the file"));
            }
            let mut settings = Settings {
                name: run.name.clone(),
                ..file.under(run)?.under(flags)?.with_system()?
            };
            settings.time = common.time.map(|time| Time(time.0 / runs.len() as u32));
            let names = std::iter::once(settings.name())
                .chain((2..).map(|copy| format!("{}-{copy}", settings.name())));
            let taken = |name: &String| {
                requests
                    .iter()
                    .any(|other| other.run == Some(folder_name(name)))
            };
            // A name so long that its folder is cut short is told apart by its number.
            let name = names
                .take(MAX_RUNS)
                .find(|name| !taken(name))
                .unwrap_or_else(|| format!("run-{}", entry + 1));
            let run = Some(folder_name(&name));
            settings.name = Some(name);
            requests.push(Self {
                settings,
                out: out.clone(),
                run,
                source: Source {
                    entry,
                    ..source.clone()
                },
            });
        }
        Ok(requests)
    }

    /// Places an error at the line of the first of `keys` that is given, unless a flag gave it.
    pub fn locate(&self, keys: &[&str], error: Error) -> Error {
        let Source {
            file: Some((name, text)),
            entry,
            flags,
        } = &self.source
        else {
            return error;
        };
        let line = |key: &str| {
            let in_run = Keyed::Yaml(text).line_of(&[
                Step::Key("runs"),
                Step::Index(*entry),
                Step::Key(key),
            ]);
            in_run
                .filter(|_| self.run.is_some())
                .or_else(|| Keyed::Yaml(text).line_of(&[Step::Key(key)]))
        };
        let is_flag = |key: &str| flags.iter().any(|flag| flag == key);
        // The message starts with the name of the value at fault, where there is one.
        let named = keys
            .iter()
            .find(|key| error.cause().to_lowercase().split(' ').next() == Some(key));
        let given = |key: &&&str| is_flag(key) || line(key).is_some();
        match named.filter(given).or(keys.iter().find(given)) {
            Some(key) if is_flag(key) => error,
            key => error.at_line(key.and_then(|key| line(key))).in_file(name),
        }
    }
}

fn out_folder(settings: &Settings, name: &str) -> PathBuf {
    settings.out.as_ref().map_or_else(
        || PathBuf::from("results").join(folder_name(name)),
        PathBuf::from,
    )
}

/// A name as one harmless component of a path.
pub(super) fn folder_name(name: &str) -> String {
    let kept: String = name
        .chars()
        .take(60)
        .map(|c| {
            if c.is_alphanumeric() || c == '_' {
                c
            } else {
                '-'
            }
        })
        .collect();
    Some(kept.trim_matches('-'))
        .filter(|kept| !kept.is_empty())
        .unwrap_or("search")
        .to_owned()
}
