//! The report: one page that needs no network and runs no script.

use askama::Template;

use super::{Study, Table, letters, plot, tables, tracking, verdicts};
use crate::error::{Result, unwritable};
use crate::measure::Measure;

/// How a page starts.
pub(crate) const SIGNATURE: &str = "<!DOCTYPE html>\n<!-- A report of tvbforge -->";

/// Tables of more words than this start folded away.
const OPEN_WORDS: usize = 256;

#[derive(Template)]
#[template(path = "report.html")]
struct Page<'a> {
    study: &'a Study,
    version: &'a str,
    search: Option<SearchSection>,
    sweeps: Vec<SweepSection>,
    fidelity: Table,
    /// The title and the plots of each row of that table.
    tracking: Vec<(String, [String; 2])>,
    gains: Vec<String>,
    warnings: Vec<String>,
    spectra: Table,
    codes: Vec<CodeSection<'a>>,
}

struct SearchSection {
    verdict: String,
    plot: Option<String>,
    history: Table,
    shortlist: Table,
}

struct SweepSection {
    title: String,
    verdicts: Vec<String>,
    plots: Vec<String>,
    tables: Vec<Table>,
}

struct CodeSection<'a> {
    name: &'a str,
    description: String,
    words: Table,
    letters: String,
    open: bool,
}

/// The plots of a study, each with a name for its file.
pub(crate) fn plots(study: &Study) -> Result<Vec<(String, String)>> {
    let pairs = study
        .sweeps
        .iter()
        .flat_map(|sweep| Measure::ALL.map(|measure| (sweep, measure)));
    let curves = pairs
        .filter(|&(sweep, measure)| {
            measure != Measure::JointRate || sweep.systems[0].has_joint_rate()
        })
        .map(|(sweep, measure)| {
            Ok((
                format!("{}-{measure}.svg", sweep.stage()).to_lowercase(),
                plot::sweep(sweep, measure)?,
            ))
        });
    let mut plots = curves.collect::<Result<Vec<_>>>()?;
    for (row, tracking) in (1..).zip(&study.tracking) {
        plots.extend(
            [format!("fidelity-{row}.svg"), format!("drift-{row}.svg")]
                .into_iter()
                .zip(tracking.plots()?),
        );
    }
    Ok(plots)
}

/// Whether [`plots`] can give this name.
pub(crate) fn is_plot_name(name: &str) -> bool {
    let Some((subject, detail)) = name
        .strip_suffix(".svg")
        .and_then(|stem| stem.rsplit_once('-'))
    else {
        return false;
    };
    match subject {
        "fidelity" | "drift" => detail.parse::<usize>().is_ok(),
        "framed" | "stream" | "outer" | "outer-stream" => Measure::ALL
            .iter()
            .any(|measure| measure.to_string().to_lowercase() == detail),
        _ => false,
    }
}

pub(crate) fn html(study: &Study) -> Result<String> {
    let search = study.search.as_ref().map(|search| {
        let (verdict, history, shortlist) = (
            verdicts::search(search),
            tables::history(search),
            tables::shortlist(search),
        );
        plot::history(search).map(|plot| SearchSection {
            verdict,
            plot,
            history,
            shortlist,
        })
    });
    let sweeps = study.sweeps.iter().map(|sweep| {
        let second = match sweep.measure {
            Measure::Ser if sweep.systems[0].outer().is_none() => Measure::Rate,
            Measure::Ser => Measure::Fer,
            _ => Measure::Ser,
        };
        let plots = vec![
            plot::sweep(sweep, sweep.measure)?,
            plot::sweep(sweep, second)?,
        ];
        let tables = std::iter::once(tables::sweep(sweep))
            .chain(tables::effort(sweep))
            .collect();
        Ok(SweepSection {
            title: sweep.title(),
            verdicts: verdicts::sweep(sweep),
            plots,
            tables,
        })
    });
    let codes = study.contenders.iter().map(|contender| CodeSection {
        name: &contender.name,
        description: contender.description(),
        words: tables::words(&contender.code),
        letters: letters::sentence(&contender.code),
        open: contender.code.q() * contender.code.order() <= OPEN_WORDS,
    });
    let tracked = study
        .tracking
        .iter()
        .map(|row| Ok((format!("{} at {}", row.name, row.channel), row.plots()?)));
    let page = Page {
        study,
        version: env!("CARGO_PKG_VERSION"),
        search: search.transpose()?,
        sweeps: sweeps.collect::<Result<_>>()?,
        fidelity: tracking::table(&study.tracking),
        tracking: tracked.collect::<Result<_>>()?,
        gains: verdicts::gains(study),
        warnings: study.warnings(),
        spectra: tables::spectra(&study.contenders),
        codes: codes.collect(),
    };
    page.render().map_err(|error| unwritable(&error))
}
