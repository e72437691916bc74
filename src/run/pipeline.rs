//! Search, validate, export.

use std::sync::Mutex;

use super::plan::Plan;
use super::{Observer, artifacts, setup, sweeps};
use crate::error::Result;
use crate::formats::{Codebook, Origin, OriginKind, SearchRecord};
use crate::parallel::{Clock, lock};
use crate::report::{Improvement, SearchSummary, Study, Subject, Sweep};

/// The share of a time limit that the search may use when validation follows.
const SEARCH_SHARE: f64 = 0.8;

/// Runs the plan, and fills its folder.
pub(crate) fn run(plan: &Plan, observer: &dyn Observer) -> Result<Study> {
    let clock = Clock::start(plan.time);
    artifacts::check_writable(&plan.out)?;
    let summary = search(plan, clock, observer)?;
    let book = codebook(plan, &summary)?;
    // The codebook is safe on disk before the long validation starts.
    artifacts::save_search(&plan.out, &book, &summary, observer)?;

    let contenders = setup::contenders(std::iter::once(&book).chain(&plan.rivals));
    let mut measured = Vec::new();
    if let Some(validation) = &plan.validation {
        for stage in &validation.stages {
            let sweep = sweeps::prepare(&contenders, stage, validation.measure, plan.seed, observer)?;
            measured.push(Sweep { subject: Subject::First, ..sweep });
        }
        sweeps::measure(&mut measured, &validation.channels, validation.simulation, clock, observer)?;
    }
    let title = format!("{}: a {} TVB code", book.name(), book.code());
    let study = Study { title, command: plan.command.clone(), contenders, search: Some(summary), sweeps: measured };
    artifacts::save_study(&plan.out, &study)?;
    Ok(study)
}

fn search(plan: &Plan, clock: Clock, observer: &dyn Observer) -> Result<SearchSummary> {
    let share = if plan.validation.is_some() { SEARCH_SHARE } else { 1.0 };
    let state = Mutex::new((None, Vec::<Improvement>::new()));
    let record = |history: &mut Vec<Improvement>, best: &crate::distance::Spectrum| {
        if history.last().is_none_or(|last| *best < last.spectrum) {
            history.push(Improvement { seconds: clock.elapsed().as_secs_f64(), spectrum: best.clone() });
        }
    };
    let outcome = plan.search.time(clock.left().map(|left| left.mul_f64(share))).run_observed(|progress| {
        let (method, history) = &mut *lock(&state);
        if method.replace(progress.method) != Some(progress.method) {
            observer.begin(&format!("search, {}", progress.method));
        }
        progress.best.inspect(|best| record(history, best));
        observer.update(progress.fraction, &|| {
            history.last().map(|last| format!("best {}", last.spectrum)).unwrap_or_default()
        });
    })?;
    let mut history = std::mem::take(&mut lock(&state).1);
    record(&mut history, &outcome.shortlist[0].spectrum);
    Ok(SearchSummary { outcome, kind: plan.kind, seconds: clock.elapsed().as_secs_f64(), history })
}

fn codebook(plan: &Plan, summary: &SearchSummary) -> Result<Codebook> {
    let outcome = &summary.outcome;
    let code = outcome.code.clone().with_sequence(plan.sequence.clone())?.with_watermark(plan.watermark.clone());
    let record = SearchRecord {
        method: outcome.method,
        spectrum: plan.kind,
        seed: plan.seed,
        proven: outcome.proven(),
        optima: outcome.optima,
    };
    let origin = Origin {
        kind: OriginKind::Search,
        citation: None,
        note: None,
        tool: Some(concat!("tvbforge ", env!("CARGO_PKG_VERSION")).to_owned()),
        command: Some(plan.command.clone()),
        search: Some(record),
    };
    Ok(Codebook::new(&plan.name, code).with_origin(Some(origin)))
}
