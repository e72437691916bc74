//! What the results mean, in sentences.

use super::numbers::{listed, measured, short};
use super::{SearchSummary, Study, Subject, Sweep};
use crate::channel::Channel;
use crate::codec::System;
use crate::measure::{Comparison, Verdict};
use crate::search::Method;

/// What a search found, and whether that is proven.
pub(crate) fn search(summary: &SearchSummary) -> String {
    let SearchSummary {
        outcome,
        kind,
        seconds,
        ..
    } = summary;
    let (best, seconds) = (&outcome.shortlist[0].spectrum, short(*seconds));
    let found = format!(
        "The best {kind} spectrum is {best}, with minimum distance {}.",
        best.min_distance()
    );
    let spectrum = match (outcome.optima, outcome.method) {
        (Some(optima), _) => {
            format!(
                "{found} Exhaustive search has proven it optimal in {seconds} s; {optima} code(s) share it."
            )
        }
        (None, Method::Exhaustive) => format!(
            "{found} It is not proven: the exhaustive search stopped after {seconds} s with {}% of its subtrees done.",
            short(100.0 * outcome.covered)
        ),
        (None, _) => format!("{found} Annealing found it in {seconds} s, so it is not proven."),
    };
    let Some(tuning) = &summary.tuning else {
        return spectrum;
    };
    let (purpose, frames, seconds) = (tuning.purpose(), tuning.frames, short(tuning.seconds));
    format!(
        "{spectrum} The code was then tuned for {purpose}, from those and other starts, over {frames} frames in {seconds} s."
    )
}

/// How a tuned code stands to each other code, in what it was tuned for and where.
pub(crate) fn gains(study: &Study) -> Vec<String> {
    let (Some(tuning), Some(sweep)) = (
        study
            .search
            .as_ref()
            .and_then(|search| search.tuning.as_ref()),
        study.sweeps.first(),
    ) else {
        return Vec::new();
    };
    let (measure, mut sentences) = (tuning.objective.goal().measure(), Vec::new());
    let tuned_at = |channel: &Channel| {
        tuning
            .objective
            .channels()
            .iter()
            .any(|(tuned, _)| tuned == channel)
    };
    for (channel, comparison) in sweep.points.iter().filter(|(channel, _)| tuned_at(channel)) {
        let value = |index: usize| measured(comparison.counts()[index].measure(measure), measure);
        for (index, name) in sweep.names.iter().enumerate().skip(1) {
            let Some(ratio) = comparison
                .ratio(index, measure)
                .filter(|ratio| ratio.value.is_normal())
            else {
                continue;
            };
            let [change, low, high] =
                [ratio.value, ratio.high, ratio.low].map(|ratio| 100.0 * (1.0 / ratio - 1.0));
            sentences.push(format!(
                "At {channel}, the {measure} of {} is {}: {change:+.1}% [{low:+.1}%, {high:+.1}%] against {name}.",
                sweep.names[0],
                value(0)
            ));
        }
    }
    sentences
}

/// Where two curves cross.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Crossover {
    /// The last point with one verdict, and the first with the opposite one.
    pub low: f64,
    pub high: f64,
    /// Where the ratio passes 1, by interpolation.
    pub near: f64,
}

/// The crossings of system `index` with the first system.
pub(crate) fn crossovers(sweep: &Sweep, index: usize) -> Vec<Crossover> {
    let points = sweep.sorted();
    let verdict = |place: usize| points[place].1.verdict(index, sweep.measure);
    let decided: Vec<usize> = (0..points.len())
        .filter(|&place| verdict(place) != Verdict::CannotTell)
        .collect();
    let log_ratio = |comparison: &Comparison| {
        comparison
            .ratio(index, sweep.measure)
            .map_or(0.0, |ratio| ratio.value.ln())
    };
    let crossing = |between: &[(f64, &Comparison)]| {
        let (low, high) = (between[0].0, between[between.len() - 1].0);
        let zero = between.windows(2).find_map(|pair| {
            let (before, after) = (log_ratio(pair[0].1), log_ratio(pair[1].1));
            let share = before / (before - after);
            let (from, to) = (pair[0].0, pair[1].0);
            (after.is_finite() && (0.0..=1.0).contains(&share)).then(|| {
                if from > 0.0 {
                    from * (to / from).powf(share)
                } else {
                    to * share
                }
            })
        });
        Crossover {
            low,
            high,
            near: zero.unwrap_or((low + high) / 2.0),
        }
    };
    decided
        .windows(2)
        .filter(|pair| verdict(pair[0]) != verdict(pair[1]))
        .map(|pair| crossing(&points[pair[0]..=pair[1]]))
        .collect()
}

/// One sentence for each system after the first, and one for each crossing.
pub(crate) fn sweep(sweep: &Sweep) -> Vec<String> {
    let ((parameter, _), points) = (sweep.parameter(), sweep.sorted());
    let mut sentences = Vec::new();
    for (index, name) in sweep.names.iter().enumerate().skip(1) {
        let clause = |verdict: Verdict| {
            let at: Vec<String> = points
                .iter()
                .filter(|point| sweep.verdict(point.1, index) == verdict)
                .map(|point| point.0.to_string())
                .collect();
            (!at.is_empty()).then(|| format!("{verdict} at {parameter} {}", listed(&at)))
        };
        let clauses: Vec<String> = [Verdict::Better, Verdict::Worse, Verdict::CannotTell]
            .into_iter()
            .filter_map(clause)
            .collect();
        let (subject, other) = if sweep.subject == Subject::First {
            (&sweep.names[0], name)
        } else {
            (name, &sweep.names[0])
        };
        sentences.push(format!(
            "{subject} against {other}, by {}: {}.",
            sweep.measure,
            clauses.join("; ")
        ));
        for Crossover { low, high, near } in crossovers(sweep, index) {
            let (first, near) = (&sweep.names[0], short(near));
            sentences.push(format!(
                "The curves of {name} and {first} cross between {parameter} {low} and {high}, near {near}."
            ));
        }
    }
    sentences
}

/// What could mislead a reader of this sweep.
pub(crate) fn warnings(sweep: &Sweep) -> Vec<String> {
    let first = sweep.systems[0].code_rate();
    let unequal = sweep
        .names
        .iter()
        .zip(&sweep.systems)
        .filter(|(_, system)| (system.code_rate() / first - 1.0).abs() > 1e-3);
    let mut warnings: Vec<String> = unequal
        .map(|(name, system)| {
            let (rate, first_name) = (system.code_rate(), &sweep.names[0]);
            format!("The code rates differ: {name} has {rate:.4} and {first_name} has {first:.4}. A lower rate makes fewer errors easier.")
        })
        .collect();
    let alphabet = |system: &System| system.code().alphabet();
    if sweep
        .systems
        .iter()
        .any(|system| alphabet(system) != alphabet(&sweep.systems[0]))
    {
        warnings.push(
            "The channels differ: a binary code meets its errors per bit and a DNA code per letter, so their results \
             and rates cannot be compared directly."
                .to_owned(),
        );
    }
    let counts = sweep
        .points
        .iter()
        .map(|(_, comparison)| &comparison.counts()[0]);
    if let Some(streams) = counts
        .filter(|counts| counts.units() < counts.frames())
        .map(|counts| counts.units())
        .min()
        .filter(|&streams| streams < 10)
    {
        warnings.push(format!("An interval rests on only {streams} independent stream(s), so it is wide. Raise --frames or lower --stream-frames."));
    }
    warnings
}
