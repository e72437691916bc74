//! A plot as an SVG picture, with its legend below it.

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;

use super::axis::Axis;
use super::model::{BOUND, Marks, Plot};
use super::palette::{COLOURS, Dashes, Look, Marker, opacity};
use crate::error::{Result, unwritable};
use crate::measure::Estimate;

const WIDTH: u32 = 520;
const HEIGHT: u32 = 380;
const LEGEND_LINE: u32 = 20;
const FONT: (&str, u32) = ("sans-serif", 18);

/// A bar at the bound, and an arrow down from it.
const ARROW: [(i32, i32); 8] = [
    (-5, 0),
    (5, 0),
    (0, 0),
    (0, 13),
    (-4, 7),
    (0, 13),
    (4, 7),
    (0, 13),
];

/// The pixels between the bounds of different series, which are often equal.
const BOUND_SHIFT: i32 = 4;

type Pixel = (i32, i32);
type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;

fn height(legend_lines: usize) -> u32 {
    HEIGHT + LEGEND_LINE * legend_lines as u32 + 6
}

/// How a picture starts, for each height that its legend can give it.
pub(in crate::report) fn signatures() -> Vec<String> {
    let start = |height| {
        format!(r#"<svg width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" xmlns="#)
    };
    (0..1000).map(height).map(start).collect()
}

pub(in crate::report) fn draw(plot: &Plot) -> Result<String> {
    let mut svg = String::new();
    let lines = plot.series.len() + usize::from(plot.has_bounds());
    let paint = |svg: &mut String| {
        let root = SVGBackend::with_string(svg, (WIDTH, height(lines))).into_drawing_area();
        root.fill(&WHITE)?;
        Canvas::new(&root, plot)?.draw_all()?;
        root.present()
    };
    paint(&mut svg).map_err(|error| unwritable(&error))?;
    Ok(svg)
}

fn colour_of(look: Look) -> RGBColor {
    let [red, green, blue] = COLOURS[look.colour];
    RGBColor(red, green, blue)
}

/// A picture whose axes are drawn.
struct Canvas<'a, 'b> {
    root: &'a DrawingArea<SVGBackend<'b>, Shift>,
    plot: &'a Plot,
    frame: Cartesian2d<Axis, Axis>,
}

impl<'a, 'b> Canvas<'a, 'b> {
    fn new(root: &'a DrawingArea<SVGBackend<'b>, Shift>, plot: &'a Plot) -> Drawn<Self> {
        let (x, y) = plot.axes();
        let (upper, _) = root.split_vertically(HEIGHT);
        let mut chart = ChartBuilder::on(&upper)
            .margin(10)
            .margin_right(24)
            .x_label_area_size(46)
            .y_label_area_size(76)
            .build_cartesian_2d(x.clone(), y.clone())?;
        chart
            .configure_mesh()
            .x_desc(x.label)
            .y_desc(y.label)
            .label_style(FONT)
            .axis_desc_style(("sans-serif", 20))
            .bold_line_style(RGBColor(205, 205, 205))
            .light_line_style(RGBColor(238, 238, 238))
            .draw()?;
        Ok(Self {
            root,
            plot,
            frame: chart.as_coord_spec().clone(),
        })
    }

    fn pixel(&self, point: (f64, f64)) -> Pixel {
        self.frame.translate(&point)
    }

    /// The first series is drawn last, so that nothing hides it, unless it is a ground of cells.
    fn draw_all(&self) -> Drawn {
        let mut order = Vec::from_iter(self.plot.series.iter().enumerate().rev());
        order.sort_by_key(|(_, series)| !matches!(series.marks, Marks::Cells(_)));
        for (index, series) in order {
            let key = self.legend(index, series.legend())?;
            self.draw_marks(&series.marks, index, key)?;
        }
        if self.plot.has_bounds() {
            let (x, y) = self.legend(self.plot.series.len(), BOUND.to_owned())?;
            self.arrow((x, y - 6), BLACK)?;
        }
        Ok(())
    }

    /// Writes a line of the legend, and returns the centre of its sample.
    fn legend(&self, line: usize, text: String) -> Drawn<Pixel> {
        let (x, y) = (40, (HEIGHT + LEGEND_LINE * line as u32 + 8) as i32);
        self.root
            .draw(&Text::new(text, (x + 30, y - 6), FONT.into_font()))?;
        Ok((x, y))
    }

    /// Draws the marks of series `index`, and their sample at `key`.
    fn draw_marks(&self, marks: &Marks, index: usize, key: Pixel) -> Drawn {
        let look = Look::of_series(index);
        let colour = colour_of(look);
        let sample = vec![(key.0 - 22, key.1), (key.0 + 22, key.1)];
        let (x_axis, y_axis) = (self.frame.x_spec(), self.frame.y_spec());
        let visible = |points: &[(f64, f64)]| {
            let inside = points
                .iter()
                .filter(|&&(x, y)| x_axis.holds(x) && y_axis.holds(y));
            Vec::from_iter(inside.map(|&point| self.pixel(point)))
        };
        match marks {
            Marks::Measured(points) => {
                self.measured(points, index)?;
                self.line(sample, colour.stroke_width(2), look.dashes)?;
                self.marker(key, look)
            }
            Marks::Line(points) => {
                self.line(visible(points), colour.stroke_width(2), look.dashes)?;
                self.line(sample, colour.stroke_width(2), look.dashes)
            }
            Marks::Reference(points) => {
                let mut line = visible(points);
                if let [(x, y)] = line[..] {
                    line = vec![(x - 22, y), (x + 22, y)];
                }
                self.line(line, BLACK.stroke_width(2), Dashes::None)?;
                self.line(sample, BLACK.stroke_width(2), Dashes::None)
            }
            Marks::Wall(x) => {
                let ends = [y_axis.range().start, y_axis.range().end].map(|y| self.pixel((*x, y)));
                self.line(ends.into(), BLACK.stroke_width(2), Dashes::None)?;
                self.line(sample, BLACK.stroke_width(2), Dashes::None)
            }
            Marks::Cells(cells) => {
                for &((x, y), share) in cells {
                    let corners = [-0.5, 0.5].map(|shift| self.pixel((x + shift, y - shift)));
                    self.root.draw(&Rectangle::new(
                        corners,
                        colour.mix(opacity(share)).filled(),
                    ))?;
                }
                self.line(
                    sample,
                    colour.mix(opacity(1.0)).stroke_width(8),
                    Dashes::None,
                )
            }
        }
    }

    fn measured(&self, points: &[(f64, Estimate)], index: usize) -> Drawn {
        let look = Look::of_series(index);
        let colour = colour_of(look);
        let (bounds, values): (Vec<_>, Vec<_>) = points
            .iter()
            .copied()
            .partition(|&(_, y)| self.plot.is_bound(y));
        let centres: Vec<Pixel> = values
            .iter()
            .map(|&(x, y)| self.pixel((x, y.value)))
            .collect();
        self.line(centres.clone(), colour.stroke_width(2), look.dashes)?;
        for &(x, y) in values.iter().filter(|(_, y)| y.low < y.high) {
            let [(x, low), (_, high)] = [y.low, y.high].map(|end| self.pixel((x, end)));
            let bar = [
                (x - 4, low),
                (x + 4, low),
                (x, low),
                (x, high),
                (x - 4, high),
                (x + 4, high),
            ];
            self.root.draw(&PathElement::new(bar, colour))?;
        }
        for (x, y) in bounds {
            let earlier = self.plot.series[..index].iter();
            let crowd = earlier
                .filter(|series| self.plot.bounds_of(series).any(|place| place == x))
                .count();
            let (x, y) = self.pixel((x, y.high));
            self.arrow((x + BOUND_SHIFT * crowd as i32, y), colour)?;
        }
        centres
            .into_iter()
            .try_for_each(|centre| self.marker(centre, look))
    }

    fn line(&self, points: Vec<Pixel>, style: ShapeStyle, dashes: Dashes) -> Drawn {
        match dashes {
            _ if points.len() < 2 => Ok(()),
            Dashes::None => self.root.draw(&PathElement::new(points, style)),
            Dashes::Long => self.root.draw(&DashedPathElement::new(points, 9, 5, style)),
            Dashes::Short => self.root.draw(&DashedPathElement::new(points, 3, 4, style)),
        }
    }

    fn arrow(&self, (x, y): Pixel, colour: RGBColor) -> Drawn {
        let path = ARROW.map(|(right, down)| (x + right, y + down));
        self.root
            .draw(&PathElement::new(path, colour.stroke_width(2)))
    }

    fn marker(&self, (x, y): Pixel, look: Look) -> Drawn {
        let colour = colour_of(look);
        let fill = if look.is_hollow { WHITE } else { colour };
        let corners: &[Pixel] = match look.marker {
            Marker::Circle => {
                self.root.draw(&Circle::new((x, y), 4, fill.filled()))?;
                return self
                    .root
                    .draw(&Circle::new((x, y), 4, colour.stroke_width(2)));
            }
            Marker::Square => &[(-4, -4), (4, -4), (4, 4), (-4, 4)],
            Marker::Triangle => &[(0, -5), (4, 3), (-4, 3)],
            Marker::Diamond => &[(0, -5), (5, 0), (0, 5), (-5, 0)],
        };
        let corners: Vec<Pixel> = corners
            .iter()
            .map(|(right, down)| (x + right, y + down))
            .collect();
        let outline = [&corners[..], &corners[..2]].concat();
        self.root.draw(&Polygon::new(corners, fill))?;
        self.root
            .draw(&PathElement::new(outline, colour.stroke_width(2)))
    }
}
