//! Numbers as tables show them.

use crate::formats::values::short;
use crate::measure::{Bursts, Estimate, Measure};

fn bracketed(estimate: Estimate, show: fn(f64) -> String) -> String {
    format!(
        "{} [{}, {}]",
        show(estimate.value),
        show(estimate.low),
        show(estimate.high)
    )
}

/// A measured value with its interval. With no errors, only the upper bound means anything.
pub(super) fn measured(estimate: Estimate, measure: Measure) -> String {
    match measure {
        Measure::Rate | Measure::JointRate => bracketed(estimate, |value| format!("{value:.4}")),
        _ if estimate.value == 0.0 => format!("< {}", short(estimate.high)),
        _ => bracketed(estimate, short),
    }
}

/// A ratio with its interval, with a further digit near 1, where verdicts are decided.
pub(super) fn ratio(estimate: Estimate) -> String {
    if estimate.value.is_nan() {
        return "-".to_owned();
    }
    bracketed(estimate, |value| {
        if (1.0..2.0).contains(&value) {
            format!("{value:.3}")
        } else {
            short(value)
        }
    })
}

/// The number of runs of errors, and their lengths.
pub(super) fn bursts(bursts: &Bursts) -> String {
    match bursts.count() {
        0 => "none".to_owned(),
        count => format!(
            "{count}, of mean {} and at most {}",
            short(bursts.mean()),
            bursts.longest()
        ),
    }
}
