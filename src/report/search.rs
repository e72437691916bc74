//! How a search went.

use serde_json::{Value, json};

use super::numbers::measured;
use super::plot::{Curve, Plot};
use super::table::{Table, when};
use crate::error::Result;
use crate::experiment::{SearchSummary, Sweep, TuningSummary};
use crate::formats::values::{joined, short};
use crate::measure::Estimate;
use crate::search::Method;

/// Longer lists of words are left out of the shortlist's table.
const LINE: usize = 110;

/// What a search found, and whether that is proven.
pub(super) fn verdict(search: &SearchSummary) -> String {
    let best = search.best_spectrum();
    let seconds = short(search.seconds);
    let standing = match (search.outcome.optima, search.outcome.method) {
        (Some(optima), _) => format!(
            "Exhaustive search has proven it optimal in {seconds} s; {optima} code(s) share it."
        ),
        (None, Method::Exhaustive) => format!(
            "It is not proven: the exhaustive search stopped after {seconds} s \
             with {}% of its subtrees done.",
            short(100.0 * search.outcome.covered)
        ),
        (None, _) => format!("Annealing found it in {seconds} s, so it is not proven."),
    };
    let mut verdict = format!(
        "The best {} spectrum is {best}, with minimum distance {}. {standing}",
        search.kind,
        best.min_distance()
    );
    if let Some(tuning) = &search.tuning {
        verdict += &format!(
            " The code was then tuned for {}, from those and other starts, over {} frames in {} s.",
            tuning.purpose(),
            tuning.frames,
            short(tuning.seconds)
        );
    }
    verdict
}

/// How a tuned code stands to each other code of `sweep`, in what it was tuned for and where.
pub(super) fn gains(tuning: &TuningSummary, sweep: &Sweep) -> Vec<String> {
    let measure = tuning.objective.goal().measure();
    let mut sentences = Vec::new();
    for point in &sweep.points {
        if tuning
            .objective
            .links()
            .iter()
            .all(|tuned| tuned.readout != point.readout)
        {
            continue;
        }
        let own = measured(point.counts()[0].measure(measure), measure);
        for (index, name) in sweep.names.iter().enumerate().skip(1) {
            if let Some(ratio) = point
                .comparison
                .ratio(index, measure)
                .filter(|ratio| ratio.value.is_normal())
            {
                let Estimate { value, low, high } = ratio.inverse();
                let percent = |ratio: f64| format!("{:+.1}%", 100.0 * (ratio - 1.0));
                let change = format!("{} [{}, {}]", percent(value), percent(low), percent(high));
                sentences.push(format!(
                    "At {}, the {measure} of {} is {own}: {change} against {name}.",
                    point.readout, sweep.names[0]
                ));
            }
        }
    }
    sentences
}

/// The best constituents, with their words if those fit on a line.
pub(super) fn shortlist(search: &SearchSummary) -> Table {
    let mut table = Table::new(&[
        "rank",
        &format!("{} at distance 1..n", search.kind),
        "words",
    ]);
    for (rank, candidate) in (1..).zip(&search.outcome.shortlist) {
        let words = joined(candidate.constituent.words(), " ");
        table.push(&[
            &rank,
            &candidate.spectrum,
            &when(words.len() <= LINE, &words),
        ]);
    }
    table.without_empty_columns()
}

/// Each improvement of the best spectrum.
pub(super) fn history(search: &SearchSummary) -> Table {
    let mut table = Table::new(&["seconds", &format!("best {} spectrum", search.kind)]);
    for step in &search.history {
        table.push(&[&short(step.seconds), &step.spectrum]);
    }
    table
}

/// The progress of the tuning, or else the leading entry of the best spectrum against time, if it ever improved.
pub(super) fn plot(search: &SearchSummary) -> Result<Option<String>> {
    let progress = |x_label, y_label: &str, name, points| {
        Plot {
            x_label,
            y_label,
            logarithmic: false,
            curves: vec![Curve { name, points }],
        }
        .svg()
        .map(Some)
    };
    if let Some(tuning) = search
        .tuning
        .as_ref()
        .filter(|tuning| tuning.history.len() > 1)
    {
        let points = tuning
            .history
            .iter()
            .map(|&(frames, value)| (frames, Estimate::exact(value)));
        return progress(
            "Frames decoded",
            &tuning.purpose(),
            "each generation's best, on a small sample",
            points.collect(),
        );
    }
    let level = search.best_spectrum().min_distance();
    let steps = search
        .history
        .iter()
        .filter(|step| step.spectrum.min_distance() == level);
    let points: Vec<_> = steps
        .map(|step| {
            (
                step.seconds,
                Estimate::exact(step.spectrum.counts()[level - 1] as f64),
            )
        })
        .collect();
    if points.len() < 2 {
        return Ok(None);
    }
    progress(
        "Seconds",
        &format!("{} at distance {level}", search.kind),
        "best so far",
        points,
    )
}

/// `letters` describes those of the winner.
pub(super) fn json(search: &SearchSummary, best: Option<String>, letters: Value) -> Value {
    let tuning = search.tuning.as_ref().map(|tuning| json!({ "goal": tuning.objective.goal(), "frames": tuning.frames, "seconds": tuning.seconds }));
    let shortlist =
        search.outcome.shortlist.iter().map(
            |candidate| json!({ "spectrum": candidate.spectrum, "words": candidate.constituent }),
        );
    json!({
        "best": best,
        "proven": search.optima().is_some(),
        "optima": search.optima(),
        "tuning": tuning,
        "letters": letters,
        "method": search.outcome.method,
        "spectrum": search.best_spectrum(),
        "min_distance": search.best_spectrum().min_distance(),
        "nodes": search.outcome.nodes,
        "seconds": search.seconds,
        "shortlist": Value::from_iter(shortlist),
    })
}
