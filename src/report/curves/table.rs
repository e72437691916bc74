//! The one table that goes with a verdict.

use super::phrases::{label, ranges};
use crate::measure::{Advantage, Curve, Curves, Measure, Meeting, Parameter, Reading};
use crate::report::numbers::measured;
use crate::report::screen::shortened;
use crate::report::table::{Table, when};

/// Two systems have a row for each channel. More have a row each, with the figures that `verdict` quotes.
pub(super) fn comparison(curves: &Curves, verdict: &Advantage) -> Table {
    match &curves.systems[..] {
        [own, other] if own.channels() == other.channels() => side_by_side(curves, other),
        _ => by_system(curves, verdict),
    }
}

/// The reading of the first system to quote: at the focus, or else the mildest with errors, or else the harshest.
pub(super) fn typical(curves: &Curves) -> &Reading {
    let own = curves.own();
    let mut readings = Vec::from_iter(&own.readings);
    if curves.parameter == Parameter::Reads {
        readings.reverse();
    }
    let with_errors = readings
        .iter()
        .copied()
        .find(|reading| reading.fer.value > 0.0 && !curves.measure.is_rate());
    let at_focus = curves.focus.as_ref().and_then(|focus| own.at(focus));
    at_focus
        .or(with_errors)
        .unwrap_or(readings[readings.len() - 1])
}

fn cell(reading: Option<&Reading>, measure: Measure) -> String {
    let found = reading.and_then(|reading| reading.get(measure));
    found
        .map(|found| measured(found, measure))
        .unwrap_or_default()
}

pub(super) fn by_channel(curve: &Curve, first: Measure) -> Table {
    let mut measures = vec![first];
    measures.extend(
        [Measure::Fer, Measure::Ser, Measure::Rate]
            .into_iter()
            .filter(|&measure| measure != first),
    );
    let mut table = Table::new(&["channel", "frames"]);
    table.header.extend(measures.iter().map(Measure::to_string));
    for reading in &curve.readings {
        let mut row = vec![reading.channel.to_string(), reading.frames.to_string()];
        row.extend(measures.iter().map(|&measure| cell(Some(reading), measure)));
        table.rows.push(row);
    }
    table
}

/// Every number of every curve.
pub(in crate::report) fn all_readings(curves: &Curves) -> Table {
    let mut table = Table::default();
    for curve in &curves.systems {
        let Table { header, rows } = by_channel(curve, curves.measure);
        table.header = [vec!["code".to_owned()], header].concat();
        for (index, row) in rows.into_iter().enumerate() {
            table
                .rows
                .push([vec![when(index == 0, label(curve))], row].concat());
        }
    }
    table
}

fn side_by_side(curves: &Curves, other: &Curve) -> Table {
    let own = curves.own();
    let [first, second] = [own, other].map(|curve| shortened(&curve.name));
    let mut table = Table::new(&[
        "channel",
        &format!("{} of {first}", curves.measure),
        &format!("of {second}"),
        "first is",
        "frames",
    ]);
    for duel in Advantage::over(other, curves).duels {
        let standing = match duel.meeting {
            Meeting::Better => "better",
            Meeting::Worse => "worse",
            Meeting::Alike => "alike",
            Meeting::NoErrors | Meeting::Open => "",
        };
        let [first, second] = [own, other].map(|curve| curve.at(&duel.channel));
        let frames = first.map_or(0, |reading| reading.frames);
        table.push(&[
            &duel.channel,
            &cell(first, curves.measure),
            &cell(second, curves.measure),
            &standing,
            &frames,
        ]);
    }
    table.without_empty_columns()
}

fn by_system(curves: &Curves, verdict: &Advantage) -> Table {
    let Curves {
        parameter, measure, ..
    } = curves;
    let own = curves.own();
    let level = verdict
        .gain
        .map(|gain| gain.level)
        .or(curves.level_of(&[own]));
    let quoted = verdict.clearest(None).map(|duel| &duel.channel);
    let channel = curves
        .focus
        .as_ref()
        .or(quoted)
        .unwrap_or(&typical(curves).channel);
    let mut table = Table::new(&[
        "code",
        "rate",
        &format!("{parameter} at {measure} {}", level.unwrap_or_default()),
        &format!("{measure} at {parameter} {}", parameter.at(channel)),
        "first is worse at",
        "length",
    ]);
    let lengths_differ = curves
        .systems
        .iter()
        .any(|curve| curve.load.length != own.load.length);
    for (index, curve) in curves.systems.iter().enumerate() {
        let crossing = level.and_then(|level| curves.crossing(curve, level));
        let worse = ranges(
            &Advantage::over(curve, curves).duels,
            Meeting::Worse,
            *parameter,
        )
        .filter(|_| index > 0);
        table.push(&[
            &shortened(&curve.name),
            &format!("{:.3}", curve.load.code_rate),
            &crossing
                .map(|noise| measured(noise, Measure::Ser))
                .unwrap_or_default(),
            &cell(curve.at(channel), *measure),
            &worse.unwrap_or_default(),
            &when(lengths_differ, curve.load.length),
        ]);
    }
    table.without_empty_columns()
}
