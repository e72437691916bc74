//! A plot as pgfplots source with its data.

use plotters::coord::ranged1d::Ranged;

use super::axis::Axis;
use super::model::{BOUND, Marks, Plot, Series};
use super::palette::{COLOURS, Dashes, Look, Marker, opacity};
use crate::formats::tex::tex_of;
use crate::formats::values::joined;
use crate::measure::{Estimate, significant};

/// How the source starts.
pub(in crate::report) const SIGNATURE: &str = "% A figure of tvbforge.";

const OPENING: &str = r"% Compile it as it is, or \input it in a document that uses pgfplots.
\ifdefined\pgfplotsset\else
  \documentclass{article}
  \usepackage{pgfplots}
  \pgfplotsset{compat=1.16}
  \pagestyle{empty}
  \def\tvbforgeEnd{\end{document}}
  \begin{document}
\fi
\begin{tikzpicture}";

const CLOSING: &str = r"\end{axis}
\end{tikzpicture}
\ifdefined\tvbforgeEnd\expandafter\tvbforgeEnd\fi
";

const ARROW: &str = r"only marks, mark=text, text mark={$\downarrow$}";

pub(in crate::report) fn write(plot: &Plot) -> String {
    let (x, y) = plot.axes();
    let mut lines = vec![SIGNATURE.to_owned(), OPENING.to_owned()];
    for (number, colour) in COLOURS.iter().enumerate().take(plot.series.len()) {
        lines.push(format!(
            r"\definecolor{{series{number}}}{{RGB}}{{{}}}",
            joined(colour, ",")
        ));
    }
    lines.push(
        r"\begin{axis}[width=8.5cm, height=6.5cm, grid=both, scaled ticks=false, font=\small,"
            .to_owned(),
    );
    lines.push("  grid style={black!7}, major grid style={black!20},".to_owned());
    lines.extend([axis_keys("x", &x), axis_keys("y", &y)]);
    lines.push(
        "  legend cell align=left, legend style={at={(0,-0.25)}, anchor=north west, draw=none}]"
            .to_owned(),
    );
    for (index, series) in plot.series.iter().enumerate() {
        lines.extend(series_lines(plot, series, Look::of_series(index), &y));
    }
    if plot.has_bounds() {
        lines.extend(legend(ARROW, BOUND));
    }
    lines.push(CLOSING.to_owned());
    lines.join("\n")
}

fn number(value: f64) -> String {
    match significant(value, 6) {
        value if value != 0.0 && value.abs() < 1e-4 => format!("{value:e}"),
        value => value.to_string(),
    }
}

fn axis_keys(name: &str, axis: &Axis) -> String {
    let label = |tick: f64| match axis.tick_label(tick) {
        (decimal, None) => format!("${decimal}$"),
        (factor, Some(exponent)) if factor.is_empty() => format!("$10^{{{exponent}}}$"),
        (factor, Some(exponent)) => format!(r"${factor}\times10^{{{exponent}}}$"),
    };
    let listed = |ticks: Vec<f64>| joined(ticks.into_iter().map(number), ",");
    let range = axis.range();
    format!(
        "  {name}label={{{}}}, {name}mode={}, {name}min={}, {name}max={},\n  \
         {name}tick={{{}}}, {name}ticklabels={{{}}},\n  minor {name}tick={{{}}},",
        tex_of(&axis.label),
        if axis.logarithmic { "log" } else { "normal" },
        number(range.start),
        number(range.end),
        listed(axis.ticks()),
        joined(axis.ticks().into_iter().map(label), ","),
        listed(axis.minor_ticks()),
    )
}

/// An entry of its own for each series, since one without errors has no plot to stand for it.
fn legend(style: &str, text: &str) -> [String; 2] {
    [
        format!(r"\addlegendimage{{{style}}}"),
        format!(r"\addlegendentry{{\mbox{{{}}}}}", tex_of(text)),
    ]
}

