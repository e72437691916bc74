//! A search for the largest code, in a folder.

use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};

use super::checkpoint::Checkpoint;
use super::folder::Folder;
use super::job::{Job, Part};
use super::recorder::Recorder;
use super::{Observer, artifacts};
use crate::code::{Constituent, Sequence, TvbCode, Word};
use crate::distance::Separation;
use crate::error::Result;
use crate::formats::save::save;
use crate::formats::values::joined;
use crate::formats::{Codebook, Origin, OriginKind};
use crate::parallel::lock;
use crate::search::{Largest, LargestCode, Method};

/// What is said of a code that no search made.
pub(crate) const CONSTRUCTED: &str = "It is built by the recipe of Varshamov and Tenengolts.";

/// What such a job has beside the keys of a search.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Sought {
    pub distance: Option<usize>,
    pub deletions: Option<usize>,
    pub rounds: Option<u32>,
    pub target: Option<usize>,
}

impl Sought {
    pub fn separation(self) -> Separation {
        self.deletions.map_or(
            Separation::Distance(self.distance.unwrap_or(0)),
            Separation::Deletions,
        )
    }

    /// The search, checked in full.
    pub fn search(self, job: &Job) -> Result<Largest> {
        let settings = &job.settings;
        let search = Largest::new(settings.space(settings.n.unwrap_or(0))?, self.separation())?;
        let search = search
            .method(settings.method.unwrap_or_default())?
            .seed(settings.seed.unwrap_or(0));
        // A little time is kept for checking and writing the code.
        Ok(search
            .time(settings.time.map(|time| time.0.mul_f64(0.98)))
            .rounds(self.rounds)
            .target(self.target)
            .shard(job.shard()))
    }
}

/// A search that has ended.
pub(crate) struct Found {
    pub search: Largest,
    pub code: LargestCode,
    /// The words as a codebook, unless they are too few or too many for one.
    pub book: Option<Codebook>,
    pub seconds: f64,
}

/// Runs `search` from where the folder's checkpoint stands, and fills the folder.
pub(crate) fn run_in(
    folder: &Arc<Folder>,
    search: Largest,
    observer: &dyn Observer,
) -> Result<Found> {
    let checkpoint = &folder.checkpoint;
    let spent = || lock(&checkpoint.timesheet).spent("search");
    folder.keep(observer, || {
        if checkpoint.job.part != Part::Merged {
            let so_far = move |checkpoint: &Checkpoint| {
                let best = lock(&checkpoint.largest).best.clone();
                codebook(&checkpoint.job, &search, &best, "so far", false)
            };
            folder.set_interim(Some(Box::new(so_far)));
            lock(&checkpoint.timesheet).switch(Some("search".to_owned()));
            let (recorder, seen) = (
                Recorder::new(checkpoint, observer),
                Mutex::new((None, lock(&checkpoint.largest).best.len())),
            );
            search.resume(&checkpoint.largest, spent(), &|method, size, fraction| {
                let (last_method, last_size) =
                    std::mem::replace(&mut *lock(&seen), (Some(method), size));
                if last_method != Some(method) {
                    recorder.begin(if method == Method::Exhaustive {
                        "largest, exhaustive"
                    } else {
                        "largest, local search"
                    });
                }
                if size > last_size {
                    recorder.improved(format!("{size} words"));
                }
                recorder.update(fraction, &|| format!("best {size}"));
            });
            lock(&checkpoint.timesheet).switch(None);
            folder.set_interim(None);
        }
        // A signal must not wait for the lock while every pair is checked.
        let state = lock(&checkpoint.largest).clone();
        let code = search.conclude(&state)?;
        lock(&checkpoint.status).best = Some(format!("{} words", code.words.len()));
        save(
            &folder.path.join("words.txt"),
            joined(&code.words, "\n") + "\n",
        )?;
        let standing = if code.proven { "that exists" } else { "found" };
        let book = codebook(
            &checkpoint.job,
            &search,
            &code.words,
            standing,
            code.constructed,
        );
        if let Some(book) = &book {
            artifacts::save_best(&folder.path, book)?;
            artifacts::save_exports(&folder.path, book)?;
        }
        Ok(Found {
            search,
            code,
            book,
            seconds: spent().as_secs_f64(),
        })
    })
}

fn codebook(
    job: &Job,
    search: &Largest,
    words: &[Word],
    standing: &str,
    constructed: bool,
) -> Option<Codebook> {
    let code = TvbCode::new(
        vec![Constituent::new(words.to_vec()).ok()?],
        Sequence::Random,
    )
    .ok()?;
    let note = format!(
        "The largest code {standing} for {}, with {}.",
        search.space(),
        search.separation()
    );
    let origin = Origin {
        kind: if constructed {
            OriginKind::Rebuilt
        } else {
            OriginKind::Search
        },
        citation: None,
        note: Some(if constructed {
            format!("{note} {CONSTRUCTED}")
        } else {
            note
        }),
        tool: Some(concat!("tvbforge ", env!("CARGO_PKG_VERSION")).to_owned()),
        command: Some(job.command.clone()),
        search: None,
    };
    Some(Codebook::new(&name(search), code).with_origin(Some(origin)))
}

/// Such as `largest-binary-10-distance-3`.
pub(crate) fn name(search: &Largest) -> String {
    let (kind, number) = match search.separation() {
        Separation::Distance(distance) => ("distance", distance),
        Separation::Deletions(count) => ("deletions", count),
    };
    format!(
        "largest-{}-{}-{kind}-{number}",
        search.space().alphabet(),
        search.space().n()
    )
}
