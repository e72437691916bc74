//! Everything that one command measured.

use std::collections::HashSet;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::numbers::listed;
use super::{Tracking, verdicts};
use crate::channel::Channel;
use crate::code::{Alphabet, TvbCode, Watermark};
use crate::codec::{Framing, Streaming, System};
use crate::distance::{Spectrum, SpectrumKind};
use crate::formats::Preset;
use crate::inner::{BoundaryRule, DecoderKind};
use crate::measure::{Comparison, Estimate, Measure, Verdict};
use crate::search::{Objective, Outcome};

/// A code under the name that tables and plots give it.
#[derive(Debug, Clone)]
pub(crate) struct Contender {
    pub name: String,
    pub provenance: String,
    pub code: TvbCode,
    pub preset: Option<Preset>,
}

impl Contender {
    /// The size, sequence, watermark and origin, in one line.
    pub fn description(&self) -> String {
        let code = &self.code;
        let parts = [
            if code.alphabet() == Alphabet::Dna {
                format!("{code} DNA code of rate {:.4} bits a letter", code.rate())
            } else {
                format!("{code} code of rate {:.4}", code.rate())
            },
            if code.order() > 1 {
                format!("{} sequence", code.sequence())
            } else {
                String::new()
            },
            if *code.watermark() == Watermark::None {
                String::new()
            } else {
                code.watermark().to_string()
            },
            self.provenance.clone(),
        ];
        parts
            .into_iter()
            .filter(|part| !part.is_empty())
            .collect::<Vec<_>>()
            .join("; ")
    }
}

/// Which part of the system a sweep exercises.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Stage {
    Framed,
    Stream,
    Outer,
    OuterStream,
}

impl Stage {
    pub fn of(system: &System) -> Self {
        match (system.outer().is_some(), system.framing() == Framing::Known) {
            (false, true) => Self::Framed,
            (false, false) => Self::Stream,
            (true, true) => Self::Outer,
            (true, false) => Self::OuterStream,
        }
    }
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Framed => "framed",
            Self::Stream => "stream",
            Self::Outer => "outer",
            Self::OuterStream => "outer-stream",
        })
    }
}

/// Whom ratios and verdicts are about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Subject {
    /// Each later system, against the first.
    Others,
    /// The first system, against each of the others: a search's winner.
    First,
}

/// One or more systems, measured over a list of channels.
#[derive(Debug, Clone)]
pub(crate) struct Sweep {
    pub names: Vec<String>,
    pub systems: Vec<System>,
    /// The measure that verdicts go by.
    pub measure: Measure,
    pub subject: Subject,
    pub seed: u64,
    pub points: Vec<(Channel, Comparison)>,
}

impl Sweep {
    pub fn stage(&self) -> Stage {
        Stage::of(&self.systems[0])
    }

    /// The subject's measure over the other's, for the pair of system `index` and the first.
    pub fn ratio(&self, comparison: &Comparison, index: usize) -> Option<Estimate> {
        let inverse = |ratio: Estimate| Estimate {
            value: 1.0 / ratio.value,
            low: 1.0 / ratio.high,
            high: 1.0 / ratio.low,
        };
        comparison.ratio(index, self.measure).map(|ratio| {
            if self.subject == Subject::First {
                inverse(ratio)
            } else {
                ratio
            }
        })
    }

    /// How the subject stands to the other of that pair.
    pub fn verdict(&self, comparison: &Comparison, index: usize) -> Verdict {
        match (self.subject, comparison.verdict(index, self.measure)) {
            (Subject::First, Verdict::Better) => Verdict::Worse,
            (Subject::First, Verdict::Worse) => Verdict::Better,
            (_, verdict) => verdict,
        }
    }

