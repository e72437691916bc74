//! Curves with their intervals, beside the limit.

use super::phrases::{label, unit_sent};
use crate::code::Alphabet;
use crate::formats::values::listed;
use crate::measure::{Curves, Load, Measure, Parameter};
use crate::report::plot::{AxisKind, Marks, Plot, Series};

/// One measure of every system against the channel's parameter.
pub(in crate::report) fn plot(curves: &Curves, measure: Measure) -> Plot {
    let of_system =
        |curve| Series::new(label(curve), Marks::Measured(curves.points(curve, measure)));
    let mut series = Vec::from_iter(curves.systems.iter().map(of_system));
    series.extend(limit(curves, measure));
    Plot {
        x: x_axis(curves),
        y: y_axis(measure, curves.own().load.alphabet),
        series,
    }
}

fn x_axis(curves: &Curves) -> (String, AxisKind) {
    let parameter = curves.parameter;
    let label = match &parameter.companions(&curves.channels())[..] {
        [] => parameter.label(),
        others => format!("{}, with {} varying too", parameter.label(), listed(others)),
    };
    (
        label,
        if parameter == Parameter::Reads {
            AxisKind::Linear
        } else {
            AxisKind::Magnitude
        },
    )
}

pub(in crate::report) fn y_axis(measure: Measure, alphabet: Alphabet) -> (String, AxisKind) {
    let unit = unit_sent(alphabet);
    match measure {
        Measure::Ser => ("Symbol error rate".to_owned(), AxisKind::ErrorRate),
        Measure::Fer => ("Frame error rate".to_owned(), AxisKind::ErrorRate),
        Measure::Rate => (format!("Rate (bits per {unit})"), AxisKind::Linear),
        Measure::JointRate => (format!("Joint rate (bits per {unit})"), AxisKind::Linear),
    }
}

/// What the limit says of this measure, where it has been measured.
fn limit(curves: &Curves, measure: Measure) -> Option<Series> {
    let Load {
        code_rate,
        length,
        alphabet,
    } = curves.own().load;
    match measure {
        Measure::Fer => {
            let points = curves.limit_curve().frame_error_rates();
            let name = format!(
                "limit at rate {code_rate:.3} in {length} {}",
                alphabet.units()
            );
            points
                .iter()
                .any(|point| point.1 > 1e-6)
                .then(|| Series::new(name, Marks::Reference(points)))
        }
        Measure::Ser => {
            let wall = curves.limit_curve().noise_at(0.5)?;
            Some(Series::new(
                format!("limit at rate {code_rate:.3}"),
                Marks::Wall(wall),
            ))
        }
        // Anchors that were placed for error rates lie elsewhere than these points.
        _ if !curves.measure.is_rate() || curves.limit.is_empty() => None,
        _ => {
            let mut points = Vec::from_iter(
                curves
                    .limit
                    .iter()
                    .map(|anchor| (curves.parameter.at(&anchor.channel), anchor.rate.value)),
            );
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            Some(Series::new(
                "limit: the channel's information rate",
                Marks::Reference(points),
            ))
        }
    }
}

/// How to read the plot of the measure that the verdict goes by.
pub(in crate::report) fn notes(curves: &Curves) -> Vec<String> {
    let mut notes = vec!["Bars and brackets are 95% intervals.".to_owned()];
    if limit(curves, curves.measure).is_some() {
        let meaning = match curves.measure {
            Measure::Fer => {
                "the normal approximation for the best code of that rate and length, which is no bound"
            }
            Measure::Ser => {
                "the noise at which the channel's information rate, a lower bound on capacity, falls to that rate"
            }
            _ => "a lower bound on capacity",
        };
        notes.push(format!("The limit is {meaning}."));
    }
    if curves
        .systems
        .iter()
        .any(|curve| curve.remark.as_deref() == Some("rebuilt"))
    {
        notes.push(
            "A rebuilt code follows the recipe of its source, which does not print all of it."
                .to_owned(),
        );
    }
    notes
}
