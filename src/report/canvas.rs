//! An SVG picture with one chart and its legend.

use plotters::coord::Shift;
use plotters::prelude::*;

use super::axis::Axis;
use crate::error::{Result, unwritable};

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

pub(super) type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;

fn height(legend_lines: usize) -> u32 {
    HEIGHT + LEGEND_LINE * legend_lines as u32 + 6
}

/// How a picture starts, for each height that its legend can give it.
pub(super) fn signatures() -> Vec<String> {
    let start = |height| {
        format!(r#"<svg width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" xmlns="#)
    };
    (0..1000).map(height).map(start).collect()
}

pub(super) struct Canvas<'a> {
    upper: DrawingArea<SVGBackend<'a>, Shift>,
    pub legend: DrawingArea<SVGBackend<'a>, Shift>,
}

/// The SVG of what `draw` puts on a canvas whose legend has so many lines.
pub(super) fn render(legend_lines: usize, draw: &dyn Fn(&Canvas) -> Drawn) -> Result<String> {
    let mut svg = String::new();
    let paint = |svg: &mut String| {
        let root = SVGBackend::with_string(svg, (WIDTH, height(legend_lines))).into_drawing_area();
        root.fill(&WHITE)?;
        let (upper, legend) = root.split_vertically(HEIGHT);
        draw(&Canvas { upper, legend })?;
        root.present()
    };
    paint(&mut svg).map_err(|error| unwritable(&error))?;
    Ok(svg)
}

impl<'a> Canvas<'a> {
    /// An empty chart.
    pub fn chart(
        &self,
        x: Axis,
        y: Axis,
    ) -> Drawn<ChartContext<'_, SVGBackend<'a>, Cartesian2d<Axis, Axis>>> {
        let mut chart = ChartBuilder::on(&self.upper)
            .margin(10)
            .margin_right(20)
            .x_label_area_size(46)
            .y_label_area_size(68)
            .build_cartesian_2d(x.clone(), y.clone())?;
        chart
            .configure_mesh()
            .x_desc(x.label)
            .y_desc(y.label)
            .label_style(FONT)
            .axis_desc_style(("sans-serif", 18))
            .bold_line_style(RGBColor(205, 205, 205))
            .light_line_style(RGBColor(238, 238, 238))
            .draw()?;
        Ok(chart)
    }

    /// Where the sample of a line of the legend is centred.
    pub fn place(line: usize) -> (i32, i32) {
        (84, (LEGEND_LINE as usize * line + 8) as i32)
    }

    /// A line of the legend.
    pub fn key(&self, line: usize, style: ShapeStyle, text: &str) -> Drawn {
        let (x, y) = Self::place(line);
        let mut shown: String = text.chars().take(LEGEND_CHARS).collect();
        if shown.len() < text.len() {
            shown.push('…');
        }
        self.legend
            .draw(&PathElement::new([(x - 16, y), (x + 16, y)], style))?;
        self.legend
            .draw(&Text::new(shown, (x + 24, y - 6), FONT.into_font()))
    }
}
