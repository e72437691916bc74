//! Writing the pages of results.

use super::places::{ReportFiles, places};
use super::render::report_of;
use super::subject::Publication;
use crate::error::Result;
use crate::experiment::{Experiment, Results};

/// Refuses an experiment whose pages would replace files that tvbforge did not write. [`save`]
/// checks again, but only once the work is done.
pub fn check(experiment: &Experiment) -> Result<()> {
    places(&experiment.job)
        .iter()
        .try_for_each(ReportFiles::check)
}

/// Writes the page, the CSV and the plots: into the results' folder, and where `report` names.
pub fn save(results: &Results) -> Result<()> {
    for files in places(&results.job) {
        if let Some(publication) = publication(results)? {
            files.check()?;
            files.save(publication, &results.job.command)?;
        }
    }
    Ok(())
}

/// The page that [`save`] writes. A search for the largest code has none.
pub fn html(results: &Results) -> Result<Option<String>> {
    let page = publication(results)?.map(|publication| publication.page);
    page.map(|page| page.html(&results.job.command)).transpose()
}

fn publication(results: &Results) -> Result<Option<Publication>> {
    let report = report_of(results);
    let mut publication = report.publication()?;
    if let Some(publication) = &mut publication {
        publication.page.warnings = report.warnings();
    }
    Ok(publication)
}
