//! Search, validate, export.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::artifacts::ReportFiles;
use super::checkpoint::Checkpoint;
use super::folder::Folder;
use super::job::{Job, Part, fingerprint};
use super::plan::Plan;
use super::recorder::Recorder;
use super::sweeps::{self, RANKING, Sitting, VALIDATION};
use super::{Observer, artifacts, setup};
use crate::code::{Sequence, TvbCode};
use crate::deadline::Deadline;
use crate::distance::Spectrum;
use crate::error::{Error, Result};
use crate::formats::{Codebook, Origin, OriginKind, SearchRecord};
use crate::parallel::{Clock, lock};
use crate::report::{Improvement, SearchSummary, Study, Subject, Sweep, TuningSummary};
use crate::search::Search;

/// The most improvements that are remembered. Beyond it, every other one is dropped.
const MAX_HISTORY: usize = 200;

/// The share of the validation's time that measuring the fidelity may take.
const FIDELITY_SHARE: f64 = 0.25;

/// Runs the plan from where the folder's checkpoint stands, and fills the folder.
pub(crate) fn run_in(folder: &Arc<Folder>, plan: &Plan, observer: &dyn Observer) -> Result<Study> {
    folder.keep(observer, || {
        let recorder = &Recorder::new(&folder.checkpoint, observer).limited(plan.time, plan.grace);
        let found = plan
            .search
            .as_ref()
            .map(|search| find(search, plan, folder, recorder))
            .transpose()?;
        let study = validate(plan, found, recorder)?;
        ReportFiles::in_folder(&folder.path).save(&study)?;
        Ok(study)
    })
}

/// Runs a plan without a search, and saves nothing.
pub(crate) fn run_unsaved(plan: &Plan, observer: &dyn Observer) -> Result<Study> {
    validate(
        plan,
        None,
        &Recorder::new(&Checkpoint::new(plan.job.clone()), observer).limited(plan.time, plan.grace),
    )
}

/// Searches, and puts the codebook safely on disk before the long validation starts.
/// Returns the winner, and after a tuned one the code that it started from.
fn find(
    search: &Search,
    plan: &Plan,
    folder: &Folder,
    recorder: &Recorder,
) -> Result<(Vec<Codebook>, SearchSummary)> {
    let (checkpoint, job, sequence) = (&folder.checkpoint, plan.job.clone(), plan.sequence());
    if !checkpoint.search.fits(search.problem()) {
        let error = Error::input(
            "the checkpoint does not fit its own search",
            "start again in another folder",
        );
        return Err(error.in_file(folder.path.display()));
    }
    let spent = || lock(&checkpoint.timesheet).spent("search");
    let record = |best: &Spectrum| {
        let history = &mut *lock(&checkpoint.history);
        if history.last().is_none_or(|last| *best < last.spectrum) {
            if history.len() >= MAX_HISTORY {
                *history = history.iter().step_by(2).cloned().collect();
            }
            history.push(Improvement {
                seconds: spent().as_secs_f64(),
                spectrum: best.clone(),
            });
            recorder.improved(format!("spectrum {best}"));
        }
    };
    if job.part != Part::Merged {
        folder.set_interim(Some(Box::new(move |checkpoint| {
            so_far(&job, &sequence, checkpoint)
        })));
        lock(&checkpoint.timesheet).switch(Some("search".to_owned()));
        let method = Mutex::new(None);
        search.resume(&checkpoint.search, spent(), &|progress| {
            if lock(&method).replace(progress.method) != Some(progress.method) {
                recorder.begin(&format!("search, {}", progress.method));
            }
            progress.best.inspect(|best| record(best));
            recorder.update(progress.fraction, &|| {
                progress
                    .best
                    .map(|best| format!("best {best}"))
                    .unwrap_or_default()
            });
        });
    }
    let outcome = search.conclude(&checkpoint.search)?;
    lock(&checkpoint.timesheet).switch(None);
    folder.set_interim(None);
    record(&outcome.shortlist[0].spectrum);
    let (job, settings) = (&plan.job, &plan.job.settings);
    let untuned = outcome
        .code
        .clone()
        .with_sequence(plan.sequence())?
        .with_watermark(settings.watermark());
    let (kind, history) = (
        settings.spectrum.unwrap_or_default(),
        lock(&checkpoint.history).clone(),
    );
    let mut summary = SearchSummary {
        outcome,
        kind,
        seconds: spent().as_secs_f64(),
        history,
        tuning: None,
    };
    let mut books = vec![codebook(job, untuned.clone(), Some(&summary))];
    if let Some(tuning) = &plan.tuning {
        if !artifacts::best(&folder.path).exists() {
            artifacts::save_best(&folder.path, &codebook(job, untuned.clone(), None))?;
        }
        let shortlist: Vec<_> = summary
            .outcome
            .shortlist
            .iter()
            .map(|candidate| candidate.constituent.clone())
            .collect();
        let own = job.clone();
        let (code, tuned) = tuning.run(
            job,
            (&untuned, &shortlist),
            move |code| codebook(&own, code, None),
            folder,
            recorder,
        )?;
        summary.tuning = Some(tuned);
        books = vec![
            codebook(job, code, Some(&summary)),
            Codebook::new("untuned", untuned),
        ];
    }
    artifacts::save_search(&folder.path, &books[0], &summary)?;
    Ok((books, summary))
}

