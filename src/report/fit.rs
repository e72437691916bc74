//! The report of a fitted channel.

use serde_json::json;

use super::page::{Figure, MeasurementPage, html};
use super::plot::{Curve, Plot};
use super::records::{Record, VERSION};
use super::table::{Table, paragraphs};
use crate::channel::{EventCounts, LetterEvent, MemoryChannel};
use crate::error::Result;
use crate::experiment::ChannelFit;
use crate::formats::keyed::to_json;
use crate::formats::values::short;
use crate::measure::Estimate;

const ERRORS: [(LetterEvent, &str); 3] = [
    (LetterEvent::Substitution, "substitution"),
    (LetterEvent::Deletion, "deletion"),
    (LetterEvent::Insertion, "insertion"),
];

/// A point of a plot rests on at least so many letters.
const FEWEST_LETTERS: f64 = 500.0;

/// What the command line prints for a fit.
pub fn fit_text(fit: &ChannelFit) -> String {
    paragraphs(vec![fit.verdict(), fit.census_table().to_string()])
}

/// A fit as one JSON document.
pub fn fit_json(fit: &ChannelFit) -> Result<String> {
    let channel = fit.independent();
    let fitted = &fit.fitted;
    let score =
        |(context, bits): (usize, &f64)| json!({ "context": context, "bits_per_letter": bits });
    let record = Record(json!({
        "version": VERSION,
        "name": fit.name,
        "alphabet": fit.alphabet,
        "pi": channel.pi(),
        "pd": channel.pd(),
        "ps": channel.ps(),
        "context": fit.context(),
        "bits_per_letter": fit.bits_per_letter(),
        "independent_bits_per_letter": fit.independent_bits_per_letter(),
        "contexts": Vec::from_iter(fitted.scores.iter().enumerate().map(score)),
    }));
    let used = json!({
        "far_reads": fit.far_reads(),
        "unsampled_reads": fit.unsampled_reads(),
        "fitted_reads": fitted.trained,
        "held_out_reads": fitted.held_out,
    });
    to_json(&record.with(json!(fit.census)).with(used))
}

/// A page with the plots of a fit, which `command` made.
pub fn fit_page(fit: &ChannelFit, command: &str) -> Result<String> {
    let profile = &fit.fitted.profile;
    let parts = profile.by_part.len() as f64;
    let plots = [
        fit.scores_plot()?,
        errors_plot("Length of the run of one letter", &profile.by_run, |run| {
            run + 1.0
        })?,
        errors_plot("Place in the strand (%)", &profile.by_part, |part| {
            100.0 * (part + 0.5) / parts
        })?,
    ];
    let figures = plots.map(|svg| Figure {
        name: String::new(),
        svg,
    });
    html(&MeasurementPage {
        title: format!("The channel {}", fit.name),
        command,
        setting: "The fit",
        verdict: Some(fit.verdict()),
        warnings: Vec::new(),
        tables: vec![fit.bursts_table(), fit.letters_table(), fit.census_table()],
        figures: &figures,
        note: "Errors are those to be expected over all alignments of the reads that were fitted to. \
               A context of 0 is the textbook channel.",
    })
}

impl ChannelFit {
    fn context(&self) -> usize {
        self.model().memory().map_or(0, MemoryChannel::context)
    }

    fn far_reads(&self) -> usize {
        self.fitted.far + self.census.unmatched_reads
    }

    fn unsampled_reads(&self) -> usize {
        self.census.reads - self.far_reads() - self.fitted.trained - self.fitted.held_out
    }

    fn verdict(&self) -> String {
        let textbook = format!("{:.3}", self.independent());
        let bits = self.bits_per_letter();
        match self.context() {
            0 => format!(
                "The textbook channel of {textbook} takes {bits:.4} bit a letter on held-out strands."
            ),
            context => format!(
                "With a context of {context} letter(s) and the event before, held-out reads take {bits:.4} bit a letter.\n\
                 The textbook channel of {textbook} takes {:.4}.",
                self.independent_bits_per_letter()
            ),
        }
    }

    fn census_table(&self) -> Table {
        let census = self.census;
        let mut table = Table::new(&["strands", &census.strands.to_string()]);
        for (what, count) in [
            ("  with no read", census.empty_clusters),
            ("reads", census.reads),
            ("  with an N, taken as unknown", census.reads_with_n),
            ("  far from their reference, left out", self.far_reads()),
            (
                "  left out at random, to save memory",
                self.unsampled_reads(),
            ),
            ("  fitted to", self.fitted.trained),
            ("  held out until the last step", self.fitted.held_out),
        ] {
            table.push(&[&what, &count]);
        }
        table
    }

    fn bursts_table(&self) -> Table {
        let mut table = Table::new(&["after a", ERRORS[0].1, ERRORS[1].1, ERRORS[2].1]);
        let counts = EventCounts::sum(&self.fitted.profile.by_letter);
        for (before, name) in [(LetterEvent::Match, "match")].into_iter().chain(ERRORS) {
            let events = counts.events[before as usize];
            let shares = ERRORS.map(|(event, _)| short(share(events, event as usize)));
            table.push(&[&name, &shares[0], &shares[1], &shares[2]]);
        }
        table
    }

    fn letters_table(&self) -> Table {
        let signs = self.alphabet.signs().iter().map(|&sign| char::from(sign));
        let mut table = Table::new(&["sent", "deleted"]);
        table
            .header
            .extend(signs.clone().map(|sign| format!("read as {sign}")));
        for (sent, (sign, counts)) in signs.zip(&self.fitted.profile.by_letter).enumerate() {
            let [matches, substitutions, deletions, _] = counts.totals();
            let letters = matches + substitutions + deletions;
            let mut read_as = counts.substitutes;
            read_as[sent] = matches;
            let shares = [&[deletions], &read_as[..self.alphabet.size()]].concat();
            let cells = shares.into_iter().map(|count| short(count / letters));
            table
                .rows
                .push([sign.to_string()].into_iter().chain(cells).collect());
        }
        table
    }

    fn scores_plot(&self) -> Result<String> {
        let scores = (0..).zip(&self.fitted.scores);
        let curve = Curve {
            name: "held-out reads",
            points: scores
                .map(|(context, &bits)| (f64::from(context), Estimate::exact(bits)))
                .collect(),
        };
        let plot = Plot {
            x_label: "Context (letters)",
            y_label: "Bits a letter",
            logarithmic: false,
            curves: vec![curve],
        };
        plot.svg()
    }
}

fn share(events: [f64; 4], event: usize) -> f64 {
    events[event] / events.iter().sum::<f64>()
}

/// The probability of each error, for each of `classes` at the `place` of its number.
fn errors_plot(
    x_label: &str,
    classes: &[EventCounts],
    place: impl Fn(f64) -> f64,
) -> Result<String> {
    let curve = |(event, name): (LetterEvent, &'static str)| {
        let mut points = Vec::new();
        for (number, counts) in (0..).zip(classes) {
            if counts.totals().iter().sum::<f64>() >= FEWEST_LETTERS {
                let probability = share(counts.totals(), event as usize);
                points.push((place(f64::from(number)), Estimate::exact(probability)));
            }
        }
        Curve { name, points }
    };
    let plot = Plot {
        x_label,
        y_label: "Probability",
        logarithmic: false,
        curves: ERRORS.map(curve).into(),
    };
    plot.linear_svg()
}
