//! The report of a fitted channel.

use std::path::Path;

use serde_json::json;

use super::answer::Answer;
use super::page::{Block, Page};
use super::plot::{AxisKind, Plot, Series};
use super::records::Record;
use super::table::{Table, paragraphs};
use crate::channel::{EventCounts, LetterEvent, MemoryChannel};
use crate::error::Result;
use crate::experiment::ChannelFit;
use crate::formats::destination::check_apart;
use crate::formats::keyed::to_json;
use crate::formats::results::VERSION;
use crate::formats::save::save;
use crate::formats::values::short;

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

/// Writes the channel of a fit to `path`, unless that is one of the `inputs` that it was fitted to.
pub fn save_fit(fit: &ChannelFit, inputs: [&Path; 2], path: &Path) -> Result<()> {
    check_apart(inputs, path)?;
    save(path, fit.to_yaml()?)
}

/// A page with the plots of a fit, which `command` made.
pub fn fit_page(fit: &ChannelFit, command: &str) -> Result<String> {
    let profile = &fit.fitted.profile;
    let parts = profile.by_part.len() as f64;
    let by_run = errors_plot("Length of the run of one letter", &profile.by_run, |run| {
        run + 1.0
    });
    let by_part = errors_plot("Place in the strand (%)", &profile.by_part, |part| {
        100.0 * (part + 0.5) / parts
    });
    let verdict = fit.verdict();
    let mut sentences = verdict.lines().map(str::to_owned);
    let answer = Answer {
        verdict: sentences.next().unwrap_or_default(),
        remarks: sentences.collect(),
        setting: "What was read".to_owned(),
        table: fit.census_table(),
    };
    let mut page = Page::new(
        format!("The channel {}", fit.name),
        answer,
        Some(&fit.scores_plot()),
    )?;
    page.notes.push("Fewer bits mean that the model predicts the reads better. A context of 0 is the textbook channel.".to_owned());
    let note =
        "Errors are those to be expected over all alignments of the reads that were fitted to.";
    let errors = vec![
        Block::plots(&[by_run, by_part])?,
        Block::Numbers(fit.bursts_table()),
        Block::Numbers(fit.letters_table()),
        Block::Note(note.to_owned()),
    ];
    page.add("Errors by run, place, event before and letter", errors);
    page.html(command)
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

    fn scores_plot(&self) -> Plot {
        let scores = (0..).map(f64::from).zip(self.fitted.scores.iter().copied());
        let series = vec![Series::exact("held-out reads", scores)];
        Plot::new(
            ("Context (letters)", AxisKind::Linear),
            ("Bits a letter", AxisKind::Linear),
            series,
        )
    }
}

fn share(events: [f64; 4], event: usize) -> f64 {
    events[event] / events.iter().sum::<f64>()
}

/// The probability of each error, for each of `classes` at the `place` of its number.
fn errors_plot(x_label: &str, classes: &[EventCounts], place: impl Fn(f64) -> f64) -> Plot {
    let curve = |(event, name): (LetterEvent, &'static str)| {
        let mut points = Vec::new();
        for (number, counts) in (0..).zip(classes) {
            if counts.totals().iter().sum::<f64>() >= FEWEST_LETTERS {
                let probability = share(counts.totals(), event as usize);
                points.push((place(f64::from(number)), probability));
            }
        }
        Series::exact(name, points)
    };
    Plot::new(
        (x_label, AxisKind::Linear),
        ("Probability", AxisKind::Linear),
        ERRORS.map(curve).into(),
    )
}
