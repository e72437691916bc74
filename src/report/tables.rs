//! The tables that commands print and pages show.

use rayon::prelude::*;

use super::numbers::{bursts, measured, ratio, short};
use super::{Contender, SearchSummary, Subject, Sweep, Table};
use crate::code::TvbCode;
use crate::codec::{Framing, System};
use crate::distance::Spectra;
use crate::inner::DecoderKind;
use crate::measure::Measure;

/// One row for each point and system.
pub(crate) fn sweep(sweep: &Sweep) -> Table {
    let (against, verdict) = match sweep.subject {
        Subject::Others => (format!("{} / first", sweep.measure), "verdict"),
        Subject::First => (format!("first's {} / this", sweep.measure), "first is"),
    };
    let mut table = Table::new([
        "channel",
        "code",
        "frames",
        "SER",
        "FER",
        "undetected",
        "rate",
        "achievable",
        "joint rate",
        &against,
        verdict,
    ]);
    for (channel, comparison) in &sweep.points {
        for (index, counts) in comparison.counts().iter().enumerate() {
            table.push([
                when(index == 0, channel.to_string()),
                when(sweep.names.len() > 1, sweep.names[index].clone()),
                counts.frames().to_string(),
                measured(counts.ser(), Measure::Ser),
                measured(counts.fer(), Measure::Fer),
                when(
                    sweep.systems[index].outer().is_some(),
                    counts.undetected_errors().to_string(),
                ),
                if sweep.measure == Measure::Rate || sweep.names.len() == 1 {
                    measured(counts.rate(), Measure::Rate)
                } else {
                    format!("{:.4}", counts.rate().value)
                },
                when(
                    may_overstate_rate(&sweep.systems[index]),
                    format!("{:.4}", counts.achievable_rate().value),
                ),
                when(
                    sweep.systems[index].has_joint_rate(),
                    measured(counts.measure(Measure::JointRate), Measure::JointRate),
                ),
                when(
                    index > 0,
                    sweep
                        .ratio(comparison, index)
                        .map(ratio)
                        .unwrap_or_default(),
                ),
                when(index > 0, sweep.verdict(comparison, index).to_string()),
            ]);
        }
    }
    table.without_empty_columns()
}

/// Whether the posteriors can be surer than they should be: the bit-level decoder's, or those of a
/// stream that can slip by a period.
fn may_overstate_rate(system: &System) -> bool {
    let can_slip = system.framing() != Framing::Known && system.code().short_period().is_some();
    can_slip || system.decoder() == DecoderKind::BitLevel
}

/// What the receiver had to do at each point, if there is a stream or more than one pass.
pub(crate) fn effort(sweep: &Sweep) -> Option<Table> {
    let stream = sweep.systems[0].framing() != Framing::Known;
    let passes = sweep.systems.iter().any(|system| system.passes() > 1);
    let mut table = Table::new([
        "channel",
        "code",
        "mean passes",
        "mean look-ahead",
        "resynchronisations",
        "error bursts",
    ]);
    for (channel, comparison) in &sweep.points {
        for (index, counts) in comparison.counts().iter().enumerate() {
            table.push([
                when(index == 0, channel.to_string()),
                when(sweep.names.len() > 1, sweep.names[index].clone()),
                when(passes, short(counts.mean_passes())),
                when(stream, short(counts.mean_lookahead())),
                when(stream, counts.resynchronisations().to_string()),
                when(stream, bursts(counts.bursts())),
            ]);
        }
    }
    (stream || passes).then(|| table.without_empty_columns())
}

fn when(shown: bool, text: String) -> String {
    if shown { text } else { String::new() }
}

/// Both spectra of each constituent. Neighbours with equal spectra share a row.
pub(crate) fn spectra(contenders: &[Contender]) -> Table {
    let mut table = Table::new([
        "code",
        "constituent",
        "min distance",
        "pairs at distance 1..n",
        "paths at distance 1..n",
    ]);
    for Contender { name, code, .. } in contenders {
        let all: Vec<_> = code
            .constituents()
            .par_iter()
            .map(Spectra::of)
            .enumerate()
            .collect();
        for run in all.chunk_by(|a, b| a.1 == b.1) {
            let (first, Spectra { pairs, paths }) = &run[0];
            let (last, _) = &run[run.len() - 1];
            table.push([
                if *first == 0 && contenders.len() > 1 {
                    name.clone()
                } else {
                    String::new()
                },
                if first == last {
                    format!("C{first}")
                } else {
                    format!("C{first}-C{last}")
                },
                pairs.min_distance().to_string(),
                pairs.to_string(),
                paths.to_string(),
            ]);
        }
    }
    table.without_empty_columns()
}

/// The words, one column for each constituent.
pub(crate) fn words(code: &TvbCode) -> Table {
    let mut table = Table::new(
        std::iter::once("symbol".to_owned())
            .chain((0..code.order()).map(|index| format!("C{index}"))),
    );
    for symbol in 0..code.q() {
        let words = code
            .constituents()
            .iter()
            .map(|constituent| constituent.words()[symbol].to_string());
        table.push(std::iter::once(symbol.to_string()).chain(words));
    }
    table
}

/// The best constituents of a search, with their words if those fit on a line.
pub(crate) fn shortlist(search: &SearchSummary) -> Table {
    let mut table = Table::new([
        "rank",
        &format!("{} at distance 1..n", search.kind),
        "words",
    ]);
    for (rank, candidate) in (1..).zip(&search.outcome.shortlist) {
        let words: Vec<String> = candidate
            .constituent
            .words()
            .iter()
            .map(ToString::to_string)
            .collect();
        let words = Some(words.join(" "))
            .filter(|line| line.len() <= 110)
            .unwrap_or_default();
        table.push([rank.to_string(), candidate.spectrum.to_string(), words]);
    }
    table.without_empty_columns()
}

/// Each improvement of a search's best spectrum.
pub(crate) fn history(search: &SearchSummary) -> Table {
    let mut table = Table::new(["seconds", &format!("best {} spectrum", search.kind)]);
    search
        .history
        .iter()
        .for_each(|step| table.push([short(step.seconds), step.spectrum.to_string()]));
    table
}