/// A plot of `rows`, unless there is none.
fn table(
    style: &str,
    keys: &str,
    header: &str,
    rows: impl Iterator<Item = Vec<f64>>,
) -> Option<String> {
    let rows = joined(
        rows.map(|row| joined(row.into_iter().map(number), " ")),
        "\n",
    );
    (!rows.is_empty())
        .then(|| format!("\\addplot[{style}, forget plot] table[{keys}] {{\n{header}\n{rows}\n}};"))
}

fn series_lines(plot: &Plot, series: &Series, look: Look, y_axis: &Axis) -> Vec<String> {
    let colour = format!("series{}", look.colour);
    let line = match look.dashes {
        Dashes::None => format!("{colour}, thick"),
        Dashes::Long => format!("{colour}, thick, dashed"),
        Dashes::Short => format!("{colour}, thick, dotted"),
    };
    let path = |style: &str, points: &[(f64, f64)]| {
        let inside = points.iter().filter(|point| y_axis.holds(point.1));
        table(style, "x=x, y=y", "x y", inside.map(|&(x, y)| vec![x, y]))
    };
    let (style, plots) = match &series.marks {
        Marks::Measured(points) => {
            let style = format!("{line}, {}", marker_keys(look));
            let plots = measured(plot, points, &style, &colour);
            (style, plots)
        }
        Marks::Line(points) => (line.clone(), Vec::from_iter(path(&line, points))),
        Marks::Reference(points) => {
            let style = if points.len() == 1 {
                "black, thick, mark=-, mark size=8"
            } else {
                "black, thick"
            };
            (style.to_owned(), Vec::from_iter(path(style, points)))
        }
        Marks::Wall(x) => {
            let ends = [y_axis.range().start, y_axis.range().end].map(|y| vec![*x, y]);
            let wall = table("black, thick", "x=x, y=y", "x y", ends.into_iter());
            ("black, thick".to_owned(), Vec::from_iter(wall))
        }
        Marks::Cells(cells) => {
            let corner = |x: f64, y: f64| format!("(axis cs:{},{})", number(x), number(y));
            let cell = |&((x, y), share): &((f64, f64), f64)| {
                let corners = [-0.5, 0.5].map(|shift| corner(x + shift, y + shift));
                format!(
                    r"\fill[{colour}, opacity={:.2}] {};",
                    opacity(share),
                    corners.join(" rectangle ")
                )
            };
            (
                format!("{colour}!60, line width=4pt"),
                cells.iter().map(cell).collect(),
            )
        }
    };
    [&legend(&style, &series.legend())[..], &plots].concat()
}

fn marker_keys(look: Look) -> String {
    let mark = match look.marker {
        Marker::Circle => "*",
        Marker::Square => "square*",
        Marker::Triangle => "triangle*",
        Marker::Diamond => "diamond*",
    };
    let fill = if look.is_hollow { ", fill=white" } else { "" };
    format!("mark={mark}, mark options={{solid{fill}}}")
}

fn measured(plot: &Plot, points: &[(f64, Estimate)], style: &str, colour: &str) -> Vec<String> {
    let bars = format!(
        "{style},\n  error bars/y dir=both, error bars/y explicit, error bars/error bar style={{solid, thin}}"
    );
    let ends = r"x=x, y=y, y error minus expr=\thisrow{y}-\thisrow{low}, y error plus expr=\thisrow{high}-\thisrow{y}";
    let (bounds, values): (Vec<_>, Vec<_>) =
        points.iter().copied().partition(|&(_, y)| plot.is_bound(y));
    let values = values
        .into_iter()
        .map(|(x, y)| vec![x, y.value, y.low, y.high]);
    let bounds = bounds.into_iter().map(|(x, y)| vec![x, y.high]);
    let plots = [
        table(&bars, ends, "x y low high", values),
        table(
            &format!("{colour}, {ARROW}, text mark style={{top}}"),
            "x=x, y=bound",
            "x bound",
            bounds,
        ),
    ];
    plots.into_iter().flatten().collect()
}
