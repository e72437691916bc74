//! Curves with intervals.

use plotters::prelude::*;

use super::axis::Axis;
use super::canvas::{COLOURS, Canvas, Drawn, render};
use crate::error::Result;
use crate::measure::Estimate;

/// The label of an axis that is logarithmic already.
pub(super) const DECIBELS: &str = "Eb/N0 (dB)";

/// Circle, square, diamond and triangle, so that curves also differ in black and white.
const SHAPES: [&[(i32, i32)]; 4] = [
    &[
        (4, 0),
        (3, 3),
        (0, 4),
        (-3, 3),
        (-4, 0),
        (-3, -3),
        (0, -4),
        (3, -3),
    ],
    &[(-4, -4), (4, -4), (4, 4), (-4, 4)],
    &[(0, -5), (5, 0), (0, 5), (-5, 0)],
    &[(0, -5), (5, 4), (-5, 4)],
];
const BOUND: [(i32, i32); 4] = [(-5, 0), (5, 0), (0, 9), (-5, 0)];

pub(super) struct Curve<'a> {
    pub name: &'a str,
    pub points: Vec<(f64, Estimate)>,
}

pub(super) struct Plot<'a> {
    pub x_label: &'a str,
    pub y_label: &'a str,
    /// If so, a zero is drawn as its upper bound.
    pub logarithmic: bool,
    pub curves: Vec<Curve<'a>>,
}

impl Plot<'_> {
    /// Values of x that are far apart get a logarithmic axis.
    pub fn svg(&self) -> Result<String> {
        let xs = || self.points().map(|&(x, _)| x);
        let least = xs().fold(f64::MAX, f64::min);
        self.with_x_axis(self.x_label != DECIBELS && least > 0.0 && xs().any(|x| x >= 5.0 * least))
    }

    /// With a linear axis for x, whatever its values.
    pub fn linear_svg(&self) -> Result<String> {
        self.with_x_axis(false)
    }

    fn with_x_axis(&self, wide: bool) -> Result<String> {
        let bounds = self.points().any(|(_, y)| self.is_bound(y));
        render(self.curves.len() + usize::from(bounds), &|canvas| {
            self.draw(canvas, bounds, wide)
        })
    }

    fn points(&self) -> impl Iterator<Item = &(f64, Estimate)> {
        self.curves.iter().flat_map(|curve| &curve.points)
    }

    fn is_bound(&self, estimate: &Estimate) -> bool {
        self.logarithmic && estimate.value == 0.0
    }

    fn draw(&self, canvas: &Canvas, bounds: bool, wide: bool) -> Drawn {
        let xs: Vec<f64> = self.points().map(|&(x, _)| x).collect();
        // An interval that reaches almost to zero runs off the bottom instead of squeezing the rest.
        let ys: Vec<f64> = self
            .points()
            .flat_map(|(_, y)| [y.low.max(y.value / 30.0), y.high])
            .collect();
        let mut chart = canvas.chart(
            Axis::spanning(self.x_label, &xs, wide),
            Axis::spanning(self.y_label, &ys, self.logarithmic),
        )?;
        for (index, curve) in self.curves.iter().enumerate() {
            let colour = COLOURS[index % COLOURS.len()];
            let marker = || Polygon::new(SHAPES[index % SHAPES.len()], colour);
            let (bounded, measured): (Vec<_>, Vec<_>) = curve
                .points
                .iter()
                .copied()
                .partition(|(_, y)| self.is_bound(y));
            let values: Vec<_> = measured.iter().map(|&(x, y)| (x, y.value)).collect();
            let intervals: Vec<_> = measured
                .iter()
                .map(|&(x, y)| [(x, y.low), (x, y.high)])
                .collect();
            let ends = intervals.iter().filter(|[low, high]| low < high).flatten();
            chart.draw_series(LineSeries::new(values.clone(), colour.stroke_width(2)))?;
            chart.draw_series(
                intervals
                    .iter()
                    .map(|&interval| PathElement::new(interval, colour)),
            )?;
            chart.draw_series(
                ends.map(|&end| {
                    EmptyElement::at(end) + PathElement::new([(-4, 0), (4, 0)], colour)
                }),
            )?;
            chart.draw_series(
                values
                    .iter()
                    .map(|&value| EmptyElement::at(value) + marker()),
            )?;
            chart.draw_series(
                bounded
                    .iter()
                    .map(|&(x, y)| EmptyElement::at((x, y.high)) + PathElement::new(BOUND, colour)),
            )?;
            canvas.key(index, colour.stroke_width(2), curve.name)?;
            canvas
                .legend
                .draw(&(EmptyElement::at(Canvas::place(index)) + marker()))?;
        }
        if bounds {
            let (x, y) = Canvas::place(self.curves.len());
            canvas.key(
                self.curves.len(),
                TRANSPARENT.into(),
                "no errors seen: upper bound",
            )?;
            canvas
                .legend
                .draw(&(EmptyElement::at((x, y - 4)) + PathElement::new(BOUND, BLACK)))?;
        }
        Ok(())
    }
}
