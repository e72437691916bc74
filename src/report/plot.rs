//! Curves with intervals, as SVG.

use plotters::coord::Shift;
use plotters::prelude::*;

use super::axis::Axis;
use super::{SearchSummary, Sweep};
use crate::code::Alphabet;
use crate::error::{Result, unwritable};
use crate::measure::{Estimate, Measure};

const WIDTH: u32 = 520;
const HEIGHT: u32 = 380;
const LEGEND_LINE: u32 = 20;
const LEGEND_CHARS: usize = 56;
const FONT: (&str, u32) = ("sans-serif", 17);

/// Okabe and Ito's colours, which readers with any colour vision can tell apart.
pub(super) const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    BLACK,
];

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

pub(super) type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;

/// How a plot starts, for each height that its legend can give it.
pub(crate) fn signatures() -> Vec<String> {
    let start = |lines: u32| {
        let height = HEIGHT + LEGEND_LINE * lines + 6;
        format!(r#"<svg width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" xmlns="#)
    };
    (0..1000).map(start).collect()
}

/// A picture with room for one chart and a legend under it.
pub(super) struct Canvas<'a> {
    upper: DrawingArea<SVGBackend<'a>, Shift>,
    legend: DrawingArea<SVGBackend<'a>, Shift>,
}

/// The SVG of what `draw` puts on a canvas whose legend has so many lines.
pub(super) fn render(legend_lines: usize, draw: impl FnOnce(&Canvas) -> Drawn) -> Result<String> {
    let mut svg = String::new();
    let paint = |svg: &mut String| {
        let size = (WIDTH, HEIGHT + LEGEND_LINE * legend_lines as u32 + 6);
        let root = SVGBackend::with_string(svg, size).into_drawing_area();
        root.fill(&WHITE)?;
        let (upper, legend) = root.split_vertically(HEIGHT);
        draw(&Canvas { upper, legend })?;
        root.present()
    };
    paint(&mut svg).map_err(|error| unwritable(&error))?;
    Ok(svg)
}

impl<'a> Canvas<'a> {
    /// An empty chart, given each axis with its label.
    pub fn chart(
        &self,
        x: (Axis, &str),
        y: (Axis, &str),
    ) -> Drawn<ChartContext<'_, SVGBackend<'a>, Cartesian2d<Axis, Axis>>> {
        let mut chart = ChartBuilder::on(&self.upper)
            .margin(10)
            .margin_right(20)
            .x_label_area_size(46)
            .y_label_area_size(68)
            .build_cartesian_2d(x.0, y.0)?;
        let mut mesh = chart.configure_mesh();
        mesh.x_desc(x.1)
            .y_desc(y.1)
            .label_style(FONT)
            .axis_desc_style(("sans-serif", 18));
        mesh.bold_line_style(RGBColor(205, 205, 205))
            .light_line_style(RGBColor(238, 238, 238))
            .draw()?;
        Ok(chart)
    }

    /// Where the sample of a line of the legend is centred.
    fn place(line: usize) -> (i32, i32) {
        (84, (LEGEND_LINE as usize * line + 8) as i32)
    }

    /// A line of the legend.
    pub fn key(&self, line: usize, style: ShapeStyle, text: &str) -> Drawn {
        let ((x, y), mut shown) = (
            Self::place(line),
            text.chars().take(LEGEND_CHARS).collect::<String>(),
        );
        if shown.len() < text.len() {
            shown.push('…');
        }
        self.legend
            .draw(&PathElement::new([(x - 16, y), (x + 16, y)], style))?;
        self.legend
            .draw(&Text::new(shown, (x + 24, y - 6), FONT.into_font()))
    }
}

struct Plot<'a> {
    x_label: &'a str,
    y_label: &'a str,
    logarithmic: bool,
    /// Each curve's name and points. On a logarithmic plot, a zero is drawn as its upper bound.
    curves: Vec<(&'a str, Vec<(f64, Estimate)>)>,
}

/// One measure against the channel parameter, for every system of a sweep.
pub(crate) fn sweep(sweep: &Sweep, measure: Measure) -> Result<String> {
    let points = sweep.sorted();
    let curve = |index: usize| {
        points
            .iter()
            .map(|(x, comparison)| (*x, comparison.counts()[index].measure(measure)))
            .collect()
    };
    let parameter = sweep.parameter().0;
    let letters = sweep
        .systems
        .iter()
        .any(|system| system.code().alphabet() == Alphabet::Dna);
    Plot {
        x_label: if parameter == "p" {
            "p = Pi = Pd"
        } else {
            parameter
        },
        y_label: match measure {
            Measure::Ser => "Symbol error rate",
            Measure::Fer => "Frame error rate",
            Measure::Rate if letters => "Rate (bits per letter)",
            Measure::JointRate if letters => "Joint rate (bits per letter)",
            Measure::Rate => "Rate (bits per channel bit)",
            Measure::JointRate => "Joint rate (bits per channel bit)",
        },
        logarithmic: !measure.is_rate(),
        curves: sweep
            .names
            .iter()
            .enumerate()
            .map(|(index, name)| (name.as_str(), curve(index)))
            .collect(),
    }
    .svg()
}

