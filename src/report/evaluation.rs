//! The report of a search, a simulation or a comparison.

use serde_json::{Value, json};

use super::answer::Answer;
use super::page::{Block, Page};
use super::subject::{Figure, Publication, Report, merge_notice};
use super::table::when;
use super::{codes, curves, fidelity, search, sweep};
use crate::error::Result;
use crate::experiment::{Evaluation, Results, Sweep};
use crate::formats::Codebook;
use crate::formats::results::VERSION;
use crate::formats::values::{joined, listed};
use crate::measure::{Curves, Measure};

const METHOD: &str = "Intervals are 95%, with the frame, or the whole stream, as the independent unit. The codes of one \
    table met the same channel events, and their ratios have paired intervals. With an outer code, SER and FER are those \
    of the message. Rate is log2 q less the entropy of the inner decoder's first posteriors, per channel bit or DNA letter.";

impl Evaluation {
    fn title(&self) -> String {
        let names = listed(self.books.iter().map(Codebook::name));
        match &self.books[..] {
            [winner, ..] if self.search.is_some() => {
                format!("{}: a {} TVB code", winner.name(), winner.code())
            }
            [_] => format!("Error rates of {names}"),
            _ => format!("A comparison of {names}"),
        }
    }

    fn gains(&self) -> Vec<String> {
        let tuning = self.search.as_ref().and_then(|found| found.tuning.as_ref());
        tuning
            .zip(self.sweeps.first())
            .map(|(tuning, first)| search::gains(tuning, first))
            .unwrap_or_default()
    }

    /// Where the inner code loses on its own, which an outer code may hide.
    fn weakness_alone(&self) -> Option<String> {
        let stages = self.stages();
        let is_coded = |(sweeps, _): &(&[Sweep], Curves)| sweeps[0].stage().has_outer();
        let (_, alone) = stages
            .first()
            .filter(|first| !is_coded(first) && stages.iter().any(is_coded))?;
        Some(format!(
            "Without the outer code, {}.",
            curves::weakness(alone)?
        ))
    }

    /// The page and its files, under `title` and with `answer` at the top.
    pub(super) fn published(&self, title: &str, answer: Answer) -> Result<Publication> {
        let decisive = self.decisive().map(|(_, curves)| curves);
        let plot = decisive
            .as_ref()
            .map(|curves| curves::plot(curves, curves.measure));
        let mut page = Page::new(title, answer, plot.as_ref())?;
        page.notes = decisive.iter().flat_map(curves::notes).collect();
        let mut figures = Vec::from_iter(plot.map(|plot| Figure::new(Figure::VERDICT, plot)));
        for (sweeps, curves) in self.stages() {
            page.add(
                format!("In full: {}", sweep::title(&sweeps[0])),
                stage_blocks(sweeps, &curves)?,
            );
            for measure in Measure::ALL {
                if curves.own().readings[0].get(measure).is_some() {
                    let name = format!("{}-{measure}", sweeps[0].stage());
                    figures.push(Figure::new(name, curves::plot(&curves, measure)));
                }
            }
        }
        if !self.tracking.is_empty() {
            page.add("Fidelity", fidelity::blocks(&self.tracking)?);
            figures.extend(fidelity::figures(&self.tracking));
        }
        page.add("Spectra", vec![Block::Numbers(codes::spectra(&self.books))]);
        for book in &self.books {
            let blocks = vec![
                Block::Text(codes::description(book)),
                Block::Words(codes::words(book.code())),
                Block::Note(codes::letters_sentence(book.code())),
            ];
            page.add(format!("The words of {}", book.name()), blocks);
        }
        if let Some(found) = &self.search {
            let mut blocks = vec![Block::Text(search::verdict(found))];
            blocks.extend(self.gains().into_iter().map(Block::Text));
            blocks.extend([
                Block::plots(&search::plot(found))?,
                Block::Numbers(search::history(found)),
            ]);
            page.add("The search", blocks);
            page.add("Shortlist", vec![Block::Words(search::shortlist(found))]);
        }
        Ok(Publication {
            limit: self
                .limit
                .iter()
                .flat_map(|limit| limit.records())
                .collect(),
            ..Publication::new(
                page,
                figures,
                self.sweeps.iter().flat_map(sweep::records).collect(),
            )
        })
    }
}

impl Report for Evaluation {
    fn answer(&self) -> Answer {
        let measured = self
            .decisive()
            .map(|(sweeps, curves)| curves::answer(&curves, &sweep::title(&sweeps[0])));
        let found = self
            .search
            .as_ref()
            .map(|found| search::answer(found, &self.books[0]));
        match (measured, found) {
            (Some(mut answer), Some(found)) => {
                answer.remarks.extend(self.weakness_alone());
                answer.remarks.push(found.verdict);
                answer
            }
            (Some(answer), None) | (None, Some(answer)) => answer,
            (None, None) => Answer {
                verdict: "No error rates were measured.".to_owned(),
                ..Answer::default()
            },
        }
    }