/// The best code of a search that is still going on, with as many constituents as it has.
fn so_far(job: &Job, sequence: &Sequence, checkpoint: &Checkpoint) -> Option<Codebook> {
    let best = checkpoint
        .search
        .shortlist()
        .into_iter()
        .take(job.settings.order.unwrap_or(1));
    let code = TvbCode::new(
        best.map(|candidate| candidate.constituent).collect(),
        Sequence::Random,
    )
    .ok()?;
    let code = code.with_watermark(job.settings.watermark());
    Some(codebook(
        job,
        code.clone().with_sequence(sequence.clone()).unwrap_or(code),
        None,
    ))
}

fn codebook(job: &Job, code: TvbCode, summary: Option<&SearchSummary>) -> Codebook {
    let settings = &job.settings;
    let record = |summary: &SearchSummary| SearchRecord {
        method: summary.outcome.method,
        spectrum: settings.spectrum.unwrap_or_default(),
        seed: settings.seed.unwrap_or(0),
        proven: summary.optima().is_some(),
        optima: summary.optima(),
        tuned: summary.tuning.as_ref().map(TuningSummary::purpose),
    };
    let origin = Origin {
        kind: OriginKind::Search,
        citation: None,
        note: match (summary, job.part) {
            (None, _) => Some("The best so far of a search that has not finished.".to_owned()),
            (_, Part::Shard(shard)) => Some(format!("The best of shard {shard} alone.")),
            _ => None,
        },
        tool: Some(concat!("tvbforge ", env!("CARGO_PKG_VERSION")).to_owned()),
        command: Some(job.command.clone()),
        search: summary.map(record),
    };
    Codebook::new(&settings.name(), code).with_origin(Some(origin))
}

/// Measures a search's winner, if there is one, and the plan's codebooks.
fn validate(
    plan: &Plan,
    found: Option<(Vec<Codebook>, SearchSummary)>,
    recorder: &Recorder,
) -> Result<Study> {
    let (own, search) = found.unzip();
    let (job, own) = (&plan.job, own.unwrap_or_default());
    let (winner, books) = (own.first(), own.iter().chain(&plan.books));
    let contenders = setup::contenders(books.clone());
    let (mut measured, mut tracking) = (Vec::new(), Vec::new());
    if let Some(validation) = &plan.validation {
        for stage in &validation.stages {
            let sweep = sweeps::prepare(&contenders, stage, &job.settings, recorder.observer)?;
            measured.push(Sweep {
                subject: if search.is_some() {
                    Subject::First
                } else {
                    Subject::Others
                },
                ..sweep
            });
        }
        let searched = ["search", "tune", RANKING]
            .iter()
            .map(|work| lock(&recorder.checkpoint.timesheet).spent(work))
            .sum();
        let time = plan
            .time
            .map(|time| time.saturating_sub(searched).max(Duration::from_millis(1)));
        // Fidelity is not split between shards, so it is left to their merge.
        let tracked = job
            .settings
            .fidelity
            .filter(|_| !matches!(job.part, Part::Shard(_)));
        let sitting = Sitting {
            name: VALIDATION,
            codes: fingerprint(books.map(Codebook::code))?,
            simulation: validation.simulation,
            time: time.map(|time| {
                time.mul_f64(if tracked.is_some() {
                    1.0 - FIDELITY_SHARE
                } else {
                    1.0
                })
            }),
            // The shards of a sweep have done all its measuring.
            frozen: job.part == Part::Merged && search.is_none(),
        };
        sitting.measure(&mut measured, &validation.channels, recorder)?;
        if search.is_none() && job.part == Part::Whole && measured[0].points.is_empty() {
            return Err(Deadline::error("decoding the first frame"));
        }
        if let Some(frames) = tracked {
            let clock = Clock::start(time.map(|time| time.mul_f64(FIDELITY_SHARE)));
            tracking = sweeps::track(
                &measured[0],
                &validation.channels,
                (frames.0, clock),
                recorder,
            )?;
        }
    }
    let title = winner.map_or_else(
        || Study::title_for(&contenders),
        |book| format!("{}: a {} TVB code", book.name(), book.code()),
    );
    Ok(Study {
        title,
        command: job.command.clone(),
        contenders,
        search,
        sweeps: measured,
        tracking,
    })
}
