//! Numbers as tables show them.

use crate::measure::{Bursts, Estimate, Measure};

/// Three significant digits, in scientific notation when far from 1.
pub(crate) fn short(value: f64) -> String {
    match value.abs() {
        size if size.is_nan() => "-".to_owned(),
        size if size == 0.0 || size.is_infinite() => value.to_string(),
        size if (0.01..1000.0).contains(&size) => {
            format!("{value:.*}", (2.0 - size.log10().floor()) as usize)
        }
        _ => format!("{value:.2e}"),
    }
}

fn bracketed(estimate: Estimate, show: fn(f64) -> String) -> String {
    format!(
        "{} [{}, {}]",
        show(estimate.value),
        show(estimate.low),
        show(estimate.high)
    )
}

/// A measured value with its interval. With no errors, only the upper bound means anything.
pub(crate) fn measured(estimate: Estimate, measure: Measure) -> String {
    match measure {
        Measure::Rate | Measure::JointRate => bracketed(estimate, |value| format!("{value:.4}")),
        _ if estimate.value == 0.0 => format!("< {}", short(estimate.high)),
        _ => bracketed(estimate, short),
    }
}

/// A ratio with its interval, with a further digit near 1, where verdicts are decided.
pub(crate) fn ratio(estimate: Estimate) -> String {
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
pub(crate) fn bursts(bursts: &Bursts) -> String {
    match bursts.count() {
        0 => "none".to_owned(),
        count => format!(
            "{count}, of mean {} and at most {}",
            short(bursts.mean()),
            bursts.longest()
        ),
    }
}

/// Items joined as in a sentence.
pub(crate) fn listed(items: &[String]) -> String {
    match items {
        [rest @ .., last] if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}
