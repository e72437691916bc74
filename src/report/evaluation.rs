//! The report of a search, a simulation or a comparison.

use serde_json::{Value, json};

use super::page::{CodeSection, CodesPage, Figure, SearchSection, Section, html};
use super::records::VERSION;
use super::subject::{Publication, Report, merge_notice};
use super::table::when;
use super::{codes, fidelity, search, sweep};
use crate::error::Result;
use crate::experiment::{Evaluation, Results, Sweep};
use crate::formats::Codebook;
use crate::formats::values::{joined, listed};
use crate::measure::Measure;

/// Tables of more words than this start folded away.
const OPEN_WORDS: usize = 256;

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
}

impl Report for Evaluation {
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

    fn publication(&self, results: &Results) -> Result<Option<Publication>> {
        let mut page = CodesPage {
            title: self.title(),
            command: &results.job.command,
            search: None,
            sweeps: Vec::new(),
            fidelity: fidelity::table(&self.tracking),
            tracking: Vec::new(),
            gains: self.gains(),
            warnings: self.warnings(),
            spectra: codes::spectra(&self.books),
            codes: self.books.iter().map(code_section).collect(),
        };
        if let Some(found) = &self.search {
            page.search = Some(SearchSection {
                verdict: search::verdict(found),
                plot: search::plot(found)?,
                history: search::history(found),
                shortlist: search::shortlist(found),
            });
        }
        let mut figures = Vec::new();
        for stage in &self.sweeps {
            page.sweeps.push(sweep_section(stage)?);
            for measure in Measure::ALL {
                if measure != Measure::JointRate || stage.systems[0].has_joint_rate() {
                    figures.push(Figure {
                        name: format!("{}-{measure}", stage.stage()),
                        svg: sweep::plot(stage, measure)?,
                    });
                }
            }
        }
        for (number, row) in (1..).zip(&self.tracking) {
            let plots = fidelity::plots(&row.fidelity)?;
            for (kind, svg) in ["fidelity", "drift"].into_iter().zip(plots.clone()) {
                figures.push(Figure {
                    name: format!("{kind}-{number}"),
                    svg,
                });
            }
            page.tracking
                .push((format!("{} at {}", row.name, row.channel), plots));
        }
        Ok(Some(Publication {
            html: html(&page)?,
            records: self.sweeps.iter().flat_map(sweep::records).collect(),
            figures,
        }))
    }
}

fn sweep_section(stage: &Sweep) -> Result<Section> {
    let second = match stage.measure {
        Measure::Ser if stage.systems[0].outer().is_none() => Measure::Rate,
        Measure::Ser => Measure::Fer,
        _ => Measure::Ser,
    };
    Ok(Section {
        title: sweep::title(stage),
        verdicts: sweep::verdicts(stage),
        plots: vec![
            sweep::plot(stage, stage.measure)?,
            sweep::plot(stage, second)?,
        ],
        tables: sweep::tables(stage),
    })
}

fn code_section(book: &Codebook) -> CodeSection<'_> {
    let code = book.code();
    CodeSection {
        name: book.name(),
        description: codes::description(book),
        words: codes::words(code),
        letters: codes::letters_sentence(code),
        open: code.q() * code.order() <= OPEN_WORDS,
    }
}
