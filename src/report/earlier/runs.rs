//! Finding the results of earlier runs, and putting their curves on common axes.

use std::fs;
use std::path::{Path, PathBuf};

use crate::channel::Coordinates;
use crate::error::{Error, Result};
use crate::experiment::CSV;
use crate::formats::Noted;
use crate::formats::results::{self, SavedResults, SavedSweep};
use crate::formats::text::display_name;
use crate::formats::values::listed;
use crate::key::Key;
use crate::measure::{Anchor, Curve, Curves, LimitCurve, Parameter, Stage};
use crate::report::places::limit_beside;

/// The results of one run.
#[derive(Debug)]
pub(super) struct EarlierRun {
    pub file: PathBuf,
    /// What tells it from the others: its folder, or its file.
    pub name: String,
    pub results: SavedResults,
    /// The limit that was drawn beside its curves.
    drawn_limit: Vec<Anchor>,
}

/// The results at `path`: a CSV, the folder of a run, or a folder of such folders.
pub(super) fn load(path: &Path) -> Result<Noted<Vec<EarlierRun>>> {
    let mut found = Noted::plain(Vec::new());
    for (file, place) in files_at(path)? {
        let Noted {
            value: results,
            notes,
        } = results::load(&file)?;
        found.notes.extend(notes);
        let limit = limit_beside(&file);
        let drawn_limit = if limit.is_file() {
            results::load(&limit)?.value.limits
        } else {
            Vec::new()
        };
        found.value.push(EarlierRun {
            file,
            name: display_name(&place),
            results,
            drawn_limit,
        });
    }
    Ok(found)
}

/// Each CSV, with the path that names its run.
fn files_at(path: &Path) -> Result<Vec<(PathBuf, PathBuf)>> {
    if !path.is_dir() {
        return Ok(vec![(path.to_owned(), path.to_owned())]);
    }
    let mut folders = vec![path.to_owned()];
    if !path.join(CSV).is_file() {
        folders = fs::read_dir(path)
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.path())
            .collect();
        folders.retain(|folder| folder.join(CSV).is_file());
        folders.sort();
    }
    if folders.is_empty() {
        let fix = format!(
            "give the {} folder of a run that has ended and measured error rates or limits",
            Key("out")
        );
        return Err(
            Error::input(format!("this folder holds no {CSV}"), fix).in_file(display_name(path))
        );
    }
    Ok(folders
        .into_iter()
        .map(|folder| (folder.join(CSV), folder))
        .collect())
}

/// The curves of one or more runs on one pair of axes.
#[derive(Debug)]
pub(super) struct Panel {
    pub title: String,
    pub curves: Curves,
    pub warnings: Vec<String>,
}

/// First the stage that each run's verdict was on, together, as far as they vary the same thing. Then all the rest.
pub(super) fn panels(runs: &[EarlierRun]) -> Vec<Panel> {
    let mut together: Vec<(&EarlierRun, &SavedSweep)> = Vec::new();
    let mut apart = Vec::new();
    for run in runs {
        let sweeps = &run.results.sweeps;
        let decisive = Stage::decisive(sweeps.iter().map(|sweep| sweep.stage));
        for sweep in sweeps {
            let fits = together
                .first()
                .is_none_or(|(_, first)| share_an_axis(first, sweep));
            if Some(sweep.stage) == decisive && fits {
                together.push((run, sweep));
            } else {
                apart.push(vec![(run, sweep)]);
            }
        }
    }
    [together]
        .into_iter()
        .chain(apart)
        .filter_map(|parts| panel(&parts, runs))
        .collect()
}

fn channels_of(sweep: &SavedSweep) -> Vec<Coordinates> {
    sweep.curves.iter().flat_map(Curve::channels).collect()
}

fn share_an_axis(a: &SavedSweep, b: &SavedSweep) -> bool {
    let [a, b] = [a, b].map(channels_of);
    let common = Parameter::varied_among(&[&a[..], &b].concat());
    [a, b].iter().all(|own| {
        own.iter().all(|channel| *channel == own[0]) || Parameter::varied_among(own) == common
    })
}

/// Whether channels of both lists lie on one line: nothing varies among them that does not in `own`.
fn are_alike(own: &[Coordinates], other: &[Coordinates], parameter: Parameter) -> bool {
    let all = [own, other].concat();
    let companions = parameter.companions(&all);
    let is_like_first = |channel: &Coordinates| {
        let first = &all[0];
        let scaled = |of: &Coordinates, companion: Parameter, by: &Coordinates| {
            companion.at(of) * parameter.at(by)
        };
        let in_proportion = |&companion: &Parameter| {
            (scaled(channel, companion, first) / scaled(first, companion, channel) - 1.0).abs()
                < 0.02
        };
        (&channel.model, channel.loss, channel.replayed)
            == (&first.model, first.loss, first.replayed)
            && companions.iter().all(in_proportion)
    };
    all.iter().all(is_like_first) || other.iter().all(|channel| own.contains(channel))
}

fn panel(parts: &[(&EarlierRun, &SavedSweep)], runs: &[EarlierRun]) -> Option<Panel> {
    let &(first_run, first) = parts.first()?;
    let all = || parts.iter().flat_map(|(_, sweep)| &sweep.curves);
    let mut systems = Vec::new();
    for (index, (run, sweep)) in parts.iter().enumerate() {
        for mut curve in sweep.curves.iter().cloned() {
            if all().filter(|other| other.name == curve.name).count() > 1 {
                curve.name = format!("{} in {}", curve.name, run.name);
            }
            // Ratios are paired with the first code of their own run.
            for reading in curve.readings.iter_mut().filter(|_| index > 0) {
                reading.paired = None;
            }
            systems.push(curve);
        }
    }
    let mut curves = Curves::new(first.measure, systems)?;
    let own = channels_of(first);
    let fits = |anchors: &&Vec<Anchor>| {
        let channels = Vec::from_iter(anchors.iter().map(|anchor| anchor.channel.clone()));
        let is_of_alphabet = anchors
            .first()
            .is_some_and(|anchor| anchor.alphabet == curves.own().load.alphabet);
        is_of_alphabet && are_alike(&own, &channels, curves.parameter)
    };
    let mut limits = runs
        .iter()
        .map(|run| &run.results.limits)
        .chain([&first_run.drawn_limit])
        .filter(fits);
    let says_something = |anchors: &&Vec<Anchor>| {
        first.measure.is_rate()
            || LimitCurve::new(anchors, curves.parameter, curves.own().load)
                .noise_at(0.5)
                .is_some()
    };
    curves.limit = limits.find(says_something).cloned().unwrap_or_default();

    let mut warnings = Vec::new();
    for (run, sweep) in &parts[1..] {
        if !are_alike(&own, &channels_of(sweep), curves.parameter) {
            warnings.push(format!(
                "The channels of {} and {} differ in more than {}.",
                first_run.name, run.name, curves.parameter
            ));
        }
        if sweep.stage != first.stage {
            warnings.push(format!(
                "{} is of the stage {}, and {} of {}.",
                first_run.name, first.stage, run.name, sweep.stage
            ));
        }
    }
    let names = listed(parts.iter().map(|(run, _)| &run.name));
    Some(Panel {
        title: format!("{names}, stage {}", first.stage),
        curves,
        warnings,
    })
}
