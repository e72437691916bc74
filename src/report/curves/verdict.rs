//! How the first system stands to its rivals and to the limit, in sentences.

use super::phrases::{change, noise_gain, ranges, round_up, subject, times, unit_sent};
use super::table;
use crate::experiment::UNTUNED;
use crate::formats::values::{listed, short};
use crate::key::Key;
use crate::measure::{Advantage, Curve, Curves, Duel, Measure, Meeting, NoiseGain, Reading};
use crate::report::answer::Answer;
use crate::report::numbers::measured;
use crate::report::table::when;

/// A system that has fewer frames at every channel cannot be ranked.
const FEWEST_FRAMES: u64 = 30;

/// The answer for `curves`, which were measured in this `setting`.
pub(in crate::report) fn answer(curves: &Curves, setting: &str) -> Answer {
    let rivals = rivals(curves);
    let (verdict, mut remarks, table): (_, Vec<_>, _) =
        match curves.strongest(rivals.iter().copied()) {
            Some(rival) => {
                let advantage = Advantage::over(rival, curves);
                let remarks = [
                    extent(curves, &advantage),
                    frames_needed(curves, &advantage),
                    choice(rival, &rivals),
                    lengths(curves, rival),
                ];
                let table = table::comparison(curves, &advantage);
                (
                    against(curves, rival, &advantage),
                    remarks.into_iter().flatten().collect(),
                    table,
                )
            }
            None => {
                let (verdict, remarks) = alone(curves);
                (
                    verdict,
                    remarks,
                    table::by_channel(curves.own(), curves.measure),
                )
            }
        };
    let companions = curves.parameter.companions(&curves.channels());
    if !companions.is_empty() {
        remarks.push(format!(
            "Not only {} varies, but also {}.",
            curves.parameter,
            listed(companions)
        ));
    }
    Answer {
        verdict,
        remarks,
        setting: format!("{setting} (95% intervals)"),
        table,
    }
}

/// A search is judged by the codes of others, if there are any.
fn rivals(curves: &Curves) -> Vec<&Curve> {
    let others = &curves.systems[1..];
    others
        .iter()
        .filter(|curve| curve.name != UNTUNED || others.len() == 1)
        .collect()
}

/// Where the first system loses to its strongest rival, as the end of a sentence.
pub(in crate::report) fn weakness(curves: &Curves) -> Option<String> {
    let rival = curves.strongest(rivals(curves).into_iter())?;
    let worse = ranges(
        &Advantage::over(rival, curves).duels,
        Meeting::Worse,
        curves.parameter,
    )?;
    Some(format!(
        "its {} is worse than that of {} at {worse}",
        curves.measure, rival.name
    ))
}

/// The length of a frame bears on its error rate, so a rival's is named if it is another.
fn lengths(curves: &Curves, rival: &Curve) -> Option<String> {
    let [own, other] = [curves.own(), rival].map(|curve| curve.load.length);
    let differ = curves.measure == Measure::Fer && own.abs_diff(other) > own / 10;
    let units = rival.load.alphabet.units();
    differ.then(|| {
        format!(
            "Its frames have {own} {units}, and those of {} have {other}.",
            rival.name
        )
    })
}

/// Why the verdict is against `strongest`, and whom that leaves open.
fn choice(strongest: &Curve, rivals: &[&Curve]) -> Option<String> {
    let is_sketchy = |curve: &Curve| {
        curve
            .readings
            .iter()
            .all(|reading| reading.frames < FEWEST_FRAMES)
    };
    let sketchy = rivals
        .iter()
        .filter(|rival| is_sketchy(rival) && !is_sketchy(strongest));
    let sketchy = listed(sketchy.map(|rival| &rival.name));
    let caveat = when(
        !sketchy.is_empty(),
        format!(", but {sketchy} had too few frames to be ranked"),
    );
    (rivals.len() > 1).then(|| {
        format!(
            "Of the {} others, {} does best{caveat}.",
            rivals.len(),
            strongest.name
        )
    })
}

/// A paragraph for each rival, or the verdict on a system that has none.
pub(in crate::report) fn against_each(curves: &Curves) -> Vec<String> {
    let paragraph = |rival| {
        let advantage = Advantage::over(rival, curves);
        let sentences = [
            Some(against(curves, rival, &advantage)),
            extent(curves, &advantage),
        ];
        Vec::from_iter(sentences.into_iter().flatten()).join(" ")
    };
    match &curves.systems[1..] {
        [] => vec![alone(curves).0],
        rivals => rivals.iter().map(paragraph).collect(),
    }
}

