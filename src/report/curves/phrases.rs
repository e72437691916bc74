//! The parts that verdicts are made of.

use crate::code::Alphabet;
use crate::formats::values::{listed, short};
use crate::measure::{Curve, Duel, Estimate, Meeting, Parameter};

/// The name, and whether the code is published or rebuilt.
pub(super) fn label(curve: &Curve) -> String {
    match &curve.remark {
        Some(remark) => format!("{} ({remark})", curve.name),
        None => curve.name.clone(),
    }
}

/// The same within a sentence.
pub(super) fn subject(curve: &Curve) -> String {
    match &curve.remark {
        Some(remark) => format!("the {remark} {}", curve.name),
        None => curve.name.clone(),
    }
}

pub(in crate::report) fn unit_sent(alphabet: Alphabet) -> &'static str {
    match alphabet {
        Alphabet::Dna => "letter",
        _ => "channel bit",
    }
}

/// A ratio as in `35% [30%, 41%] more`.
pub(super) fn change(ratio: Estimate) -> String {
    let (word, sizes) = if ratio.value >= 1.0 {
        (
            "more",
            [ratio.value, ratio.low, ratio.high].map(|end| end - 1.0),
        )
    } else {
        (
            "less",
            [ratio.value, ratio.high, ratio.low].map(|end| 1.0 - end),
        )
    };
    let decimals = usize::from(sizes[2] - sizes[1] < 0.03 || sizes[1].abs() < 0.01);
    let [value, least, most] = sizes.map(|size| format!("{:.decimals$}%", 100.0 * size));
    format!("{value} [{least}, {most}] {word}")
}

/// What a system does whose noise at one error rate is `ratio` times that of `other`.
pub(in crate::report) fn noise_gain(ratio: Estimate, other: &str) -> String {
    format!("withstands {} noise than {other}", change(ratio))
}

/// The first system's errors beside the other's, which are `ratio` times as many, as in `3.1 [2.5, 3.9] times fewer`.
pub(super) fn times(ratio: Estimate) -> String {
    let (word, ratio) = if ratio.low > 1.0 {
        ("fewer", ratio)
    } else {
        ("more", ratio.inverse())
    };
    if ratio.high.is_finite() {
        format!(
            "{} [{}, {}] times {word}",
            short(ratio.value),
            short(ratio.low),
            short(ratio.high)
        )
    } else {
        format!("at least {} times {word}", short(ratio.low))
    }
}

/// The values of `parameter` with this outcome, as in `0.01 to 0.03 and 0.2`.
pub(super) fn ranges(duels: &[Duel], meeting: Meeting, parameter: Parameter) -> Option<String> {
    let mut ranges = Vec::new();
    for run in duels
        .chunk_by(|a, b| a.meeting == b.meeting)
        .filter(|run| run[0].meeting == meeting)
    {
        let [from, to] = [&run[0], &run[run.len() - 1]].map(|duel| parameter.at(&duel.channel));
        ranges.push(if run.len() > 1 {
            format!("{from} to {to}")
        } else {
            from.to_string()
        });
    }
    (!ranges.is_empty()).then(|| format!("{parameter} {}", listed(ranges)))
}

/// The next of 1, 2, 5, 10, 20 and so on.
pub(super) fn round_up(count: f64) -> u64 {
    let unit = 10f64.powf(count.max(1.0).log10().floor());
    let rounded = [1.0, 2.0, 5.0]
        .map(|factor| factor * unit)
        .into_iter()
        .find(|&round| round >= count);
    rounded.unwrap_or(10.0 * unit) as u64
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ratio(value: f64, low: f64, high: f64) -> Estimate {
        Estimate { value, low, high }
    }

    #[test]
    fn a_ratio_below_one_is_turned_round_with_its_interval() {
        assert_eq!(change(ratio(1.35, 1.3, 1.41)), "35% [30%, 41%] more");
        assert_eq!(change(ratio(0.8, 0.7, 0.85)), "20% [15%, 30%] less");
        assert_eq!(times(ratio(0.25, 0.2, 0.5)), "4.00 [2.00, 5.00] times more");
        assert_eq!(times(ratio(0.0, 0.0, 0.1)), "at least 10.0 times more");
        assert_eq!(
            times(ratio(f64::INFINITY, 12.0, f64::INFINITY)),
            "at least 12.0 times fewer"
        );
    }
}