    /// The setting in words.
    pub fn title(&self) -> String {
        let first = &self.systems[0];
        let shared = |describe: &dyn Fn(&System) -> String| {
            let mut texts: Vec<String> = self.systems.iter().map(describe).collect();
            texts.dedup();
            texts.join(" or ")
        };
        let framing = match first.framing() {
            Framing::Known => "known frame boundaries".to_owned(),
            Framing::Stream(Streaming {
                lookahead,
                rule,
                acquire,
                ..
            }) => {
                let rule = if rule == BoundaryRule::Paper {
                    " and the paper's boundary rule"
                } else {
                    ""
                };
                format!(
                    "a stream{} with look-ahead {lookahead}{rule}",
                    if acquire { " of unknown start" } else { "" }
                )
            }
        };
        let bit_level = self
            .names
            .iter()
            .zip(&self.systems)
            .filter(|(_, system)| system.decoder() == DecoderKind::BitLevel);
        let decoder = match &bit_level.map(|(name, _)| name.clone()).collect::<Vec<_>>()[..] {
            [] => String::new(),
            names if names.len() == self.names.len() => ", bit-level decoder".to_owned(),
            names => format!(", bit-level decoder for {}", listed(names)),
        };
        if self.systems.iter().all(|system| system.outer().is_none()) {
            let symbols = shared(&|system| system.symbols().to_string());
            return format!("Inner code alone, {symbols} symbols, {framing}{decoder}");
        }
        let outer = shared(&|system| {
            system
                .outer()
                .map_or("no outer code".to_owned(), ToString::to_string)
        });
        let passes = shared(&|system| match system.passes() {
            1 => "one pass".to_owned(),
            passes => format!("up to {passes} passes"),
        });
        format!("With {outer}, {passes}, {framing}{decoder}")
    }

    /// The name of the channel parameter that the sweep varies, and how to read it off a channel.
    pub fn parameter(&self) -> (&'static str, fn(&Channel) -> f64) {
        let channels = || self.points.iter().map(|(channel, _)| channel);
        let varies = |read: fn(&Channel) -> f64| {
            channels()
                .zip(channels().skip(1))
                .any(|(a, b)| read(a) != read(b))
        };
        if !varies(Channel::pi) && !varies(Channel::pd) && varies(Channel::ps) {
            ("Ps", Channel::ps)
        } else if channels().all(|channel| channel.pi() == channel.pd()) {
            ("p", Channel::pi)
        } else if varies(Channel::pi) {
            ("Pi", Channel::pi)
        } else {
            ("Pd", Channel::pd)
        }
    }

    /// The points, in rising order of the parameter.
    pub fn sorted(&self) -> Vec<(f64, &Comparison)> {
        let (_, read) = self.parameter();
        let mut points: Vec<_> = self
            .points
            .iter()
            .map(|(channel, comparison)| (read(channel), comparison))
            .collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points
    }
}

/// A moment at which a search found a better spectrum.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Improvement {
    pub seconds: f64,
    pub spectrum: Spectrum,
}

/// How a search went.
#[derive(Debug, Clone)]
pub(crate) struct SearchSummary {
    pub outcome: Outcome,
    pub kind: SpectrumKind,
    pub seconds: f64,
    pub history: Vec<Improvement>,
    pub tuning: Option<TuningSummary>,
}

impl SearchSummary {
    /// How many codes share the winner's spectrum, if it is proven optimal. Tuning leaves that spectrum.
    pub fn optima(&self) -> Option<u64> {
        self.outcome.optima.filter(|_| self.tuning.is_none())
    }
}

/// How the tuning went.
#[derive(Debug, Clone)]
pub(crate) struct TuningSummary {
    pub objective: Objective,
    pub frames: u64,
    pub seconds: f64,
    /// The frames so far, and the goal's value for the best code on a small sample.
    pub history: Vec<(f64, f64)>,
}

impl TuningSummary {
    /// Such as "rate at p 0.1".
    pub fn purpose(&self) -> String {
        let channels: Vec<String> = self
            .objective
            .channels()
            .iter()
            .map(|(channel, _)| channel.to_string())
            .collect();
        format!("{} at {}", self.objective.goal(), listed(&channels))
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Study {
    pub title: String,
    /// A command that measures it again.
    pub command: String,
    pub contenders: Vec<Contender>,
    pub search: Option<SearchSummary>,
    pub sweeps: Vec<Sweep>,
    pub tracking: Vec<Tracking>,
}

impl Study {
    /// The title of a study without a search.
    pub fn title_for(contenders: &[Contender]) -> String {
        let names: Vec<String> = contenders
            .iter()
            .map(|contender| contender.name.clone())
            .collect();
        format!(
            "{} {}",
            if names.len() > 1 {
                "A comparison of"
            } else {
                "Error rates of"
            },
            listed(&names)
        )
    }

    /// The warnings of all sweeps, each once.
    pub fn warnings(&self) -> Vec<String> {
        let mut seen = HashSet::new();
        self.sweeps
            .iter()
            .flat_map(verdicts::warnings)
            .filter(|warning| seen.insert(warning.clone()))
            .collect()
    }
}