/// The progress of the tuning, or else the leading entry of the best spectrum against time, if it ever improved.
pub(crate) fn history(search: &SearchSummary) -> Result<Option<String>> {
    if let Some(tuning) = search
        .tuning
        .as_ref()
        .filter(|tuning| tuning.history.len() > 1)
    {
        let points = tuning.history.iter().map(|&(frames, value)| {
            (
                frames,
                Estimate {
                    value,
                    low: value,
                    high: value,
                },
            )
        });
        let curves = vec![(
            "each generation's best, on a small sample",
            points.collect(),
        )];
        return Plot {
            x_label: "Frames decoded",
            y_label: &tuning.purpose(),
            logarithmic: false,
            curves,
        }
        .svg()
        .map(Some);
    }
    let level = search.outcome.shortlist[0].spectrum.min_distance();
    let exact = |count: u64| Estimate {
        value: count as f64,
        low: count as f64,
        high: count as f64,
    };
    let steps = search
        .history
        .iter()
        .filter(|step| step.spectrum.min_distance() == level);
    let points: Vec<_> = steps
        .map(|step| (step.seconds, exact(step.spectrum.counts()[level - 1])))
        .collect();
    if points.len() < 2 {
        return Ok(None);
    }
    let y_label = &format!("{} at distance {level}", search.kind);
    Plot {
        x_label: "Seconds",
        y_label,
        logarithmic: false,
        curves: vec![("best so far", points)],
    }
    .svg()
    .map(Some)
}

impl Plot<'_> {
    fn svg(&self) -> Result<String> {
        let bounds = self
            .curves
            .iter()
            .flat_map(|(_, points)| points)
            .any(|(_, y)| self.is_bound(y));
        render(self.curves.len() + usize::from(bounds), |canvas| {
            self.draw(canvas, bounds)
        })
    }

    fn is_bound(&self, estimate: &Estimate) -> bool {
        self.logarithmic && estimate.value == 0.0
    }

    fn draw(&self, canvas: &Canvas, bounds: bool) -> Drawn {
        let all = || self.curves.iter().flat_map(|(_, points)| points);
        let (least, most) = all().fold((f64::MAX, 0.0f64), |(least, most), (x, _)| {
            (least.min(*x), most.max(*x))
        });
        let x_axis = Axis::spanning(all().map(|(x, _)| *x), least > 0.0 && most >= 5.0 * least);
        // An interval that reaches almost to zero runs off the bottom instead of squeezing the rest.
        let y_axis = Axis::spanning(
            all().flat_map(|(_, y)| [y.low.max(y.value / 30.0), y.high]),
            self.logarithmic,
        );
        let mut chart = canvas.chart((x_axis, self.x_label), (y_axis, self.y_label))?;
        for (index, (name, points)) in self.curves.iter().enumerate() {
            let (colour, shape) = (COLOURS[index % COLOURS.len()], SHAPES[index % SHAPES.len()]);
            let (bounded, measured): (Vec<_>, Vec<_>) =
                points.iter().copied().partition(|(_, y)| self.is_bound(y));
            chart.draw_series(LineSeries::new(
                measured.iter().map(|(x, y)| (*x, y.value)),
                colour.stroke_width(2),
            ))?;
            chart.draw_series(
                measured
                    .iter()
                    .map(|(x, y)| PathElement::new([(*x, y.low), (*x, y.high)], colour)),
            )?;
            let ends = measured
                .iter()
                .filter(|(_, y)| y.low < y.high)
                .flat_map(|(x, y)| [(*x, y.low), (*x, y.high)]);
            chart.draw_series(
                ends.map(|end| EmptyElement::at(end) + PathElement::new([(-4, 0), (4, 0)], colour)),
            )?;
            chart.draw_series(
                measured
                    .iter()
                    .map(|(x, y)| EmptyElement::at((*x, y.value)) + Polygon::new(shape, colour)),
            )?;
            chart.draw_series(
                bounded
                    .iter()
                    .map(|(x, y)| EmptyElement::at((*x, y.high)) + PathElement::new(BOUND, colour)),
            )?;
            canvas.key(index, colour.stroke_width(2), name)?;
            canvas
                .legend
                .draw(&(EmptyElement::at(Canvas::place(index)) + Polygon::new(shape, colour)))?;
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
