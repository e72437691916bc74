//! The report of a design.

use serde_json::{Value, json};

use super::answer::Answer;
use super::curves;
use super::numbers::measured;
use super::page::Block;
use super::records::Record;
use super::subject::{Publication, Report};
use super::table::{Table, when};
use crate::error::Result;
use crate::experiment::{Design, Results};
use crate::formats::values::short;
use crate::measure::{Counts, Measure};
use crate::search::Aim;

impl Design {
    /// Those of the winner and then of its rivals, at the channel that was given.
    fn compared(&self) -> &[Counts] {
        let sweeps = self.evaluation.sweeps.iter();
        let mut points = sweeps.flat_map(|sweep| sweep.points());
        let given = points.find(|point| point.readout == self.brief.link.readout);
        given.map_or(&[], |point| point.counts())
    }

    /// The frame error rate at which the normal approximation is taken.
    fn reference_fer(&self) -> f64 {
        match self.brief.aim {
            Aim::Fer(fer) => fer,
            Aim::Rate(_) => 0.01,
        }
    }

    fn finite_rate(&self) -> f64 {
        self.brief
            .limit
            .finite_rate(self.length, self.reference_fer())
    }

    /// What the system is, and how it does at the channel that was given.
    fn performance(&self) -> String {
        let brief = &self.brief;
        let fer = match self.counts.as_ref() {
            Some(counts) => format!("FER {}", measured(counts.fer(), Measure::Fer)),
            None => "FER not measured".to_owned(),
        };
        let strands = brief
            .link
            .strand
            .map(|strand| format!(" as strands of {strand}"));
        let strands = strands.unwrap_or_default();
        format!(
            "At {}: rate {:.4} in {} {}{strands}, {fer}.",
            brief.link.readout,
            self.code_rate,
            self.length,
            brief.alphabet.units()
        )
    }

    fn parts(&self) -> String {
        let inner = self.evaluation.books[0].code();
        format!(
            "The system is a {inner} code under {}, with {} passes.",
            self.outer, self.brief.passes
        )
    }

    fn limit(&self) -> String {
        format!(
            "The channel's information rate is {:.3}; the normal approximation at FER {} is {:.3}.",
            self.brief.limit.rate().value,
            self.reference_fer(),
            self.finite_rate(),
        )
    }

    fn rivals(&self) -> String {
        let Some(sweep) = self
            .evaluation
            .sweeps
            .first()
            .filter(|_| self.compared().len() > 1)
        else {
            return String::new();
        };
        let mut table = Table::new(&["system", "rate", "length", "frames", "FER"]);
        for ((name, system), counts) in sweep
            .names()
            .iter()
            .zip(sweep.systems())
            .zip(self.compared())
        {
            table.push(&[
                name,
                &format!("{:.4}", system.code_rate()),
                &system.frame_length(),
                &counts.frames(),
                &measured(counts.fer(), Measure::Fer),
            ]);
        }
        format!(
            "Beside rebuilds of the published systems of about that rate, decoded alike (95% intervals)\n{table}"
        )
    }

    fn last_race(&self) -> (String, Table) {
        let mut table = Table::new(&["inner code", "outer code", "frames", "FER"]);
        for standing in &self.standings {
            let fer = standing.errors as f64 / standing.frames.max(1) as f64;
            table.push(&[
                &standing.code,
                &standing.outer,
                &standing.frames,
                &short(fer),
            ]);
        }
        (format!("The last race, at {:.3}", self.raced_at), table)
    }
}

impl Report for Design {
    fn answer(&self) -> Answer {
        let mut answer = self.evaluation.answer();
        if self.evaluation.decisive().is_none() {
            answer.verdict = format!(
                "{} is designed, but not measured.",
                self.evaluation.books[0].name()
            );
        }
        answer
            .remarks
            .extend([self.performance(), self.limit(), self.parts()]);
        let framing = if self.brief.stream {
            ", as streams"
        } else {
            ""
        };
        answer.setting = format!(
            "Decoded with up to {} passes{framing} (95% intervals)",
            self.brief.passes
        );
        answer
    }

    fn product(&self, results: &Results) -> Option<String> {
        Some(format!(
            "The system, which stands wherever a codebook does: {}",
            results.best_path()?
        ))
    }

    fn text(&self, results: &Results) -> Vec<String> {
        let files = results
            .best_path()
            .map(|path| format!("Wrote {path}, which brings its outer code"));
        let (title, race) = self.last_race();
        let curves = self
            .evaluation
            .decisive()
            .map(|(_, curves)| curves::all_readings(&curves).to_string());
        vec![
            [
                self.evaluation.answer().verdict,
                self.performance(),
                self.parts(),
                self.limit(),
            ]
            .join("\n"),
            self.rivals(),
            curves.unwrap_or_default(),
            when(!race.rows.is_empty(), format!("{title}\n{race}")),
            files.unwrap_or_default(),
        ]
    }

    fn json(&self, results: &Results) -> Value {
        let mut candidates = Vec::new();
        for standing in &self.standings {
            candidates.push(json!({
                "n": standing.code.n(),
                "q": standing.code.q(),
                "order": standing.code.order(),
                "outer": standing.outer.to_string(),
                "code_rate": standing.code_rate,
                "pi": self.raced_at.mean().pi(),
                "pd": self.raced_at.mean().pd(),
                "ps": self.raced_at.mean().ps(),
                "frames": standing.frames,
                "frame_errors": standing.errors,
            }));
        }
        let counts = self.counts.as_ref();
        Record(self.evaluation.json(results))
            .with(json!({
                "best": results.best_path(),
                "code_rate": self.code_rate,
                "length": self.length,
                "outer": self.outer.to_string(),
                "frames": counts.map(Counts::frames),
                "finite_rate": self.finite_rate(),
                "candidates": candidates,
            }))
            .with_interval("fer", counts.map(Counts::fer))
            .with_interval("information_rate", self.brief.limit.rate())
            .0
    }

    fn warnings(&self) -> Vec<String> {
        match (self.brief.aim, self.counts.as_ref()) {
            (Aim::Fer(target), Some(counts)) if counts.fer().low > target => {
                vec![format!(
                    "warning: the winner misses the frame error rate of {target}"
                )]
            }
            (Aim::Fer(target), Some(counts)) if counts.fer().high > 3.0 * target => {
                vec![format!(
                    "warning: {} frames are too few to confirm a frame error rate of {target}",
                    counts.frames()
                )]
            }
            _ => Vec::new(),
        }
    }

    fn publication(&self) -> Result<Option<Publication>> {
        let name = self.evaluation.books[0].name();
        let title = format!("{name}: a system for {}", self.brief.link.readout);
        let mut publication = self.evaluation.published(&title, self.answer())?;
        let (title, race) = self.last_race();
        if !race.rows.is_empty() {
            publication.page.add(title, vec![Block::Numbers(race)]);
        }
        Ok(Some(publication))
    }
}
