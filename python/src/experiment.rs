//! Experiments and fits.

use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use tvbforge::experiment::{ChannelFit, Experiment, Observer, Options, Results, Runner};
use tvbforge::{formats, report};

use crate::codebook::Codebook;
use crate::work::{Fallible, Keys, attend, options_of, refuse};

/// What a run has found, in every form.
#[pyclass(frozen, module = "tvbforge._core")]
pub struct Outcome {
    #[pyo3(get)]
    json: String,
    #[pyo3(get)]
    summary: String,
    #[pyo3(get)]
    details: String,
    #[pyo3(get)]
    page: Option<String>,
    #[pyo3(get)]
    folder: Option<PathBuf>,
    best: Option<formats::Codebook>,
}

#[pymethods]
impl Outcome {
    #[getter]
    fn best(&self) -> Option<Codebook> {
        self.best.clone().map(Codebook)
    }
}

fn experiments(
    command: &str,
    file: Option<&Path>,
    books: &[formats::Codebook],
    options: &Options,
) -> Fallible<Vec<Experiment>> {
    let experiment = match (command, file) {
        ("search", Some(file)) => return Ok(Experiment::from_file(file, options)?),
        ("design", Some(file)) => Experiment::design_from_file(file, options),
        ("search", None) => Experiment::search(options),
        ("design", None) => Experiment::design(options),
        ("simulate", None) => Experiment::simulate(books, options),
        ("threshold", None) => Experiment::threshold(books, options),
        ("largest", None) => Experiment::largest(options),
        ("limit", None) => Experiment::limit(options),
        _ => {
            return refuse(
                "there is no such experiment",
                "call one of the package's functions",
            );
        }
    };
    Ok(vec![experiment?])
}

/// Does the experiment that `command` names, and writes its files.
#[pyfunction]
pub fn run(
    py: Python<'_>,
    command: &str,
    file: Option<PathBuf>,
    books: Vec<PyRef<'_, Codebook>>,
    keys: Keys,
    progress: Option<Py<PyAny>>,
) -> Fallible<Outcome> {
    let books = Vec::from_iter(books.iter().map(|book| book.0.clone()));
    attend(py, progress.as_ref(), |watch| {
        let runner = Runner::new(watch);
        let experiments = experiments(command, file.as_deref(), &books, &options_of(&keys)?)?;
        for experiment in &experiments {
            runner.check(experiment)?;
            report::check(experiment)?;
        }
        let mut runs: Vec<Results> = Vec::new();
        for experiment in experiments {
            let results = runner.run(experiment)?;
            report::save(&results)?;
            report::warnings(&results)
                .iter()
                .for_each(|warning| watch.note(warning));
            runs.push(results);
        }
        let first = runs.first();
        Ok(Outcome {
            json: report::json(&runs)?,
            summary: report::summary(&runs),
            details: report::text(&runs),
            page: first.map(report::html).transpose()?.flatten(),
            folder: first.and_then(Results::folder).map(Path::to_owned),
            best: first.and_then(Results::best).cloned(),
        })
    })
}

/// Fits a channel, and writes it to `output`. `call` is what its page names as its source.
#[pyfunction]
pub fn fit(
    py: Python<'_>,
    inputs: (PathBuf, PathBuf),
    output: PathBuf,
    name: &str,
    context: Option<usize>,
    call: &str,
) -> Fallible<Outcome> {
    attend(py, None, |_| {
        let (references, reads) = &inputs;
        let fit = ChannelFit::new(references, reads, name, context)?;
        report::save_fit(&fit, [references, reads], &output)?;
        Ok(Outcome {
            json: report::fit_json(&fit)?,
            summary: report::fit_text(&fit),
            details: report::fit_text(&fit),
            page: Some(report::fit_page(&fit, call)?),
            folder: None,
            best: None,
        })
    })
}
