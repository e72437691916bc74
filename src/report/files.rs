//! Writing the pages of results.

use super::places::{ReportFiles, places};
use super::render::report_of;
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
    let report = report_of(results);
    for files in places(&results.job) {
        if let Some(mut publication) = report.publication()? {
            publication.page.warnings = report.warnings();
            files.check()?;
            files.save(publication, &results.job.command)?;
        }
    }
    Ok(())
}
