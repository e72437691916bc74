//! What a plot shows.

use super::axis::Axis;
use crate::measure::Estimate;

/// What an open arrow in a plot of error rates means.
pub(super) const BOUND: &str = "no errors seen: upper bound";

/// The end of an axis of error rates, which leaves room for a marker at 1.
const HIGHEST_ERROR_RATE: f64 = 1.4;

/// A longer name would leave the picture.
const LEGEND_CHARS: usize = 50;

/// What an axis measures, which decides its scale.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::report) enum AxisKind {
    Linear,
    /// Logarithmic if its values are far apart.
    Magnitude,
    /// Logarithmic, with a zero drawn as its upper bound.
    ErrorRate,
}

#[derive(Debug, Clone)]
pub(in crate::report) enum Marks {
    /// Points with their intervals, joined by a line.
    Measured(Vec<(f64, Estimate)>),
    Line(Vec<(f64, f64)>),
    /// A black line for what the others are set against.
    Reference(Vec<(f64, f64)>),
    /// The same, from the bottom to the top at one place.
    Wall(f64),
    /// Unit squares at these centres, as dark as their share of 1.
    Cells(Vec<((f64, f64), f64)>),
}

#[derive(Debug, Clone)]
pub(in crate::report) struct Series {
    pub name: String,
    pub marks: Marks,
}

impl Series {
    pub fn new(name: impl ToString, marks: Marks) -> Self {
        Self {
            name: name.to_string(),
            marks,
        }
    }

    /// Points that have no interval.
    pub fn exact(name: impl ToString, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let points = points.into_iter().map(|(x, y)| (x, Estimate::exact(y)));
        Self::new(name, Marks::Measured(points.collect()))
    }

    pub(super) fn legend(&self) -> String {
        let mut shown: String = self.name.chars().take(LEGEND_CHARS).collect();
        if shown.len() < self.name.len() {
            shown += "...";
        }
        shown
    }
}

/// Each axis has its label and its kind.
#[derive(Debug, Clone)]
pub(in crate::report) struct Plot {
    pub x: (String, AxisKind),
    pub y: (String, AxisKind),
    pub series: Vec<Series>,
}

impl Plot {
    pub fn new(x: (&str, AxisKind), y: (&str, AxisKind), series: Vec<Series>) -> Self {
        Self {
            x: (x.0.to_owned(), x.1),
            y: (y.0.to_owned(), y.1),
            series,
        }
    }

    fn is_of_errors(&self) -> bool {
        self.y.1 == AxisKind::ErrorRate
    }

    pub(super) fn is_bound(&self, estimate: Estimate) -> bool {
        self.is_of_errors() && estimate.value == 0.0
    }

    /// The places at which `series` has only an upper bound.
    pub(super) fn bounds_of(&self, series: &Series) -> impl Iterator<Item = f64> {
        let points = match &series.marks {
            Marks::Measured(points) => &points[..],
            _ => &[],
        };
        points
            .iter()
            .filter(|&&(_, y)| self.is_bound(y))
            .map(|&(x, _)| x)
    }

    pub(super) fn has_bounds(&self) -> bool {
        self.series
            .iter()
            .any(|series| self.bounds_of(series).next().is_some())
    }

    /// Axes that hold all that was measured. A limit on error rates is followed up to 1, but not down.
    pub(super) fn axes(&self) -> (Axis, Axis) {
        let mut corners = Vec::new();
        for series in &self.series {
            match &series.marks {
                // A bound needs room for its arrow.
                Marks::Measured(points) => {
                    corners.extend(points.iter().flat_map(|&(x, y)| match self.y.1 {
                        _ if self.is_bound(y) => [(x, y.high / 2.0), (x, y.high)],
                        // An interval that reaches almost to zero runs off the bottom instead of squeezing the rest.
                        AxisKind::ErrorRate => [(x, y.low.max(y.value / 30.0)), (x, y.high)],
                        _ => [(x, y.low), (x, y.high)],
                    }))
                }
                Marks::Reference(_) if self.is_of_errors() => corners.push((f64::NAN, 1.0)),
                Marks::Line(points) | Marks::Reference(points) => corners.extend(points),
                Marks::Wall(x) => corners.push((*x, f64::NAN)),
                Marks::Cells(cells) => {
                    corners.extend(
                        cells
                            .iter()
                            .flat_map(|&((x, y), _)| [(x, y - 1.0), (x, y + 1.0)]),
                    );
                }
            }
        }
        let (mut xs, ys): (Vec<f64>, Vec<f64>) = corners.into_iter().unzip();
        let mut y = Axis::spanning(&self.y.0, &ys, self.is_of_errors());
        if self.is_of_errors() {
            y = y.below(HIGHEST_ERROR_RATE);
        }
        for series in &self.series {
            if let Marks::Reference(points) = &series.marks {
                xs.extend(
                    points
                        .iter()
                        .filter(|point| y.holds(point.1) && point.1 < 0.8)
                        .map(|point| point.0),
                );
            }
        }
        let least = xs.iter().copied().fold(f64::MAX, f64::min);
        let is_wide =
            self.x.1 == AxisKind::Magnitude && least > 0.0 && xs.iter().any(|&x| x >= 5.0 * least);
        (Axis::spanning(&self.x.0, &xs, is_wide), y)
    }
}
