//! `largest`: the largest code for a minimum distance, or for a number of deletions.

use std::cmp::Ordering;
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde_json::{Value, json};

use super::Outcome;
use super::console::Console;
use super::output::{print_blocks, print_json};
use crate::catalogue::records::{self, DATE, Record, SOURCES};
use crate::code::Alphabet;
use crate::error::Result;
use crate::formats::values::{Percentages, Time, joined};
use crate::report::letters;
use crate::report::numbers::short;
use crate::run::folder::Folder;
use crate::run::job::Job;
use crate::run::largest::{self, Found, Sought};
use crate::run::settings::Settings;
use crate::run::{artifacts, command};
use crate::search::{Largest, Method};
use crate::shard::Shard;

/// Longer lists are left to the files.
const SHOWN_WORDS: usize = 256;

#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("separation").required(true))]
pub(super) struct Args {
    /// The minimum Levenshtein distance
    #[arg(long, group = "separation", value_name = "D")]
    distance: Option<usize>,
    /// The number of deletions to correct
    #[arg(long, group = "separation", value_name = "S")]
    deletions: Option<usize>,
    #[command(flatten)]
    keys: Keys,
    /// The most rounds of local search [default: 13, or all of --time]
    #[arg(long)]
    rounds: Option<u32>,
    /// Stop on reaching this size
    #[arg(long, value_name = "SIZE")]
    target: Option<usize>,
    /// The folder for the results [default: one under results/, named after the problem]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Do only part K of N, in a folder of its own under --out; `merge` puts the parts together
    #[arg(long, value_name = "K/N")]
    pub shard: Option<Shard>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

/// The flags that are also keys of a search file.
#[derive(Debug, clap::Args, Serialize)]
struct Keys {
    /// The word length, in bits or letters
    #[arg(long)]
    n: usize,
    /// The letters of the words [default: binary]
    #[arg(long, ignore_case = true)]
    alphabet: Option<Alphabet>,
    /// The share of G and C in every word, in percent, such as 50 or 40-60
    #[arg(long, value_name = "PERCENT")]
    gc: Option<Percentages>,
    /// The longest run of one letter within a word
    #[arg(long, value_name = "LENGTH")]
    max_run: Option<usize>,
    /// Substrings that no word may hold, such as GGG,ACGT
    #[arg(long, value_name = "WORDS", value_delimiter = ',')]
    forbid: Option<Vec<String>>,
    /// How to search; anneal is local search alone [default: auto]
    #[arg(long)]
    method: Option<Method>,
    /// The seed of the local search [default: 0]
    #[arg(long)]
    seed: Option<u64>,
    /// The time for the whole run, such as 90s or 8h
    #[arg(long)]
    time: Option<Time>,
}

impl Args {
    /// The checked request, and the folder that the user named or would have.
    pub fn plan(&self) -> Result<(Job, Largest, PathBuf)> {
        let Self {
            distance,
            deletions,
            rounds,
            target,
            ..
        } = *self;
        let (sought, command) = (
            Sought {
                distance,
                deletions,
                rounds,
                target,
            },
            command::own_arguments(&["--shard", "--out", "--threads"]),
        );
        let job = Job::largest(
            sought,
            Settings::of_flags(&self.keys)?,
            command::line(command),
            self.shard,
        );
        let search = sought.search(&job)?;
        let own =
            Path::new("results").join(format!("{}-{}", largest::name(&search), job.digest()?));
        Ok((job, search, self.out.clone().unwrap_or(own)))
    }
}

pub(super) fn run(args: &Args, console: &Console) -> Outcome {
    let (job, search, out) = args.plan()?;
    let path = job.folder(&out);
    let found = largest::run_in(&Folder::open(&path, &job, console)?, search, console)?;
    print(&found, &path, args.json.then(|| json!({})), console)
}

/// Prints the result, as JSON if there is a `document` to add it to.
pub(super) fn print(
    found: &Found,
    folder: &Path,
    document: Option<Value>,
    console: &Console,
) -> Outcome {
    console.clear();
    let Found {
        search,
        code,
        book,
        seconds,
    } = found;
    let (size, record) = (
        code.words.len(),
        records::find(search.space(), search.separation()),
    );
    if let Some(mut document) = document {
        let record = record.map(|record| {
            json!({ "size": record.best_known, "upper_bound": record.upper_bound, "date": DATE, "sources": SOURCES })
        });
        let own = json!({
            "size": size, "proven": code.proven, "constructed": code.constructed, "words": code.words, "record": record,
            "best": book.as_ref().map(|_| artifacts::best(folder).display().to_string()),
            "letters": book.as_ref().map(|book| letters::json(book.code())),
            "nodes": code.nodes, "rounds": code.rounds, "seconds": seconds,
        });
        own.as_object()
            .into_iter()
            .flatten()
            .for_each(|(key, value)| document[key] = value.clone());
        return print_json(&document);
    }
    let standing = if code.proven {
        "Exhaustive search has proven that no code is larger"
    } else {
        "It is not proven the largest"
    };
    let heading = format!(
        "{size} words of {}, with {}, in {} s.",
        search.space(),
        search.separation(),
        short(*seconds)
    );
    let per_line = 100 / (search.space().n() + 1);
    let words = code
        .words
        .chunks(per_line)
        .filter(|_| size <= SHOWN_WORDS)
        .map(|line| joined(line, " "));
    print_blocks([
        format!("{heading}\n{standing}. Every pair has been checked again."),
        if code.constructed {
            largest::CONSTRUCTED.to_owned()
        } else {
            String::new()
        },
        record
            .map(|record| beside(size, &record))
            .unwrap_or_default(),
        joined(words, "\n"),
        book.as_ref()
            .map(|book| letters::sentence(book.code()))
            .unwrap_or_default(),
        format!(
            "Wrote {} to {}",
            if book.is_some() {
                "words.txt, best.yaml and export/"
            } else {
                "words.txt"
            },
            folder.display()
        ),
    ])
}

fn beside(
    size: usize,
    &Record {
        best_known,
        upper_bound,
        ..
    }: &Record,
) -> String {
    let verdict = match size.cmp(&best_known) {
        Ordering::Less => format!("is {} short of", best_known - size),
        Ordering::Equal => "ties".to_owned(),
        Ordering::Greater => "beats".to_owned(),
    };
    let bound = upper_bound
        .map(|bound| format!("; the upper bound is {bound}"))
        .unwrap_or_default();
    format!(
        "This {verdict} the best known size as of {DATE}, {best_known}{bound}.\nSources: {SOURCES}."
    )
}