    fn product(&self, results: &Results) -> Option<String> {
        Some(format!(
            "The code, with other formats in export/ beside it: {}",
            results.best_path()?
        ))
    }

    fn text(&self, results: &Results) -> Vec<String> {
        let mut blocks = Vec::new();
        let first = self.books[0].code();
        let several = self.books.len() > 1;
        if let Some(found) = &self.search {
            blocks.push(format!("{}\n{}", self.title(), search::verdict(found)));
            let table = if found.tuning.is_some() {
                codes::words(first)
            } else {
                search::shortlist(found)
            };
            blocks.push(table.to_string());
            blocks.push(codes::letters_sentence(first));
        }
        if several || self.search.is_none() {
            let lines = self
                .books
                .iter()
                .map(|book| format!("{}: {}", book.name(), codes::description(book)));
            blocks.push(joined(lines, "\n"));
        }
        if several {
            blocks.push(codes::spectra(&self.books).to_string());
        }
        for stage in &self.sweeps {
            let mut lines = vec![
                format!("{} (95% intervals)", sweep::title(stage)),
                joined(sweep::tables(stage), "\n"),
            ];
            lines.extend(sweep::verdicts(stage));
            blocks.push(lines.join("\n"));
        }
        blocks.push(when(
            !self.tracking.is_empty(),
            format!("{}\n{}", fidelity::TITLE, fidelity::table(&self.tracking)),
        ));
        blocks.push(match results.folder().filter(|_| self.search.is_some()) {
            Some(folder) => format!(
                "Wrote best.yaml, report.html, results.csv and export/ to {}",
                folder.display()
            ),
            None => merge_notice(results),
        });
        blocks.push(self.gains().join("\n"));
        blocks
    }

    fn json(&self, results: &Results) -> Value {
        let mut document = match &self.search {
            Some(found) => search::json(
                found,
                results.best_path(),
                codes::letters_json(self.books[0].code()),
            ),
            None => json!({}),
        };
        document["version"] = VERSION.into();
        document["points"] = self
            .sweeps
            .iter()
            .flat_map(sweep::records)
            .map(|record| record.0)
            .collect();
        if self.books.len() > 1 && !self.sweeps.is_empty() {
            let describe = |book: &Codebook| {
                let mut keys = codes::heading(book);
                keys["constituents"] = codes::constituents(book.code());
                keys
            };
            document["codes"] = self.books.iter().map(describe).collect();
            document["crossovers"] = self.sweeps.iter().flat_map(sweep::crossovers).collect();
            document["verdicts"] = self.sweeps.iter().flat_map(sweep::verdicts).collect();
            document["warnings"] = self.warnings().into();
        }
        if !self.tracking.is_empty() {
            document["fidelity"] = self
                .tracking
                .iter()
                .map(|row| fidelity::record(row).0)
                .collect();
        }
        document
    }

    fn warnings(&self) -> Vec<String> {
        let mut distinct = Vec::new();
        for warning in self.sweeps.iter().flat_map(sweep::warnings) {
            if !distinct.contains(&warning) {
                distinct.push(warning);
            }
        }
        distinct
    }

    fn publication(&self) -> Result<Option<Publication>> {
        self.published(&self.title(), self.answer()).map(Some)
    }
}

fn stage_blocks(sweeps: &[Sweep], curves: &Curves) -> Result<Vec<Block>> {
    let second = match curves.measure {
        Measure::Ser if !sweeps[0].stage().has_outer() => Measure::Rate,
        Measure::Ser => Measure::Fer,
        _ => Measure::Ser,
    };
    let mut blocks = Vec::from_iter(curves::against_each(curves).into_iter().map(Block::Text));
    for index in 1..sweeps[0].names.len() {
        blocks.extend(
            sweep::crossings(&sweeps[0], index)
                .into_iter()
                .map(Block::Text),
        );
    }
    blocks.push(Block::plots(
        &[curves.measure, second].map(|measure| curves::plot(curves, measure)),
    )?);
    for sweep in sweeps.iter().filter(|sweep| !sweep.points.is_empty()) {
        if sweeps.len() > 1 {
            blocks.push(Block::Heading(format!(
                "{}. {}",
                listed(&sweep.names),
                sweep::title(sweep)
            )));
        }
        blocks.extend(sweep::tables(sweep).into_iter().map(Block::Numbers));
    }
    blocks.push(Block::Note(METHOD.to_owned()));
    Ok(blocks)
}