fn against(curves: &Curves, rival: &Curve, advantage: &Advantage) -> String {
    let Curves {
        parameter, measure, ..
    } = curves;
    let own = &curves.own().name;
    let other = subject(rival);
    let clearest = advantage.clearest(curves.focus.as_ref());
    match (advantage.gain, clearest) {
        (Some(gain), _) if gain.is_decided() => format!(
            "{own} {}: it reaches {measure} {} at {parameter} {}{}.",
            noise_gain(gain.ratio(), &other),
            gain.level,
            short(gain.own.value),
            beside_limit(curves, gain.level, gain.own.value),
        ),
        (_, Some(duel)) => format!(
            "At {}, {own} {} than {other}.",
            duel.channel,
            outcome(duel, *measure)
        ),
        (
            Some(NoiseGain {
                level,
                own: first,
                other: second,
            }),
            None,
        ) => format!(
            "{own} cannot be told from {other}: they reach {measure} {level} at {parameter} {} and {}.",
            measured(first, Measure::Ser),
            measured(second, Measure::Ser),
        ),
        (None, None) if advantage.duels.is_empty() => {
            format!(
                "{own} and {other} have neither a channel nor an error rate in common to be compared at."
            )
        }
        (None, None)
            if advantage
                .duels
                .iter()
                .all(|duel| duel.meeting == Meeting::NoErrors) =>
        {
            format!("Neither {own} nor {other} made an error, so they cannot be told apart yet.")
        }
        (None, None) => format!("{own} cannot be told from {other} by {measure} so far."),
    }
}

fn outcome(duel: &Duel, measure: Measure) -> String {
    match measure {
        Measure::Fer => format!("makes {} frame errors", times(duel.ratio)),
        Measure::Ser => format!("makes {} symbol errors", times(duel.ratio)),
        _ if duel.ratio.low > 0.0 && duel.ratio.high.is_finite() => {
            format!("carries {} information", change(duel.ratio.inverse()))
        }
        _ if duel.meeting == Meeting::Better => "carries more information".to_owned(),
        _ => "carries less information".to_owned(),
    }
}

/// How `noise`, at which the first system has the frame error rate `level`, stands to the limit.
fn beside_limit(curves: &Curves, level: f64, noise: f64) -> String {
    let limit = curves
        .limit_curve()
        .noise_at(level)
        .filter(|_| curves.measure == Measure::Fer);
    let clause = |limit: f64| {
        format!(
            ", which is {:.0}% of the limit for its rate and length",
            100.0 * noise / limit
        )
    };
    limit.map(clause).unwrap_or_default()
}

/// Where the first system is better, and where not.
fn extent(curves: &Curves, advantage: &Advantage) -> Option<String> {
    let outcomes = [
        (Meeting::Better, "it is better"),
        (Meeting::Worse, "it is worse"),
        (Meeting::Alike, "they are alike"),
        (Meeting::NoErrors, "neither made an error"),
    ];
    let clause = |(meeting, phrase)| {
        Some(format!(
            "{phrase} at {}",
            ranges(&advantage.duels, meeting, curves.parameter)?
        ))
    };
    let clauses = Vec::from_iter(outcomes.into_iter().filter_map(clause));
    let is_news = advantage.duels.len() > 1
        && advantage
            .duels
            .iter()
            .any(|duel| duel.meeting != Meeting::NoErrors);
    (is_news && !clauses.is_empty())
        .then(|| format!("By {}, {}.", curves.measure, clauses.join("; ")))
}

fn frames_needed(curves: &Curves, advantage: &Advantage) -> Option<String> {
    let frames = format!("{} {}", Key("frames"), round_up(advantage.frames_needed()?));
    Some(
        match ranges(&advantage.duels, Meeting::Open, curves.parameter) {
            // The noise that they withstand has decided it, and one channel is no range.
            Some(_)
                if advantage.duels.len() == 1
                    && advantage.gain.is_some_and(NoiseGain::is_decided) =>
            {
                return None;
            }
            Some(open) => format!("A verdict at {open} needs more frames: try {frames}."),
            None => to_see_errors(&frames),
        },
    )
}

fn to_see_errors(frames: &str) -> String {
    format!(
        "To see errors, try {frames}, or more noise: {} auto finds how much.",
        Key("p")
    )
}

/// The verdict on a system without rivals, and any remark.
fn alone(curves: &Curves) -> (String, Vec<String>) {
    let Curves {
        parameter, measure, ..
    } = curves;
    let own = curves.own();
    let name = &own.name;
    if let Some(level) = curves.level_of(&[own])
        && let Some(noise) = curves.crossing(own, level)
    {
        let place = measured(noise, Measure::Ser);
        let limit = beside_limit(curves, level, noise.value);
        return (
            format!("{name} reaches {measure} {level} at {parameter} {place}{limit}."),
            Vec::new(),
        );
    }
    let Reading {
        channel, frames, ..
    } = table::typical(curves);
    let Some(found) = table::typical(curves).get(*measure) else {
        return (
            format!("The {measure} of {name} was not measured."),
            Vec::new(),
        );
    };
    let value = measured(found, *measure);
    if measure.is_rate() {
        let unit = unit_sent(own.load.alphabet);
        (
            format!("At {channel}, the {measure} of {name} is {value} bit for each {unit}."),
            Vec::new(),
        )
    } else if found.value > 0.0 {
        (
            format!("At {channel}, the {measure} of {name} is {value}."),
            Vec::new(),
        )
    } else {
        let bound = short(found.high);
        let has_errors = own.readings.iter().any(|reading| reading.fer.value > 0.0);
        let advice = (!has_errors).then(|| {
            to_see_errors(&format!(
                "{} {}",
                Key("frames"),
                round_up(10.0 * *frames as f64)
            ))
        });
        (
            format!(
                "At {channel}, {name} made no error in {frames} frames, so its {measure} is below {bound}."
            ),
            Vec::from_iter(advice),
        )
    }
}
